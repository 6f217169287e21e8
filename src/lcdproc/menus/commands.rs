//! What the clients' menu commands do. A command that fails changes nothing.

use super::item::{Control, MenuCursor, MenuItem};
use super::state::Menus;
use super::tree::{TOP, full_id};
use crate::lcdproc::ids::{ClientId, Serial};
use crate::lcdproc::wire::{CommandError, MenuCommand, MenuLink, ROOT_MENU_ID, Word};

impl Menus {
    /// `name` is the client's name, and `room` is how many more bytes it may use.
    pub fn execute(
        &mut self,
        owner: ClientId,
        name: Option<&[u8]>,
        command: MenuCommand<'_>,
        room: usize,
    ) -> Result<(), CommandError> {
        match command {
            MenuCommand::Add { menu, id, item_type, text, options } => {
                let name = name.ok_or(CommandError::NoClientName)?;
                let item = MenuItem::new(Some(owner), TOP, id, text, Control::of_type(item_type)?);
                self.add(owner, name, menu, self.with_options(owner, item, options)?, room)?;
            }
            MenuCommand::Set { menu, id, options } => {
                self.tree.find(owner, menu)?;
                self.set(owner, self.tree.find(owner, id)?, options, room)?;
            }
            MenuCommand::Delete { menu, id } => {
                self.tree.find(owner, menu)?;
                self.delete(self.tree.find(owner, id)?);
            }
            MenuCommand::Goto { id, prev } => {
                let target = self.tree.find(owner, id)?;
                if let Some(prev) = prev {
                    self.set(owner, target, &[b"-prev", prev], room)?;
                }
                self.go_to(target);
            }
            MenuCommand::SetMain(id) => self.main = Some(self.tree.find(owner, id)?),
            MenuCommand::ResetMain => self.main = None,
        }
        Ok(())
    }

    pub fn remove_client(&mut self, owner: ClientId) {
        if let Ok(root) = self.tree.find(owner, ROOT_MENU_ID) {
            self.delete(root);
        }
    }

    pub fn memory(&self, owner: ClientId) -> usize {
        self.tree.memory(owner)
    }

    /// The first item also creates the client's root menu, whose title is `name`.
    fn add(
        &mut self,
        owner: ClientId,
        name: &[u8],
        menu: Word<'_>,
        item: MenuItem,
        room: usize,
    ) -> Result<(), CommandError> {
        if full_id(&item.id) == ROOT_MENU_ID || self.tree.find(owner, &item.id).is_ok() {
            return Err(CommandError::DuplicateMenuItem);
        }
        let parent = match self.tree.find(owner, menu) {
            Ok(parent) if !self.tree[parent].is_menu() => return Err(CommandError::NotAMenu),
            Ok(parent) => {
                check_room(item.memory(), room)?;
                parent
            }
            Err(_) if full_id(menu) == ROOT_MENU_ID => {
                let root = MenuItem::new(Some(owner), TOP, ROOT_MENU_ID, name, Control::Menu(MenuCursor::default()));
                check_room(root.memory() + item.memory(), room)?;
                self.tree.insert(root)
            }
            Err(error) => return Err(error),
        };
        self.tree.insert(MenuItem { parent, ..item });
        Ok(())
    }

    fn set(&mut self, owner: ClientId, serial: Serial, options: &[Word<'_>], room: usize) -> Result<(), CommandError> {
        let item = self.with_options(owner, self.tree[serial].clone(), options)?;
        check_room(item.memory(), self.tree[serial].memory() + room)?;
        self.tree.replace(serial, item);
        if self.open.as_ref().is_some_and(|open| open.serial == serial) {
            self.reset_editor();
        }
        Ok(())
    }

    fn with_options(&self, owner: ClientId, item: MenuItem, options: &[Word<'_>]) -> Result<MenuItem, CommandError> {
        let own_id = item.id.clone();
        let parse_link = |word: Word<'_>| {
            let link = MenuLink::parse(word);
            if let Some(id) = link.id().filter(|&id| *id != *own_id) {
                self.tree.find(owner, id)?;
            }
            Ok(link)
        };
        item.with_options(options, parse_link, self.decoder)
    }

    /// A client's root menu is deleted with its last item.
    fn delete(&mut self, serial: Serial) {
        let parent = self.tree[serial].parent;
        // It must not count as a row when the menu above it is opened.
        self.tree[serial].is_hidden = true;
        let deleted = self.tree.subtree(serial);
        match self.open.as_ref().map(|open| open.serial) {
            Some(open) if deleted.contains(&open) => self.return_to(parent),
            Some(TOP) if self.tree.rows(TOP).next().is_none() => self.close(),
            _ => {}
        }
        self.main.take_if(|main| deleted.contains(main));
        for serial in deleted {
            self.tree.remove(serial);
        }
        let is_root = parent != TOP && self.tree[parent].parent == TOP;
        if is_root && self.tree.children(parent).next().is_none() {
            self.delete(parent);
        }
    }
}

fn check_room(needed: usize, room: usize) -> Result<(), CommandError> {
    if needed <= room { Ok(()) } else { Err(CommandError::OutOfMemory) }
}
