//! The held lines and the real clock, as the driver's [`Pins`].

use std::time::Duration;
use std::{hint, io, thread};

use nix::time::{ClockId, clock_gettime};

use super::uapi::Group;
use super::{Chip, Error};
use crate::hd44780::{Direction, Pins, Register};

/// A sleep overruns by 50 us or more, so shorter waits than this spin.
const SHORTEST_SLEEP: Duration = Duration::from_micros(150);

/// The Pi 5's chip. It sits behind PCIe, where writes can arrive closer together than they left.
const POSTED_WRITES_LABEL: &str = "pinctrl-rp1";

/// Which line of the chip goes to which pin of the module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wiring {
    pub rs: u32,
    pub rw: Option<u32>,
    pub enable: u32,
    /// D4 to D7.
    pub data: [u32; 4],
    pub backlight: Option<u32>,
    pub backlight_active_low: bool,
}

/// One wire: the setting that names it, the module's pin and the chip's line.
#[derive(Clone, Copy, Debug)]
pub struct Wire {
    pub setting: &'static str,
    pub pin: &'static str,
    pub offset: u32,
}

impl Wiring {
    pub fn wires(&self) -> impl Iterator<Item = Wire> {
        let [d4, d5, d6, d7] = self.data.map(Some);
        [
            ("rs", "RS", Some(self.rs)),
            ("rw", "R/W", self.rw),
            ("enable", "E", Some(self.enable)),
            ("data", "D4", d4),
            ("data", "D5", d5),
            ("data", "D6", d6),
            ("data", "D7", d7),
            ("backlight", "backlight", self.backlight),
        ]
        .into_iter()
        .filter_map(|(setting, pin, offset)| Some(Wire { setting, pin, offset: offset? }))
    }
}

/// E has a request to itself, because lines that are set together change one after another.
/// So have the data lines, because uAPI v1 turns a whole request around.
pub struct Lines {
    enable: Box<dyn Group>,
    control: Box<dyn Group>,
    data: Box<dyn Group>,
    backlight: Option<Box<dyn Group>>,
    backlight_active_low: bool,
    data_is_input: bool,
    posted_writes: bool,
}

impl Lines {
    /// Drives no line unless all of them are free.
    pub fn claim(chip: &mut Chip, wiring: &Wiring, backlight_on: bool) -> Result<Self, Error> {
        for Wire { setting, offset, .. } in wiring.wires() {
            if let Some(holder) = chip.holder(setting, offset)? {
                return Err(Error::InUse { setting, offset, chip: chip.to_string(), holder });
            }
        }
        // After a crash the module may be driving the data lines. It stops once E and R/W are low.
        let enable = chip.claim(&[wiring.enable], 0)?;
        thread::sleep(SHORTEST_SLEEP);
        let control = chip.claim(&Vec::from_iter([wiring.rs].into_iter().chain(wiring.rw)), 0)?;
        let data = chip.claim(&wiring.data, 0)?;
        let level = u8::from(backlight_on != wiring.backlight_active_low);
        let backlight = wiring.backlight.map(|offset| chip.claim(&[offset], level)).transpose()?;
        Ok(Self {
            enable,
            control,
            data,
            backlight,
            backlight_active_low: wiring.backlight_active_low,
            data_is_input: false,
            posted_writes: chip.label == POSTED_WRITES_LABEL,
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

impl Pins for Lines {
    fn set_enable(&mut self, high: bool) -> io::Result<()> {
        self.set(&*self.enable, high.into())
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

    fn set_backlight(&mut self, on: bool) -> io::Result<()> {
        self.backlight.as_ref().map_or(Ok(()), |line| line.set(u8::from(on != self.backlight_active_low)))
    }

    /// Read some twenty times for each byte, where `Instant`'s arithmetic would double the cost.
    fn now(&self) -> Duration {
        // Every Linux has this clock.
        clock_gettime(ClockId::CLOCK_MONOTONIC).map_or(Duration::ZERO, Duration::from)
    }

    fn sleep_until(&mut self, time: Duration) {
        thread::sleep(time.saturating_sub(self.now()));
    }

    fn wait_until(&mut self, time: Duration) {
        let mut now = self.now();
        if now + SHORTEST_SLEEP <= time {
            return thread::sleep(time - now);
        }
        while now < time {
            hint::spin_loop();
            now = self.now();
        }
    }
}
