//! The tests that read from the module. None trusts the busy flag, so none can hang.

use std::time::Duration;

use super::reordered::{AS_CONFIGURED, Order, Reordered, all_orders};
use crate::hd44780::{Address, Bus, Fault, Instruction, Module, POWER_ON, Pacing, Pins, Register, Work};
use crate::units::Dots;

const FUNCTION: Instruction = Instruction::FunctionSet { two_lines: true, tall_font: false };
const CURSOR_RIGHT: u8 = 0x14;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Diagnosis {
    Healthy {
        instruction: Duration,
        home: Duration,
    },
    /// No data line ever moves.
    NoAnswer,
    /// Masks, with D4 in bit 0.
    Stuck {
        low: u8,
        high: u8,
    },
    WrongOrder(Order),
    /// Instructions work, but data does not arrive as data.
    NoRegisterSelect,
    BadMemory {
        address: Address,
        written: u8,
        read: u8,
    },
    /// Every line moves, but no order of them makes sense.
    Nonsense,
}

impl Diagnosis {
    /// The order in which the data lines are most likely to work.
    pub fn order(self) -> Order {
        if let Self::WrongOrder(order) = self { order } else { AS_CONFIGURED }
    }
}

pub fn examine(pins: &mut impl Pins, module: Module) -> Result<Diagnosis, Fault> {
    // Twice the usual patience, so that a very slow controller is measured and not called absent.
    let mut bus =
        Bus::new(Reordered { pins, order: AS_CONFIGURED }, module.access, module.timing, 2.0 * module.delay_scale);
    bus.set_pacing(Pacing::Patient);
    bus.pause(POWER_ON);
    if counts_properly(&mut bus)? {
        return examine_working_bus(&mut bus);
    }
    match lines_that_never_move(&mut bus)? {
        (0, 0) => {}
        (low, high) if low | high == 0xf => return Ok(Diagnosis::NoAnswer),
        (low, high) => return Ok(Diagnosis::Stuck { low, high }),
    }
    for order in all_orders().filter(|&order| order != AS_CONFIGURED) {
        bus.rest()?;
        bus.pins().order = order;
        if counts_properly(&mut bus)? {
            return Ok(Diagnosis::WrongOrder(order));
        }
    }
    Ok(Diagnosis::Nonsense)
}

/// An address that is only echoed would survive swapped lines. One that the controller counts up does not.
fn counts_properly(bus: &mut Bus<impl Pins>) -> Result<bool, Fault> {
    bus.resynchronise(FUNCTION)?;
    bus.instruct(Instruction::SetAddress(Address::Ddram(0x17)))?;
    for expected in 0x17..=0x21 {
        if bus.read_status()? != expected {
            return Ok(false);
        }
        bus.write(Register::Instruction, CURSOR_RIGHT, Work::Instruction)?;
    }
    Ok(true)
}

/// The masks of lines that are never seen high and never seen low, over accesses that make a
/// controller show both levels on each, whichever of its instructions still get through.
fn lines_that_never_move(bus: &mut Bus<impl Pins>) -> Result<(u8, u8), Fault> {
    let (mut seen_high, mut seen_low) = (0, 0);
    // 0x80 and 0x40 come with their nibbles swapped too, since a stuck line can put those out of step.
    for byte in [0xff, 0x80, 0x08, 0x40, 0x04, 0x00, 0x55, 0xaa] {
        // A loose line keeps the level that it was left at, so only a change from that counts.
        for parked in [0x0, 0xf] {
            bus.resynchronise(FUNCTION)?;
            for (register, read) in
                [(Register::Instruction, Bus::read_status as fn(&mut _) -> _), (Register::Data, Bus::read_data)]
            {
                for _ in 0..2 {
                    bus.write(register, byte, Work::ClearOrHome)?;
                }
                if register == Register::Data {
                    bus.write(Register::Instruction, byte, Work::ClearOrHome)?;
                }
                bus.present(Register::Instruction, parked)?;
                let answer = read(bus)?;
                for nibble in [answer >> 4, answer & 0xf] {
                    seen_high |= nibble & !parked;
                    seen_low |= !nibble & parked;
                }
            }
        }
    }
    Ok((!seen_high & 0xf, !seen_low & 0xf))
}

fn examine_working_bus(bus: &mut Bus<impl Pins>) -> Result<Diagnosis, Fault> {
    bus.instruct(Instruction::EntryModeSet)?;
    bus.instruct(Instruction::SetAddress(Address::Ddram(0)))?;
    // Taken for an instruction, this would set the address to 0x55.
    bus.write_data(0xd5)?;
    if bus.read_status()? != 1 {
        return Ok(Diagnosis::NoRegisterSelect);
    }
    for (start, length, mask) in [(Address::Ddram(0), 80, 0xff), (Address::Cgram(0), 64, Dots::ROW_MASK)] {
        for inversion in [0x00, 0xff] {
            let addresses = || std::iter::successors(Some(start), |address| Some(address.next(true))).take(length);
            let pattern = |address: Address| (address.counter().wrapping_mul(37) ^ inversion) & mask;
            bus.instruct(Instruction::SetAddress(start))?;
            addresses().try_for_each(|address| bus.write_data(pattern(address)))?;
            bus.instruct(Instruction::SetAddress(start))?;
            for address in addresses() {
                let (written, read) = (pattern(address), bus.read_data()? & mask);
                if read != written {
                    return Ok(Diagnosis::BadMemory { address, written, read });
                }
            }
        }
    }
    Ok(Diagnosis::Healthy {
        instruction: time(bus, Instruction::EntryModeSet)?,
        home: time(bus, Instruction::ReturnHome)?,
    })
}

/// The shortest of several, since being scheduled out can only make one longer.
fn time(bus: &mut Bus<impl Pins>, instruction: Instruction) -> Result<Duration, Fault> {
    (0..9).try_fold(Duration::MAX, |shortest, _| {
        bus.instruct(instruction)?;
        Ok(shortest.min(bus.time_work()?))
    })
}
