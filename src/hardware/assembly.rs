//! Puts the transport, the backlight and the buttons of an I2C display together, on a real or a simulated bus.

use super::Hardware;
use super::buttons::WiredButtons;
use crate::config::Settings;
use crate::config::wiring::BackpackSettings;
use crate::transport::{Aip31068, Expander, I2c, LedBacklight, LedDriver, NeverRead, Pin, PortHandle};
use crate::types::Light;

pub fn behind_expander(
    settings: &Settings,
    name: String,
    bus: impl I2c + 'static,
    BackpackSettings { board, bits, may_be, .. }: &BackpackSettings,
    khz: u32,
    light: Light,
) -> Hardware {
    let bus: Box<dyn I2c> = if may_be.is_some() { Box::new(NeverRead::new(bus)) } else { Box::new(bus) };
    let port = PortHandle::new(bus, board.chip, bits.clone(), light, settings.wiring.color);
    let mut hardware = Hardware::new(name, Expander::new(port.clone(), settings.module(), khz));
    if !bits.lines(Pin::is_backlight).is_empty() {
        hardware.backlights.push(Box::new(port.clone()));
    }
    if !bits.buttons().is_empty() {
        hardware.buttons.push(Box::new(WiredButtons::new(Box::new(port), bits.buttons())));
    }
    hardware
}

pub fn with_built_in_i2c(settings: &Settings, name: String, bus: impl I2c + 'static, khz: u32) -> Hardware {
    Hardware::new(name, Aip31068::new(Box::new(bus), settings.module(), khz))
}

pub fn add_led_driver(
    hardware: &mut Hardware,
    settings: &Settings,
    driver: &'static LedDriver,
    bus: impl I2c + 'static,
) {
    hardware.backlights.push(Box::new(LedBacklight {
        bus: Box::new(bus),
        driver,
        default_color: settings.wiring.color,
        current: settings.wiring.led_current,
    }));
}
