//! Puts marquees, bars and big digits on a surface.

use std::time::Instant;

use super::surface::Surface;
use crate::protocol::{Align, Refusal, Widget, WidgetKind};
use crate::text::{Cell, Marquee, Shaper, big, blocks};
use crate::types::{Position, Size};

/// A widget that is known to fit, so that a refused one touches nothing.
pub struct LaidOut {
    kind: WidgetKind,
    top: usize,
    rows: Vec<Vec<Cell>>,
}

pub fn check_row(row: usize, size: Size) -> Result<(), Refusal> {
    if row < size.rows { Ok(()) } else { Err(Refusal::NoSuchRow { row, rows: size.rows }) }
}

impl LaidOut {
    pub fn new(&Widget { kind, row, ref text }: &Widget, size: Size, shaper: Shaper) -> Result<Self, Refusal> {
        check_row(row, size)?;
        let cells = shaper.shape(text);
        let rows = match kind {
            WidgetKind::Marquee { .. } => vec![cells],
            WidgetKind::Bar { percent } => vec![blocks::progress_bar(cells, percent, size.columns)?],
            WidgetKind::Big { height, column } => {
                big::rows(&cells, height, Size::new(size.columns.saturating_sub(column.unwrap_or(0)), size.rows - row))?
            }
        };
        Ok(Self { kind, top: row, rows })
    }

    pub fn cells(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    pub fn draw(self, surface: &mut Surface, now: Instant) {
        for (row, cells) in (self.top..).zip(self.rows) {
            match self.kind {
                WidgetKind::Marquee { cells_per_second, resume } => {
                    let old = &surface.rows[row];
                    let running = old.marquee.filter(|old| resume && old.cells_per_second == cells_per_second);
                    let resumed = running.map(|marquee| marquee.without_laps(old.cells.len(), now));
                    surface.set_marquee(row, cells, resumed.unwrap_or(Marquee { cells_per_second, started: now }));
                }
                WidgetKind::Bar { .. } => surface.set_row(row, cells),
                WidgetKind::Big { column: None, .. } => {
                    surface.set_row(row, aligned(&cells, Align::Center, surface.size))
                }
                WidgetKind::Big { column: Some(column), .. } => {
                    put_figures(Position { row, column }, cells, surface, now)
                }
            }
        }
    }
}

/// `cells` must fit in a row.
pub fn aligned(cells: &[Cell], align: Align, size: Size) -> Vec<Cell> {
    [&vec![Cell::BLANK; align.indent(size.columns - cells.len())], cells].concat()
}

/// Replaces the digits that began in the same place, which may have been wider, as when 100 becomes 99.
fn put_figures(start: Position, cells: Vec<Cell>, surface: &mut Surface, now: Instant) {
    let columns = start.column..start.column + cells.len();
    surface.erase_figure(start, now);
    for (column, cell) in columns.clone().zip(cells) {
        surface.put(Position { column, ..start }, cell, now);
    }
    surface.mark_figure(start.row, columns, start.column);
}
