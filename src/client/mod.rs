//! The client side of the socket. It sends commands to the daemon and reads the replies.

mod address;
pub mod describe;
mod error;

use std::collections::VecDeque;
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::fs::FileTypeExt;
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::thread;
use std::time::{Duration, Instant};

use nix::poll::PollFlags;
use nix::sys::socket::{getsockopt, sockopt::PeerCredentials};

use crate::linux::poll::is_ready;
use crate::linux::systemd;
use crate::protocol::{Encoder, ErrorCode, Event, Query, Reply, Report};
use crate::types::Size;
pub use address::Address;
pub use error::Error;
use error::Owner;

/// Long enough for systemd to restart the daemon on a slow board.
const TIMEOUT: Duration = Duration::from_secs(10);
const RECONNECT_PAUSE: Duration = Duration::from_millis(100);
const LONGEST_REPLY: usize = 64 * 1024;

/// A blocking connection to the daemon. A refusal from the daemon becomes the error of the next call that reads.
pub struct Client {
    socket: UnixStream,
    path: PathBuf,
    received: Vec<u8>,
    /// Events that arrived while this client was waiting for a reply.
    events: VecDeque<Event>,
}

impl Client {
    pub fn connect(address: &Address) -> Result<Self, Error> {
        for path in address.sockets() {
            let connected = UnixStream::connect(&path).and_then(|socket| {
                socket.set_read_timeout(Some(TIMEOUT))?;
                socket.set_write_timeout(Some(TIMEOUT))?;
                Ok(socket)
            });
            let error = match connected {
                Ok(socket) => return Ok(Self { socket, path, received: Vec::new(), events: VecDeque::new() }),
                Err(error) => error,
            };
            if path.metadata().is_ok_and(|node| !node.file_type().is_socket()) {
                return Err(Error::NotASocket(path));
            }
            match error.kind() {
                ErrorKind::NotFound | ErrorKind::ConnectionRefused => {}
                ErrorKind::PermissionDenied => return Err(Error::NoPermission(path)),
                _ => return Err(Error::CannotConnect(path, error)),
            }
        }
        Err(address.no_daemon_error())
    }

    /// Runs `work`, and runs it again on a new connection whenever the daemon restarts meanwhile. Its second argument
    /// says whether the connection is such a new one.
    pub fn persist<T>(&mut self, mut work: impl FnMut(&mut Self, bool) -> Result<T, Error>) -> Result<T, Error> {
        let mut has_reconnected = false;
        loop {
            match work(self, has_reconnected) {
                Err(Error::Closed(path, owner)) => *self = self.reconnect().ok_or(Error::NotBack(path, owner))?,
                outcome => return outcome,
            }
            has_reconnected = true;
        }
    }

    /// Waits for a daemon to answer at the same socket. It does not start a service that the user has stopped.
    fn reconnect(&self) -> Option<Self> {
        let deadline = Instant::now() + TIMEOUT;
        while Instant::now() < deadline {
            thread::sleep(RECONNECT_PAUSE);
            if systemd::would_start_service(&self.path) {
                continue;
            }
            if let Ok(mut client) = Self::connect(&Address::Socket(self.path.clone())) {
                if client.size().is_ok() {
                    return Some(client);
                }
            }
        }
        None
    }

    pub fn send(&mut self, commands: &Encoder) -> Result<(), Error> {
        let Err(error) = self.socket.write_all(commands.bytes()) else { return Ok(()) };
        // The daemon may have sent an error before it closed the connection.
        let reason = if error.kind() == ErrorKind::BrokenPipe { self.receive().err() } else { None };
        Err(reason.unwrap_or_else(|| self.lost(&error)))
    }

    pub fn size(&mut self) -> Result<Size, Error> {
        match self.ask(Query::Size)? {
            Reply::Size(size) => Ok(size),
            _ => Err(Error::NotLcdterm(self.path.clone())),
        }
    }

    pub fn report(&mut self) -> Result<Report, Error> {
        match self.ask(Query::Report)? {
            Reply::Report(report) => Ok(*report),
            _ => Err(Error::NotLcdterm(self.path.clone())),
        }
    }

    /// Sends `commands`, and returns the bytes that restore the cursor as they leave it. Like a pipe, this waits for as
    /// long as the daemon is busy.
    pub fn send_and_locate(&mut self, commands: &Encoder) -> Result<Encoder, Error> {
        self.send(commands.clone().add(Query::Pen))?;
        is_ready(&self.socket, PollFlags::POLLIN, Duration::MAX);
        match self.receive()? {
            Reply::Snapshot(bytes) => Ok(Encoder::from(bytes)),
            _ => Err(Error::NotLcdterm(self.path.clone())),
        }
    }

    /// Waits for the first event that `pick` accepts.
    pub fn wait_for<T>(&mut self, mut pick: impl FnMut(Event) -> Option<T>) -> Result<T, Error> {
        loop {
            if let Some(found) = self.wait(Duration::MAX)?.and_then(&mut pick) {
                return Ok(found);
            }
        }
    }

    /// Sends the last commands, and waits until the display shows them. Fails at the first command that is refused.
    pub fn finish(&mut self, commands: &Encoder) -> Result<Report, Error> {
        self.send(commands.clone().add(Query::Report).add(Query::ShownOrMissing))?;
        let Reply::Report(report) = self.receive()? else { return Err(Error::NotLcdterm(self.path.clone())) };
        if self.receive()? != Reply::Shown {
            return Err(Error::NotLcdterm(self.path.clone()));
        }
        if let Some(error) = &report.mistake {
            log::warn!("{error}");
        }
        Ok(*report)
    }

    /// Waits up to `time` for an event. The daemon sends only the events that this client has asked for.
    /// Fails as soon as the daemon disconnects or refuses a command.
    pub fn wait(&mut self, time: Duration) -> Result<Option<Event>, Error> {
        if self.events.is_empty() && (!self.received.is_empty() || is_ready(&self.socket, PollFlags::POLLIN, time)) {
            if let Reply::Event(event) = self.next_reply()? {
                return Ok(Some(event));
            }
        }
        Ok(self.events.pop_front())
    }

    fn ask(&mut self, query: Query) -> Result<Reply, Error> {
        self.send(&Encoder::of(query))?;
        self.receive()
    }

    /// The next reply that is not an event.
    fn receive(&mut self) -> Result<Reply, Error> {
        loop {
            match self.next_reply()? {
                Reply::Event(event) => self.events.push_back(event),
                reply => return Ok(reply),
            }
        }
    }

    fn next_reply(&mut self) -> Result<Reply, Error> {
        let length = loop {
            match Reply::length(&self.received) {
                Some(length) => break length,
                None if self.received.len() > LONGEST_REPLY => return Err(Error::NotLcdterm(self.path.clone())),
                None => self.read_more().map_err(|error| self.lost(&error))?,
            }
        };
        let reply = Reply::decode(self.received.drain(..length).as_slice());
        match reply {
            Some(Reply::Error { code: ErrorCode::NoDisplay, message }) => Err(Error::NoDisplay(message)),
            Some(Reply::Error { code: ErrorCode::Resized, .. }) => Err(self.lost(&ErrorKind::UnexpectedEof.into())),
            Some(Reply::Error { code, message }) => Err(Error::Refused { code, message }),
            Some(reply) => Ok(reply),
            None => Err(Error::NotLcdterm(self.path.clone())),
        }
    }

    fn read_more(&mut self) -> io::Result<()> {
        let mut buffer = [0; 1024];
        match self.socket.read(&mut buffer) {
            Ok(0) => return Err(ErrorKind::UnexpectedEof.into()),
            Ok(length) => self.received.extend(&buffer[..length]),
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
        Ok(())
    }

    fn lost(&self, error: &io::Error) -> Error {
        let path = self.path.clone();
        let owner = match getsockopt(&self.socket, PeerCredentials).map(|peer| peer.pid()) {
            Ok(pid @ 2..) => Owner::Process(pid),
            _ => Owner::Systemd,
        };
        if error.kind() == ErrorKind::WouldBlock { Error::NoAnswer(path, owner) } else { Error::Closed(path, owner) }
    }
}

/// For a program with a poll loop of its own. When this is readable, call [`Client::wait`] until it gives `None`.
impl AsFd for Client {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.socket.as_fd()
    }
}
