//! What should be seen at one moment, composed from the surfaces in view.

use std::time::Instant;

use super::surface::Surface;
use super::view::{Placed, View};
use crate::text::Cell;
use crate::types::{Cursor, Dots, Modes, Position, Size, Slot};

/// A cell of a frame.
pub type FrameCell = Cell<(Slot, Dots)>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub size: Size,
    /// Row by row.
    pub cells: Vec<FrameCell>,
    pub modes: Modes,
    pub cursor: Cursor,
}

impl Frame {
    pub(super) fn compose(view: &View<'_>, modes: Modes, now: Instant) -> Self {
        let size = view.size();
        let cursor_owner = view.surfaces().find(|placed| placed.surface.cursor.is_on()).map(|placed| placed.id);
        let mut cursor = Cursor::default();
        let mut cells = Vec::with_capacity(size.cells());
        for position in size.positions() {
            let (Placed { id, surface, .. }, inside) = view.at(position);
            let Some(source) = surface.source(inside, modes.two_lines) else {
                cells.push(Cell::BLANK);
                continue;
            };
            if Some(id) == cursor_owner && Some(source) == surface.cursor.position {
                cursor = Cursor { position: Some(position), ..surface.cursor };
            }
            let cell = surface.cell(source, now);
            cells.push(resolve(cell, surface, view.shared.surface));
        }
        // Nothing covers the top surface, so its cursor can only have been shifted out of view.
        let top = view.top();
        if cursor_owner == Some(top.id) && !cursor.is_on() && top.surface.size == size {
            cursor = Cursor { position: None, ..top.surface.cursor };
        }
        Self { size, cells, modes, cursor }
    }

    /// Splits the rows among `count` controllers. Only the part that contains the cursor shows it.
    pub fn parts(&self, count: usize) -> impl Iterator<Item = Self> {
        let size = Size { rows: self.size.rows / count, ..self.size };
        self.cells.chunks(size.cells()).enumerate().map(move |(index, cells)| {
            let position = self.cursor.position.map(|position| Position { row: position.row % size.rows, ..position });
            let has_cursor = self.cursor.position.map_or(0, |position| position.row / size.rows) == index;
            let cursor = if has_cursor { Cursor { position, ..self.cursor } } else { Cursor::default() };
            Self { size, cells: cells.to_vec(), modes: self.modes, cursor }
        })
    }

    /// Whether this frame is `earlier` with something blanked and nothing new.
    pub fn only_erases(&self, earlier: &Self) -> bool {
        self.cells != earlier.cells
            && self.cells.iter().zip(&earlier.cells).all(|(now, then)| now == then || now.is_blank())
    }
}

/// The modes that change the look of text come from the top surface alone, so that they cannot spoil an alert.
pub(super) fn modes(view: &View<'_>, defaults: Modes, now: Instant) -> Modes {
    let surfaces = || view.deciding_modes().map(|placed| placed.surface);
    let backlight = |surface: &Surface| if surface.is_flashing(now) { Some(true) } else { surface.switches.backlight };
    let top = view.top().surface.switches;
    Modes {
        display: surfaces().find_map(|surface| surface.switches.display).unwrap_or(defaults.display),
        backlight: surfaces().find_map(backlight).unwrap_or(defaults.backlight),
        brightness: surfaces().find_map(|surface| surface.switches.brightness).unwrap_or(defaults.brightness),
        color: view.deciding_color().and_then(|placed| placed.surface.switches.color),
        two_lines: top.two_lines.unwrap_or(defaults.two_lines),
        tall_font: top.tall_font.unwrap_or(defaults.tall_font),
    }
}

/// A layer that has not defined a custom character shows the shared screen's.
pub(super) fn resolve(cell: Cell, surface: &Surface, shared: &Surface) -> FrameCell {
    match cell {
        Cell::Char(character) => Cell::Char(character),
        Cell::Cluster(text) => Cell::Cluster(text),
        Cell::Rom(code) => Cell::Rom(code),
        Cell::Custom(slot) => {
            Cell::Custom((slot, surface.glyphs[slot.index()].or(shared.glyphs[slot.index()]).unwrap_or_default()))
        }
    }
}
