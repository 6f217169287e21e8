//! The rule for who gets a press.
//!
//! A press goes to the topmost client that wants keys and can be seen, and to every such client that only peeks. The
//! rest of that press, such as its click, goes only to those that got its beginning and can still be seen.
//!
//! A hotkey is the one exception. It acts even if its client cannot be seen, because all that it does is open a menu.

use std::collections::{BTreeMap, BTreeSet};
use std::time::{Duration, Instant};

use super::layers::{Layer, LayerId, LayerKind};
use super::view::{Placed, SurfaceId};
use super::{Effect, Origin, Screen, Session};
use crate::protocol::{KeyAction, KeyEvent, Listening};

/// A press that comes this soon after an alert has covered a menu was meant for the menu.
const REACTION_TIME: Duration = Duration::from_millis(500);

/// A client, and the menu that it had open. A menu that opens while a button is down gets nothing of that press.
type Recipient = (u64, Option<LayerId>);

/// The buttons that are down.
pub(super) type Presses = BTreeMap<String, ButtonDown>;

#[derive(Debug)]
pub(super) struct ButtonDown {
    /// Who got its press.
    followers: Vec<Recipient>,
    /// If its press went to a program that may answer it with a menu: the newest layer at that moment.
    answerable_after: Option<LayerId>,
    /// The alert that its release dismisses, unless it turns out to be a hotkey.
    dismisses: Option<LayerId>,
}

/// What the router needs to know of a client that wants keys.
pub struct Listener {
    pub(super) origin: Origin,
    pub(super) surface: SurfaceId,
    /// Whether it has written any text there. `lcdterm keys` has not.
    pub(super) has_text: bool,
    pub(super) only_peeks: bool,
}

impl Screen {
    /// Passes a button's event on, and returns what the daemon must do for each client.
    ///
    /// `clients` are the sessions that can be sent an event, oldest first, each with an ID that is never used again.
    pub fn route_key(
        &mut self,
        key: &KeyEvent,
        clients: &mut [(u64, &mut Session)],
        now: Instant,
    ) -> Vec<(u64, Effect)> {
        let mut key = key.clone();
        let (mut recipients, covered_menu) = self.recipients(clients);
        let mut is_released = false;
        let mut answered = None;
        let mut effects = Vec::new();
        for (id, session) in clients.iter_mut() {
            effects.extend(session.follow_hotkey(&key, self, now).into_iter().map(|effect| (*id, effect)));
        }
        if key.action.begins_press() {
            if self.wake_for_button(now) {
                key.action = KeyAction::Wake;
            }
            let mut dismisses = self.alert_to_dismiss(now).filter(|_| key.name == "enter");
            if !clients.iter().any(|(_, session)| session.is_hotkey(&key.name)) {
                answered = dismisses.take();
            }
            if !key.is_knob() {
                let followers = if key.action == KeyAction::Press { recipients.clone() } else { Vec::new() };
                let reaches_program = recipients.iter().any(|(_, menu)| menu.is_none());
                let answerable_after = reaches_program.then_some(self.layers.newest_id());
                self.presses.insert(key.name.clone(), ButtonDown { followers, answerable_after, dismisses });
            }
            if let Some(id) = covered_menu {
                self.layers.raise(id);
            }
        } else {
            recipients
                .retain(|recipient| self.presses.get(&key.name).is_some_and(|down| down.followers.contains(recipient)));
            if let Some(down) = key.action.ends_press().then(|| self.presses.remove(&key.name)).flatten() {
                is_released = true;
                answered = down.dismisses;
            }
        }
        let dismissed = answered.map(|id| self.layers.alerts_like(id)).unwrap_or_default();
        self.end_layers(|layer| dismissed.contains(&layer.id));
        if key.action == KeyAction::Repeat && !recipients.is_empty() {
            self.wake_for_button(now);
        }

        for (id, session) in clients {
            session.postpone_timeout(now);
            effects.extend(session.handle_dismissal(&dismissed).map(|effect| (*id, effect)));
            if key.action != KeyAction::Release && recipients.contains(&(*id, session.menu_layer())) {
                effects.extend(session.handle_key(&key, self, now).into_iter().map(|effect| (*id, effect)));
            }
            if is_released {
                effects.extend(session.handle_release(&key.name).map(|effect| (*id, effect)));
            }
        }
        effects
    }

    /// One press must not open two menus. If a program has answered its beginning with a menu, that menu goes back.
    pub(super) fn take_press_for_hotkey(&mut self, name: &str, now: Instant) {
        if let Some(down) = self.presses.get_mut(name) {
            down.dismisses = None;
            if let Some(newest) = down.answerable_after.take() {
                self.end_layers(|layer| layer.kind == LayerKind::Menu && layer.id > newest);
            }
        }
        self.wake_for_button(now);
    }

    /// The visible alert, once the user has had time to notice it.
    fn alert_to_dismiss(&self, now: Instant) -> Option<LayerId> {
        let is_noticed = self.menu_interrupted.is_none_or(|time| time + REACTION_TIME <= now);
        self.layers.top_down().next().filter(|layer| layer.is_alert() && is_noticed).map(|layer| layer.id)
    }

    /// What a press would reach now.
    pub fn listening(&self, listeners: &[Listener], has_hotkey: bool, now: Instant) -> Vec<Listening> {
        let mut reached = BTreeSet::new();
        if self.alert_to_dismiss(now).is_some() {
            reached.insert(Listening::Alert);
        }
        if has_hotkey {
            reached.insert(Listening::Hotkey);
        }
        for listener in listeners.iter().filter(|listener| self.can_be_seen(listener)) {
            reached.insert(if listener.only_peeks { Listening::Peek } else { Listening::Keys });
        }
        reached.into_iter().collect()
    }

    pub fn buttons_down(&self) -> Vec<String> {
        self.presses.keys().cloned().collect()
    }

    /// Who would get a new press. If it is meant for a menu that something partly covers, the user may not see the item
    /// that they would choose. That menu's layer is then returned instead, so that the press can bring it to the front.
    fn recipients(&self, clients: &[(u64, &mut Session)]) -> (Vec<Recipient>, Option<LayerId>) {
        let mut recipients = Vec::new();
        let mut top: Option<(SurfaceId, Recipient)> = None;
        for (id, session) in clients {
            let Some(listener) = session.listener() else { continue };
            if !self.can_be_seen(&listener) {
                continue;
            }
            let recipient = (*id, session.menu_layer());
            if listener.only_peeks {
                recipients.push(recipient);
            } else if top.is_none_or(|(surface, _)| self.depth(listener.surface) <= self.depth(surface)) {
                top = Some((listener.surface, recipient));
            }
        }
        match top {
            Some((surface @ SurfaceId::Layer(id), _))
                if self.needs_full_view(surface) && self.view().top().id != surface =>
            {
                return (recipients, Some(id));
            }
            Some((_, recipient)) => recipients.push(recipient),
            None => {}
        }
        (recipients, None)
    }

    /// A program's own timed text, such as its volume bar, never hides it, and nor do the dashboard's warnings. A client
    /// without any text has nothing that could be hidden, so it loses the buttons only to what has taken over the
    /// display: a running program's layer, a menu or an alert.
    fn can_be_seen(&self, listener: &Listener) -> bool {
        let has_no_text = listener.surface == SurfaceId::Shared && (!listener.has_text || self.is_blank());
        let needs_full_view = self.needs_full_view(listener.surface);
        let is_transparent = |placed: &Placed<'_>| match placed.layer {
            Some(layer) if layer.kind == LayerKind::Warning => true,
            Some(layer) if layer.is_timed_text() => has_no_text || needs_full_view || layer.origin == listener.origin,
            Some(layer) => has_no_text && layer.is_behind(),
            None => has_no_text,
        };
        self.view_through(is_transparent).shows(listener.surface)
    }

    fn needs_full_view(&self, surface: SurfaceId) -> bool {
        let SurfaceId::Layer(id) = surface else { return false };
        self.layers.get(id).is_some_and(Layer::needs_full_view)
    }

    /// How many surfaces are in front of `surface`.
    fn depth(&self, surface: SurfaceId) -> usize {
        self.stacking_order().take_while(|placed| placed.id != surface).count()
    }
}
