//! All clients' menu items, as one tree. Each client's root menu is an item in the menu at the top.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, IndexMut};

use super::item::{Control, MenuCursor, MenuItem};
use crate::lcdproc::ids::{ClientId, Serial};
use crate::lcdproc::wire::{CommandError, Name, ROOT_MENU_ID};

/// The list of the clients' menus. It is its own parent, and is never deleted.
pub const TOP: Serial = Serial::ZERO;

pub struct MenuTree {
    /// In order of creation, so a menu comes before its items.
    /// The items are boxed to save memory, because the map's nodes stay half empty.
    items: BTreeMap<Serial, Box<MenuItem>>,
    last_serial: Serial,
    owners: BTreeMap<ClientId, Owned>,
}

/// What a command needs to know of its client's items, so that building a long menu does not search it for each one.
#[derive(Default)]
struct Owned {
    serials: BTreeMap<Name, Serial>,
    memory: usize,
}

impl Default for MenuTree {
    fn default() -> Self {
        let top = MenuItem::new(None, TOP, b"", b"Menus", Control::Menu(MenuCursor::default()));
        Self { items: BTreeMap::from([(TOP, Box::new(top))]), last_serial: TOP, owners: BTreeMap::new() }
    }
}

impl MenuTree {
    pub fn find(&self, owner: ClientId, id: &[u8]) -> Result<Serial, CommandError> {
        let found = self.owners.get(&owner).and_then(|owned| owned.serials.get(full_id(id)));
        found.copied().ok_or(CommandError::UnknownMenuItem)
    }

    pub fn insert(&mut self, item: MenuItem) -> Serial {
        let serial = self.last_serial.next();
        self.put(serial, item);
        serial
    }

    /// Use this for any change to an item's [`MenuItem::memory`].
    pub fn replace(&mut self, serial: Serial, item: MenuItem) {
        self.remove(serial);
        self.put(serial, item);
    }

    pub fn remove(&mut self, serial: Serial) {
        let Some(item) = self.items.remove(&serial) else { return };
        let Some(owner) = item.owner else { return };
        let owned = self.owners.entry(owner).or_default();
        owned.serials.remove(&item.id);
        owned.memory -= item.memory();
        if owned.serials.is_empty() {
            self.owners.remove(&owner);
        }
    }

    fn put(&mut self, serial: Serial, item: MenuItem) {
        if let Some(owner) = item.owner {
            let owned = self.owners.entry(owner).or_default();
            owned.serials.insert(item.id.clone(), serial);
            owned.memory += item.memory();
        }
        self.items.insert(serial, Box::new(item));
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
        self.owners.get(&owner).map_or(0, |owned| owned.memory)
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
