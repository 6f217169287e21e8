//! The interface to buttons that are wired to ground, and the debouncing of those that must be polled.

use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};
use std::{io, mem};

/// A contact does not bounce for longer than this.
pub const SETTLING: Duration = Duration::from_millis(20);
/// A quick press lasts 50 ms, and a poll may come late.
pub const POLL_PERIOD: Duration = Duration::from_millis(30);

pub trait ButtonLines {
    /// Each state that the buttons have settled in since the last call, oldest first. It says whether each is down.
    fn states(&mut self) -> io::Result<Vec<Vec<bool>>>;

    /// The descriptors that become readable when a button moves.
    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        Vec::new()
    }

    /// When to call `states` even if nothing has become readable.
    fn deadline(&self) -> Option<Instant>;
}

/// Readings that are at least [`SETTLING`] apart. At most one of them can fall in a bounce, and it then has either the
/// old state or the new one. So each can be believed as it is.
#[derive(Debug, Default)]
pub struct Samples {
    taken_at: Option<Instant>,
    last: Vec<bool>,
    changes: Vec<Vec<bool>>,
}

impl Samples {
    /// If so, the next reading counts as taken now, even if it fails.
    pub fn is_due(&mut self) -> bool {
        let is_due = self.taken_at.is_none_or(|time| time.elapsed() >= SETTLING);
        if is_due {
            self.taken_at = Some(Instant::now());
        }
        is_due
    }

    pub fn is_news(&self, down: &[bool]) -> bool {
        self.last != down
    }

    pub fn add(&mut self, down: Vec<bool>) {
        self.last.clone_from(&down);
        self.changes.push(down);
    }

    pub fn take(&mut self) -> Vec<Vec<bool>> {
        mem::take(&mut self.changes)
    }

    pub fn next_poll(&self) -> Instant {
        match self.taken_at {
            Some(time) if self.changes.is_empty() => time + POLL_PERIOD,
            _ => Instant::now(),
        }
    }
}
