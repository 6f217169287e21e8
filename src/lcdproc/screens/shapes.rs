//! The symbols that make up bars and big numbers. The pictures are model-drawn.

use crate::types::Dots;

/// From no dot to a full cell.
pub const HORIZONTAL_BLOCKS: [char; Dots::COLUMNS + 1] = [' ', '▏', '▍', '▋', '▊', '█'];
pub const VERTICAL_BLOCKS: [char; Dots::ROWS + 1] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];

/// The digits and the colon, on two rows and on four. Clients set them side by side, so unlike the
/// figures of `lcdterm big` they carry their own margins.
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

/// The rows of a big number on a display of so many `rows`. Past the colon there are none.
pub fn digit(number: usize, rows: usize) -> &'static [&'static str] {
    match (BIG_DIGITS.get(number), rows) {
        (None, _) => &[],
        (Some(_), ..2) => &ONE_ROW_DIGITS[number..=number],
        (Some((small, _)), 2..4) => small,
        (Some((_, tall)), 4..) => tall,
    }
}
