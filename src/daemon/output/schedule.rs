//! Decides when and how to paint the screen on the display. No I/O.

use std::time::{Duration, Instant};

use crate::hd44780::Paint;
use crate::screen::{Changes, Frame, Screen};
use crate::types::RateLimiter;

/// Liquid crystal cannot follow more than about 30 frames a second.
const FRAME_PERIOD: Duration = Duration::from_millis(33);
/// A shell's printf writes line by line, so one update often comes as several.
const BURST: Duration = Duration::from_millis(100);
/// A paint that a client waits for counts as this many times its real duration, up to one frame period.
const AWAITED_CHARGE: u32 = 3;
/// How long a clear waits for new text, so that clearing and writing the same text again does not flicker.
const CLEAR_GRACE: Duration = Duration::from_millis(20);
/// Initializing the controller is slow. If clients ask for it more often than this, the screen is only cleared.
const INITIALISATION_PERIOD: Duration = Duration::from_secs(1);

pub struct Schedule {
    frames: RateLimiter,
    awaited_paints: RateLimiter,
    initialisations: RateLimiter,
    /// The last frame that was taken.
    frame: Frame,
    grace_ends: Option<Instant>,
    due: Option<Instant>,
}

impl Schedule {
    pub fn new(screen: &mut Screen, now: Instant) -> Self {
        let mut schedule = Self {
            frames: RateLimiter::new(BURST),
            awaited_paints: RateLimiter::new(BURST),
            initialisations: RateLimiter::new(INITIALISATION_PERIOD),
            frame: screen.frame(now),
            grace_ends: None,
            due: None,
        };
        schedule.take(screen, now);
        schedule
    }

    pub fn frame(&self) -> &Frame {
        &self.frame
    }

    /// When to call `take_if_due` again, even if no client changes the screen.
    pub fn deadline(&self) -> Option<Instant> {
        self.due
    }

    /// Takes a new frame if one is due. `awaited` says that a client is waiting for it.
    pub fn take_if_due(&mut self, screen: &mut Screen, awaited: bool, now: Instant) -> Option<Changes> {
        if self.due.is_some_and(|time| time <= now) {
            screen.mark_changed();
        }
        screen.expire(now);
        let changes = screen.changes()?;
        let allowed = if awaited { &self.awaited_paints } else { &self.frames }.next_allowed(now);
        if allowed > now {
            self.due = Some(allowed);
            return None;
        }
        let frame = screen.frame(now);
        let emptied = changes.shared && screen.is_blank() && frame.cells != self.frame.cells;
        let text_may_follow = !awaited && changes.cleared && (emptied || frame.only_erases(&self.frame));
        if text_may_follow && *self.grace_ends.get_or_insert(now + CLEAR_GRACE) > now {
            self.due = self.grace_ends;
            return None;
        }
        Some(self.take(screen, now))
    }

    /// Takes a new frame, and returns what has changed since the last.
    pub fn take(&mut self, screen: &mut Screen, now: Instant) -> Changes {
        let (frame, changes) = screen.take_frame(now);
        self.frame = frame;
        self.grace_ends = None;
        self.due = screen.next_change(now);
        changes
    }

    /// How to paint the frame that was taken with `changes`.
    pub fn choose_paint(&mut self, changes: &Changes, screen: &Screen, now: Instant) -> Paint {
        if !changes.initialise || self.initialisations.next_allowed(now) > now {
            return Paint::Update;
        }
        self.initialisations.spend(now, INITIALISATION_PERIOD);
        // Initializing blanks the display, and one client must not blank another client's layer.
        if screen.is_covered() { Paint::Restore } else { Paint::Initialise }
    }

    /// Records that the frame taken at `now` has been painted, and that painting took `cost`.
    pub fn painted(&mut self, now: Instant, cost: Duration, awaited: bool) {
        if awaited {
            self.awaited_paints.spend(now, (cost * AWAITED_CHARGE).min(FRAME_PERIOD).max(cost));
        } else {
            // Even under a flood of updates, a slow bus stays free half of the time.
            self.frames.spend(now, FRAME_PERIOD.max(2 * cost));
        }
    }
}
