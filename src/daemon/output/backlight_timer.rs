//! Turns the backlight off when nothing has happened for a while.

use std::time::{Duration, Instant};

use crate::screen::Screen;
use crate::text::Cell;

pub struct BacklightTimer {
    timeout: Duration,
    pub ends: Instant,
    /// The shared screen's text when it last woke the backlight. Writing the same text again does not wake it.
    text: Vec<Vec<Cell>>,
}

impl BacklightTimer {
    pub fn new(timeout: Duration, now: Instant) -> Self {
        Self { timeout, ends: now + timeout, text: Vec::new() }
    }

    /// Restarts the timeout if the screen has new text, or something has woken the backlight.
    pub fn follow(&mut self, screen: &Screen, now: Instant) {
        let changes = screen.changes().unwrap_or_default();
        let new_text = changes.shared.then(|| screen.shared_text()).filter(|text| *text != self.text);
        if changes.wake || new_text.is_some() {
            self.ends = now + self.timeout;
        }
        if let Some(text) = new_text {
            self.text = text;
        }
    }

    pub fn has_timed_out(&self, screen: &Screen, now: Instant) -> bool {
        self.ends <= now && !screen.needs_backlight(now)
    }
}
