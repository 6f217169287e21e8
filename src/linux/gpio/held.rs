//! Implements [`Pins`] with requested GPIO lines and the real clock.

use std::rc::Rc;
use std::time::Duration;
use std::{hint, io, thread};

use nix::time::{ClockId, clock_gettime};

use super::uapi::{Group, Usage};
use super::{ChipLine, Error};
use crate::hd44780::{Access, Backlight, Register};
use crate::transport::{Direction, Pin, Pins, Wiring};
use crate::types::{Color, Light};

/// Far longer than a module goes on driving the data lines after E has fallen.
const RELEASE_TIME: Duration = Duration::from_micros(150);

/// The Pi 5's chip. It sits behind PCIe, where writes can arrive closer together than they left.
const POSTED_WRITES_LABEL: &str = "pinctrl-rp1";

/// E has its own request, because lines that are set together change one after another.
/// The data lines have their own too, because uAPI v1 can only change the direction of a whole request.
///
/// The lines are released in the order of these fields. A level shifter pulls a released line high, and once R/W and E
/// are both high, the module drives the data lines. So those must go first, and E last.
pub struct HeldLines {
    data: Box<dyn Group>,
    _unused_data: Box<dyn Group>,
    control: Box<dyn Group>,
    enables: Vec<Box<dyn Group>>,
    data_is_input: bool,
    posted_writes: bool,
}

pub fn ensure_free(pin: &Pin, line: &ChipLine) -> Result<(), Error> {
    let setting = pin.setting();
    match line.chip.holder(line.offset)? {
        None => Ok(()),
        Some(holder) if holder.is_empty() => {
            Err(Error::Peripheral { setting, line: line.to_string(), gpio: line.gpio() })
        }
        Some(holder) => Err(Error::InUse { setting, offset: line.offset, chip: line.chip.to_string(), holder }),
    }
}

/// Makes one request if all the lines are on one chip, and otherwise one for each line.
fn claim(places: &[&ChipLine], usage: Usage) -> Result<Box<dyn Group>, Error> {
    if let [first, rest @ ..] = places {
        if rest.iter().all(|place| Rc::ptr_eq(&place.chip, &first.chip)) {
            let offsets: Vec<_> = places.iter().map(|place| place.offset).collect();
            return first.chip.claim(&offsets, usage);
        }
    }
    let mut lines = Vec::new();
    for (bit, place) in places.iter().enumerate() {
        let usage = if let Usage::Output(levels) = usage { Usage::Output((levels >> bit) & 1) } else { usage };
        lines.push(place.chip.claim(&[place.offset], usage)?);
    }
    Ok(Box::new(MultiChipGroup(lines)))
}

/// Many kernels make a released line an input, and a Pi pulls GPIO0 to GPIO8 up. Without a level shifter, E must stay low
/// all the same, or the module would drive 5 V into the Pi. A kernel before 5.5 refuses the pull-down, and so do some chips.
fn claim_enable(place: &ChipLine) -> Result<Box<dyn Group>, Error> {
    claim(&[place], Usage::PulledDownOutput).or_else(|_| claim(&[place], Usage::Output(0)))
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
        let enables = wiring.lines(|pin| matches!(pin, Pin::Enable(_))).into_iter().map(claim_enable);
        let enables = enables.collect::<Result<_, _>>()?;
        thread::sleep(RELEASE_TIME);
        // As inputs, D0 to D3 would be pulled up to 5 V, and if they were low, every check would select one-line mode.
        // A module that is read drives them itself.
        let unused = if access == Access::WriteOnly { Usage::Output(0b1111) } else { Usage::Input };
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

/// One line that switches the backlight, or three for red, green and blue.
pub struct BacklightLines {
    lines: Box<dyn Group>,
    active_low: bool,
    default_color: Option<Color>,
}

impl BacklightLines {
    /// `default_color` is `None` for a single-color backlight.
    pub fn claim(wiring: &Wiring<ChipLine>, default_color: Option<Color>, light: Light) -> Result<Self, Error> {
        let active_low = wiring.backlight_active_low;
        let levels = backlight_levels(light, default_color, active_low);
        Ok(Self { lines: claim(&wiring.lines(Pin::is_backlight), Usage::Output(levels))?, active_low, default_color })
    }
}

fn backlight_levels(light: Light, default_color: Option<Color>, active_low: bool) -> u8 {
    let [red, green, blue] = light.switched(default_color).map(|is_lit| u8::from(is_lit != active_low));
    red | (green << 1) | (blue << 2)
}

impl Backlight for BacklightLines {
    fn set(&mut self, light: Light) -> io::Result<()> {
        self.lines.set(backlight_levels(light, self.default_color, self.active_low))
    }
}
