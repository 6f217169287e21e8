//! The settings of a backlight that has an LED driver or several colors.

use super::error::Remedy;
use super::setting::{Heading, Setting, ValueSyntax, settings};
use super::values;
use crate::transport::{LED_DRIVERS, LedCurrent, LedDriver};
use crate::types::Color;

settings! {
    BACKLIGHT_I2C: Option<&LedDriver> = Setting::new("backlight-i2c", "ADDRESS", |text| values::or_none(text, led_driver))
        .syntax(ValueSyntax::Address).default("none").under(Heading::Backlight)
        .help("The address of the LED driver on a display with built-in I2C: 0x60, 0x62, 0x30, 0x2d or 0x6b");
    BACKLIGHT_COLOR: Option<Color> = Setting::new("backlight-color", "COLOR", |text| values::or_none(text, values::color))
        .syntax(ValueSyntax::Color).under(Heading::Backlight)
        .help("The backlight's color at startup, or none for a single-color backlight [default: white, or none at 0x6b]");
    BACKLIGHT_CURRENT: LedCurrent = Setting::new("backlight-current", "MA", current).default("10").under(Heading::Backlight)
        .help("The most that the LED driver at 0x6b gives the backlight, in mA: 5, 10, 17.5, 30 or 42. Waveshare's display takes 42, and DFRobot's 10");
}

fn led_driver(text: &str) -> Result<&'static LedDriver, Remedy> {
    let hex = text.trim().to_lowercase();
    let driver =
        LED_DRIVERS.iter().find(|driver| u8::from_str_radix(hex.trim_start_matches("0x"), 16) == Ok(driver.address));
    driver.ok_or("Give 0x60, 0x62, 0x30, 0x2d or 0x6b. `sudo lcdterm setup` finds the right one for your board".into())
}

fn current(text: &str) -> Result<LedCurrent, Remedy> {
    let milliamps = values::number(text.to_lowercase().trim().trim_end_matches("ma"), 5.0..=42.0);
    milliamps.ok().and_then(LedCurrent::at_most).ok_or("Give a current in mA: 5, 10, 17.5, 30 or 42".into())
}
