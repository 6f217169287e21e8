//! The rule for what is visible. Composing a frame, routing a button and waking the backlight all use it.

use super::Screen;
use super::layers::{Layer, LayerId};
use super::surface::Surface;
use crate::types::{Position, Size};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum SurfaceId {
    Shared,
    Notice,
    Layer(LayerId),
}

/// A surface, and where its top left cell is on the display.
#[derive(Clone, Copy)]
pub(super) struct Placed<'a> {
    pub id: SurfaceId,
    pub layer: Option<&'a Layer>,
    pub surface: &'a Surface,
}

impl<'a> Placed<'a> {
    fn of_layer(layer: &'a Layer) -> Self {
        Self { id: SurfaceId::Layer(layer.id), layer: Some(layer), surface: &layer.surface }
    }

    fn corner(&self) -> Position {
        self.layer.map_or(Position::default(), |layer| layer.corner)
    }

    /// Which of its cells is at `position` on the display.
    fn inside(&self, position: Position) -> Option<Position> {
        let corner = self.corner();
        let row = position.row.checked_sub(corner.row)?;
        let column = position.column.checked_sub(corner.column)?;
        (row < self.surface.size.rows && column < self.surface.size.columns).then_some(Position { row, column })
    }
}

/// The visible surfaces. A surface is visible if at least one of its cells is not covered.
pub(super) struct View<'a> {
    /// From the top down.
    visible: Vec<Placed<'a>>,
    pub shared: Placed<'a>,
    /// The top layer that has a color and no text. It covers nothing, but it colors the backlight.
    tint: Option<Placed<'a>>,
}

impl<'a> View<'a> {
    pub fn size(&self) -> Size {
        self.shared.surface.size
    }

    /// From the top down.
    pub fn surfaces(&self) -> impl Iterator<Item = Placed<'a>> {
        self.visible.iter().copied()
    }

    pub fn top(&self) -> Placed<'a> {
        self.surfaces().next().unwrap_or(self.shared)
    }

    pub fn shows(&self, id: SurfaceId) -> bool {
        self.surfaces().any(|placed| placed.id == id)
    }

    /// The surface that is seen at `position`, and which of its cells is there.
    pub fn at(&self, position: Position) -> (Placed<'a>, Position) {
        let found = self.surfaces().find_map(|placed| Some((placed, placed.inside(position)?)));
        found.unwrap_or((self.shared, position))
    }

    /// The surfaces that can switch the display and the backlight. The first that has set a switch decides. The shared
    /// screen is among them even while it is covered.
    pub fn deciding_modes(&self) -> impl Iterator<Item = Placed<'a>> {
        self.surfaces().chain([self.shared])
    }

    /// The surface whose color the backlight has.
    pub fn deciding_color(&self) -> Option<Placed<'a>> {
        let layers = self.surfaces().filter(|placed| placed.id != SurfaceId::Shared);
        layers.chain(self.tint).chain([self.shared]).find(|placed| placed.surface.switches.color.is_some())
    }
}

impl Screen {
    pub(super) fn view(&self) -> View<'_> {
        self.view_through(|_| false)
    }

    /// Every surface, from the top down, whether or not it is visible.
    pub(super) fn stacking_order(&self) -> impl Iterator<Item = Placed<'_>> {
        let in_front = self.layers.top_down().filter(|layer| !layer.is_behind()).map(Placed::of_layer);
        let notice =
            self.notice.iter().map(|notice| Placed { id: SurfaceId::Notice, layer: None, surface: &notice.surface });
        let behind = self.layers.top_down().filter(|layer| layer.is_behind()).map(Placed::of_layer);
        in_front.chain(notice).chain([self.placed_shared()]).chain(behind)
    }

    fn placed_shared(&self) -> Placed<'_> {
        Placed { id: SurfaceId::Shared, layer: None, surface: &self.shared }
    }

    /// What would be visible if some layers, or the notice, were transparent.
    pub(super) fn view_through(&self, is_transparent: impl Fn(&Placed<'_>) -> bool) -> View<'_> {
        let covers = |placed: &Placed<'_>| match placed.id {
            SurfaceId::Shared => !self.shared.is_blank(),
            _ => placed.layer.is_none_or(Layer::covers) && !is_transparent(placed),
        };
        let shared = self.placed_shared();
        // A blank shared screen is still seen wherever nothing else is.
        let stack = self.stacking_order().filter(covers).chain([shared]);

        // For each row, a bit for each column that is covered. No display has more than 40.
        let mut covered = vec![0_u64; self.size().rows];
        let mut visible = Vec::new();
        for placed in stack {
            let Position { row, column } = placed.corner();
            let size = placed.surface.size;
            let columns = ((1 << size.columns) - 1) << column;
            let rows = &mut covered[row..row + size.rows];
            if rows.iter().any(|covered| columns & !covered != 0) {
                visible.push(placed);
                rows.iter_mut().for_each(|covered| *covered |= columns);
            }
        }
        let tint = self.layers.top_down().find(|layer| !layer.covers() && layer.surface.switches.color.is_some());
        View { visible, shared, tint: tint.map(Placed::of_layer) }
    }
}
