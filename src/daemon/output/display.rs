//! Keeps the panel working: runs its health checks, reopens the hardware after a failure, and reports its health.

use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use super::check_period::CheckPeriod;
use super::health::Health;
use crate::config::Settings;
use crate::daemon::configuration::{Configuration, SettingsState};
use crate::diagnostics::Failure;
use crate::hardware::{self, Buttons, Connector, Hardware, Observer};
use crate::hd44780::{Fault, Image, Paint, Panel};
use crate::protocol::KeyEvent;

const FIRST_RETRY: Duration = Duration::from_millis(50);
const SLOWEST_RETRY: Duration = Duration::from_secs(1);
/// The pause between the parts of a check, so that the cursor is in the right place most of the time.
const CHECK_PAUSE: Duration = Duration::from_millis(20);
/// If health checks are off and reads have failed, an update tests them again, at most this often.
const RETEST_READS: Duration = Duration::from_secs(2);

enum State {
    Connected(Box<Connected>),
    /// The hardware is missing or has failed. The daemon keeps trying to open it.
    Lost {
        is_misconfigured: bool,
    },
    /// A client, such as `lcdterm doctor`, is using the hardware.
    Lent,
    /// No pin may be driven.
    Halted,
}

struct Connected {
    panel: Panel,
    buttons: Vec<Box<dyn Buttons>>,
    observer: Option<Box<dyn Observer>>,
}

/// The panel and its buttons, through everything that can happen to them. The painter hands it images, and it keeps
/// the last ones, so that it can show them again when lost or lent hardware comes back.
pub struct Display {
    pub health: Health,
    settings: Settings,
    connector: Option<Connector>,
    state: State,
    /// What the panel shows, or will show when it is available again.
    images: Vec<Image>,
    /// When the last check started or, without a panel, when the daemon last tried to open it.
    checked_at: Instant,
    check_period: CheckPeriod,
    retry: Duration,
    /// When to retry a backlight that has failed or a line that was not to be had, and how long to wait after that.
    accessory_retry: Option<(Instant, Duration)>,
    /// When to run the next part of a check, or to try drawing the observer again.
    resumes: Option<Instant>,
    /// Whether the warnings about the choice of lines are still to be logged.
    has_cautions_to_log: bool,
}

impl Display {
    /// With `is_lent`, a client still has the hardware, and no pin is touched until it gives that back.
    pub fn start(configuration: &Configuration, images: Vec<Image>, is_lent: bool) -> Result<Self, Failure> {
        let settings = configuration.settings.clone();
        let mut display = Self {
            health: Health::new(&settings, configuration.explain_error()),
            connector: (configuration.state != SettingsState::Missing).then(|| Connector::with_window(&settings)),
            check_period: CheckPeriod::new(&settings.module),
            settings,
            state: State::Halted,
            images,
            checked_at: Instant::now(),
            retry: FIRST_RETRY,
            accessory_retry: None,
            resumes: None,
            // The last working settings always claim a 5 V display, so their warnings could be false.
            has_cautions_to_log: configuration.state != SettingsState::Fallback,
        };
        if is_lent {
            display.release();
            return Ok(display);
        }
        match display.connect() {
            Err(error) if display.settings.wiring.wait_for_chip => display.lose(&error),
            outcome => outcome?,
        }
        Ok(display)
    }

    pub fn images(&self) -> &[Image] {
        &self.images
    }

    pub fn is_connected(&self) -> bool {
        matches!(self.state, State::Connected(_))
    }

    pub fn why_missing(&self) -> Option<&str> {
        (!self.is_connected()).then(|| self.health.problem().unwrap_or_default())
    }

    pub fn is_misconfigured(&self) -> bool {
        matches!(self.state, State::Lost { is_misconfigured: true })
    }

    pub fn show(&mut self, images: Vec<Image>, paint: Paint) {
        self.images = images;
        self.drive(|panel, images| panel.paint(images, paint));
        let reads_fail = self.connected().is_some_and(|connected| connected.panel.read_fault().is_some());
        if reads_fail && self.settings.module.refresh.is_none() && self.checked_at.elapsed() >= RETEST_READS {
            self.check();
        }
    }

    /// Releases the hardware to a client for as long as `is_wanted` is true.
    pub fn lend(&mut self, is_wanted: bool) {
        match self.state {
            State::Lent if !is_wanted => self.reconnect(),
            State::Connected(_) | State::Lost { .. } if is_wanted => self.release(),
            _ => {}
        }
    }

    fn release(&mut self) {
        self.state = State::Lent;
        self.resumes = None;
        self.health.wait("`lcdterm doctor` or `lcdterm setup` is using the display".into());
    }

    /// The descriptors that become readable when a button moves or the observer needs drawing.
    pub fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        let observer = self.connected().and_then(|connected| connected.observer.as_ref());
        let watched = observer.map(|observer| observer.descriptors()).unwrap_or_default();
        self.buttons().flat_map(Buttons::descriptors).chain(watched).collect()
    }

    pub fn keys(&mut self) -> Vec<KeyEvent> {
        let State::Connected(connected) = &mut self.state else { return Vec::new() };
        let keys = connected.buttons.iter_mut().map(|buttons| buttons.events(Instant::now()));
        let keys = keys.collect::<Result<Vec<_>, _>>().map(|keys| keys.concat());
        keys.unwrap_or_else(|error| {
            self.fail(&error.into());
            Vec::new()
        })
    }

    pub fn deadline(&self) -> Option<Instant> {
        let accessory_retry = if self.is_connected() { self.accessory_retry.map(|(time, _)| time) } else { None };
        self.buttons().map(Buttons::deadline).chain([self.next_check(), self.resumes, accessory_retry]).flatten().min()
    }

    /// Checks the panel, or tries to reopen it, if that is due by `now`.
    pub fn meet_deadlines(&mut self, now: Instant) {
        let is_due = self.next_check().is_some_and(|time| time <= now);
        let resumes = self.resumes.is_some_and(|time| time <= now);
        match &self.state {
            State::Connected(connected) if connected.panel.is_mid_check() && !resumes => {}
            State::Connected(connected) if is_due || connected.panel.is_mid_check() => self.check(),
            State::Connected(_) if resumes => self.update_health_and_observer(),
            State::Lost { .. } if is_due => self.reconnect(),
            _ => {}
        }
        if let Some((_, pause)) = self.accessory_retry.filter(|&(time, _)| time <= now) {
            self.accessory_retry = Some((Instant::now() + pause, (pause * 2).min(SLOWEST_RETRY)));
            if self.is_connected() && self.connector.as_ref().is_some_and(Connector::can_have_more) {
                self.reconnect();
            }
            self.drive(|panel, _| panel.restore_backlight());
        }
        let State::Connected(connected) = &mut self.state else { return };
        if connected.observer.as_mut().is_some_and(|observer| observer.needs_redraw()) {
            self.update_health_and_observer();
        }
    }

    pub fn check(&mut self) {
        if !self.connected().is_some_and(|connected| connected.panel.is_mid_check()) {
            self.checked_at = Instant::now();
        }
        self.resumes = None;
        let start = Instant::now();
        self.drive(|panel, _| panel.check());
        if let Some(is_mid_check) = self.connected().map(|connected| connected.panel.is_mid_check()) {
            self.check_period.record(start.elapsed(), !is_mid_check);
            self.retry = FIRST_RETRY;
        }
    }

    fn connected(&self) -> Option<&Connected> {
        if let State::Connected(connected) = &self.state { Some(connected) } else { None }
    }

    fn buttons(&self) -> impl Iterator<Item = &(dyn Buttons + 'static)> {
        self.connected().into_iter().flat_map(|connected| &connected.buttons).map(|buttons| &**buttons)
    }

    fn next_check(&self) -> Option<Instant> {
        match &self.state {
            State::Connected(connected) if connected.panel.is_mid_check() => None,
            State::Connected(_) => Some(self.checked_at + self.check_period.get()?),
            State::Lost { .. } => Some(self.checked_at + self.retry),
            State::Lent | State::Halted => None,
        }
    }

    fn reconnect(&mut self) {
        if let Err(error) = self.connect() {
            self.lose(&error);
        }
    }

    fn connect(&mut self) -> Result<(), hardware::Error> {
        self.state = State::Halted;
        let Some(connector) = &mut self.connector else {
            self.health.wait_for_settings();
            return Ok(());
        };
        let Hardware { name, transport, backlights, buttons, observer, problems } =
            connector.connect(self.images[0].modes.light())?;
        if std::mem::take(&mut self.has_cautions_to_log) {
            for caution in hardware::cautions(&self.settings) {
                log::warn!("{caution}");
            }
        }
        self.health.chip = Some(name);
        self.health.left_out = problems;
        self.health.buttons = buttons.iter().flat_map(|buttons| buttons.names()).collect();
        match Panel::start(transport, backlights, self.settings.module(), &self.images) {
            Ok(panel) => {
                self.state = State::Connected(Box::new(Connected { panel, buttons, observer }));
                self.checked_at = Instant::now();
                self.update_health_and_observer();
            }
            Err(fault) if fault.is_open_wire() => self.fail(&fault),
            Err(fault) => return Err(self.error_after(&fault)),
        }
        Ok(())
    }

    /// Runs `work` on the panel, if there is one, and records the result in the health.
    fn drive(&mut self, work: impl FnOnce(&mut Panel, &[Image]) -> Result<(), Fault>) {
        let State::Connected(connected) = &mut self.state else { return };
        let Connected { panel, observer, .. } = &mut **connected;
        let repairs_before = panel.repairs();
        if let Err(fault) = work(panel, &self.images) {
            return self.fail(&fault);
        }
        if panel.is_backlight_set() && !self.connector.as_ref().is_some_and(Connector::lacks_lines) {
            self.accessory_retry = None;
        } else if self.accessory_retry.is_none() {
            self.accessory_retry = Some((Instant::now() + FIRST_RETRY, FIRST_RETRY * 2));
        }
        self.health.follow(panel, panel.repairs() - repairs_before);
        let redraw = observer.as_mut().and_then(|observer| observer.draw());
        self.resumes = if panel.is_mid_check() { self.resumes.or(Some(Instant::now() + CHECK_PAUSE)) } else { redraw };
    }

    fn update_health_and_observer(&mut self) {
        self.drive(|_, _| Ok(()));
    }

    fn fail(&mut self, fault: &Fault) {
        if fault.is_open_wire() {
            self.state = State::Halted;
            self.resumes = None;
            self.health.halt(fault);
        } else {
            let error = self.error_after(fault);
            self.lose(&error);
        }
    }

    /// Also tells the connector of a timeout, so that the next try does not block too.
    fn error_after(&mut self, fault: &Fault) -> hardware::Error {
        if fault.is_timeout() {
            if let Some(connector) = &mut self.connector {
                connector.note_timeout();
            }
        }
        hardware::Error::Unavailable(self.health.explain(fault))
    }

    fn lose(&mut self, error: &hardware::Error) {
        self.state = State::Lost { is_misconfigured: matches!(error, hardware::Error::Config(_)) };
        self.resumes = None;
        self.checked_at = Instant::now();
        self.retry = (self.retry * 2).min(SLOWEST_RETRY);
        let is_booting = self.connector.as_ref().is_some_and(Connector::is_booting);
        if is_booting && matches!(error, hardware::Error::Absent(_)) {
            self.health.wait_quietly(&error.to_string());
        } else {
            self.health.wait(error.to_string());
        }
    }
}
