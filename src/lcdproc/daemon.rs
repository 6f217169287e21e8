//! The connection to the daemon. It never blocks for long, because some clients time out after a second.

use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags};

use super::picture::Picture;
use crate::client::{Address, Client, Error};
use crate::diagnostics::LogLimiter;
use crate::linux::poll::is_ready;
use crate::protocol::{Command, Encoder, Event, KeyMode, NotifyMode, Query};
use crate::text::Shaper;
use crate::types::Size;

const RETRY_DELAY: Duration = Duration::from_millis(500);
/// A running daemon answers within this time, so a new client is told the display's current size.
const HANDSHAKE_WAIT: Duration = Duration::from_millis(100);

enum Phase {
    Down {
        retry: Instant,
    },
    /// systemd accepts a connection long before the daemon is ready to answer.
    Connecting(Client),
    Up(Client),
}

/// Remembers what the daemon has been sent, so that it gets only the changes, and everything again after a restart.
pub struct DaemonConnection {
    address: Address,
    phase: Phase,
    /// The display's size, shaper and buttons are kept from the last daemon while there is no connection.
    pub size: Option<Size>,
    pub shaper: Shaper,
    pub buttons: Vec<String>,
    shown: Option<Picture>,
    key_mode: KeyMode,
    /// The daemon was not reading when there was something to send.
    is_behind: bool,
    log: LogLimiter,
}

impl DaemonConnection {
    pub fn new(address: Address) -> Self {
        Self {
            address,
            phase: Phase::Down { retry: Instant::now() },
            size: None,
            shaper: Shaper::default(),
            buttons: Vec::new(),
            shown: None,
            key_mode: KeyMode::Off,
            is_behind: false,
            log: LogLimiter::default(),
        }
    }

    /// When to try to connect again. Returns `None` while there is a connection.
    pub fn retry(&self) -> Option<Instant> {
        if let Phase::Down { retry } = self.phase { Some(retry) } else { None }
    }

    /// Under systemd this starts a daemon that was stopped.
    pub fn connect_if_due(&mut self) {
        if self.retry().is_some_and(|retry| retry <= Instant::now()) {
            self.or_disconnect(Self::connect);
        }
    }

    pub fn poll_fd(&self) -> Option<PollFd<'_>> {
        let (Phase::Connecting(client) | Phase::Up(client)) = &self.phase else { return None };
        let output = if self.is_behind { PollFlags::POLLOUT } else { PollFlags::empty() };
        Some(PollFd::new(client, PollFlags::POLLIN | output))
    }

    /// Returns the events that the daemon has sent.
    pub fn read(&mut self) -> Vec<Event> {
        let mut events = Vec::new();
        self.or_disconnect(|daemon| {
            daemon.finish_connecting(Duration::ZERO)?;
            let Phase::Up(client) = &mut daemon.phase else { return Ok(()) };
            while let Some(event) = client.wait(Duration::ZERO)? {
                if matches!(event, Event::LayerEnded(_)) {
                    // A client whose layer has ended gets no keys until it leaves that layer.
                    client.send(&Encoder::of(Command::CloseLayer))?;
                    daemon.shown = None;
                }
                // A daemon knows its buttons only once it has the hardware, which may be after we connected.
                if event == Event::Reloaded || (matches!(event, Event::Key(_)) && daemon.buttons.is_empty()) {
                    let report = client.report()?;
                    daemon.shaper = Shaper::of(&report);
                    daemon.buttons = report.buttons;
                }
                events.push(event);
            }
            Ok(())
        });
        events
    }

    /// Sends what has changed. If the daemon is not reading, pictures are skipped and it gets the newest one later.
    pub fn show(&mut self, picture: Option<&Picture>, key_mode: KeyMode) {
        self.or_disconnect(|daemon| {
            let Phase::Up(client) = &mut daemon.phase else { return Ok(()) };
            let mut commands = Encoder::default();
            match picture {
                _ if picture == daemon.shown.as_ref() => {}
                Some(picture) if Some(picture.size) == daemon.size => {
                    picture.encode(daemon.shown.as_ref(), &mut commands)
                }
                // It was drawn for the display of an earlier daemon.
                Some(_) => return Ok(()),
                None => {
                    commands.add(Command::CloseLayer);
                }
            }
            if key_mode != daemon.key_mode {
                commands.add(Command::Keys(key_mode));
            }
            let has_changes = !commands.bytes().is_empty();
            daemon.is_behind = has_changes && !is_ready(client, PollFlags::POLLOUT, Duration::ZERO);
            if has_changes && !daemon.is_behind {
                client.send(&commands)?;
                daemon.shown = picture.cloned();
                daemon.key_mode = key_mode;
            }
            Ok(())
        });
    }

    fn connect(&mut self) -> Result<(), Error> {
        let mut client = Client::connect(&self.address)?;
        client.send(Encoder::of(Command::Notify(NotifyMode::All)).add(Query::Cursor))?;
        self.phase = Phase::Connecting(client);
        self.finish_connecting(HANDSHAKE_WAIT)
    }

    /// Asks for the display's details only after the daemon's first answer, so that the queries do not block.
    fn finish_connecting(&mut self, wait: Duration) -> Result<(), Error> {
        let phase = std::mem::replace(&mut self.phase, Phase::Down { retry: Instant::now() });
        self.phase = match phase {
            Phase::Connecting(mut client) if is_ready(&client, PollFlags::POLLIN, wait) => {
                client.wait(Duration::ZERO)?;
                self.size = Some(client.size()?);
                let report = client.report()?;
                self.shaper = Shaper::of(&report);
                self.buttons = report.buttons;
                Phase::Up(client)
            }
            phase => phase,
        };
        Ok(())
    }

    /// If `work` fails, this closes the connection and schedules a new attempt.
    fn or_disconnect(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Error>) {
        let Err(error) = work(self) else { return };
        self.log.warn_if_new(format!("running without the daemon until it is back: {error}"));
        self.phase = Phase::Down { retry: Instant::now() + RETRY_DELAY };
        self.shown = None;
        self.key_mode = KeyMode::Off;
        self.is_behind = false;
    }
}
