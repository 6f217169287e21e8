//! Tells clients about button presses, and about layers that have ended.

use std::time::Instant;

use super::Clients;
use crate::protocol::{EndCause, Event, KeyAction, KeyEvent, Reply, SystemState};
use crate::screen::Screen;

impl Clients {
    /// A press goes to the alert, if one is showing, and otherwise to the topmost client that wants keys.
    /// The rest of that press (repeat, click or hold) goes only to the same client. Returns whether a client got the
    /// event.
    pub fn deliver_key(&mut self, key: &KeyEvent, screen: &mut Screen) -> bool {
        for connection in self.connections.values_mut() {
            let outbox = &mut connection.outbox;
            if connection.input.session.peeks_at_keys(screen) && outbox.is_open() && !outbox.is_overfull() {
                outbox.push(&Reply::Event(Event::Key(key.clone())), false);
            }
        }
        let receiver = self.key_receiver(screen);
        if key.action.begins_press() {
            self.key_owners.remove(&key.name);
            self.key_owners
                .extend(receiver.filter(|_| key.action == KeyAction::Press).map(|id| (key.name.clone(), id)));
            if key.name == "enter" {
                screen.dismiss_alert();
            }
        } else if self.key_owners.get(&key.name) != receiver.as_ref() {
            return false;
        }
        let Some(connection) = receiver.and_then(|id| self.connections.get_mut(&id)) else { return false };
        let event = connection.input.session.handle_key(key, screen, Instant::now());
        if let Some(event) = event.filter(|_| !connection.outbox.is_overfull()) {
            connection.outbox.push(&Reply::Event(event), false);
        }
        true
    }

    /// The topmost client that wants keys. If several are at the same depth, the newest one.
    fn key_receiver(&self, screen: &Screen) -> Option<u64> {
        let open = self.connections.iter().rev().filter(|(_, connection)| connection.outbox.is_open());
        let depths = open.filter_map(|(&id, connection)| Some((id, connection.input.session.depth_for_keys(screen)?)));
        depths.min_by_key(|&(_, depth)| depth).map(|(id, _)| id).filter(|_| !screen.shows_alert())
    }

    /// During a shutdown, clients are not told. They would reopen their layers and cover the daemon's message.
    pub fn report_ended_layers(&mut self, screen: &mut Screen) {
        if self.system_state.is_some_and(SystemState::is_shutdown) {
            self.end_cause = EndCause::Shutdown;
            return;
        }
        let now = Instant::now();
        for connection in self.connections.values_mut() {
            let event = connection.input.session.take_lost_layer(self.end_cause, screen, now);
            if let Some(event) = event.filter(|_| connection.outbox.is_open()) {
                connection.outbox.push(&Reply::Event(event), false);
            }
        }
        self.end_cause = EndCause::Closed;
    }
}
