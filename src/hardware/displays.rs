//! The displays on this machine, and the lines and addresses that each of them has.

use std::fmt;
use std::path::{Path, PathBuf};

use super::locate;
use crate::config::wiring;
use crate::config::{self, ConfigError, Document, RawSettings, Settings};
use crate::linux::gpio::ChipLine;
use crate::linux::pwm::PwmChannel;
use crate::linux::{DisplayName, i2c, paths, systemd};
use crate::transport::Wiring;

/// The displays that are set up or running, the default one first.
pub fn all() -> Vec<DisplayName> {
    let default = DisplayName::default();
    let is_running =
        || paths::sockets(&default).iter().any(|socket| paths::is_listening(socket).unwrap_or(socket.exists()));
    let has_default = is_set_up(&default) || is_running();
    has_default.then_some(default).into_iter().chain(paths::named_displays()).collect()
}

/// The package installs a file for the default display, so its file does not show that it is set up.
pub fn is_set_up(display: &DisplayName) -> bool {
    let has_wiring = || config::load(RawSettings::default(), None).map_or(true, |raw| wiring::is_configured(&raw));
    if display.name().is_some() { display.config_file().exists() } else { has_wiring() || has_run(display) }
}

/// Whether its service has ever been in use.
pub fn has_run(display: &DisplayName) -> bool {
    display.last_good_file().exists() || systemd::is_enabled(&display.unit(systemd::SERVICE))
}

pub fn settings(display: &DisplayName) -> Result<Settings, ConfigError> {
    Settings::new(&config::load(RawSettings::of(display), None)?)
}

/// The settings from the lines of the configuration that are right.
fn settings_without_errors(display: &DisplayName) -> Result<Settings, ConfigError> {
    const MOST_ERRORS: usize = 20;
    let mut document = Document::read(&display.config_file())?;
    let read = |document: &Document| Settings::new(&document.settings()?);
    for _ in 0..MOST_ERRORS {
        let Some(line) = read(&document).err().and_then(|error| error.line()) else { break };
        document.comment_out(line);
    }
    read(&document)
}

#[derive(PartialEq)]
enum Resource {
    /// On a Pi's header.
    Gpio(u32),
    /// A Pi's SDA or SCL, which the displays on that bus share.
    BusGpio(u32),
    Line {
        chip: PathBuf,
        offset: u32,
    },
    Address {
        bus: PathBuf,
        address: u8,
    },
    Pwm(PwmChannel),
}

impl Resource {
    fn of_line(line: &ChipLine) -> Self {
        if line.chip.is_header() {
            Self::Gpio(line.offset)
        } else {
            Self::Line { chip: canonical(&line.chip.path), offset: line.offset }
        }
    }

    fn clashes_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::BusGpio(_), Self::BusGpio(_)) => false,
            (Self::BusGpio(one) | Self::Gpio(one), Self::BusGpio(other) | Self::Gpio(other)) => one == other,
            _ => self == other,
        }
    }
}

impl fmt::Display for Resource {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Gpio(number) => write!(f, "GPIO{number}"),
            Self::BusGpio(number) => write!(f, "GPIO{number}, as part of its I2C bus,"),
            Self::Line { chip, offset } => write!(f, "line {offset} of {}", chip.display()),
            Self::Address { bus, address } => write!(f, "address {address:#04x} on {}", bus.display()),
            Self::Pwm(PwmChannel { chip, number }) => write!(f, "PWM channel {chip}:{number}"),
        }
    }
}

fn canonical(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or(path.into())
}

fn resources(settings: &Settings) -> Vec<Resource> {
    let wiring = &settings.wiring;
    let mut resources = Vec::new();
    if let Ok(lines) = locate(settings) {
        resources.extend(lines.wires.iter().map(|(_, line)| Resource::of_line(line)));
    }
    resources.extend(wiring.pwm.clone().map(Resource::Pwm));
    if let Some(device) = wiring.i2c_device() {
        let addresses = [device.address].into_iter().chain(wiring.interface.led_driver().map(|driver| driver.address));
        resources.extend(addresses.map(|address| Resource::Address { bus: canonical(&device.bus), address }));
        resources.extend(i2c::pi_lines(&device.bus).into_iter().flatten().map(Resource::BusGpio));
    }
    resources
}

/// The lines, addresses and PWM channels of the other displays. Each method describes the first conflict.
pub struct Reserved(Vec<(Resource, DisplayName)>);

impl Reserved {
    /// A display whose file has an error is still running on its last working settings.
    pub fn by_others(own: &DisplayName) -> Self {
        let mut reserved = Vec::new();
        for display in all().into_iter().filter(|display| display != own && is_set_up(display)) {
            let last_good =
                || Settings::new(&config::load(RawSettings::of(&display), Some(&display.last_good_file()))?);
            if let Ok(settings) =
                settings(&display).or_else(|_| last_good()).or_else(|_| settings_without_errors(&display))
            {
                reserved.extend(resources(&settings).into_iter().map(|resource| (resource, display.clone())));
            }
        }
        Self(reserved)
    }

    pub fn conflict(&self, settings: &Settings) -> Option<String> {
        resources(settings).iter().find_map(|resource| self.owner(resource))
    }

    pub fn line_conflict(&self, lines: &Wiring<ChipLine>) -> Option<String> {
        lines.wires.iter().find_map(|(_, line)| self.owner(&Resource::of_line(line)))
    }

    pub fn address_conflict(&self, bus: &Path, address: u8) -> Option<String> {
        self.owner(&Resource::Address { bus: canonical(bus), address })
    }

    fn owner(&self, wanted: &Resource) -> Option<String> {
        let (resource, owner) = self.0.iter().find(|(resource, _)| resource.clashes_with(wanted))?;
        Some(format!("{resource} already belongs to {}", owner.description()))
    }
}
