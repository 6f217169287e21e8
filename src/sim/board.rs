//! A simulated chip behind the driver's [`Pins`], with a clock of its own on which waits take no time.

use std::io;
use std::time::Duration;

use super::Chip;
use crate::hd44780::{Direction, Pins, Register};

/// Sees the chip, and the time, before every call on the pins.
pub type Watcher = Box<dyn FnMut(&mut Chip, Duration) -> io::Result<()>>;

pub struct Board {
    pub chip: Chip,
    /// What one call costs. Turning the data lines around costs three times as much.
    pub call_time: Duration,
    pub calls: u64,
    /// An error from it fails the call.
    pub watcher: Option<Watcher>,
    clock: Duration,
    data_is_input: bool,
}

impl Board {
    /// Calls cost a single nanosecond, so that only the driver's own waits can meet the timing.
    pub fn new(chip: Chip) -> Self {
        Self {
            chip,
            call_time: Duration::from_nanos(1),
            calls: 0,
            watcher: None,
            clock: Duration::ZERO,
            data_is_input: false,
        }
    }

    /// Accounts for a call, and returns the moment at which it takes effect.
    fn call(&mut self, weight: u32) -> io::Result<Duration> {
        self.calls += 1;
        self.clock += self.call_time * weight;
        if let Some(watcher) = &mut self.watcher {
            watcher(&mut self.chip, self.clock)?;
        }
        Ok(self.clock)
    }

    fn set_data(&mut self, nibble: Option<u8>) -> io::Result<()> {
        let now = self.call(if self.data_is_input == nibble.is_none() { 1 } else { 3 })?;
        self.data_is_input = nibble.is_none();
        self.chip.set_data(now, nibble);
        Ok(())
    }
}

impl Pins for Board {
    fn set_enable(&mut self, high: bool) -> io::Result<()> {
        self.call(1).map(|now| self.chip.set_enable(now, high))
    }

    fn set_control(&mut self, register: Register, direction: Direction) -> io::Result<()> {
        self.call(1).map(|now| self.chip.set_control(now, register == Register::Data, direction == Direction::Read))
    }

    fn drive_data(&mut self, nibble: u8) -> io::Result<()> {
        self.set_data(Some(nibble))
    }

    fn release_data(&mut self) -> io::Result<()> {
        self.set_data(None)
    }

    fn read_data(&mut self) -> io::Result<u8> {
        self.call(1).map(|now| self.chip.sample(now))
    }

    fn set_backlight(&mut self, on: bool) -> io::Result<()> {
        self.call(1).map(|_| self.chip.backlight = on)
    }

    fn now(&self) -> Duration {
        self.clock
    }

    fn wait_until(&mut self, time: Duration) {
        self.clock = self.clock.max(time);
    }
}
