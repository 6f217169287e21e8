//! Errors in finding or requesting GPIO lines, each with its remedy.

use std::io;
use std::path::{Path, PathBuf};

use nix::errno::Errno;

use super::peripheral::{PWM_PINS, explain_refusal};
use super::uapi::CONSUMER;
use crate::linux::permissions::how_to_get_access;
use crate::linux::process;
use crate::transport::Pin;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("there is {wanted}. {}", choices(.found))]
    NoSuchChip { wanted: String, found: Vec<String> },

    #[error("no permission to open {}. {}", .0.display(), how_to_get_access(.0, "gpio"))]
    NoPermission(PathBuf),

    #[error("line {offset} (`{setting}`) of {chip} is in use by {}", who_holds(.holder))]
    InUse { setting: &'static str, offset: u32, chip: String, holder: String },

    #[error("the kernel refuses {line} (`{setting}`), because it belongs to {}{}", explain_refusal(*.gpio), dimming_hint(.setting, *.gpio))]
    Peripheral { setting: &'static str, line: String, gpio: Option<u32> },

    #[error("cannot start a thread for the buttons: {0}. Free some memory")]
    Thread(io::Error),

    #[error("cannot {call} {}: {cause}. Check `chip` and `uapi`, and look for kernel messages with `dmesg`", .path.display())]
    Call { call: &'static str, path: PathBuf, cause: io::Error },

    #[error("{message}")]
    NoSuchLine { pin: Pin, message: String },

    /// The setting for `pin` is wrong, or `chip` is wrong if `pin` is `None`. Waiting will not help.
    #[error("{message}")]
    Setting { pin: Option<Pin>, message: String },
}

impl Error {
    pub(super) fn opening(path: &Path, cause: io::Error) -> Self {
        match cause.raw_os_error().map(Errno::from_i32) {
            Some(Errno::EACCES | Errno::EPERM) => Self::NoPermission(path.into()),
            Some(Errno::ENOTTY | Errno::EINVAL) => Self::not_a_chip(path),
            _ => Self::Call { call: "open", path: path.into(), cause },
        }
    }

    pub(super) fn not_a_chip(path: &Path) -> Self {
        let message =
            format!("{} is not a GPIO chip. Give a /dev/gpiochip device, a chip's label or auto", path.display());
        Self::Setting { pin: None, message }
    }

    pub fn is_held_by_lcdterm(&self) -> bool {
        matches!(self, Self::InUse { holder, .. } if holder.starts_with(CONSUMER))
    }
}

fn dimming_hint(setting: &str, gpio: Option<u32>) -> &'static str {
    let is_pwm_pin = gpio.is_some_and(|gpio| PWM_PINS.contains(&gpio));
    if setting == "backlight" && is_pwm_pin {
        ". To dim the backlight with PWM, replace `backlight` with `backlight-pwm`"
    } else {
        ""
    }
}

/// The consumer name of an lcdterm includes its process ID, unless it is a service.
fn who_holds(holder: &str) -> String {
    let Some(rest) = holder.strip_prefix(CONSUMER) else {
        return format!("{holder}. Stop that program or remove its overlay, or use another line");
    };
    match rest.strip_prefix(" (pid ").and_then(|pid| pid.trim_end_matches(')').parse().ok()) {
        Some(pid) => format!("another lcdterm: {}. Wait until it has finished, or stop it", process::describe(pid)),
        None => format!("the service {holder}. Stop it first with `sudo systemctl stop {holder}.service`"),
    }
}

fn choices(found: &[String]) -> String {
    if found.is_empty() {
        "No chip was found in /dev. Load its driver, or try `lcdterm serve --simulate`".into()
    } else {
        format!("Set `chip` to one of these: {}", found.join(", "))
    }
}
