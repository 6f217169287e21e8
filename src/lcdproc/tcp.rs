//! One client's TCP connection, on which nothing ever waits.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;

use nix::libc;
use nix::poll::{PollFd, PollFlags};
use nix::sys::socket::{setsockopt, sockopt};

use super::wire::Response;

/// Beyond what the kernel holds, in bytes.
const MAX_OUTBOX_BYTES: usize = 2048;

pub struct TcpConnection {
    socket: TcpStream,
    outbox: Vec<u8>,
}

impl TcpConnection {
    pub fn new(socket: TcpStream) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        socket.set_nodelay(true)?;
        // The screens of a machine that was unplugged must not stay for good.
        setsockopt(&socket, sockopt::KeepAlive, &true)?;
        setsockopt(&socket, sockopt::TcpKeepIdle, &60)?;
        setsockopt(&socket, sockopt::TcpKeepInterval, &10)?;
        Ok(Self { socket, outbox: Vec::new() })
    }

    pub fn poll_fd(&self) -> PollFd<'_> {
        let output = if self.outbox.is_empty() { PollFlags::empty() } else { PollFlags::POLLOUT };
        PollFd::new(&self.socket, PollFlags::POLLIN | output)
    }

    /// For while its lines must wait.
    pub fn poll_fd_for_hang_up(&self) -> PollFd<'_> {
        PollFd::new(&self.socket, PollFlags::from_bits_retain(libc::POLLRDHUP))
    }

    /// `None` once the client has left.
    pub fn read<'a>(&mut self, buffer: &'a mut [u8]) -> Option<&'a [u8]> {
        match self.socket.read(buffer) {
            Ok(0) => None,
            Ok(length) => Some(&buffer[..length]),
            Err(error) => matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted).then_some(&[]),
        }
    }

    /// A client that never reads is still obeyed, and loses whole lines.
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
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
            // The next read finds that the client has left.
            Err(_) => self.outbox = Vec::new(),
        }
    }
}

impl Drop for TcpConnection {
    fn drop(&mut self) {
        self.flush();
        // Closing with unread input is a reset, in which the last replies may be lost.
        self.read(&mut [0; 4096]);
    }
}
