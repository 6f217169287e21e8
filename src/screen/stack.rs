//! The shared screen with the layers above and behind it, and what has changed on them.

use std::time::Instant;

use super::Notice;
use super::frame::{Frame, Placed};
use super::layers::{Layer, LayerId, Layers};
use super::pen::FLASH;
use super::surface::Surface;
use crate::protocol::{ChangedMode, LayerReport};
use crate::text::{Cell, Shaper};
use crate::types::{Modes, Position, Size};

/// What a client draws on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Shared,
    Layer(LayerId),
    /// Its layer was refused.
    Nowhere,
}

/// What has happened since the last frame was taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Changes {
    pub shared: bool,
    pub cleared: bool,
    /// A client asked for the controller to be initialised again.
    pub initialise: bool,
    /// The backlight's timeout starts again.
    pub wake: bool,
}

#[derive(Debug)]
pub struct Screen {
    /// To be set before the first session begins.
    pub shaper: Shaper,
    pub is_shutting_down: bool,
    pub(super) shared: Surface,
    pub(super) layers: Layers,
    changes: Option<Changes>,
    notice: Option<Notice>,
    default_modes: Modes,
}

impl Screen {
    /// `two_lines` is the mode in which the controller lights the whole display.
    pub fn new(size: Size, two_lines: bool) -> Self {
        Self {
            shaper: Shaper::default(),
            is_shutting_down: false,
            shared: Surface::new(size),
            layers: Layers::default(),
            changes: None,
            notice: None,
            default_modes: Modes::usual(two_lines),
        }
    }

    pub fn size(&self) -> Size {
        self.shared.size
    }

    pub fn layers(&self, now: Instant) -> Vec<LayerReport> {
        self.layers.report(now)
    }

    pub fn is_blank(&self) -> bool {
        self.shared.is_blank()
    }

    /// Whether anything but the shared screen is seen.
    pub fn is_covered(&self) -> bool {
        !self.in_view().iter().all(|placed| std::ptr::eq(placed.surface, &self.shared))
    }

    /// The shared screen's modes that a client has changed, and that a user might think are a fault.
    pub fn changed_modes(&self) -> Vec<ChangedMode> {
        let switches = self.shared.switches;
        let two_lines = self.default_modes.two_lines;
        let changed_modes = [
            (ChangedMode::DisplayOff, switches.display == Some(false)),
            (ChangedMode::OneLine, two_lines && switches.two_lines == Some(false)),
            (ChangedMode::TwoLines, !two_lines && switches.two_lines == Some(true)),
            (ChangedMode::TallFont, switches.tall_font == Some(true)),
            (ChangedMode::Shifted, self.shared.shift != 0),
            (ChangedMode::Cursor, self.shared.cursor.is_on()),
        ];
        changed_modes.into_iter().filter_map(|(mode, holds)| holds.then_some(mode)).collect()
    }

    /// Whether no client has anything to show.
    pub fn is_unused(&self) -> bool {
        self.is_blank() && !self.layers.top_down().any(|layer| layer.is_drawn_on)
    }

    pub fn set_notice(&mut self, notice: Option<Notice>) {
        self.notice = notice;
        self.changed();
    }

    pub fn end_all_layers(&mut self) {
        self.end_layers(|_| true);
    }

    pub fn frame(&self, now: Instant) -> Frame {
        // A layer without text covers nothing, but it can still color the backlight.
        let mut empty_layers = self.layers.top_down().filter(|layer| !layer.is_drawn_on);
        let color = empty_layers.find_map(|layer| layer.surface.switches.color);
        Frame::compose(&self.in_view(), &self.shared, Modes { color, ..self.default_modes }, now)
    }

    /// The shared screen's rows, without their trailing blanks.
    pub fn shared_text(&self) -> Vec<Vec<Cell>> {
        let length = |cells: &[Cell]| cells.iter().rposition(|cell| !cell.is_blank()).map_or(0, |last| last + 1);
        self.shared.rows.iter().map(|row| row.cells[..length(&row.cells)].to_vec()).collect()
    }

    /// Whether something overrides the backlight's timeout: an alert, a flash, or a wake that is still pending.
    pub fn needs_backlight(&self, now: Instant) -> bool {
        let flashes = |surface: &Surface| surface.flash_until.is_some_and(|end| end > now);
        self.shows_alert()
            || self.changes.is_some_and(|changes| changes.wake)
            || flashes(&self.shared)
            || self.in_view().iter().any(|placed| flashes(placed.surface))
    }

    /// Wakes the backlight. If it was switched off, it only flashes.
    pub fn wake_for_button(&mut self, now: Instant) {
        if self.shared.switches.backlight == Some(false) {
            self.shared.flash_until = Some(now + FLASH);
        }
        self.changed().wake = true;
    }

    /// When the frame next changes without any input from a client.
    pub fn next_change(&self, now: Instant) -> Option<Instant> {
        let in_view = self.in_view();
        let surfaces = in_view.iter().map(|placed| placed.surface);
        let flash = self.shared.flash_until.filter(|&end| end > now);
        surfaces
            .filter_map(|surface| surface.next_change(now))
            .chain(flash)
            .chain(self.layers.top_down().filter_map(|layer| layer.ends))
            .min()
    }

    /// `None` if nothing has happened since they were last taken.
    pub fn changes(&self) -> Option<Changes> {
        self.changes
    }

    pub fn take_changes(&mut self) -> Changes {
        self.changes.take().unwrap_or_default()
    }

    /// Records that the frame may have changed.
    pub fn changed(&mut self) -> &mut Changes {
        self.changes.get_or_insert_default()
    }

    /// Ends the layers whose time is up.
    pub fn expire(&mut self, now: Instant) {
        self.end_layers(|layer| layer.ends.is_some_and(|end| end <= now));
    }

    pub(super) fn end_layers(&mut self, ends: impl Fn(&Layer) -> bool) {
        if self.layers.remove(ends) {
            self.changed();
        }
    }

    /// Resets the shared screen, except its custom characters. Also ends timed layers whose clients have disconnected.
    pub(super) fn reset(&mut self) {
        let size = self.size();
        if let Some(shared) = self.draw_on(Target::Shared, true) {
            *shared = Surface { glyphs: shared.glyphs, ..Surface::new(size) };
        }
        self.end_layers(|layer| layer.is_abandoned && !layer.is_alert());
    }

    /// The visible surfaces, from the top down. While the shared screen is blank, the layers behind it are visible.
    fn in_view(&self) -> Vec<Placed<'_>> {
        let whole = |surface| Placed { origin: Position::default(), surface };
        let placed = |behind| {
            let layers =
                self.layers.top_down().filter(move |layer| layer.is_drawn_on && (layer.priority < 0) == behind);
            layers.map(|layer| Placed { origin: layer.origin, surface: &layer.surface })
        };
        let mut stack: Vec<_> = placed(false).chain(self.notice.iter().map(|notice| whole(&notice.surface))).collect();
        if self.shared.is_blank() {
            stack.extend(placed(true));
        }
        stack.push(whole(&self.shared));
        let covering = stack.iter().position(|placed| placed.surface.size == self.size());
        stack.truncate(covering.map_or(stack.len(), |index| index + 1));
        stack
    }

    /// How many layers are above `target`, or `None` if it is hidden. Layers whose clients have disconnected do not
    /// count.
    pub(super) fn depth(&self, target: Target) -> Option<usize> {
        let drawn = Vec::from_iter(self.layers.top_down().filter(|layer| layer.is_drawn_on && !layer.is_abandoned));
        let in_front = drawn.partition_point(|layer| layer.priority >= 0);
        let index = match target {
            Target::Shared => in_front,
            Target::Layer(id) => drawn.iter().position(|layer| layer.id == id)?,
            Target::Nowhere => return None,
        };
        let is_behind = target != Target::Shared && index >= in_front;
        let is_hidden = drawn[..index].iter().any(|layer| layer.surface.size == self.size());
        (!is_hidden && (!is_behind || self.is_blank())).then_some(index + usize::from(is_behind))
    }

    pub fn shows_alert(&self) -> bool {
        self.layers.top_down().next().is_some_and(Layer::is_alert)
    }

    /// Ends the visible alert.
    pub fn dismiss_alert(&mut self) {
        let top = self.layers.top_down().next().map(|layer| layer.id);
        self.end_layers(|layer| layer.is_alert() && Some(layer.id) == top);
    }

    /// The surface to draw on, or `None` once a layer has ended.
    pub(super) fn draw_on(&mut self, target: Target, visibly: bool) -> Option<&mut Surface> {
        let (surface, is_behind) = match target {
            Target::Shared => (&mut self.shared, false),
            Target::Layer(id) => {
                let layer = self.layers.get_mut(id)?;
                layer.is_drawn_on |= visibly;
                (&mut layer.surface, layer.priority < 0)
            }
            Target::Nowhere => return None,
        };
        self.changes.get_or_insert_default().shared |= target == Target::Shared;
        self.notice.take_if(|notice| notice.ends_on_drawing(is_behind));
        Some(surface)
    }
}
