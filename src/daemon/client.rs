//! The two kinds of client, a connection and the FIFO, and what becomes of their answers.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::os::unix::net::UnixStream;
use std::time::Instant;

use nix::poll::PollFlags;

use super::input::{Answers, Input};
use super::outbox::Outbox;
use super::throttle::Throttle;
use crate::protocol::{Reply, Report};
use crate::screen::{Answer, Screen};

/// What serving any client takes.
pub struct Turn<'a> {
    pub screen: &'a mut Screen,
    pub buffer: &'a mut [u8],
    pub report: &'a dyn Fn(&Screen) -> Report,
    pub log: &'a mut Throttle,
    pub now: Instant,
    pub stopping: bool,
}

pub struct Fifo {
    pub file: File,
    pub input: Input,
}

impl Fifo {
    pub fn serve(&mut self, events: PollFlags, turn: &mut Turn<'_>) {
        let answers = &mut Logged(turn.log);
        if events.contains(PollFlags::POLLIN) {
            if let Ok(length) = self.file.read(turn.buffer) {
                self.input.feed(&turn.buffer[..length], turn.screen, turn.now, answers);
            }
        }
        self.input.meet_deadlines(turn.screen, turn.now, answers);
        if turn.stopping {
            self.input.flush(turn.screen, turn.now, answers);
        }
    }
}

/// The FIFO has no way back, so its queries go unanswered and its mistakes to the log.
pub struct Logged<'a>(pub &'a mut Throttle);

impl Answers for Logged<'_> {
    fn answer(&mut self, answer: Answer, _: &Screen, _: bool) {
        if let Answer::Refusal(reason) = answer {
            self.0.warn(format_args!("refused a sequence from the FIFO: {reason}"));
        }
    }

    fn has_one_writer(&self) -> bool {
        false
    }
}

pub struct Connection {
    pub socket: UnixStream,
    pub input: Input,
    pub outbox: Outbox,
    /// It sends no more, but may still be waiting for answers.
    has_ended: bool,
    has_hung_up: bool,
}

impl Connection {
    pub fn new(socket: UnixStream, input: Input) -> Self {
        Self { socket, input, outbox: Outbox::default(), has_ended: false, has_hung_up: false }
    }

    pub fn interest(&self) -> PollFlags {
        let mut events = PollFlags::empty();
        events.set(PollFlags::POLLIN, !self.has_ended);
        events.set(PollFlags::POLLOUT, self.outbox.has_ready());
        events
    }

    /// Reads at most `share` bytes, so that the others get their turn.
    pub fn serve(&mut self, events: PollFlags, share: usize, turn: &mut Turn<'_>) {
        let answers =
            &mut Replies { outbox: &mut self.outbox, socket: &self.socket, report: turn.report, log: turn.log };
        self.has_hung_up = events.intersects(PollFlags::POLLHUP | PollFlags::POLLERR);
        if !self.has_ended && (self.has_hung_up || events.contains(PollFlags::POLLIN)) {
            match (&self.socket).read(&mut turn.buffer[..share]) {
                Ok(length @ 1..) => self.input.feed(&turn.buffer[..length], turn.screen, turn.now, answers),
                Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                Ok(0) | Err(_) => self.has_ended = true,
            }
        }
        self.input.meet_deadlines(turn.screen, turn.now, answers);
        if self.has_ended || turn.stopping {
            self.input.flush(turn.screen, turn.now, answers);
            self.input.session.end(turn.screen, turn.now);
        }
    }

    pub fn is_done(&self) -> bool {
        self.has_ended && (self.has_hung_up || self.outbox.is_empty())
    }
}

struct Replies<'a> {
    outbox: &'a mut Outbox,
    socket: &'a UnixStream,
    report: &'a dyn Fn(&Screen) -> Report,
    log: &'a mut Throttle,
}

impl Answers for Replies<'_> {
    fn answer(&mut self, answer: Answer, screen: &Screen, holding: bool) {
        if !self.outbox.is_open() {
            return;
        }
        let reply = match answer {
            Answer::WhenShown => Reply::Shown,
            Answer::Cursor(position) => Reply::Cursor(position),
            Answer::Size(size) => Reply::Size(size),
            Answer::Report => Reply::Report(Box::new((self.report)(screen))),
            Answer::Refusal(reason) => Reply::Error(reason),
        };
        self.outbox.push(&reply, holding);
        if self.outbox.is_overfull() {
            self.outbox.send(self.socket);
        }
        if self.outbox.is_overfull() {
            let reason = "too many answers are unread, so no more will come. Read each answer, and connect again";
            self.log.warn(format_args!("a client was told: {reason}"));
            self.outbox.close(reason);
        }
    }

    fn released(&mut self) {
        self.outbox.hold_ended();
    }

    fn has_one_writer(&self) -> bool {
        true
    }
}
