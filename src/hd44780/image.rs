//! What one controller should hold, in its own terms.

use super::{Address, Geometry, Instruction};
use crate::types::{Cursor, Dots, Modes, Slot};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Image {
    /// One character code for each cell, row by row.
    pub codes: Vec<u8>,
    /// The custom characters that the codes need. What the other slots hold does not matter.
    pub glyphs: [Option<Dots>; Slot::COUNT],
    pub modes: Modes,
    pub cursor: Cursor,
}

impl Image {
    pub(super) fn function_set(&self, font_table: u8) -> Instruction {
        Instruction::FunctionSet { two_lines: self.modes.two_lines, tall_font: self.modes.tall_font, font_table }
    }

    pub(super) fn display_control(&self) -> Instruction {
        Instruction::DisplayControl {
            display: self.modes.display,
            cursor: self.cursor.underline,
            blink: self.cursor.blink,
        }
    }

    /// Where the address counter must rest for the cursor to be in its place.
    pub(super) fn cursor_address(&self, geometry: Geometry) -> Option<Address> {
        let two_lines = self.modes.two_lines;
        self.cursor.is_on().then(|| {
            let on_glass = self.cursor.position.and_then(|position| geometry.address(position, two_lines));
            Address::Ddram(on_glass.unwrap_or(Geometry::out_of_sight(two_lines)))
        })
    }

    /// The DDRAM address and code of each lit cell, in the order that the address counter runs.
    pub(super) fn cells(&self, geometry: Geometry) -> Vec<(u8, u8)> {
        let addresses = geometry.size.positions().map(|position| geometry.address(position, self.modes.two_lines));
        let mut cells: Vec<_> =
            addresses.zip(&self.codes).filter_map(|(address, &code)| Some((address?, code))).collect();
        cells.sort_by_key(|&(address, _)| address);
        cells
    }
}
