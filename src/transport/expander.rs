//! The 4-bit bus through an I2C expander. A change of the pins takes a byte's time on the I2C bus,
//! which meets every set-up time, and usually the controller's execution time too.

use std::io;
use std::time::Duration;

use super::i2c::byte_time;
use super::port::Port;
use super::{Direction, PortHandle};
use crate::hd44780::{ADDRESS_SETTLING, Access, Fault, Module, Operation, Pacing, Reader, Register, Transport, Work};

/// For a longer wait than this, sleep instead of sending idle bytes, so that the bus is free.
const MAX_IDLE_BYTES: u32 = 12;

pub struct Expander {
    port: PortHandle,
    lcd: LcdPins,
    module: Module,
}

/// The module's side of the port.
struct LcdPins {
    byte_time: Duration,
    pacing: Pacing,
    enable: u16,
    /// How long the controller may still be busy when the last byte is over.
    busy: Duration,
    /// Nothing has been sent for a while, so the expander may have been reset.
    is_resting: bool,
}

impl Expander {
    /// `khz` must be no less than the bus's clock.
    pub fn new(port: PortHandle, module: Module, khz: u32) -> Self {
        let byte_time = byte_time(khz);
        let enable = port.get().masks.enables[0];
        Self {
            port,
            lcd: LcdPins { byte_time, pacing: Pacing::Timed, enable, busy: Duration::ZERO, is_resting: true },
            module,
        }
    }

    fn wait(&self, work: Work) -> Duration {
        self.module.wait(self.lcd.pacing, work)
    }

    /// Runs `work` on a port that is known to be set up.
    fn access<T>(&mut self, work: impl FnOnce(&mut LcdPins, &mut Port) -> io::Result<T>) -> Result<T, Fault> {
        let any_work = self.wait(Work::ClearOrHome);
        let mut port = self.port.get();
        let attempt = |port: &mut Port| {
            if !port.is_set_up {
                port.set_up()?;
                // E may have been high, and its fall may have ended any instruction.
                self.lcd.busy = any_work;
            } else if self.lcd.is_resting && !port.is_intact()? {
                return Err(io::Error::other("the expander has been reset"));
            }
            self.lcd.is_resting = false;
            work(&mut self.lcd, port)
        };
        let outcome = attempt(&mut port);
        port.is_set_up &= outcome.is_ok();
        outcome.map_err(Fault::of_transfer)
    }

    fn read_byte(&mut self, register: Register) -> Result<u8, Fault> {
        self.lcd.busy += ADDRESS_SETTLING;
        self.access(|lcd, port| {
            port.release_data(true)?;
            lcd.select(port, register, Direction::Read)?;
            Ok((lcd.read_nibble(port)? << 4) | lcd.read_nibble(port)?)
        })
    }
}

impl LcdPins {
    fn write_nibble(&mut self, port: &mut Port, register: Register, nibble: u8) -> io::Result<()> {
        self.select(port, register, Direction::Write)?;
        port.release_data(false)?;
        self.await_ready(port)?;
        // Data may change with a rising E, but never with a falling one.
        port.set(with_nibble(port, nibble) | self.enable)?;
        port.set(port.latch & !self.enable)
    }

    fn read_nibble(&mut self, port: &mut Port) -> io::Result<u8> {
        self.await_ready(port)?;
        port.set(port.latch | self.enable)?;
        let nibble = sample(port)?;
        port.set(port.latch & !self.enable)?;
        Ok(nibble)
    }

    /// RS and R/W take a byte of their own, since they must be steady before E rises.
    fn select(&mut self, port: &mut Port, register: Register, direction: Direction) -> io::Result<()> {
        let mut latch = port.latch & !(port.masks.rs | port.masks.rw);
        if register == Register::Data {
            latch |= port.masks.rs;
        }
        if direction == Direction::Read {
            latch |= port.masks.rw;
        }
        if latch != port.latch {
            self.busy = self.busy.saturating_sub(self.byte_time);
        }
        port.set(latch)
    }

    /// The byte that raises E counts too. Polling the busy flag would cost more than it saves.
    fn await_ready(&mut self, port: &mut Port) -> io::Result<()> {
        let busy = std::mem::take(&mut self.busy);
        if busy > self.byte_time * MAX_IDLE_BYTES {
            return port.sleep(busy);
        }
        (1..busy.as_nanos().div_ceil(self.byte_time.as_nanos())).try_for_each(|_| port.repeat(self.enable))
    }
}

fn with_nibble(port: &Port, nibble: u8) -> u16 {
    let mut latch = port.latch & !port.masks.data();
    for (bit, mask) in port.masks.nibble.into_iter().enumerate() {
        if (nibble >> bit) & 1 == 1 {
            latch |= mask;
        }
    }
    latch
}

fn sample(port: &mut Port) -> io::Result<u8> {
    let pins = port.read(port.masks.data())?;
    let mut nibble = 0;
    for (bit, mask) in port.masks.nibble.into_iter().enumerate() {
        nibble |= u8::from(pins & mask != 0) << bit;
    }
    Ok(nibble)
}

impl Transport for Expander {
    fn select(&mut self, controller: usize) {
        self.lcd.enable = self.port.get().masks.enables[controller];
    }

    fn set_pacing(&mut self, pacing: Pacing) {
        self.lcd.pacing = if pacing == Pacing::Polled { Pacing::Timed } else { pacing };
    }

    fn send(&mut self, run: &[Operation]) -> Result<(), Fault> {
        for &operation in run {
            match operation {
                Operation::Write(register, byte, work) => {
                    self.access(|lcd, port| {
                        lcd.write_nibble(port, register, byte >> 4)?;
                        lcd.write_nibble(port, register, byte & 0xf)
                    })?;
                    self.lcd.busy = self.wait(work);
                    // A repaint takes longer than a quick press.
                    self.port.get().sample_buttons().map_err(Fault::of_transfer)?;
                }
                Operation::Nibble(nibble, wait) => {
                    self.access(|lcd, port| lcd.write_nibble(port, Register::Instruction, nibble))?;
                    self.lcd.busy = wait;
                }
                Operation::Park(nibble) => self.access(|lcd, port| {
                    lcd.select(port, Register::Instruction, Direction::Write)?;
                    port.set(with_nibble(port, nibble))?;
                    port.release_data(false)?;
                    lcd.is_resting = true;
                    port.flush()
                })?,
                Operation::Pause(time) => self.port.get().sleep(time).map_err(Fault::of_transfer)?,
                Operation::WaitPolicy(_) => {}
            }
        }
        self.port.get().flush().map_err(Fault::of_transfer)
    }

    fn check_bus(&mut self) -> Result<(), Fault> {
        self.port.get().check_sda().map_err(Fault::of_transfer)
    }

    fn reader(&mut self) -> Result<&mut dyn Reader, Fault> {
        if self.module.access == Access::ReadWrite { Ok(self) } else { Err(Fault::CannotRead) }
    }
}

impl Reader for Expander {
    fn read_status(&mut self) -> Result<u8, Fault> {
        self.read_byte(Register::Instruction)
    }

    fn read_data(&mut self) -> Result<u8, Fault> {
        let byte = self.read_byte(Register::Data)?;
        self.lcd.busy = self.wait(Work::Data);
        Ok(byte)
    }

    fn sense(&mut self, pulse: bool) -> Result<u8, Fault> {
        self.access(|lcd, port| {
            lcd.select(port, Register::Instruction, Direction::Write)?;
            port.release_data(true)?;
            if pulse { lcd.read_nibble(port) } else { sample(port) }
        })
    }

    fn is_fast(&self) -> bool {
        false
    }

    fn time_work(&mut self) -> Result<Option<Duration>, Fault> {
        Ok(None)
    }
}
