//! What the driver must know of a module, and the models that can be chosen by name.

use std::time::Duration;

use super::{ControllerKind, Geometry, Pacing, Timing, Work};
use crate::types::{Rom, Size};

/// Multiples of the datasheet's time: the wait of [`Pacing::Patient`], and the deadline of a poll.
const PATIENT_FACTOR: u32 = 5;
const POLL_FACTOR: u32 = 20;

/// Whether the module may ever drive the data lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// R/W stays low and the data lines stay outputs, so a 5 V module cannot harm the host.
    WriteOnly,
    ReadWrite,
}

/// The display as the driver sees it: its controller, its size and its speed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Module {
    pub controller: &'static ControllerKind,
    /// Chooses the ROM, on a controller that has several.
    pub font_table: u8,
    pub geometry: Geometry,
    pub timing: Timing,
    pub access: Access,
    /// Multiplies the waits, and slows the edges on GPIO.
    pub delay_scale: f64,
}

impl Module {
    /// From power-on to the first instruction.
    pub fn power_on(&self) -> Duration {
        self.controller.power_on
    }

    /// How long to wait for `work` or, when polling, when to give up.
    pub fn wait(&self, pacing: Pacing, work: Work) -> Duration {
        let wait = match pacing {
            Pacing::Timed => self.timing.worst_case(work),
            Pacing::Patient => self.timing.nominal(work) * PATIENT_FACTOR,
            Pacing::Polled => self.timing.nominal(work) * POLL_FACTOR,
        };
        wait.mul_f64(self.delay_scale)
    }
}

/// A make of module, as its datasheet describes it.
#[derive(Debug, PartialEq, Eq)]
pub struct Model {
    pub name: &'static str,
    pub size: Size,
    pub timing: Timing,
    pub rom: Rom,
    /// Whether its logic needs 4.5 V or more.
    pub five_volt_only: bool,
}

const AMPIRE: Timing = Timing { instruction_us: 39, data_us: 43, clear_us: 1530, oscillator_khz: 270 };
const ST7066: Timing = Timing { instruction_us: 37, data_us: 37, clear_us: 1520, oscillator_khz: 270 };
const SPLC780D: Timing = Timing { instruction_us: 40, data_us: 46, clear_us: 1640, oscillator_khz: 250 };

#[rustfmt::skip]
pub static MODELS: [Model; 5] = [
    Model { name: "ac-161a", size: Size::new(16, 1), timing: AMPIRE, rom: Rom::Any, five_volt_only: false },
    Model { name: "ac-162a", size: Size::new(16, 2), timing: AMPIRE, rom: Rom::Any, five_volt_only: false },
    Model { name: "ac-202a", size: Size::new(20, 2), timing: AMPIRE, rom: Rom::Any, five_volt_only: true },
    Model { name: "ac-204b", size: Size::new(20, 4), timing: ST7066, rom: Rom::T0, five_volt_only: true },
    Model { name: "acm2402c", size: Size::new(24, 2), timing: SPLC780D, rom: Rom::A00, five_volt_only: false },
];

impl Timing {
    /// For a module of unknown make: at 190 kHz, these are the longest times of any model.
    pub const GENERIC: Self = AMPIRE;
    pub const WS0010: Self = Self { clear_us: 6200, ..AMPIRE };
}
