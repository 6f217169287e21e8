//! Splits bytes into lines and words, and parses words as numbers.

use std::mem;
use std::str::FromStr;

use super::error::CommandError;

const MAX_LINE_BYTES: usize = 8192;
const MAX_WORDS: usize = 40;
/// Numbers are capped at this, so that adding or multiplying a few of them cannot overflow.
const MAX_NUMBER: i64 = i32::MAX as i64;

/// An id or a key's name. It is kept as bytes, so that the client gets it back unchanged.
pub type Name = Box<[u8]>;
pub type Word<'a> = &'a [u8];

#[derive(Default)]
pub struct LineSplitter {
    line: Vec<u8>,
    is_skipping: bool,
}

impl LineSplitter {
    /// Returns the words at the end of each line. A line that is too long fails at once, and the rest is skipped.
    pub fn push(&mut self, byte: u8) -> Option<Result<Vec<Vec<u8>>, CommandError>> {
        if matches!(byte, b'\n' | b'\r' | 0) {
            self.is_skipping = false;
            return Some(words(&mem::take(&mut self.line)));
        }
        if self.line.len() == MAX_LINE_BYTES {
            *self = Self { line: Vec::new(), is_skipping: true };
            return Some(Err(CommandError::TooMany("bytes in a line", MAX_LINE_BYTES)));
        }
        if !self.is_skipping {
            self.line.push(byte);
        }
        None
    }
}

fn words(line: &[u8]) -> Result<Vec<Vec<u8>>, CommandError> {
    let mut words = Vec::new();
    let mut word = Vec::new();
    let mut closing = None;
    let mut bytes = line.iter().copied();
    while let Some(byte) = bytes.next() {
        match (byte, closing) {
            (b'\\', _) => word.push(match bytes.next().ok_or(CommandError::OpenQuote)? {
                b'n' => b'\n',
                b'r' => b'\r',
                b't' => b'\t',
                other => other,
            }),
            (b'"', None) => closing = Some(b'"'),
            (b'{', None) => closing = Some(b'}'),
            (b' ' | b'\t', None) if word.is_empty() => {}
            (b' ' | b'\t', None) => words.push(mem::take(&mut word)),
            _ if closing == Some(byte) => {
                closing = None;
                words.push(mem::take(&mut word));
            }
            _ => word.push(byte),
        }
    }
    if !word.is_empty() {
        words.push(word);
    }
    match closing {
        Some(_) => Err(CommandError::OpenQuote),
        None if words.len() > MAX_WORDS => Err(CommandError::TooMany("words in a line", MAX_WORDS)),
        None => Ok(words),
    }
}

/// Reads the leading digits, as LCDd does. A word without any is 0.
pub fn number(word: &[u8]) -> i64 {
    match word {
        [b'-', rest @ ..] => -digits(rest),
        [b'+', rest @ ..] | rest => digits(rest),
    }
}

pub fn coordinate(word: &[u8]) -> Result<i64, CommandError> {
    if word.first().is_some_and(u8::is_ascii_digit) { Ok(digits(word)) } else { Err(CommandError::Coordinate) }
}

/// Unlike the numbers of screens and widgets, those of menu items must be nothing but a number.
pub fn integer<T: FromStr>(word: &[u8]) -> Result<T, CommandError> {
    std::str::from_utf8(word).ok().and_then(|text| text.parse().ok()).ok_or(CommandError::NotAnInteger)
}

pub fn boolean(word: &[u8]) -> Result<bool, CommandError> {
    match word {
        b"true" => Ok(true),
        b"false" => Ok(false),
        _ => Err(CommandError::NotABoolean),
    }
}

fn digits(word: &[u8]) -> i64 {
    let digits = word.iter().take_while(|byte| byte.is_ascii_digit());
    digits.fold(0, |total, digit| (total * 10 + i64::from(digit - b'0')).min(MAX_NUMBER))
}
