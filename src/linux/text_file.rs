//! Reads text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, and any line ending.

use std::borrow::Cow;
use std::io::{self, BufRead, BufReader, Read};

use crate::types::windows_1252;

const BYTE_ORDER_MARKS: [(&[u8], Form); 3] = [
    (&[0xef, 0xbb, 0xbf], Form::Bytes),
    (&[0xff, 0xfe], Form::Utf16 { big_endian: false }),
    (&[0xfe, 0xff], Form::Utf16 { big_endian: true }),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    /// UTF-8, or whatever else the bytes are. They pass unchanged.
    Bytes,
    Utf16 {
        big_endian: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Newline,
    /// A carriage return. If a line feed follows, that is the next, empty, piece's `Newline`.
    Return,
    None,
}

/// Reads a stream by lines. A line that has not fully arrived is returned in pieces, split between characters.
pub struct LineReader<R> {
    input: BufReader<io::Chain<io::Cursor<Vec<u8>>, R>>,
    form: Form,
}

impl<R: Read> LineReader<R> {
    pub fn new(mut input: R) -> io::Result<Self> {
        let mut start = Vec::new();
        let mut chunk = [0; 4096];
        // Wait for more only while it could complete a byte-order mark, so that a short first line is not delayed.
        while BYTE_ORDER_MARKS.iter().any(|(mark, _)| mark.len() > start.len() && mark.starts_with(&start)) {
            match input.read(&mut chunk)? {
                0 => break,
                length => start.extend(&chunk[..length]),
            }
        }
        let (mark, form) =
            BYTE_ORDER_MARKS.into_iter().find(|(mark, _)| start.starts_with(mark)).unwrap_or((&[], Form::Bytes));
        start.drain(..mark.len());
        Ok(Self { input: BufReader::new(io::Cursor::new(start).chain(input)), form })
    }

    /// Whether the next read may block.
    pub fn is_drained(&self) -> bool {
        self.input.buffer().is_empty()
    }

    pub fn next_line(&mut self) -> io::Result<Option<(Vec<u8>, Ending)>> {
        let mut units = Vec::new();
        let ending = loop {
            match self.next_unit()? {
                None if units.is_empty() => return Ok(None),
                None => break Ending::None,
                Some(0x0a) => break Ending::Newline,
                Some(0x0d) => break Ending::Return,
                Some(unit) => units.push(unit),
            }
            if self.is_drained() && !self.ends_mid_character(&units) {
                break Ending::None;
            }
        };
        let text = match self.form {
            Form::Bytes => units.into_iter().map(|unit| unit as u8).collect(),
            Form::Utf16 { .. } => String::from_utf16_lossy(&units).into_bytes(),
        };
        Ok(Some((text, ending)))
    }

    fn ends_mid_character(&self, units: &[u16]) -> bool {
        if self.form != Form::Bytes {
            return matches!(units.last(), Some(0xd800..=0xdbff));
        }
        let last_start = units.iter().rev().take(3).enumerate().find(|&(_, &byte)| byte & 0xc0 != 0x80);
        last_start
            .is_some_and(|(following, &byte)| (byte as u8).leading_ones() as usize > following + 1 && byte <= 0xf4)
    }

    fn next_unit(&mut self) -> io::Result<Option<u16>> {
        let Some(first) = self.next_byte()? else { return Ok(None) };
        let Form::Utf16 { big_endian } = self.form else { return Ok(Some(first.into())) };
        let unit = if big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
        Ok(self.next_byte()?.map(|second| unit([first, second])))
    }

    fn next_byte(&mut self) -> io::Result<Option<u8>> {
        let byte = self.input.fill_buf()?.first().copied();
        self.input.consume(usize::from(byte.is_some()));
        Ok(byte)
    }
}

/// A whole file of at most `limit` bytes, with plain newlines.
pub fn read(input: impl Read, limit: u64) -> io::Result<String> {
    let mut bytes = Vec::new();
    if input.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, format!("it is larger than {} KiB", limit / 1024)));
    }
    // Text has no NULs, so a NUL in the first two bytes means UTF-16 without a byte-order mark.
    let mark: &[u8] = match bytes[..] {
        [0, 1..=0xff, ..] => &[0xfe, 0xff],
        [1..=0xff, 0, ..] => &[0xff, 0xfe],
        _ => &[],
    };
    let mut lines = LineReader::new(mark.chain(&bytes[..]))?;
    let mut plain = Vec::new();
    let mut previous = Ending::None;
    while let Some((line, ending)) = lines.next_line()? {
        let completes_cr_lf = previous == Ending::Return && ending == Ending::Newline && line.is_empty();
        plain.extend(line);
        if ending != Ending::None && !completes_cr_lf {
            plain.push(b'\n');
        }
        previous = ending;
    }
    Ok(plain.split_inclusive(|&byte| byte == b'\n').map(decode).collect())
}

/// UTF-8, else Windows-1252. Western words hardly have three accented letters in a row, so such
/// a line is in some other code page, and they become U+FFFD.
pub fn decode(line: &[u8]) -> String {
    let is_western = !line.windows(3).any(|bytes| bytes.iter().all(|&byte| byte >= 0xc0));
    match String::from_utf8_lossy(line) {
        Cow::Owned(_) if is_western => {
            line.iter().map(|&byte| windows_1252(byte).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
        }
        text => text.into_owned(),
    }
}
