//! Keeps a panel equal to an image: sends what changed, checks the result and repairs damage.
//!
//! Starting, repairing and the write-only health check are one routine, [`Panel::rebuild`]: it is
//! an update that trusts nothing about the panel.

use std::io;

use super::plan::Memory;
use super::{Access, Address, Bus, Fault, Geometry, Image, Instruction, POWER_ON, Pacing, Pins, Timing};
use crate::units::Dots;

/// Addresses that read back wrong if the nibbles are out of step or the bus is 8 bits wide.
/// Between them they show each data line both high and low.
const TELLTALES: [Address; 2] = [Address::Ddram(0x1e), Address::Ddram(0x21)];

/// All that the driver must know of a module.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Module {
    pub geometry: Geometry,
    pub timing: Timing,
    pub access: Access,
    pub delay_scale: f64,
}

/// Whether a rebuild may blank the glass, as the datasheet's initialisation does.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Wipe {
    Yes,
    No,
}

pub struct Panel<P: Pins> {
    bus: Bus<P>,
    module: Module,
    image: Image,
    memory: Memory,
    address: Address,
    repairs: u64,
    read_fault: Option<Fault>,
}

impl<P: Pins> Panel<P> {
    /// Initialises the controller, whatever state it is in, and shows `image`.
    pub fn start(pins: P, module: Module, image: &Image) -> io::Result<Self> {
        let mut panel = Self {
            bus: Bus::new(pins, module.access, module.timing, module.delay_scale),
            module,
            image: Image::default(),
            memory: Memory::UNKNOWN,
            address: Address::Ddram(0),
            repairs: 0,
            read_fault: None,
        };
        panel.bus.pause(POWER_ON);
        panel.initialise(image)?;
        Ok(panel)
    }

    pub fn initialise(&mut self, image: &Image) -> io::Result<()> {
        self.image.clone_from(image);
        self.recover(Wipe::Yes)?;
        self.bus.pins().set_backlight(image.modes.backlight)
    }

    /// Sends only what differs from the last image.
    pub fn update(&mut self, image: &Image) -> io::Result<()> {
        if *image == self.image {
            return Ok(());
        }
        let before = std::mem::replace(&mut self.image, image.clone());
        let outcome = self.send_changes(&before);
        self.repair_if_failed(outcome)?;
        if before.modes.backlight != image.modes.backlight {
            self.bus.pins().set_backlight(image.modes.backlight)?;
        }
        Ok(())
    }

    /// Undoes whatever noise has done to the panel. On a healthy one nothing changes.
    pub fn check(&mut self) -> io::Result<()> {
        if !self.is_polling() {
            return self.recover(Wipe::No);
        }
        let outcome = self.inspect();
        self.repair_if_failed(outcome)
    }

    pub fn is_polling(&self) -> bool {
        self.bus.pacing() == Pacing::Polled
    }

    /// How often a read has shown damage.
    pub fn repairs(&self) -> u64 {
        self.repairs
    }

    /// Why the busy flag is not polled although the settings allow it.
    pub fn read_fault(&self) -> Option<&Fault> {
        self.read_fault.as_ref()
    }

    pub fn pins(&mut self) -> &mut P {
        self.bus.pins()
    }

    fn send_changes(&mut self, before: &Image) -> Result<(), Fault> {
        self.verify_address()?;
        if before.function_set() != self.image.function_set() {
            self.bus.instruct(self.image.function_set())?;
            // The addresses of the cells depend on the number of lines.
            self.memory = Memory::UNKNOWN;
        }
        // Text that arrives together with display-off is never seen.
        let control = Some(self.image.display_control()).filter(|&control| control != before.display_control());
        let (first, last) = if self.image.modes.display { (None, control) } else { (control, None) };
        first.map_or(Ok(()), |control| self.bus.instruct(control))?;
        let changes = self.memory.plan(&self.image, self.module.geometry);
        self.walk(changes, |bus, _, byte| bus.write_data(byte))?;
        last.map_or(Ok(()), |control| self.bus.instruct(control))?;
        self.finish()
    }

    fn inspect(&mut self) -> Result<(), Fault> {
        self.verify_address()?;
        self.bus.instruct(self.image.function_set())?;
        self.assert_entry_mode_and_shift()?;
        self.bus.instruct(self.image.display_control())?;
        self.memory.forget_unused_glyphs(&self.image);
        self.verify_memory()?;
        self.finish()
    }

    fn repair_if_failed(&mut self, outcome: Result<(), Fault>) -> io::Result<()> {
        match outcome {
            Ok(()) => Ok(()),
            Err(Fault::Lines(error)) => Err(error),
            Err(_) => {
                self.repairs += 1;
                self.bus.set_pacing(Pacing::Patient);
                self.bus.pause_for_any_work();
                self.recover(Wipe::No)
            }
        }
    }

    /// Rebuilds with the busy flag if reads work, and blindly if they do not.
    fn recover(&mut self, wipe: Wipe) -> io::Result<()> {
        if self.module.access == Access::ReadWrite {
            let mut outcome = self.rebuild(Pacing::Polled, wipe);
            if self.read_fault.is_none() && !matches!(outcome, Ok(()) | Err(Fault::Lines(_))) {
                // Before reads are given up: this may be a brown-out that is not over yet.
                self.bus.rest()?;
                self.bus.pause(POWER_ON);
                outcome = self.rebuild(Pacing::Polled, wipe);
            }
            match outcome {
                Ok(()) => {
                    self.read_fault = None;
                    return Ok(());
                }
                Err(Fault::Lines(error)) => return Err(error),
                Err(fault) => self.read_fault = Some(fault),
            }
            // With R/W grounded, the module took those reads for instructions.
            self.bus.rest()?;
            self.bus.set_pacing(Pacing::Timed);
            self.bus.pause_for_any_work();
        }
        self.rebuild(Pacing::Timed, wipe).map_err(|fault| match fault {
            Fault::Lines(error) => error,
            unexpected => io::Error::other(unexpected),
        })
    }

    fn rebuild(&mut self, pacing: Pacing, wipe: Wipe) -> Result<(), Fault> {
        self.memory = Memory::UNKNOWN;
        self.bus.set_pacing(if pacing == Pacing::Polled { Pacing::Patient } else { pacing });
        self.bus.resynchronise(self.image.function_set())?;
        if pacing == Pacing::Polled {
            // Status reads come first: with R/W grounded, a data read would write to a cell.
            for telltale in TELLTALES {
                self.set_address(telltale)?;
                self.compare_address()?;
            }
            self.bus.set_pacing(Pacing::Polled);
        }
        if wipe == Wipe::Yes {
            self.bus.instruct(Instruction::DISPLAY_OFF)?;
            self.bus.instruct(Instruction::ClearDisplay)?;
        }
        self.assert_entry_mode_and_shift()?;
        let everything = self.memory.plan(&self.image, self.module.geometry);
        self.walk(everything, |bus, address, byte| {
            // Spinning through all eight shapes would double what the write-only check costs.
            if matches!(address, Address::Cgram(_)) {
                bus.doze();
            }
            bus.write_data(byte)
        })?;
        self.bus.instruct(self.image.display_control())?;
        if self.is_polling() {
            self.verify_memory()?;
        }
        self.finish()
    }

    /// Neither can be read. The screen model does its own shifting, so Home changes nothing
    /// on a healthy panel.
    fn assert_entry_mode_and_shift(&mut self) -> Result<(), Fault> {
        self.bus.instruct(Instruction::EntryModeSet)?;
        self.bus.instruct(Instruction::ReturnHome)?;
        self.address = Address::Ddram(0);
        Ok(())
    }

    fn verify_memory(&mut self) -> Result<(), Fault> {
        let everything = { Memory::UNKNOWN }.plan(&self.image, self.module.geometry);
        self.walk(everything, |bus, address, byte| {
            // Not every controller stores the three bits of a glyph row that show nothing.
            let mask = if matches!(address, Address::Cgram(_)) { Dots::ROW_MASK } else { 0xff };
            if (bus.read_data()? ^ byte) & mask == 0 { Ok(()) } else { Err(Fault::WrongMemory) }
        })
    }

    /// Calls `access` at each address. The first is always set: a read is valid only after that,
    /// and some clones leave the counter where it was on Clear.
    fn walk(
        &mut self,
        bytes: Vec<(Address, u8)>,
        access: impl Fn(&mut Bus<P>, Address, u8) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        for (index, (address, byte)) in bytes.into_iter().enumerate() {
            if index == 0 || address != self.address {
                self.set_address(address)?;
            }
            access(&mut self.bus, address, byte)?;
            self.address = address.next(self.image.modes.two_lines);
        }
        Ok(())
    }

    /// Verifies the address counter and leaves it, and the bus, at rest.
    fn finish(&mut self) -> Result<(), Fault> {
        if self.is_polling() {
            // Datasheets do not say what the counter reads once it has run off the end of CGRAM.
            if matches!(self.address, Address::Ddram(_)) {
                self.compare_address()?;
            }
            self.set_address(TELLTALES[0])?;
            self.compare_address()?;
        }
        let in_cgram = matches!(self.address, Address::Cgram(_));
        if let Some(address) = self.image.cursor_address(self.module.geometry).or(in_cgram.then_some(TELLTALES[0])) {
            self.set_address(address)?;
        }
        Ok(self.bus.rest()?)
    }

    fn set_address(&mut self, address: Address) -> Result<(), Fault> {
        self.address = address;
        self.bus.instruct(Instruction::SetAddress(address))
    }

    fn verify_address(&mut self) -> Result<(), Fault> {
        if self.is_polling() { self.compare_address() } else { Ok(()) }
    }

    fn compare_address(&mut self) -> Result<(), Fault> {
        match self.bus.read_status()? {
            status if status == self.address.counter() => Ok(()),
            0x80.. => Err(Fault::StaysBusy),
            _ => Err(Fault::WrongAddress),
        }
    }
}
