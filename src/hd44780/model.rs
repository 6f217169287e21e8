//! The modules that can be chosen by name.

use super::Timing;
use crate::units::Size;

/// One module, as its datasheet describes it.
#[derive(Debug, PartialEq, Eq)]
pub struct Model {
    pub name: &'static str,
    pub size: Size,
    pub timing: Timing,
    /// The value of the `rom` setting that suits it.
    pub rom: &'static str,
    /// Whether its logic needs 4.5 V or more.
    pub five_volt_only: bool,
}

const AMPIRE: Timing = Timing { instruction_us: 39, data_us: 43, clear_us: 1530, oscillator_khz: 270 };
const ST7066: Timing = Timing { instruction_us: 37, data_us: 37, clear_us: 1520, oscillator_khz: 270 };
const SPLC780D: Timing = Timing { instruction_us: 40, data_us: 46, clear_us: 1640, oscillator_khz: 250 };

#[rustfmt::skip]
pub static MODELS: [Model; 5] = [
    Model { name: "ac-161a", size: Size::new(16, 1), timing: AMPIRE, rom: "any", five_volt_only: false },
    Model { name: "ac-162a", size: Size::new(16, 2), timing: AMPIRE, rom: "any", five_volt_only: false },
    Model { name: "ac-202a", size: Size::new(20, 2), timing: AMPIRE, rom: "any", five_volt_only: true },
    Model { name: "ac-204b", size: Size::new(20, 4), timing: ST7066, rom: "0t", five_volt_only: true },
    Model { name: "acm2402c", size: Size::new(24, 2), timing: SPLC780D, rom: "a00", five_volt_only: false },
];

impl Timing {
    /// For a module of unknown make: of all the models' times, these are the longest at 190 kHz.
    pub const GENERIC: Self = AMPIRE;
}
