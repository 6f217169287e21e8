//! What a person sees: the controller's memory through a glass of some size.

use super::Controller;
use crate::types::{Dots, Position, Size};

/// One cell of the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlassCell {
    Rom(u8),
    Custom(Dots),
}

#[derive(Clone, Copy, Debug)]
pub struct Glass {
    pub size: Size,
    /// One row that is wired as two lines, side by side.
    pub split: bool,
}

impl Glass {
    /// Each row's cells, whether or not the display is on.
    pub fn rows(self, controller: &Controller) -> Vec<Vec<GlassCell>> {
        let cells: Vec<_> = self.size.positions().map(|position| self.glass_cell(controller, position)).collect();
        cells.chunks(self.size.columns).map(<[GlassCell]>::to_vec).collect()
    }

    /// The cell that the address counter points at, if it is on the glass.
    pub fn cursor(self, controller: &Controller) -> Option<Position> {
        if controller.in_cgram {
            return None;
        }
        let address = usize::from(controller.address);
        self.size.positions().find(|&position| self.address(controller, position) == Some(address))
    }

    fn glass_cell(self, controller: &Controller, position: Position) -> GlassCell {
        let code = self.address(controller, position).map_or(b' ', |address| controller.ddram[address]);
        if code >= 16 {
            return GlassCell::Rom(code);
        }
        // The tall font has four custom characters of sixteen bytes, so bit 0 of the code selects nothing.
        let selecting_bits = if controller.tall_font && !controller.two_lines { 6 } else { 7 };
        let start = usize::from(code & selecting_bits) * 8;
        GlassCell::Custom(Dots(std::array::from_fn(|row| controller.cgram[start + row] & 0b11111)))
    }

    fn address(self, controller: &Controller, Position { row, column }: Position) -> Option<usize> {
        let width = self.size.columns;
        let (second_line, segment) = match row {
            0 if self.split && column >= width / 2 => (true, column - width / 2),
            0 | 1 => (row == 1, column),
            _ => (row == 3, width + column),
        };
        let shifted = segment + usize::from(controller.shift);
        let line_length = if controller.is_ws0010 { 64 } else { 40 };
        match (controller.two_lines, second_line) {
            (true, true) => Some(0x40 + shifted % line_length),
            (true, false) => Some(shifted % line_length),
            (false, false) => Some(shifted % 80),
            (false, true) => None,
        }
    }
}
