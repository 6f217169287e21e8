//! Lays out marquees, bars, big digits and timed lines, and puts them on a surface or in a timed layer.

use std::mem;
use std::time::{Duration, Instant};

use super::layers::{Layer, LayerId, LayerKind};
use super::pen::Pen;
use super::surface::Surface;
use super::view::SurfaceId;
use super::{Origin, Screen};
use crate::protocol::{Align, LayerSpec, Line, PRIORITY, ROW_BREAK, Refusal, Symbol, Widget, WidgetKind};
use crate::text::{Cell, Marquee, Shaper, big, blocks, fit_rows, share_rows, split_rows};
use crate::types::{Position, Size};

/// Something that is known to fit, so that what is refused touches nothing.
pub struct LaidOut {
    style: Style,
    /// The rectangle that it replaces.
    corner: Position,
    columns: usize,
    rows: Vec<Vec<Cell>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Style {
    /// Whole rows of a surface, or of a timed layer.
    Rows,
    Marquee {
        cells_per_second: f64,
        resume: bool,
        pause: Duration,
    },
    /// Big digits that replace those that began in the same place.
    Figures,
}

pub fn check_row(row: usize, size: Size) -> Result<(), Refusal> {
    if row < size.rows { Ok(()) } else { Err(Refusal::NoSuchRow { row, rows: size.rows }) }
}

pub fn check_column(column: usize, size: Size) -> Result<(), Refusal> {
    if column < size.columns { Ok(()) } else { Err(Refusal::NoSuchColumn { column, columns: size.columns }) }
}

impl LaidOut {
    pub fn widget(&Widget { kind, row, ref text, .. }: &Widget, size: Size, shaper: Shaper) -> Result<Self, Refusal> {
        check_row(row, size)?;
        let cells = shaper.shape(text);
        let whole_rows = |style, rows| Self { style, corner: Position { row, column: 0 }, columns: size.columns, rows };
        Ok(match kind {
            WidgetKind::Marquee { cells_per_second, resume, pause } => {
                whole_rows(Style::Marquee { cells_per_second, resume, pause }, vec![cells])
            }
            WidgetKind::Bar { percent } => {
                whole_rows(Style::Rows, vec![blocks::progress_bar(cells, percent, size.columns)?])
            }
            WidgetKind::Big { height, column: None } => {
                let rows = big::rows(&cells, height, Size::new(size.columns, size.rows - row))?;
                whole_rows(Style::Rows, rows.iter().map(|row| aligned(row, Align::Center, size)).collect())
            }
            WidgetKind::Big { height, column: Some(column) } => {
                let rows = big::rows(&cells, height, Size::new(size.columns.saturating_sub(column), size.rows - row))?;
                Self { style: Style::Figures, corner: Position { row, column }, columns: rows[0].len(), rows }
            }
        })
    }

    /// If the lines need more rows than they may use, they share them, or with scrolling the first rows are left out.
    /// The line's row and column must exist.
    pub fn timed_line(line: &Line, pen: &Pen, size: Size, shaper: Shaper) -> Result<Self, Refusal> {
        let corner = Position { row: line.row.unwrap_or(0), column: line.column.unwrap_or(0) };
        let rows_left = size.rows - corner.row;
        let room = Size::new(size.columns - corner.column, line.max_rows.map_or(rows_left, |rows| rows.min(rows_left)));
        let lines: Vec<_> =
            line.text.split(|&symbol| symbol == Symbol::Rom(ROW_BREAK)).map(|text| shaper.shape(text)).collect();
        if lines.len() > room.rows {
            return Err(Refusal::TooManyLines { lines: lines.len(), room: room.rows });
        }
        let wrap = pen.wrap_of(line);
        let needed: Vec<_> = lines.iter().map(|cells| split_rows(cells, room.columns, wrap).len()).collect();
        let heights = if pen.flow.scroll { needed } else { share_rows(&needed, room.rows) };
        let mut rows = Vec::new();
        for (cells, height) in lines.iter().zip(heights) {
            let fitted = fit_rows(cells, Size::new(room.columns, height), wrap, pen.ellipsis || line.ellipsis);
            rows.extend(fitted.iter().map(|row| aligned(row, line.align, room)));
        }
        rows.drain(..rows.len().saturating_sub(room.rows));

        if line.covers_all {
            let mut all = vec![Vec::new(); size.rows];
            for (row, cells) in all[corner.row..].iter_mut().zip(rows) {
                *row = [vec![Cell::BLANK; corner.column], cells].concat();
            }
            return Ok(Self { style: Style::Rows, corner: Position::default(), columns: size.columns, rows: all });
        }
        let widest = rows.iter().map(Vec::len).max().unwrap_or(0);
        let columns = if line.column.is_some() { widest } else { size.columns };
        Ok(Self { style: Style::Rows, corner, columns, rows })
    }

    pub fn cells(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    /// Shows it in a timed layer that covers only its own cells. It was laid out for a surface at `offset`.
    pub fn show_for(
        mut self,
        lifetime: Duration,
        offset: Position,
        origin: Origin,
        screen: &mut Screen,
        now: Instant,
    ) -> Result<Option<LayerId>, Refusal> {
        let inside = mem::take(&mut self.corner);
        let corner = Position { row: offset.row + inside.row, column: offset.column + inside.column };
        let size = Size::new(self.columns, self.rows.len());
        if self.style == Style::Figures {
            screen.end_layers(|old| old.is_timed_text() && old.corner == corner && old.surface.has_figures());
        }
        if size.cells() == 0 {
            return Ok(None);
        }
        // Starting from the layer that it renews keeps a marquee's position.
        let is_renewed = |old: &&Layer| old.is_timed_text() && old.corner == corner && old.surface.size == size;
        let old_rows = screen.layers.top_down().find(is_renewed).map(|old| old.surface.rows.clone());
        let spec = LayerSpec {
            row: corner.row,
            column: corner.column,
            rows: Some(size.rows),
            columns: Some(size.columns),
            lifetime: Some(lifetime),
            ..LayerSpec::default()
        };
        // It lies above every program's layers, though below menus and alerts.
        let kind = LayerKind::Timed { priority: *PRIORITY.end() };
        let layer = screen.layers.open(kind, &spec, screen.shared.size, origin, now)?;
        if let (Some(rows), Style::Marquee { .. }) = (old_rows, self.style) {
            layer.surface.rows = rows;
        }
        let id = layer.id;
        if let Some(surface) = screen.draw_on(SurfaceId::Layer(id), true) {
            self.draw(surface, now);
        }
        screen.layers.remove_hidden_by(id);
        Ok(Some(id))
    }

    pub fn draw(self, surface: &mut Surface, now: Instant) {
        for (row, cells) in (self.corner.row..).zip(self.rows) {
            match self.style {
                Style::Rows => surface.set_row(row, cells),
                Style::Marquee { cells_per_second, resume, pause } => {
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
                Style::Figures => put_figures(Position { row, ..self.corner }, cells, surface, now),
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
