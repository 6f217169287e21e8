//! Turns the light off when nothing has happened for a while.

use std::time::{Duration, Instant};

use super::Cell;
use super::surface::Surface;

#[derive(Debug)]
pub struct BacklightTimer {
    timeout: Duration,
    pub ends: Instant,
    /// The shared screen's text when it last woke the light. The same again is no change.
    text: Vec<Vec<Cell>>,
}

impl BacklightTimer {
    pub fn new(timeout: Duration, now: Instant) -> Self {
        Self { timeout, ends: now + timeout, text: Vec::new() }
    }

    pub fn wake(&mut self, now: Instant) {
        self.ends = now + self.timeout;
    }

    pub fn wake_if_changed(&mut self, shared: &Surface, now: Instant) {
        let trimmed = |cells: &[Cell]| {
            cells[..cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1)].to_vec()
        };
        let text = Vec::from_iter(shared.rows.iter().map(|row| trimmed(&row.cells)));
        if text != self.text {
            self.text = text;
            self.wake(now);
        }
    }
}
