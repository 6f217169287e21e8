//! A menu that changes a number within its limits.

use std::time::{Duration, Instant};

use super::{Outcome, Page};
use crate::protocol::{Align, Event, KeyAction, KeyEvent, NumberSpec};
use crate::screen::widget::aligned;
use crate::text::{Cell, MenuKey, MenuPicture, arrow, blocks};
use crate::types::Size;

/// The knob is spinning if its clicks are closer together than this.
const SPINNING: Duration = Duration::from_millis(80);
/// After a pause this long, the user is making fine changes again.
const PAUSE: Duration = Duration::from_millis(500);
/// This many fast moves are single steps. After that, the moves grow at every few.
const SINGLE_STEPS: u32 = 6;
const MOVES_PER_SIZE: u32 = 4;
/// Even the largest moves need this many to cross the range, so a small range only ever has single steps.
const FEWEST_MOVES: i128 = 30;

#[derive(Debug)]
pub struct Number {
    spec: NumberSpec,
    unit: Vec<Cell>,
    /// When the last move was, and whether it went up.
    last_move: Option<(Instant, bool)>,
    /// It grows with every fast move in one direction.
    momentum: u32,
}

impl Number {
    pub fn new(spec: NumberSpec, mut unit: Vec<Cell>) -> Self {
        // It is 5 min, but 5% and 5°C.
        if matches!(unit.first(), Some(Cell::Char(first)) if first.is_alphanumeric()) {
            unit.insert(0, Cell::BLANK);
        }
        Self { spec, unit, last_move: None, momentum: 0 }
    }

    pub fn handle(&mut self, key: &KeyEvent, wraps: bool, now: Instant) -> Outcome {
        match MenuKey::for_value(key)? {
            direction @ (MenuKey::Up | MenuKey::Down) => {
                let raises = direction == MenuKey::Up;
                let steps = self.steps_for(key, raises, now);
                self.spec.value = self.moved(raises, steps, wraps);
                None
            }
            MenuKey::Right => None,
            MenuKey::Enter => Some(Event::Value(self.spec.format(self.spec.value))),
            MenuKey::Back | MenuKey::Left => Some(Event::MenuClosed(None)),
        }
    }

    /// How many steps this move is worth: 1, and then 2, 5, 10, 20 and so on while the user keeps going fast.
    fn steps_for(&mut self, key: &KeyEvent, raises: bool, now: Instant) -> i128 {
        let gap = match self.last_move.replace((now, raises)) {
            Some((time, raised)) if raised == raises => now.saturating_duration_since(time),
            _ => Duration::MAX,
        };
        let is_spun = key.is_knob() && !key.is_scripted && gap < SPINNING;
        if key.action != KeyAction::Repeat && !is_spun {
            // A hand that lets go of the knob to turn it again keeps some of its speed.
            self.momentum = if key.is_knob() && gap < PAUSE { self.momentum / 2 } else { 0 };
            return 1;
        }
        self.momentum = self.momentum.saturating_add(1);
        let largest = (self.spec.max - self.spec.min) / self.spec.step / FEWEST_MOVES;
        let mut steps = 1;
        for size in 0..self.momentum.saturating_sub(SINGLE_STEPS).div_ceil(MOVES_PER_SIZE) {
            let next = if size % 3 == 1 { steps * 5 / 2 } else { steps * 2 };
            if next > largest {
                break;
            }
            steps = next;
        }
        steps
    }

    /// The next multiple of the move from `min`, so that large moves land on round numbers.
    fn moved(&self, raises: bool, steps: i128, wraps: bool) -> i128 {
        let NumberSpec { min, max, step, value, .. } = self.spec;
        if wraps && value == if raises { max } else { min } {
            return if raises { min } else { max };
        }
        let size = step * steps;
        let moves = if raises { (value - min) / size + 1 } else { (value - min - 1).div_euclid(size) };
        (min + moves * size).clamp(min, max)
    }

    /// The value, and where there is room a bar and the limits.
    pub fn draw(&self, page: &Page) -> MenuPicture {
        let NumberSpec { min, max, value, .. } = self.spec;
        let columns = page.size.columns;
        let digits = page.cells(&self.spec.format(value));
        let with_unit = [&digits[..], &self.unit].concat();
        let text = if with_unit.len() <= columns { with_unit } else { digits };

        let mut picture = MenuPicture::default();
        let mut row = match page.titled(&text, &mut picture) {
            Some(row) => row,
            None if text.len() > columns => picture.scroll(&text, columns, page.since_key),
            None => aligned(&text, Align::Center, Size::new(columns, 1)),
        };
        row.resize(columns, Cell::BLANK);
        if picture.still_for.is_none() && row[columns - 1].is_blank() {
            row[columns - 1] = arrow(value < max, value > min);
        }
        let percent = if max > min { 100.0 * (value - min) as f64 / (max - min) as f64 } else { 100.0 };
        let bar = blocks::progress_bar(Vec::new(), percent, columns).unwrap_or_default();
        let [lowest, highest] = [min, max].map(|limit| self.spec.format(limit));
        let limits = match columns.checked_sub(lowest.len() + highest.len()) {
            Some(gap @ 1..) => page.cells(&[lowest, highest].join(&" ".repeat(gap))),
            _ => Vec::new(),
        };
        picture.rows = vec![row, bar, limits];
        picture
    }
}
