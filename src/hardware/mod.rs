//! Opens what the settings name: GPIO lines, a backpack or the simulator, with the backlight and the buttons.

mod accessories;
mod assembly;
mod buttons;
mod cautions;
mod connector;
pub mod controls;
pub mod displays;
mod encoder;
mod quadrature;
mod simulator;
mod stuck_bus;

use std::os::fd::BorrowedFd;
use std::time::Instant;

use crate::config::i2c::{BUS, I2cSettings};
use crate::config::wiring::{BACKLIGHT_PWM, CHIP, key_of};
use crate::config::{ConfigError, Settings};
use crate::diagnostics::Failure;
use crate::hd44780::{Backlight, Transport};
use crate::linux::gpio::{self, ChipLine, Line};
use crate::linux::i2c::{self, I2cDevice};
use crate::linux::{pwm, systemd};
use crate::transport::{Pin, Wiring};
pub use buttons::{Buttons, TimedPress};
pub use cautions::cautions;
pub use connector::Connector;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Config(ConfigError),
    /// The hardware may become available later.
    #[error("{0}")]
    Unavailable(String),
    /// A device does not exist or may not be opened. Early in the boot, that is normal until udev has seen to it.
    #[error("{0}")]
    Absent(String),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Config(error) => error.into(),
            other => Self::Other(other.to_string()),
        }
    }
}

/// Something that shows what is on the panel, such as the simulator's window.
pub trait Observer {
    /// The descriptors that become readable when it may need drawing again.
    fn descriptors(&self) -> Vec<BorrowedFd<'_>>;
    fn needs_redraw(&mut self) -> bool;
    /// Returns when to try again, if it could not draw now.
    fn draw(&mut self) -> Option<Instant>;
}

pub struct Hardware {
    pub name: String,
    pub transport: Box<dyn Transport>,
    pub backlights: Vec<Box<dyn Backlight>>,
    pub buttons: Vec<Box<dyn Buttons>>,
    pub observer: Option<Box<dyn Observer>>,
    /// Why a backlight, a button or the knob had to be left out.
    pub problems: Vec<String>,
}

impl Hardware {
    fn new(name: String, transport: impl Transport + 'static) -> Self {
        Self {
            name,
            transport: Box::new(transport),
            backlights: Vec::new(),
            buttons: Vec::new(),
            observer: None,
            problems: Vec::new(),
        }
    }
}

/// Checks the settings against the chips that exist. It touches no pin and no bus.
/// Returns the error that prevented the check, if any, such as a chip that does not exist yet.
pub fn check(settings: &Settings) -> Result<Option<Error>, ConfigError> {
    let bus = settings.wiring.i2c_device().map(|device| I2cDevice::open(&device.bus, device.address));
    let errors = [
        locate(settings).err(),
        bus.and_then(Result::err)
            .filter(|error| !matches!(error, i2c::Error::HeldByLcdterm { .. }))
            .map(|error| i2c_error(error, settings)),
        settings.wiring.pwm.as_ref().and_then(|channel| channel.find().err()).map(|error| pwm_error(error, settings)),
    ];
    match errors.into_iter().flatten().min_by_key(|error| !matches!(error, Error::Config(_))) {
        Some(Error::Config(error)) => Err(error),
        obstacle => Ok(obstacle),
    }
}

/// Returns a warning for each line that another program holds. It fails if a peripheral has one of the display's own,
/// since that lasts until the next boot.
pub fn check_holders(settings: &Settings) -> Result<Vec<String>, ConfigError> {
    let mut warnings = Vec::new();
    let Ok(lines) = locate(settings) else { return Ok(warnings) };
    let mut refused = Vec::new();
    for (pin, error) in holder_errors(&lines).filter(|(_, error)| !error.is_held_by_lcdterm()) {
        let is_fatal = matches!(error, gpio::Error::Peripheral { .. }) && !pin.is_accessory();
        if is_fatal { &mut refused } else { &mut warnings }.push(error.to_string());
    }
    if refused.is_empty() {
        Ok(warnings)
    } else {
        Err(ConfigError { origin: None, message: refused.join(".\nAlso, ") })
    }
}

/// Whether an lcdterm holds any of the lines, or the address. It touches no pin and no bus.
pub fn is_held_by_lcdterm(settings: &Settings) -> bool {
    let holds_lines =
        || locate(settings).is_ok_and(|lines| holder_errors(&lines).any(|(_, error)| error.is_held_by_lcdterm()));
    let holds_address = |backpack: &I2cSettings| {
        matches!(I2cDevice::open(&backpack.bus, backpack.address), Err(i2c::Error::HeldByLcdterm { .. }))
    };
    holds_lines() || settings.wiring.i2c_device().is_some_and(holds_address)
}

/// Why each line that is not free cannot be had.
fn holder_errors(lines: &Wiring<ChipLine>) -> impl Iterator<Item = (&Pin, gpio::Error)> {
    lines.wires.iter().filter_map(|(pin, line)| Some((pin, gpio::ensure_free(pin, line).err()?)))
}

/// Call this first, so that no line is driven unless all of them are available.
pub fn ensure_free(settings: &Settings, lines: &Wiring<ChipLine>) -> Result<(), Error> {
    holder_errors(lines).next().map_or(Ok(()), |(_, error)| Err(gpio_error(error, settings)))
}

/// The real lines that the settings name. The simulator has none.
pub fn locate(settings: &Settings) -> Result<Wiring<ChipLine>, Error> {
    let wiring = &settings.wiring;
    locate_wires(settings, wiring.gpio.filter(|_| !wiring.simulate))
}

fn locate_wires(settings: &Settings, wires: Wiring<Line>) -> Result<Wiring<ChipLine>, Error> {
    let wiring = &settings.wiring;
    let lines = gpio::locate(&wires, &wiring.chip, wiring.uapi).map_err(|error| gpio_error(error, settings))?;
    // An older kernel reports these two as free, and requesting one would take it away from the bus.
    let bus_lines = wiring.interface.i2c().and_then(|device| i2c::pi_lines(&device.bus));
    for (name, offset) in ["SDA", "SCL"].into_iter().zip(bus_lines.into_iter().flatten()) {
        if let Some((pin, line)) = lines.wires.iter().find(|(_, line)| line.gpio() == Some(offset)) {
            let message = format!(
                "{line} is {name} of the display's I2C bus, so it cannot also be used for {pin}. Choose another line"
            );
            return Err(Error::Config(settings.raw.error(key_of(pin), message)));
        }
    }
    Ok(lines)
}

pub fn chip_names(places: &Wiring<ChipLine>) -> String {
    let mut names: Vec<_> = places.wires.iter().map(|(_, place)| place.chip.to_string()).collect();
    names.sort();
    names.dedup();
    names.join(" and ")
}

fn gpio_error(error: gpio::Error, settings: &Settings) -> Error {
    match error {
        gpio::Error::Setting { pin, message } => {
            Error::Config(settings.raw.error(pin.as_ref().map_or(&CHIP.key, key_of), message))
        }
        // Early in the boot, the driver of the chip with that line may still be loading.
        gpio::Error::NoSuchLine { pin, message } if !systemd::is_early_in_boot() => {
            Error::Config(settings.raw.error(key_of(&pin), message))
        }
        gpio::Error::NoSuchChip { .. } | gpio::Error::NoSuchLine { .. } | gpio::Error::NoPermission(_) => {
            Error::Absent(error.to_string())
        }
        _ => Error::Unavailable(error.to_string()),
    }
}

fn i2c_error(error: i2c::Error, settings: &Settings) -> Error {
    match error {
        i2c::Error::NotABus(_) => Error::Config(settings.raw.error(&BUS.key, error.to_string())),
        i2c::Error::NoSuchBus(_) | i2c::Error::ModuleNotLoaded(_) | i2c::Error::NoPermission(_) => {
            Error::Absent(error.to_string())
        }
        _ => Error::Unavailable(error.to_string()),
    }
}

fn pwm_error(error: pwm::Error, settings: &Settings) -> Error {
    match error {
        pwm::Error::NoSuchChannel(..) => Error::Config(settings.raw.error(&BACKLIGHT_PWM.key, error.to_string())),
        _ => Error::Unavailable(error.to_string()),
    }
}
