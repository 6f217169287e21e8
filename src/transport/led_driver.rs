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
    /// The register that limits the current, if it has one.
    current_limit: Option<u8>,
    apply: Apply,
}

impl LedDriver {
    pub fn limits_current(&self) -> bool {
        self.current_limit.is_some()
    }
}

/// One of an SN3193's limits on the current of each output, as the value of its register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LedCurrent(u8);

impl LedCurrent {
    /// Each limit in mA, with its value.
    const STEPS: [(f64, u8); 5] = [(42.0, 0x00), (30.0, 0x0c), (17.5, 0x10), (10.0, 0x04), (5.0, 0x08)];

    /// The highest limit that does not exceed `milliamps`.
    pub fn at_most(milliamps: f64) -> Option<Self> {
        Self::STEPS.iter().find(|&&(limit, _)| limit <= milliamps).map(|&(_, value)| Self(value))
    }
}

/// Wakes a PCA9632 or PCA9633, and gives each output its own PWM. With group dimming too, a PCA9632 has only six bits.
const PCA_START: &[[u8; 2]] = &[[0x00, 0x00], [0x01, 0x00], [0x08, 0xaa]];
/// Wakes an SN3193, and sets PWM mode and all outputs on.
const SN3193_START: &[[u8; 2]] = &[[0x00, 0x20], [0x02, 0x00], [0x1d, 0x07]];

#[rustfmt::skip]
pub static LED_DRIVERS: [LedDriver; 5] = [
    LedDriver { address: 0x60, usually_has_color: true, start: PCA_START, outputs: [4, 3, 2], brightest: 255, current_limit: None, apply: Apply::Nothing },
    LedDriver { address: 0x62, usually_has_color: true, start: PCA_START, outputs: [4, 3, 2], brightest: 255, current_limit: None, apply: Apply::Nothing },
    // An SGM31323. Its values are currents, and DFRobot goes no higher than 192.
    LedDriver { address: 0x30, usually_has_color: true, start: &[], outputs: [6, 7, 8], brightest: 192, current_limit: None, apply: Apply::SwitchOutputs(4) },
    LedDriver { address: 0x2d, usually_has_color: true, start: &[], outputs: [1, 2, 3], brightest: 255, current_limit: None, apply: Apply::Nothing },
    LedDriver { address: 0x6b, usually_has_color: false, start: SN3193_START, outputs: [6, 5, 4], brightest: 255, current_limit: Some(3), apply: Apply::Latch(7) },
];

pub struct LedBacklight {
    pub bus: Box<dyn I2c>,
    pub driver: &'static LedDriver,
    /// `None` for a single-color backlight.
    pub default_color: Option<Color>,
    pub current: LedCurrent,
}

impl Backlight for LedBacklight {
    /// Initializes the chip each time. That is invisible, and it recovers from a loss of power.
    fn set(&mut self, light: Light) -> io::Result<()> {
        let LedDriver { start, outputs, brightest, current_limit, apply, .. } = *self.driver;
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
        let current = current_limit.map(|register| [register, self.current.0]);
        let values = outputs.into_iter().zip(values).map(|(register, value)| [register, value]);
        for message in start.iter().copied().chain(current).chain(values).chain(apply) {
            match self.bus.write(&message) {
                Ok(()) => {}
                Err(error) if error.kind() == io::ErrorKind::TimedOut => return Err(error),
                Err(error) => {
                    let advice = "Check `backlight-i2c`, or run `sudo lcdterm setup` again";
                    return Err(io::Error::other(format!("{error}. {advice}")));
                }
            }
        }
        Ok(())
    }

    fn is_separate_device(&self) -> bool {
        true
    }
}
