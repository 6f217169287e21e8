//! Reads text as people save it: UTF-8 or UTF-16, with or without a byte-order mark, and any line ending.

use std::io::{self, BufRead, BufReader, Read};

/// A line that never ends is handed over in pieces of about this size.
const LONGEST_PIECE: usize = 4096;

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

/// The lines of a stream, each as soon as it is complete.
pub struct Lines<R> {
    input: BufReader<io::Chain<io::Cursor<Vec<u8>>, R>>,
    form: Form,
}

impl<R: Read> Lines<R> {
    pub fn new(mut input: R) -> io::Result<Self> {
        let mut start = Vec::new();
        input.by_ref().take(1).read_to_end(&mut start)?;
        // More is awaited only if it could be a mark, so that a short first line is not held up.
        let rest_of_mark = match start[..] {
            [0xef] => 2,
            [0xfe | 0xff] => 1,
            _ => 0,
        };
        input.by_ref().take(rest_of_mark).read_to_end(&mut start)?;
        let form = match start[..] {
            [0xff, 0xfe] => Form::Utf16 { big_endian: false },
            [0xfe, 0xff] => Form::Utf16 { big_endian: true },
            _ => Form::Bytes,
        };
        if form != Form::Bytes || start == [0xef, 0xbb, 0xbf] {
            start.clear();
        }
        Ok(Self { input: BufReader::new(io::Cursor::new(start).chain(input)), form })
    }

    /// Whether the next line may have to be waited for.
    pub fn is_drained(&self) -> bool {
        !self.input.buffer().contains(&b'\n')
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
            // A piece ends between characters, unless the text is no text at all.
            if units.len() >= LONGEST_PIECE && (units.last() < Some(&0x80) || units.len() >= 16 * LONGEST_PIECE) {
                break Ending::None;
            }
        };
        let text = match self.form {
            Form::Bytes => units.into_iter().map(|unit| unit as u8).collect(),
            Form::Utf16 { .. } => String::from_utf16_lossy(&units).into_bytes(),
        };
        Ok(Some((text, ending)))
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

/// A whole file with plain newlines. What is not Unicode becomes U+FFFD.
pub fn decode(bytes: &[u8]) -> io::Result<String> {
    // No such file holds a NUL, so one among the first bytes is UTF-16 that lacks its mark.
    let mark: &[u8] = match bytes {
        [0, 1..=0xff, ..] => &[0xfe, 0xff],
        [1..=0xff, 0, ..] => &[0xff, 0xfe],
        _ => &[],
    };
    let (mut lines, mut text, mut previous) = (Lines::new(mark.chain(bytes))?, String::new(), Ending::None);
    while let Some((line, ending)) = lines.next_line()? {
        text += &String::from_utf8_lossy(&line);
        let completes_cr_lf = previous == Ending::Return && ending == Ending::Newline && line.is_empty();
        if ending != Ending::None && !completes_cr_lf {
            text.push('\n');
        }
        previous = ending;
    }
    Ok(text)
}
