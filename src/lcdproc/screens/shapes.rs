//! The symbols that make up bars and big numbers. The pictures are model-drawn.

use crate::screen::Cell;
use crate::types::Dots;

/// Indexed by the number of lit dots.
const HORIZONTAL_BLOCKS: [char; Dots::COLUMNS + 1] = [' ', '▏', '▍', '▋', '▊', '█'];
pub const VERTICAL_BLOCKS: [char; Dots::ROWS + 1] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// The digits and the colon, on two rows and on four. Clients place them side by side, so unlike the
/// digits of `lcdterm big` they include their own spacing.
#[rustfmt::skip]
const BIG_DIGITS: [([&str; 2], [&str; 4]); 11] = [
    (["▐🮂▌", "▐▂▌"], ["▐▀▌", "▐ ▌", "▐ ▌", "▐▄▌"]),
    (["  ▌", "  ▌"], ["  ▌", "  ▌", "  ▌", "  ▌"]),
    ([" 🮀▌", "▐▂ "], [" ▀▌", " ▂▌", "▐🮂 ", "▐▄ "]),
    ([" 🮀▌", " ▂▌"], [" ▀▌", " ▂▌", " 🮂▌", " ▄▌"]),
    (["▐▂▌", "  ▌"], ["▐ ▌", "▐▂▌", " 🮂▌", "  ▌"]),
    (["▐🮀 ", " ▂▌"], ["▐▀ ", "▐▂ ", " 🮂▌", " ▄▌"]),
    (["▐🮀 ", "▐▂▌"], ["▐▀ ", "▐▂ ", "▐🮂▌", "▐▄▌"]),
    ([" 🮂▌", "  ▌"], [" ▀▌", "  ▌", "  ▌", "  ▌"]),
    (["▐🮀▌", "▐▂▌"], ["▐▀▌", "▐▂▌", "▐🮂▌", "▐▄▌"]),
    (["▐🮀▌", " ▂▌"], ["▐▀▌", "▐▂▌", " 🮂▌", " ▄▌"]),
    (["▪", "▪"],     [" ", "▪", "▪", " "]),
];
const ONE_ROW_DIGITS: [&str; 11] = [" 0 ", " 1 ", " 2 ", " 3 ", " 4 ", " 5 ", " 6 ", " 7 ", " 8 ", " 9 ", ":"];

/// A bar that is `dots` long, padded with spaces to `min_cells`.
pub fn horizontal_bar(dots: i64, min_cells: i64) -> impl Iterator<Item = Cell> {
    let full = Dots::COLUMNS as i64;
    let cells = 0..min_cells.max((dots + full - 1) / full);
    cells.map(move |cell| Cell::Char(HORIZONTAL_BLOCKS[(dots - cell * full).clamp(0, full) as usize]))
}

/// The rows of a big digit on a display with `rows` rows. 10 is the colon, and higher numbers draw nothing.
pub fn digit(number: usize, rows: usize) -> &'static [&'static str] {
    match (BIG_DIGITS.get(number), rows) {
        (None, _) => &[],
        (Some(_), ..2) => &ONE_ROW_DIGITS[number..=number],
        (Some((small, _)), 2..4) => small,
        (Some((_, tall)), 4..) => tall,
    }
}
