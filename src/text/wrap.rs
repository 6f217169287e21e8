//! Decides where text that is wider than a row continues in the next one.
//!
//! This is for whole lines. The pen breaks text that arrives cell by cell at the same places.

use super::Cell;
use crate::protocol::Wrap;
use crate::types::Size;

/// What happens at the right edge and at the bottom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flow {
    pub wrap: bool,
    pub scroll: bool,
}

/// Splits one line of text into rows of at most `columns` cells. Even an empty line has a row.
pub fn split_rows(cells: &[Cell], columns: usize, wrap: Wrap) -> Vec<Vec<Cell>> {
    fit_rows(cells, Size::new(columns, usize::MAX), wrap, false)
}

/// The same, without the rows that do not fit in `room`. With `ellipsis`, a cut inside a number is marked.
pub fn fit_rows(mut cells: &[Cell], room: Size, wrap: Wrap, ellipsis: bool) -> Vec<Vec<Cell>> {
    let mut rows = Vec::new();
    while cells.len() > room.columns {
        let (row, rest) =
            if wrap == Wrap::Words { split_between_words(cells, room.columns) } else { cells.split_at(room.columns) };
        let mut row = row.to_vec();
        let is_last = wrap == Wrap::Off || rows.len() + 1 == room.rows;
        if is_last && ellipsis && cuts_number(&row, &cells[row.len()..]) {
            row.pop();
            row.push(Cell::ELLIPSIS);
        }
        rows.push(row);
        if is_last {
            return rows;
        }
        cells = rest;
    }
    if !cells.is_empty() || rows.is_empty() {
        rows.push(cells.to_vec());
    }
    rows
}

/// Whether a number runs on from `shown` into `cut`, so that what is left of it would read as another number. A point or
/// a comma between two digits is part of the number, and so is a minus sign.
pub fn cuts_number(shown: &[Cell], cut: &[Cell]) -> bool {
    let is_digit = |cell: &Cell| character(cell).is_some_and(char::is_numeric);
    let is_point = |cell: &Cell| matches!(character(cell), Some('.' | ','));
    match (shown, cut) {
        ([.., before], [after, ..]) if is_digit(before) && is_digit(after) => true,
        ([.., before], [point, after, ..]) if is_point(point) => is_digit(before) && is_digit(after),
        ([.., before, point], [after, ..]) if is_point(point) => is_digit(before) && is_digit(after),
        ([.., sign], [after, ..]) if matches!(character(sign), Some('-' | '−')) => is_digit(after),
        _ => cuts_hexadecimal(shown, cut),
    }
}

/// The same for `0x1F`, and for groups with colons between them, as in an IPv6 address or a time.
fn cuts_hexadecimal(shown: &[Cell], cut: &[Cell]) -> bool {
    let part = |cell: &Cell| character(cell).filter(|&part| part.is_ascii_hexdigit() || part == ':');
    let before: String = shown.iter().rev().map_while(part).collect();
    // A stream knows only two cells past the edge.
    let after: String = cut.iter().take(2).map_while(part).collect();
    let has_prefix = shown.iter().rev().skip(before.len()).take(2).filter_map(character).eq(['x', '0']);
    let both = before.clone() + &after;
    let is_grouped = match both.matches(':').count() {
        0 => false,
        1 => before.contains(|part: char| part.is_ascii_digit()),
        _ => !before.is_empty(),
    };
    !matches!(&*after, "" | ":") && (has_prefix || is_grouped)
}

fn character(cell: &Cell) -> Option<char> {
    match *cell {
        Cell::Char(character) => Some(character),
        Cell::Rom(code) if code.is_ascii() => Some(code.into()),
        _ => None,
    }
}

/// Shares the `available` rows among the lines. Every line gets one, and the spare rows go to the first lines that need
/// them.
pub fn share_rows(needed: &[usize], available: usize) -> Vec<usize> {
    let mut spare = available.saturating_sub(needed.len());
    let mut heights = Vec::new();
    for rows in needed {
        let extra = spare.min(rows - 1);
        spare -= extra;
        heights.push(1 + extra);
    }
    heights
}

/// Returns the first row and the rest, without the spaces between them. `cells` must be wider than `columns`.
fn split_between_words(cells: &[Cell], columns: usize) -> (&[Cell], &[Cell]) {
    // A word that is wider than a row is split at the edge.
    let split = cells[..=columns].iter().rposition(Cell::is_blank).unwrap_or(columns);
    let (row, rest) = cells.split_at(split);
    let spaces_before = row.iter().rev().take_while(|cell| cell.is_blank()).count();
    let spaces_after = rest.iter().take_while(|cell| cell.is_blank()).count();
    (&row[..row.len() - spaces_before], &rest[spaces_after..])
}
