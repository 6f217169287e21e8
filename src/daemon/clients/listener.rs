//! Accepts connections, even when the daemon has run out of file descriptors.

use std::fs::File;
use std::io::{ErrorKind, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use nix::poll::PollFlags;

use crate::diagnostics::LogLimiter;
use crate::linux::poll::is_ready;
use crate::protocol::{Refusal, Reply};

const RETRY_DELAY: Duration = Duration::from_millis(250);

pub struct Listener {
    socket: UnixListener,
    reloading: Arc<AtomicBool>,
    /// When to try again, after accepting has failed.
    pub retry_at: Option<Instant>,
    /// Closed when descriptors run out, which frees one to accept the new client and answer it.
    spare: Option<File>,
    log: LogLimiter,
}

impl Listener {
    pub fn new(socket: UnixListener, reloading: Arc<AtomicBool>) -> Self {
        Self { socket, reloading, retry_at: None, spare: spare(), log: LogLimiter::default() }
    }

    /// Returns the next new client. If it took the last descriptor, also returns the error to send if no other client
    /// can be closed.
    pub fn accept(&mut self) -> Option<(UnixStream, Option<Refusal>)> {
        self.retry_at = None;
        self.spare = self.spare.take().or_else(spare);
        // Polling before reading the flag ensures that the client connected before any reload signal.
        if !is_ready(&self.socket, PollFlags::POLLIN, Duration::ZERO) || self.reloading.load(Ordering::Relaxed) {
            return None;
        }
        let shortage = match self.socket.accept() {
            Ok((stream, _)) => return Some((stream, None)),
            Err(error) if error.kind() == ErrorKind::WouldBlock => return None,
            Err(error) => Refusal::CannotAccept(error.to_string()),
        };
        self.spare = None;
        match self.socket.accept() {
            Ok((stream, _)) => return Some((stream, Some(shortage))),
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            Err(_) => {
                self.log.warn(format_args!("{shortage}"));
                self.retry_at = Some(Instant::now() + RETRY_DELAY);
            }
        }
        self.spare = spare();
        None
    }

    pub fn refuse(&mut self, mut stream: &UnixStream, refusal: Refusal) {
        self.log.warn(format_args!("refused a client: {refusal}"));
        // Ignore a failure: the client has already left, or is not reading.
        let _ = stream.write_all(Reply::from(refusal).encode().as_bytes());
    }
}

fn spare() -> Option<File> {
    File::open("/dev/null").ok()
}
