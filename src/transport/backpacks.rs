//! The I2C boards that can be chosen by name.

use super::{Pin, Wiring};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExpanderChip {
    /// And the PCF8574A, which differs only in its addresses.
    Pcf8574,
    Mcp23008,
    Mcp23017,
}

impl ExpanderChip {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pcf8574 => "PCF8574",
            Self::Mcp23008 => "MCP23008",
            Self::Mcp23017 => "MCP23017",
        }
    }

    /// How many ports of eight bits it has.
    pub fn ports(self) -> u8 {
        if self == Self::Mcp23017 { 2 } else { 1 }
    }
}

/// Pins are bits of the expander. Bits 8 to 15 are port B.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backpack {
    pub name: &'static str,
    pub chip: ExpanderChip,
    rs: u8,
    rw: Option<u8>,
    enable: u8,
    data: [u8; 4],
    backlight: &'static [u8],
    backlight_active_low: bool,
    buttons: &'static [(&'static str, u8)],
}

const PLATE_BUTTONS: &[(&str, u8)] = &[("enter", 0), ("right", 1), ("down", 2), ("up", 3), ("left", 4)];

use ExpanderChip::*;

#[rustfmt::skip]
pub static BACKPACKS: [Backpack; 7] = [
    Backpack { name: "pcf8574", chip: Pcf8574, rs: 0, rw: Some(1), enable: 2, data: [4, 5, 6, 7], backlight: &[3], backlight_active_low: false, buttons: &[] },
    Backpack { name: "mjkdz", chip: Pcf8574, rs: 6, rw: Some(5), enable: 4, data: [0, 1, 2, 3], backlight: &[7], backlight_active_low: true, buttons: &[] },
    Backpack { name: "lcdproc", chip: Pcf8574, rs: 4, rw: Some(5), enable: 6, data: [0, 1, 2, 3], backlight: &[7], backlight_active_low: true, buttons: &[] },
    Backpack { name: "adafruit-plate", chip: Mcp23017, rs: 15, rw: Some(14), enable: 13, data: [12, 11, 10, 9], backlight: &[6, 7, 8], backlight_active_low: true, buttons: PLATE_BUTTONS },
    Backpack { name: "adafruit", chip: Mcp23008, rs: 1, rw: None, enable: 2, data: [3, 4, 5, 6], backlight: &[7], backlight_active_low: false, buttons: &[] },
    Backpack { name: "mcp23008", chip: Mcp23008, rs: 1, rw: None, enable: 2, data: [3, 4, 5, 6], backlight: &[7], backlight_active_low: false, buttons: &[] },
    Backpack { name: "mcp23017", chip: Mcp23017, rs: 1, rw: None, enable: 2, data: [3, 4, 5, 6], backlight: &[7], backlight_active_low: false, buttons: &[] },
];

impl Backpack {
    /// The real boards. The last two rows only name a chip.
    pub fn boards() -> impl Iterator<Item = &'static Self> {
        BACKPACKS[..BACKPACKS.len() - 2].iter()
    }

    pub fn wiring(&self) -> Wiring<u8> {
        let mut wires = vec![(Pin::Rs, self.rs)];
        wires.extend(self.rw.map(|bit| (Pin::Rw, bit)));
        wires.push((Pin::Enable(0), self.enable));
        wires.extend(Pin::NIBBLE.into_iter().zip(self.data));
        wires.extend(Pin::of_backlight(self.backlight.len()).zip(self.backlight.iter().copied()));
        wires.extend(self.buttons.iter().map(|&(name, bit)| (Pin::Button(name.into()), bit)));
        Wiring { wires, backlight_active_low: self.backlight_active_low }
    }
}
