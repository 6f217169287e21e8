//! A rotary encoder, as the keys `cw` and `ccw`.
//!
//! A thread of its own reads the edges. The kernel queues only 16 for each line, and a bouncing encoder makes more
//! than that while the daemon repaints a display over I2C.

use std::io::{self, ErrorKind, Read, Write};
use std::net::Shutdown;
use std::os::fd::{AsFd, BorrowedFd};
use std::os::unix::net::UnixStream;
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, poll};

use super::Buttons;
use super::quadrature::Quadrature;
use crate::linux::gpio::WatchedLine;
use crate::protocol::{CLOCKWISE, COUNTERCLOCKWISE, KeyAction, KeyEvent};

/// A contact has finished bouncing once it has been quiet for this long.
const SETTLING_MS: i32 = 5;
/// How long a pull-up may need to charge a debouncing capacitor. 1 uF takes about 60 ms.
const LONGEST_RISE: Duration = Duration::from_millis(100);

type Signals = [Box<dyn WatchedLine>; 2];

pub struct RotaryEncoder {
    /// The thread sends a byte for each detent.
    detents: UnixStream,
    thread: Option<JoinHandle<io::Result<()>>>,
}

impl RotaryEncoder {
    pub fn start(mut signals: Signals, steps_per_detent: i8) -> io::Result<Self> {
        let decoder = Quadrature::new(resting_levels(&mut signals)?, steps_per_detent);
        let (detents, sender) = UnixStream::pair()?;
        detents.set_nonblocking(true)?;
        let thread = thread::Builder::new().name("encoder".into()).spawn(move || decode(signals, decoder, sender))?;
        Ok(Self { detents, thread: Some(thread) })
    }

    /// Stops, and returns the detents that have not been read as events: clockwise minus counterclockwise.
    pub fn finish(mut self) -> io::Result<i32> {
        self.detents.shutdown(Shutdown::Write)?;
        self.detents.set_nonblocking(false)?;
        let mut detents = Vec::new();
        self.detents.read_to_end(&mut detents)?;
        Ok(detents.into_iter().map(|detent| i32::from(detent as i8)).sum())
    }

    fn join(&mut self) -> Option<io::Error> {
        self.thread.take()?.join().ok()?.err()
    }
}

/// The pull-ups have only just been turned on. A signal that is still rising would put every detent half a click out.
fn resting_levels(signals: &mut Signals) -> io::Result<[bool; 2]> {
    const STEP: Duration = Duration::from_millis(2);
    let levels = |signals: &Signals| Ok::<_, io::Error>([signals[0].is_high()?, signals[1].is_high()?]);
    let mut waited = Duration::ZERO;
    while waited < LONGEST_RISE && levels(signals)? != [true; 2] {
        thread::sleep(STEP);
        waited += STEP;
    }
    if !waited.is_zero() {
        // A slow signal can cross the threshold several times.
        thread::sleep(waited / 2);
    }
    read_edges(signals)?;
    levels(signals)
}

/// Runs until the other end of `daemon` is shut down.
fn decode(mut signals: Signals, mut decoder: Quadrature, mut daemon: UnixStream) -> io::Result<()> {
    loop {
        let files = [daemon.as_fd(), signals[0].as_fd(), signals[1].as_fd()];
        let mut watched = files.each_ref().map(|file| PollFd::new(file, PollFlags::POLLIN));
        let is_quiet = match poll(&mut watched, if decoder.is_settled() { -1 } else { SETTLING_MS }) {
            Err(Errno::EINTR) => continue,
            outcome => outcome? == 0,
        };
        let is_last_pass = !is_quiet && watched[0].any() != Some(false);
        let mut detents = Vec::new();
        if !is_quiet {
            for (_, signal, is_high) in read_edges(&mut signals)? {
                detents.push(decoder.edge(signal, is_high) as u8);
            }
        }
        if is_quiet || is_last_pass {
            detents.push(decoder.settle() as u8);
        }
        detents.retain(|&detent| detent != 0);
        daemon.write_all(&detents)?;
        if is_last_pass {
            return Ok(());
        }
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

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;
    use crate::linux::gpio::Edge;

    /// Reads low until its capacitor has charged, which takes some reads here. Each byte on the socket is an edge.
    struct SlowLine {
        edges: UnixStream,
        sender: UnixStream,
        reads_until_high: Cell<u32>,
    }

    fn send_edge(mut sender: &UnixStream, time: u8, is_rising: bool) {
        sender.write_all(&[2 * time + u8::from(is_rising)]).unwrap();
    }

    impl AsFd for SlowLine {
        fn as_fd(&self) -> BorrowedFd<'_> {
            self.edges.as_fd()
        }
    }

    impl WatchedLine for SlowLine {
        fn is_high(&self) -> io::Result<bool> {
            let left = self.reads_until_high.get();
            self.reads_until_high.set(left.saturating_sub(1));
            if left == 1 {
                send_edge(&self.sender, 0, true);
            }
            Ok(left == 0)
        }

        fn read_edge(&mut self) -> io::Result<Edge> {
            let mut byte = [0];
            self.edges.read_exact(&mut byte)?;
            Ok(Edge { is_rising: byte[0] % 2 == 1, timestamp_ns: (byte[0] / 2).into() })
        }
    }

    #[test]
    fn lines_that_rise_slowly_cost_no_click_in_either_direction() {
        for (first, expected) in [(0, 1), (1, -1)] {
            let mut senders = Vec::new();
            let signals = [1, 3].map(|reads| -> Box<dyn WatchedLine> {
                let (edges, sender) = UnixStream::pair().unwrap();
                edges.set_nonblocking(true).unwrap();
                senders.push(sender.try_clone().unwrap());
                Box::new(SlowLine { edges, sender, reads_until_high: Cell::new(reads) })
            });
            let knob = RotaryEncoder::start(signals, 4).unwrap();
            for time in 0..4 {
                send_edge(&senders[(first + usize::from(time)) % 2], time + 1, time >= 2);
            }
            assert_eq!(knob.finish().unwrap(), expected);
        }
    }
}
