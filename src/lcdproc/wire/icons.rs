//! The names of icons, and their symbols. The pictures are model-drawn.

use crate::protocol::Symbol;
use crate::types::{Dots, Slot};

const ICONS_IN_THE_FONT: [(&str, char); 16] = [
    ("BLOCK_FILLED", '█'),
    ("HEART_OPEN", '♡'),
    ("HEART_FILLED", '♥'),
    ("ARROW_UP", '↑'),
    ("ARROW_DOWN", '↓'),
    ("ARROW_LEFT", '←'),
    ("ARROW_RIGHT", '→'),
    ("CHECKBOX_OFF", '□'),
    ("SELECTOR_AT_LEFT", '▶'),
    ("SELECTOR_AT_RIGHT", '◀'),
    ("ELLIPSIS", '…'),
    ("PLAY", '▶'),
    ("PLAYR", '◀'),
    ("STOP", '■'),
    ("PAUSE", '⏸'),
    ("REC", '●'),
];

/// These are the layer's custom characters. Each uses one of the controller's slots only while it is visible.
const CUSTOM_ICONS: [(&str, [u8; Dots::ROWS]); 6] = [
    ("CHECKBOX_ON", [0b00000, 0b11111, 0b11011, 0b10101, 0b11011, 0b11111, 0b00000, 0b00000]),
    ("CHECKBOX_GRAY", [0b00000, 0b11111, 0b10001, 0b10101, 0b10001, 0b11111, 0b00000, 0b00000]),
    ("FF", [0b00000, 0b10100, 0b11110, 0b11111, 0b11110, 0b10100, 0b00000, 0b00000]),
    ("FR", [0b00000, 0b00101, 0b01111, 0b11111, 0b01111, 0b00101, 0b00000, 0b00000]),
    ("NEXT", [0b00000, 0b10001, 0b11001, 0b11101, 0b11001, 0b10001, 0b00000, 0b00000]),
    ("PREV", [0b00000, 0b10001, 0b10011, 0b10111, 0b10011, 0b10001, 0b00000, 0b00000]),
];

pub fn icon(name: &[u8]) -> Option<Symbol> {
    let is_meant = |known: &str| name.eq_ignore_ascii_case(known.as_bytes());
    let in_font = ICONS_IN_THE_FONT.iter().find(|(known, _)| is_meant(known)).map(|&(_, sign)| Symbol::Char(sign));
    let custom = Slot::all().zip(CUSTOM_ICONS).find(|(_, (known, _))| is_meant(known));
    in_font.or(custom.map(|(slot, _)| Symbol::Custom(slot)))
}

pub fn custom_characters() -> impl Iterator<Item = (Slot, Dots)> {
    Slot::all().zip(CUSTOM_ICONS.map(|(_, rows)| Dots(rows)))
}
