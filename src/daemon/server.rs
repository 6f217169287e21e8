//! The main loop. Each turn waits for input, serves the clients, paints the display if that is due, and sends replies.

use std::fs::File;
use std::mem;
use std::time::Instant;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, poll};

use super::clients::{Clients, Requests, Turn};
use super::configuration::{Configuration, SettingsState};
use super::notices::Notices;
use super::output::{Painter, StateFile};
use super::presses::HeldButtons;
use super::signals::{Exit, Signals};
use crate::config::Settings;
use crate::diagnostics::Failure;
use crate::linux::poll::timeout;
use crate::linux::systemd::{self, Watchdog};
use crate::protocol::{KeyAction, KeyEvent, Refusal, SystemState};
use crate::screen::Screen;

/// The running daemon. The screen and the clients last through a reload, which replaces the rest.
pub struct Server {
    configuration: Configuration,
    is_remembered: bool,
    screen: Screen,
    notices: Notices,
    /// The system's state as systemd last told it. Any client can claim another, which lasts until a reset.
    real_state: SystemState,
    painter: Painter,
    clients: Clients,
    held: HeldButtons,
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

    /// Keeps the screen. It also keeps every connection, layer and loan, unless the new settings are for another size or
    /// other paths. Clients lay their text out for one size, so they must then start again.
    pub fn reload(
        mut self,
        configuration: Configuration,
        inherited: &[File],
        signals: &Signals,
    ) -> Result<Self, Failure> {
        let old = &self.configuration.settings;
        let new = &configuration.settings;
        let has_new_state_file = old.terminal.state != new.terminal.state;
        let has_new_paths = old.terminal.fifo != new.terminal.fifo || old.terminal.socket != new.terminal.socket;
        let loses_buttons = super::can_answer_menus(old) && !super::can_answer_menus(new);
        let size = new.module.geometry.size;

        self.release_buttons();
        if has_new_paths || size != self.screen.size() {
            log::info!("closing all connections, because the display's size or the paths have changed");
            self.finish(|clients, turn| clients.end_connections(Some(Refusal::Resized), turn));
            self.clients.resize(size, &mut self.screen);
        } else if loses_buttons {
            self.with_clients(Clients::close_menus);
        }
        super::configure(&mut self.screen, new);
        self.with_clients(|clients, turn| clients.reload(&new.terminal, turn));
        let Self { mut screen, mut clients, notices, painter, real_state, held, .. } = self;
        if has_new_paths {
            drop(clients);
            clients = Clients::open(&new.terminal, inherited, &screen, signals.reloading.clone())?;
        }
        // The lines must be free before they are requested again.
        drop(painter);
        if has_new_state_file && screen.is_blank() {
            restore(&configuration.settings, &mut clients, &mut screen);
        }
        let mut server = Self::with_new_output(configuration, notices.system, screen, clients)?;
        server.real_state = real_state;
        if !has_new_paths {
            server.held = held;
        }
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
        Ok(Self {
            configuration,
            is_remembered: false,
            screen,
            notices,
            real_state: system,
            painter,
            clients,
            held: HeldButtons::default(),
            watchdog,
        })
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
        self.finish(Clients::finish);
        self.notices.stop(&mut self.screen, Instant::now());
        self.painter.paint(&mut self.screen, self.clients.fifo());
    }

    /// The order matters. Everything that changes the screen comes before the paint, so that one frame shows it all.
    /// Replies come after the paint, because some promise that it has happened. A health check comes last, because it is
    /// slow and no client should wait for it.
    fn turn(&mut self) {
        let mut requests = self.with_clients(Clients::serve);
        let keys = self.painter.display.keys();
        let mut held = mem::take(&mut self.held);
        self.with_clients(|clients, turn| {
            for key in &keys {
                clients.route_key(key, turn);
            }
            for (client, press) in requests.presses.drain(..) {
                held.press(client, press, clients, turn);
            }
            held.meet_deadlines(clients, turn);
        });
        self.held = held;
        self.update_notices(&requests);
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

    fn update_notices(&mut self, requests: &Requests) {
        self.real_state = requests.real_state.unwrap_or(self.real_state);
        let state = requests.system_state.or(requests.was_reset.then_some(self.real_state));
        let is_undone = requests.system_state.is_none() && state.is_some_and(|state| state != self.notices.system);
        self.notices.update(state, &mut self.screen, Instant::now());
        // A reset leaves a blank screen, and not the greeting.
        if is_undone && self.notices.is_booting_or_running() && self.configuration.error.is_none() {
            self.screen.set_notice(None);
        }
    }

    /// The buttons' own release is never seen if the hardware is closed while they are down.
    fn release_buttons(&mut self) {
        for name in self.screen.buttons_down() {
            self.with_clients(|clients, turn| clients.route_key(&KeyEvent::new(&name, KeyAction::Release), turn));
        }
    }

    fn wait(&self, signals: &Signals) -> Result<Option<Exit>, Errno> {
        let buttons = self.painter.display.descriptors();
        let mut watched: Vec<_> = signals.watched().chain(self.clients.watched()).collect();
        watched.extend(buttons.iter().map(|button| PollFd::new(button, PollFlags::POLLIN)));
        let watchdog = self.watchdog.as_ref().map(|watchdog| watchdog.due);
        let deadlines =
            [self.painter.deadline(), self.clients.deadline(), self.notices.deadline(), self.held.deadline(), watchdog];
        match poll(&mut watched, timeout(deadlines.into_iter().flatten().min())) {
            Ok(_) => Ok(signals.take(&watched)),
            Err(Errno::EINTR) => self.wait(signals),
            Err(error) => Err(error),
        }
    }

    /// Saves and answers all that clients have written, so that a restart loses nothing.
    fn finish(&mut self, end: impl FnOnce(&mut Clients, &mut Turn<'_>)) {
        let requests = self.with_clients(end);
        self.update_notices(&requests);
        self.painter.paint(&mut self.screen, self.clients.fifo());
        self.clients.answer(self.painter.is_up_to_date(&self.screen), self.painter.display.why_missing());
    }
}

/// Draws what the state file holds.
fn restore(settings: &Settings, clients: &mut Clients, screen: &mut Screen) {
    if let Some((saved, size)) = super::state_file(settings).as_ref().and_then(StateFile::load) {
        clients.replay(&saved, size, screen);
    }
}
