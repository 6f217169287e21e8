//! The rule that keeps a user's text from acting: escape sequences are dropped, and other controls show as `?`.

use super::command::{Encoding, Symbol};
use super::parser::{Parser, SequenceEnd};

const ESC: u8 = 0x1b;
/// In a stream, an unfinished escape sequence that is longer than this is treated as text.
const LONGEST_SEQUENCE: usize = 8192;
/// In the text of lcdterm's own sequences, this noncharacter stands for an ESC in the user's text.
const QUOTED_ESC: &[u8] = "\u{fdd0}".as_bytes();

impl Symbol {
    /// Decodes a user's text so that no byte acts as a control: each becomes a character, a ROM code or a custom
    /// character.
    pub fn literal(text: impl AsRef<[u8]>) -> Vec<Self> {
        let mut bytes = strip_sequences(text.as_ref());
        for byte in &mut bytes {
            match byte {
                b'\t' => *byte = b' ',
                0x08..=0x1f | 0x7f => *byte = b'?',
                _ => {}
            }
        }
        Encoding::Utf8.decode(&bytes)
    }

    /// Like [`Symbol::literal`], but line breaks become spaces.
    pub fn one_line(text: impl AsRef<[u8]>) -> Vec<Self> {
        let unbroken = |&byte: &u8| if matches!(byte, b'\n' | b'\r') { b' ' } else { byte };
        let bytes: Vec<u8> = text.as_ref().iter().map(unbroken).collect();
        Self::literal(bytes)
    }
}

/// Removes terminal colors, and every other complete escape sequence.
pub fn strip_sequences(bytes: &[u8]) -> Vec<u8> {
    let (mut text, unfinished) = strip_sequences_so_far(bytes);
    text.extend(unfinished);
    text
}

/// The same for a part of a stream. It also returns the sequence at its end, if more input could still complete that.
pub fn strip_sequences_so_far(bytes: &[u8]) -> (Vec<u8>, &[u8]) {
    let mut text = Vec::new();
    let mut rest = bytes;
    while let Some(start) = rest.iter().position(|&byte| byte == ESC) {
        text.extend(&rest[..start]);
        rest = &rest[start..];
        let kept = match Parser::measure(rest) {
            SequenceEnd::After(length) => {
                rest = &rest[length..];
                0
            }
            SequenceEnd::BrokenAt(index) => index,
            SequenceEnd::NotYet if rest.len() < LONGEST_SEQUENCE => return (text, rest),
            SequenceEnd::NotYet => rest.len(),
        };
        text.extend(&rest[..kept]);
        rest = &rest[kept..];
    }
    text.extend(rest);
    (text, &[])
}

/// Decodes what follows `text=` in one of lcdterm's own sequences.
pub(super) fn decode_argument(text: &[u8], encoding: Encoding) -> Vec<Symbol> {
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text;
    while let [byte, after @ ..] = rest {
        let (byte, after) = match byte {
            // The controller would show a tab as a custom character.
            b'\t' => (b' ', after),
            // Both are custom character 7, and BEL ends a quoted title or link.
            0x0f => (0x07, after),
            0xef if encoding == Encoding::Utf8 && rest.starts_with(QUOTED_ESC) => (ESC, &rest[QUOTED_ESC.len()..]),
            _ => (*byte, after),
        };
        bytes.push(byte);
        rest = after;
    }
    let mut bytes = strip_sequences(&bytes);
    for byte in bytes.iter_mut().filter(|byte| matches!(**byte, 0x08 | ESC)) {
        *byte = b'?';
    }
    encoding.decode(&bytes)
}
