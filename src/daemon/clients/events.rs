//! Tells clients about button presses, layers that have ended, and reloads.

use std::time::Instant;

use super::{Clients, Turn};
use crate::config::TerminalSettings;
use crate::protocol::{EndCause, KeyEvent};

impl Clients {
    pub fn route_key(&mut self, key: &KeyEvent, turn: &mut Turn<'_>) {
        let open = self.connections.iter_mut().filter(|(_, connection)| connection.peer.outbox.is_open());
        let mut sessions: Vec<_> = open.map(|(&id, connection)| (id, &mut connection.input.session)).collect();
        for (id, effect) in turn.screen.route_key(key, &mut sessions, Instant::now()) {
            self.carry_out(id, Some(effect), turn);
        }
    }

    /// Takes new settings, which must name the same FIFO and socket.
    pub fn reload(&mut self, settings: &TerminalSettings, turn: &mut Turn<'_>) {
        self.settings = settings.clone();
        self.fifo.input.reload(settings, turn.screen);
        for id in self.connection_ids() {
            self.work_on(id, turn, |connection, screen, service| {
                if let Some(effect) = connection.input.reload(settings, screen) {
                    connection.carry_out(effect, screen, service);
                }
            });
        }
        // New clients have been waiting since the signal.
        self.listener.retry_at = Some(Instant::now());
    }

    pub fn close_menus(&mut self, turn: &mut Turn<'_>) {
        for id in self.connection_ids() {
            let effect = self.work_on(id, turn, |connection, screen, _| {
                connection.input.session.lose_buttons(screen, Instant::now())
            });
            self.carry_out(id, effect, turn);
        }
    }

    /// During a shutdown, clients are not told. They would reopen their layers and cover the daemon's message.
    pub fn report_ended_layers(&mut self, turn: &mut Turn<'_>) {
        if turn.screen.is_shutting_down {
            self.end_cause = EndCause::Shutdown;
            return;
        }
        let cause = std::mem::replace(&mut self.end_cause, EndCause::Closed);
        for id in self.connection_ids() {
            self.work_on(id, turn, |connection, screen, service| {
                for effect in connection.input.session.notice_lost_layer(cause, screen, Instant::now()) {
                    connection.carry_out(effect, screen, service);
                }
            });
        }
    }
}
