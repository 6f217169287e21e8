//! The cells that widgets are drawn into, and the viewports that clip the widgets in a frame.

use std::ops::Range;

use crate::lcdproc::wire::{Point, Rectangle};
use crate::text::Cell;
use crate::types::{Position, Size};

/// The display or a frame, in the coordinates of the widgets in it.
#[derive(Clone)]
pub struct Viewport {
    /// Adding this converts those coordinates to the display's.
    offset: Point,
    pub width: i64,
    /// The visible columns and rows.
    pub columns: Range<i64>,
    pub rows: Range<i64>,
}

impl Viewport {
    pub fn whole(size: Size) -> Self {
        let width = size.columns as i64;
        let height = size.rows as i64;
        Self { offset: Point { x: 0, y: 0 }, width, columns: 1..width + 1, rows: 1..height + 1 }
    }

    /// The viewport of a rectangle in this one. Returns `None` if no part of it is visible.
    pub fn inside(&self, Rectangle { corner, width, height }: Rectangle) -> Option<Self> {
        let clip = |seen: &Range<i64>, first: i64, length: i64| {
            (seen.start - first + 1).max(1)..(seen.end - first + 1).min(length + 1)
        };
        let columns = clip(&self.columns, corner.x, width);
        let rows = clip(&self.rows, corner.y, height);
        let offset = Point { x: self.offset.x + corner.x - 1, y: self.offset.y + corner.y - 1 };
        if corner.x < 1 || corner.y < 1 || columns.is_empty() || rows.is_empty() {
            return None;
        }
        Some(Self { offset, width, columns, rows })
    }

    /// Moves the content up by `rows`.
    pub fn scrolled(mut self, rows: i64) -> Self {
        self.offset.y -= rows;
        self.rows = self.rows.start + rows..self.rows.end + rows;
        self
    }

    /// Where `point` is on the display, if it can be seen.
    pub fn locate(&self, Point { x, y }: Point) -> Option<Position> {
        if !self.columns.contains(&x) || !self.rows.contains(&y) {
            return None;
        }
        Some(Position { row: (y + self.offset.y - 1) as usize, column: (x + self.offset.x - 1) as usize })
    }
}

pub struct Canvas {
    pub rows: Vec<Vec<Cell>>,
}

impl Canvas {
    pub fn new(size: Size) -> Self {
        Self { rows: vec![vec![Cell::BLANK; size.columns]; size.rows] }
    }

    /// Draws `cells` from `start` to the right, clipped to `area`.
    pub fn put(&mut self, area: &Viewport, start: Point, cells: impl IntoIterator<Item = Cell>) {
        if start.x < 1 {
            return;
        }
        for (x, cell) in (start.x..area.columns.end).zip(cells) {
            if let Some(Position { row, column }) = area.locate(Point { x, ..start }) {
                self.rows[row][column] = cell;
            }
        }
    }
}
