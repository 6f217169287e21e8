//! Waiting for descriptors.

use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, poll};

/// Waits up to `time` for one of `events`, or for an error on `file`.
pub fn is_ready(file: &impl AsFd, events: PollFlags, time: Duration) -> bool {
    poll(&mut [PollFd::new(file, events)], milliseconds(time)) == Ok(1)
}

/// The timeout argument with which `poll` waits until `deadline`, or forever.
pub fn timeout(deadline: Option<Instant>) -> i32 {
    deadline.map_or(-1, |deadline| milliseconds(deadline.saturating_duration_since(Instant::now())))
}

/// Rounded up, since waking early would only mean waiting again.
fn milliseconds(time: Duration) -> i32 {
    time.as_micros().div_ceil(1000).try_into().unwrap_or(i32::MAX)
}
