//! The contents of one cell, which is usually one user-perceived character.

use std::rc::Rc;

use super::scripts::never_joins;
use crate::protocol::{Command, Encoder, Encoding, SEAM, Symbol};
use crate::types::Slot;

/// On a surface a custom character is just its slot; in a frame it carries its dots too.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Cell<Custom = Slot> {
    Char(char),
    /// Several code points, as they were written.
    Cluster(Rc<str>),
    Rom(u8),
    Custom(Custom),
}

impl<Custom> Cell<Custom> {
    pub const BLANK: Self = Self::Char(' ');
    pub const ELLIPSIS: Self = Self::Char('…');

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

/// Adds text that the daemon will split into exactly these cells. It must be reading UTF-8, and does so afterwards.
pub fn encode_cells(cells: &[Cell], commands: &mut Encoder) {
    let is_rom = |cell: &Cell| matches!(cell, Cell::Rom(_));
    for run in cells.chunk_by(|left, right| is_rom(left) == is_rom(right)) {
        let mut text = Vec::new();
        for cell in run {
            let symbols = cell.symbols();
            // The cells may have been written separately, so a seam keeps each from joining the one before it.
            if matches!(symbols[0], Symbol::Char(first) if !never_joins(first)) {
                text.push(Symbol::Char(SEAM));
            }
            text.extend(symbols);
        }
        if is_rom(&run[0]) {
            // In UTF-8, the daemon would take some ROM codes for characters.
            commands.add(Command::Encoding(Some(Encoding::Raw)));
            commands.add(Command::Text(&text));
            commands.add(Command::Encoding(Some(Encoding::Utf8)));
        } else {
            commands.add(Command::Text(&text));
        }
    }
}
