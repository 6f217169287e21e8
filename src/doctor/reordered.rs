//! Pins whose data lines are taken in another order, to try a wiring without touching a wire.

use std::io;
use std::time::Duration;

use crate::hd44780::{Direction, Pins, Register};

/// For D4 to D7, which of the four configured lines leads to it.
pub type Order = [usize; 4];

pub const AS_CONFIGURED: Order = [0, 1, 2, 3];

pub fn all_orders() -> impl Iterator<Item = Order> {
    (0..256)
        .map(|number| [number >> 6, (number >> 4) & 3, (number >> 2) & 3, number & 3])
        .filter(|order| (0..4).all(|line| order.contains(&line)))
}

pub struct Reordered<'a, P> {
    pub pins: &'a mut P,
    pub order: Order,
}

impl<P: Pins> Pins for Reordered<'_, P> {
    fn drive_data(&mut self, nibble: u8) -> io::Result<()> {
        self.pins.drive_data((0..4).map(|pin| ((nibble >> pin) & 1) << self.order[pin]).sum())
    }

    fn read_data(&mut self) -> io::Result<u8> {
        let lines = self.pins.read_data()?;
        Ok((0..4).map(|pin| ((lines >> self.order[pin]) & 1) << pin).sum())
    }

    fn set_enable(&mut self, high: bool) -> io::Result<()> {
        self.pins.set_enable(high)
    }

    fn set_control(&mut self, register: Register, direction: Direction) -> io::Result<()> {
        self.pins.set_control(register, direction)
    }

    fn release_data(&mut self) -> io::Result<()> {
        self.pins.release_data()
    }

    fn set_backlight(&mut self, on: bool) -> io::Result<()> {
        self.pins.set_backlight(on)
    }

    fn now(&self) -> Duration {
        self.pins.now()
    }

    fn wait_until(&mut self, time: Duration) {
        self.pins.wait_until(time);
    }
}
