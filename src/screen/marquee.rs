//! How far a scrolling row has moved. It follows from the time, so a covered marquee needs no ticks.

use std::time::{Duration, Instant};

/// Blanks between the end of the text and its next beginning.
const GAP: usize = 3;
/// Steps for which new text stands still, so that its beginning can be read.
const LEAD_IN: u128 = 2;

#[derive(Clone, Copy, Debug)]
pub struct Marquee {
    pub cells_per_second: f64,
    pub started: Instant,
}

impl Marquee {
    /// Which of the text's `length` cells is in `column`. In the gap it is `length` or more.
    pub fn index(self, column: usize, length: usize, now: Instant) -> usize {
        let moved = self.steps(now).saturating_sub(LEAD_IN);
        ((moved + column as u128) % (length + GAP) as u128) as usize
    }

    pub fn next_step(self, now: Instant) -> Instant {
        let since_start = (self.steps(now) + 1) * self.step().as_nanos();
        self.started + Duration::from_nanos(since_start as u64)
    }

    fn steps(self, now: Instant) -> u128 {
        now.saturating_duration_since(self.started).as_nanos() / self.step().as_nanos()
    }

    fn step(self) -> Duration {
        Duration::from_secs_f64(self.cells_per_second.recip())
    }
}
