//! Turns the bytes of a client's text into cells.

use crate::protocol::{Encoding, SEAM, Symbol};
use crate::text::{Cell, Shaper};

const SPACE: Symbol = Symbol::Char(' ');

#[derive(Clone, Copy, Default, PartialEq)]
pub struct TextDecoder {
    /// Without one, text is UTF-8 if it is valid UTF-8, and Latin-1 otherwise.
    pub encoding: Option<Encoding>,
    /// The daemon's, so that both count the same cells.
    pub shaper: Shaper,
}

impl TextDecoder {
    pub fn cells(self, text: &[u8]) -> Vec<Cell> {
        let is_utf8 = self.is_utf8(text);
        let symbols = match self.encoding {
            Some(encoding) => encoding.decode(text),
            None if is_utf8 => Encoding::Utf8.decode(text),
            None => text.iter().map(|&byte| Symbol::Char(byte.into())).collect(),
        };
        let is_raw = self.encoding == Some(Encoding::Raw);
        let printable = |symbol| match symbol {
            // In the ROM, 0x10 to 0x1f and 0x7f are characters too. The daemon takes 0x1b as the start of a sequence.
            Symbol::Custom(_) | Symbol::Rom(..=0x0f | 0x1b) => SPACE,
            Symbol::Rom(0x10..=0x1f | 0x7f) if !is_raw => SPACE,
            Symbol::Char(character) if character.is_control() => SPACE,
            // A Latin-1 client counts a cell for each byte, and the soft hyphen would take none.
            Symbol::Char(SEAM) if !is_utf8 && self.encoding != Some(Encoding::Utf8) => Symbol::Char('-'),
            _ => symbol,
        };
        self.shaper.shape(&symbols.into_iter().map(printable).collect::<Vec<_>>())
    }

    /// If not, each byte of `text` is one character.
    pub fn is_utf8(self, text: &[u8]) -> bool {
        matches!(self.encoding, None | Some(Encoding::Utf8)) && std::str::from_utf8(text).is_ok()
    }
}
