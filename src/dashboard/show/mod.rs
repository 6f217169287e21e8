//! Shows the pages: the pager picks one, and the layout turns it and the current values into commands.

mod field_log;
mod history;
mod interrupt;
mod layer;
pub mod layout;
mod pager;
pub mod readings;
mod trouble;

use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use super::sources::{IgnoredUnits, Sensors, time};
use super::template::{Page, defaults};
use crate::client::{Address, Client, Error};
use crate::config::dashboard::DashboardSettings;
use crate::diagnostics::LogLimiter;
use crate::protocol::{ErrorCode, Event};
use crate::text::Shaper;
use crate::types::{Color, Size};
use interrupt::InterruptSchedule;
pub use layer::Background;
use pager::{PageIndex, Pager};
use readings::Readings;
use trouble::Monitor;

/// How long the first page waits for slow values, so that it does not start with dashes.
const STARTUP_WAIT: Duration = Duration::from_millis(300);

/// All that the dashboard reads. It is passed from each slideshow to the next.
pub struct Sources {
    readings: Readings,
    monitor: Monitor,
}

impl Sources {
    pub fn new(warnings: &Path) -> Self {
        Self { readings: Readings::default(), monitor: Monitor::new(warnings) }
    }
}

/// The dashboard with one set of settings.
pub struct Slideshow<'a> {
    address: &'a Address,
    background: Background,
    size: Size,
    shaper: Shaper,
    pages: Vec<Page>,
    readings: &'a mut Readings,
    monitor: &'a mut Monitor,
    pager: Pager,
    interrupts: Option<InterruptSchedule>,
    trouble_color: Option<Color>,
    /// Holds that color while there is trouble.
    tint: Option<Client>,
    /// The page that was drawn last, and how long its rows take to scroll.
    shown: PageIndex,
    time_to_read: Duration,
    log: LogLimiter,
}

impl<'a> Slideshow<'a> {
    /// `background` is connected to `address`. Without `pages`, the default pages are shown.
    pub fn new(
        mut background: Background,
        address: &'a Address,
        pages: Vec<Page>,
        settings: &DashboardSettings,
        sources: &'a mut Sources,
    ) -> Result<Self, Error> {
        let size = background.client.size()?;
        let shaper = Shaper::of(&background.client.report()?);
        if settings.is_preview && layer::is_background_covered(address)? {
            log::warn!(
                "other text covers the dashboard. Run `lcdterm clear` to remove it, or `lcdterm dismiss` if it is timed. \
                If the text stays, `lcdterm show` names the program that it belongs to"
            );
        }
        let pages = if pages.is_empty() { defaults::pages(size) } else { pages };
        let pages: Vec<Page> = pages.into_iter().flat_map(|page| page.fit(size.rows)).collect();

        let sensors = Sensors::new("/");
        let ignored = IgnoredUnits::new(&settings.ignore_units, &sensors);
        let Sources { readings, monitor } = sources;
        readings.follow(&pages, &ignored, &sensors);
        monitor.follow(&settings.trouble, &pages, &ignored, &sensors);
        let deadline = Instant::now() + STARTUP_WAIT;
        while !(readings.are_ready() && monitor.is_ready()) && Instant::now() < deadline {
            thread::sleep(STARTUP_WAIT / 30);
        }

        let pager = Pager::new(pages.len(), settings.interval, Instant::now());
        Ok(Self {
            address,
            background,
            size,
            shaper,
            pages,
            readings,
            monitor,
            shown: pager.current(),
            pager,
            interrupts: settings.interrupt.map(|interval| InterruptSchedule::new(interval, Instant::now())),
            trouble_color: settings.trouble_color,
            tint: None,
            time_to_read: Duration::ZERO,
            log: LogLimiter::default(),
        })
    }

    /// Runs until the daemon reloads its settings, and then returns the layer for the next slideshow.
    pub fn run(mut self) -> Result<Background, Error> {
        loop {
            let now = Instant::now();
            self.readings.update(now);
            let has_new_trouble = self.monitor.update(now);
            let trouble = self.monitor.pages(self.size.rows);
            self.update_background(&trouble, has_new_trouble, now)?;
            if let Err(error) = self.update_tint(!trouble.is_empty()) {
                self.log.warn_if_new(format!("cannot color the backlight: {error}"));
            }
            if let Err(error) = self.interrupt_if_due(&trouble, has_new_trouble, now) {
                self.log.warn_if_new(format!("cannot show the trouble page over other text: {error}"));
            }
            match self.wait()? {
                Some(Event::Key(key)) => self.pager.press(&key.name, Instant::now()),
                Some(Event::LayerEnded(_)) => {
                    self.tint = None;
                    self.background.reopen()?;
                }
                Some(Event::Reloaded) => return Ok(self.background),
                _ => {}
            }
        }
    }

    fn update_background(&mut self, trouble: &[Page], has_new_trouble: bool, now: Instant) -> Result<(), Error> {
        self.pager.set_trouble(trouble.len(), has_new_trouble, now);
        self.pager.turn_if_due(self.time_to_read, now);
        let is_new_page = has_new_trouble || self.shown != self.pager.current();
        self.shown = self.pager.current();
        let page = match self.shown {
            PageIndex::Trouble(index) => &trouble[index],
            PageIndex::Page(index) => &self.pages[index],
        };
        let drawing = layout::draw(page, self.size, self.shaper, self.readings);
        self.time_to_read = drawing.time_to_read;
        self.background.draw(drawing.commands, is_new_page)
    }

    fn update_tint(&mut self, has_trouble: bool) -> Result<(), Error> {
        let Some(color) = self.trouble_color else { return Ok(()) };
        if !has_trouble {
            self.tint = None;
        } else if self.tint.is_none() {
            self.tint = Some(layer::open_tint(self.address, color)?);
        }
        Ok(())
    }

    fn interrupt_if_due(&mut self, trouble: &[Page], has_new_trouble: bool, now: Instant) -> Result<(), Error> {
        let Some(schedule) = &mut self.interrupts else { return Ok(()) };
        let Some(index) = schedule.due_page(trouble.len(), has_new_trouble, now) else { return Ok(()) };
        let drawing = layout::draw(&trouble[index], self.size, self.shaper, self.readings);
        let time = schedule.start_page(drawing.time_to_read, now);
        // A dashboard that is in view shows the trouble anyway, and its buttons should keep working.
        if layer::is_background_covered(self.address)? {
            layer::show_overlay(self.address, &drawing.commands, time)?;
        }
        Ok(())
    }

    /// Waits for the next second, page or event.
    fn wait(&mut self) -> Result<Option<Event>, Error> {
        let mut next = self.pager.next_turn(self.time_to_read);
        if let Some(InterruptSchedule { due: Some(due), .. }) = self.interrupts {
            next = next.min(due);
        }
        let timeout = next.saturating_duration_since(Instant::now()).min(time::until_next_second());
        match self.background.client.wait(timeout) {
            // If the daemon cannot draw big digits, the plain text under them stays.
            Err(Error::Refused { code: ErrorCode::Invalid | ErrorCode::NoRoom, message }) => {
                self.log.warn_if_new(format!("showing plain text: {message}"));
                Ok(None)
            }
            outcome => outcome,
        }
    }
}
