//! One client on the socket, and the replies to it.

use std::io::{ErrorKind, Read};
use std::os::unix::net::UnixStream;
use std::time::Instant;

use nix::sys::socket::{getsockopt, sockopt::PeerCredentials};
use nix::unistd::Uid;

use super::Requests;
use super::input::Input;
use super::outbox::Outbox;
use crate::diagnostics::LogLimiter;
use crate::protocol::{Event, Query, Refusal, Reply, Report};
use crate::screen::{Effect, Screen, Session, Wipe, snapshot};

/// What the daemon offers a connection while it is being served, and what the connection leaves for the daemon to do.
pub struct Service<'a> {
    pub id: u64,
    pub report: &'a dyn Fn(&Screen) -> Report,
    pub log: &'a mut LogLimiter,
    pub requests: &'a mut Requests,
    pub allow_press: bool,
    pub wipe: Option<Wipe>,
}

pub struct Connection {
    pub input: Input,
    pub peer: Peer,
    /// The client has finished sending, but may still be waiting for replies.
    pub has_ended: bool,
}

/// The program at the other end.
pub struct Peer {
    pub socket: UnixStream,
    pub pid: i32,
    /// It runs as root or as the daemon's own user, and so could use the buttons' lines anyway.
    is_trusted: bool,
    pub outbox: Outbox,
    pub has_hung_up: bool,
    pub has_borrowed: bool,
}

impl Connection {
    pub fn new(peer: Peer, input: Input) -> Self {
        Self { input, peer, has_ended: false }
    }

    /// Reads one `buffer` at a time, at least once, and stops at `ends`. Returns whether there may be more to read.
    pub fn serve(&mut self, buffer: &mut [u8], ends: Instant, screen: &mut Screen, service: &mut Service<'_>) -> bool {
        while !self.has_ended {
            let now = Instant::now();
            let length = match (&self.peer.socket).read(buffer) {
                Ok(length @ 1..) => length,
                Err(error) if error.kind() == ErrorKind::WouldBlock => 0,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Ok(0) | Err(_) => {
                    self.end(screen, service);
                    break;
                }
            };
            self.input.feed(&buffer[..length], screen, now, &mut self.peer.responder(service));
            self.input.meet_deadlines(screen, now, &mut self.peer.responder(service));
            // Presses are acted on after the reads, so a flood of them must not pile up.
            if length == 0 || Instant::now() >= ends || !service.requests.presses.is_empty() {
                return length > 0;
            }
        }
        false
    }

    pub fn carry_out(&mut self, effect: Effect, screen: &Screen, service: &mut Service<'_>) {
        self.peer.carry_out(effect, &self.input.session, screen, service);
    }

    pub fn end(&mut self, screen: &mut Screen, service: &mut Service<'_>) {
        self.has_ended = true;
        self.input.end(screen, Instant::now(), &mut self.peer.responder(service));
    }

    pub fn is_done(&self) -> bool {
        self.has_ended && (self.peer.has_hung_up || self.peer.outbox.is_empty())
    }

    pub fn memory(&self) -> usize {
        self.input.memory() + self.peer.outbox.memory()
    }

    /// Frees this connection's memory. Held text is shown early, and unread replies are dropped.
    pub fn free_memory(&mut self, screen: &mut Screen, service: &mut Service<'_>) {
        self.input.free_memory(screen, Instant::now(), &mut self.peer.responder(service));
        self.peer.outbox.free_memory();
    }
}

impl Peer {
    pub fn new(socket: UnixStream) -> Self {
        let credentials = getsockopt(&socket, PeerCredentials).ok();
        let user = credentials.map(|credentials| Uid::from_raw(credentials.uid()));
        Self {
            socket,
            pid: credentials.map_or(0, |credentials| credentials.pid()),
            is_trusted: user.is_some_and(|user| user.is_root() || user == Uid::effective()),
            outbox: Outbox::default(),
            has_hung_up: false,
            has_borrowed: false,
        }
    }

    fn responder(&mut self, service: &mut Service<'_>) -> impl FnMut(Effect, &Session, &Screen) {
        |effect, session, screen| self.carry_out(effect, session, screen, service)
    }

    fn carry_out(&mut self, effect: Effect, session: &Session, screen: &Screen, service: &mut Service<'_>) {
        match effect {
            // Making a report for a client that will never read it would only slow down the others.
            Effect::Answer(_) if !self.outbox.is_open() => {}
            Effect::Answer(query) => {
                let reply = self.answer(query, session, screen, service);
                self.push(&reply, session, service);
            }
            Effect::Refuse(refusal) => self.push(&refusal.into(), session, service),
            // A client that is not reading misses presses, but keeps its connection.
            Effect::Tell(Event::Key(_)) if self.outbox.is_overfull() => {}
            Effect::Tell(event) if self.outbox.is_open() => self.outbox.push(&Reply::Event(event), false),
            Effect::Tell(_) => {}
            Effect::HoldEnded => self.outbox.hold_ended(),
            Effect::Wiped(wipe) => {
                service.wipe = service.wipe.max(Some(wipe));
                if wipe == Wipe::Reset {
                    service.requests.reset();
                }
            }
            Effect::System(change) => service.requests.change_state(change),
            Effect::Lend => self.has_borrowed = true,
            Effect::Press(press) if self.is_trusted || service.allow_press => {
                service.requests.presses.push((service.id, *press))
            }
            Effect::Press(_) => self.push(&Refusal::MayNotPress.into(), session, service),
        }
    }

    fn answer(&mut self, query: Query, session: &Session, screen: &Screen, service: &Service<'_>) -> Reply {
        match query {
            Query::Shown | Query::ShownOrMissing => {
                self.outbox.fails_fast = query == Query::ShownOrMissing;
                Reply::Shown
            }
            Query::Cursor => Reply::Cursor(session.cursor()),
            Query::Size => Reply::Size(session.size()),
            Query::Snapshot => Reply::Snapshot(snapshot::of_client(screen, session)),
            Query::Pen => Reply::Snapshot(snapshot::of_pen(session)),
            Query::Report => Reply::Report(Box::new((service.report)(screen))),
        }
    }

    fn push(&mut self, reply: &Reply, session: &Session, service: &mut Service<'_>) {
        if !self.outbox.is_open() {
            return;
        }
        self.outbox.push(reply, session.is_holding());
        if self.outbox.is_overfull() {
            self.outbox.send(&self.socket);
        }
        if self.outbox.is_overfull() {
            service.log.warn(format_args!("stopped answering a client: {}", Refusal::UnreadReplies));
            self.outbox.close(Refusal::UnreadReplies);
        }
    }
}
