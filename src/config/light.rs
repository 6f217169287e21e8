//! The settings of a backlight that has an LED driver or several colors.

use super::error::{ConfigError, Remedy};
use super::raw::RawSettings;
use super::setting::{Setting, ValueSyntax, settings};
use super::values;
use super::wiring::Interface;
use crate::transport::{LED_DRIVERS, LedDriver, Pin};
use crate::types::Color;

settings! {
    BACKLIGHT_I2C: Option<&LedDriver> = Setting::new("backlight-i2c", "ADDRESS", |text| values::or_none(text, led_driver))
        .syntax(ValueSyntax::Address).default("none")
        .help("The address of the LED driver on a display with built-in I2C: 0x60, 0x62, 0x30, 0x2d or 0x6b");
    BACKLIGHT_COLOR: Option<Color> = Setting::new("backlight-color", "COLOR", |text| values::or_none(text, values::color))
        .syntax(ValueSyntax::Color)
        .help("The backlight's color at startup, or none for a single-color backlight [default: white, or none at 0x6b]");
}

fn led_driver(text: &str) -> Result<&'static LedDriver, Remedy> {
    let hex = text.trim().to_lowercase();
    let driver =
        LED_DRIVERS.iter().find(|driver| u8::from_str_radix(hex.trim_start_matches("0x"), 16) == Ok(driver.address));
    driver.ok_or("Give 0x60, 0x62, 0x30, 0x2d or 0x6b. `sudo lcdterm setup` finds the right one for your board".into())
}

/// The backlight's color at startup, or `None` for a single-color backlight.
pub(super) fn default_color(
    raw: &RawSettings,
    interface: &Interface,
    simulate: bool,
) -> Result<Option<Color>, ConfigError> {
    let given = raw.given(&BACKLIGHT_COLOR)?;
    let usually_has_color = match interface {
        Interface::Aip31068 { led_driver: Some(driver), .. } => driver.usually_has_color,
        Interface::Backpack { bits, .. } if bits.lines(|pin| *pin == Pin::Backlight).len() == 3 => true,
        Interface::Gpio if simulate => true,
        _ => return Ok(None),
    };
    Ok(given.unwrap_or(usually_has_color.then_some(Color::WHITE)))
}
