//! The main loop. Each turn waits for input, serves the clients, paints the display if that is due, and sends replies.

use std::fs::File;
use std::sync::atomic::Ordering;
use std::time::Instant;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, poll};

use super::clients::{Clients, Requests, Turn};
use super::configuration::{Configuration, SettingsState};
use super::notices::Notices;
use super::output::{Painter, StateFile};
use super::signals::{Exit, Signals};
use crate::diagnostics::Failure;
use crate::linux::poll::timeout;
use crate::linux::systemd::{self, Watchdog};
use crate::protocol::{BacklightControl, KeyAction, KeyEvent};
use crate::screen::Screen;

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
    pub fn start(configuration: Configuration, inherited: &[File], signals: &Signals) -> Result<Self, Failure> {
        let settings = &configuration.settings;
        let mut screen = super::blank_screen(settings);
        let mut clients = Clients::open(&settings.terminal, inherited, &screen, signals.reloading.clone())?;

        let state = super::state_file(settings);
        if let Some(saved) = state.as_ref().and_then(StateFile::load) {
            clients.replay(&saved, &mut screen);
        }
        let mut notices = Notices::new(settings, configuration.error.as_ref());
        let now = Instant::now();
        notices.begin(&mut screen, now);
        notices.update(None, &mut screen, now);
        let painter = Painter::start(&configuration, &mut screen, state)?;
        Ok(Self {
            configuration,
            is_remembered: false,
            screen,
            notices,
            painter,
            clients,
            watchdog: Watchdog::if_enabled(),
        })
    }

    pub fn run(mut self, signals: &Signals) -> Result<Exit, Failure> {
        systemd::ready();
        let exit = loop {
            if !self.is_remembered && self.painter.display.is_connected() {
                self.configuration.remember();
                self.is_remembered = true;
            }
            match self.wait(signals) {
                Ok(None) => self.turn(),
                Ok(Some(exit)) => break exit,
                Err(error) => {
                    return Err(Failure::Other(format!(
                        "cannot wait for clients: {error}. Raise the limit on open files"
                    )));
                }
            }
            // The chip appeared after the start, and the settings do not match it. Reloading reports the error.
            if self.painter.display.is_misconfigured() && self.configuration.state == SettingsState::Untested {
                break Exit::Reload;
            }
        };
        self.finish(exit, signals);
        Ok(exit)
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
        self.screen.can_switch_backlight = self.painter.display.health.backlight != BacklightControl::None;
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
        let mut watched = Vec::from_iter(signals.watched().chain(self.clients.watched()));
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
    fn finish(&mut self, exit: Exit, signals: &Signals) {
        match exit {
            Exit::Stop => systemd::stopping(),
            Exit::Reload => signals.reloading.store(true, Ordering::Relaxed),
        }
        let requests = self.with_clients(Clients::finish);
        self.notices.update(requests.system_state, &mut self.screen, Instant::now());
        self.painter.paint(&mut self.screen, self.clients.fifo());
        self.clients.answer(self.painter.is_up_to_date(&self.screen), self.painter.display.why_missing());
        if exit == Exit::Stop {
            self.notices.stop(&mut self.screen, Instant::now());
            self.painter.paint(&mut self.screen, self.clients.fifo());
        }
    }
}
