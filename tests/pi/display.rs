//! The project's simulated 16x2 display, wired to the header with R/W grounded.

use std::time::Duration;

use lcdterm::internals::{Glass, Rom, SimulatedLcd, Size, Speed, View, Violation};

use crate::header::{Header, Pin};

pub const RS: usize = 20;
pub const ENABLE: usize = 21;
pub const DATA: [usize; 4] = [6, 13, 19, 26];
pub const BACKLIGHT: usize = 12;

/// QEMU's trace has no times, so each write counts as this long. That meets every timing rule, and leaves the rules
/// about the order of the edges.
const STEP: Duration = Duration::from_secs(1);

pub struct Display {
    lcd: SimulatedLcd,
    view: View,
    clock: Duration,
}

impl Display {
    pub fn new() -> Self {
        let view = View::new(Glass { size: Size::new(16, 2), split: false }, Rom::A00);
        Self { lcd: SimulatedLcd::new(Speed::of(None)), view, clock: Duration::ZERO }
    }

    /// Call this after every write to a GPIO register.
    pub fn follow(&mut self, header: &Header) {
        self.clock += STEP;
        let is_high =
            |pin| matches!(header.pin(pin), Pin::Output { is_high: true } | Pin::Input { is_pulled_up: true });
        let is_driven = DATA.iter().all(|&pin| matches!(header.pin(pin), Pin::Output { .. }));
        let nibble = DATA.iter().rev().fold(0, |nibble, &pin| (nibble << 1) | u8::from(is_high(pin)));
        self.lcd.set_control(self.clock, is_high(RS), false);
        self.lcd.set_data(self.clock, is_driven.then_some(nibble));
        self.lcd.set_enable(self.clock, is_high(ENABLE));
        self.lcd.backlight = is_high(BACKLIGHT);
    }

    /// Without the spaces at the end of each row.
    pub fn rows(&self) -> [String; 2] {
        let picture = self.view.plain(&[self.lcd]);
        [1, 2].map(|line| picture[line].trim_matches('│').trim_end().into())
    }

    pub fn is_lit(&self) -> bool {
        self.lcd.backlight
    }

    pub fn violations(&self) -> Vec<Violation> {
        self.lcd.violations()
    }

    /// Wipes the display and its violations. Whatever it shows afterwards has been sent again.
    pub fn cycle_power(&mut self) {
        self.lcd.power_on(self.clock);
        self.lcd.mark();
    }
}
