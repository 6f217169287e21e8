//! Accepts connections, even when the descriptors have run out.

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

const REST: Duration = Duration::from_millis(250);

pub struct Listener {
    socket: UnixListener,
    reloading: Arc<AtomicBool>,
    /// When to try again, after accepting has failed.
    pub rests_until: Option<Instant>,
    /// Given up when descriptors run out, to have one with which to meet the newcomer.
    spare: Option<File>,
    log: LogLimiter,
}

impl Listener {
    pub fn new(socket: UnixListener, reloading: Arc<AtomicBool>) -> Self {
        Self { socket, reloading, rests_until: None, spare: spare(), log: LogLimiter::default() }
    }

    /// The next newcomer and, if it has taken the last descriptor, why it cannot stay unless another leaves.
    pub fn accept(&mut self) -> Option<(UnixStream, Option<Refusal>)> {
        self.rests_until = None;
        self.spare = self.spare.take().or_else(spare);
        // In this order, the newcomer is known to have come before any signal to reload.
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
                self.rests_until = Some(Instant::now() + REST);
            }
        }
        self.spare = spare();
        None
    }

    pub fn refuse(&mut self, mut stream: &UnixStream, refusal: Refusal) {
        self.log.warn(format_args!("refused a client: {refusal}"));
        // A client that has already left, or does not read, needs no reason.
        let _ = stream.write_all(Reply::from(refusal).encode().as_bytes());
    }
}

fn spare() -> Option<File> {
    File::open("/dev/null").ok()
}
