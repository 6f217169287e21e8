//! What each key does in a menu, a slider and the editor.

use std::time::Duration;

use super::item::Control;
use super::state::{Feedback, Menus};
use crate::lcdproc::ids::Serial;
use crate::lcdproc::wire::{MenuEvent, MenuLink};
use crate::protocol::KeyEvent;
use crate::text::MenuKey;

impl Menus {
    /// Returns whether the key may have changed the display.
    pub fn handle_key(&mut self, event: &KeyEvent) -> bool {
        let Some(key) = MenuKey::of(event) else { return false };
        let Some(open) = &mut self.open else {
            if key == MenuKey::Back {
                self.open_main();
            }
            return self.is_open();
        };
        open.idle = Duration::ZERO;
        open.feedback = None;
        let value_key = MenuKey::for_value(event).unwrap_or(key);
        let serial = open.serial;
        match self.tree[serial].control {
            Control::Slider(_) => self.key_in_slider(serial, value_key),
            Control::Field(_) => self.key_in_editor(serial, value_key),
            _ => self.key_in_menu(serial, key),
        }
        true
    }

    fn key_in_menu(&mut self, menu: Serial, key: MenuKey) {
        let Some(mut cursor) = self.tree.cursor(menu) else {
            if key == MenuKey::Back {
                self.follow_prev(menu);
            }
            return;
        };
        let row = cursor.item;
        let item = &self.tree[row];
        match key {
            MenuKey::Up | MenuKey::Down => {
                let rows: Vec<_> = self.tree.rows(menu).collect();
                cursor.view.step(key == MenuKey::Down, rows.len());
                cursor.item = rows[cursor.view.current];
                self.tree.set_cursor(menu, cursor);
            }
            MenuKey::Right if item.is_menu() => self.go_to(row),
            MenuKey::Left | MenuKey::Right => self.cycle(row, key == MenuKey::Right),
            MenuKey::Enter if item.can_open() => self.go_to(row),
            MenuKey::Enter => {
                let next = item.next.clone().unwrap_or(MenuLink::Stay);
                match item.control {
                    Control::Action => self.send(row, MenuEvent::Select),
                    _ => self.cycle(row, true),
                }
                self.follow(menu, next);
            }
            MenuKey::Back => match &item.prev {
                Some(prev) if !item.can_open() => self.follow(menu, prev.clone()),
                _ => self.follow_prev(menu),
            },
        }
    }

    fn key_in_slider(&mut self, serial: Serial, key: MenuKey) {
        let Control::Slider(slider) = &mut self.tree[serial].control else { return };
        let event = match key {
            MenuKey::Up | MenuKey::Right => slider.increase(),
            MenuKey::Down | MenuKey::Left => slider.decrease(),
            MenuKey::Enter => return self.follow_next(serial),
            MenuKey::Back => return self.follow_prev(serial),
        };
        self.send(serial, event);
    }

    fn key_in_editor(&mut self, serial: Serial, key: MenuKey) {
        let Some(editor) = self.open.as_mut().and_then(|open| open.editor.as_mut()) else { return };
        match key {
            MenuKey::Up | MenuKey::Down => editor.step(key == MenuKey::Up),
            MenuKey::Left => editor.move_left(),
            MenuKey::Right => editor.move_right(),
            MenuKey::Enter if !self.has_right_button && !editor.is_at_end() => editor.advance(),
            MenuKey::Enter => match editor.submit() {
                Some(value) => self.save(serial, value),
                None => self.give_feedback(Feedback::ValueRejected),
            },
            MenuKey::Back if editor.position > 0 => self.reset_editor(),
            MenuKey::Back => self.follow_prev(serial),
        }
    }

    fn cycle(&mut self, row: Serial, forward: bool) {
        if let Some(event) = self.tree[row].control.cycle(forward) {
            self.send(row, event);
            self.give_feedback(Feedback::ValueChanged);
        }
    }

    fn save(&mut self, serial: Serial, value: Box<[u8]>) {
        let mut item = self.tree[serial].clone();
        if let Control::Field(field) = &mut item.control {
            field.value = value.clone();
        }
        self.tree.replace(serial, item);
        self.send(serial, MenuEvent::Update(value));
        self.follow_next(serial);
    }

    fn give_feedback(&mut self, feedback: Feedback) {
        if let Some(open) = &mut self.open {
            open.feedback = Some(feedback);
        }
    }

    fn follow_next(&mut self, open: Serial) {
        self.follow(open, self.tree[open].next.clone().unwrap_or(MenuLink::Close));
    }

    fn follow_prev(&mut self, open: Serial) {
        self.follow(open, self.tree[open].prev.clone().unwrap_or(MenuLink::Close));
    }
}
