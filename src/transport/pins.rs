//! The interface that the GPIO bus runs on: the lines and a clock.

use std::io;
use std::time::Duration;

use crate::hd44780::Register;

/// What the R/W line selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Write,
    Read,
}

/// The lines to a module. They start as low outputs. A nibble has D4 in bit 0.
pub trait Pins {
    fn set_enable(&mut self, controller: usize, high: bool) -> io::Result<()>;
    fn set_control(&mut self, register: Register, direction: Direction) -> io::Result<()>;
    /// Drives the data lines, making them outputs again if they were released.
    fn drive_data(&mut self, nibble: u8) -> io::Result<()>;
    /// Makes the data lines inputs.
    fn release_data(&mut self) -> io::Result<()>;
    fn read_data(&mut self) -> io::Result<u8>;

    /// The time since some fixed moment.
    fn now(&self) -> Duration;
    fn spin_until(&mut self, time: Duration);
    /// A wait that would rather overrun than keep the processor busy.
    fn sleep_until(&mut self, time: Duration);
}
