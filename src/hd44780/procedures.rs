//! What the driver and the doctor both do to a controller whose state is unknown.

use std::time::Duration;

use super::timing::{BETWEEN_FUNCTION_SETS, FIRST_RESET_NIBBLE, LATER_RESET_NIBBLE};
use super::{Fault, Instruction, Module, Operation, Pacing, Register, Reset, Transport, WaitPolicy, Work};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// Exactly as in the datasheet, which blanks the display.
    Cold,
    /// A healthy display must look the same throughout.
    Warm,
}

/// Brings a controller into step from any state, even from half a byte.
/// The busy flag means nothing until then, so `pacing` must not be `Polled`.
pub fn resynchronisation(module: &Module, pacing: Pacing, function_set: Instruction, start: Start) -> Vec<Operation> {
    let (first, later): (u8, &[u8]) = match (module.controller.reset, start, function_set) {
        (Reset::FunctionSets, ..) => return [function_set.into(), Operation::Pause(BETWEEN_FUNCTION_SETS)].repeat(3),
        (Reset::Zeros, ..) => (0, &[0, 0, 0, 0, 2]),
        // A controller that is in step takes the datasheet's 3, 3 for one-line mode. After 3, 8 it
        // is on eight bits with two lines, and takes the rest with the pull-ups' ones on D0 to D3.
        (Reset::Threes, Start::Warm, Instruction::FunctionSet { two_lines: true, .. }) => (3, &[8, 3, 3, 3, 2]),
        (Reset::Threes, ..) => (3, &[3, 3, 2]),
    };
    // The first nibble may complete any instruction, Home among them.
    let long = module.wait(pacing, Work::ClearOrHome).max(FIRST_RESET_NIBBLE);
    let short = module.wait(pacing, Work::Instruction).max(LATER_RESET_NIBBLE);
    let mut run = vec![Operation::WaitPolicy(WaitPolicy::SleepIfLong), Operation::Nibble(first, long)];
    for &nibble in later {
        run.extend([Operation::Nibble(nibble, short), Operation::WaitPolicy(WaitPolicy::Spin)]);
    }
    run.extend([function_set.into(), Operation::WaitPolicy(WaitPolicy::SleepIfLong)]);
    run
}

/// An open R/W is pulled high, so the module answers even a pulse that was meant as a write.
/// Any other module takes these pulses for instructions, and must be resynchronised.
pub fn is_rw_open(bus: &mut dyn Transport, module: &Module) -> Result<bool, Fault> {
    let mut at_rest = [0; 4];
    let mut pulsed = [0; 4];
    for (at_rest, pulsed) in at_rest.iter_mut().zip(&mut pulsed) {
        bus.send(&[Operation::Pause(module.wait(Pacing::Patient, Work::Instruction))])?;
        *at_rest = bus.reader()?.sense(false)?;
        *pulsed = bus.reader()?.sense(true)?;
    }
    // A status is two nibbles and repeats. Lines that float do not.
    Ok(at_rest == [at_rest[0]; 4] && pulsed[..2] == pulsed[2..] && pulsed != at_rest)
}

/// With RS open every instruction is taken for text, and the status is that text read back.
/// Any other module must be resynchronised afterwards.
pub fn is_rs_open(bus: &mut dyn Transport) -> Result<bool, Fault> {
    const MORE_THAN_ALL_CELLS: usize = 84;
    for byte in [0x55, 0xaa] {
        bus.send(&[Operation::Write(Register::Instruction, byte, Work::Instruction); MORE_THAN_ALL_CELLS])?;
        // The first read after a write is not valid, and a loose line keeps the level that it was left at.
        bus.reader()?.read_status()?;
        bus.send(&[Operation::Park(!byte & 0xf), Operation::Pause(Duration::from_millis(1))])?;
        // Both nibbles count: a module that noise has put out of step gives one of them right.
        if bus.reader()?.read_status()? != byte {
            return Ok(false);
        }
    }
    Ok(true)
}
