//! Small types that several stages share, such as sizes, positions, dots and modes. No I/O.

mod light;
mod named_values;
mod names;
mod rate_limiter;

use std::fmt;

use serde::{Deserialize, Serialize};

pub use light::{Color, Light};
pub use named_values::NamedValues;
pub(crate) use names::names;
pub use rate_limiter::RateLimiter;

/// The extent of a display or a layer, in cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub columns: usize,
    pub rows: usize,
}

impl Size {
    pub const fn new(columns: usize, rows: usize) -> Self {
        Self { columns, rows }
    }

    pub fn cells(self) -> usize {
        self.columns * self.rows
    }

    /// Every position, row by row.
    pub fn positions(self) -> impl Iterator<Item = Position> {
        (0..self.rows).flat_map(move |row| (0..self.columns).map(move |column| Position { row, column }))
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}x{}", self.columns, self.rows)
    }
}

/// A cell's place, counted from 0 at the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Position {
    pub row: usize,
    pub column: usize,
}

/// A 5x8 glyph: rows from the top, with the leftmost dot in bit 4.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Dots(pub [u8; Dots::ROWS]);

impl Dots {
    pub const COLUMNS: usize = 5;
    pub const ROWS: usize = 8;
    pub const ROW_MASK: u8 = 0x1f;

    /// Reads one row of a dot picture, such as `.#.#.`.
    pub fn parse_row(picture: &str) -> Option<u8> {
        if picture.chars().count() != Self::COLUMNS {
            return None;
        }
        picture.chars().try_fold(0, |row, dot| match dot {
            '#' | '*' | 'X' | 'x' | '1' | '█' => Some((row << 1) | 1),
            '.' | ' ' | '_' | '-' | '0' | '·' => Some(row << 1),
            _ => None,
        })
    }
}

/// One of the eight places for a custom character.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot(u8);

impl Slot {
    pub const COUNT: usize = 8;

    pub fn new(number: u8) -> Option<Self> {
        (usize::from(number) < Self::COUNT).then_some(Self(number))
    }

    /// The slot that a character code shows. The controller ignores bit 3, so 8 to 15 repeat 0 to 7.
    pub fn shown_by(code: u8) -> Option<Self> {
        (code < 0x10).then_some(Self(code & 7))
    }

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u8).map(Self)
    }

    pub fn code(self) -> u8 {
        self.0
    }

    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// The switches that act on the display as a whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modes {
    pub display: bool,
    pub backlight: bool,
    /// The backlight's brightness while it is on, in percent.
    pub brightness: u8,
    pub color: Option<Color>,
    pub two_lines: bool,
    pub tall_font: bool,
}

impl Modes {
    /// A lit display. `two_lines` is the mode in which the controller drives all of it.
    pub fn usual(two_lines: bool) -> Self {
        Self { display: true, backlight: true, brightness: 100, color: None, two_lines, tall_font: false }
    }

    pub fn light(self) -> Light {
        Light { percent: if self.backlight { self.brightness } else { 0 }, color: self.color }
    }
}

/// The cursor as it is to be seen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor {
    pub underline: bool,
    pub blink: bool,
    /// `None` while a display shift has moved it off the glass.
    pub position: Option<Position>,
}

impl Cursor {
    pub fn is_on(self) -> bool {
        self.underline || self.blink
    }
}

/// A controller's set of built-in characters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rom {
    A00,
    A02,
    #[serde(rename = "0b")]
    B0,
    #[serde(rename = "0t")]
    T0,
    /// Only the codes that the four others share.
    #[default]
    #[serde(other)]
    Any,
}

names!(Rom { Any: "any", A00: "a00", A02: "a02", B0: "0b", T0: "0t" });
