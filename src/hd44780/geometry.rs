//! Where each cell of the glass lives in the controller's memory.

use crate::types::{Position, Size, Slot};

const SECOND_LINE: u8 = 0x40;
const LINE_LENGTH: u8 = 40;

/// How the glass is wired to the controller's lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    Linear,
    /// One row whose right half is the controller's second line.
    Split,
}

/// A value of the address counter, with the memory that it points into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Address {
    Ddram(u8),
    Cgram(u8),
}

impl Address {
    pub fn of_glyph(slot: Slot) -> Self {
        Self::Cgram(slot.code() * 8)
    }

    pub fn is_cgram(self) -> bool {
        matches!(self, Self::Cgram(_))
    }

    /// As a status read reports it.
    pub fn counter(self) -> u8 {
        match self {
            Self::Ddram(counter) | Self::Cgram(counter) => counter,
        }
    }

    /// The address after this one. At the end of a line that is no cell's address, because controllers differ there:
    /// an HD44780 jumps to the other line, and a WS0010 counts on.
    pub fn next(self) -> Self {
        match self {
            Self::Cgram(counter) => Self::Cgram((counter + 1) % 64),
            Self::Ddram(counter) => Self::Ddram(counter + 1),
        }
    }

    /// Whether `status` is a right answer for this address, on a controller of either kind.
    pub fn is_reported_as(self, status: u8, two_lines: bool) -> bool {
        let after_jump = match self {
            Self::Ddram(LINE_LENGTH) if two_lines => SECOND_LINE,
            Self::Ddram(counter) if counter == SECOND_LINE + LINE_LENGTH => 0,
            _ => self.counter(),
        };
        status == self.counter() || status == after_jump
    }
}

/// The size and wiring of a module's glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    pub size: Size,
    pub layout: Layout,
}

impl Geometry {
    /// One controller holds 80 cells.
    pub fn controllers(self) -> usize {
        self.size.cells().div_ceil(2 * usize::from(LINE_LENGTH))
    }

    /// The rows that each controller has.
    pub fn part(self) -> Self {
        Self { size: Size { rows: self.size.rows / self.controllers(), ..self.size }, ..self }
    }

    /// Whether the whole glass lights only in the controller's two-line mode.
    pub fn needs_two_lines(self) -> bool {
        self.size.rows > 1 || self.layout == Layout::Split
    }

    /// The DDRAM address of a cell, or `None` if one-line mode leaves it dark.
    pub fn address(self, Position { row, column }: Position, two_lines: bool) -> Option<u8> {
        let half = self.size.columns / 2;
        let (line, offset) = match self.layout {
            Layout::Split => (column / half, column % half),
            Layout::Linear => (row % 2, row / 2 * self.size.columns + column),
        };
        (line == 0 || two_lines).then_some(line as u8 * SECOND_LINE + offset as u8)
    }

    /// An address that is not visible, unless the display shows all 80 cells.
    pub fn out_of_sight(two_lines: bool) -> u8 {
        if two_lines { LINE_LENGTH - 1 } else { 2 * LINE_LENGTH - 1 }
    }
}
