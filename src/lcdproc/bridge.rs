//! The loop between the programs and the daemon. It sleeps until one of them speaks or the picture is due to change.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::net::TcpListener;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, poll};

use super::connection::Connection;
use super::ids::ProgramId;
use super::link::Link;
use super::server::Server;
use super::wire::{Mistake, Reply};
use crate::linux::poll::timeout;

const TICK_MILLISECONDS: u64 = 125;
const MOST_PROGRAMS: usize = 128;
/// Each program is read so many bytes at a time, so that a flood does not shut out the others.
const SHARE: usize = 2048;
/// When descriptors have run out, the listener stays readable.
const ACCEPT_PAUSE: Duration = Duration::from_secs(1);

/// Outlasts any number of daemons. `listener` must not block.
pub fn serve(listener: TcpListener, socket: Option<PathBuf>) -> ! {
    let mut bridge = Bridge {
        listener,
        paused_until: None,
        connections: BTreeMap::new(),
        server: Server::default(),
        link: Link::new(socket),
        started: Instant::now(),
    };
    loop {
        bridge.step();
    }
}

struct Bridge {
    listener: TcpListener,
    paused_until: Option<Instant>,
    connections: BTreeMap<ProgramId, Connection>,
    server: Server,
    link: Link,
    started: Instant,
}

impl Bridge {
    fn step(&mut self) {
        let ready = self.sleep();
        let size = self.link.size;
        if let Some(size) = size {
            let tick = self.started.elapsed().as_millis() / u128::from(TICK_MILLISECONDS);
            self.server.advance(tick as i64, size);
        }
        for button in self.link.read() {
            self.server.press(&button);
        }
        self.post();
        for id in ready {
            self.read(id);
        }
        let has_newcomer = self.accept();
        if has_newcomer || self.needs_daemon() {
            self.link.connect_if_due();
        }
        if self.link.size != size || self.link.shaper != self.server.shaper {
            self.server.shaper = self.link.shaper;
            self.server.changed();
        }
        // The daemon hears first, so that a key works as soon as its program is told so.
        self.link.show(self.server.picture(), self.server.wants_keys());
        self.connections.values_mut().for_each(Connection::flush);
    }

    /// Connecting may start a daemon that its owner has stopped, so there must be a reason.
    fn needs_daemon(&self) -> bool {
        self.server.picture().is_some()
            || self.server.wants_keys()
            || (self.link.size.is_none() && !self.connections.is_empty())
    }

    /// Returns the programs that have woken it.
    fn sleep(&self) -> Vec<ProgramId> {
        let tick = self.server.due().map(|tick| self.started + Duration::from_millis(tick as u64 * TICK_MILLISECONDS));
        let retry = self.link.retry().filter(|_| self.needs_daemon());
        let deadline = [tick, retry, self.paused_until].into_iter().flatten().min();
        // The greeting holds the display's size, so no line is read until a daemon has told it.
        let interest = if self.link.size.is_some() { Connection::interest } else { Connection::interest_in_hang_up };
        let mut watched = Vec::from_iter(self.connections.values().map(interest));
        watched.extend(self.link.interest());
        watched.extend(self.paused_until.is_none().then(|| PollFd::new(&self.listener, PollFlags::POLLIN)));
        // A signal only makes it look again.
        let _ = poll(&mut watched, timeout(deadline));
        let programs = self.connections.keys().zip(watched);
        programs.filter(|(_, watched)| watched.any() != Some(false)).map(|(&id, _)| id).collect()
    }

    fn read(&mut self, id: ProgramId) {
        let mut buffer = [0; SHARE];
        let bytes = self.connections.get_mut(&id).and_then(|connection| connection.read(&mut buffer));
        match (bytes, self.link.size) {
            (Some(bytes), Some(size)) => self.server.receive(id, bytes, size),
            _ => self.server.disconnect(id),
        }
        self.post();
        if !self.server.is_connected(id) {
            self.connections.remove(&id);
        }
    }

    fn post(&mut self) {
        for (id, reply) in self.server.take_replies() {
            if let Some(connection) = self.connections.get_mut(&id) {
                connection.push(&reply);
            }
        }
    }

    /// Returns whether a program has come.
    fn accept(&mut self) -> bool {
        self.paused_until = None;
        match self.listener.accept().and_then(|(socket, _)| Connection::new(socket)) {
            Ok(connection) if self.connections.len() < MOST_PROGRAMS => {
                self.connections.insert(self.server.connect(), connection);
                return true;
            }
            Ok(mut connection) => connection.push(&Reply::Huh(Mistake::TooMany("clients", MOST_PROGRAMS))),
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::ConnectionAborted) => {}
            Err(_) => self.paused_until = Some(Instant::now() + ACCEPT_PAUSE),
        }
        false
    }
}
