//! A bounded queue of one client's replies. A status reply, and all that follows it, waits until the display is
//! painted.

use std::io::{ErrorKind, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;

use crate::protocol::{Refusal, Reply};

/// In bytes, in addition to what the kernel buffers.
const MAX_UNREAD: usize = 16 * 1024;
const SMALL_BACKLOG: usize = 4096;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum State {
    #[default]
    Open,
    /// What is queued is still sent, and then the client sees the end of the stream.
    Overflowed,
    Closed,
}

/// `bytes` has three parts: ready to send, waiting for the next paint, and waiting for a hold to end.
#[derive(Debug, Default)]
pub struct Outbox {
    bytes: Vec<u8>,
    ready: usize,
    ready_after_paint: usize,
    state: State,
    /// The last status query asked not to wait for a missing display.
    pub fails_fast: bool,
}

impl Outbox {
    pub fn is_open(&self) -> bool {
        self.state == State::Open
    }

    pub fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn has_ready(&self) -> bool {
        self.ready > 0
    }

    pub fn awaits_paint(&self) -> bool {
        self.ready_after_paint > self.ready
    }

    pub fn push(&mut self, reply: &Reply, holding: bool) {
        let end = self.bytes.len();
        let is_status = *reply == Reply::Shown;
        self.bytes.extend(reply.encode().bytes());
        if self.ready_after_paint == end && !(is_status && holding) {
            self.ready_after_paint = self.bytes.len();
        }
        if self.ready == end && !is_status {
            self.ready = self.bytes.len();
        }
    }

    pub fn hold_ended(&mut self) {
        self.ready_after_paint = self.bytes.len();
    }

    pub fn painted(&mut self) {
        self.ready = self.ready_after_paint;
    }

    /// The display is missing. If the client asked not to wait for it, sends an error and then the waiting replies.
    pub fn cannot_paint(&mut self, reason: &str) {
        if self.fails_fast && self.awaits_paint() {
            let error = Reply::from(Refusal::NoDisplay(reason.replace(char::is_control, " "))).encode();
            self.bytes.splice(self.ready..self.ready, error.bytes());
            self.ready_after_paint += error.len();
            self.painted();
        }
    }

    /// Whether the client has stopped reading its replies.
    pub fn is_overfull(&self) -> bool {
        self.ready > MAX_UNREAD || self.bytes.len() > 16 * MAX_UNREAD
    }

    /// Sends `reason` as the last reply.
    pub fn close(&mut self, reason: Refusal) {
        self.push(&reason.into(), false);
        self.state = State::Overflowed;
    }

    pub fn memory(&self) -> usize {
        self.bytes.capacity()
    }

    /// Drops a backlog of replies, except one that is partly sent.
    pub fn free_memory(&mut self) {
        if self.bytes.len() > SMALL_BACKLOG {
            let rest_of_first = self.bytes.iter().position(|&byte| byte == 0x1b).unwrap_or(0);
            self.bytes.truncate(rest_of_first);
            self.ready = rest_of_first;
            self.ready_after_paint = rest_of_first;
            self.close(Refusal::UnreadReplies);
        }
        self.bytes.shrink_to_fit();
    }

    pub fn send(&mut self, mut socket: &UnixStream) {
        if self.has_ready() {
            match socket.write(&self.bytes[..self.ready]) {
                Ok(sent) => {
                    self.bytes.drain(..sent);
                    self.ready -= sent;
                    self.ready_after_paint -= sent;
                }
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                // Stop replying but keep reading, because the client may have sent text that is not shown yet.
                Err(_) => *self = Self { state: State::Closed, ..Self::default() },
            }
        }
        if self.is_empty() {
            self.bytes = Vec::new();
            if self.state == State::Overflowed {
                let _ = socket.shutdown(Shutdown::Write);
                self.state = State::Closed;
            }
        }
    }
}
