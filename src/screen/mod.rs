//! The model that clients change: a shared screen and layers, composed into the frame to be seen. No I/O.

mod alert;
mod backlight;
mod frame;
mod layers;
mod menu;
mod notice;
mod pen;
mod router;
mod session;
pub mod snapshot;
mod surface;
mod view;
mod widget;

use std::time::Instant;

use crate::protocol::{Alert, ChangedMode, LayerReport};
use crate::text::Shaper;
use crate::types::{Modes, Size};
use backlight::BacklightTimer;
pub use backlight::Idle;
pub use frame::{Frame, FrameCell};
use layers::{Layer, LayerId, LayerKind, Layers};
pub use notice::{Notice, NoticeKind};
pub use router::Listener;
use router::Presses;
pub use session::{Effect, Origin, Session, Wipe};
use surface::Surface;
use view::{SurfaceId, View};

/// What has happened since the last frame was taken.
#[derive(Clone, Copy, Debug, Default)]
pub struct Changes {
    /// The shared screen, or an alert that is saved with it.
    pub shared: bool,
    pub cleared: bool,
    /// A client asked for the controller to be initialised again.
    pub initialise: bool,
}

/// Everything that could be on the display: the shared screen, the layers above and behind it, and the daemon's notice.
///
/// Each client changes it through a [`Session`]. The daemon takes a [`Frame`] from it whenever it has changed.
#[derive(Debug)]
pub struct Screen {
    pub shaper: Shaper,
    pub is_shutting_down: bool,
    pub idle: Idle,
    /// The buttons can move only one way, so a menu goes on from its end to its beginning.
    pub wraps_menus: bool,
    shared: Surface,
    layers: Layers,
    changes: Option<Changes>,
    notice: Option<Notice>,
    default_modes: Modes,
    timer: Option<BacklightTimer>,
    /// The surfaces whose changes since the last frame wake the backlight, if they are seen.
    drawn_by_programs: Vec<SurfaceId>,
    presses: Presses,
    /// When an alert last covered a menu.
    menu_interrupted: Option<Instant>,
}

impl Screen {
    /// `two_lines` is the mode in which the controller lights the whole display.
    pub fn new(size: Size, two_lines: bool) -> Self {
        Self {
            shaper: Shaper::default(),
            is_shutting_down: false,
            idle: Idle::Dark,
            wraps_menus: false,
            shared: Surface::new(size),
            layers: Layers::default(),
            changes: None,
            notice: None,
            default_modes: Modes::usual(two_lines),
            timer: None,
            drawn_by_programs: Vec::new(),
            presses: Presses::new(),
            menu_interrupted: None,
        }
    }

    pub fn set_two_lines(&mut self, two_lines: bool) {
        self.default_modes = Modes::usual(two_lines);
    }

    pub fn size(&self) -> Size {
        self.shared.size
    }

    /// Keeps what fits. No client may have a layer.
    pub fn resize(&mut self, size: Size, now: Instant) {
        self.layers.resize(self.size(), size, now);
        self.notice = None;
        self.shared.resize(size, false, now);
        self.mark_changed().shared = true;
    }

    pub fn layers(&self, now: Instant) -> Vec<LayerReport> {
        self.layers.report(now)
    }

    pub fn is_blank(&self) -> bool {
        self.shared.is_blank()
    }

    /// Whether anything but the shared screen is seen.
    pub fn is_covered(&self) -> bool {
        self.view().surfaces().any(|placed| placed.id != SurfaceId::Shared)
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
        self.is_blank() && !self.layers.top_down().any(Layer::covers)
    }

    pub fn set_notice(&mut self, notice: Option<Notice>) {
        self.notice = notice;
        self.mark_changed();
    }

    pub fn end_all_layers(&mut self) {
        // The state file keeps its alerts for the next daemon.
        if self.layers.remove(|_| true) {
            self.mark_changed();
        }
    }

    pub fn frame(&self, now: Instant) -> Frame {
        let view = self.view();
        Frame::compose(&view, self.modes(&view, now), now)
    }

    /// The frame to paint, and what has changed since the last one was taken.
    pub fn take_frame(&mut self, now: Instant) -> (Frame, Changes) {
        self.follow_news(now);
        (self.frame(now), self.changes.take().unwrap_or_default())
    }

    /// When the frame next changes without any input from a client.
    pub fn next_change(&self, now: Instant) -> Option<Instant> {
        let view = self.view();
        let steps = view.surfaces().filter_map(|placed| placed.surface.next_step(now));
        let flashes = view.deciding_modes().filter_map(|placed| placed.surface.flash_until);
        let backlight = flashes.chain(self.timer.as_ref().map(|timer| timer.ends)).filter(|&end| end > now);
        let ends = self.layers.top_down().filter_map(|layer| layer.ends);
        steps.chain(backlight).chain(ends).min()
    }

    /// `None` if nothing has happened since they were last taken.
    pub fn changes(&self) -> Option<Changes> {
        self.changes
    }

    /// Records that the frame may have changed.
    pub fn mark_changed(&mut self) -> &mut Changes {
        self.changes.get_or_insert_default()
    }

    /// Ends the layers whose time is up.
    pub fn expire(&mut self, now: Instant) {
        self.end_layers(|layer| layer.ends.is_some_and(|end| end <= now));
    }

    /// The modes that the visible surfaces ask for, or the idle ones if the backlight has timed out.
    fn modes(&self, view: &View<'_>, now: Instant) -> Modes {
        let mut modes = frame::modes(view, self.default_modes, now);
        if self.has_backlight_timed_out(view, now) {
            self.idle.apply(&mut modes);
        }
        modes
    }

    fn end_layers(&mut self, ends: impl Fn(&Layer) -> bool) {
        let was_saved = self.layers.top_down().any(|layer| layer.to_save.is_some() && ends(layer));
        if self.layers.remove(ends) {
            self.mark_changed().shared |= was_saved;
        }
    }

    /// Resets the shared screen, except its custom characters, and ends timed text.
    fn reset(&mut self) {
        let size = self.size();
        if let Some(shared) = self.draw_on(SurfaceId::Shared, true) {
            *shared = Surface { glyphs: shared.glyphs, ..Surface::new(size) };
        }
        self.end_layers(|layer| layer.is_timed_text() || layer.kind == LayerKind::Warning);
    }

    fn shows_alert(&self) -> bool {
        self.layers.top_down().next().is_some_and(Layer::is_alert)
    }

    fn open_alert(&mut self, alert: &Alert, origin: Origin, now: Instant) -> LayerId {
        let is_menu = |layer: &Layer| layer.needs_full_view() || layer.kind == LayerKind::ClosedMenu;
        if !self.shows_alert() {
            self.menu_interrupted = self.layers.top_down().any(is_menu).then_some(now);
        }
        let id = self.layers.alert(alert, self.size(), self.shaper, origin, now);
        self.mark_changed().shared |= self.layers.get(id).is_some_and(|layer| layer.to_save.is_some());
        self.wake(now);
        id
    }

    /// Records that a program has drawn on a surface. That can wake the backlight, and ends the picture of a closed
    /// menu. Layers behind the shared screen, such as the dashboard, do neither.
    fn record_drawing(&mut self, id: SurfaceId, visibly: bool) {
        if matches!(id, SurfaceId::Layer(id) if self.layers.get(id).is_none_or(Layer::is_behind)) {
            return;
        }
        if !self.drawn_by_programs.contains(&id) {
            let has_ended = |id| matches!(id, SurfaceId::Layer(id) if self.layers.get(id).is_none());
            self.drawn_by_programs.retain(|&drawn| !has_ended(drawn));
            self.drawn_by_programs.push(id);
        }
        if visibly {
            self.end_layers(|layer| layer.kind == LayerKind::ClosedMenu);
        }
    }

    /// The surface to draw on, or `None` once a layer has ended.
    fn draw_on(&mut self, id: SurfaceId, visibly: bool) -> Option<&mut Surface> {
        let (surface, is_behind) = match id {
            SurfaceId::Shared => (&mut self.shared, false),
            SurfaceId::Layer(id) => {
                let layer = self.layers.get_mut(id)?;
                if let LayerKind::Client { is_drawn_on, .. } = &mut layer.kind {
                    *is_drawn_on |= visibly;
                }
                let is_behind = layer.is_behind();
                (&mut layer.surface, is_behind)
            }
            SurfaceId::Notice => return None,
        };
        self.changes.get_or_insert_default().shared |= id == SurfaceId::Shared;
        self.notice.take_if(|notice| notice.ends_on_drawing(is_behind));
        Some(surface)
    }
}
