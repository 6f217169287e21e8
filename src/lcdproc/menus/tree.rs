//! All clients' menu items, as one tree. Each client's root menu is an item in the menu at the top.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut};

use super::item::{Control, MenuCursor, MenuItem};
use crate::lcdproc::ids::{ClientId, Serial};
use crate::lcdproc::wire::{CommandError, ROOT_MENU_ID};

/// The list of the clients' menus. It is its own parent, and is never deleted.
pub const TOP: Serial = Serial::ZERO;

pub struct MenuTree {
    /// In order of creation, so a menu comes before its items.
    /// The items are boxed to save memory, because the map's nodes stay half empty.
    items: BTreeMap<Serial, Box<MenuItem>>,
    last_serial: Serial,
}

impl Default for MenuTree {
    fn default() -> Self {
        let top = MenuItem::new(None, TOP, b"", b"Menus", Control::Menu(MenuCursor::default()));
        Self { items: BTreeMap::from([(TOP, Box::new(top))]), last_serial: TOP }
    }
}

impl MenuTree {
    pub fn find(&self, owner: ClientId, id: &[u8]) -> Result<Serial, CommandError> {
        let found = self.items.iter().find(|(_, item)| item.owner == Some(owner) && *item.id == *full_id(id));
        found.map(|(&serial, _)| serial).ok_or(CommandError::UnknownMenuItem)
    }

    pub fn insert(&mut self, item: MenuItem) -> Serial {
        let serial = self.last_serial.next();
        self.items.insert(serial, Box::new(item));
        serial
    }

    pub fn remove(&mut self, serials: &BTreeSet<Serial>) {
        for serial in serials {
            self.items.remove(serial);
        }
    }

    /// `root` and everything in it.
    pub fn subtree(&self, root: Serial) -> BTreeSet<Serial> {
        let mut serials = BTreeSet::from([root]);
        for (&serial, item) in self.items.range(root..) {
            if serials.contains(&item.parent) {
                serials.insert(serial);
            }
        }
        serials
    }

    pub fn children(&self, menu: Serial) -> impl Iterator<Item = Serial> {
        let children = self.items.range(menu..).skip(1).filter(move |(_, item)| item.parent == menu);
        children.map(|(&serial, _)| serial)
    }

    /// The items of `menu` that are not hidden.
    pub fn rows(&self, menu: Serial) -> impl Iterator<Item = Serial> {
        self.children(menu).filter(|&serial| !self[serial].is_hidden)
    }

    /// The cursor of `menu`, with its view on the right row. Returns `None` if the menu has no rows.
    pub fn cursor(&self, menu: Serial) -> Option<MenuCursor> {
        let Control::Menu(mut cursor) = self[menu].control else { return None };
        cursor.view.current = self.rows(menu).filter(|&row| row <= cursor.item).count().saturating_sub(1);
        cursor.item = self.rows(menu).nth(cursor.view.current)?;
        Some(cursor)
    }

    pub fn set_cursor(&mut self, menu: Serial, new: MenuCursor) {
        if let Control::Menu(cursor) = &mut self[menu].control {
            *cursor = new;
        }
    }

    pub fn memory(&self, owner: ClientId) -> usize {
        self.items.values().filter(|item| item.owner == Some(owner)).map(|item| item.memory()).sum()
    }
}

/// A serial must come from this tree, and must not be kept after its item is removed.
impl Index<Serial> for MenuTree {
    type Output = MenuItem;

    fn index(&self, serial: Serial) -> &MenuItem {
        &self.items[&serial]
    }
}

impl IndexMut<Serial> for MenuTree {
    fn index_mut(&mut self, serial: Serial) -> &mut MenuItem {
        self.items.get_mut(&serial).expect("the serial of an item in this tree")
    }
}

pub fn full_id(id: &[u8]) -> &[u8] {
    if id.is_empty() { ROOT_MENU_ID } else { id }
}
