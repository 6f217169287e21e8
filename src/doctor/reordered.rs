//! A transport whose data lines are taken in another order, to try a wiring without touching a wire.

use std::time::Duration;

use crate::hd44780::{Fault, Operation, Pacing, Reader, Transport};

/// For D4 to D7, which of the four configured lines leads to it.
pub type Order = [usize; 4];

pub const AS_CONFIGURED: Order = [0, 1, 2, 3];

pub fn all_orders() -> impl Iterator<Item = Order> {
    (0..256)
        .map(|number| [number >> 6, (number >> 4) & 3, (number >> 2) & 3, number & 3])
        .filter(|order| (0..4).all(|line| order.contains(&line)))
}

/// The transport's own polling knows nothing of the order, so its pacing must not be `Polled`.
pub struct Reordered {
    pub transport: Box<dyn Transport>,
    pub order: Order,
}

impl Reordered {
    fn outgoing(&self, byte: u8) -> u8 {
        (0..4).map(|pin| ((byte >> pin) & 0x11) << self.order[pin]).sum()
    }

    fn incoming(&self, byte: u8) -> u8 {
        (0..4).map(|pin| ((byte >> self.order[pin]) & 0x11) << pin).sum()
    }
}

impl Transport for Reordered {
    fn select(&mut self, controller: usize) {
        self.transport.select(controller);
    }

    fn set_pacing(&mut self, pacing: Pacing) {
        self.transport.set_pacing(pacing);
    }

    fn send(&mut self, run: &[Operation]) -> Result<(), Fault> {
        let reorder = |&operation: &Operation| match operation {
            Operation::Write(register, byte, work) => Operation::Write(register, self.outgoing(byte), work),
            Operation::Nibble(nibble, wait) => Operation::Nibble(self.outgoing(nibble), wait),
            Operation::Park(nibble) => Operation::Park(self.outgoing(nibble)),
            other => other,
        };
        let run: Vec<_> = run.iter().map(reorder).collect();
        self.transport.send(&run)
    }

    fn check_bus(&mut self) -> Result<(), Fault> {
        self.transport.check_bus()
    }

    fn reader(&mut self) -> Result<&mut dyn Reader, Fault> {
        self.transport.reader()?;
        Ok(self)
    }
}

impl Reader for Reordered {
    fn read_status(&mut self) -> Result<u8, Fault> {
        let status = self.transport.reader()?.read_status()?;
        Ok(self.incoming(status))
    }

    fn read_data(&mut self) -> Result<u8, Fault> {
        let byte = self.transport.reader()?.read_data()?;
        Ok(self.incoming(byte))
    }

    fn sense(&mut self, pulse: bool) -> Result<u8, Fault> {
        let nibble = self.transport.reader()?.sense(pulse)?;
        Ok(self.incoming(nibble))
    }

    /// Only the driver calls this, and it never reads through this transport.
    fn is_fast(&self) -> bool {
        false
    }

    fn time_work(&mut self) -> Result<Option<Duration>, Fault> {
        self.transport.reader()?.time_work()
    }
}
