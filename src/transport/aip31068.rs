//! The AiP31068 of Grove, DFRobot and Waveshare displays, which takes whole bytes over I2C.
//!
//! Without its datasheet, this keeps to what the vendors' drivers do. It is never read, since that can hang the bus,
//! and it is assumed to lose any byte that arrives while it is busy.

use std::time::Duration;

use super::I2c;
use super::i2c::byte_time;
use crate::hd44780::{Fault, Module, Operation, Pacing, Reader, Register, Transport};

/// The control bytes that begin a message.
const ONE_INSTRUCTION: u8 = 0x80;
const DATA_FOLLOWS: u8 = 0x40;
/// Runs of 20 bytes are reported to work, and one of 40 to fail.
const LONGEST_RUN: usize = 16;
/// The address, the control byte and the byte itself pass before the controller gets anything.
const BYTES_BEFORE_FIRST: u32 = 3;

pub struct Aip31068 {
    bus: Box<dyn I2c>,
    module: Module,
    byte_time: Duration,
    /// The control byte and what follows it.
    message: Vec<u8>,
    /// How long the controller needs after the last byte.
    busy: Duration,
}

impl Aip31068 {
    /// `khz` must be no less than the bus's clock.
    pub fn new(bus: Box<dyn I2c>, module: Module, khz: u32) -> Self {
        let byte_time = byte_time(khz);
        Self { bus, module, byte_time, message: Vec::new(), busy: Duration::ZERO }
    }

    /// Data joins the current message only if the bus is slow enough to be the wait.
    fn write(&mut self, register: Register, byte: u8) -> Result<(), Fault> {
        let control = if register == Register::Data { DATA_FOLLOWS } else { ONE_INSTRUCTION };
        let is_in_run = control == DATA_FOLLOWS && self.message.first() == Some(&DATA_FOLLOWS);
        if !is_in_run || self.message.len() > LONGEST_RUN || self.busy > self.byte_time {
            self.flush()?;
            if let Some(rest) = self.busy.checked_sub(self.byte_time * BYTES_BEFORE_FIRST) {
                self.bus.sleep(rest);
            }
            self.message.push(control);
        }
        self.message.push(byte);
        Ok(())
    }

    fn flush(&mut self) -> Result<(), Fault> {
        let outcome = if self.message.is_empty() { Ok(()) } else { self.bus.write(&self.message) };
        self.message.clear();
        outcome.map_err(Fault::of_transfer)
    }
}

impl Transport for Aip31068 {
    fn select(&mut self, _: usize) {}

    fn set_pacing(&mut self, _: Pacing) {}

    fn send(&mut self, run: &[Operation]) -> Result<(), Fault> {
        for &operation in run {
            match operation {
                Operation::Write(register, byte, work) => {
                    self.write(register, byte)?;
                    self.busy = self.module.wait(Pacing::Timed, work);
                }
                Operation::Pause(time) => {
                    self.flush()?;
                    self.bus.sleep(time);
                }
                // These concern the wires of a 4-bit bus.
                Operation::Nibble(..) | Operation::Park(_) | Operation::WaitPolicy(_) => {}
            }
        }
        self.flush()
    }

    fn check_bus(&mut self) -> Result<(), Fault> {
        Ok(self.bus.check_sda()?)
    }

    fn reader(&mut self) -> Result<&mut dyn Reader, Fault> {
        Err(Fault::CannotRead)
    }
}
