//! The instructions that the driver sends, under their names in table 6 of the HD44780U's datasheet.

use super::{Address, Work};

// The highest set bit selects the instruction, and the bits below it are its arguments.
const CLEAR_DISPLAY: u8 = 0x01;
const RETURN_HOME: u8 = 0x02;

const ENTRY_MODE_SET: u8 = 0x04;
/// I/D
const INCREMENT: u8 = 0x02;

const DISPLAY_CONTROL: u8 = 0x08;
/// D, C and B
const DISPLAY_ON: u8 = 0x04;
const CURSOR_ON: u8 = 0x02;
const BLINK_ON: u8 = 0x01;

const CURSOR_OR_DISPLAY_SHIFT: u8 = 0x10;
/// R/L
const TO_THE_RIGHT: u8 = 0x04;
/// With these two bits, a WS0010 takes a shift for a choice of mode. G/C is then 0 for text, and PWR follows.
const WS0010_MODE: u8 = 0x03;
const WS0010_POWER_ON: u8 = 0x04;

const FUNCTION_SET: u8 = 0x20;
/// N and F. DL stays 0, for the 4-bit bus.
const TWO_LINES: u8 = 0x08;
const TALL_FONT: u8 = 0x04;

const SET_CGRAM_ADDRESS: u8 = 0x40;
const SET_DDRAM_ADDRESS: u8 = 0x80;

/// BF, in the status. The other seven bits are the address counter.
pub const BUSY_FLAG: u8 = 0x80;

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
    CursorRight,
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
            Self::ClearDisplay => CLEAR_DISPLAY,
            Self::ReturnHome => RETURN_HOME,
            Self::EntryModeSet => ENTRY_MODE_SET | INCREMENT,
            Self::DisplayControl { display, cursor, blink } => {
                DISPLAY_CONTROL | bit(display, DISPLAY_ON) | bit(cursor, CURSOR_ON) | bit(blink, BLINK_ON)
            }
            Self::CursorRight => CURSOR_OR_DISPLAY_SHIFT | TO_THE_RIGHT,
            Self::FunctionSet { two_lines, tall_font, font_table } => {
                FUNCTION_SET | bit(two_lines, TWO_LINES) | bit(tall_font, TALL_FONT) | font_table
            }
            Self::TextMode => CURSOR_OR_DISPLAY_SHIFT | WS0010_MODE | WS0010_POWER_ON,
            Self::SetAddress(Address::Cgram(counter)) => SET_CGRAM_ADDRESS | counter,
            Self::SetAddress(Address::Ddram(counter)) => SET_DDRAM_ADDRESS | counter,
        }
    }

    pub fn work(self) -> Work {
        match self {
            Self::ClearDisplay | Self::ReturnHome => Work::ClearOrHome,
            _ => Work::Instruction,
        }
    }
}
