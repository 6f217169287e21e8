//! Keeps a panel going: checks it on time, gets its lines back when they fail, and reports its health.

use std::io;
use std::time::{Duration, Instant};

use super::hardware::Hardware;
use super::systemd;
use super::throttle::Throttle;
use crate::config::Settings;
use crate::failure::Failure;
use crate::hd44780::{Image, Module, Panel};
use crate::protocol::Mode;

const FIRST_RETRY: Duration = Duration::from_millis(50);
const SLOWEST_RETRY: Duration = Duration::from_secs(1);
/// With health checks off, updates take over the testing of failed reads, at most this often.
const RETEST_READS: Duration = Duration::from_secs(2);

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Health {
    pub mode: Mode,
    pub problem: Option<String>,
    pub chip: Option<String>,
}

pub struct Display<H: Hardware> {
    hardware: H,
    module: Module,
    refresh: Option<Duration>,
    panel: Option<Panel<H::Pins>>,
    /// What the panel shows, or is to show once its lines are back.
    image: Image,
    health: Health,
    repairs: u64,
    /// The last check or, without a panel, the last try to get one.
    tended_at: Instant,
    retry: Duration,
    present_again: Option<Instant>,
    health_log: Throttle,
    repair_log: Throttle,
}

impl<H: Hardware> Display<H> {
    pub fn start(hardware: H, settings: &Settings, image: Image) -> Result<Self, Failure> {
        let mut display = Self {
            hardware,
            module: settings.module,
            refresh: settings.refresh,
            panel: None,
            image,
            health: Health::default(),
            repairs: 0,
            tended_at: Instant::now(),
            retry: FIRST_RETRY,
            present_again: None,
            health_log: Throttle::new(),
            repair_log: Throttle::new(),
        };
        match display.connect() {
            Err(Failure::Other(reason)) if settings.wait_for_chip => display.lose(reason),
            outcome => outcome?,
        }
        Ok(display)
    }

    pub fn health(&self) -> &Health {
        &self.health
    }

    pub fn repairs(&self) -> u64 {
        self.repairs
    }

    pub fn image(&self) -> &Image {
        &self.image
    }

    pub fn is_connected(&self) -> bool {
        self.panel.is_some()
    }

    pub fn show(&mut self, image: Image, initialise: bool) {
        self.image = image;
        self.drive(if initialise { Panel::initialise } else { Panel::update });
        let reads_fail = self.panel.as_ref().is_some_and(|panel| panel.read_fault().is_some());
        if reads_fail && self.refresh.is_none() && self.tended_at.elapsed() >= RETEST_READS {
            self.check();
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.next_tending().into_iter().chain(self.present_again).min()
    }

    pub fn meet_deadlines(&mut self, now: Instant) {
        if self.next_tending().is_some_and(|time| time <= now) {
            if self.is_connected() {
                self.check();
            } else if let Err(failure) = self.connect() {
                self.lose(failure.to_string());
            }
        } else if self.present_again.is_some_and(|time| time <= now) {
            self.drive(|_, _| Ok(()));
        }
    }

    fn next_tending(&self) -> Option<Instant> {
        Some(self.tended_at + if self.is_connected() { self.refresh? } else { self.retry })
    }

    fn check(&mut self) {
        self.drive(|panel, _| panel.check());
        self.tended_at = Instant::now();
        if self.is_connected() {
            self.retry = FIRST_RETRY;
        }
    }

    fn connect(&mut self) -> Result<(), Failure> {
        let (pins, name) = self.hardware.connect(self.image.modes.backlight)?;
        let panel =
            Panel::start(pins, self.module, &self.image).map_err(|error| Failure::Other(failed_call(&name, &error)))?;
        self.panel = Some(panel);
        self.health.chip = Some(name);
        self.tended_at = Instant::now();
        self.drive(|_, _| Ok(()));
        Ok(())
    }

    /// Runs `work` on the panel, if there is one, and takes note of how that went.
    fn drive(&mut self, work: impl FnOnce(&mut Panel<H::Pins>, &Image) -> io::Result<()>) {
        let Some(panel) = &mut self.panel else { return };
        let repairs_before = panel.repairs();
        if let Err(error) = work(panel, &self.image) {
            return self.lose(failed_call(self.health.chip.as_deref().unwrap_or_default(), &error));
        }
        self.repairs += panel.repairs() - repairs_before;
        if panel.repairs() > repairs_before && panel.is_polling() {
            self.repair_log
                .warn(format_args!("repaired the display after noise or a loss of power ({} so far)", self.repairs));
        }
        let mode = if panel.is_polling() { Mode::BusyFlag } else { Mode::WriteOnly };
        // Only a change of mode is news: a missing module may fail in another way at every check.
        if mode != self.health.mode {
            let problem = panel.read_fault().map(|fault| format!(
                "reads do not work ({fault}), so the module is missing or its R/W is not connected. The text goes on in write-only mode; `lcdterm doctor` can say more"
            ));
            self.report(mode, problem);
        }
        self.present_again = self.panel.as_mut().and_then(|panel| self.hardware.present(panel.pins()));
    }

    fn lose(&mut self, reason: String) {
        self.panel = None;
        self.present_again = None;
        self.tended_at = Instant::now();
        self.retry = (self.retry * 2).min(SLOWEST_RETRY);
        if self.health.problem.as_ref() != Some(&reason) {
            self.report(Mode::Waiting, Some(reason));
        }
    }

    fn report(&mut self, mode: Mode, problem: Option<String>) {
        let status = match (&problem, &self.health.chip) {
            (Some(problem), _) => format!("{}: {problem}", mode.description()),
            (None, chip) => format!(
                "{} on {}, {}",
                self.module.geometry.size,
                chip.as_deref().unwrap_or_default(),
                mode.description()
            ),
        };
        if problem.is_some() || self.health.problem.is_some() {
            self.health_log.warn(format_args!("{status}"));
        } else {
            log::info!("{status}");
        }
        systemd::status(&status);
        (self.health.mode, self.health.problem) = (mode, problem);
    }
}

fn failed_call(chip: &str, error: &io::Error) -> String {
    format!("a GPIO call on {chip} failed: {error}. Check that the chip is still there (`dmesg`)")
}
