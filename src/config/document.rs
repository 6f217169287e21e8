//! A configuration file's bytes, and the text that they stand for.

use std::fs::File;
use std::ops::Range;
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE};

use super::error::ConfigError;
use crate::linux::text_file;

const LARGEST_FILE: u64 = 1 << 20;
pub(super) const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// Positions are those in `text`, and lines count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Document {
    pub path: PathBuf,
    bytes: Vec<u8>,
    /// It has U+FFFD in place of the bytes that are not valid.
    pub(super) text: String,
    has_invalid_bytes: bool,
    line_starts: Vec<usize>,
}

impl Document {
    pub fn new(path: impl Into<PathBuf>, bytes: impl Into<Vec<u8>>) -> Self {
        let bytes = bytes.into();
        let (text, _, has_invalid_bytes) = UTF_8.decode(&bytes);
        let ends = text.match_indices(LINE_ENDS).filter(|&(end, _)| !text[end..].starts_with("\r\n"));
        let line_starts = [0].into_iter().chain(ends.map(|(end, _)| end + 1)).collect();
        Self { path: path.into(), text: text.into_owned(), bytes, has_invalid_bytes, line_starts }
    }

    pub fn read(path: &Path) -> Result<Self, ConfigError> {
        let bytes = File::open(path).and_then(|file| text_file::read_bytes(file, LARGEST_FILE));
        bytes.map(|bytes| Self::new(path, bytes)).map_err(|error| ConfigError {
            origin: None,
            message: format!(
                "cannot read the configuration {}: {error}. Check the file's path and permissions",
                path.display()
            ),
        })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn line_at(&self, position: usize) -> usize {
        self.line_starts.partition_point(|&start| start <= position)
    }

    /// Without its line ending.
    pub(super) fn line_span(&self, line: usize) -> Range<usize> {
        let start = self.line_starts.get(line - 1).map_or(self.text.len(), |&start| start);
        start..self.text[start..].find(LINE_ENDS).map_or(self.text.len(), |length| start + length)
    }

    /// Where the first byte that is not valid stands in `span`.
    pub(super) fn invalid_in(&self, span: Range<usize>) -> Option<usize> {
        let offset = self.text[span.clone()].find(char::REPLACEMENT_CHARACTER).filter(|_| self.has_invalid_bytes)?;
        Some(span.start + offset)
    }

    /// Writes `text` in the file's own encoding, and leaves every other byte as it is.
    pub(super) fn replace(&mut self, span: Range<usize>, text: &str) {
        let (encoding, mark) = Encoding::for_bom(&self.bytes).unwrap_or((UTF_8, 0));
        let [start, end] = [span.start, span.end].map(|position| {
            let before = &self.text[..position];
            let length = if encoding == UTF_8 {
                character_lengths(&self.bytes[mark..]).take(before.chars().count()).sum()
            } else {
                2 * before.encode_utf16().count()
            };
            self.bytes.len().min(mark + length)
        });
        let unit = if encoding == UTF_16BE { u16::to_be_bytes } else { u16::to_le_bytes };
        let new: Vec<u8> = if encoding == UTF_8 { text.into() } else { text.encode_utf16().flat_map(unit).collect() };
        *self = Self::new(&self.path, [&self.bytes[..start], &new, &self.bytes[end..]].concat());
    }
}

/// How many bytes each character of the decoded text came from.
fn character_lengths(bytes: &[u8]) -> impl Iterator<Item = usize> {
    let lengths =
        bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars().map(char::len_utf8).chain([chunk.invalid().len()]));
    lengths.filter(|&length| length > 0)
}
