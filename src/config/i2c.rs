//! The settings of a display on an I2C bus.

use std::path::PathBuf;

use super::error::{ConfigError, Remedy};
use super::raw::RawSettings;
use super::setting::{Heading, Setting, ValueSyntax, settings};
use super::values;
use crate::linux::i2c;
use crate::transport::{BACKPACKS, Backpack};

settings! {
    I2C: Option<u8> = Setting::new("i2c", "ADDRESS", |text| values::or_none(text, address)).syntax(ValueSyntax::Address).default("none").under(Heading::I2c).common()
        .help("The I2C address of the backpack, such as 0x27. If this is set, rs, rw, enable, enable2, data and backlight are bit numbers on the backpack");
    BUS: PathBuf = Setting::new("i2c-bus", "BUS", bus).default("1").under(Heading::I2c)
        .help("The I2C bus, as a number or a device path");
    BACKPACK: &Backpack = Setting::new("backpack", "NAME", backpack).default("pcf8574").under(Heading::I2c)
        .help("The type of backpack: pcf8574, mjkdz, lcdproc, adafruit, adafruit-plate, mcp23008 or mcp23017");
    KHZ: Option<u32> = Setting::new("i2c-khz", "KHZ", khz).default("auto")
        .help("The I2C clock speed in kHz. auto reads it from the device tree, or else uses timing that is safe up to 400 kHz");
}

/// Where a display is on an I2C bus.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct I2cSettings {
    pub address: u8,
    pub bus: PathBuf,
    pub khz: Option<u32>,
}

impl I2cSettings {
    pub(super) fn new(raw: &RawSettings, default_address: Option<u8>) -> Result<Option<Self>, ConfigError> {
        let bus = raw.get(&BUS)?;
        let khz = raw.get(&KHZ)?;
        raw.get(&BACKPACK)?;
        if let Some(default) = default_address {
            return Ok(Some(Self { address: raw.get(&I2C)?.unwrap_or(default), bus, khz }));
        }
        // Without an address the GPIO lines would be driven, which the user cannot have intended.
        match KEYS.iter().find(|key| raw.origin(key).is_some()) {
            Some(key) if key.name != I2C.key.name => Err(raw.error(
                key,
                format!(
                    "`{}` needs `i2c`, the backpack's address. To find the address, run `sudo lcdterm setup`",
                    key.name
                ),
            )),
            _ => Ok(raw.get(&I2C)?.map(|address| Self { address, bus, khz })),
        }
    }
}

/// i2cdetect prints hex without 0x. If a number could be hex or decimal, exactly one must be a usual address.
fn address(text: &str) -> Result<u8, Remedy> {
    let text = text.trim().to_lowercase();
    let marked = text.strip_prefix("0x").or(text.strip_suffix('h'));
    let read = |radix| {
        u8::from_str_radix(marked.unwrap_or(&text), radix).ok().filter(|address| (0x08..=0x77).contains(address))
    };
    let decimal = if marked.is_none() { read(10) } else { None };
    match (read(16), decimal) {
        (Some(address), None) | (None, Some(address)) => Ok(address),
        (Some(hex), Some(decimal)) if i2c::is_usual(hex) != i2c::is_usual(decimal) => {
            Ok(if i2c::is_usual(hex) { hex } else { decimal })
        }
        (Some(hex), Some(decimal)) => Err(Remedy(format!(
            "Do you mean {hex:#04x}, as i2cdetect prints it, or decimal {decimal}, which is {decimal:#04x}? Write one of those"
        ))),
        (None, None) => Err("Give an address from 0x08 to 0x77, such as 0x27".into()),
    }
}

fn bus(text: &str) -> Result<PathBuf, Remedy> {
    match text.trim().trim_start_matches("i2c-").parse::<u32>() {
        Ok(number) => Ok(format!("/dev/i2c-{number}").into()),
        Err(_) => values::path(text),
    }
}

fn backpack(text: &str) -> Result<&'static Backpack, Remedy> {
    // The letters after a PCF8574's number only indicate its address range and its package.
    let name = if values::bare(text).starts_with("pcf8574") { "pcf8574" } else { text };
    let boards: Vec<_> = BACKPACKS.iter().map(|board| (board.name, board)).collect();
    values::choice(name, &boards)
}

/// config.txt gives it in hertz.
fn khz(text: &str) -> Result<Option<u32>, Remedy> {
    let text = text.trim().to_lowercase();
    let number = text
        .trim_end_matches(['k', 'h', 'z', ' '])
        .parse()
        .ok()
        .map(|number: u32| if number >= 10_000 { number / 1000 } else { number });
    match number {
        Some(10..=3400) => Ok(number),
        _ if text == "auto" => Ok(None),
        _ => Err("Give a speed in kHz from 10 to 3400, such as 100, or auto".into()),
    }
}
