//! The events that a client receives: keys, the choice from its menu, and the end of its layer.

use std::mem;
use std::time::Instant;

use super::Session;
use crate::protocol::{EndCause, Event, KeyAction, KeyEvent, KeyMode, LayerSpec, MenuSpec, PRIORITY, Refusal};
use crate::screen::menu::{Closed, Menu};
use crate::screen::stack::{Screen, Target};

/// Above every other layer, so that nobody chooses an item that they cannot see.
const MENU_PRIORITY: i32 = *PRIORITY.end() + 1;

impl Session {
    /// If this client wants keys and nothing hides it: how many surfaces lie above its own.
    pub fn depth_for_keys(&self, screen: &Screen) -> Option<usize> {
        screen
            .depth(self.target)
            .filter(|_| matches!(self.key_mode, KeyMode::Presses | KeyMode::All) || self.menu.is_some())
    }

    pub fn peeks_at_keys(&self, screen: &Screen) -> bool {
        self.key_mode == KeyMode::Peek
            && self.menu.is_none()
            && screen.depth(self.target).is_some()
            && !screen.shows_alert()
    }

    /// Returns the event to send to the client, if any.
    pub fn handle_key(&mut self, key: &KeyEvent, screen: &mut Screen, now: Instant) -> Option<Event> {
        let Some(menu) = &mut self.menu else {
            return match self.key_mode {
                KeyMode::Presses if key.action.begins_press() => {
                    Some(Event::Key(KeyEvent::new(&key.name, KeyAction::Press)))
                }
                KeyMode::All => Some(Event::Key(key.clone())),
                _ => None,
            };
        };
        let closed = menu.handle(key, now);
        self.update_menu(closed, screen, now)
    }

    pub fn menu_deadline(&self) -> Option<Instant> {
        self.menu.as_ref()?.deadline()
    }

    pub fn meet_menu_deadline(&mut self, screen: &mut Screen, now: Instant) -> Option<Event> {
        self.menu_deadline().filter(|&deadline| deadline <= now)?;
        let closed = self.menu.as_ref()?.has_timed_out(now).then_some(Closed(None));
        self.update_menu(closed, screen, now)
    }

    /// Frees the memory of its menus. Returns whether one was open.
    pub fn free_menus(&mut self, screen: &mut Screen, now: Instant) -> bool {
        if self.menu_items.memory() > 0 {
            self.menu_items.refuse(Refusal::OutOfMemory);
        }
        self.menu.is_some() && self.update_menu(Some(Closed(None)), screen, now).is_some()
    }

    /// If something else has ended this client's layer, returns the event to send. It is returned only once.
    pub fn take_lost_layer(&mut self, cause: EndCause, screen: &mut Screen, now: Instant) -> Option<Event> {
        let Target::Layer(id) = self.target else { return None };
        if screen.layers.top_down().any(|layer| layer.id == id) {
            None
        } else if self.menu.is_some() {
            self.update_menu(Some(Closed(None)), screen, now)
        } else if self.wants_notice_of_end {
            self.target = Target::Nowhere;
            Some(Event::LayerEnded(cause))
        } else {
            None
        }
    }

    pub(super) fn open_menu(&mut self, spec: &MenuSpec, screen: &mut Screen, now: Instant) -> Result<(), Refusal> {
        let menu = Menu::new(spec, mem::take(&mut self.menu_items), screen.shaper, now)?;
        self.open_layer(&LayerSpec { priority: MENU_PRIORITY, ..LayerSpec::default() }, screen, now)?;
        self.menu = Some(Box::new(menu));
        screen.changed().wake = true;
        self.update_menu(None, screen, now);
        Ok(())
    }

    fn update_menu(&mut self, closed: Option<Closed>, screen: &mut Screen, now: Instant) -> Option<Event> {
        if let Some(Closed(choice)) = closed {
            self.change_target(Target::Shared, screen.size(), screen, now);
            return Some(Event::MenuClosed(choice));
        }
        let shaper = screen.shaper;
        self.menu.as_mut()?.draw(screen.draw_on(self.target, true), shaper, now);
        None
    }
}
