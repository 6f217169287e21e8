//! Decides where text that is wider than a row continues in the next one.
//!
//! This is for whole lines. The pen breaks text that arrives cell by cell at the same places.

use super::Cell;
use crate::protocol::Wrap;

/// What happens at the right edge and at the bottom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flow {
    pub wrap: bool,
    pub scroll: bool,
}

/// Splits one line of text into rows of at most `columns` cells. Even an empty line has a row.
pub fn split_rows(mut cells: &[Cell], columns: usize, wrap: Wrap) -> Vec<&[Cell]> {
    let mut rows = Vec::new();
    while cells.len() > columns {
        let (row, rest) = match wrap {
            Wrap::Off => (&cells[..columns], &[][..]),
            Wrap::Edge => cells.split_at(columns),
            Wrap::Words => split_between_words(cells, columns),
        };
        rows.push(row);
        cells = rest;
    }
    if !cells.is_empty() || rows.is_empty() {
        rows.push(cells);
    }
    rows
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
