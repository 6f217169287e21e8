//! The rule for when the backlight wakes, and its timeout.
//!
//! It wakes when a program changes the text or the color that is seen, asks for light, or shows an alert, and when a
//! button is pressed. What changes by itself, such as a marquee or a layer whose time is up, does not wake it.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::{Duration, Instant};

use super::Screen;
use super::frame::{self, resolve};
use super::view::{SurfaceId, View};
use crate::types::Modes;

/// How long a backlight that is switched off stays on after a flash or a press.
pub(super) const FLASH: Duration = Duration::from_secs(4);

/// What the timeout does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Idle {
    Dark,
    /// The backlight is at most this bright, in percent.
    Dim(u8),
    /// The display is turned off. An OLED has no backlight, and wears out while it shows text.
    Blank,
    /// lcdterm cannot control the backlight, so it is never dark, and no press is spent on waking it.
    Unchanged,
}

impl Idle {
    pub(super) fn apply(self, modes: &mut Modes) {
        match self {
            Self::Dark => modes.backlight = false,
            Self::Dim(percent) => modes.brightness = modes.brightness.min(percent),
            Self::Blank => modes.display = false,
            Self::Unchanged => {}
        }
    }
}

#[derive(Debug)]
pub(super) struct BacklightTimer {
    timeout: Duration,
    pub ends: Instant,
    /// What the last frame showed.
    seen: Vec<Sight>,
}

/// What one cell shows, or the backlight's color, and the surface that it comes from.
#[derive(Debug)]
struct Sight {
    /// `None` if nothing has set a color.
    surface: Option<SurfaceId>,
    fingerprint: u64,
}

impl Screen {
    /// A new timeout starts at `now`. The same one again keeps running.
    pub fn set_backlight_timeout(&mut self, timeout: Option<Duration>, now: Instant) {
        if timeout != self.timer.as_ref().map(|timer| timer.timeout) {
            let seen = self.sights(&self.view(), now);
            self.timer = timeout.map(|timeout| BacklightTimer { timeout, ends: now + timeout, seen });
            self.mark_changed();
        }
    }

    /// Starts the timeout again. A backlight that has been switched off stays off.
    pub fn wake(&mut self, now: Instant) {
        if let Some(timer) = &mut self.timer {
            timer.ends = now + timer.timeout;
        }
        self.mark_changed();
    }

    /// Ends a flash, for the last frame before the daemon stops. Nothing would end it afterwards.
    pub fn end_flash(&mut self) {
        self.shared.flash_until = None;
        self.mark_changed();
    }

    /// Wakes the backlight, or flashes it if it has been switched off. Returns whether it was dark and is now lit.
    pub(super) fn wake_for_button(&mut self, now: Instant) -> bool {
        let was_lit = self.is_lit(now);
        if self.shared.switches.backlight == Some(false) {
            self.shared.flash_until = Some(now + FLASH);
        }
        self.wake(now);
        !was_lit && self.is_lit(now)
    }

    /// A program has turned the backlight on or set its brightness, on that surface.
    pub(super) fn ask_for_light(&mut self, id: SurfaceId, now: Instant) {
        if self.timer.is_some() && self.view().deciding_modes().any(|placed| placed.id == id) {
            self.wake(now);
        }
    }

    /// Whether the backlight is dark or dim, or an OLED is blank, only because of the timeout.
    pub fn is_asleep(&self, now: Instant) -> bool {
        let view = self.view();
        let awake = frame::modes(&view, self.default_modes, now);
        self.can_be_read(awake) && self.modes(&view, now) != awake
    }

    fn is_lit(&self, now: Instant) -> bool {
        self.can_be_read(self.modes(&self.view(), now))
    }

    fn can_be_read(&self, modes: Modes) -> bool {
        match self.idle {
            Idle::Dark | Idle::Dim(_) => modes.backlight,
            Idle::Blank => modes.display,
            Idle::Unchanged => true,
        }
    }

    pub(super) fn has_backlight_timed_out(&self, view: &View<'_>, now: Instant) -> bool {
        let Some(timer) = &self.timer else { return false };
        timer.ends <= now
            && !self.shows_alert()
            && !view.deciding_modes().any(|placed| placed.surface.is_flashing(now))
            && !self.has_news(&timer.seen, &self.sights(view, now))
    }

    /// Wakes the backlight if a program has changed what is seen since the last frame.
    pub(super) fn follow_news(&mut self, now: Instant) {
        if let Some(mut timer) = self.timer.take() {
            let seen = self.sights(&self.view(), now);
            if self.has_news(&timer.seen, &seen) {
                timer.ends = now + timer.timeout;
            }
            timer.seen = seen;
            self.timer = Some(timer);
        }
        self.drawn_by_programs.clear();
    }

    /// The surface that was seen before counts too, because clearing the shared screen uncovers the dashboard.
    fn has_news(&self, before: &[Sight], after: &[Sight]) -> bool {
        let is_drawn = |sight: &Sight| sight.surface.is_some_and(|id| self.drawn_by_programs.contains(&id));
        before
            .iter()
            .zip(after)
            .any(|(old, new)| old.fingerprint != new.fingerprint && (is_drawn(old) || is_drawn(new)))
    }

    /// A sight for each cell, and then one for the color. A marquee counts as its whole text, so scrolling changes
    /// nothing.
    fn sights(&self, view: &View<'_>, now: Instant) -> Vec<Sight> {
        let two_lines = view.top().surface.switches.two_lines.unwrap_or(self.default_modes.two_lines);
        let mut sights: Vec<Sight> = Vec::new();
        let mut marquees = HashMap::new();
        for position in view.size().positions() {
            let (placed, inside) = view.at(position);
            let surface = placed.surface;
            let fingerprint = match surface.source(inside, two_lines) {
                Some(source) if surface.rows[source.row].marquee.is_some() => {
                    let text = &surface.rows[source.row].cells;
                    *marquees.entry((placed.id, source.row)).or_insert_with(|| fingerprint(text))
                }
                Some(source) => fingerprint(&resolve(surface.cell(source, now), surface, &self.shared)),
                None => 0,
            };
            sights.push(Sight { surface: Some(placed.id), fingerprint });
        }
        let colored = view.deciding_color();
        let color = colored.and_then(|placed| placed.surface.switches.color).map(|color| color.0);
        sights.push(Sight { surface: colored.map(|placed| placed.id), fingerprint: fingerprint(&color) });
        sights
    }
}

fn fingerprint(value: &impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
