//! The events that a client receives: keys, the choice from its menu, and the end of its layer or alert.

use std::mem;
use std::time::{Duration, Instant};

use super::{Context, Effect, Session};
use crate::protocol::{
    EndCause, Event, HOTKEY_TIME, KeyAction, KeyEvent, KeyMode, LayerSpec, MenuSpec, NotifyMode, Refusal,
};
use crate::screen::Screen;
use crate::screen::layers::{LayerId, LayerKind};
use crate::screen::menu::Menu;
use crate::screen::router::Listener;

/// How long a menu's picture stays after the user has closed it. That is time enough for a script to open the next menu,
/// so that nothing flashes up between the two, and no other program gets a press.
const LINGER: Duration = Duration::from_millis(250);

impl Session {
    /// If something else has ended this client's layer or the alert that it waits for, tells the client so, once.
    /// Also notices whether its menu is covered.
    pub fn notice_lost_layer(&mut self, cause: EndCause, screen: &mut Screen, now: Instant) -> Vec<Effect> {
        let is_lost = self.drawing.layer().is_some_and(|id| screen.layers.get(id).is_none());
        if let (Some(menu), Some(surface)) = (&mut self.menu, self.drawing.target) {
            menu.set_covered(!screen.view().shows(surface), now);
        }
        let mut context = Context::new(screen, now);
        if self.awaited_alert.take_if(|&mut id| context.screen.layers.get(id).is_none()).is_some() {
            context.effects.push(Effect::Tell(Event::AlertEnded { by_button: false }));
        }
        if is_lost && self.menu.is_some() {
            self.close_menu(Event::MenuClosed(None), &mut context);
        } else if is_lost && self.notify_mode != NotifyMode::Off {
            self.drawing.target = None;
            context.effects.push(Effect::Tell(Event::LayerEnded(cause)));
        }
        context.effects
    }

    /// `None` if it does not want keys.
    pub fn listener(&self) -> Option<Listener> {
        if self.key_mode == KeyMode::Off && self.menu.is_none() {
            return None;
        }
        Some(Listener {
            origin: self.origin(),
            surface: self.drawing.target?,
            has_text: self.drawing.has_text,
            only_peeks: self.key_mode == KeyMode::Peek && self.menu.is_none(),
        })
    }

    pub fn has_hotkey(&self) -> bool {
        self.hotkey.is_some()
    }

    pub(in crate::screen) fn is_hotkey(&self, name: &str) -> bool {
        self.hotkey.as_deref() == Some(name)
    }

    /// Closes a menu that nobody can answer any more.
    pub fn lose_buttons(&mut self, screen: &mut Screen, now: Instant) -> Option<Effect> {
        self.menu.as_ref()?;
        self.leave_layer(&mut Context::new(screen, now));
        Some(Effect::Refuse(Refusal::ButtonsRemoved))
    }

    /// Ends the alert that this client waits for, since nobody would hear the answer.
    pub(super) fn withdraw_alert(&mut self, screen: &mut Screen) {
        if let Some(id) = self.awaited_alert.take() {
            screen.end_layers(|layer| layer.id == id);
        }
    }

    /// A button has dismissed those alerts.
    pub(in crate::screen) fn handle_dismissal(&mut self, alerts: &[LayerId]) -> Option<Effect> {
        self.awaited_alert.take_if(|id| alerts.contains(id))?;
        Some(Effect::Tell(Event::AlertEnded { by_button: true }))
    }

    /// A hotkey follows its button whoever gets the press.
    pub(in crate::screen) fn follow_hotkey(
        &mut self,
        key: &KeyEvent,
        screen: &mut Screen,
        now: Instant,
    ) -> Vec<Effect> {
        let mut context = Context::new(screen, now);
        if self.is_hotkey(&key.name) {
            self.meet_hotkey_deadline(&mut context);
            if key.action.begins_press() {
                self.hotkey_due = Some(now + HOTKEY_TIME);
            } else if key.action.ends_press() {
                self.hotkey_due = None;
            }
        }
        context.effects
    }

    pub(super) fn meet_hotkey_deadline(&mut self, context: &mut Context<'_>) {
        let due = self.hotkey_due.take_if(|due| *due <= context.now);
        if let (Some(name), Some(_)) = (&self.hotkey, due) {
            context.screen.take_press_for_hotkey(name, context.now);
            context.effects.push(Effect::Tell(Event::Hotkey(name.clone())));
        }
    }

    /// A menu does not time out while the user is pressing buttons, even if something else is getting the presses.
    pub(in crate::screen) fn postpone_timeout(&mut self, now: Instant) {
        if let Some(menu) = &mut self.menu {
            menu.last_activity = now;
        }
    }

    /// A client that follows the buttons' state hears of every release, so that no button can seem to be stuck.
    pub(in crate::screen) fn handle_release(&self, name: &str) -> Option<Effect> {
        (self.key_mode == KeyMode::State).then(|| tell_key(name, KeyAction::Release))
    }

    pub(in crate::screen) fn menu_layer(&self) -> Option<LayerId> {
        self.menu.as_ref().and(self.drawing.layer())
    }

    pub(in crate::screen) fn handle_key(&mut self, key: &KeyEvent, screen: &mut Screen, now: Instant) -> Vec<Effect> {
        let mut context = Context::new(screen, now);
        if let Some(menu) = &mut self.menu {
            match menu.handle(key, context.screen.wraps_menus, now) {
                Some(event) => {
                    self.drawing.leave_layer_for(LINGER, &mut context);
                    self.close_menu(event, &mut context);
                }
                None => self.draw_menu(&mut context),
            }
        } else if self.key_mode != KeyMode::Presses {
            context.effects.push(tell_key(&key.name, key.action));
        } else if key.action.begins_press() {
            context.effects.push(tell_key(&key.name, KeyAction::Press));
        }
        context.effects
    }

    pub(super) fn set_key_mode(&mut self, mode: KeyMode, context: &mut Context<'_>) {
        self.key_mode = mode;
        if mode == KeyMode::State {
            context.effects.extend(context.screen.buttons_down().iter().map(|name| tell_key(name, KeyAction::Down)));
        }
    }

    pub(super) fn open_menu(&mut self, spec: &MenuSpec, context: &mut Context<'_>) -> Result<(), Refusal> {
        let menu = Menu::new(spec, mem::take(&mut self.draft), context.screen.shaper, context.now)?;
        self.open_layer(LayerKind::Menu, &LayerSpec::default(), context)?;
        self.drawing.record(context.screen, true);
        self.menu = Some(Box::new(menu));
        self.draw_menu(context);
        Ok(())
    }

    pub(super) fn meet_menu_deadline(&mut self, context: &mut Context<'_>) {
        let Some(menu) = &self.menu else { return };
        if menu.has_timed_out(context.now) {
            self.close_menu(menu.timed_out.clone(), context);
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

    fn close_menu(&mut self, event: Event, context: &mut Context<'_>) {
        self.leave_layer(context);
        context.effects.push(Effect::Tell(event));
    }
}

fn tell_key(name: &str, action: KeyAction) -> Effect {
    Effect::Tell(Event::Key(KeyEvent::new(name, action)))
}
