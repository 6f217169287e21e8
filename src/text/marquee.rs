//! The position of a scrolling row. It is calculated from the time, so a covered marquee needs no timer.

use std::time::{Duration, Instant};

use super::Cell;
use crate::protocol::DEFAULT_SPEED;

/// The spaces between the end of the text and its next repeat.
const GAP: usize = 3;
/// Steps for which new text stands still, so that its beginning can be read.
const LEAD_IN: u128 = 2;
/// Steps that a reader needs once the end is in view.
const LEAD_OUT: usize = 4;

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

    /// The same position, counted from the start of the current lap, so that it stays valid if the text's length
    /// changes.
    pub fn without_laps(self, length: usize, now: Instant) -> Self {
        let moved = self.steps(now).saturating_sub(LEAD_IN);
        let whole_laps = moved - moved % (length + GAP) as u128;
        Self { started: self.started + Duration::from_nanos((whole_laps * self.step().as_nanos()) as u64), ..self }
    }

    /// How long it takes at the default speed until the last of `hidden` cells has come into view and been read.
    pub fn time_to_read(hidden: usize) -> Duration {
        Duration::from_secs_f64((LEAD_IN as usize + hidden + LEAD_OUT) as f64 / DEFAULT_SPEED)
    }

    /// Returns the `width` cells of `text` that are visible after scrolling for `elapsed` at the default speed, and the
    /// time until they move. Text that fits is padded, and never moves.
    pub fn window(text: &[Cell], width: usize, elapsed: Duration) -> (Vec<Cell>, Option<Duration>) {
        let marquee = Self { cells_per_second: DEFAULT_SPEED, started: Instant::now() };
        let now = marquee.started + elapsed;
        let scrolls = text.len() > width;
        let index = |column| if scrolls { marquee.index(column, text.len(), now) } else { column };
        let cells = (0..width).map(|column| text.get(index(column)).cloned().unwrap_or(Cell::BLANK));
        (cells.collect(), scrolls.then(|| marquee.next_step(now) - now))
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
