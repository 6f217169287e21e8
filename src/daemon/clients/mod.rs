//! Serves the FIFO and the connections. It reads them in the order in which they were written to, shares the daemon's
//! time and memory among them, and sends their replies.

mod connection;
mod endpoints;
mod events;
mod fifo;
mod input;
mod listener;
mod outbox;

use std::collections::BTreeMap;
use std::fs::File;
use std::mem;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags};
use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags};
use nix::sys::socket::{getsockopt, sockopt::PeerCredentials};

use crate::config::TerminalSettings;
use crate::diagnostics::Failure;
use crate::diagnostics::LogLimiter;
use crate::protocol::{EndCause, ProcessReport, Refusal, Report, SystemState};
use crate::screen::{Screen, Session};
use connection::Connection;
use endpoints::{CreatedPaths, Endpoints};
use fifo::Fifo;
use input::{Input, Turn};
use listener::Listener;

const MAX_CONNECTIONS: usize = 256;
/// A limit, so that a flood of new connections leaves time for the existing clients.
const ACCEPTS_PER_TURN: usize = 64;
/// The time for one turn, shared among all sources that have input.
const TURN_TIME: Duration = Duration::from_millis(8);
/// Extra time for sources that have just started writing, so that one client's text is complete before the next one's.
const HEAD_START: Duration = Duration::from_millis(15);
const LAST_READS: Duration = Duration::from_secs(1);
/// The most bytes of unread replies, holds and unfinished sequences, for all connections together.
const MAX_MEMORY: usize = 5 << 20;

/// The IDs that epoll and the queue use for each source. Connections get the numbers after these.
const FIFO: u64 = 0;
const LISTENER: u64 = 1;

pub struct Clients {
    /// The system's state, if a client has reported it.
    pub system_state: Option<SystemState>,
    end_cause: EndCause,
    /// For each button, the connection that got its last press.
    key_owners: BTreeMap<String, u64>,
    settings: TerminalSettings,
    /// It is edge-triggered, so it lists sources in the order in which they became readable.
    epoll: Epoll,
    /// The sources that may have more to read, oldest first.
    queue: Vec<u64>,
    fifo: Fifo,
    listener: Listener,
    connections: BTreeMap<u64, Connection>,
    /// How many connections each process has.
    connections_by_pid: BTreeMap<i32, usize>,
    last_id: u64,
    buffer: Vec<u8>,
    log: LogLimiter,
    _created: CreatedPaths,
}

impl Clients {
    pub fn open(
        settings: &TerminalSettings,
        inherited: &[File],
        screen: &Screen,
        reloading: Arc<AtomicBool>,
    ) -> Result<Self, Failure> {
        let Endpoints { fifo, socket, created } = Endpoints::open(settings, inherited)?;
        let epoll = Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC)
            .and_then(|epoll| epoll.add(&fifo, edges(FIFO)).and(epoll.add(&socket, edges(LISTENER))).map(|()| epoll))
            .map_err(|error| {
                Failure::Other(format!("cannot watch for clients: {error}. Raise the limit on open files"))
            })?;
        Ok(Self {
            system_state: None,
            end_cause: EndCause::Closed,
            key_owners: BTreeMap::new(),
            settings: settings.clone(),
            epoll,
            queue: Vec::new(),
            fifo: Fifo { file: fifo, input: Input::new(screen, settings, None) },
            listener: Listener::new(socket, reloading),
            connections: BTreeMap::new(),
            connections_by_pid: BTreeMap::new(),
            last_id: LISTENER,
            buffer: vec![0; fifo::CAPACITY],
            log: LogLimiter::default(),
            _created: created,
        })
    }

    /// Draws `bytes` as if they had come through the FIFO.
    pub fn replay(&mut self, bytes: &[u8], screen: &mut Screen) {
        self.fifo.input.feed(bytes, screen, Instant::now(), &mut self.log);
    }

    pub fn fifo(&self) -> &Session {
        &self.fifo.input.session
    }

    pub fn watched(&self) -> impl Iterator<Item = PollFd<'_>> {
        let unsent = self.connections.values().filter(|connection| connection.outbox.has_ready());
        let unsent = unsent.map(|connection| PollFd::new(&connection.socket, PollFlags::POLLOUT));
        [PollFd::new(&self.epoll.0, PollFlags::POLLIN)].into_iter().chain(unsent)
    }

    pub fn deadline(&self) -> Option<Instant> {
        let unread = (!self.queue.is_empty()).then(Instant::now);
        let inputs = self.connections.values().map(|connection| connection.input.deadline());
        inputs.chain([self.fifo.input.deadline(), self.listener.retry_at, unread]).flatten().min()
    }

    /// Whether a client has asked to use the hardware directly.
    pub fn has_borrower(&self) -> bool {
        self.connections.values().any(|connection| connection.input.session.has_borrowed && !connection.is_done())
    }

    pub fn is_awaiting_paint(&self) -> bool {
        self.connections.values().any(|connection| connection.outbox.awaits_paint())
    }

    /// Gives each source that has something to read its share of one turn.
    pub fn serve(&mut self, screen: &mut Screen, report: &dyn Fn(&Screen) -> Report) {
        let start = Instant::now();
        let old = self.queue.len();
        self.queue_readable(start);
        let queue = mem::take(&mut self.queue);
        let new_ones_end = start + HEAD_START;
        let share = TURN_TIME / queue.len().max(1) as u32;
        // A few bytes can cause a lot of work, so read small chunks and check the clock after each.
        let chunk = (4096 / queue.len().max(1)).clamp(32, 1024);
        for (index, id) in queue.into_iter().enumerate() {
            let ends = (Instant::now() + share).max(if index < old { start } else { new_ones_end });
            let has_more = match id {
                FIFO => self.serve_fifo(screen),
                LISTENER => self.admit(screen, report, chunk, ends),
                _ => self.serve_connection(id, screen, report, chunk, ends),
            };
            if has_more {
                self.queue.push(id);
            }
        }
        self.limit_memory(screen, report);
    }

    /// Reads everything that was written before the daemon was stopped, and shows any unfinished text.
    pub fn finish(&mut self, screen: &mut Screen, report: &dyn Fn(&Screen) -> Report) {
        let deadline = Instant::now() + LAST_READS;
        self.serve(screen, report);
        while !self.queue.is_empty() && Instant::now() < deadline {
            self.serve(screen, report);
        }
        self.fifo.input.flush(screen, Instant::now(), &mut self.log);
        for connection in self.connections.values_mut() {
            connection.end(&mut Turn { screen, report, log: &mut self.log });
        }
    }

    /// Sends the replies. `is_painted` is true if the display is up to date. `missing` is the reason if there is no
    /// display.
    pub fn answer(&mut self, is_painted: bool, missing: Option<&str>) {
        let before = self.connections.len();
        self.connections.retain(|_, connection| {
            if is_painted {
                connection.outbox.painted();
            } else if let Some(reason) = missing {
                connection.outbox.cannot_paint(reason);
            }
            connection.outbox.send(&connection.socket);
            !connection.is_done()
        });
        if self.connections.len() != before {
            self.count_connections();
        }
    }

    /// Also queues each source whose timeout is due. It is read once more first, in case the daemon itself was delayed.
    fn queue_readable(&mut self, now: Instant) {
        let mut events = [EpollEvent::empty(); MAX_CONNECTIONS + 2];
        let count = self.epoll.wait(&mut events, 0).unwrap_or(0);
        for event in events[..count].iter().filter(|event| event.events().contains(EpollFlags::EPOLLHUP)) {
            if let Some(connection) = self.connections.get_mut(&event.data()) {
                connection.has_hung_up = true;
            }
        }
        let deadlines = self.connections.iter().map(|(&id, connection)| (id, connection.input.deadline()));
        let deadlines = deadlines.chain([(FIFO, self.fifo.input.deadline()), (LISTENER, self.listener.retry_at)]);
        let due = deadlines.filter_map(|(id, deadline)| (deadline? <= now).then_some(id));
        for id in events[..count].iter().map(EpollEvent::data).chain(due) {
            if !self.queue.contains(&id) {
                self.queue.push(id);
            }
        }
    }

    fn serve_fifo(&mut self, screen: &mut Screen) -> bool {
        let has_more = self.fifo.serve(screen, &mut self.buffer, &mut self.log);
        self.system_state = self.fifo.input.session.system_state.take().or(self.system_state);
        has_more
    }

    fn serve_connection(
        &mut self,
        id: u64,
        screen: &mut Screen,
        report: &dyn Fn(&Screen) -> Report,
        chunk: usize,
        ends: Instant,
    ) -> bool {
        let connections_by_pid = &self.connections_by_pid;
        let fifo = &self.fifo.input.session;
        let report = &|screen: &Screen| Report {
            clients: connections_by_pid.values().sum(),
            processes: connections_by_pid
                .iter()
                .map(|(&pid, &connections)| ProcessReport { pid, connections })
                .collect(),
            modes: screen.changed_modes().into_iter().chain(fifo.changed_modes()).collect(),
            ..report(screen)
        };
        let Some(connection) = self.connections.get_mut(&id) else { return false };
        let has_more =
            connection.serve(&mut self.buffer[..chunk], ends, &mut Turn { screen, report, log: &mut self.log });
        self.fifo.follow_wipe(&mut connection.input.session, screen);
        self.system_state = connection.input.session.system_state.take().or(self.system_state);
        has_more
    }

    /// Accepts new clients. Each is read at once, because it may have written before the later sources in the queue.
    fn admit(&mut self, screen: &mut Screen, report: &dyn Fn(&Screen) -> Report, chunk: usize, ends: Instant) -> bool {
        for _ in 0..ACCEPTS_PER_TURN {
            let Some((socket, shortage)) = self.listener.accept() else { return false };
            let pid = getsockopt(&socket, PeerCredentials).map_or(0, |peer| peer.pid());
            let is_full = self.connections.len() >= MAX_CONNECTIONS;
            if let Some(refusal) = shortage.or(is_full.then_some(Refusal::TooManyConnections(MAX_CONNECTIONS))) {
                if !self.make_room(pid, screen) {
                    self.listener.refuse(&socket, refusal);
                    continue;
                }
            }
            if let Some(id) = self.add(socket, pid, screen) {
                if self.serve_connection(id, screen, report, chunk, ends) {
                    self.queue.push(id);
                }
            }
        }
        true
    }

    fn add(&mut self, socket: UnixStream, pid: i32, screen: &Screen) -> Option<u64> {
        self.last_id += 1;
        socket.set_nonblocking(true).ok()?;
        self.epoll.add(&socket, edges(self.last_id)).ok()?;
        let input = Input::new(screen, &self.settings, Some(pid));
        self.connections.insert(self.last_id, Connection::new(socket, pid, input));
        self.count_connections();
        Some(self.last_id)
    }

    /// Closes a finished connection. If there is none, closes the newest connection of a process that has far more than
    /// `pid`.
    fn make_room(&mut self, pid: i32, screen: &mut Screen) -> bool {
        let held = self.connections_by_pid.get(&pid).copied().unwrap_or(0);
        let biggest_user =
            self.connections_by_pid.iter().max_by_key(|&(_, count)| count).filter(|&(_, &count)| count > held + 1);
        let newest_first = || self.connections.iter().rev();
        let spare = newest_first().find(|(_, connection)| connection.is_done()).or_else(|| {
            newest_first().find(|(_, connection)| biggest_user.is_some_and(|(&pid, _)| pid == connection.pid))
        });
        let Some(mut connection) = spare.map(|(&id, _)| id).and_then(|id| self.connections.remove(&id)) else {
            return false;
        };
        if !connection.is_done() {
            self.listener.refuse(&connection.socket, Refusal::Evicted);
            connection.input.session.end(screen, Instant::now());
        }
        true
    }

    fn count_connections(&mut self) {
        self.connections_by_pid.clear();
        for connection in self.connections.values() {
            *self.connections_by_pid.entry(connection.pid).or_default() += 1;
        }
    }

    /// If the connections use too much memory, frees it from the largest users first.
    fn limit_memory(&mut self, screen: &mut Screen, report: &dyn Fn(&Screen) -> Report) {
        let mut total: usize = self.connections.values().map(Connection::memory).sum();
        if total <= MAX_MEMORY {
            return;
        }
        let mut largest_last = Vec::from_iter(self.connections.values_mut());
        largest_last.sort_by_key(|connection| connection.memory());
        while let Some(connection) = largest_last.pop().filter(|_| total > MAX_MEMORY) {
            total -= connection.memory();
            connection.free_memory(&mut Turn { screen, report, log: &mut self.log });
        }
    }
}

fn edges(id: u64) -> EpollEvent {
    EpollEvent::new(EpollFlags::EPOLLIN | EpollFlags::EPOLLET, id)
}
