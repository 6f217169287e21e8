//! One client's non-blocking TCP connection.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;

use nix::libc;
use nix::poll::{PollFd, PollFlags};
use nix::sys::socket::{setsockopt, sockopt};

use super::wire::Response;

/// This is in addition to the socket's own buffer.
const MAX_OUTBOX_BYTES: usize = 2048;

pub struct TcpConnection {
    socket: TcpStream,
    outbox: Vec<u8>,
}

impl TcpConnection {
    pub fn new(socket: TcpStream) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        socket.set_nodelay(true)?;
        // Keep-alives remove the screens of a machine that was unplugged.
        setsockopt(&socket, sockopt::KeepAlive, &true)?;
        setsockopt(&socket, sockopt::TcpKeepIdle, &60)?;
        setsockopt(&socket, sockopt::TcpKeepInterval, &10)?;
        Ok(Self { socket, outbox: Vec::new() })
    }

    pub fn poll_fd(&self) -> PollFd<'_> {
        let output = if self.outbox.is_empty() { PollFlags::empty() } else { PollFlags::POLLOUT };
        PollFd::new(&self.socket, PollFlags::POLLIN | output)
    }

    /// Watches only for a disconnect, while the client's commands cannot be answered yet.
    pub fn poll_fd_for_hang_up(&self) -> PollFd<'_> {
        PollFd::new(&self.socket, PollFlags::from_bits_retain(libc::POLLRDHUP))
    }

    /// Returns `None` once the client has disconnected.
    pub fn read<'a>(&mut self, buffer: &'a mut [u8]) -> Option<&'a [u8]> {
        match self.socket.read(buffer) {
            Ok(0) => None,
            Ok(length) => Some(&buffer[..length]),
            Err(error) if is_temporary(&error) => Some(&[]),
            Err(_) => None,
        }
    }

    /// If the client never reads, whole responses are dropped. Its commands still run.
    pub fn push(&mut self, response: &Response) {
        if self.outbox.len() < MAX_OUTBOX_BYTES {
            self.outbox.extend(response.encode());
            if self.outbox.len() >= MAX_OUTBOX_BYTES {
                self.flush();
            }
        }
    }

    pub fn flush(&mut self) {
        if self.outbox.is_empty() {
            return;
        }
        match self.socket.write(&self.outbox) {
            Ok(length) => self.outbox = self.outbox.split_off(length),
            Err(error) if is_temporary(&error) => {}
            // The next read finds that the client has left.
            Err(_) => self.outbox = Vec::new(),
        }
    }
}

fn is_temporary(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

impl Drop for TcpConnection {
    fn drop(&mut self) {
        self.flush();
        // Closing with unread input resets the connection, which can lose the last responses.
        self.read(&mut [0; 4096]);
    }
}
