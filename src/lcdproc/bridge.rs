//! The event loop. It sleeps until a client or the daemon sends something, or the picture is due to change.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::net::TcpListener;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, poll};

use super::daemon::DaemonConnection;
use super::ids::ClientId;
use super::server::{ServerState, TICK};
use super::tcp::TcpConnection;
use super::text::TextDecoder;
use super::wire::{CommandError, Response};
use crate::client::Address;
use crate::linux::poll::timeout;
use crate::protocol::{Encoding, EndCause, Event, KeyMode};

const MAX_CLIENTS: usize = 128;
/// Clients are read in turn, this many bytes at a time, so that a flood from one does not block the others.
const READ_SIZE: usize = 2048;
/// When file descriptors run out, the listener stays readable. Without a pause, the loop would spin.
const ACCEPT_PAUSE: Duration = Duration::from_secs(1);
/// A client's update is taken to be complete after a pause of this length.
const END_OF_UPDATE: Duration = Duration::from_millis(10);

/// Keeps running when the daemon restarts. `listener` must be non-blocking.
pub fn serve(listener: TcpListener, address: Address, encoding: Option<Encoding>) -> ! {
    let mut bridge = Bridge {
        listener,
        encoding,
        paused_until: None,
        update_ends: None,
        connections: BTreeMap::new(),
        server: ServerState::default(),
        daemon: DaemonConnection::new(address),
        started: Instant::now(),
    };
    loop {
        bridge.step();
    }
}

/// Joins the three parts: the clients' connections, the state that their commands change, and the daemon that shows it.
struct Bridge {
    listener: TcpListener,
    encoding: Option<Encoding>,
    paused_until: Option<Instant>,
    /// What clients have sent is shown at this time, and not only at the next tick.
    update_ends: Option<Instant>,
    connections: BTreeMap<ClientId, TcpConnection>,
    server: ServerState,
    daemon: DaemonConnection,
    started: Instant,
}

impl Bridge {
    fn step(&mut self) {
        let ready = self.sleep();
        let now = Instant::now();
        if !ready.is_empty() {
            self.update_ends = Some(now + END_OF_UPDATE);
        } else if self.update_ends.take_if(|ends| *ends <= now).is_some() {
            self.server.redraw_now();
        }
        let size = self.daemon.size;
        if let Some(size) = size {
            let tick = self.started.elapsed().as_millis() / TICK.as_millis();
            self.server.advance(tick as i64, size);
        }
        let events = self.daemon.read();
        self.server.set_buttons(&self.daemon.buttons);
        for event in events {
            match event {
                Event::Key(key) => self.server.handle_key(&key),
                Event::LayerEnded(EndCause::Closed) => self.server.dismiss(),
                // The shutdown was called off. The picture is sent again below.
                Event::LayerEnded(EndCause::Shutdown) => {}
                _ => {}
            }
        }
        self.queue_responses();
        for id in ready {
            self.read(id);
        }
        let has_new_client = self.accept();
        if has_new_client || self.needs_daemon() {
            self.daemon.connect_if_due();
        }
        self.server.set_decoder(TextDecoder { encoding: self.encoding, shaper: self.daemon.shaper });
        if self.daemon.size != size {
            self.server.redraw_at_next_tick();
        }
        // The daemon is told first, so that a key already works when its client reads `success`.
        self.daemon.show(self.server.picture(), self.server.key_mode());
        for connection in self.connections.values_mut() {
            connection.flush();
        }
    }

    /// Connecting can start a daemon that its owner has stopped, so the bridge connects only when it has to.
    fn needs_daemon(&self) -> bool {
        self.server.picture().is_some()
            || self.server.key_mode() != KeyMode::Off
            || (self.daemon.size.is_none() && !self.connections.is_empty())
    }

    /// Returns the clients whose sockets are ready.
    fn sleep(&self) -> Vec<ClientId> {
        let tick =
            self.server.due().map(|tick| self.started + Duration::from_millis(tick as u64 * TICK.as_millis() as u64));
        let retry = if self.needs_daemon() { self.daemon.retry() } else { None };
        let deadline = [tick, retry, self.paused_until, self.update_ends].into_iter().flatten().min();
        // The greeting contains the display's size, so no command is read until the daemon has reported it.
        let poll_fd =
            if self.daemon.size.is_some() { TcpConnection::poll_fd } else { TcpConnection::poll_fd_for_hang_up };
        let mut watched: Vec<_> = self.connections.values().map(poll_fd).collect();
        watched.extend(self.daemon.poll_fd());
        if self.paused_until.is_none() {
            watched.push(PollFd::new(&self.listener, PollFlags::POLLIN));
        }
        // If a signal interrupts this, the loop just runs once more.
        let _ = poll(&mut watched, timeout(deadline));
        let clients = self.connections.keys().zip(watched);
        clients.filter(|(_, watched)| watched.any() != Some(false)).map(|(&id, _)| id).collect()
    }

    fn read(&mut self, id: ClientId) {
        let mut buffer = [0; READ_SIZE];
        let bytes = self.connections.get_mut(&id).and_then(|connection| connection.read(&mut buffer));
        match (bytes, self.daemon.size) {
            (Some(bytes), Some(size)) => self.server.receive(id, bytes, size),
            _ => self.server.disconnect(id),
        }
        self.queue_responses();
        if !self.server.is_connected(id) {
            self.connections.remove(&id);
        }
    }

    fn queue_responses(&mut self) {
        for (id, response) in self.server.take_responses() {
            if let Some(connection) = self.connections.get_mut(&id) {
                connection.push(&response);
            }
        }
    }

    /// Returns whether a new client has connected.
    fn accept(&mut self) -> bool {
        self.paused_until = None;
        match self.listener.accept().and_then(|(socket, _)| TcpConnection::new(socket)) {
            Ok(connection) if self.connections.len() < MAX_CLIENTS => {
                self.connections.insert(self.server.connect(), connection);
                return true;
            }
            Ok(mut connection) => connection.push(&Response::Huh(CommandError::TooMany("clients", MAX_CLIENTS))),
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::ConnectionAborted) => {}
            Err(_) => self.paused_until = Some(Instant::now() + ACCEPT_PAUSE),
        }
        false
    }
}
