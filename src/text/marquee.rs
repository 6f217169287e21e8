//! The position of a scrolling row. It is calculated from the time, so a covered marquee needs no timer.

use std::time::{Duration, Instant};

use super::Cell;
use crate::protocol::DEFAULT_SPEED;

/// The spaces between the end of the text and its next repeat.
const GAP: usize = 3;
/// Steps for which new text stands still, so that its beginning can be read.
const LEAD_IN: u32 = 2;
/// Steps that a reader needs once the end is in view.
const LEAD_OUT: usize = 4;

/// In each lap, the text rests for `pause`, and then moves until its beginning is back at the left edge.
#[derive(Clone, Copy, Debug)]
pub struct Marquee {
    pub cells_per_second: f64,
    pub pause: Duration,
    /// When the first lap begins.
    first_lap: Instant,
}

impl Marquee {
    pub fn new(cells_per_second: f64, pause: Duration, now: Instant) -> Self {
        let mut marquee = Self { cells_per_second, pause, first_lap: now };
        marquee.first_lap += (marquee.step() * LEAD_IN).saturating_sub(pause);
        marquee
    }

    /// At the default speed, without a pause.
    pub fn plain(now: Instant) -> Self {
        Self::new(DEFAULT_SPEED, Duration::ZERO, now)
    }

    pub fn moves_like(self, other: Self) -> bool {
        self.cells_per_second == other.cells_per_second && self.pause == other.pause
    }

    /// Which of the text's `length` cells is in `column`. In the gap it is `length` or more.
    pub fn index(self, column: usize, length: usize, now: Instant) -> usize {
        (self.without_laps(length, now).steps(now) as usize + column) % (length + GAP)
    }

    /// The same position, counted from the start of the current lap, so that it stays valid if the text's length
    /// changes.
    pub fn without_laps(self, length: usize, now: Instant) -> Self {
        let lap = self.pause + self.step() * (length + GAP) as u32;
        let elapsed = now.saturating_duration_since(self.first_lap);
        let in_lap = Duration::from_nanos((elapsed.as_nanos() % lap.as_nanos()) as u64);
        Self { first_lap: self.first_lap + (elapsed - in_lap), ..self }
    }

    /// When a text of `length` cells next moves.
    pub fn next_step(self, length: usize, now: Instant) -> Instant {
        let lap = self.without_laps(length, now);
        lap.first_lap + self.pause + self.step() * (lap.steps(now) + 1)
    }

    /// How long it takes at the default speed until the last of `hidden` cells has come into view and been read.
    pub fn time_to_read(hidden: usize) -> Duration {
        Duration::from_secs_f64((LEAD_IN as usize + hidden + LEAD_OUT) as f64 / DEFAULT_SPEED)
    }

    /// Returns the `width` cells of `text` that are visible after scrolling for `elapsed` at the default speed, and the
    /// time until they move. Text that fits is padded, and never moves.
    pub fn window(text: &[Cell], width: usize, elapsed: Duration) -> (Vec<Cell>, Option<Duration>) {
        let start = Instant::now();
        let marquee = Self::plain(start);
        let now = start + elapsed;
        let scrolls = text.len() > width;
        let index = |column| if scrolls { marquee.index(column, text.len(), now) } else { column };
        let cells = (0..width).map(|column| text.get(index(column)).cloned().unwrap_or(Cell::BLANK));
        (cells.collect(), scrolls.then(|| marquee.next_step(text.len(), now) - now))
    }

    /// How many cells it has moved in its first lap.
    fn steps(self, now: Instant) -> u32 {
        (now.saturating_duration_since(self.first_lap + self.pause).as_nanos() / self.step().as_nanos()) as u32
    }

    fn step(self) -> Duration {
        Duration::from_secs_f64(self.cells_per_second.recip())
    }
}
