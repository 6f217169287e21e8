//! The layers and alerts: their order, when they end, and their limits.

use std::time::Instant;

use super::alert;
use super::surface::Surface;
use crate::protocol::{Alert, LayerReport, LayerSpec, Refusal};
use crate::text::Shaper;
use crate::types::{Position, Size};

const MAX_LAYERS: usize = 64;
const MAX_ALERTS: usize = 64;
/// The most cells in all layers together. Alerts have a separate limit of the same size.
const MAX_CELLS: usize = 32 * 1024;
/// A marquee of up to this many cells is never refused.
const SHORT_MARQUEE: usize = 256;
const ALERT_PRIORITY: i32 = i32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LayerId(u64);

#[derive(Debug)]
pub struct Layer {
    pub id: LayerId,
    pub priority: i32,
    pub origin: Position,
    pub surface: Surface,
    pub ends: Option<Instant>,
    /// A layer covers nothing until it is drawn on, so that it appears with its first text in place.
    pub is_drawn_on: bool,
    pub is_abandoned: bool,
    pid: Option<i32>,
}

impl Layer {
    pub fn is_alert(&self) -> bool {
        self.priority == ALERT_PRIORITY
    }

    fn report(&self, now: Instant) -> LayerReport {
        LayerReport {
            alert: self.is_alert(),
            priority: self.priority,
            row: self.origin.row + 1,
            column: self.origin.column + 1,
            rows: self.surface.size.rows,
            columns: self.surface.size.columns,
            seconds_left: self.ends.map(|end| end.saturating_duration_since(now).as_secs_f64().ceil() as u64),
            pid: self.pid,
            connected: !self.is_abandoned,
        }
    }
}

#[derive(Debug, Default)]
pub struct Layers {
    /// From the bottom to the top.
    stack: Vec<Layer>,
    opened: u64,
}

impl Layers {
    pub fn top_down(&self) -> impl Iterator<Item = &Layer> {
        self.stack.iter().rev()
    }

    pub fn report(&self, now: Instant) -> Vec<LayerReport> {
        self.top_down().map(|layer| layer.report(now)).collect()
    }

    pub fn get_mut(&mut self, id: LayerId) -> Option<&mut Layer> {
        self.stack.iter_mut().find(|layer| layer.id == id)
    }

    /// Returns whether there was any such layer.
    pub fn remove(&mut self, ends: impl Fn(&Layer) -> bool) -> bool {
        let before = self.stack.len();
        self.stack.retain(|layer| !ends(layer));
        self.stack.len() != before
    }

    pub fn open(&mut self, spec: &LayerSpec, display: Size, pid: Option<i32>, now: Instant) -> Result<&Layer, Refusal> {
        let origin = Position { row: spec.row, column: spec.column };
        let room = Size::new(display.columns.saturating_sub(spec.column), display.rows.saturating_sub(spec.row));
        let size = Size::new(spec.columns.unwrap_or(room.columns), spec.rows.unwrap_or(room.rows));
        if size.cells() == 0 || size.columns > room.columns || size.rows > room.rows {
            return Err(Refusal::LayerOutside { origin, display });
        }
        if self.of_kind(false).count() >= MAX_LAYERS {
            let id = self.layer_to_evict(pid).ok_or(Refusal::TooManyLayers(MAX_LAYERS))?;
            self.remove(|layer| layer.id == id);
        }
        let ends = spec.lifetime.map(|lifetime| now + lifetime);
        let mut surface = Surface::new(size);
        surface.switches.color = spec.color;
        Ok(self.insert(spec.priority, origin, surface, ends, pid))
    }

    /// Called when the layer's client disconnects. A timed layer that has been drawn on stays until its time is up.
    pub fn abandon(&mut self, id: LayerId) {
        let Some(layer) = self.get_mut(id).filter(|layer| layer.ends.is_some() && layer.is_drawn_on) else {
            self.remove(|layer| layer.id == id);
            return;
        };
        layer.is_abandoned = true;
        // A job that renews its row every minute must not pile up layers that can never be seen again.
        let place = |layer: &Layer| (layer.priority, layer.origin, layer.surface.size);
        let covered = place(layer);
        let ends = layer.ends;
        self.remove(|older| older.is_abandoned && older.id.0 < id.0 && place(older) == covered && older.ends <= ends);
    }

    /// Alerts stack up, and each keeps its own time: a longer one returns when a shorter one ends.
    /// A repeated alert moves to the top. At the limit, the oldest alert is removed.
    pub fn alert(&mut self, alert: &Alert, display: Size, shaper: Shaper, pid: Option<i32>, now: Instant) {
        let mut surface = Surface::new(display);
        let mut ends = Some(now + alert.lifetime);
        alert::draw(alert, shaper, &mut surface, now);
        let same_text = |layer: &Layer| layer.surface.rows.iter().zip(&surface.rows).all(|(a, b)| a.cells == b.cells);
        if let Some(index) = self.stack.iter().position(|layer| layer.is_alert() && same_text(layer)) {
            let repeated = self.stack.remove(index);
            surface = repeated.surface;
            ends = ends.max(repeated.ends);
        }
        surface.switches.color = alert.color;
        while self.of_kind(true).count() >= MAX_ALERTS || self.cell_count(true) > MAX_CELLS {
            let oldest = self.stack.partition_point(|layer| !layer.is_alert());
            self.stack.remove(oldest);
        }
        let layer = self.insert(ALERT_PRIORITY, Position::default(), surface, ends, pid);
        layer.is_drawn_on = true;
        layer.is_abandoned = true;
    }

    /// Whether the layers have room for `cells` more cells.
    pub fn have_room(&self, cells: usize) -> bool {
        cells <= SHORT_MARQUEE || self.cell_count(false) <= MAX_CELLS
    }

    fn insert(
        &mut self,
        priority: i32,
        origin: Position,
        surface: Surface,
        ends: Option<Instant>,
        pid: Option<i32>,
    ) -> &mut Layer {
        self.opened += 1;
        let id = LayerId(self.opened);
        let above_equals = self.stack.partition_point(|layer| layer.priority <= priority);
        let layer = Layer { id, priority, origin, surface, ends, is_drawn_on: false, is_abandoned: false, pid };
        self.stack.insert(above_equals, layer);
        &mut self.stack[above_equals]
    }

    /// The layer to remove at the limit: the oldest whose client has disconnected, or else one from a process that has
    /// far more layers than `pid`.
    fn layer_to_evict(&self, pid: Option<i32>) -> Option<LayerId> {
        let held_by = |pid| self.of_kind(false).filter(|layer| layer.pid == pid).count();
        let abandoned = self.of_kind(false).filter(|layer| layer.is_abandoned).min_by_key(|layer| layer.id.0);
        let of_biggest_user = || self.of_kind(false).max_by_key(|layer| held_by(layer.pid));
        let spare = abandoned.or_else(|| of_biggest_user().filter(|layer| held_by(layer.pid) > held_by(pid) + 1));
        spare.map(|layer| layer.id)
    }

    fn of_kind(&self, alerts: bool) -> impl Iterator<Item = &Layer> {
        self.stack.iter().filter(move |layer| layer.is_alert() == alerts)
    }

    fn cell_count(&self, alerts: bool) -> usize {
        self.of_kind(alerts).map(|layer| layer.surface.cell_count()).sum()
    }
}
