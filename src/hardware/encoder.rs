//! A rotary encoder, as the keys `cw` and `ccw`.
//!
//! A thread of its own reads the edges. The kernel queues only 16 for each line, and a bouncing encoder makes more
//! than that while the daemon repaints a display over I2C.

use std::io::{self, ErrorKind, Read, Write};
use std::net::Shutdown;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::thread::{self, JoinHandle};
use std::time::Instant;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, poll};

use super::Buttons;
use super::quadrature::Quadrature;
use crate::linux::gpio::WatchedLine;
use crate::protocol::{CLOCKWISE, COUNTERCLOCKWISE, KeyAction, KeyEvent};

/// A contact has finished bouncing once it has been quiet for this long.
const SETTLING_MS: i32 = 5;

type Signals = [Box<dyn WatchedLine>; 2];

pub struct RotaryEncoder {
    /// The thread sends a byte for each detent.
    detents: UnixStream,
    thread: Option<JoinHandle<io::Result<()>>>,
}

impl RotaryEncoder {
    pub fn start(signals: Signals, steps_per_detent: i8) -> io::Result<Self> {
        let decoder = Quadrature::new([signals[0].is_high()?, signals[1].is_high()?], steps_per_detent);
        let (detents, sender) = UnixStream::pair()?;
        detents.set_nonblocking(true)?;
        let thread = thread::Builder::new().name("encoder".into()).spawn(move || decode(signals, decoder, sender))?;
        Ok(Self { detents, thread: Some(thread) })
    }

    fn join(&mut self) -> Option<io::Error> {
        self.thread.take()?.join().ok()?.err()
    }
}

/// Runs until the other end of `daemon` is shut down.
fn decode(mut signals: Signals, mut decoder: Quadrature, mut daemon: UnixStream) -> io::Result<()> {
    loop {
        let files = [daemon.as_fd(), signals[0].as_fd(), signals[1].as_fd()];
        let mut watched = files.each_ref().map(|file| PollFd::new(file, PollFlags::POLLIN));
        let detents = match poll(&mut watched, if decoder.is_settled() { -1 } else { SETTLING_MS }) {
            Err(Errno::EINTR) => continue,
            Err(error) => return Err(error.into()),
            Ok(0) => vec![decoder.settle()],
            Ok(_) if watched[0].any() != Some(false) => return Ok(()),
            Ok(_) => read_edges(&mut signals)?
                .into_iter()
                .map(|(_, signal, is_high)| decoder.edge(signal, is_high))
                .collect(),
        };
        daemon
            .write_all(&Vec::from_iter(detents.into_iter().filter(|&detent| detent != 0).map(|detent| detent as u8)))?;
    }
}

/// Each edge's time, signal and new level, oldest first. Both queues must be found empty in the same pass, or an
/// edge could overtake an earlier one of the other signal.
fn read_edges(signals: &mut Signals) -> io::Result<Vec<(u64, usize, bool)>> {
    // A signal that never rests must not keep the thread from stopping.
    const MOST_PASSES: usize = 1000;
    let mut edges = Vec::new();
    for _ in 0..MOST_PASSES {
        let count = edges.len();
        for (signal, line) in signals.iter_mut().enumerate() {
            match line.read_edge() {
                Ok(edge) => edges.push((edge.timestamp_ns, signal, edge.is_rising)),
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                Err(error) => return Err(error),
            }
        }
        if edges.len() == count {
            break;
        }
    }
    edges.sort_by_key(|&(time, ..)| time);
    Ok(edges)
}

impl Buttons for RotaryEncoder {
    fn names(&self) -> Vec<String> {
        vec![CLOCKWISE.into(), COUNTERCLOCKWISE.into()]
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        vec![self.detents.as_fd()]
    }

    fn events(&mut self, _: Instant) -> io::Result<Vec<KeyEvent>> {
        let mut detents = [0; 256];
        let count = match self.detents.read(&mut detents) {
            Ok(0) => return Err(self.join().unwrap_or(ErrorKind::BrokenPipe.into())),
            outcome => outcome.unwrap_or(0),
        };
        let key =
            |&detent: &u8| KeyEvent::new(if detent == 1 { CLOCKWISE } else { COUNTERCLOCKWISE }, KeyAction::Press);
        Ok(detents[..count].iter().map(key).collect())
    }
}

impl Drop for RotaryEncoder {
    /// The lines must be free when this returns, for the doctor or the next settings.
    fn drop(&mut self) {
        let _ = self.detents.shutdown(Shutdown::Both);
        self.join();
    }
}
