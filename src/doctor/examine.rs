//! The tests that read from the module. None trusts the busy flag, so none can hang.

use std::time::Duration;

use super::reordered::{AS_CONFIGURED, Order, Reordered, all_orders};
use crate::hd44780::{
    Address, Fault, Instruction, Module, Operation, Pacing, Register, Start, Timing, Transport, Work, is_rs_open,
    is_rw_open, resynchronisation,
};
use crate::types::Dots;

const FUNCTION: Instruction = Instruction::FunctionSet { two_lines: true, tall_font: false, font_table: 0 };

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Diagnosis {
    /// How long Home takes, where reads are fast enough to tell.
    Healthy(Option<Duration>),
    RwOpen,
    RsOpen,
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
    /// Every line moves, but the answers are wrong in every order.
    NoOrderWorks,
    /// All is well with a larger `delay-scale`.
    NeedsLongerDelays,
}

/// The tests wait twice as long as usual, so that a very slow controller is measured and not reported as absent.
/// The edges stay as they are, or a cable that is too long would pass.
pub fn patient(timing: Timing) -> Timing {
    Timing {
        instruction_us: 2 * timing.instruction_us,
        data_us: 2 * timing.data_us,
        clear_us: 2 * timing.clear_us,
        ..timing
    }
}

/// Leaves `bus` in the order that is most likely to work.
pub fn examine(bus: &mut Reordered, module: &Module) -> Result<Diagnosis, Fault> {
    if answers(bus, module)? {
        return examine_working_bus(bus);
    }
    // These come first: both make good data lines look stuck.
    if is_rw_open(bus, module)? {
        return Ok(Diagnosis::RwOpen);
    }
    if is_rs_open(bus)? {
        return Ok(Diagnosis::RsOpen);
    }
    match lines_that_never_move(bus, module)? {
        (0, 0) => {}
        (low, high) if low | high == 0xf => return Ok(Diagnosis::NoAnswer),
        (low, high) => return Ok(Diagnosis::Stuck { low, high }),
    }
    for order in all_orders().filter(|&order| order != AS_CONFIGURED) {
        bus.send(&[Operation::REST])?;
        bus.order = order;
        if counts_properly(bus, module)? {
            return Ok(Diagnosis::WrongOrder(order));
        }
    }
    bus.order = AS_CONFIGURED;
    Ok(Diagnosis::NoOrderWorks)
}

/// Whether the module can be written to and read from, as it is wired.
pub fn answers(bus: &mut dyn Transport, module: &Module) -> Result<bool, Fault> {
    bus.reader()?;
    bus.set_pacing(Pacing::Patient);
    bus.send(&[Operation::Pause(module.power_on())])?;
    counts_properly(bus, module)
}

/// An address that is only echoed would survive swapped lines. One that the controller counts up does not.
fn counts_properly(bus: &mut dyn Transport, module: &Module) -> Result<bool, Fault> {
    bus.send(&resynchronisation(module, Pacing::Patient, FUNCTION, Start::Cold))?;
    bus.send(&[Instruction::SetAddress(Address::Ddram(0x17)).into()])?;
    for expected in 0x17..=0x21 {
        if bus.reader()?.read_status()? != expected {
            return Ok(false);
        }
        bus.send(&[Instruction::CursorRight.into()])?;
    }
    Ok(true)
}

/// The masks of lines that are never seen high and never seen low, over accesses that make a
/// controller show both levels on each, whichever of its instructions still get through.
fn lines_that_never_move(bus: &mut dyn Transport, module: &Module) -> Result<(u8, u8), Fault> {
    let mut seen_high = 0;
    let mut seen_low = 0;
    // 0x80 and 0x40 come with their nibbles swapped too, since a stuck line can put those out of step.
    for byte in [0xff, 0x80, 0x08, 0x40, 0x04, 0x00, 0x55, 0xaa] {
        let [instruction, data] =
            [Register::Instruction, Register::Data].map(|register| Operation::Write(register, byte, Work::ClearOrHome));
        // A loose line keeps the level that it was left at, so only a change from that counts.
        for parked in [0x0, 0xf] {
            bus.send(&resynchronisation(module, Pacing::Patient, FUNCTION, Start::Cold))?;
            bus.send(&[instruction, instruction, Operation::Park(parked)])?;
            let status = bus.reader()?.read_status()?;
            bus.send(&[data, data, instruction, Operation::Park(parked)])?;
            let stored = bus.reader()?.read_data()?;
            for nibble in [status >> 4, status & 0xf, stored >> 4, stored & 0xf] {
                seen_high |= nibble & !parked;
                seen_low |= !nibble & parked;
            }
        }
    }
    Ok((!seen_high & 0xf, !seen_low & 0xf))
}

fn examine_working_bus(bus: &mut dyn Transport) -> Result<Diagnosis, Fault> {
    let go_to = |address| Operation::from(Instruction::SetAddress(address));
    // If it were treated as an instruction, 0xd5 would set the address to 0x55.
    bus.send(&[Instruction::EntryModeSet.into(), go_to(Address::Ddram(0)), Operation::data(0xd5)])?;
    if bus.reader()?.read_status()? == 0x55 {
        return Ok(Diagnosis::NoRegisterSelect);
    }
    // Each line is tested by itself, because not every controller's counter jumps from the first to the second.
    let areas =
        [(Address::Ddram(0), 40, 0xff), (Address::Ddram(0x40), 40, 0xff), (Address::Cgram(0), 64, Dots::ROW_MASK)];
    for (start, length, mask) in areas {
        for inversion in [0x00, 0xff] {
            let addresses = || std::iter::successors(Some(start), |address| Some(address.next())).take(length);
            let pattern = |address: Address| (address.counter().wrapping_mul(37) ^ inversion) & mask;
            let mut run = vec![go_to(start)];
            run.extend(addresses().map(|address| Operation::data(pattern(address))));
            run.push(go_to(start));
            bus.send(&run)?;
            for address in addresses() {
                let written = pattern(address);
                let read = bus.reader()?.read_data()? & mask;
                if read != written {
                    return Ok(Diagnosis::BadMemory { address, written, read });
                }
            }
        }
    }
    Ok(Diagnosis::Healthy(time_home(bus)?))
}

/// Each try begins its polls a little later, so that one of them meets the flag just as it drops.
/// Preemption can make a try too long or too short, so the second shortest time is used.
fn time_home(bus: &mut dyn Transport) -> Result<Option<Duration>, Fault> {
    let mut times = Vec::new();
    for delay in 0..16 {
        bus.send(&[Instruction::ReturnHome.into(), Operation::Pause(Duration::from_micros(9) * delay)])?;
        times.extend(bus.reader()?.time_work()?);
    }
    times.sort();
    Ok(times.get(1).copied())
}
