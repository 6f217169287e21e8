//! Bytes of text into symbols.

use super::Symbol;
use crate::units::Slot;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// A byte that is not valid UTF-8 is a ROM code.
    Utf8,
    Latin1,
    /// Every byte is a ROM code, as in the kernel's driver.
    Raw,
}

impl Encoding {
    pub const NAMES: [(&str, Self); 3] = [("utf-8", Self::Utf8), ("latin-1", Self::Latin1), ("raw", Self::Raw)];

    pub fn decode(self, text: &[u8]) -> Vec<Symbol> {
        let (mut decoder, mut symbols) = (Decoder::new(self), Vec::new());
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
            (Encoding::Utf8, 0xc2..=0xf4) => (self.bytes[0], self.length) = (byte, 1),
            (Encoding::Utf8 | Encoding::Latin1, 0x20..=0x7e) | (Encoding::Latin1, 0xa0..) => {
                emit(Symbol::Char(byte.into()))
            }
            _ => emit(Slot::shown_by(byte).map_or(Symbol::Rom(byte), Symbol::Custom)),
        }
    }

    /// Gives up on an unfinished character, whose bytes were ROM codes after all.
    pub fn flush(&mut self, emit: &mut impl FnMut(Symbol)) {
        for &byte in &self.bytes[..std::mem::take(&mut self.length)] {
            emit(Symbol::Rom(byte));
        }
    }

    /// The narrower ranges shut out overlong forms, surrogates and all above U+10FFFF.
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
