//! What should be seen at one moment, composed from the surfaces in view.

use std::time::Instant;

use super::surface::Surface;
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

/// A surface, and where its top left cell is on the display.
pub(super) struct Placed<'a> {
    pub origin: Position,
    pub surface: &'a Surface,
}

impl Placed<'_> {
    fn inside(&self, position: Position) -> Option<Position> {
        let row = position.row.checked_sub(self.origin.row)?;
        let column = position.column.checked_sub(self.origin.column)?;
        (row < self.surface.size.rows && column < self.surface.size.columns).then_some(Position { row, column })
    }
}

impl Frame {
    /// `stack` runs from the top down.
    pub(super) fn compose(stack: &[Placed<'_>], shared: &Surface, defaults: Modes, now: Instant) -> Self {
        let size = shared.size;
        let modes = modes(stack, shared, defaults, now);
        let cursor_owner = stack.iter().position(|placed| placed.surface.cursor.is_on());
        let mut cursor = Cursor::default();
        let mut cells = Vec::with_capacity(size.cells());
        for position in size.positions() {
            let found = stack
                .iter()
                .enumerate()
                .find_map(|(depth, placed)| Some((depth, placed.surface, placed.inside(position)?)));
            let source = found
                .and_then(|(depth, surface, inside)| Some((depth, surface, surface.source(inside, modes.two_lines)?)));
            let Some((depth, surface, source)) = source else {
                cells.push(Cell::BLANK);
                continue;
            };
            if Some(depth) == cursor_owner && Some(source) == surface.cursor.position {
                cursor = Cursor { position: Some(position), ..surface.cursor };
            }
            cells.push(surface.cell(source, now).map_or(Cell::BLANK, |cell| resolve(cell, surface, shared)));
        }
        // Nothing covers the top surface, so its cursor can only have been shifted out of view.
        if cursor_owner == Some(0) && !cursor.is_on() && stack[0].surface.size == size {
            cursor = Cursor { position: None, ..stack[0].surface.cursor };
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

/// The topmost surface that has set the display or the backlight decides. The modes that change
/// the look of text come from the top surface alone, so that they cannot spoil an alert.
/// `defaults.color` comes from a layer without text, and so it overrides the shared screen's color.
fn modes(stack: &[Placed<'_>], shared: &Surface, defaults: Modes, now: Instant) -> Modes {
    let surfaces = || stack.iter().map(|placed| placed.surface).chain([shared]);
    let backlight = |surface: &Surface| {
        surface.flash_until.is_some_and(|end| end > now).then_some(true).or(surface.switches.backlight)
    };
    let mut layers = surfaces().filter(|surface| !std::ptr::eq(*surface, shared));
    let top = stack.first().map_or(shared, |placed| placed.surface).switches;
    Modes {
        display: surfaces().find_map(|surface| surface.switches.display).unwrap_or(defaults.display),
        backlight: surfaces().find_map(backlight).unwrap_or(defaults.backlight),
        brightness: surfaces().find_map(|surface| surface.switches.brightness).unwrap_or(defaults.brightness),
        color: layers.find_map(|surface| surface.switches.color).or(defaults.color).or(shared.switches.color),
        two_lines: top.two_lines.unwrap_or(defaults.two_lines),
        tall_font: top.tall_font.unwrap_or(defaults.tall_font),
    }
}

/// A layer that has not defined a custom character shows the shared screen's.
fn resolve(cell: &Cell, surface: &Surface, shared: &Surface) -> FrameCell {
    match cell {
        Cell::Char(character) => Cell::Char(*character),
        Cell::Cluster(text) => Cell::Cluster(text.clone()),
        Cell::Rom(code) => Cell::Rom(*code),
        Cell::Custom(slot) => {
            Cell::Custom((*slot, surface.glyphs[slot.index()].or(shared.glyphs[slot.index()]).unwrap_or_default()))
        }
    }
}
