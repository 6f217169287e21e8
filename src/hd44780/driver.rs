//! Keeps one controller equal to an image: sends what changed, verifies the result and repairs damage.

use std::mem;

use super::plan::Memory;
use super::trust::Trust;
use super::{
    Access, Address, BUSY_FLAG, Fault, Image, Instruction, Module, Operation, Pacing, Start, Transport, WaitPolicy,
    Work,
};
use super::{is_rs_open, is_rw_open, resynchronisation};
use crate::types::Dots;

/// Addresses that read back wrong if the nibbles are out of step or the bus is 8 bits wide.
/// Between them they show each data line both high and low.
const PROBE_ADDRESSES: [Address; 2] = [Address::Ddram(0x1e), Address::Ddram(0x21)];
/// How many bytes a check visits before it puts a visible cursor back.
const CHECK_PART: usize = 8;

/// The record of what one controller holds, and the routines that change it. It reads from the controller for as long
/// as that works, and otherwise waits by the clock. Any wrong answer makes it send everything again.
pub struct Driver {
    pub repairs: u64,
    pub read_fault: Option<Fault>,
    module: Module,
    image: Image,
    memory: Memory,
    address: Address,
    /// `Polled` for as long as reads work.
    pacing: Pacing,
    trust: Trust,
    /// How many bytes the check that is under way has visited.
    checked: Option<usize>,
    /// Operations are gathered until a read or the end, so that a transport can batch them.
    run: Vec<Operation>,
}

impl Driver {
    pub fn new(module: Module) -> Self {
        Self {
            repairs: 0,
            read_fault: None,
            module,
            image: Image::default(),
            memory: Memory::UNKNOWN,
            address: Address::Ddram(0),
            pacing: Pacing::Timed,
            trust: Trust::default(),
            checked: None,
            run: Vec::new(),
        }
    }

    pub fn is_reading(&self) -> bool {
        self.pacing == Pacing::Polled
    }

    pub fn is_mid_check(&self) -> bool {
        self.checked.is_some()
    }

    pub fn initialise(&mut self, bus: &mut dyn Transport, image: &Image) -> Result<(), Fault> {
        self.image.clone_from(image);
        self.rebuild(bus, Start::Cold).or_else(|fault| self.repair(bus, fault))
    }

    pub fn update(&mut self, bus: &mut dyn Transport, image: &Image) -> Result<(), Fault> {
        if *image == self.image {
            return Ok(());
        }
        bus.set_pacing(self.pacing);
        let before = mem::replace(&mut self.image, image.clone());
        self.send_changes(bus, &before).or_else(|fault| self.repair(bus, fault))
    }

    pub fn check(&mut self, bus: &mut dyn Transport) -> Result<(), Fault> {
        bus.set_pacing(self.pacing);
        self.check_next_part(bus).or_else(|fault| self.repair(bus, fault))
    }

    fn send_changes(&mut self, bus: &mut dyn Transport, before: &Image) -> Result<(), Fault> {
        if self.reads_freely(bus) {
            self.verify_address(bus)?;
        }
        if before.function_set(self.module.font_table) != self.function_set() {
            self.instruct(self.function_set());
            // The addresses of the cells depend on the number of lines.
            self.memory = Memory::UNKNOWN;
        }
        // Text that arrives together with display-off is never seen.
        let control_changed = before.display_control() != self.image.display_control();
        if control_changed && !self.image.modes.display {
            self.instruct(self.image.display_control());
        }
        let changes = self.memory.plan(&self.image, self.module.geometry);
        self.write(&changes);
        if control_changed && self.image.modes.display {
            self.instruct(self.image.display_control());
        }
        self.finish(bus)
    }

    /// What can be read cheaply is verified, and the rest is sent again.
    fn check_next_part(&mut self, bus: &mut dyn Transport) -> Result<(), Fault> {
        let has_cursor = self.image.cursor.is_on();
        let everything = self.everything();
        let done = self.checked.take();
        if done.is_none() && self.is_reading() {
            self.verify_address(bus)?;
            self.instruct(self.function_set());
        } else if done.is_none() {
            self.resynchronise(bus, Start::Warm)?;
            if self.is_reading() {
                return self.send_everything_on_trial(bus, Start::Warm);
            }
        }
        if has_cursor {
            self.run.push(Operation::WaitPolicy(WaitPolicy::Spin));
        }
        if done.is_none() {
            self.assert_modes();
            self.instruct(self.image.display_control());
            self.memory.forget_unused_glyphs(&self.image);
        }
        let end = if has_cursor { done.map_or(0, |done| done + CHECK_PART) } else { everything.len() };
        let part = &everything[done.unwrap_or(0).min(everything.len())..end.min(everything.len())];
        if self.reads_freely(bus) {
            self.verify_memory(bus, part)?;
        } else if has_cursor {
            self.write(part);
        } else {
            self.write_sleeping_for_glyphs(part);
        }
        self.checked = (end < everything.len()).then_some(end);
        if self.is_mid_check() {
            return self.rest(bus);
        }
        self.finish(bus)?;
        if self.is_reading() {
            self.trust.note_clean_check();
        }
        Ok(())
    }

    fn repair(&mut self, bus: &mut dyn Transport, fault: Fault) -> Result<(), Fault> {
        if !fault.is_bad_answer() && !matches!(fault, Fault::Interrupted(_)) {
            return Err(fault);
        }
        self.repairs += 1;
        if fault.is_bad_answer() {
            // The wrong answer may be the first sign that an expander has been reset.
            match self.wait_out_any_work(bus, Pacing::Patient).and_then(|()| self.rebuild(bus, Start::Warm)) {
                Err(Fault::Interrupted(_)) => {}
                outcome => return outcome,
            }
        }
        // The whole board may have lost its power.
        bus.send(&[Operation::Pause(self.module.power_on())])?;
        self.rebuild(bus, Start::Warm)
    }

    /// Sends everything, without assuming anything about the controller's state.
    fn rebuild(&mut self, bus: &mut dyn Transport, start: Start) -> Result<(), Fault> {
        self.checked = None;
        self.resynchronise(bus, start)?;
        self.send_everything_on_trial(bus, start)
    }

    /// The probe alone proves little, so reads count as working only once they have also got through this.
    fn send_everything_on_trial(&mut self, bus: &mut dyn Transport, start: Start) -> Result<(), Fault> {
        match self.send_everything(bus, start) {
            Err(fault) if fault.is_bad_answer() => {
                self.trust.back_off();
                self.give_up_reads(bus, Fault::Unreliable, start)?;
                self.send_everything(bus, start)
            }
            outcome => outcome,
        }
    }

    fn send_everything(&mut self, bus: &mut dyn Transport, start: Start) -> Result<(), Fault> {
        if start == Start::Cold {
            self.instruct(Instruction::DISPLAY_OFF);
            self.instruct(Instruction::ClearDisplay);
        }
        self.assert_modes();
        self.memory = Memory::UNKNOWN;
        let everything = self.memory.plan(&self.image, self.module.geometry);
        self.write_sleeping_for_glyphs(&everything);
        self.instruct(self.image.display_control());
        if self.reads_freely(bus) {
            self.verify_memory(bus, &everything)?;
            // An update ends by reading the status straight after a data write, so that must work too.
            let cell = everything.iter().find(|(address, _)| *address == PROBE_ADDRESSES[0]);
            self.write(&[*cell.unwrap_or(&(PROBE_ADDRESSES[0], b' '))]);
        }
        self.finish(bus)
    }

    /// Gets the controller in step, and finds out whether reads work.
    fn resynchronise(&mut self, bus: &mut dyn Transport, start: Start) -> Result<(), Fault> {
        if self.module.access == Access::WriteOnly {
            self.begin_run(bus, Pacing::Timed, start);
            return Ok(());
        }
        let was_working = self.read_fault.is_none();
        let Some(fault) = self.try_reads(bus, start)? else { return Ok(()) };
        if (was_working || bus.reader()?.is_fast()) && is_rw_open(bus, &self.module)? {
            return Err(Fault::RwOpen);
        }
        if was_working {
            // This may be a brown-out that is not over yet.
            bus.send(&[Operation::REST, Operation::Pause(self.module.power_on())])?;
            if self.try_reads(bus, start)?.is_none() {
                return Ok(());
            }
            if bus.reader()?.is_fast() && is_rs_open(bus)? {
                return Err(Fault::RsOpen);
            }
        }
        // The next display that answers may be another one.
        self.trust = Trust::default();
        self.give_up_reads(bus, fault, start)
    }

    /// Returns the fault if the probe fails. If it passes, polling begins, unless reads have lost their trust.
    /// Only the status is read: with R/W grounded, a data read would write to a cell.
    fn try_reads(&mut self, bus: &mut dyn Transport, start: Start) -> Result<Option<Fault>, Fault> {
        self.begin_run(bus, Pacing::Patient, start);
        for address in PROBE_ADDRESSES {
            self.set_address(address);
            match self.verify_address(bus) {
                Err(fault) if fault.is_bad_answer() => return Ok(Some(fault)),
                outcome => outcome?,
            }
        }
        let is_trusted = self.trust.accepts_probe();
        self.read_fault = (!is_trusted).then_some(Fault::Unreliable);
        self.set_pacing(bus, if is_trusted { Pacing::Polled } else { Pacing::Timed });
        Ok(None)
    }

    fn give_up_reads(&mut self, bus: &mut dyn Transport, fault: Fault, start: Start) -> Result<(), Fault> {
        self.read_fault = Some(fault);
        // With R/W grounded, the module took those reads for instructions.
        self.wait_out_any_work(bus, Pacing::Timed)?;
        self.begin_run(bus, Pacing::Timed, start);
        Ok(())
    }

    fn begin_run(&mut self, bus: &mut dyn Transport, pacing: Pacing, start: Start) {
        self.set_pacing(bus, pacing);
        self.run = resynchronisation(&self.module, pacing, self.function_set(), start);
    }

    /// Waits long enough for the slowest instruction, because the controller may have received any.
    fn wait_out_any_work(&mut self, bus: &mut dyn Transport, pacing: Pacing) -> Result<(), Fault> {
        self.set_pacing(bus, pacing);
        bus.send(&[Operation::REST, Operation::Pause(self.module.wait(pacing, Work::ClearOrHome))])
    }

    /// Sets the modes again, because they cannot be read back.
    /// The screen model does its own shifting, so Home changes nothing on a healthy panel.
    fn assert_modes(&mut self) {
        if self.module.controller.has_graphics_mode {
            self.instruct(Instruction::TextMode);
        }
        self.instruct(Instruction::EntryModeSet);
        self.instruct(Instruction::ReturnHome);
        self.address = Address::Ddram(0);
    }

    fn write(&mut self, bytes: &[(Address, u8)]) {
        for (index, &(address, byte)) in bytes.iter().enumerate() {
            self.step_to(address, index == 0);
            self.run.push(Operation::data(byte));
        }
    }

    /// Busy-waiting through all eight custom characters would double the CPU time of a write-only check.
    fn write_sleeping_for_glyphs(&mut self, glyphs_first: &[(Address, u8)]) {
        let (glyphs, cells) = glyphs_first.split_at(glyphs_first.partition_point(|(address, _)| address.is_cgram()));
        self.run.push(Operation::WaitPolicy(WaitPolicy::Sleep));
        self.write(glyphs);
        self.run.push(Operation::WaitPolicy(WaitPolicy::SleepIfLong));
        self.write(cells);
    }

    fn verify_memory(&mut self, bus: &mut dyn Transport, bytes: &[(Address, u8)]) -> Result<(), Fault> {
        for (index, &(address, byte)) in bytes.iter().enumerate() {
            self.step_to(address, index == 0);
            self.flush(bus)?;
            // Not every controller stores the three bits of a glyph row that show nothing.
            let mask = if address.is_cgram() { Dots::ROW_MASK } else { 0xff };
            if (bus.reader()?.read_data()? ^ byte) & mask != 0 {
                return Err(Fault::WrongMemory);
            }
        }
        Ok(())
    }

    fn everything(&self) -> Vec<(Address, u8)> {
        let mut memory = Memory::UNKNOWN;
        memory.plan(&self.image, self.module.geometry)
    }

    fn function_set(&self) -> Instruction {
        self.image.function_set(self.module.font_table)
    }

    fn reads_freely(&self, bus: &mut dyn Transport) -> bool {
        self.is_reading() && bus.reader().is_ok_and(|reader| reader.is_fast())
    }

    /// Prepares one access at `address`. The first address is always set: a read is valid only
    /// after that, and some clones leave the counter where it was on Clear.
    fn step_to(&mut self, address: Address, is_first: bool) {
        if is_first || address != self.address {
            self.set_address(address);
        }
        self.address = address.next();
    }

    fn finish(&mut self, bus: &mut dyn Transport) -> Result<(), Fault> {
        // Datasheets do not say what the counter reads once it has run off the end of CGRAM.
        if self.reads_freely(bus) && !self.address.is_cgram() {
            self.verify_address(bus)?;
        }
        if self.is_reading() {
            self.set_address(PROBE_ADDRESSES[0]);
            self.verify_address(bus)?;
        }
        self.rest(bus)?;
        // Without reads, nothing else shows that the bytes have arrived.
        if self.is_reading() { Ok(()) } else { bus.check_bus() }
    }

    /// Leaves the address counter at the cursor, and the bus at rest.
    fn rest(&mut self, bus: &mut dyn Transport) -> Result<(), Fault> {
        let out_of_cgram = self.address.is_cgram().then_some(PROBE_ADDRESSES[0]);
        if let Some(address) = self.image.cursor_address(self.module.geometry).or(out_of_cgram) {
            self.set_address(address);
        }
        self.run.extend([Operation::REST, Operation::WaitPolicy(WaitPolicy::SleepIfLong)]);
        self.flush(bus)
    }

    fn verify_address(&mut self, bus: &mut dyn Transport) -> Result<(), Fault> {
        self.flush(bus)?;
        match bus.reader()?.read_status()? {
            status if self.address.is_reported_as(status, self.image.modes.two_lines) => Ok(()),
            BUSY_FLAG.. => Err(Fault::StaysBusy),
            _ => Err(Fault::WrongAddress),
        }
    }

    fn set_address(&mut self, address: Address) {
        self.address = address;
        self.instruct(Instruction::SetAddress(address));
    }

    fn set_pacing(&mut self, bus: &mut dyn Transport, pacing: Pacing) {
        self.pacing = pacing;
        bus.set_pacing(pacing);
    }

    fn instruct(&mut self, instruction: Instruction) {
        self.run.push(instruction.into());
    }

    fn flush(&mut self, bus: &mut dyn Transport) -> Result<(), Fault> {
        let outcome = bus.send(&self.run);
        self.run.clear();
        outcome
    }
}
