//! Bars, made of block characters.

use super::Cell;
use crate::protocol::Refusal;
use crate::types::Dots;

/// The blocks that are zero to five dots wide.
const HORIZONTAL: [char; Dots::COLUMNS + 1] = [' ', '▏', '▍', '▋', '▊', '█'];
/// The blocks that are zero to eight dots high.
pub const VERTICAL: [char; Dots::ROWS + 1] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// Whether a cell belongs to a bar, a graph or a big digit.
pub fn is_block(cell: &Cell) -> bool {
    matches!(cell, Cell::Char('▀'..='▟' | '🮀' | '🮂' | '▪'))
}

/// A bar that is `dots` long, padded with spaces to `min_cells`.
pub fn horizontal_bar(dots: i64, min_cells: i64) -> impl Iterator<Item = Cell> {
    let full = Dots::COLUMNS as i64;
    let cells = 0..min_cells.max((dots + full - 1) / full);
    cells.map(move |cell| Cell::Char(HORIZONTAL[(dots - cell * full).clamp(0, full) as usize]))
}

/// A row of `columns` cells: the label, a blank, and the bar in what is left.
pub fn progress_bar(label: Vec<Cell>, percent: f64, columns: usize) -> Result<Vec<Cell>, Refusal> {
    let mut cells = label;
    if !cells.is_empty() {
        cells.push(Cell::BLANK);
    }
    let width = columns.saturating_sub(cells.len());
    if width == 0 {
        return Err(Refusal::LabelTooWide { room: columns.saturating_sub(2) });
    }
    let dots = (percent * (width * Dots::COLUMNS) as f64 / 100.0).round();
    cells.extend(horizontal_bar(dots as i64, width as i64));
    Ok(cells)
}
