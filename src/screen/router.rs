//! The rule for who gets a press.

use std::collections::BTreeMap;
use std::time::Instant;

use super::layers::{Layer, LayerId};
use super::view::{Placed, SurfaceId};
use super::{Effect, Screen, Session};
use crate::protocol::{KeyAction, KeyEvent};

/// A client, and the menu that it had open. A menu that opens while a button is down gets nothing of that press.
type Recipient = (u64, Option<LayerId>);

/// Passes the buttons' events to the clients.
///
/// A press goes to the topmost visible client that wants keys, and to every visible client that peeks. The rest of that
/// press, such as its click, goes only to those that got its beginning and would still get a new press.
#[derive(Debug, Default)]
pub struct Router {
    /// For each button that is down, who got its press.
    presses: BTreeMap<String, Vec<Recipient>>,
}

impl Router {
    /// `clients` are the sessions that can be sent an event, oldest first, each with an ID that is never used again.
    /// Returns what the daemon must do for each.
    pub fn route(
        &mut self,
        key: &KeyEvent,
        clients: &mut [(u64, &mut Session)],
        screen: &mut Screen,
        now: Instant,
    ) -> Vec<(u64, Effect)> {
        let has_woken = key.action == KeyAction::Press && screen.wake_for_button(now);
        let key = &KeyEvent::new(&key.name, if has_woken { KeyAction::Wake } else { key.action });
        let mut recipients = recipients(clients, screen);
        if key.action.begins_press() {
            let followers = if key.action == KeyAction::Press { recipients.clone() } else { Vec::new() };
            self.presses.insert(key.name.clone(), followers);
            if key.name == "enter" {
                screen.dismiss_alert();
            }
        } else {
            recipients.retain(|recipient| self.presses.get(&key.name).is_some_and(|got| got.contains(recipient)));
        }
        if key.action == KeyAction::Repeat && !recipients.is_empty() {
            screen.wake_for_button(now);
        }

        let mut effects = Vec::new();
        for (id, session) in clients {
            if recipients.contains(&(*id, session.menu_layer())) {
                effects.extend(session.handle_key(key, screen, now).into_iter().map(|effect| (*id, effect)));
            }
        }
        effects
    }
}

/// Who would get a new press.
fn recipients(clients: &[(u64, &mut Session)], screen: &Screen) -> Vec<Recipient> {
    let mut recipients = Vec::new();
    let mut top: Option<(usize, Recipient)> = None;
    for (id, session) in clients {
        let Some(surface) = session.listens_on() else { continue };
        if !is_seen(surface, screen) {
            continue;
        }
        let recipient = (*id, session.menu_layer());
        let depth = depth(surface, screen);
        if session.only_peeks() {
            recipients.push(recipient);
        } else if top.is_none_or(|(top_depth, _)| depth <= top_depth) {
            top = Some((depth, recipient));
        }
    }
    recipients.extend(top.map(|(_, recipient)| recipient));
    recipients
}

fn is_seen(surface: SurfaceId, screen: &Screen) -> bool {
    let is_transparent = |placed: &Placed<'_>| match placed.layer {
        Some(layer) => layer.is_timed_text() || (surface == SurfaceId::Shared && layer.is_behind()),
        None => true,
    };
    screen.view_through(is_transparent).shows(surface)
}

/// How many layers are in front of `surface`, counting the shared screen as one.
fn depth(surface: SurfaceId, screen: &Screen) -> usize {
    let in_front = screen.layers.top_down().filter(|layer| !layer.is_behind()).count();
    match screen.layers.top_down().position(|layer: &Layer| SurfaceId::Layer(layer.id) == surface) {
        Some(index) if index < in_front => index,
        Some(index) => index + 1,
        None => in_front,
    }
}
