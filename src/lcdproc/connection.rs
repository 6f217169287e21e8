//! One program's TCP connection, on which nothing ever waits.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;

use nix::libc;
use nix::poll::{PollFd, PollFlags};
use nix::sys::socket::{setsockopt, sockopt};

use super::wire::Reply;

/// Beyond what the kernel holds, in bytes.
const LARGEST_OUTBOX: usize = 2048;

pub struct Connection {
    socket: TcpStream,
    outbox: Vec<u8>,
}

impl Connection {
    pub fn new(socket: TcpStream) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        socket.set_nodelay(true)?;
        // The screens of a machine that was unplugged must not stay for good.
        setsockopt(&socket, sockopt::KeepAlive, &true)?;
        setsockopt(&socket, sockopt::TcpKeepIdle, &60)?;
        setsockopt(&socket, sockopt::TcpKeepInterval, &10)?;
        Ok(Self { socket, outbox: Vec::new() })
    }

    pub fn interest(&self) -> PollFd<'_> {
        let output = if self.outbox.is_empty() { PollFlags::empty() } else { PollFlags::POLLOUT };
        PollFd::new(&self.socket, PollFlags::POLLIN | output)
    }

    /// For while its lines must wait.
    pub fn interest_in_hang_up(&self) -> PollFd<'_> {
        PollFd::new(&self.socket, PollFlags::from_bits_retain(libc::POLLRDHUP))
    }

    /// `None` once the program has left.
    pub fn read<'a>(&mut self, buffer: &'a mut [u8]) -> Option<&'a [u8]> {
        match self.socket.read(buffer) {
            Ok(0) => None,
            Ok(length) => Some(&buffer[..length]),
            Err(error) => matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted).then_some(&[]),
        }
    }

    /// A program that never reads is still obeyed, and loses whole lines.
    pub fn push(&mut self, reply: &Reply) {
        if self.outbox.len() < LARGEST_OUTBOX {
            self.outbox.extend(reply.encode());
            if self.outbox.len() >= LARGEST_OUTBOX {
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
            // The next read finds that the program has left.
            Err(_) => self.outbox = Vec::new(),
        }
    }
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.flush();
        // Closing with unread input is a reset, in which the last replies may be lost.
        self.read(&mut [0; 4096]);
    }
}
