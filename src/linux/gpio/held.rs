//! Implements [`Pins`] with requested GPIO lines and the real clock.

use std::rc::Rc;
use std::time::Duration;
use std::{hint, io, thread};

use nix::time::{ClockId, clock_gettime};

use super::uapi::{Group, Usage};
use super::{ChipLine, Error};
use crate::hd44780::{Access, Backlight, Register};
use crate::transport::{Direction, Pin, Pins, Wiring};
use crate::types::Light;

/// Far longer than a module goes on driving the data lines after E has fallen.
const RELEASE_TIME: Duration = Duration::from_micros(150);

/// The Pi 5's chip. It sits behind PCIe, where writes can arrive closer together than they left.
const POSTED_WRITES_LABEL: &str = "pinctrl-rp1";

/// E has its own request, because lines that are set together change one after another.
/// The data lines have their own too, because uAPI v1 can only change the direction of a whole request.
pub struct HeldLines {
    enables: Vec<Box<dyn Group>>,
    control: Box<dyn Group>,
    data: Box<dyn Group>,
    _unused_data: Box<dyn Group>,
    data_is_input: bool,
    posted_writes: bool,
}

/// Call this first, so that no line is driven unless all of them are available.
pub fn ensure_free(wiring: &Wiring<ChipLine>) -> Result<(), Error> {
    for (pin, ChipLine { chip, offset }) in &wiring.wires {
        if let Some(holder) = chip.holder(*offset)? {
            return Err(Error::InUse { setting: pin.setting(), offset: *offset, chip: chip.to_string(), holder });
        }
    }
    Ok(())
}

/// All lines start low or as inputs, so `usage` applies to each.
fn claim(places: &[&ChipLine], usage: Usage) -> Result<Box<dyn Group>, Error> {
    match places {
        [first, rest @ ..] if rest.iter().all(|place| Rc::ptr_eq(&place.chip, &first.chip)) => {
            first.chip.claim(&Vec::from_iter(places.iter().map(|place| place.offset)), usage)
        }
        _ => {
            Ok(Box::new(MultiChipGroup(places.iter().map(|&place| claim(&[place], usage)).collect::<Result<_, _>>()?)))
        }
    }
}

/// Lines on several chips, with a request each.
struct MultiChipGroup(Vec<Box<dyn Group>>);

impl Group for MultiChipGroup {
    fn set(&self, levels: u8) -> io::Result<()> {
        (0..).zip(&self.0).try_for_each(|(bit, line)| line.set((levels >> bit) & 1))
    }

    fn get(&self) -> io::Result<u8> {
        self.0.iter().rev().try_fold(0, |levels, line| Ok((levels << 1) | line.get()?))
    }

    fn make_inputs(&self) -> io::Result<()> {
        self.0.iter().try_for_each(|line| line.make_inputs())
    }

    fn make_outputs(&self, levels: u8) -> io::Result<()> {
        (0..).zip(&self.0).try_for_each(|(bit, line)| line.make_outputs((levels >> bit) & 1))
    }
}

impl HeldLines {
    pub fn claim(wiring: &Wiring<ChipLine>, access: Access) -> Result<Self, Error> {
        const LOW: Usage = Usage::Output(0);
        // After a crash the module may be driving the data lines. It stops once E and R/W are low.
        let enables = wiring.lines(|pin| matches!(pin, Pin::Enable(_))).into_iter().map(|place| claim(&[place], LOW));
        let enables = enables.collect::<Result<_, _>>()?;
        thread::sleep(RELEASE_TIME);
        // A 5 V module's pull-ups must not raise D0 to D3. If the module is read, it may drive them.
        let unused = if access == Access::WriteOnly { LOW } else { Usage::Input };
        Ok(Self {
            enables,
            control: claim(&wiring.lines(|pin| matches!(pin, Pin::Rs | Pin::Rw)), LOW)?,
            data: claim(&wiring.lines(|pin| Pin::NIBBLE.contains(pin)), LOW)?,
            _unused_data: claim(&wiring.lines(|pin| matches!(pin, Pin::Data(..4))), unused)?,
            data_is_input: false,
            posted_writes: wiring.wires.iter().any(|(_, place)| place.chip.label == POSTED_WRITES_LABEL),
        })
    }

    /// The driver times an edge from the return of its call. A read cannot overtake a write,
    /// so after one the edge has happened.
    fn set(&self, group: &dyn Group, levels: u8) -> io::Result<()> {
        group.set(levels)?;
        if self.posted_writes {
            group.get()?;
        }
        Ok(())
    }
}

impl Pins for HeldLines {
    fn set_enable(&mut self, controller: usize, high: bool) -> io::Result<()> {
        self.set(&*self.enables[controller], high.into())
    }

    fn set_control(&mut self, register: Register, direction: Direction) -> io::Result<()> {
        self.set(&*self.control, u8::from(register == Register::Data) | (u8::from(direction == Direction::Read) << 1))
    }

    fn drive_data(&mut self, nibble: u8) -> io::Result<()> {
        if !self.data_is_input {
            return self.data.set(nibble);
        }
        self.data.make_outputs(nibble)?;
        self.data_is_input = false;
        Ok(())
    }

    fn release_data(&mut self) -> io::Result<()> {
        self.data_is_input = true;
        self.data.make_inputs()
    }

    fn read_data(&mut self) -> io::Result<u8> {
        self.data.get()
    }

    /// This is called about twenty times per byte, so `Instant`'s arithmetic would double the cost.
    fn now(&self) -> Duration {
        // Every Linux has this clock.
        clock_gettime(ClockId::CLOCK_MONOTONIC).map_or(Duration::ZERO, Duration::from)
    }

    fn sleep_until(&mut self, time: Duration) {
        thread::sleep(time.saturating_sub(self.now()));
    }

    fn spin_until(&mut self, time: Duration) {
        while self.now() < time {
            hint::spin_loop();
        }
    }
}

pub struct BacklightLine {
    line: Box<dyn Group>,
    active_low: bool,
}

impl BacklightLine {
    pub fn claim(place: &ChipLine, active_low: bool, light: Light) -> Result<Self, Error> {
        Ok(Self { line: claim(&[place], Usage::Output(u8::from(light.is_on() != active_low)))?, active_low })
    }
}

impl Backlight for BacklightLine {
    fn set(&mut self, light: Light) -> io::Result<()> {
        self.line.set(u8::from(light.is_on() != self.active_low))
    }
}
