//! How the display is doing, for `show`, the log and `systemctl status`.

use crate::config::Settings;
use crate::diagnostics::LogLimiter;
use crate::hd44780::{Fault, Panel};
use crate::linux::{DisplayName, systemd};
use crate::protocol::{AccessMode, BacklightControl, Report};
use crate::types::Size;

pub struct Health {
    pub chip: Option<String>,
    pub buttons: Vec<String>,
    pub backlight: BacklightControl,
    display: DisplayName,
    size: Size,
    is_i2c: bool,
    config_error: Option<String>,
    mode: AccessMode,
    problem: Option<String>,
    backlight_problem: Option<String>,
    repairs: u64,
    problem_log: LogLimiter,
    repair_log: LogLimiter,
}

impl Health {
    pub fn new(settings: &Settings, config_error: Option<String>) -> Self {
        Self {
            chip: None,
            buttons: Vec::new(),
            backlight: BacklightControl::default(),
            display: settings.raw.display.clone(),
            size: settings.module.geometry.size,
            is_i2c: !settings.wiring.interface.is_gpio(),
            config_error,
            mode: AccessMode::Waiting,
            problem: None,
            backlight_problem: None,
            repairs: 0,
            problem_log: LogLimiter::default(),
            repair_log: LogLimiter::default(),
        }
    }

    pub fn problem(&self) -> Option<&str> {
        self.problem.as_deref().or(self.config_error.as_deref())
    }

    /// A report with only these fields filled in.
    pub fn report(&self) -> Report {
        Report {
            mode: self.mode,
            problem: self.problem().map(String::from),
            mistake: self.config_error.clone(),
            repairs: self.repairs,
            chip: self.chip.clone(),
            i2c: self.is_i2c,
            buttons: self.buttons.clone(),
            backlight_control: self.backlight,
            ..Report::default()
        }
    }

    /// `panel` has just been driven, and has needed so many repairs for that.
    pub fn follow(&mut self, panel: &Panel, repairs: u64) {
        self.repairs += repairs;
        if repairs > 0 && panel.read_fault().is_none() {
            self.repair_log
                .warn(format_args!("repaired the display after noise or a loss of power ({} so far)", self.repairs));
        }
        let mode = if panel.is_reading() { AccessMode::BusyFlag } else { AccessMode::WriteOnly };
        // Only a change of mode is news: a missing module may fail in another way at every check.
        if mode != self.mode || panel.backlight_problem() != self.backlight_problem.as_deref() {
            self.backlight_problem = panel.backlight_problem().map(String::from);
            // Many backpacks have R/W grounded, and nobody has said that this one has not.
            let read_problem = panel.read_fault().filter(|_| !self.is_i2c).map(|fault| format!(
                "reads do not work ({fault}), so the display is missing or a wire is wrong. Carrying on in write-only mode. Run `sudo lcdterm doctor` to find out more"
            ));
            let backlight_problem =
                panel.backlight_problem().map(|problem| format!("cannot set the backlight: {problem}"));
            self.change(mode, read_problem.or(backlight_problem));
        }
    }

    pub fn wait(&mut self, reason: String) {
        if self.problem != Some(self.display.adapt_advice(&reason)) {
            self.change(AccessMode::Waiting, Some(reason));
        }
    }

    /// The last word is logged, however many problems came before it.
    pub fn halt(&mut self, fault: &Fault) {
        self.problem_log = LogLimiter::default();
        self.wait(self.explain(fault));
    }

    pub fn wait_for_settings(&mut self) {
        self.problem = None;
        systemd::status(self.config_error.as_deref().unwrap_or_default());
    }

    pub fn explain(&self, fault: &Fault) -> String {
        let chip = self.chip.as_deref().unwrap_or_default();
        match fault {
            Fault::RwOpen => format!(
                "{fault}. No more pulses are sent until a restart. Switch off, and connect that pin to the line that `rw` names or to ground"
            ),
            Fault::RsOpen => {
                format!(
                    "{fault}. No more pulses are sent until a restart. Switch off, and connect that pin to the line that `rs` names"
                )
            }
            _ if self.is_i2c => {
                format!("a transfer on {chip} failed: {fault}. Check its wires, or run `sudo lcdterm doctor`")
            }
            _ => format!("a GPIO call on {chip} failed: {fault}. Check that the chip is still there (`dmesg`)"),
        }
    }

    fn change(&mut self, mode: AccessMode, problem: Option<String>) {
        let how = mode.description(self.is_i2c);
        let status = match &problem {
            Some(problem) => format!("{how}: {problem}"),
            None => format!("{} on {}, {how}", self.size, self.chip.as_deref().unwrap_or_default()),
        };
        if problem.is_some() || self.problem.is_some() {
            self.problem_log.warn(format_args!("{status}"));
        } else {
            log::info!("{status}");
        }
        systemd::status(
            &self.config_error.as_ref().map_or(status.clone(), |config_error| format!("{config_error}; {status}")),
        );
        self.mode = mode;
        self.problem = problem.map(|problem| self.display.adapt_advice(&problem));
    }
}
