//! The display's health, for `lcdterm show`, the log and `systemctl status`.

use crate::config::Settings;
use crate::diagnostics::LogLimiter;
use crate::hd44780::{Fault, Panel};
use crate::linux::{advice, i2c, systemd};
use crate::protocol::{AccessMode, Report};
use crate::types::Size;

/// How the display is doing. It logs each change, and tells systemd of it.
pub struct Health {
    pub chip: Option<String>,
    pub buttons: Vec<String>,
    /// Why a backlight, a button or the knob is not in use.
    pub left_out: Vec<String>,
    size: Size,
    is_i2c: bool,
    is_simulated: bool,
    config_error: Option<String>,
    mode: AccessMode,
    problem: Option<String>,
    /// Whether the log has been told of `problem`.
    has_warned: bool,
    repairs: u64,
    problem_log: LogLimiter,
    repair_log: LogLimiter,
}

impl Health {
    pub fn new(settings: &Settings, config_error: Option<String>) -> Self {
        Self {
            chip: None,
            buttons: Vec::new(),
            left_out: Vec::new(),
            size: settings.module.geometry.size,
            is_i2c: !settings.wiring.interface.is_gpio(),
            is_simulated: settings.wiring.simulate,
            config_error: config_error.as_deref().map(advice::adapt),
            mode: AccessMode::Waiting,
            problem: None,
            has_warned: false,
            repairs: 0,
            problem_log: LogLimiter::default(),
            repair_log: LogLimiter::default(),
        }
    }

    pub fn problem(&self) -> Option<&str> {
        self.problem.as_deref().or(self.config_error.as_deref())
    }

    /// A report in which only the health fields are filled in.
    pub fn report(&self) -> Report {
        Report {
            mode: self.mode,
            problem: self.problem().map(String::from),
            mistake: self.config_error.clone(),
            repairs: self.repairs,
            chip: self.chip.clone(),
            i2c: self.is_i2c,
            simulated: self.is_simulated,
            buttons: self.buttons.clone(),
            ..Report::default()
        }
    }

    /// Updates the health after an operation on `panel`, which needed `repairs` repairs.
    pub fn follow(&mut self, panel: &Panel, repairs: u64) {
        self.repairs += repairs;
        if repairs > 0 && panel.read_fault().is_none() {
            self.repair_log
                .warn(format_args!("repaired the display after noise or a loss of power ({} so far)", self.repairs));
        }
        let mode = if panel.is_reading() { AccessMode::BusyFlag } else { AccessMode::WriteOnly };
        let reads = match panel.read_fault() {
            Some(fault @ Fault::Unreliable) => Some(format!(
                "reads are unreliable: {fault}. Continuing in write-only mode. If it is a VFD, that is normal. Otherwise, shorten its wires or raise `delay-scale`"
            )),
            // Failed reads are normal on I2C, because many backpacks have R/W wired to ground.
            Some(_) if !self.is_i2c => Some(
                "reads do not work, so the display is missing, or a wire is wrong or too long. Continuing in write-only mode. To find the cause, run `sudo lcdterm doctor`".into(),
            ),
            _ => None,
        };
        let backlight = panel.backlight_problem().map(|problem| format!("cannot set the backlight: {problem}"));
        let problems: Vec<_> = reads.into_iter().chain(backlight).chain(self.left_out.iter().cloned()).collect();
        let problem = (!problems.is_empty()).then(|| problems.join(". Also, "));
        if mode != self.mode || problem.as_deref().map(advice::adapt) != self.problem {
            self.change(mode, problem);
        }
    }

    pub fn wait(&mut self, reason: String) {
        if !self.has_warned || self.problem != Some(advice::adapt(&reason)) {
            self.change(AccessMode::Waiting, Some(reason));
        }
    }

    /// For a reason that will probably pass by itself. Clients can see it, but it is not logged.
    pub fn wait_quietly(&mut self, reason: &str) {
        self.mode = AccessMode::Waiting;
        self.problem = Some(advice::adapt(reason));
        systemd::status(self.mode.description(self.is_i2c));
    }

    /// Resets the log's rate limit, so that this final error is always logged.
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
            Fault::RwOpen | Fault::RsOpen => format!(
                "{fault}. The daemon will not drive the display until it is restarted. Turn off the power, and connect that pin to {}",
                if matches!(fault, Fault::RwOpen) {
                    "the GPIO line in the `rw` setting, or to ground"
                } else {
                    "the GPIO line in the `rs` setting"
                }
            ),
            Fault::Device(error) | Fault::Interrupted(error) if self.is_i2c && i2c::is_bus_fault(error) => {
                format!("{chip}: {error}")
            }
            _ if self.is_i2c => {
                format!("a transfer on {chip} failed: {fault}. Check its wires, or run `sudo lcdterm doctor`")
            }
            _ => format!("a GPIO call on {chip} failed: {fault}. Run `dmesg` to check that the chip is still present"),
        }
    }

    fn change(&mut self, mode: AccessMode, problem: Option<String>) {
        let problem = problem.as_deref().map(advice::adapt);
        let how = mode.description(self.is_i2c);
        let status = match &problem {
            Some(problem) => format!("{how}: {problem}"),
            None => format!("{} on {}, {how}", self.size, self.chip.as_deref().unwrap_or_default()),
        };
        if problem.is_some() || self.has_warned {
            self.problem_log.warn(format_args!("{status}"));
        } else {
            log::info!("{status}");
        }
        systemd::status(
            &self.config_error.as_ref().map_or(status.clone(), |config_error| format!("{config_error}; {status}")),
        );
        self.mode = mode;
        self.has_warned = problem.is_some();
        self.problem = problem;
    }
}
