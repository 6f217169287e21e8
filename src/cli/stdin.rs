//! Standard input as lines of plain text.

use std::collections::VecDeque;
use std::io::{self, Cursor, Read};
use std::mem;
use std::time::Duration;

use nix::poll::PollFlags;

use crate::diagnostics::Failure;
use crate::linux::poll::is_ready;
use crate::linux::text_file::{Ending, LineReader};
use crate::protocol::strip_sequences_so_far;

/// In bytes. This is more than any display can show, and less than the limit on a sequence.
pub const LONGEST_LINE: usize = 2048;
/// Input with more lines or bytes than this is taken for a stream that never ends.
const MOST_LINES: usize = 10_000;
const MOST_BYTES: usize = 64 << 20;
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

/// The last lines of the input, each in its last version if carriage returns have started it again.
pub struct Lines {
    complete: VecDeque<Vec<u8>>,
    unfinished: Vec<u8>,
    has_returned: bool,
    most: usize,
    keeps_ends: bool,
}

impl Lines {
    /// It keeps `most` lines. Of a very long one, it keeps the start, or with `keeps_ends` the end.
    pub fn new(most: usize, keeps_ends: bool) -> Self {
        Self { complete: VecDeque::new(), unfinished: Vec::new(), has_returned: false, most, keeps_ends }
    }

    pub fn add(&mut self, text: &[u8], ending: Ending) {
        let line = &mut self.unfinished;
        // A piece is empty if it was only an escape sequence, as often follows a return.
        if !text.is_empty() && mem::take(&mut self.has_returned) {
            line.clear();
        }
        self.has_returned |= ending == Ending::Return;
        line.extend(text);
        if line.len() > LONGEST_LINE {
            line.drain(if self.keeps_ends { 0..line.len() - LONGEST_LINE } else { LONGEST_LINE..line.len() });
        }
        if ending == Ending::Newline {
            self.complete.push_back(mem::take(line));
            if self.complete.len() > self.most {
                self.complete.pop_front();
            }
        }
    }

    pub fn take_complete(&mut self) -> Option<Vec<u8>> {
        self.complete.pop_front()
    }

    pub fn last(&self, count: usize) -> Vec<(&[u8], Ending)> {
        let mut lines: Vec<_> = self.complete.iter().map(|line| (&line[..], Ending::Newline)).collect();
        if !self.unfinished.is_empty() {
            lines.push((&self.unfinished, if self.has_returned { Ending::Return } else { Ending::None }));
        }
        lines.split_off(lines.len().saturating_sub(count))
    }
}

/// Reads all lines, because --for needs the text's height in advance. Blank lines at the end are left out.
pub fn whole_input(keeps_ends: bool) -> Result<Vec<Vec<u8>>, Failure> {
    let mut input = PlainLines::new()?;
    let mut read = Lines::new(usize::MAX, keeps_ends);
    let mut bytes = 0;
    while let Some((text, ending)) = input.next()? {
        read.add(&text, ending);
        bytes += text.len();
        if read.complete.len() > MOST_LINES || bytes > MOST_BYTES {
            return Err(Failure::Usage("--for needs input that ends. To show a stream, leave out --for".into()));
        }
    }
    let mut lines = Vec::from(read.complete);
    lines.push(read.unfinished);
    while lines.len() > 1 && lines.last().is_some_and(|line| line.trim_ascii().is_empty()) {
        lines.pop();
    }
    Ok(lines)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_return_starts_the_line_again_even_if_an_empty_piece_follows_it() {
        let mut lines = Lines::new(2, false);
        for (text, ending) in
            [("10%", Ending::Return), ("", Ending::None), ("20%", Ending::Return), ("", Ending::Newline)]
        {
            lines.add(text.as_bytes(), ending);
        }
        lines.add(b"next", Ending::None);
        assert_eq!(lines.last(2), [(&b"20%"[..], Ending::Newline), (b"next", Ending::None)]);
    }
}
