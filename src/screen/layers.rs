//! The layers and alerts: their order, when they end, and their limits.

use std::time::Instant;

use super::surface::Surface;
use super::{Origin, alert};
use crate::protocol::{Alert, LayerReport, LayerRole, LayerSpec, PRIORITY, Refusal};
use crate::text::Shaper;
use crate::types::{Position, Size};

const MAX_LAYERS: usize = 64;
const MAX_ALERTS: usize = 64;
/// The most cells in all layers together. Alerts have a separate limit of the same size.
const MAX_CELLS: usize = 32 * 1024;
/// A marquee of up to this many cells is never refused.
const SHORT_MARQUEE: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct LayerId(u64);

/// What a layer is. With a negative priority, it is behind the shared screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LayerKind {
    /// A connected client draws on it.
    Client {
        priority: i32,
        /// It covers nothing until it is drawn on, so that it appears with its first text in place.
        is_drawn_on: bool,
        /// The client draws choices in it, so it gets presses only while nothing covers any of it.
        needs_full_view: bool,
    },
    /// Text that stays as it is until its time is up, as from `write --for`.
    Timed { priority: i32 },
    /// Timed text that interrupts the layers of the default priority, and leaves them their presses.
    Warning,
    /// A menu that the daemon runs for a client.
    Menu,
    /// The picture that stays for a moment after the user has closed a menu.
    ClosedMenu,
    Alert {
        /// It belongs to the client that waits for its end.
        is_awaited: bool,
    },
}

impl LayerKind {
    pub fn of(spec: &LayerSpec) -> Self {
        if spec.is_warning {
            return Self::Warning;
        }
        Self::Client { priority: spec.priority, is_drawn_on: false, needs_full_view: spec.holds_menu }
    }

    /// A layer lies above those with a lower rank, and above the older ones of its own.
    fn rank(self) -> (i32, bool) {
        (self.priority(), self == Self::Warning)
    }

    fn priority(self) -> i32 {
        match self {
            Self::Client { priority, .. } | Self::Timed { priority } => priority,
            Self::Warning => LayerSpec::default().priority,
            Self::Menu | Self::ClosedMenu => PRIORITY.end() + 1,
            Self::Alert { .. } => i32::MAX,
        }
    }

    fn role(self) -> LayerRole {
        match self {
            Self::Client { .. } => LayerRole::Client,
            Self::Timed { .. } => LayerRole::Timed,
            Self::Warning => LayerRole::Warning,
            Self::Menu => LayerRole::Menu,
            Self::ClosedMenu => LayerRole::ClosedMenu,
            Self::Alert { .. } => LayerRole::Alert,
        }
    }
}

#[derive(Debug)]
pub struct Layer {
    pub id: LayerId,
    pub kind: LayerKind,
    /// Where its top left cell is on the display.
    pub corner: Position,
    pub surface: Surface,
    pub ends: Option<Instant>,
    /// Who opened it.
    pub origin: Origin,
    /// An alert without an end or a client. Only the state file can bring it back after a restart.
    pub to_save: Option<Box<Alert>>,
}

impl Layer {
    pub fn is_behind(&self) -> bool {
        self.kind.priority() < 0
    }

    pub fn is_timed_text(&self) -> bool {
        matches!(self.kind, LayerKind::Timed { .. })
    }

    pub fn has_client(&self) -> bool {
        matches!(self.kind, LayerKind::Client { .. } | LayerKind::Menu)
    }

    /// Whether it hides what is below it.
    pub fn covers(&self) -> bool {
        !matches!(self.kind, LayerKind::Client { is_drawn_on: false, .. })
    }

    pub fn needs_full_view(&self) -> bool {
        matches!(self.kind, LayerKind::Client { needs_full_view: true, .. } | LayerKind::Menu)
    }

    pub fn is_alert(&self) -> bool {
        matches!(self.kind, LayerKind::Alert { .. })
    }

    fn is_awaited(&self) -> bool {
        self.kind == LayerKind::Alert { is_awaited: true }
    }

    fn is_alert_like(&self, surface: &Surface) -> bool {
        self.is_alert() && self.surface.rows.iter().zip(&surface.rows).all(|(a, b)| a.cells == b.cells)
    }

    fn report(&self, now: Instant) -> LayerReport {
        LayerReport {
            kind: self.kind.role(),
            alert: self.is_alert(),
            priority: self.kind.priority(),
            row: self.corner.row + 1,
            column: self.corner.column + 1,
            rows: self.surface.size.rows,
            columns: self.surface.size.columns,
            seconds_left: self.ends.map(|end| end.saturating_duration_since(now).as_secs_f64().ceil() as u64),
            pid: if let Origin::Socket { pid } = self.origin { Some(pid) } else { None },
            connected: self.has_client() || self.is_awaited(),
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

    pub fn get(&self, id: LayerId) -> Option<&Layer> {
        self.stack.iter().find(|layer| layer.id == id)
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

    pub fn open(
        &mut self,
        kind: LayerKind,
        spec: &LayerSpec,
        display: Size,
        origin: Origin,
        now: Instant,
    ) -> Result<&mut Layer, Refusal> {
        let corner = Position { row: spec.row, column: spec.column };
        let room = Size::new(display.columns.saturating_sub(spec.column), display.rows.saturating_sub(spec.row));
        let size = Size::new(spec.columns.unwrap_or(room.columns), spec.rows.unwrap_or(room.rows));
        if size.cells() == 0 || size.columns > room.columns || size.rows > room.rows {
            return Err(Refusal::LayerOutside { corner, display });
        }
        if self.others().count() >= MAX_LAYERS {
            let id = self.layer_to_evict(origin).ok_or(Refusal::TooManyLayers(MAX_LAYERS))?;
            self.remove(|layer| layer.id == id);
        }
        let ends = spec.lifetime.map(|lifetime| now + lifetime);
        let mut surface = Surface::new(size);
        surface.switches.color = spec.color;
        let id = self.next_id();
        let layer = self.insert(Layer { id, kind, corner, surface, ends, origin, to_save: None });
        if layer.needs_full_view() {
            layer.surface.switches.display = Some(true);
        }
        Ok(layer)
    }

    /// Called when the layer's client leaves it. If it has a set time and has been drawn on, it stays until then.
    pub fn abandon(&mut self, id: LayerId) {
        let Some(layer) = self.get_mut(id).filter(|layer| layer.ends.is_some() && layer.covers()) else {
            self.remove(|layer| layer.id == id);
            return;
        };
        layer.kind = match layer.kind {
            LayerKind::Menu => LayerKind::ClosedMenu,
            LayerKind::Client { priority, .. } => LayerKind::Timed { priority },
            kind => kind,
        };
        self.remove_hidden_by(id);
    }

    /// A job that renews its row every minute must not pile up layers that can never be seen again.
    pub fn remove_hidden_by(&mut self, id: LayerId) {
        let Some(layer) = self.get(id) else { return };
        let place = |layer: &Layer| (layer.kind.rank(), layer.corner, layer.surface.size);
        let covered = place(layer);
        let ends = layer.ends;
        self.remove(|older| !older.has_client() && older.id < id && place(older) == covered && older.ends <= ends);
    }

    /// Keeps what fits on a display of another size. A layer that reached the right edge still does.
    pub fn resize(&mut self, old: Size, new: Size, now: Instant) {
        self.remove(|layer| layer.corner.row >= new.rows || layer.corner.column >= new.columns);
        for layer in &mut self.stack {
            let room = Size::new(new.columns - layer.corner.column, new.rows - layer.corner.row);
            let Size { columns, rows } = layer.surface.size;
            let columns = if layer.corner.column + columns == old.columns { room.columns } else { columns };
            let rows = if layer.surface.size == old { room.rows } else { rows };
            let scrolls = layer.is_alert();
            layer.surface.resize(Size::new(columns.min(room.columns), rows.min(room.rows)), scrolls, now);
        }
    }

    /// Every layer that opens later has a larger ID.
    pub fn newest_id(&self) -> LayerId {
        LayerId(self.opened)
    }

    /// Moves a layer above the others of its priority.
    pub fn raise(&mut self, id: LayerId) {
        let Some(index) = self.stack.iter().position(|layer| layer.id == id) else { return };
        let above_equals = self.above_equals(self.stack[index].kind);
        self.stack[index..above_equals].rotate_left(1);
    }

    /// Alerts stack up, and each keeps its own time: a longer one returns when a shorter one ends.
    /// A repeated alert moves to the top, but one that is awaited always has a layer of its own. At the limit, the
    /// oldest alert is removed, if possible one that nobody waits for.
    pub fn alert(&mut self, alert: &Alert, display: Size, shaper: Shaper, origin: Origin, now: Instant) -> LayerId {
        let mut surface = Surface::new(display);
        let mut ends = alert.lifetime.map(|lifetime| now + lifetime);
        alert::draw(alert, shaper, &mut surface, now);
        let mut id = self.next_id();
        let is_repeated = |layer: &Layer| !alert.is_awaited && !layer.is_awaited() && layer.is_alert_like(&surface);
        if let Some(index) = self.stack.iter().position(is_repeated) {
            let repeated = self.stack.remove(index);
            // A press that has begun on it still dismisses it.
            id = repeated.id;
            surface = repeated.surface;
            ends = ends.zip(repeated.ends).map(|(new, old)| new.max(old));
        }
        surface.switches.color = alert.color;
        while self.alerts().count() >= MAX_ALERTS || cell_count(self.alerts()) > MAX_CELLS {
            let oldest = self.alerts().min_by_key(|layer| layer.is_awaited()).map(|layer| layer.id);
            self.remove(|layer| Some(layer.id) == oldest);
        }
        let kind = LayerKind::Alert { is_awaited: alert.is_awaited };
        let to_save =
            (ends.is_none() && !alert.is_awaited).then(|| Box::new(Alert { lifetime: None, ..alert.clone() }));
        self.insert(Layer { id, kind, corner: Position::default(), surface, ends, origin, to_save }).id
    }

    /// That alert and the others with its text, which the user sees as one.
    pub fn alerts_like(&self, id: LayerId) -> Vec<LayerId> {
        let Some(alert) = self.get(id) else { return Vec::new() };
        self.stack.iter().filter(|layer| layer.is_alert_like(&alert.surface)).map(|layer| layer.id).collect()
    }

    /// Whether the layers have room for `cells` more cells.
    pub fn have_room(&self, cells: usize) -> bool {
        cells <= SHORT_MARQUEE || cell_count(self.others()) <= MAX_CELLS
    }

    fn next_id(&mut self) -> LayerId {
        self.opened += 1;
        LayerId(self.opened)
    }

    fn insert(&mut self, layer: Layer) -> &mut Layer {
        let above_equals = self.above_equals(layer.kind);
        self.stack.insert(above_equals, layer);
        &mut self.stack[above_equals]
    }

    fn above_equals(&self, kind: LayerKind) -> usize {
        self.stack.partition_point(|layer| layer.kind.rank() <= kind.rank())
    }

    /// The layer to remove at the limit: the oldest without a client, or else one from a process that has far more
    /// layers than `origin`.
    fn layer_to_evict(&self, origin: Origin) -> Option<LayerId> {
        if let Some(oldest) = self.others().filter(|layer| !layer.has_client()).map(|layer| layer.id).min() {
            return Some(oldest);
        }
        let held_by = |origin| self.others().filter(|layer| layer.origin == origin).count();
        let layer = self.others().max_by_key(|layer| held_by(layer.origin))?;
        (held_by(layer.origin) > held_by(origin) + 1).then_some(layer.id)
    }

    fn alerts(&self) -> impl Iterator<Item = &Layer> {
        self.stack.iter().filter(|layer| layer.is_alert())
    }

    /// The layers that are not alerts.
    fn others(&self) -> impl Iterator<Item = &Layer> {
        self.stack.iter().filter(|layer| !layer.is_alert())
    }
}

fn cell_count<'a>(layers: impl Iterator<Item = &'a Layer>) -> usize {
    layers.map(|layer| layer.surface.cell_count()).sum()
}
