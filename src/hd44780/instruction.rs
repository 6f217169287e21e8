//! The instructions that the driver sends, under their datasheet names.

use super::{Address, Work};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Instruction {
    ClearDisplay,
    /// Also undoes any display shift.
    ReturnHome,
    /// Increment, without shifting the display.
    EntryModeSet,
    DisplayControl {
        display: bool,
        cursor: bool,
        blink: bool,
    },
    /// Always for the 4-bit bus.
    FunctionSet {
        two_lines: bool,
        tall_font: bool,
        /// Only a WS0010 uses it.
        font_table: u8,
    },
    /// For a WS0010: text rather than graphics, with its voltage converter on.
    TextMode,
    SetAddress(Address),
}

impl Instruction {
    pub const DISPLAY_OFF: Self = Self::DisplayControl { display: false, cursor: false, blink: false };

    pub fn byte(self) -> u8 {
        let bit = |on: bool, value: u8| if on { value } else { 0 };
        match self {
            Self::ClearDisplay => 0x01,
            Self::ReturnHome => 0x02,
            Self::EntryModeSet => 0x06,
            Self::DisplayControl { display, cursor, blink } => 0x08 | bit(display, 4) | bit(cursor, 2) | bit(blink, 1),
            Self::FunctionSet { two_lines, tall_font, font_table } => {
                0x20 | bit(two_lines, 8) | bit(tall_font, 4) | font_table
            }
            Self::TextMode => 0x17,
            Self::SetAddress(Address::Cgram(counter)) => 0x40 | counter,
            Self::SetAddress(Address::Ddram(counter)) => 0x80 | counter,
        }
    }

    pub fn work(self) -> Work {
        match self {
            Self::ClearDisplay | Self::ReturnHome => Work::ClearOrHome,
            _ => Work::Instruction,
        }
    }
}
