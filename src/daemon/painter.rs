//! Decides when the screen goes to the display, and saves it on the way.

use std::time::{Duration, Instant};

use super::display::Display;
use super::hardware::Hardware;
use super::pacer::Pacer;
use super::state::StateFile;
use crate::config::Settings;
use crate::failure::Failure;
use crate::font::Font;
use crate::protocol::Report;
use crate::screen::{Frame, Screen, Session, snapshot};

/// Liquid crystal cannot follow more than about 30 frames a second.
const FRAME_PERIOD: Duration = Duration::from_millis(33);
/// A shell's printf writes line by line, so one update often comes as several.
const FRAME_BURST: u32 = 4;
/// How long a clear waits for its text, so that sending the same text again blanks nothing.
const CLEAR_GRACE: Duration = Duration::from_millis(20);

pub struct Painter<H: Hardware> {
    pub display: Display<H>,
    font: Font,
    state: Option<StateFile>,
    pacer: Pacer,
    frame: Frame,
    grace_ends: Option<Instant>,
    /// When to look at the screen again, even if no client changes it.
    due: Option<Instant>,
}

impl<H: Hardware> Painter<H> {
    pub fn start(
        hardware: H,
        settings: &Settings,
        screen: &mut Screen,
        state: Option<StateFile>,
    ) -> Result<Self, Failure> {
        let (mut font, now) = (Font::new(settings.rom), Instant::now());
        let frame = screen.frame(now);
        screen.changes = Default::default();
        Ok(Self {
            display: Display::start(hardware, settings, font.render(&frame))?,
            font,
            state,
            pacer: Pacer::new(FRAME_PERIOD, FRAME_BURST),
            frame,
            grace_ends: None,
            due: screen.next_change(now),
        })
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.due.into_iter().chain(self.display.deadline()).min()
    }

    /// `awaited` says that a client is waiting for the glass. Returns whether the glass is up to date.
    pub fn paint_if_due(&mut self, screen: &mut Screen, fifo: &Session, awaited: bool, now: Instant) -> bool {
        if self.due.is_some_and(|time| time <= now) {
            screen.expire(now);
            screen.changes.any = true;
        }
        if screen.changes.any {
            let allowed = self.pacer.next_allowed(now);
            if allowed > now {
                self.due = Some(allowed);
            } else {
                let frame = screen.frame(now);
                let emptied = screen.changes.shared && screen.is_blank() && frame.cells != self.frame.cells;
                let text_may_follow = !awaited && screen.changes.cleared && (emptied || frame.only_erases(&self.frame));
                if text_may_follow && *self.grace_ends.get_or_insert(now + CLEAR_GRACE) > now {
                    self.due = self.grace_ends;
                } else {
                    self.paint_frame(frame, screen, fifo, now);
                }
            }
        }
        self.display.meet_deadlines(now);
        !screen.changes.any && self.display.is_connected()
    }

    pub fn paint(&mut self, screen: &mut Screen, fifo: &Session, now: Instant) {
        self.paint_frame(screen.frame(now), screen, fifo, now);
    }

    fn paint_frame(&mut self, frame: Frame, screen: &mut Screen, fifo: &Session, now: Instant) {
        let changes = std::mem::take(&mut screen.changes);
        // Saved first: whatever has been seen survives a crash.
        let saved =
            changes.shared && self.state.as_mut().is_some_and(|state| state.save(snapshot::bytes(screen, fifo)));
        let image = self.font.render(&frame);
        if saved || changes.initialise || image != *self.display.image() {
            self.pacer.spend(now);
            self.display.show(image, changes.initialise);
        }
        (self.frame, self.grace_ends, self.due) = (frame, None, screen.next_change(now));
    }

    pub fn report(&self, screen: &Screen, settings: &Settings, clients: usize, now: Instant) -> Report {
        let (frame, health) = (screen.frame(now), self.display.health().clone());
        Report {
            rows: self.font.text(&frame),
            columns: frame.size.columns,
            display: frame.modes.display,
            backlight: frame.modes.backlight,
            mode: health.mode,
            problem: health.problem,
            repairs: self.display.repairs(),
            chip: health.chip,
            rom: settings.rom.name().into(),
            wrap: settings.flow.wrap,
            scroll: settings.flow.scroll,
            clients,
            layers: screen.layer_count(),
            version: env!("CARGO_PKG_VERSION").into(),
        }
    }
}
