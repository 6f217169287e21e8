//! A backlight that is dimmed through the kernel's PWM in /sys.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::permissions::how_to_get_access;
use super::systemd;
use crate::hd44780::Backlight;
use crate::types::Light;

const CLASS: &str = "/sys/class/pwm";
/// 1 kHz: no flicker, and slow enough for a plain transistor and for PWM in software.
const PERIOD_NS: u32 = 1_000_000;
/// How long udev may take to give a newly exported channel to its group.
const UDEV_TIME: Duration = Duration::from_secs(10);
/// A Pi 5 has these without any overlay, the first of them for its fan. Neither reaches the header.
const INTERNAL_DEVICES: [&str; 2] = ["1f0009c000.pwm", "107d517a80.pwm"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PwmChannel {
    /// `pwmchip0`, its folder, or its device's name, which does not change between kernels.
    pub chip: String,
    pub number: u32,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// Its driver may still be loading.
    #[error("the PWM chip {0} does not exist yet. {1}")]
    NoSuchChip(String, String),
    #[error("{0} is used by the Pi 5 itself, for example for its fan. {1}")]
    Internal(String, String),
    #[error("{0} has only {1} channels, numbered from 0. Choose one of those")]
    NoSuchChannel(String, u32),
    /// A new channel's files also belong to root until udev has changed their group.
    #[error("no permission to use {}. {}", .0.display(), how_to_get_access(.0, "gpio"))]
    NoPermission(PathBuf),
    #[error("cannot use {0}: {1}. Another driver may be using that channel. See `dmesg`")]
    Other(PathBuf, io::Error),
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn device(chip: &Path) -> String {
    name(&fs::read_link(chip.join("device")).unwrap_or_default())
}

fn is_internal(chip: &Path) -> bool {
    INTERNAL_DEVICES.contains(&&*device(chip))
}

fn how_to_choose(chips: &[PathBuf]) -> String {
    let usable = chips.iter().filter(|chip| !is_internal(chip) && chip.join("npwm").exists());
    let names: Vec<_> = usable.map(|chip| format!("{} ({})", name(chip), device(chip))).collect();
    if names.is_empty() {
        "On a Pi, put dtoverlay=pwm,pin=12,func=4 in config.txt and reboot, which makes GPIO12 channel 0".into()
    } else {
        format!("You can use these chips in `backlight-pwm`: {}", names.join(", "))
    }
}

impl PwmChannel {
    /// The chip's folder.
    pub fn find(&self) -> Result<PathBuf, Error> {
        let wanted = Path::new(CLASS).join(&self.chip);
        let entries = fs::read_dir(wanted.parent().unwrap_or(&wanted)).into_iter().flatten().flatten();
        let chips: Vec<_> = entries.map(|entry| entry.path()).collect();
        let chip = match chips.iter().find(|chip| **chip == wanted || device(chip) == self.chip) {
            None => return Err(Error::NoSuchChip(self.chip.clone(), how_to_choose(&chips))),
            Some(chip) if is_internal(chip) => return Err(Error::Internal(self.chip.clone(), how_to_choose(&chips))),
            Some(chip) => chip,
        };
        match fs::read_to_string(chip.join("npwm")).ok().and_then(|count| count.trim().parse().ok()) {
            Some(count) if self.number >= count => Err(Error::NoSuchChannel(self.chip.clone(), count)),
            _ => Ok(chip.clone()),
        }
    }
}

/// It stays exported and running when this is dropped, so that a restart does not flash the backlight.
pub struct PwmLight {
    channel: PwmChannel,
    active_low: bool,
    running: Option<Output>,
    exported_at: Option<Instant>,
}

/// An exported channel.
struct Output {
    folder: PathBuf,
    /// The line is low during the duty cycle.
    is_inverted: bool,
}

impl PwmLight {
    /// Each time the backlight is set, this looks for the channel until it has been found.
    pub fn new(channel: PwmChannel, active_low: bool) -> Self {
        Self { channel, active_low, running: None, exported_at: None }
    }

    fn apply(&mut self, light: Light) -> Result<(), Error> {
        let was_running = self.running.is_some();
        let output = match self.running.take() {
            Some(output) => output,
            None => Output::prepare(self.export()?)?,
        };
        let on = (light.duty_cycle() * f64::from(PERIOD_NS)).round() as u32;
        // Not every chip can change its polarity, so the duty cycle makes up for it.
        write(&output.folder, "duty_cycle", if self.active_low == output.is_inverted { on } else { PERIOD_NS - on })?;
        if !was_running {
            write(&output.folder, "enable", 1)?;
        }
        self.running = Some(output);
        Ok(())
    }

    /// Returns the channel's folder.
    fn export(&mut self) -> Result<PathBuf, Error> {
        let chip = self.channel.find()?;
        let folder = chip.join(format!("pwm{}", self.channel.number));
        if !folder.exists() {
            write(&chip, "export", self.channel.number)?;
            self.exported_at = Some(Instant::now());
        }
        Ok(folder)
    }

    /// Whether `error` will probably pass by itself, once udev has loaded the driver and set the permissions.
    fn is_waiting_for_udev(&self, error: &Error) -> bool {
        let is_booting = systemd::is_early_in_boot();
        match error {
            Error::NoSuchChip(..) => is_booting,
            Error::NoPermission(_) => is_booting || self.exported_at.is_some_and(|time| time.elapsed() < UDEV_TIME),
            _ => false,
        }
    }
}

impl Output {
    fn prepare(folder: PathBuf) -> Result<Self, Error> {
        // The kernel refuses a period that is shorter than the duty cycle left by the previous user.
        let set_period = || write(&folder, "period", PERIOD_NS);
        set_period().or_else(|_| write(&folder, "duty_cycle", 0).and_then(|()| set_period()))?;
        // A channel keeps the polarity of its last user. Some chips change it only while they are stopped.
        let is_inverted =
            || fs::read_to_string(folder.join("polarity")).is_ok_and(|polarity| polarity.trim() == "inversed");
        if is_inverted() {
            let _ = write(&folder, "enable", 0).and_then(|()| write(&folder, "polarity", "normal"));
        }
        Ok(Self { is_inverted: is_inverted(), folder })
    }
}

fn write(folder: &Path, file: &str, value: impl ToString) -> Result<(), Error> {
    let path = folder.join(file);
    fs::write(&path, value.to_string()).map_err(|error| match error.kind() {
        ErrorKind::PermissionDenied => Error::NoPermission(path),
        _ => Error::Other(path, error),
    })
}

impl Backlight for PwmLight {
    fn set(&mut self, light: Light) -> io::Result<()> {
        self.apply(light).map_err(|error| {
            let kind = if self.is_waiting_for_udev(&error) { ErrorKind::WouldBlock } else { ErrorKind::Other };
            io::Error::new(kind, error)
        })
    }

    fn is_separate_device(&self) -> bool {
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_permission_is_an_error_only_once_udev_has_had_its_time() {
        let chip = tempfile::tempdir().unwrap();
        let mut light = PwmLight::new(PwmChannel { chip: chip.path().display().to_string(), number: 0 }, false);
        let refusal = Error::NoPermission(chip.path().join("pwm0/period"));
        assert!(!light.is_waiting_for_udev(&refusal));
        light.export().unwrap();
        assert!(light.is_waiting_for_udev(&refusal));
        assert!(!light.is_waiting_for_udev(&Error::NoSuchChannel("pwmchip0".into(), 2)));
        light.exported_at = light.exported_at.map(|time| time - UDEV_TIME);
        assert!(!light.is_waiting_for_udev(&refusal));
    }
}
