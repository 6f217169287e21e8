//! Which menu or editor is open, and how the user gets from one to another.

use std::time::Duration;

use super::editor::Editor;
use super::item::{Control, MenuCursor};
use super::tree::{MenuTree, TOP};
use crate::lcdproc::ids::{ClientId, Serial};
use crate::lcdproc::text::TextDecoder;
use crate::lcdproc::wire::{MenuEvent, MenuLink, Response};

/// The menus of all clients, and the one item that is open. Its methods are spread over `commands`, `input` and `draw`.
/// What the user does becomes events for the items' owners, which collect until they are taken.
#[derive(Default)]
pub struct Menus {
    pub decoder: TextDecoder,
    /// Without a Right button, Enter moves the editor's cursor.
    pub has_right_button: bool,
    pub(super) tree: MenuTree,
    pub(super) open: Option<OpenItem>,
    /// What `menu_set_main` has chosen.
    pub(super) main: Option<Serial>,
    events: Vec<(ClientId, Response)>,
}

pub(super) struct OpenItem {
    pub serial: Serial,
    pub editor: Option<Editor>,
    /// The time since it was opened or the last key was pressed. Long text scrolls by this clock.
    pub idle: Duration,
    pub feedback: Option<Feedback>,
}

/// What the last key did. The display shows it until the next key.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Feedback {
    ValueChanged,
    ValueRejected,
}

impl Menus {
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Whether a menu is open, or the user could open one.
    pub fn is_available(&self) -> bool {
        self.is_open() || self.main.is_some() || self.tree.rows(TOP).next().is_some()
    }

    pub fn take_events(&mut self) -> Vec<(ClientId, Response)> {
        std::mem::take(&mut self.events)
    }

    pub fn pass_time(&mut self, time: Duration) {
        if let Some(open) = &mut self.open {
            open.idle += time;
        }
    }

    pub fn close(&mut self) {
        if let Some(open) = self.open.take() {
            self.send(open.serial, MenuEvent::Leave);
        }
    }

    /// A list with one client in it would only cost the user a key press, so that client's menu opens directly.
    pub(super) fn open_main(&mut self) {
        let roots: Vec<_> = self.tree.rows(TOP).collect();
        match (self.main, roots.as_slice()) {
            (Some(item), _) | (None, &[item]) => self.go_to(item),
            (None, []) => {}
            (None, _) => self.go_to(TOP),
        }
    }

    /// Opens `target`. An action, a checkbox or a ring is shown in its menu instead, with the cursor on it.
    pub(super) fn go_to(&mut self, target: Serial) {
        if self.tree[target].can_open() {
            return self.open_item(target);
        }
        let parent = self.tree[target].parent;
        if self.open.as_ref().is_none_or(|open| open.serial != parent) {
            self.open_item(parent);
        }
        self.put_cursor_on(target);
    }

    /// `from` is the open item. If the link's item has been deleted, `from` closes, so that the user is not trapped.
    pub(super) fn follow(&mut self, from: Serial, link: MenuLink) {
        match link {
            MenuLink::Stay => {}
            MenuLink::Quit => self.close(),
            MenuLink::Close if from == TOP || Some(from) == self.main => self.close(),
            MenuLink::Close => self.return_to(self.tree[from].parent),
            MenuLink::Item(id) => match self.tree[from].owner.and_then(|owner| self.tree.find(owner, &id).ok()) {
                Some(target) => {
                    self.put_cursor_on(target);
                    self.go_to(target);
                }
                None => self.follow(from, MenuLink::Close),
            },
        }
    }

    pub(super) fn return_to(&mut self, menu: Serial) {
        if menu == TOP && self.tree.rows(TOP).count() < 2 {
            self.close();
        } else {
            self.open_item(menu);
        }
    }

    /// Starts the edit of the open item again, from its saved value.
    pub(super) fn reset_editor(&mut self) {
        let Some(open) = &mut self.open else { return };
        if let Control::Field(field) = &self.tree[open.serial].control {
            open.editor = Some(Editor::new(field, self.decoder));
        }
    }

    pub(super) fn send(&mut self, serial: Serial, event: MenuEvent) {
        let item = &self.tree[serial];
        if let Some(owner) = item.owner {
            self.events.push((owner, Response::Menu(item.id.clone(), event)));
        }
    }

    fn open_item(&mut self, serial: Serial) {
        let previous = self.open.as_ref().map(|open| open.serial);
        let comes_from_child = previous.is_some_and(|previous| self.tree[previous].parent == serial);
        if !comes_from_child {
            self.tree.set_cursor(serial, MenuCursor::default());
        }
        self.close();
        self.send(serial, MenuEvent::Enter);
        self.open = Some(OpenItem { serial, editor: None, idle: Duration::ZERO, feedback: None });
        self.reset_editor();
    }

    fn put_cursor_on(&mut self, item: Serial) {
        let parent = self.tree[item].parent;
        if let Control::Menu(cursor) = &mut self.tree[parent].control {
            cursor.item = item;
        }
    }
}
