//! Decodes bytes of text into symbols.

use encoding_rs::WINDOWS_1252;

use super::command::{Encoding, Symbol};
use crate::types::Slot;

impl Encoding {
    /// Returns UTF-8 if `text` is valid UTF-8. With `None`, the daemon's setting applies.
    pub fn guess(text: &[u8]) -> Option<Self> {
        std::str::from_utf8(text).is_ok().then_some(Self::Utf8)
    }

    pub fn decode(self, text: &[u8]) -> Vec<Symbol> {
        let mut decoder = Decoder::new(self);
        let mut symbols = Vec::new();
        for &byte in text {
            decoder.feed(byte, &mut |symbol| symbols.push(symbol));
        }
        decoder.flush(&mut |symbol| symbols.push(symbol));
        symbols
    }
}

#[derive(Clone, Debug)]
pub struct Decoder {
    pub encoding: Encoding,
    /// The start of a UTF-8 character.
    bytes: [u8; 4],
    length: usize,
}

impl Decoder {
    pub fn new(encoding: Encoding) -> Self {
        Self { encoding, bytes: [0; 4], length: 0 }
    }

    pub fn is_mid_character(&self) -> bool {
        self.length > 0
    }

    #[inline(always)]
    pub fn feed(&mut self, byte: u8, emit: &mut impl FnMut(Symbol)) {
        if self.is_mid_character() {
            if self.accepts(byte) {
                return self.continue_character(byte, emit);
            }
            self.flush(emit);
        }
        match (self.encoding, byte) {
            (Encoding::Utf8, 0xc2..=0xf4) => {
                self.bytes[0] = byte;
                self.length = 1;
            }
            (Encoding::Utf8 | Encoding::Latin1, 0x20..=0x7e) => emit(Symbol::Char(byte.into())),
            (Encoding::Latin1, 0x80..) => emit(latin_1(byte)),
            _ => emit(Slot::shown_by(byte).map_or(Symbol::Rom(byte), Symbol::Custom)),
        }
    }

    /// Emits the bytes of an unfinished character as ROM codes.
    pub fn flush(&mut self, emit: &mut impl FnMut(Symbol)) {
        for &byte in &self.bytes[..std::mem::take(&mut self.length)] {
            emit(Symbol::Rom(byte));
        }
    }

    /// The narrower ranges reject overlong forms, surrogates and code points above U+10FFFF.
    fn accepts(&self, byte: u8) -> bool {
        let range = match self.bytes[..self.length] {
            [0xe0] => 0xa0..=0xbf,
            [0xed] => 0x80..=0x9f,
            [0xf0] => 0x90..=0xbf,
            [0xf4] => 0x80..=0x8f,
            _ => 0x80..=0xbf,
        };
        range.contains(&byte)
    }

    fn continue_character(&mut self, byte: u8, emit: &mut impl FnMut(Symbol)) {
        self.bytes[self.length] = byte;
        self.length += 1;
        if self.length == self.bytes[0].leading_ones() as usize {
            let text = std::str::from_utf8(&self.bytes[..std::mem::take(&mut self.length)]);
            text.unwrap_or_default().chars().map(Symbol::Char).for_each(emit);
        }
    }
}

/// With the characters that Windows puts at 0x80 to 0x9f. Five of those codes have none, and stay ROM codes.
fn latin_1(byte: u8) -> Symbol {
    let character = WINDOWS_1252.decode_without_bom_handling(&[byte]).0.chars().find(|found| !found.is_control());
    character.map_or(Symbol::Rom(byte), Symbol::Char)
}
