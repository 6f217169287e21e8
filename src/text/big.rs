//! Lays out large digits as block characters.

use super::Cell;
use crate::protocol::Refusal;
use crate::types::Size;

/// Each character, with its two-row and four-row pictures. The two-row pictures need five custom characters in total,
/// and the four-row pictures need four.
#[rustfmt::skip]
const FIGURES: [(char, [&str; 2], [&str; 4]); 18] = [
    ('0', ["█🮂█", "█▂█"], ["█▀█", "█ █", "█ █", "▀▀▀"]),
    ('1', ["🮂█ ", "▂█▂"], ["▄█ ", " █ ", " █ ", "▀▀▀"]),
    ('2', ["🮀🮀█", "█▂▂"], ["▀▀█", "▄▄█", "█  ", "▀▀▀"]),
    ('3', ["🮀🮀█", "▂▂█"], ["▀▀█", "▄▄█", "  █", "▀▀▀"]),
    ('4', ["█▂█", "  █"], ["█ █", "█▄█", "  █", "  ▀"]),
    ('5', ["█🮀🮀", "▂▂█"], ["█▀▀", "█▄▄", "  █", "▀▀▀"]),
    ('6', ["█🮀🮀", "█▂█"], ["█▀▀", "█▄▄", "█ █", "▀▀▀"]),
    ('7', ["🮂🮂█", "  █"], ["▀▀█", "  █", "  █", "  ▀"]),
    ('8', ["█🮀█", "█▂█"], ["█▀█", "█▄█", "█ █", "▀▀▀"]),
    ('9', ["█🮀█", "▂▂█"], ["█▀█", "█▄█", "  █", "▀▀▀"]),
    ('C', ["█🮂🮂", "█▂▂"], ["█▀▀", "█  ", "█  ", "▀▀▀"]),
    ('F', ["█🮀🮀", "█  "], ["█▀▀", "█▄ ", "█  ", "▀  "]),
    ('%', ["▪/", "/▪"], ["▪ █", " ▄▀", "▄▀ ", "▀ ▪"]),
    ('-', ["▂▂", "  "], ["  ", "▄▄", "  ", "  "]),
    (':', ["▪", "▪"], [" ", "▪", "▪", " "]),
    ('.', [" ", "▪"], [" ", " ", " ", "▪"]),
    ('°', ["°", " "], ["°", " ", " ", " "]),
    (' ', [" ", " "], [" ", " ", " ", " "]),
];

/// Lays out `text`, if it fits in `room`. Without `height`, it uses the tallest digits that fit.
pub fn rows(text: &[Cell], height: Option<usize>, room: Size) -> Result<Vec<Vec<Cell>>, Refusal> {
    let height = height.unwrap_or(if room.rows >= 4 { 4 } else { 2 });
    if !matches!(height, 2 | 4) {
        return Err(Refusal::BigHeight(height));
    }
    if height > room.rows {
        return Err(Refusal::BigTooTall { height, room: room.rows });
    }
    let mut rows = vec![Vec::new(); height];
    let mut after_wide = false;
    for cell in text {
        let picture = picture(cell, height).ok_or(Refusal::NoBigFigure)?;
        // Narrow glyphs include their own spacing.
        let wide = picture[0].chars().count() > 1;
        for (row, blocks) in rows.iter_mut().zip(picture) {
            row.extend((wide && after_wide).then_some(Cell::BLANK));
            row.extend(blocks.chars().map(Cell::Char));
        }
        after_wide = wide;
    }
    let width = rows[0].len();
    if width > room.columns { Err(Refusal::BigTooWide { width, room: room.columns }) } else { Ok(rows) }
}

fn picture(cell: &Cell, height: usize) -> Option<&'static [&'static str]> {
    let character = match *cell {
        Cell::Char(',') => '.',
        Cell::Char(character) => character,
        Cell::Rom(code) if code.is_ascii() => code.into(),
        _ => return None,
    };
    let (_, small, tall) = FIGURES.iter().find(|(known, ..)| *known == character)?;
    Some(if height == 2 { small } else { tall })
}
