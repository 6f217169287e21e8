//! Serves the FIFO and the connections, and sends their replies.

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
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags};
use nix::sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags};

use crate::config::TerminalSettings;
use crate::diagnostics::{Failure, LogLimiter};
use crate::protocol::{EndCause, Press, ProcessReport, Refusal, Report, SystemChange, SystemState};
use crate::screen::{self, Effect, Origin, Screen, Session};
use crate::types::Size;
use connection::{Connection, Peer, Service};
use endpoints::{CreatedPaths, Endpoints};
use fifo::Fifo;
pub use input::Input;
use listener::Listener;

const MAX_CONNECTIONS: usize = 256;
/// A limit, so that a flood of new connections leaves time for the existing clients.
const ACCEPTS_PER_TURN: usize = 64;
/// The time for one turn, shared among all sources that have input.
const TURN_TIME: Duration = Duration::from_millis(8);
/// Extra time for sources that have just started writing, so that one client's text is complete before the next one's.
const HEAD_START: Duration = Duration::from_millis(15);
/// The most bytes that are read from a connection before the clock is checked.
const LARGEST_CHUNK: usize = 1024;
const LAST_READS: Duration = Duration::from_secs(1);
/// The most bytes of unread replies, holds and unfinished sequences, for all connections together.
const MAX_MEMORY: usize = 5 << 20;

/// The IDs that epoll and the queue use for each source. Connections get the numbers after these.
const FIFO: u64 = 0;
const LISTENER: u64 = 1;

/// What clients have asked of the daemon itself.
#[derive(Default)]
pub struct Requests {
    pub system_state: Option<SystemState>,
    /// The last state that came from systemd.
    pub real_state: Option<SystemState>,
    pub was_reset: bool,
    /// Each with the ID of its client.
    pub presses: Vec<(u64, Press)>,
}

impl Requests {
    fn change_state(&mut self, change: SystemChange) {
        self.system_state = Some(change.state);
        if change.is_from_systemd {
            self.real_state = Some(change.state);
        }
    }

    fn reset(&mut self) {
        self.system_state = None;
        self.was_reset = true;
    }
}

/// What the clients work on during one turn of the event loop.
pub struct Turn<'a> {
    pub screen: &'a mut Screen,
    /// Makes the report, without the fields about the clients.
    pub report: &'a dyn Fn(&Screen) -> Report,
    pub requests: Requests,
}

/// The FIFO, the listening socket and every connection.
///
/// It reads them in the order in which they were written to, and shares the daemon's time and memory among them.
pub struct Clients {
    end_cause: EndCause,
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
    /// The clients that wanted buttons at the start of this turn, for the report.
    key_listeners: Vec<screen::Listener>,
    has_hotkey: bool,
    last_id: u64,
    fifo_buffer: Vec<u8>,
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
            end_cause: EndCause::Closed,
            settings: settings.clone(),
            epoll,
            queue: Vec::new(),
            fifo: Fifo::new(fifo, screen, settings),
            listener: Listener::new(socket, reloading),
            connections: BTreeMap::new(),
            connections_by_pid: BTreeMap::new(),
            key_listeners: Vec::new(),
            has_hotkey: false,
            last_id: LISTENER,
            fifo_buffer: vec![0; fifo::CAPACITY],
            log: LogLimiter::default(),
            _created: created,
        })
    }

    /// Draws `bytes` as if they had come through the FIFO of a display of that size, and keeps what fits.
    pub fn replay(&mut self, bytes: &[u8], size: Size, screen: &mut Screen) {
        let real_size = screen.size();
        // The layers of connected clients cannot change their size.
        if size != real_size && !self.connections.is_empty() {
            return;
        }
        self.fifo.resize(size, screen);
        self.fifo.feed(bytes, screen, &mut Requests::default());
        self.fifo.resize(real_size, screen);
    }

    pub fn fifo(&self) -> &Session {
        &self.fifo.input.session
    }

    pub fn watched(&self) -> impl Iterator<Item = PollFd<'_>> {
        let unsent = self.connections.values().filter(|connection| connection.peer.outbox.has_ready());
        let unsent = unsent.map(|connection| PollFd::new(&connection.peer.socket, PollFlags::POLLOUT));
        [PollFd::new(&self.epoll.0, PollFlags::POLLIN)].into_iter().chain(unsent)
    }

    pub fn deadline(&self) -> Option<Instant> {
        let unread = (!self.queue.is_empty()).then(Instant::now);
        let inputs = self.connections.values().map(|connection| connection.input.deadline());
        inputs.chain([self.fifo.input.deadline(), self.listener.retry_at, unread]).flatten().min()
    }

    /// Whether a client has asked to use the hardware directly.
    pub fn has_borrower(&self) -> bool {
        self.connections.values().any(|connection| connection.peer.has_borrowed && !connection.is_done())
    }

    pub fn is_awaiting_paint(&self) -> bool {
        self.connections.values().any(|connection| connection.peer.outbox.awaits_paint())
    }

    /// Gives each source that has something to read its share of one turn.
    pub fn serve(&mut self, turn: &mut Turn<'_>) {
        let start = Instant::now();
        self.key_listeners.clear();
        self.key_listeners
            .extend(self.connections.values().filter_map(|connection| connection.input.session.listener()));
        self.has_hotkey = self.connections.values().any(|connection| connection.input.session.has_hotkey());
        let old = self.queue.len();
        self.queue_readable(start);
        let queue = mem::take(&mut self.queue);
        let new_ones_end = start + HEAD_START;
        let share = TURN_TIME / queue.len().max(1) as u32;
        // A few bytes can cause a lot of work, so read small chunks and check the clock after each.
        let chunk = (4096 / queue.len().max(1)).clamp(32, LARGEST_CHUNK);
        for (index, id) in queue.into_iter().enumerate() {
            let ends = (Instant::now() + share).max(if index < old { start } else { new_ones_end });
            let has_more = match id {
                FIFO => self.fifo.serve(&mut self.fifo_buffer, turn.screen, &mut turn.requests),
                LISTENER => self.admit(turn, chunk, ends),
                _ => self.serve_connection(id, turn, chunk, ends),
            };
            if has_more {
                self.queue.push(id);
            }
        }
        self.limit_memory(turn);
    }

    /// Reads everything that was written before the daemon was stopped, and shows any unfinished text.
    pub fn finish(&mut self, turn: &mut Turn<'_>) {
        self.end_connections(None, turn);
        self.fifo.end(turn.screen, &mut turn.requests);
    }

    /// Reads everything that has been written, and ends every connection. Its last reply is the `reason`, if any.
    pub fn end_connections(&mut self, reason: Option<Refusal>, turn: &mut Turn<'_>) {
        let deadline = Instant::now() + LAST_READS;
        self.serve(turn);
        while !self.queue.is_empty() && Instant::now() < deadline {
            self.serve(turn);
        }
        for id in self.connection_ids() {
            self.work_on(id, turn, Connection::end);
            self.carry_out(id, reason.clone().map(Effect::Refuse), turn);
        }
    }

    /// Closes the connections that have been ended and answered, and gives the screen its new size.
    pub fn resize(&mut self, size: Size, screen: &mut Screen) {
        self.connections.clear();
        self.count_connections();
        self.fifo.resize(size, screen);
    }

    pub fn is_connected(&self, id: u64) -> bool {
        self.connections.get(&id).is_some_and(|connection| !connection.has_ended)
    }

    pub fn carry_out(&mut self, id: u64, effect: Option<Effect>, turn: &mut Turn<'_>) {
        if let Some(effect) = effect {
            self.work_on(id, turn, |connection, screen, service| connection.carry_out(effect, screen, service));
        }
    }

    /// Sends the replies. `is_painted` is true if the display is up to date. `missing` is the reason if there is no
    /// display.
    pub fn answer(&mut self, is_painted: bool, missing: Option<&str>) {
        let before = self.connections.len();
        self.connections.retain(|_, connection| {
            if is_painted {
                connection.peer.outbox.painted();
            } else if let Some(reason) = missing {
                connection.peer.outbox.cannot_paint(reason);
            }
            connection.peer.outbox.send(&connection.peer.socket);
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
                connection.peer.has_hung_up = true;
            }
        }
        let mut deadlines: Vec<_> =
            self.connections.iter().map(|(&id, connection)| (id, connection.input.deadline())).collect();
        deadlines.extend([(FIFO, self.fifo.input.deadline()), (LISTENER, self.listener.retry_at)]);
        let due = deadlines.into_iter().filter(|(_, time)| time.is_some_and(|time| time <= now)).map(|(id, _)| id);
        for id in events[..count].iter().map(EpollEvent::data).chain(due) {
            if !self.queue.contains(&id) {
                self.queue.push(id);
            }
        }
    }

    fn connection_ids(&self) -> Vec<u64> {
        self.connections.keys().copied().collect()
    }

    /// Runs `work` on a connection if it is still open, and makes the FIFO follow what that did to the shared screen.
    fn work_on<T: Default>(
        &mut self,
        id: u64,
        turn: &mut Turn<'_>,
        work: impl FnOnce(&mut Connection, &mut Screen, &mut Service<'_>) -> T,
    ) -> T {
        let Some(connection) = self.connections.get_mut(&id) else { return T::default() };
        let counts = &self.connections_by_pid;
        let fifo = &self.fifo.input.session;
        let key_listeners = &self.key_listeners;
        let has_hotkey = self.has_hotkey;
        let report = |screen: &Screen| Report {
            clients: counts.values().sum(),
            processes: counts.iter().map(|(&pid, &connections)| ProcessReport { pid, connections }).collect(),
            modes: screen.changed_modes().into_iter().chain(fifo.changed_modes()).collect(),
            listeners: screen.listening(key_listeners, has_hotkey, Instant::now()),
            ..(turn.report)(screen)
        };
        let mut service = Service {
            id,
            report: &report,
            log: &mut self.log,
            requests: &mut turn.requests,
            allow_press: self.settings.allow_press,
            wipe: None,
        };
        let outcome = work(connection, turn.screen, &mut service);
        if let Some(wipe) = service.wipe {
            self.fifo.follow_wipe(wipe, turn.screen, &self.settings);
        }
        outcome
    }

    /// Returns whether there may be more to read.
    fn serve_connection(&mut self, id: u64, turn: &mut Turn<'_>, chunk: usize, ends: Instant) -> bool {
        let mut buffer = [0; LARGEST_CHUNK];
        self.work_on(id, turn, |connection, screen, service| {
            connection.serve(&mut buffer[..chunk], ends, screen, service)
        })
    }

    /// Accepts new clients. Each is read at once, because it may have written before the later sources in the queue.
    fn admit(&mut self, turn: &mut Turn<'_>, chunk: usize, ends: Instant) -> bool {
        for _ in 0..ACCEPTS_PER_TURN {
            let Some((socket, shortage)) = self.listener.accept() else { return false };
            let peer = Peer::new(socket);
            let is_full = self.connections.len() >= MAX_CONNECTIONS;
            if let Some(refusal) = shortage.or(is_full.then_some(Refusal::TooManyConnections(MAX_CONNECTIONS))) {
                if !self.make_room(peer.pid, turn) {
                    self.listener.refuse(&peer.socket, refusal);
                    continue;
                }
            }
            if let Some(id) = self.add(peer, turn.screen) {
                if self.serve_connection(id, turn, chunk, ends) {
                    self.queue.push(id);
                }
            }
        }
        true
    }

    fn add(&mut self, peer: Peer, screen: &Screen) -> Option<u64> {
        self.last_id += 1;
        peer.socket.set_nonblocking(true).ok()?;
        self.epoll.add(&peer.socket, edges(self.last_id)).ok()?;
        let input = Input::new(screen, &self.settings, Origin::Socket { pid: peer.pid });
        self.connections.insert(self.last_id, Connection::new(peer, input));
        self.count_connections();
        Some(self.last_id)
    }

    /// Closes a finished connection. If there is none, closes the newest connection of a process that has far more than
    /// `pid`.
    fn make_room(&mut self, pid: i32, turn: &mut Turn<'_>) -> bool {
        let mut newest_first = self.connections.iter().rev();
        if let Some((&id, _)) = newest_first.clone().find(|(_, connection)| connection.is_done()) {
            self.connections.remove(&id);
            return true;
        }
        let held = self.connections_by_pid.get(&pid).copied().unwrap_or(0);
        let Some((&biggest_user, &most)) = self.connections_by_pid.iter().max_by_key(|&(_, count)| count) else {
            return false;
        };
        if most <= held + 1 {
            return false;
        }
        let Some((&id, connection)) = newest_first.find(|(_, connection)| connection.peer.pid == biggest_user) else {
            return false;
        };
        self.listener.refuse(&connection.peer.socket, Refusal::Evicted);
        self.work_on(id, turn, Connection::end);
        self.connections.remove(&id);
        true
    }

    fn count_connections(&mut self) {
        self.connections_by_pid.clear();
        for connection in self.connections.values() {
            *self.connections_by_pid.entry(connection.peer.pid).or_default() += 1;
        }
    }

    /// If the connections use too much memory, frees it from the largest users first.
    fn limit_memory(&mut self, turn: &mut Turn<'_>) {
        let mut total: usize = self.connections.values().map(Connection::memory).sum();
        if total <= MAX_MEMORY {
            return;
        }
        let mut users: Vec<_> = self.connections.iter().map(|(&id, connection)| (connection.memory(), id)).collect();
        users.sort();
        for (memory, id) in users.into_iter().rev() {
            self.work_on(id, turn, Connection::free_memory);
            total -= memory;
            if total <= MAX_MEMORY {
                break;
            }
        }
    }
}

fn edges(id: u64) -> EpollEvent {
    EpollEvent::new(EpollFlags::EPOLLIN | EpollFlags::EPOLLET, id)
}
