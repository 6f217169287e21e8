//! The contents of one cell, which is usually one user-perceived character.

use std::rc::Rc;

use crate::protocol::Symbol;
use crate::types::Slot;

/// On a surface a custom character is just its slot; in a frame it carries its dots too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cell<Custom = Slot> {
    Char(char),
    /// Several code points, as they were written.
    Cluster(Rc<str>),
    Rom(u8),
    Custom(Custom),
}

impl<Custom> Cell<Custom> {
    pub const BLANK: Self = Self::Char(' ');

    pub fn is_blank(&self) -> bool {
        matches!(self, Self::Char(' ') | Self::Rom(b' '))
    }
}

impl Cell {
    /// The symbols that produce this cell.
    pub fn symbols(&self) -> Vec<Symbol> {
        match self {
            Self::Char(character) => vec![Symbol::Char(*character)],
            Self::Cluster(text) => text.chars().map(Symbol::Char).collect(),
            Self::Rom(code) => vec![Symbol::Rom(*code)],
            Self::Custom(slot) => vec![Symbol::Custom(*slot)],
        }
    }
}
