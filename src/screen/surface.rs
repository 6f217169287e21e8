//! Something to draw on: the shared screen or one layer, with its own cells, custom characters and switches.

use std::ops::Range;
use std::time::Instant;

use crate::protocol::Wrap;
use crate::text::{Cell, Marquee, blocks, fit_rows};
use crate::types::{Color, Cursor, Dots, Position, Size, Slot};

/// The controller shifts its memory as two rings of 40 cells, or as one of 80.
pub const SHIFT_PERIOD: usize = 80;

#[derive(Clone, Debug, Default)]
pub struct Row {
    /// Blank beyond its end, so that clearing costs nothing. Wider than the row only in a marquee.
    pub cells: Vec<Cell>,
    pub marquee: Option<Marquee>,
    /// For each cell that is part of big digits, the column in which those begin. It is empty if the row has none.
    pub figures: Vec<Option<usize>>,
}

/// With `None`, the surfaces below decide.
#[derive(Clone, Copy, Debug, Default)]
pub struct Switches {
    pub display: Option<bool>,
    pub backlight: Option<bool>,
    pub brightness: Option<u8>,
    pub color: Option<Color>,
    pub two_lines: Option<bool>,
    pub tall_font: Option<bool>,
}

#[derive(Clone, Debug)]
pub struct Surface {
    pub size: Size,
    pub rows: Vec<Row>,
    pub glyphs: [Option<Dots>; Slot::COUNT],
    pub switches: Switches,
    pub flash_until: Option<Instant>,
    /// At the position of the client that wrote last.
    pub cursor: Cursor,
    /// How many cells the text is shifted to the left. Less than [`SHIFT_PERIOD`].
    pub shift: usize,
}

impl Surface {
    pub fn new(size: Size) -> Self {
        Self {
            size,
            rows: vec![Row::default(); size.rows],
            glyphs: Default::default(),
            switches: Switches::default(),
            flash_until: None,
            cursor: Cursor { position: Some(Position::default()), ..Cursor::default() },
            shift: 0,
        }
    }

    /// Keeps the text that fits. With `scrolls`, a row that has become too wide scrolls instead of being cut off.
    /// Bars and big digits go, because they would show another value.
    pub fn resize(&mut self, size: Size, scrolls: bool, now: Instant) {
        let old_rows = std::mem::replace(&mut self.rows, vec![Row::default(); size.rows]);
        self.size = size;
        self.cursor.position.take_if(|cursor| cursor.row >= size.rows || cursor.column >= size.columns);
        for (row, Row { mut cells, marquee, .. }) in old_rows.into_iter().take(size.rows).enumerate() {
            if marquee.is_some() || scrolls {
                self.set_marquee(row, cells, marquee.unwrap_or(Marquee::plain(now)));
                continue;
            }
            cells.iter_mut().filter(|cell| blocks::is_block(cell)).for_each(|cell| *cell = Cell::BLANK);
            self.rows[row].cells = fit_rows(&cells, size, Wrap::Off, true).concat();
        }
    }

    pub fn is_blank(&self) -> bool {
        self.rows.iter().all(|row| row.cells.iter().all(Cell::is_blank))
    }

    /// How many cells it holds. Only marquees make that large.
    pub fn cell_count(&self) -> usize {
        self.rows.iter().map(|row| row.cells.capacity()).sum()
    }

    #[inline(always)]
    pub fn put(&mut self, Position { row, column }: Position, cell: Cell, now: Instant) {
        let cells = self.cells_to_change(row, column..column + 1, now);
        if column < cells.len() {
            cells[column] = cell;
        } else {
            if column > cells.len() {
                cells.resize(column, Cell::BLANK);
            }
            cells.push(cell);
        }
    }

    /// Columns and rows beyond the surface are left out.
    pub fn erase(&mut self, row: usize, columns: Range<usize>, now: Instant) {
        if row >= self.size.rows || columns.start >= self.size.columns {
            return;
        }
        let cells = self.cells_to_change(row, columns.clone(), now);
        match cells.get_mut(columns.clone()) {
            Some(inside) => inside.fill(Cell::BLANK),
            None => cells.truncate(columns.start),
        }
    }

    pub fn erase_rows(&mut self, rows: Range<usize>) {
        for row in self.rows.iter_mut().take(rows.end).skip(rows.start) {
            if row.marquee.is_some() {
                *row = Row::default();
            }
            row.cells.clear();
            row.figures.clear();
        }
    }

    pub fn clear(&mut self) {
        self.erase_rows(0..self.size.rows);
        self.shift = 0;
    }

    pub fn scroll_up(&mut self, rows: Range<usize>) {
        self.erase_rows(rows.start..rows.start + 1);
        self.rows[rows].rotate_left(1);
    }

    /// Replaces a row by as much of `cells` as fits.
    pub fn set_row(&mut self, row: usize, mut cells: Vec<Cell>) {
        cells.truncate(self.size.columns);
        cells.shrink_to_fit();
        self.rows[row] = Row { cells, ..Row::default() };
    }

    /// Text that fits does not scroll. If the same text is already scrolling, it continues from its current position.
    pub fn set_marquee(&mut self, row: usize, cells: Vec<Cell>, marquee: Marquee) {
        let old = &self.rows[row];
        if cells.len() <= self.size.columns {
            self.set_row(row, cells);
        } else if old.cells != cells || old.marquee.is_none_or(|old| !old.moves_like(marquee)) {
            self.rows[row] = Row { cells, marquee: Some(marquee), ..Row::default() };
        }
    }

    /// Records that these cells of a row belong to the big digits that begin in column `start`.
    pub fn mark_figure(&mut self, row: usize, columns: Range<usize>, start: usize) {
        let width = self.size.columns;
        let row = &mut self.rows[row];
        if row.marquee.is_none() && columns.start < columns.end.min(width) {
            row.figures.resize(width, None);
            row.figures[columns.start..columns.end.min(width)].fill(Some(start));
        }
    }

    pub fn has_figures(&self) -> bool {
        self.rows.iter().any(|row| !row.figures.is_empty())
    }

    /// Blanks what is left in a row of the big digits that begin at `start`.
    pub fn erase_figure(&mut self, start: Position, now: Instant) {
        for column in 0..self.rows[start.row].figures.len() {
            if self.rows[start.row].figures[column] == Some(start.column) {
                self.erase(start.row, column..column + 1, now);
            }
        }
    }

    pub fn cell(&self, Position { row, column }: Position, now: Instant) -> Cell {
        let Row { cells, marquee, .. } = &self.rows[row];
        let index = marquee.map_or(column, |marquee| marquee.index(column, cells.len(), now));
        cells.get(index).cloned().unwrap_or(Cell::BLANK)
    }

    /// The cell that is shown at `position` after the display shift. Rows 3 and 4 continue rows 1 and 2, as they do in
    /// the controller's memory.
    pub fn source(&self, position: Position, two_lines: bool) -> Option<Position> {
        if self.shift == 0 {
            return Some(position);
        }
        let width = self.size.columns;
        let ring = if two_lines { SHIFT_PERIOD / 2 } else { SHIFT_PERIOD };
        if self.size.cells() > SHIFT_PERIOD {
            // With two controllers, each row is a line of its own.
            let column = (position.column + self.shift) % ring;
            return (column < width).then_some(Position { column, ..position });
        }
        let offset = (position.row / 2 * width + position.column + self.shift) % ring;
        let row = position.row % 2 + offset / width * 2;
        (row < self.size.rows).then_some(Position { row, column: offset % width })
    }

    /// When a marquee next moves.
    pub fn next_step(&self, now: Instant) -> Option<Instant> {
        self.rows.iter().filter_map(|row| Some(row.marquee?.next_step(row.cells.len(), now))).min()
    }

    pub fn is_flashing(&self, now: Instant) -> bool {
        self.flash_until.is_some_and(|end| end > now)
    }

    /// Writing in a marquee's row stops the marquee. The cells that are not overwritten keep what they show.
    #[inline(always)]
    fn cells_to_change(&mut self, row: usize, columns: Range<usize>, now: Instant) -> &mut Vec<Cell> {
        if self.rows[row].marquee.is_some() {
            self.stop_marquee(row, now);
        }
        let row = &mut self.rows[row];
        if !row.figures.is_empty() {
            row.figures[columns.start..columns.end.min(self.size.columns)].fill(None);
        }
        &mut row.cells
    }

    #[cold]
    fn stop_marquee(&mut self, row: usize, now: Instant) {
        let cells = (0..self.size.columns).map(|column| self.cell(Position { row, column }, now)).collect();
        self.set_row(row, cells);
    }
}
