//! The events that a client receives: keys, the choice from its menu, and the end of its layer.

use std::mem;
use std::time::Instant;

use super::{Context, Effect, Session};
use crate::protocol::{EndCause, Event, KeyAction, KeyEvent, KeyMode, LayerSpec, MenuSpec, Refusal};
use crate::screen::Screen;
use crate::screen::layers::{LayerId, LayerKind};
use crate::screen::menu::{Closed, Menu};
use crate::screen::view::SurfaceId;

impl Session {
    /// If something else has ended this client's layer, tells the client so, once.
    pub fn notice_lost_layer(&mut self, cause: EndCause, screen: &mut Screen, now: Instant) -> Vec<Effect> {
        let is_lost = self.drawing.layer().is_some_and(|id| screen.layers.get(id).is_none());
        let mut context = Context::new(screen, now);
        if is_lost && self.menu.is_some() {
            self.close_menu(None, &mut context);
        } else if is_lost && self.wants_notice_of_end {
            self.drawing.target = None;
            context.effects.push(Effect::Tell(Event::LayerEnded(cause)));
        }
        context.effects
    }

    /// Its surface, if it wants keys.
    pub(in crate::screen) fn listens_on(&self) -> Option<SurfaceId> {
        if self.key_mode == KeyMode::Off && self.menu.is_none() { None } else { self.drawing.target }
    }

    pub(in crate::screen) fn only_peeks(&self) -> bool {
        self.key_mode == KeyMode::Peek && self.menu.is_none()
    }

    pub(in crate::screen) fn menu_layer(&self) -> Option<LayerId> {
        self.menu.as_ref().and(self.drawing.layer())
    }

    pub(in crate::screen) fn handle_key(&mut self, key: &KeyEvent, screen: &mut Screen, now: Instant) -> Vec<Effect> {
        let mut context = Context::new(screen, now);
        if let Some(menu) = &mut self.menu {
            match menu.handle(key, now) {
                Some(Closed(choice)) => self.close_menu(choice, &mut context),
                None => self.draw_menu(&mut context),
            }
        } else if self.key_mode != KeyMode::Presses {
            context.effects.push(Effect::Tell(Event::Key(key.clone())));
        } else if key.action.begins_press() {
            context.effects.push(Effect::Tell(Event::Key(KeyEvent::new(&key.name, KeyAction::Press))));
        }
        context.effects
    }

    pub(super) fn open_menu(&mut self, spec: &MenuSpec, context: &mut Context<'_>) -> Result<(), Refusal> {
        let menu = Menu::new(spec, mem::take(&mut self.menu_items), context.screen.shaper, context.now)?;
        self.open_layer(LayerKind::Menu, &LayerSpec::default(), context)?;
        self.menu = Some(Box::new(menu));
        self.draw_menu(context);
        Ok(())
    }

    pub(super) fn meet_menu_deadline(&mut self, context: &mut Context<'_>) {
        let Some(menu) = &self.menu else { return };
        if menu.has_timed_out(context.now) {
            self.close_menu(None, context);
        } else if menu.deadline().is_some_and(|time| time <= context.now) {
            self.draw_menu(context);
        }
    }

    fn draw_menu(&mut self, context: &mut Context<'_>) {
        let Some(menu) = &mut self.menu else { return };
        let shaper = context.screen.shaper;
        let surface = self.drawing.target.and_then(|target| context.screen.draw_on(target, true));
        menu.draw(surface, shaper, context.now);
    }

    fn close_menu(&mut self, choice: Option<usize>, context: &mut Context<'_>) {
        self.leave_layer(context);
        context.effects.push(Effect::Tell(Event::MenuClosed(choice)));
    }
}
