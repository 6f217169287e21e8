//! The table of controllers. To add one, add it here, and give it a transport and a simulator if it needs its own.

use std::time::Duration;

use super::Timing;
use crate::types::Rom;

/// Everything in which one kind of controller differs from another. They all share the HD44780's instructions.
#[derive(Debug, PartialEq, Eq)]
pub struct ControllerKind {
    pub name: &'static str,
    /// Other values of the `controller` setting that mean the same.
    pub aliases: &'static [&'static str],
    /// Which displays have it, as in "choose this one for ...".
    pub found_in: &'static str,
    /// From power-on to the first instruction.
    pub power_on: Duration,
    /// `None` if the times depend on the display's model.
    pub timing: Option<Timing>,
    pub reset: Reset,
    /// Noise can select that mode, so every check selects text again.
    pub has_graphics_mode: bool,
    /// If it has several ROMs, the low bits of Function Set for each.
    pub font_tables: Option<&'static [(Rom, u8)]>,
    /// Its address, if it speaks I2C itself. A read from such a controller can hang the bus.
    pub i2c_address: Option<u8>,
    /// Whether the user has to adjust the contrast.
    pub has_contrast: bool,
}

/// What brings a controller into step from any state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reset {
    /// The nibbles 3, 3, 3, 2.
    Threes,
    /// Five nibbles of 0, and then 2.
    Zeros,
    /// Function Set three times, since it takes whole bytes.
    FunctionSets,
}

pub static CONTROLLERS: [&ControllerKind; 3] = [&HD44780, &WS0010, &AIP31068];

pub static HD44780: ControllerKind = ControllerKind {
    name: "HD44780",
    aliases: &[],
    found_in: "most displays, and clones such as the KS0066 and ST7066",
    power_on: Duration::from_millis(40),
    timing: None,
    reset: Reset::Threes,
    has_graphics_mode: false,
    font_tables: None,
    i2c_address: None,
    has_contrast: true,
};

pub static WS0010: ControllerKind = ControllerKind {
    name: "WS0010",
    aliases: &["RS0010"],
    found_in: "an OLED",
    power_on: Duration::from_millis(500),
    timing: Some(Timing::WS0010),
    reset: Reset::Zeros,
    has_graphics_mode: true,
    font_tables: Some(&[(Rom::Any, 0), (Rom::A00, 0), (Rom::B0, 3), (Rom::T0, 2)]),
    i2c_address: None,
    has_contrast: false,
};

pub static AIP31068: ControllerKind = ControllerKind {
    name: "AiP31068",
    aliases: &["AiP31068L"],
    found_in: "a Grove, DFRobot or Waveshare display",
    power_on: Duration::from_millis(50),
    timing: None,
    reset: Reset::FunctionSets,
    has_graphics_mode: false,
    font_tables: None,
    i2c_address: Some(0x3e),
    has_contrast: false,
};

impl ControllerKind {
    /// The controller with built-in I2C that may be at `address`.
    pub fn at_address(address: u8) -> Option<&'static Self> {
        CONTROLLERS.into_iter().find(|controller| controller.i2c_address == Some(address))
    }

    /// Its name as the value of the `controller` setting.
    pub fn setting(&self) -> String {
        self.name.to_lowercase()
    }

    /// `None` if it does not have that ROM.
    pub fn font_table(&self, rom: Rom) -> Option<u8> {
        let Some(tables) = self.font_tables else { return Some(0) };
        tables.iter().find(|(known, _)| *known == rom).map(|&(_, table)| table)
    }
}
