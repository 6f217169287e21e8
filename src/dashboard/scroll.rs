//! Scrolls the rows that are too long. The daemon's marquee starts over with each new text, so a row
//! with a clock in it would never reach its end. These keep their place, and move as a marquee does.

use std::time::{Duration, Instant};

use crate::protocol::{DEFAULT_SPEED, SEAM, Symbol};
use crate::screen::Cell;
use crate::types::Size;

/// Blanks between the end of the text and its next beginning.
const GAP: usize = 3;
/// Steps for which a row stands still at first.
const LEAD_IN: isize = 2;
/// Steps for which the page stays once a row's end is in sight.
const LEAD_OUT: usize = 4;
const STEP: Duration = Duration::from_millis((1000.0 / DEFAULT_SPEED) as u64);

#[derive(Clone, Copy)]
struct Scroll {
    /// Cells that have left at the left edge. Below zero during the lead-in.
    moved: isize,
    hidden: usize,
}

/// For one page.
pub struct Scroller {
    columns: usize,
    rows: Vec<Option<Scroll>>,
    next_step: Instant,
}

impl Scroller {
    pub fn new(size: Size, now: Instant) -> Self {
        Self { columns: size.columns, rows: vec![None; size.rows], next_step: now + STEP }
    }

    pub fn advance(&mut self, now: Instant) {
        if now >= self.next_step {
            // On the beat, unless one was missed.
            self.next_step = Some(self.next_step + STEP).filter(|&next| next > now).unwrap_or(now + STEP);
            for scroll in self.rows.iter_mut().flatten() {
                scroll.moved += 1;
            }
        }
    }

    /// `None` if nothing scrolls.
    pub fn next_step(&self) -> Option<Instant> {
        self.rows.iter().any(Option::is_some).then_some(self.next_step)
    }

    /// How long it takes until each row's end has been seen.
    pub fn time_to_read(&self) -> Duration {
        let steps = self.rows.iter().flatten().map(|scroll| LEAD_IN as usize + scroll.hidden + LEAD_OUT).max();
        STEP * steps.unwrap_or(0) as u32
    }

    /// What `row` shows of `cells` now, or `None` if all of them fit.
    pub fn window(&mut self, row: usize, cells: &[Cell]) -> Option<Vec<Symbol>> {
        let Some(hidden @ 1..) = cells.len().checked_sub(self.columns) else {
            self.rows[row] = None;
            return None;
        };
        let moved = self.rows[row].map_or(-LEAD_IN, |scroll| scroll.moved) % (cells.len() + GAP) as isize;
        self.rows[row] = Some(Scroll { moved, hidden });
        let ring = cells.iter().cloned().chain(std::iter::repeat_n(Cell::BLANK, GAP)).cycle();
        let seen = Vec::from_iter(ring.skip(moved.max(0) as usize).take(self.columns).map(|cell| cell.symbols()));
        Some(seen.join(&Symbol::Char(SEAM)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::protocol::{Command, Encoder};

    #[test]
    fn a_row_keeps_its_place_when_its_text_changes_and_comes_round() {
        let start = Instant::now();
        let mut scroller = Scroller::new(Size::new(4, 1), start);
        let windows = Vec::from_iter((0..13).map(|step| {
            scroller.advance(start + step * STEP);
            let text = if step < 4 { "abcd9" } else { "abcd10" };
            let window = scroller.window(0, &Vec::from_iter(text.chars().map(Cell::Char))).unwrap();
            String::from_utf8_lossy(Encoder::of(Command::Text(&window)).bytes()).replace(SEAM, "")
        }));
        assert_eq!(windows.join("|"), "abcd|abcd|abcd|bcd9|cd10|d10 |10  |0   |   a|  ab| abc|abcd|bcd1");
        assert_eq!(scroller.time_to_read(), Duration::from_secs(2));
        assert_eq!((scroller.window(0, &[Cell::BLANK; 4]), scroller.next_step()), (None, None));
    }
}
