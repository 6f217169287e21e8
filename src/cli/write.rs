//! `lcdterm write`.

use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::OsStrExt;

use unicode_segmentation::UnicodeSegmentation;

use super::options::{Daemon, from_one};
use crate::client::Client;
use crate::failure::Failure;
use crate::protocol::{Report, Switch, encode};
use crate::text_file::{Ending, Lines};
use crate::units::Position;

#[derive(clap::Args)]
pub struct Args {
    /// Clear the screen first
    #[arg(long)]
    clear: bool,
    /// Start there, counting from 1, and leave the rest of each row as it is
    #[arg(long, value_name = "ROW,COL", value_parser = place)]
    at: Option<Position>,
    #[command(flatten)]
    daemon: Daemon,
    /// The rows. No byte of them starts an escape sequence; put -- before any that starts with a hyphen
    #[arg(allow_negative_numbers = true)]
    text: Vec<OsString>,
}

fn place(text: &str) -> Result<Position, String> {
    let (row, column) = text.split_once(',').ok_or("Give a row and a column, such as 2,5")?;
    Ok(Position { row: from_one(row)? - 1, column: from_one(column)? - 1 })
}

/// Each argument is a row, and a line break in one starts another.
pub(super) fn rows_of(arguments: &[OsString]) -> Vec<&[u8]> {
    let lines = arguments
        .iter()
        .flat_map(|text| text.as_bytes().strip_suffix(b"\n").unwrap_or(text.as_bytes()).split(|&byte| byte == b'\n'));
    lines.map(|line| line.strip_suffix(b"\r").unwrap_or(line)).collect()
}

fn wrapped_height(rows: &[&[u8]], columns: usize) -> usize {
    rows.iter().map(|row| String::from_utf8_lossy(row).graphemes(true).count().div_ceil(columns).max(1)).sum()
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let mut client = self.daemon.connect()?;
        let (display, rows) = (client.report()?, rows_of(&self.text));
        self.check_fit(&display, rows.len())?;
        let mut page = Page { bytes: Vec::new(), at: self.at, encoding: String::new() };
        page.push(if self.clear { encode::CLEAR } else { "" });
        page.push(&self.at.map(encode::goto).unwrap_or_default());
        if self.at.is_some() || (!display.scroll && wrapped_height(&rows, display.columns) > display.rows.len()) {
            // Wrapping would run over the text's own rows.
            page.push(&encode::set(Switch::Wrap, false));
        }
        if rows.is_empty() {
            self.stream(&mut page, &mut client, &display)?;
        }
        for row in rows {
            page.line(row, Ending::Newline);
        }
        client.finish(page.bytes)
    }

    fn check_fit(&self, display: &Report, rows: usize) -> Result<(), Failure> {
        let (start, height, width) = (self.at.unwrap_or_default(), display.rows.len(), display.columns);
        let (row, column) = (start.row + 1, start.column + 1);
        if row > height || column > width {
            return Err(Failure::Usage(format!(
                "--at {row},{column} is off the display. Choose a row from 1 to {height} and a column from 1 to {width}"
            )));
        }
        if start.row + rows > height && (self.at.is_some() || !display.scroll) {
            return Err(Failure::Usage(format!(
                "{rows} rows of text from row {row} do not fit in the display's {height}. Put words that share a row in one pair of quotes"
            )));
        }
        Ok(())
    }

    /// Sends the text as soon as no more is at hand, so that a pipe is shown live.
    fn stream(&self, page: &mut Page, client: &mut Client, display: &Report) -> Result<(), Failure> {
        let unreadable =
            |error| Failure::Other(format!("cannot read standard input: {error}. Give the text as arguments instead"));
        let mut lines = Lines::new(io::stdin().lock()).map_err(unreadable)?;
        let (height, mut ended, mut withheld, mut mid_line) = (display.rows.len(), 0, 0, false);
        while let Some((line, ending)) = lines.next_line().map_err(unreadable)? {
            let is_blank = line.trim_ascii().is_empty();
            if is_blank && !mid_line && self.at.unwrap_or_default().row + ended >= height {
                // Unless more text follows, blank lines at the end of a file must not wipe it away.
                withheld = (withheld + usize::from(ending == Ending::Newline)).min(height);
            } else if page.at.is_some_and(|at| at.row >= height) {
                client.finish(&page.bytes)?;
                return Err(Failure::Usage(
                    "the input has more lines than fit below --at. Start higher, or leave --at out".into(),
                ));
            } else {
                (0..std::mem::take(&mut withheld)).for_each(|_| page.line(b"", Ending::Newline));
                page.line(&line, ending);
                mid_line = ending != Ending::Newline;
                ended += usize::from(!mid_line);
            }
            if lines.is_drained() || page.bytes.len() > 8192 {
                client.send(std::mem::take(&mut page.bytes))?;
            }
        }
        if mid_line {
            page.line(b"", Ending::Newline);
        }
        Ok(())
    }
}

/// The bytes that are still to be sent.
struct Page {
    bytes: Vec<u8>,
    /// Where the present line began, under `--at`.
    at: Option<Position>,
    encoding: String,
}

impl Page {
    fn push(&mut self, sequence: &str) {
        self.bytes.extend(sequence.bytes());
    }

    fn line(&mut self, text: &[u8], ending: Ending) {
        let encoding = encode::encoding_for(text);
        if !text.is_empty() && encoding != self.encoding {
            self.push(&encoding);
            self.encoding = encoding;
        }
        self.bytes.extend(encode::literal(text));
        match (&mut self.at, ending) {
            (_, Ending::None) => {}
            (None, Ending::Newline) => self.push("\n"),
            (None, Ending::Return) => self.push("\r"),
            (Some(at), _) => {
                at.row += usize::from(ending == Ending::Newline);
                self.bytes.extend(encode::goto(*at).bytes());
            }
        }
    }
}
