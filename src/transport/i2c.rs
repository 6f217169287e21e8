//! The interface that the I2C transports run on.

use std::io;
use std::time::Duration;

/// Eight bits and the acknowledge.
const CLOCKS_PER_BYTE: u32 = 9;

pub fn byte_time(khz: u32) -> Duration {
    Duration::from_millis(1) * CLOCKS_PER_BYTE / khz
}

/// One device on an I2C bus.
pub trait I2c {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;
    fn read(&mut self) -> io::Result<u8>;
    fn sleep(&mut self, time: Duration);

    fn may_be_read(&self) -> bool {
        true
    }

    /// Fails if SDA is held low, which makes every transfer seem to work. It uses reserved addresses, so call it only
    /// if the device itself cannot tell.
    fn check_sda(&mut self) -> io::Result<()> {
        Ok(())
    }

    /// A real bus does this in one transfer, so that no other program can move the register pointer in between.
    fn read_register(&mut self, register: u8) -> io::Result<u8> {
        self.write(&[register])?;
        self.read()
    }
}

/// A PCF8574 that must not be read, because the device may be something else. A read returns the last byte written.
pub struct NeverRead<B> {
    bus: B,
    latch: u8,
}

impl<B> NeverRead<B> {
    /// The chip powers up with all ones.
    pub fn new(bus: B) -> Self {
        Self { bus, latch: 0xff }
    }
}

impl<B: I2c> I2c for NeverRead<B> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.bus.write(bytes)?;
        self.latch = bytes.last().copied().unwrap_or(self.latch);
        Ok(())
    }

    fn read(&mut self) -> io::Result<u8> {
        Ok(self.latch)
    }

    fn sleep(&mut self, time: Duration) {
        self.bus.sleep(time);
    }

    fn may_be_read(&self) -> bool {
        false
    }

    fn check_sda(&mut self) -> io::Result<()> {
        self.bus.check_sda()
    }
}
