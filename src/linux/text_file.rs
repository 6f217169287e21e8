//! Reads text as people save it: UTF-8, or UTF-16 with a byte-order mark, and with any line ending.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::UTF_8;
use encoding_rs_io::DecodeReaderBytesBuilder;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Newline,
    /// A carriage return. If a line feed follows, that is the next, empty, piece's `Newline`.
    Return,
    None,
}

/// Reads a stream by lines. UTF-16 becomes UTF-8, and all other bytes pass unchanged.
pub struct LineReader<'a> {
    input: BufReader<Box<dyn Read + 'a>>,
}

impl<'a> LineReader<'a> {
    pub fn new(input: impl Read + 'a) -> io::Result<Self> {
        let mut input = BufReader::new(input);
        // The decoder waits for three bytes, which would hold back a first line such as "9\n".
        let input: Box<dyn Read> = if input.fill_buf()?.first().is_none_or(|&first| first < 0xef) {
            Box::new(input)
        } else {
            Box::new(DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input))
        };
        Ok(Self { input: BufReader::new(input) })
    }

    /// Whether the next read may block.
    pub fn is_drained(&self) -> bool {
        self.input.buffer().is_empty()
    }

    /// A line that has not fully arrived is returned in pieces, split between characters.
    pub fn next_line(&mut self) -> io::Result<Option<(Vec<u8>, Ending)>> {
        let mut line = Vec::new();
        while let Some(&byte) = self.input.fill_buf()?.first() {
            self.input.consume(1);
            match byte {
                b'\n' => return Ok(Some((line, Ending::Newline))),
                b'\r' => return Ok(Some((line, Ending::Return))),
                _ => line.push(byte),
            }
            if self.is_drained() && !ends_mid_character(&line) {
                break;
            }
        }
        Ok((!line.is_empty()).then_some((line, Ending::None)))
    }
}

fn ends_mid_character(bytes: &[u8]) -> bool {
    let last_start = bytes.iter().rev().take(3).enumerate().find(|&(_, &byte)| byte & 0xc0 != 0x80);
    last_start.is_some_and(|(following, &byte)| byte.leading_ones() as usize > following + 1 && byte <= 0xf4)
}

/// A whole file of at most `limit` bytes.
pub fn read_bytes(input: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if input.take(limit + 1).read_to_end(&mut bytes)? as u64 > limit {
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, format!("it is larger than {} KiB", limit / 1024)));
    }
    Ok(bytes)
}

pub fn read(input: impl Read, limit: u64) -> io::Result<String> {
    Ok(decode(&read_bytes(input, limit)?))
}

/// The text with plain newlines. Bytes that are not valid become U+FFFD.
pub fn decode(bytes: &[u8]) -> String {
    plain_newlines(&UTF_8.decode(bytes).0)
}

pub fn plain_newlines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
