//! Puts marquees, bars and big digits on a surface.

use std::mem;
use std::time::{Duration, Instant};

use super::layers::{Layer, LayerId, LayerKind};
use super::surface::Surface;
use super::view::SurfaceId;
use super::{Origin, Screen};
use crate::protocol::{Align, LayerSpec, Refusal, Widget, WidgetKind};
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
    pub fn new(&Widget { kind, row, ref text, .. }: &Widget, size: Size, shaper: Shaper) -> Result<Self, Refusal> {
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

    /// Shows it in a timed layer that covers only its own cells. It was laid out for an `area` at `corner`.
    pub fn show_for(
        mut self,
        lifetime: Duration,
        (mut corner, area): (Position, Size),
        origin: Origin,
        screen: &mut Screen,
        now: Instant,
    ) -> Result<Option<LayerId>, Refusal> {
        corner.row += mem::take(&mut self.top);
        let mut size = Size::new(area.columns, self.rows.len());
        if let WidgetKind::Big { column: Some(column), .. } = &mut self.kind {
            corner.column += mem::take(column);
            size.columns = self.rows[0].len();
            // As on a surface, they replace the digits that began in the same place.
            screen.end_layers(|old| old.is_timed_text() && old.corner == corner && old.surface.has_figures());
        }
        if size.cells() == 0 {
            return Ok(None);
        }
        // Starting from the layer that it renews keeps a marquee's position.
        let is_renewed = |old: &&Layer| old.is_timed_text() && old.corner == corner && old.surface.size == size;
        let old_rows = screen.layers.top_down().find(is_renewed).map(|old| old.surface.rows.clone());
        let spec = LayerSpec::timed_text(corner, size, lifetime);
        let layer = screen.layers.open(LayerKind::Plain(spec.priority), &spec, screen.shared.size, origin, now)?;
        if let (Some(rows), WidgetKind::Marquee { .. }) = (old_rows, self.kind) {
            layer.surface.rows = rows;
        }
        let id = layer.id;
        if let Some(surface) = screen.draw_on(SurfaceId::Layer(id), true) {
            self.draw(surface, now);
        }
        screen.layers.abandon(id);
        Ok(Some(id))
    }

    pub fn draw(self, surface: &mut Surface, now: Instant) {
        for (row, cells) in (self.top..).zip(self.rows) {
            match self.kind {
                WidgetKind::Marquee { cells_per_second, resume, pause } => {
                    let old = &surface.rows[row];
                    let new = Marquee::new(cells_per_second, pause, now);
                    let marquee = match old.marquee {
                        Some(running) if resume && running.moves_like(new) => {
                            running.without_laps(old.cells.len(), now)
                        }
                        _ => new,
                    };
                    surface.set_marquee(row, cells, marquee);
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
