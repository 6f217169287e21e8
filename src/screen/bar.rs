//! Lays out a progress bar as block characters.

use super::Cell;
use crate::protocol::Refusal;
use crate::types::Dots;

/// The block characters that are zero to five dots wide.
const BLOCKS: [char; Dots::COLUMNS + 1] = [' ', '▏', '▍', '▋', '▊', '█'];

/// A row of `columns` cells: the label, a blank, and the bar in what is left.
pub fn row(label: Vec<Cell>, percent: f64, columns: usize) -> Result<Vec<Cell>, Refusal> {
    let mut cells = label;
    if !cells.is_empty() {
        cells.push(Cell::BLANK);
    }
    let width = columns.saturating_sub(cells.len());
    if width == 0 {
        return Err(Refusal::LabelTooWide { room: columns.saturating_sub(2) });
    }
    let lit = (percent * (width * Dots::COLUMNS) as f64 / 100.0).round() as usize;
    cells
        .extend((0..width).map(|cell| Cell::Char(BLOCKS[lit.saturating_sub(cell * Dots::COLUMNS).min(Dots::COLUMNS)])));
    Ok(cells)
}
