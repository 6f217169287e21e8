//! One client on the socket, and the replies to it.

use std::io::{ErrorKind, Read};
use std::os::unix::net::UnixStream;
use std::time::Instant;

use super::input::{Input, Responder, Turn};
use super::outbox::Outbox;
use crate::diagnostics::LogLimiter;
use crate::protocol::{Event, Query, Refusal, Reply, Report};
use crate::screen::{Screen, Session};

pub struct Connection {
    pub socket: UnixStream,
    pub pid: i32,
    pub input: Input,
    pub outbox: Outbox,
    pub has_hung_up: bool,
    /// The client has finished sending, but may still be waiting for replies.
    has_ended: bool,
}

impl Connection {
    pub fn new(socket: UnixStream, pid: i32, input: Input) -> Self {
        Self { socket, pid, input, outbox: Outbox::default(), has_hung_up: false, has_ended: false }
    }

    /// Reads one `buffer` at a time, at least once, and stops at `ends`. Returns whether there may be more to read.
    pub fn serve(&mut self, buffer: &mut [u8], ends: Instant, turn: &mut Turn<'_>) -> bool {
        while !self.has_ended {
            let now = Instant::now();
            let length = match (&self.socket).read(buffer) {
                Ok(length @ 1..) => length,
                Err(error) if error.kind() == ErrorKind::WouldBlock => 0,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Ok(0) | Err(_) => {
                    self.end(turn);
                    break;
                }
            };
            self.with_responder(turn, |input, screen, responder| {
                input.feed(&buffer[..length], screen, now, responder);
                input.meet_deadlines(screen, now, responder);
            });
            if length == 0 || Instant::now() >= ends {
                return length > 0;
            }
        }
        false
    }

    pub fn end(&mut self, turn: &mut Turn<'_>) {
        self.has_ended = true;
        self.with_responder(turn, |input, screen, responder| input.flush(screen, Instant::now(), responder));
        self.input.session.end(turn.screen, Instant::now());
    }

    pub fn is_done(&self) -> bool {
        self.has_ended && (self.has_hung_up || self.outbox.is_empty())
    }

    pub fn memory(&self) -> usize {
        self.input.memory() + self.outbox.memory()
    }

    /// Frees this connection's memory. Held text is shown early, and unread replies are dropped.
    pub fn free_memory(&mut self, turn: &mut Turn<'_>) {
        self.with_responder(turn, |input, screen, responder| input.free_memory(screen, Instant::now(), responder));
        self.outbox.free_memory();
    }

    fn with_responder(
        &mut self,
        turn: &mut Turn<'_>,
        work: impl FnOnce(&mut Input, &mut Screen, &mut SocketResponder<'_>),
    ) {
        let mut responder =
            SocketResponder { outbox: &mut self.outbox, socket: &self.socket, report: turn.report, log: turn.log };
        work(&mut self.input, turn.screen, &mut responder);
    }
}

struct SocketResponder<'a> {
    outbox: &'a mut Outbox,
    socket: &'a UnixStream,
    report: &'a dyn Fn(&Screen) -> Report,
    log: &'a mut LogLimiter,
}

impl SocketResponder<'_> {
    fn push(&mut self, reply: impl FnOnce() -> Reply, session: &Session) {
        if !self.outbox.is_open() {
            return;
        }
        self.outbox.push(&reply(), session.hold_ends().is_some());
        if self.outbox.is_overfull() {
            self.outbox.send(self.socket);
        }
        if self.outbox.is_overfull() {
            self.log.warn(format_args!("stopped answering a client: {}", Refusal::UnreadReplies));
            self.outbox.close(Refusal::UnreadReplies);
        }
    }
}

impl Responder for SocketResponder<'_> {
    fn answer(&mut self, query: Query, session: &Session, screen: &Screen) {
        if matches!(query, Query::Shown | Query::ShownOrMissing) {
            self.outbox.fails_fast = query == Query::ShownOrMissing;
        }
        let report = self.report;
        let reply = || match query {
            Query::Shown | Query::ShownOrMissing => Reply::Shown,
            Query::Cursor => Reply::Cursor(session.cursor()),
            Query::Size => Reply::Size(session.size()),
            Query::Report => Reply::Report(Box::new(report(screen))),
        };
        self.push(reply, session);
    }

    fn refuse(&mut self, refusal: Refusal, session: &Session) {
        self.push(|| refusal.into(), session);
    }

    fn tell(&mut self, event: Event, session: &Session) {
        self.push(|| Reply::Event(event), session);
    }

    fn released(&mut self) {
        self.outbox.hold_ended();
    }
}
