//! One client's cursor, and what each action does to a surface.

use std::ops::Range;
use std::time::Instant;

use super::backlight::FLASH;
use super::surface::{SHIFT_PERIOD, Surface, Switches};
use super::widget;
use crate::protocol::{Action, Extent, Line, Region, Switch, Symbol, Wrap};
use crate::text::{Addition, Cell, Flow, Segmenter, Shaper, cuts_number, fit_rows};
use crate::types::{Position, Size};

const END: usize = usize::MAX;

#[derive(Clone, Debug)]
pub struct Pen {
    /// Can be past the last column or below the region's last row. The wrap or scroll is delayed until there is something to
    /// print.
    pub position: Position,
    pub flow: Flow,
    pub default_flow: Flow,
    /// Text wraps between words. Only true while `flow.wrap` is.
    wraps_words: bool,
    /// While wrapping between words: how many cells just before the cursor belong to the word being printed.
    pub word_length: usize,
    /// A row that is cut off inside a number ends in an ellipsis.
    pub ellipsis: bool,
    /// The first cells that have been dropped at the right edge since the cursor last moved.
    dropped: Vec<Cell>,
    pub region: Region,
    pub saved: Position,
    /// The column that a carriage return has just left.
    returned_from: Option<usize>,
    segmenter: Segmenter,
    /// The last character's first cell, which a combining mark may still change.
    last_printed: Option<Position>,
}

impl Pen {
    pub fn new(flow: Flow, shaper: Shaper) -> Self {
        Self {
            position: Position::default(),
            flow,
            default_flow: flow,
            wraps_words: false,
            word_length: 0,
            ellipsis: false,
            dropped: Vec::new(),
            region: Region::default(),
            saved: Position::default(),
            returned_from: None,
            segmenter: Segmenter::new(shaper),
            last_printed: None,
        }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.default_flow, self.segmenter.shaper);
    }

    /// A mode that the client has changed stays as it is.
    pub fn set_defaults(&mut self, flow: Flow, shaper: Shaper) {
        if self.wrap() == self.default_flow.wrap.into() {
            self.flow.wrap = flow.wrap;
        }
        if self.flow.scroll == self.default_flow.scroll {
            self.flow.scroll = flow.scroll;
        }
        self.default_flow = flow;
        self.segmenter.shaper = shaper;
    }

    pub fn home(&mut self) {
        self.position = Position::default();
        self.returned_from = None;
        self.word_length = 0;
        self.dropped.clear();
        self.segmenter.end_cluster();
    }

    /// Keeps the cursor on a surface that has changed its size.
    pub fn fit(&mut self, size: Size) {
        let position = self.position;
        self.start_over();
        self.position = Position { row: position.row.min(size.rows - 1), ..position };
    }

    pub fn wrap(&self) -> Wrap {
        if self.wraps_words { Wrap::Words } else { self.flow.wrap.into() }
    }

    /// Resets the pen for another surface. The wrap and scroll modes stay.
    pub fn start_over(&mut self) {
        *self = Self {
            flow: self.flow,
            wraps_words: self.wraps_words,
            ellipsis: self.ellipsis,
            ..Self::new(self.default_flow, self.segmenter.shaper)
        };
    }

    /// The cell in which the cursor is shown.
    pub fn place(&self, size: Size) -> Position {
        Position {
            row: self.position.row.min(self.bottom(size) - 1),
            column: self.position.column.min(size.columns - 1),
        }
    }

    /// The first row below the region.
    pub fn bottom(&self, size: Size) -> usize {
        self.region.rows.map_or(size.rows, |rows| self.region.top + rows)
    }

    /// A row that `action` names must exist.
    pub fn apply(&mut self, action: &Action, surface: &mut Surface, now: Instant) {
        let returned_from = self.returned_from.take();
        if !matches!(action, Action::Print(_)) {
            self.segmenter.end_cluster();
            self.word_length = 0;
            self.dropped.clear();
        }
        let width = surface.size.columns;
        let height = self.bottom(surface.size);
        let Position { row, column } = self.position;
        match *action {
            Action::Print(symbol) => self.print(&[symbol], surface, now),
            Action::Newline { joins_return } => {
                self.scroll_if_due(surface);
                let text_end = if joins_return { returned_from.unwrap_or(column) } else { column };
                self.erase(text_end..END, surface, now);
                self.next_row(surface.size);
            }
            Action::CarriageReturn => {
                self.returned_from = returned_from.or(Some(column));
                self.position.column = 0;
            }
            Action::Backspace => {
                self.position.column = column.saturating_sub(1);
                self.erase(self.position.column..self.position.column + 1, surface, now);
            }
            Action::StepLeft => self.position.column = column.saturating_sub(1),
            Action::StepRight => self.position.column += usize::from(column < width),
            Action::Goto { row: to_row, column: to_column } => {
                self.position =
                    Position { row: to_row.map_or(row, |to| to.min(height - 1)), column: to_column.unwrap_or(column) };
            }
            Action::MoveTo { row: to_row, column: to_column } => {
                self.position.row = to_row.map_or(row, |to| to.min(height - 1));
                self.position.column = to_column.unwrap_or(column).min(width - 1);
            }
            Action::MoveBy { rows, columns } => {
                self.position.row = if rows == 0 { row } else { row.saturating_add_signed(rows).min(height - 1) };
                self.position.column = column.min(width - 1).saturating_add_signed(columns).min(width - 1);
            }
            Action::SaveCursor => self.saved = self.position,
            Action::RestoreCursor => self.position = self.saved,
            Action::EraseCells(count) => self.erase(column..column + count, surface, now),
            Action::EraseRow(extent) => self.erase_row(extent, surface, now),
            Action::EraseScreen(extent) => {
                self.erase_row(extent, surface, now);
                surface.erase_rows(if extent == Extent::ToEnd { row + 1..END } else { 0..row });
            }
            Action::Clear => self.clear(surface),
            Action::Initialise => self.initialise(surface),
            Action::Reset => {
                self.reset();
                self.initialise(surface);
            }
            Action::Define { slot, dots, rows } => {
                surface.glyphs[slot.index()].get_or_insert_default().0[..rows].copy_from_slice(&dots.0[..rows]);
            }
            Action::Set(switch, on) => self.set(switch, on, surface),
            Action::WrapWords => {
                self.flow.wrap = true;
                self.wraps_words = true;
            }
            Action::Brightness(percent) => {
                surface.switches.backlight = Some(percent > 0);
                surface.switches.brightness = if percent > 0 { Some(percent) } else { surface.switches.brightness };
            }
            Action::Color(color) => surface.switches.color = color,
            Action::FlashBacklight => surface.flash_until = Some(now + FLASH),
            Action::ShiftLeft => surface.shift = (surface.shift + 1) % SHIFT_PERIOD,
            Action::ShiftRight => surface.shift = (surface.shift + SHIFT_PERIOD - 1) % SHIFT_PERIOD,
            Action::Region(region) => self.region = region,
            Action::Line(ref line) if line.lifetime.is_none() => self.print_line(line, surface, now),
            Action::MarkFigure { start, ref columns } => surface.mark_figure(start.row, columns.clone(), start.column),
            // The session has already drawn a widget or timed text. Neither moves the cursor.
            Action::Widget(_) | Action::Line(_) => {}
        }
        surface.cursor.position = Some(self.place(surface.size));
    }

    pub fn print(&mut self, text: &[Symbol], surface: &mut Surface, now: Instant) {
        self.returned_from = None;
        let mut segmenter = std::mem::take(&mut self.segmenter);
        for &symbol in text {
            segmenter.add(symbol, |addition| match (addition, self.last_printed) {
                (Addition::New(cell), _) => self.last_printed = self.print_cell(cell, surface, now),
                (Addition::More(cell), _) => {
                    self.print_cell(cell, surface, now);
                }
                (Addition::Amended(cell), Some(position)) => surface.put(position, cell, now),
                (Addition::Amended(_), None) => {}
            });
        }
        self.segmenter = segmenter;
        surface.cursor.position = Some(self.place(surface.size));
    }

    fn print_line(&mut self, line: &Line, surface: &mut Surface, now: Instant) {
        let cells = self.segmenter.shaper.shape(&line.text);
        let size = surface.size;
        let room = Size::new(size.columns - line.column.unwrap_or(0), line.max_rows.unwrap_or(usize::MAX));
        self.position.row = line.row.unwrap_or(self.position.row);
        for part in fit_rows(&cells, room, self.wrap_of(line), self.ellipsis || line.ellipsis) {
            self.scroll_if_due(surface);
            if let Some(column) = line.column {
                self.position.column = column;
                for cell in part {
                    self.put(cell, surface, now);
                }
            } else {
                surface.set_row(self.position.row, widget::aligned(&part, line.align, size));
                self.next_row(size);
            }
        }
    }

    /// A line that names its place wraps only if it also says how many rows it may use.
    pub fn wrap_of(&self, line: &Line) -> Wrap {
        if line.column.is_some() || (line.row.is_some() && line.max_rows.is_none()) { Wrap::Off } else { self.wrap() }
    }

    /// Returns the cell's position, or `None` if it was past the edge and was dropped.
    #[inline(always)]
    fn print_cell(&mut self, cell: Cell, surface: &mut Surface, now: Instant) -> Option<Position> {
        if self.wraps_words {
            return self.print_cell_of_word(cell, surface, now);
        }
        if self.position.column >= surface.size.columns {
            if !self.flow.wrap {
                if self.ellipsis {
                    self.drop_cell(cell, surface, now);
                }
                return None;
            }
            self.scroll_if_due(surface);
            self.next_row(surface.size);
        }
        Some(self.put(cell, surface, now))
    }

    /// Two cells are enough to tell whether a number goes on past the edge.
    #[inline(never)]
    fn drop_cell(&mut self, cell: Cell, surface: &mut Surface, now: Instant) {
        let Position { row, column } = self.position;
        if self.dropped.len() == 2 || column != surface.size.columns || row >= surface.size.rows {
            return;
        }
        self.dropped.push(cell);
        let shown = &surface.rows[row].cells;
        if shown.len() == column && cuts_number(shown, &self.dropped) {
            surface.put(Position { row, column: column - 1 }, Cell::ELLIPSIS, now);
        }
    }

    #[inline(never)]
    fn print_cell_of_word(&mut self, cell: Cell, surface: &mut Surface, now: Instant) -> Option<Position> {
        let is_past_edge = self.position.column >= surface.size.columns;
        if cell.is_blank() {
            self.word_length = 0;
            return (!is_past_edge).then(|| self.put(cell, surface, now));
        }
        if is_past_edge {
            self.move_word_to_next_row(surface, now);
        }
        self.word_length += 1;
        Some(self.put(cell, surface, now))
    }

    /// Text is shown as it arrives, so the start of a word is already drawn when it turns out not to fit.
    fn move_word_to_next_row(&mut self, surface: &mut Surface, now: Instant) {
        self.scroll_if_due(surface);
        let row = self.position.row;
        let columns = surface.size.columns;
        // A word that fills the whole row is split at the edge.
        let length = if self.word_length < columns { self.word_length } else { 0 };
        let start = columns - length;
        let word: Vec<_> = (start..columns).map(|column| surface.cell(Position { row, column }, now)).collect();
        surface.erase(row, start..columns, now);
        self.next_row(surface.size);

        let last_printed = self.last_printed;
        for (column, cell) in (start..).zip(word) {
            let place = self.put(cell, surface, now);
            if last_printed == Some(Position { row, column }) {
                self.last_printed = Some(place);
            }
        }
        self.word_length = length;
    }

    /// Puts `cell` at the cursor, which must not be past the edge, and returns where that was.
    #[inline(always)]
    fn put(&mut self, cell: Cell, surface: &mut Surface, now: Instant) -> Position {
        self.scroll_if_due(surface);
        let place = self.position;
        surface.put(place, cell, now);
        self.position.column += 1;
        place
    }

    fn next_row(&mut self, size: Size) {
        let row = self.position.row + 1;
        let continues = row < self.bottom(size) || self.flow.scroll;
        self.position = Position { row: if continues { row } else { self.region.top }, column: 0 };
    }

    fn scroll_if_due(&mut self, surface: &mut Surface) {
        let top = self.region.top;
        let bottom = self.bottom(surface.size);
        if self.position.row < bottom {
            return;
        }
        if self.flow.scroll {
            surface.scroll_up(top..bottom);
            let moved = self.last_printed.filter(|place| place.row > top);
            self.last_printed = moved.map(|place| Position { row: place.row - 1, ..place });
        }
        self.position.row = if self.flow.scroll { bottom - 1 } else { top };
    }

    fn erase_row(&self, extent: Extent, surface: &mut Surface, now: Instant) {
        let columns = match extent {
            Extent::ToEnd => self.position.column..END,
            Extent::FromStart => 0..self.position.column + 1,
            Extent::All => 0..END,
        };
        self.erase(columns, surface, now);
    }

    /// Erases in the cursor's row, unless a scroll has yet to make that row.
    fn erase(&self, columns: Range<usize>, surface: &mut Surface, now: Instant) {
        if self.position.row < self.bottom(surface.size) {
            surface.erase(self.position.row, columns, now);
        }
    }

    fn clear(&mut self, surface: &mut Surface) {
        surface.clear();
        self.position = Position::default();
    }

    /// Custom characters and the backlight stay as they are.
    fn initialise(&mut self, surface: &mut Surface) {
        self.clear(surface);
        let Switches { backlight, brightness, color, .. } = surface.switches;
        surface.switches = Switches { backlight, brightness, color, ..Switches::default() };
        surface.cursor.underline = false;
        surface.cursor.blink = false;
    }

    fn set(&mut self, switch: Switch, on: bool, surface: &mut Surface) {
        match switch {
            Switch::Display => surface.switches.display = Some(on),
            Switch::Backlight => surface.switches.backlight = Some(on),
            Switch::TwoLines => surface.switches.two_lines = Some(on),
            Switch::TallFont => surface.switches.tall_font = Some(on),
            Switch::Underline => surface.cursor.underline = on,
            Switch::Blink => surface.cursor.blink = on,
            Switch::Wrap => {
                self.flow.wrap = on;
                self.wraps_words = false;
            }
            Switch::Ellipsis => self.ellipsis = on,
            Switch::Scroll => self.flow.scroll = on,
        }
    }
}
