//! The LED drivers behind the backlights of displays with built-in I2C. None of them is ever read.

use std::io;

use super::I2c;
use crate::hd44780::Backlight;
use crate::types::{Color, Light};

/// What makes new values take effect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Apply {
    Nothing,
    /// A write to this register.
    Latch(u8),
    /// This register has two bits for each output. They switch it off, since it still glows at a value of 0.
    SwitchOutputs(u8),
}

#[derive(Debug, PartialEq, Eq)]
pub struct LedDriver {
    pub address: u8,
    pub usually_has_color: bool,
    /// Registers and their values.
    start: &'static [[u8; 2]],
    /// The registers for red, green and blue.
    outputs: [u8; 3],
    brightest: u8,
    apply: Apply,
}

/// Wakes a PCA9632 or PCA9633, and puts its outputs under PWM control.
const PCA_START: &[[u8; 2]] = &[[0x00, 0x00], [0x01, 0x00], [0x08, 0xff]];
/// Wakes an SN3193, and sets PWM mode, 10 mA, and all outputs on.
const SN3193_START: &[[u8; 2]] = &[[0x00, 0x20], [0x02, 0x00], [0x03, 0x04], [0x1d, 0x07]];

#[rustfmt::skip]
pub static LED_DRIVERS: [LedDriver; 5] = [
    LedDriver { address: 0x60, usually_has_color: true, start: PCA_START, outputs: [4, 3, 2], brightest: 255, apply: Apply::Nothing },
    LedDriver { address: 0x62, usually_has_color: true, start: PCA_START, outputs: [4, 3, 2], brightest: 255, apply: Apply::Nothing },
    // An SGM31323. Its values are currents, and DFRobot goes no higher than 192.
    LedDriver { address: 0x30, usually_has_color: true, start: &[], outputs: [6, 7, 8], brightest: 192, apply: Apply::SwitchOutputs(4) },
    LedDriver { address: 0x2d, usually_has_color: true, start: &[], outputs: [1, 2, 3], brightest: 255, apply: Apply::Nothing },
    LedDriver { address: 0x6b, usually_has_color: false, start: SN3193_START, outputs: [6, 5, 4], brightest: 255, apply: Apply::Latch(7) },
];

pub struct LedBacklight {
    pub bus: Box<dyn I2c>,
    pub driver: &'static LedDriver,
    /// `None` for a single-color backlight.
    pub default_color: Option<Color>,
}

impl Backlight for LedBacklight {
    /// Initializes the chip each time. That is invisible, and it recovers from a loss of power.
    fn set(&mut self, light: Light) -> io::Result<()> {
        let LedDriver { start, outputs, brightest, apply, .. } = *self.driver;
        let scale = light.duty_cycle() * f64::from(brightest) / 255.0;
        // Rounded up, so that the lowest brightness is not off.
        let values =
            light.color_or(self.default_color).0.map(|channel| (f64::from(channel) * scale - 1e-9).ceil() as u8);
        let apply = match apply {
            Apply::Nothing => None,
            Apply::Latch(register) => Some([register, 0]),
            Apply::SwitchOutputs(register) => {
                Some([register, (0..3).map(|output| u8::from(values[output] > 0) << (2 * output)).sum()])
            }
        };
        let values = outputs.into_iter().zip(values).map(|(register, value)| [register, value]);
        let outcome = start.iter().copied().chain(values).chain(apply).try_for_each(|message| self.bus.write(&message));
        outcome.map_err(|error| {
            io::Error::other(format!("{error}. Check `backlight-i2c`, or run `sudo lcdterm setup` again"))
        })
    }

    fn is_separate_device(&self) -> bool {
        true
    }
}
