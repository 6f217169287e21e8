//! Sends each frame to the display when it is due, and saves the screen to the state file.

use std::time::{Duration, Instant};

use super::display::Display;
use super::schedule::Schedule;
use super::state::StateFile;
use crate::config::Settings;
use crate::daemon::configuration::Configuration;
use crate::diagnostics::Failure;
use crate::font::Font;
use crate::hd44780::Paint;
use crate::protocol::Report;
use crate::screen::{Changes, Screen, Session, snapshot};

/// How long painting can postpone a health check.
const CHECK_DELAY: Duration = Duration::from_millis(200);

/// The output that a reload replaces. It takes frames from the screen, renders them, and hands them to the display.
pub struct Painter {
    pub display: Display,
    /// Each controller has its own eight slots.
    fonts: Vec<Font>,
    state: Option<StateFile>,
    schedule: Schedule,
    has_just_painted: bool,
}

impl Painter {
    /// With `is_lent`, a client has the hardware, so no pin is touched yet.
    pub fn start(
        configuration: &Configuration,
        screen: &mut Screen,
        state: Option<StateFile>,
        is_lent: bool,
    ) -> Result<Self, Failure> {
        let module = configuration.settings.module;
        let schedule = Schedule::new(screen, Instant::now());
        let mut fonts: Vec<_> = (0..module.geometry.controllers()).map(|_| Font::new(module.rom)).collect();
        let display = Display::start(configuration, Font::render_parts(&mut fonts, schedule.frame()), is_lent)?;
        Ok(Self { display, fonts, state, schedule, has_just_painted: false })
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.schedule.deadline().into_iter().chain(self.display.deadline()).min()
    }

    /// Whether all that has been drawn on `screen` is on the display.
    pub fn is_up_to_date(&self, screen: &Screen) -> bool {
        screen.changes().is_none() && self.display.is_connected()
    }

    /// `awaited` is true if a client is waiting for the display.
    pub fn paint_if_due(&mut self, screen: &mut Screen, fifo: &Session, awaited: bool) {
        let now = Instant::now();
        if let Some(changes) = self.schedule.take_if_due(screen, awaited, now) {
            self.show(changes, screen, fifo, awaited, now);
        }
    }

    /// On a slow bus, a check straight after a paint would keep the next client waiting for both.
    pub fn check_if_due(&mut self) {
        let delay = if self.has_just_painted { CHECK_DELAY } else { Duration::ZERO };
        self.has_just_painted = false;
        self.display.meet_deadlines(Instant::now().checked_sub(delay).unwrap_or_else(Instant::now));
    }

    pub fn paint(&mut self, screen: &mut Screen, fifo: &Session) {
        let now = Instant::now();
        let changes = self.schedule.take(screen, now);
        self.show(changes, screen, fifo, false, now);
    }

    fn show(&mut self, changes: Changes, screen: &Screen, fifo: &Session, awaited: bool, now: Instant) {
        // Save before painting, so that anything that has been shown survives a crash.
        let saved =
            changes.shared && self.state.as_mut().is_some_and(|state| state.save(snapshot::bytes(screen, fifo)));
        let images = Font::render_parts(&mut self.fonts, self.schedule.frame());
        let paint = self.schedule.choose_paint(&changes, screen, now);
        if saved || paint != Paint::Update || images != self.display.images() {
            self.display.show(images, paint);
            self.has_just_painted = true;
            self.schedule.painted(now, now.elapsed(), awaited);
        }
    }

    /// The report, without the fields that `Clients` fills in.
    pub fn report(&self, screen: &Screen, settings: &Settings) -> Report {
        let now = Instant::now();
        let frame = screen.frame(now);
        let layer_list = screen.layers(now);
        let device = settings.wiring.interface.i2c();
        Report {
            rows: self.fonts[0].text(&frame),
            stand_ins: Font::stand_ins(&self.fonts, &frame),
            missing: self.fonts[0].missing(&frame),
            has_shared_text: !screen.is_blank(),
            columns: frame.size.columns,
            display: frame.modes.display,
            backlight: frame.modes.backlight,
            backlight_timed_out: screen.is_asleep(now),
            backlight_control: settings.wiring.backlight,
            brightness: frame.modes.brightness,
            color: settings.wiring.color.map(|default| frame.modes.color.unwrap_or(default).to_string()),
            i2c_address: device.map(|device| device.address),
            i2c_bus: device.map(|device| device.bus.display().to_string()),
            name: settings.raw.display.to_string(),
            rom: settings.module.rom,
            encoding: settings.terminal.encoding.name().into(),
            romanize: settings.terminal.romanize,
            wrap: settings.terminal.flow.wrap,
            scroll: settings.terminal.flow.scroll,
            allow_press: settings.terminal.allow_press,
            layers: layer_list.len(),
            layer_list,
            version: env!("CARGO_PKG_VERSION").into(),
            ..self.display.health.report()
        }
    }
}
