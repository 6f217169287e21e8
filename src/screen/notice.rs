//! A message from the daemon itself. It covers the shared screen.

use std::time::Instant;

use super::Screen;
use super::surface::Surface;
use crate::protocol::Symbol;
use crate::text::Marquee;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NoticeKind {
    /// It ends when any client draws.
    Greeting,
    /// It ends when a client draws, unless that is in a background layer.
    Status,
    /// It stays until the daemon ends it.
    Sticky,
}

#[derive(Debug)]
pub struct Notice {
    pub(super) surface: Surface,
    kind: NoticeKind,
}

impl Notice {
    /// Shows as many lines of `text` as fit. Long lines scroll, except in a greeting.
    pub fn new(text: &str, kind: NoticeKind, screen: &Screen, now: Instant) -> Self {
        let mut surface = Surface::new(screen.size());
        for (row, line) in text.lines().take(surface.size.rows).enumerate() {
            let symbols: Vec<_> = line.chars().map(Symbol::Char).collect();
            let cells = screen.shaper.shape(&symbols);
            if kind == NoticeKind::Greeting {
                surface.set_row(row, cells);
            } else {
                surface.set_marquee(row, cells, Marquee::plain(now));
            }
        }
        surface.switches.display = Some(true);
        Self { surface, kind }
    }

    /// Keeps the backlight off while this notice is shown.
    pub fn dark(mut self) -> Self {
        self.surface.switches.backlight = Some(false);
        self
    }

    pub(super) fn ends_on_drawing(&self, in_background_layer: bool) -> bool {
        self.kind == NoticeKind::Greeting || (self.kind == NoticeKind::Status && !in_background_layer)
    }
}
