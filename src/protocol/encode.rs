//! Writes the sequences that clients, and the saved screen, are made of.

use std::fmt::Write;

use super::{FAMILY, Switch, kernel};
use crate::units::{Dots, Position, Slot};

pub const CLEAR: &str = "\x0c";
pub const FLASH_BACKLIGHT: &str = "\x1b[L*";
pub const SHIFT_LEFT: &str = "\x1b[LL";
pub const ASK_SHOWN: &str = "\x1b[5n";
pub const ASK_SIZE: &str = "\x1b[18t";
/// Parts the rows of an alert, where a newline would abort the sequence.
pub const ROW_BREAK: u8 = 0x1f;
/// The shortest character that shows nothing, and keeps its neighbours from joining: the soft hyphen.
pub const SEAM: char = '\u{ad}';

pub fn goto(Position { row, column }: Position) -> String {
    format!("\x1b[Lx{column}y{row};")
}

pub fn define(slot: Slot, dots: Dots) -> String {
    let mut sequence = format!("\x1b[LG{}", slot.code());
    for row in dots.0 {
        let _ = write!(sequence, "{row:02x}");
    }
    sequence + ";"
}

pub fn set(switch: Switch, on: bool) -> String {
    match kernel::SWITCHES.iter().find(|(known, ..)| *known == switch) {
        Some(&(_, on_letter, off_letter)) => format!("\x1b[L{}", char::from(if on { on_letter } else { off_letter })),
        None if switch == Switch::Wrap => format!("\x1b[?7{}", if on { 'h' } else { 'l' }),
        None => own(if on { "scroll;on" } else { "scroll;off" }),
    }
}

/// A sequence of lcdterm's own.
pub fn own(body: &str) -> String {
    format!("\x1b]{FAMILY}{body}\x07")
}

/// A sequence of lcdterm's own that ends in `text`, which stays text whatever it holds.
pub fn own_with_text(head: &str, text: &[u8]) -> Vec<u8> {
    let one_row = text.iter().map(|&byte| if matches!(byte, b'\n' | b'\r') { b' ' } else { harmless(byte) });
    own_with_codes(head, one_row)
}

/// As [`own_with_text`], for bytes that the parser has once accepted as text.
pub fn own_with_codes(head: &str, codes: impl Iterator<Item = u8>) -> Vec<u8> {
    let mut sequence = format!("\x1b]{FAMILY}{head};text=").into_bytes();
    // 0x07 would end the sequence; 0x0f shows the same custom character.
    sequence.extend(codes.map(|code| if code == 0x07 { 0x0f } else { code }));
    sequence.push(0x07);
    sequence
}

/// Text of which no byte acts: each is a character, or one of the eight custom characters.
pub fn literal(text: &[u8]) -> Vec<u8> {
    text.iter().copied().map(harmless).collect()
}

fn harmless(byte: u8) -> u8 {
    match byte {
        b'\t' => b' ',
        0x08..=0x1f | 0x7f => b'?',
        _ => byte,
    }
}

/// Makes the daemon read `text` as UTF-8 if that is what it is, and by its own setting if not.
pub fn encoding_for(text: &[u8]) -> String {
    own(if std::str::from_utf8(text).is_ok() { "encoding;utf-8" } else { "encoding;default" })
}
