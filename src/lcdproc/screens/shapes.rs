//! The pictures of big numbers, which are model-drawn.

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

/// The rows of a big digit on a display with `rows` rows. 10 is the colon, and higher numbers draw nothing.
pub fn digit(number: usize, rows: usize) -> &'static [&'static str] {
    match (BIG_DIGITS.get(number), rows) {
        (None, _) => &[],
        (Some(_), ..2) => &ONE_ROW_DIGITS[number..=number],
        (Some((small, _)), 2..4) => small,
        (Some((_, tall)), 4..) => tall,
    }
}
