//! The way to the daemon. It never waits long, since programs give up on an answer after a second.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags};

use super::picture::Picture;
use crate::client::{Client, Error};
use crate::diagnostics::LogLimiter;
use crate::linux::poll::is_ready;
use crate::protocol::{Command, Encoder, Event, KeyMode, Query};
use crate::screen::Shaper;
use crate::types::Size;

const RETRY: Duration = Duration::from_millis(500);
/// A daemon that is running answers within this, and then a new program is told the size as it is now.
const PROMPT: Duration = Duration::from_millis(100);

enum State {
    Down {
        retry: Instant,
    },
    /// systemd takes a connection long before the daemon is there to answer.
    Calling(Client),
    Up(Client),
}

pub struct Link {
    socket: Option<PathBuf>,
    state: State,
    /// As the last daemon gave it.
    pub size: Option<Size>,
    pub shaper: Shaper,
    shown: Option<Picture>,
    gets_keys: bool,
    /// The daemon was not reading when there was something to send.
    is_behind: bool,
    log: LogLimiter,
}

impl Link {
    pub fn new(socket: Option<PathBuf>) -> Self {
        Self {
            socket,
            state: State::Down { retry: Instant::now() },
            size: None,
            shaper: Shaper::default(),
            shown: None,
            gets_keys: false,
            is_behind: false,
            log: LogLimiter::default(),
        }
    }

    /// From when it may connect, unless it is connected.
    pub fn retry(&self) -> Option<Instant> {
        if let State::Down { retry } = self.state { Some(retry) } else { None }
    }

    /// Under systemd this starts a daemon that was stopped.
    pub fn connect_if_due(&mut self) {
        if self.retry().is_some_and(|retry| retry <= Instant::now()) {
            self.attempt(Self::call);
        }
    }

    pub fn interest(&self) -> Option<PollFd<'_>> {
        let (State::Calling(client) | State::Up(client)) = &self.state else { return None };
        let output = if self.is_behind { PollFlags::POLLOUT } else { PollFlags::empty() };
        Some(PollFd::new(client, PollFlags::POLLIN | output))
    }

    /// Takes what the daemon has sent, and returns the buttons that were pressed.
    pub fn read(&mut self) -> Vec<String> {
        let mut presses = Vec::new();
        self.attempt(|link| {
            link.pick_up(Duration::ZERO)?;
            if let State::Up(client) = &mut link.state {
                while let Some(Event::Key(key)) = client.wait(Duration::ZERO)? {
                    presses.push(key.name);
                }
            }
            Ok(())
        });
        presses
    }

    /// Sends what differs from the last time. A daemon that does not read misses pictures, and gets the newest.
    pub fn show(&mut self, picture: Option<&Picture>, wants_keys: bool) {
        self.attempt(|link| {
            let State::Up(client) = &mut link.state else { return Ok(()) };
            let mut commands = Encoder::default();
            match picture {
                _ if picture == link.shown.as_ref() => {}
                Some(picture) if Some(picture.size) == link.size => picture.encode(link.shown.as_ref(), &mut commands),
                // It was drawn for the display of an earlier daemon.
                Some(_) => return Ok(()),
                None => _ = commands.add(Command::CloseLayer),
            }
            if wants_keys != link.gets_keys {
                commands.add(Command::Keys(if wants_keys { KeyMode::Presses } else { KeyMode::Off }));
            }
            let has_news = !commands.bytes().is_empty();
            link.is_behind = has_news && !is_ready(client, PollFlags::POLLOUT, Duration::ZERO);
            if has_news && !link.is_behind {
                client.send(&commands)?;
                link.shown = picture.cloned();
                link.gets_keys = wants_keys;
            }
            Ok(())
        });
    }

    fn call(&mut self) -> Result<(), Error> {
        let mut client = Client::connect(self.socket.as_deref())?;
        client.send(&Encoder::of(Query::Cursor))?;
        self.state = State::Calling(client);
        self.pick_up(PROMPT)
    }

    /// Once the daemon has answered the call, a question does not keep us waiting.
    fn pick_up(&mut self, patience: Duration) -> Result<(), Error> {
        self.state = match std::mem::replace(&mut self.state, State::Down { retry: Instant::now() }) {
            State::Calling(mut client) if is_ready(&client, PollFlags::POLLIN, patience) => {
                client.wait(Duration::ZERO)?;
                self.size = Some(client.size()?);
                self.shaper = Shaper::of(&client.report()?);
                State::Up(client)
            }
            state => state,
        };
        Ok(())
    }

    /// On any failure it hangs up, and starts afresh a little later.
    fn attempt(&mut self, work: impl FnOnce(&mut Self) -> Result<(), Error>) {
        let Err(error) = work(self) else { return };
        self.log.warn_if_new(format!("without the daemon for now: {error}"));
        let state = State::Down { retry: Instant::now() + RETRY };
        *self = Self {
            state,
            size: self.size,
            shaper: self.shaper,
            log: std::mem::take(&mut self.log),
            ..Self::new(self.socket.take())
        };
    }
}
