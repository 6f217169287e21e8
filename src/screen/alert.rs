//! Lays out an alert so that all of its text is seen.

use std::time::Instant;

use super::Cell;
use super::cell::Cutter;
use super::marquee::Marquee;
use super::surface::Surface;
use crate::protocol::{DEFAULT_SPEED, Symbol};

/// Wraps at blanks if the result fits. Otherwise long rows scroll, and surplus rows join the last.
pub fn draw(text: &[Vec<Symbol>], surface: &mut Surface, now: Instant) {
    let size = surface.size;
    let mut rows: Vec<_> = text.iter().map(|row| Cutter::cut(row.iter().copied())).collect();
    let wrapped: Vec<_> = rows.iter().flat_map(|row| wrap(row, size.columns)).collect();
    if wrapped.len() <= size.rows {
        rows = wrapped;
    } else if rows.len() > size.rows {
        let last = rows.split_off(size.rows - 1).join(&Cell::BLANK);
        rows.push(last);
    }
    for (row, cells) in rows.into_iter().enumerate() {
        surface.set_marquee(row, cells, Marquee { cells_per_second: DEFAULT_SPEED, started: now });
    }
    (surface.switches.display, surface.switches.backlight) = (Some(true), Some(true));
}

/// A word that is wider than a row gets one to itself, where it will scroll.
fn wrap(cells: &[Cell], columns: usize) -> Vec<Vec<Cell>> {
    let mut rows: Vec<Vec<Cell>> = Vec::new();
    for word in cells.split(Cell::is_blank) {
        match rows.last_mut() {
            Some(row) if row.len() + 1 + word.len() <= columns => row.extend([Cell::BLANK].iter().chain(word).cloned()),
            Some(_) if word.is_empty() => {}
            _ => rows.push(word.to_vec()),
        }
    }
    rows
}
