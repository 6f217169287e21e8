//! The driver's interface to a bus. A transport sends runs of operations, and may be able to read back.

use std::io;
use std::time::Duration;

use super::{Instruction, Pacing, Work};
use crate::types::Light;

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Device(#[from] io::Error),
    /// The connection to the module was disturbed, and may work again immediately.
    #[error(transparent)]
    Interrupted(io::Error),
    #[error("R/W (pin 5) is open (not connected), so the display and the Pi both drive the data lines at every pulse")]
    RwOpen,
    #[error("RS (pin 4) is open (not connected), so the display treats every instruction as text")]
    RsOpen,
    #[error("the settings do not allow reading from the display")]
    CannotRead,
    #[error("the busy flag stays set")]
    StaysBusy,
    #[error("the address counter has the wrong value")]
    WrongAddress,
    #[error("the display's memory differs from what was written to it")]
    WrongMemory,
    #[error("the display passes a simple test, but then gives wrong answers")]
    Unreliable,
}

impl Fault {
    /// A failed I2C transfer is worth repeating at once, unless it has timed out. Each try would then take a second.
    pub fn of_transfer(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::TimedOut { Self::Device(error) } else { Self::Interrupted(error) }
    }

    pub fn is_timeout(&self) -> bool {
        matches!(self, Self::Device(error) if error.kind() == io::ErrorKind::TimedOut)
    }

    /// Whether no more pulses should be sent until the wiring is fixed.
    pub fn is_open_wire(&self) -> bool {
        matches!(self, Self::RwOpen | Self::RsOpen)
    }

    /// Whether the module has answered wrongly, or not at all.
    pub fn is_bad_answer(&self) -> bool {
        matches!(self, Self::StaysBusy | Self::WrongAddress | Self::WrongMemory)
    }
}

/// What the RS line selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    Instruction,
    Data,
}

/// How much processor time a wait is worth. A sleep is cheap, but may overrun.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WaitPolicy {
    /// Sleep through every wait for the controller.
    Sleep,
    /// Sleep through the long ones.
    SleepIfLong,
    /// Never sleep: the display looks wrong until this is over.
    Spin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// A byte, once the controller is ready for it.
    Write(Register, u8, Work),
    /// One pulse for the instruction register, and the time until the next.
    Nibble(u8, Duration),
    /// Leaves RS and R/W low and this nibble on the data lines, without a pulse.
    Park(u8),
    Pause(Duration),
    /// Applies to the operations that follow.
    WaitPolicy(WaitPolicy),
}

impl Operation {
    /// Every line low, where a stray pulse or a crash does least harm.
    pub const REST: Self = Self::Park(0);

    pub fn data(byte: u8) -> Self {
        Self::Write(Register::Data, byte, Work::Data)
    }
}

impl From<Instruction> for Operation {
    fn from(instruction: Instruction) -> Self {
        Self::Write(Register::Instruction, instruction.byte(), instruction.work())
    }
}

pub trait Transport {
    /// All that follows is for this controller. No two are ever enabled together.
    fn select(&mut self, controller: usize);
    fn set_pacing(&mut self, pacing: Pacing);
    /// Returns when all of `run` has gone out. The controller may still be executing the last operation.
    fn send(&mut self, run: &[Operation]) -> Result<(), Fault>;
    /// Fails if the bus only seems to work, as I2C does while SDA is held low.
    fn check_bus(&mut self) -> Result<(), Fault> {
        Ok(())
    }
    /// Fails with [`Fault::CannotRead`] where the module must never drive the data lines.
    fn reader(&mut self) -> Result<&mut dyn Reader, Fault>;
}

pub trait Reader {
    /// The busy flag and the address counter, once the last access should be over.
    fn read_status(&mut self) -> Result<u8, Fault>;
    /// Valid after an address was set or after another read, but not after a write.
    fn read_data(&mut self) -> Result<u8, Fault>;
    /// The data lines, while R/W is low and nobody should drive them: at rest, or during a pulse on E.
    fn sense(&mut self, pulse: bool) -> Result<u8, Fault>;
    /// Whether reading a byte takes no longer than writing it.
    fn is_fast(&self) -> bool;
    /// Polls without a break, and returns how long after the last access the flag was low.
    /// `None` if reads are too slow to tell.
    fn time_work(&mut self) -> Result<Option<Duration>, Fault>;
}

pub trait Backlight {
    /// A backlight that cannot be dimmed is on above 0%. The error `WouldBlock` means that it is not ready yet,
    /// and that the user need not do anything.
    fn set(&mut self, light: Light) -> io::Result<()>;

    /// Whether it can fail or lose its state without the display doing so. Then the text carries on without it,
    /// and `set` is called again at every check.
    fn is_separate_device(&self) -> bool {
        false
    }
}
