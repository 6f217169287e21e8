//! Buttons to ground on GPIO lines. No press is lost while the daemon is busy with a repaint.

use std::os::fd::BorrowedFd;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};
use std::{io, mem};

use nix::time::{ClockId, clock_gettime};

use super::uapi::{Edge, Group, Usage, WatchedLine};
use super::{ChipLine, Error};
use crate::transport::{ButtonLines, POLL_PERIOD, SETTLING};

/// As many edges as the kernel queues for a line.
const QUEUE_LENGTH: usize = 16;

pub fn claim_buttons(lines: &[&ChipLine]) -> Result<Box<dyn ButtonLines>, Error> {
    if let Ok(watched) = lines.iter().map(|line| line.chip.watch(line.offset)).collect() {
        return Ok(Box::new(Watched {
            contacts: Contacts::new(lines.len()),
            lines: watched,
            due: Some(Instant::now()),
        }));
    }
    let polled = lines.iter().map(|line| line.chip.claim(&[line.offset], Usage::PulledUp)).collect::<Result<_, _>>()?;
    Ok(Box::new(Polled::start(polled).map_err(Error::Thread)?))
}

/// Debounces by the kernel's timestamps, so it does not matter how late the edges are read.
struct Contacts {
    down: Vec<bool>,
    /// The last edge of each contact that may still be bouncing.
    unsettled: Vec<Option<Edge>>,
    states: Vec<Vec<bool>>,
}

impl Contacts {
    fn new(count: usize) -> Self {
        Self { down: vec![true; count], unsettled: vec![None; count], states: Vec::new() }
    }

    /// The edges of all buttons must come in the order of their times.
    fn add(&mut self, button: usize, edge: Edge) {
        while let Some((settled, last)) = self.take_settled(Duration::from_nanos(edge.timestamp_ns)) {
            self.down[settled] = !last.is_rising;
            self.states.push(self.down.clone());
        }
        self.unsettled[button] = Some(edge);
    }

    fn take_settled(&mut self, now: Duration) -> Option<(usize, Edge)> {
        let edges = self.unsettled.iter().enumerate().filter_map(|(button, edge)| Some((button, (*edge)?)));
        let (button, edge) = edges.min_by_key(|(_, edge)| edge.timestamp_ns)?;
        self.unsettled[button].take_if(|_| Duration::from_nanos(edge.timestamp_ns) + SETTLING <= now)?;
        Some((button, edge))
    }
}

struct Watched {
    lines: Vec<Box<dyn WatchedLine>>,
    contacts: Contacts,
    /// When all the contacts will have settled.
    due: Option<Instant>,
}

impl ButtonLines for Watched {
    fn states(&mut self) -> io::Result<Vec<Vec<bool>>> {
        let mut edges = Vec::new();
        for (button, line) in self.lines.iter_mut().enumerate() {
            for _ in 0..QUEUE_LENGTH {
                match line.read_edge() {
                    Ok(edge) => edges.push((button, edge)),
                    Err(error) if error.kind() == io::ErrorKind::WouldBlock => break,
                    Err(error) => return Err(error),
                }
            }
        }
        edges.sort_by_key(|(_, edge)| edge.timestamp_ns);
        if let Some((_, last)) = edges.last() {
            // Before Linux 5.7 the timestamps count from 1970, and every edge then seems new.
            let now = clock_gettime(ClockId::CLOCK_MONOTONIC).map_or(Duration::ZERO, Duration::from);
            let age = now.saturating_sub(Duration::from_nanos(last.timestamp_ns));
            self.due = Some(Instant::now() + SETTLING.saturating_sub(age));
        }
        for (button, edge) in edges {
            self.contacts.add(button, edge);
        }
        if self.due.take_if(|due| *due <= Instant::now()).is_some() {
            while let Some((button, _)) = self.contacts.take_settled(Duration::MAX) {
                self.contacts.down[button] = !self.lines[button].is_high()?;
                self.contacts.states.push(self.contacts.down.clone());
            }
            // The levels have the last word, because a full queue drops edges.
            self.contacts.down = self.lines.iter().map(|line| Ok(!line.is_high()?)).collect::<io::Result<_>>()?;
            self.contacts.states.push(self.contacts.down.clone());
        }
        Ok(mem::take(&mut self.contacts.states))
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        self.lines.iter().map(|line| line.as_fd()).collect()
    }

    fn deadline(&self) -> Option<Instant> {
        self.due
    }
}

/// Not every chip has interrupts. A thread then reads the lines, too far apart to see a contact bounce twice.
struct Polled {
    states: Receiver<io::Result<Vec<bool>>>,
    asked_at: Instant,
    /// The thread stops when the sender is dropped.
    thread: Option<(Sender<()>, JoinHandle<()>)>,
}

impl Polled {
    fn start(lines: Vec<Box<dyn Group>>) -> io::Result<Self> {
        let (report, states) = mpsc::channel();
        let (running, stop) = mpsc::channel();
        let thread = thread::Builder::new().name("buttons".into()).spawn(move || {
            loop {
                let _ = report.send(lines.iter().map(|line| Ok(line.get()? == 0)).collect());
                if stop.recv_timeout(SETTLING) != Err(RecvTimeoutError::Timeout) {
                    return;
                }
            }
        })?;
        Ok(Self { states, asked_at: Instant::now(), thread: Some((running, thread)) })
    }
}

impl ButtonLines for Polled {
    fn states(&mut self) -> io::Result<Vec<Vec<bool>>> {
        self.asked_at = Instant::now();
        self.states.try_iter().collect()
    }

    fn deadline(&self) -> Option<Instant> {
        Some(self.asked_at + POLL_PERIOD)
    }
}

impl Drop for Polled {
    /// The lines must be free when this returns, for the doctor or the next settings.
    fn drop(&mut self) {
        if let Some((running, thread)) = self.thread.take() {
            drop(running);
            let _ = thread.join();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The states of two buttons, after edges with these times in milliseconds. Each contact starts open.
    fn states(edges: &[(usize, u64)]) -> Vec<Vec<bool>> {
        let mut contacts = Contacts { down: vec![false; 2], ..Contacts::new(2) };
        let mut is_high = [true; 2];
        for &(button, milliseconds) in edges.iter().chain(&[(0, 10_000)]) {
            is_high[button] ^= true;
            contacts.add(button, Edge { is_rising: is_high[button], timestamp_ns: milliseconds * 1_000_000 });
        }
        contacts.states
    }

    #[test]
    fn a_press_counts_once_when_its_bouncing_is_over_and_a_glitch_not_at_all() {
        let edges = [100, 103, 110, 125, 130, 150, 152, 165, 500, 510].map(|time| (0, time));
        assert_eq!(states(&edges), [[true, false], [false, false], [false, false]]);
    }

    #[test]
    fn presses_of_two_buttons_keep_their_order() {
        let states = states(&[(1, 100), (1, 150), (0, 160), (0, 210)]);
        assert_eq!(states, [[false, true], [false, false], [true, false], [false, false]]);
    }
}
