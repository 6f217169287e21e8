//! Standard input as lines of plain text.

use std::io::{self, Cursor, Read};
use std::mem;
use std::time::Duration;

use nix::poll::PollFlags;

use crate::diagnostics::Failure;
use crate::linux::poll::is_ready;
use crate::linux::text_file::{Ending, LineReader};
use crate::protocol::strip_sequences_so_far;

/// The search for a line feed stops after this many bytes, or after a pause this long.
const LOOK_AHEAD: usize = 64 * 1024;
const LOOK_AHEAD_TIME: Duration = Duration::from_millis(50);

pub struct PlainLines {
    lines: LineReader<'static>,
    return_ends_lines: bool,
    /// The start of an escape sequence whose end has not arrived yet.
    unfinished: Vec<u8>,
}

impl PlainLines {
    pub fn new() -> Result<Self, Failure> {
        let (start, return_ends_lines) = look_ahead().map_err(unreadable)?;
        let lines = LineReader::new(Cursor::new(start).chain(io::stdin())).map_err(unreadable)?;
        Ok(Self { lines, return_ends_lines, unfinished: Vec::new() })
    }

    /// Whether the next read may block.
    pub fn is_drained(&self) -> bool {
        self.lines.is_drained()
    }

    /// Returns a line, or the part of it that has arrived, with complete escape sequences removed.
    pub fn next(&mut self) -> Result<Option<(Vec<u8>, Ending)>, Failure> {
        let mut bytes = mem::take(&mut self.unfinished);
        let Some((more, ending)) = self.lines.next_line().map_err(unreadable)? else {
            return Ok((!bytes.is_empty()).then_some((bytes, Ending::None)));
        };
        bytes.extend(more);
        let (mut text, unfinished) = strip_sequences_so_far(&bytes);
        if ending == Ending::None {
            self.unfinished = unfinished.to_vec();
        } else {
            text.extend(unfinished);
        }
        Ok(Some((text, if ending == Ending::Return && self.return_ends_lines { Ending::Newline } else { ending })))
    }
}

/// Returns the start of the input, and whether it is a file whose lines end in CR alone. A progress meter also writes
/// CR alone, but it pauses between updates.
fn look_ahead() -> io::Result<(Vec<u8>, bool)> {
    let mut stdin = io::stdin();
    let mut start = Vec::new();
    let mut chunk = vec![0; LOOK_AHEAD];
    loop {
        let length = stdin.read(&mut chunk)?;
        start.extend(&chunk[..length]);
        let only_returns = start.contains(&b'\r') && !start.contains(&b'\n');
        if !only_returns || length == 0 || start.len() >= LOOK_AHEAD {
            return Ok((start, only_returns));
        }
        if !is_ready(&stdin, PollFlags::POLLIN, LOOK_AHEAD_TIME) {
            return Ok((start, false));
        }
    }
}

pub fn unreadable(error: io::Error) -> Failure {
    Failure::Other(format!("cannot read standard input: {error}. Give the text as arguments instead"))
}
