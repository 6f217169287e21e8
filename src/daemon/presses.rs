//! The buttons that clients press with `press`.

use std::time::Instant;

use super::clients::{Clients, Turn};
use crate::hardware::TimedPress;
use crate::protocol::{Event, KeyAction, KeyEvent, Press};
use crate::screen::Effect;

/// The buttons that clients are holding down, each with its client's ID. A client holds at most one.
#[derive(Default)]
pub struct HeldButtons(Vec<(u64, TimedPress)>);

impl HeldButtons {
    pub fn deadline(&self) -> Option<Instant> {
        self.0.iter().map(|(_, button)| button.deadline()).min()
    }

    pub fn press(&mut self, client: u64, Press { name, hold }: Press, clients: &mut Clients, turn: &mut Turn<'_>) {
        let Some(time) = hold else {
            for key in KeyEvent::short_press(&name) {
                clients.route_key(&KeyEvent { is_scripted: true, ..key }, turn);
            }
            return;
        };
        self.advance(Some(client), clients, turn);
        clients.route_key(&KeyEvent::new(&name, KeyAction::Press), turn);
        // Its time starts after the hotkey's, so that a hold of exactly three seconds is long enough.
        self.0.push((client, TimedPress::new(&name, time, Instant::now())));
    }

    pub fn meet_deadlines(&mut self, clients: &mut Clients, turn: &mut Turn<'_>) {
        self.advance(None, clients, turn);
    }

    /// Passes on what the buttons do by now. That of `letting_go` comes up early, like that of a client that has left.
    fn advance(&mut self, letting_go: Option<u64>, clients: &mut Clients, turn: &mut Turn<'_>) {
        self.0.retain_mut(|(client, button)| {
            // An early end is no click, because the client never asked for a short press.
            let keys = if letting_go == Some(*client) || !clients.is_connected(*client) {
                vec![KeyEvent::new(button.name(), KeyAction::Release)]
            } else {
                button.events(Instant::now())
            };
            for key in &keys {
                clients.route_key(key, turn);
            }
            let is_up = keys.iter().any(|key| key.action.ends_press());
            if is_up {
                clients.carry_out(*client, Some(Effect::Tell(Event::Released(button.name().into()))), turn);
            }
            !is_up
        });
    }
}
