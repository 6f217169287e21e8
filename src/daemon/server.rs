//! The main loop. Each turn waits for input, serves the clients, paints the display if that is due, and sends replies.

use std::fs::File;
use std::time::Instant;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, poll};

use super::clients::{Clients, Requests, Turn};
use super::configuration::{Configuration, SettingsState};
use super::notices::Notices;
use super::output::{Painter, StateFile};
use super::signals::{Exit, Signals};
use crate::config::Settings;
use crate::diagnostics::Failure;
use crate::linux::poll::timeout;
use crate::linux::systemd::{self, Watchdog};
use crate::protocol::{KeyAction, KeyEvent, SystemState};
use crate::screen::Screen;

/// The running daemon. The screen and the clients last through a reload, which replaces the rest.
pub struct Server {
    configuration: Configuration,
    is_remembered: bool,
    screen: Screen,
    notices: Notices,
    painter: Painter,
    clients: Clients,
    watchdog: Option<Watchdog>,
}

impl Server {
    /// Opens the FIFO and the socket first, so that no pin is driven if another daemon is already running.
    pub fn start(
        configuration: Configuration,
        system: SystemState,
        inherited: &[File],
        signals: &Signals,
    ) -> Result<Self, Failure> {
        let settings = &configuration.settings;
        let mut screen = super::blank_screen(settings);
        let mut clients = Clients::open(&settings.terminal, inherited, &screen, signals.reloading.clone())?;
        restore(settings, &mut clients, &mut screen);
        Self::with_new_output(configuration, system, screen, clients)
    }

    /// Keeps every connection, layer and loan, unless the new settings are for another size or other paths.
    pub fn reload(
        mut self,
        configuration: Configuration,
        inherited: &[File],
        signals: &Signals,
    ) -> Result<Self, Failure> {
        let old = &self.configuration.settings.terminal;
        let new = &configuration.settings.terminal;
        let has_new_state_file = old.state != new.state;
        let size = configuration.settings.module.geometry.size;
        if size != self.screen.size() || old.fifo != new.fifo || old.socket != new.socket {
            self.finish();
            let system = self.notices.system;
            drop(self);
            return Self::start(configuration, system, inherited, signals);
        }

        self.release_buttons();
        super::configure(&mut self.screen, &configuration.settings);
        self.with_clients(|clients, turn| clients.reload(new, turn));
        let Self { mut screen, mut clients, notices, painter, .. } = self;
        // The lines must be free before they are requested again.
        drop(painter);
        if has_new_state_file && screen.is_blank() {
            restore(&configuration.settings, &mut clients, &mut screen);
        }
        let mut server = Self::with_new_output(configuration, notices.system, screen, clients)?;
        // Makes the next paint save the screen, in case the state file is new.
        server.screen.mark_changed().shared = true;
        Ok(server)
    }

    fn with_new_output(
        configuration: Configuration,
        system: SystemState,
        mut screen: Screen,
        clients: Clients,
    ) -> Result<Self, Failure> {
        let now = Instant::now();
        let mut notices = Notices::new(&configuration.settings, configuration.error.as_ref(), system);
        screen.set_notice(None);
        notices.begin(&mut screen, now);
        notices.update(None, &mut screen, now);
        let state = super::state_file(&configuration.settings);
        let painter = Painter::start(&configuration, &mut screen, state, clients.has_borrower())?;
        let watchdog = Watchdog::if_enabled();
        Ok(Self { configuration, is_remembered: false, screen, notices, painter, clients, watchdog })
    }

    /// Serves the clients until the daemon must stop or reload.
    pub fn run(&mut self, signals: &Signals) -> Result<Exit, Failure> {
        systemd::ready();
        loop {
            if !self.is_remembered && self.painter.display.is_connected() {
                self.configuration.remember();
                self.is_remembered = true;
            }
            let exit = self.wait(signals).map_err(|error| {
                Failure::Other(format!("cannot wait for clients: {error}. Raise the limit on open files"))
            })?;
            if let Some(exit) = exit {
                return Ok(exit);
            }
            self.turn();
            // The chip appeared after the start, and the settings do not match it. Reloading reports the error.
            if self.painter.display.is_misconfigured() && self.configuration.state == SettingsState::Untested {
                return Ok(Exit::Reload);
            }
        }
    }

    pub fn stop(mut self) {
        systemd::stopping();
        self.finish();
        self.notices.stop(&mut self.screen, Instant::now());
        self.painter.paint(&mut self.screen, self.clients.fifo());
    }

    /// The order matters. Everything that changes the screen comes before the paint, so that one frame shows it all.
    /// Replies come after the paint, because some promise that it has happened. A health check comes last, because it is
    /// slow and no client should wait for it.
    fn turn(&mut self) {
        let requests = self.with_clients(Clients::serve);
        let mut keys = self.painter.display.keys();
        keys.extend(requests.presses.iter().flat_map(|name| KeyEvent::short_press(name)));
        for key in keys {
            self.handle_key(key);
        }
        self.notices.update(requests.system_state, &mut self.screen, Instant::now());
        self.painter.display.lend(self.clients.has_borrower());
        if !self.painter.display.is_connected() {
            self.release_buttons();
        }
        let awaited = self.clients.is_awaiting_paint();
        self.painter.paint_if_due(&mut self.screen, self.clients.fifo(), awaited);
        self.with_clients(Clients::report_ended_layers);
        self.clients.answer(self.painter.is_up_to_date(&self.screen), self.painter.display.why_missing());
        self.painter.check_if_due();
        if let Some(watchdog) = &mut self.watchdog {
            watchdog.feed_if_due(Instant::now());
        }
    }

    fn with_clients(&mut self, work: impl FnOnce(&mut Clients, &mut Turn<'_>)) -> Requests {
        let report = |screen: &Screen| self.painter.report(screen, &self.configuration.settings);
        let mut turn = Turn { screen: &mut self.screen, report: &report, requests: Requests::default() };
        work(&mut self.clients, &mut turn);
        turn.requests
    }

    fn handle_key(&mut self, key: KeyEvent) {
        self.with_clients(|clients, turn| clients.route_key(&key, turn));
    }

    /// The buttons' own release is never seen if the hardware is closed while they are down.
    fn release_buttons(&mut self) {
        for name in self.screen.buttons_down() {
            self.handle_key(KeyEvent::new(&name, KeyAction::Release));
        }
    }

    fn wait(&self, signals: &Signals) -> Result<Option<Exit>, Errno> {
        let buttons = self.painter.display.descriptors();
        let mut watched: Vec<_> = signals.watched().chain(self.clients.watched()).collect();
        watched.extend(buttons.iter().map(|button| PollFd::new(button, PollFlags::POLLIN)));
        let watchdog = self.watchdog.as_ref().map(|watchdog| watchdog.due);
        let deadlines = [self.painter.deadline(), self.clients.deadline(), self.notices.deadline(), watchdog];
        match poll(&mut watched, timeout(deadlines.into_iter().flatten().min())) {
            Ok(_) => Ok(signals.take(&watched)),
            Err(Errno::EINTR) => self.wait(signals),
            Err(error) => Err(error),
        }
    }

    /// Saves and answers all that clients have written, so that a restart loses nothing.
    fn finish(&mut self) {
        let requests = self.with_clients(Clients::finish);
        self.notices.update(requests.system_state, &mut self.screen, Instant::now());
        self.painter.paint(&mut self.screen, self.clients.fifo());
        self.clients.answer(self.painter.is_up_to_date(&self.screen), self.painter.display.why_missing());
    }
}

/// Draws what the state file holds.
fn restore(settings: &Settings, clients: &mut Clients, screen: &mut Screen) {
    if let Some(saved) = super::state_file(settings).as_ref().and_then(StateFile::load) {
        clients.replay(&saved, screen);
    }
}
