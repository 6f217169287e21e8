//! `lcdterm write`.

use std::ffi::OsString;
use std::mem;
use std::time::Duration;

use super::arguments;
use super::options::{Socket, from_one, place, rows_of, seconds};
use super::stdin::PlainLines;
use crate::client::Client;
use crate::config::{self, values};
use crate::diagnostics::Failure;
use crate::linux::text_file::Ending;
use crate::protocol::{
    Action, Align, ChangedMode, Command, Encoder, Encoding, LayerSpec, Line, PRIORITY, Report, Switch, Symbol,
};
use crate::screen::Shaper;
use crate::types::{Position, Size};

/// More than any display holds, and less than a sequence may.
const LONGEST_LINE: usize = 2048;
const MOST_TIMED_LINES: usize = 10_000;

#[derive(clap::Args)]
pub struct Args {
    /// Clear the screen first
    #[arg(long)]
    clear: bool,
    /// Replace whole rows from this one, counting from 1, and leave the others
    #[arg(long, value_name = "N", value_parser = from_one, allow_negative_numbers = true, conflicts_with = "at")]
    row: Option<usize>,
    /// Start there, counting from 1, and leave the rest of each row as it is
    #[arg(long, value_name = "ROW,COL", value_parser = place)]
    at: Option<Position>,
    /// left, center or right
    #[arg(long, value_name = "SIDE", value_parser = |text: &str| values::choice(text, &Align::NAMES), conflicts_with = "at")]
    align: Option<Align>,
    /// Show just these rows over whatever is there, for so many seconds or a time such as 2m
    #[arg(long = "for", value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    lifetime: Option<Duration>,
    /// Go on in the next row at the right edge [default: the daemon's setting, but not with --row]
    #[arg(long, value_name = "BOOL", value_parser = values::switch, num_args = 0..=1, require_equals = true, default_missing_value = "true", conflicts_with = "at")]
    wrap: Option<bool>,
    /// Scroll up at the bottom [default: the daemon's setting]
    #[arg(long, value_name = "BOOL", value_parser = values::switch, num_args = 0..=1, require_equals = true, default_missing_value = "true", conflicts_with = "at")]
    scroll: Option<bool>,
    /// utf-8, latin-1, or raw for ROM codes [default: utf-8 if it is that, else the daemon's setting]
    #[arg(long, value_name = "NAME", value_parser = config::encoding)]
    encoding: Option<Encoding>,
    #[command(flatten)]
    socket: Socket,
    /// The rows. No byte of them starts an escape sequence; put -- before any that looks like an option
    #[arg(value_parser = arguments::text(), allow_negative_numbers = true)]
    text: Vec<OsString>,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let mut client = self.socket.connect()?;
        let display = client.report()?;
        let mut writer = Writer::new(&self, &display)?;
        if !self.text.is_empty() {
            writer.show(&rows_of(&self.text))?;
        } else if self.lifetime.is_some() {
            writer.show(&Vec::from_iter(whole_input()?.iter().map(Vec::as_slice)))?;
        } else {
            writer.stream(&mut client)?;
        }
        if client.finish(&writer.commands)?.modes.contains(&ChangedMode::OneLine) {
            log::warn!("part of the display is dark, since a program has put it in one-line mode. Run `lcdterm reset`");
        }
        Ok(())
    }
}

/// A timed text needs its height before it can be shown. Blank lines at the end are left out.
fn whole_input() -> Result<Vec<Vec<u8>>, Failure> {
    let mut input = PlainLines::new()?;
    let mut lines = Vec::new();
    let mut line = Vec::new();
    let mut returned = false;
    while let Some((text, ending)) = input.next()? {
        if returned && !text.is_empty() {
            line.clear();
        }
        returned = ending == Ending::Return;
        line.extend(text);
        if ending == Ending::Newline {
            lines.push(mem::take(&mut line));
        }
        if lines.len() > MOST_TIMED_LINES || line.len() > MOST_TIMED_LINES * LONGEST_LINE {
            return Err(Failure::Usage("--for needs an input that ends. Leave it out for a stream".into()));
        }
    }
    lines.push(line);
    while lines.len() > 1 && lines.last().is_some_and(|line| line.trim_ascii().is_empty()) {
        lines.pop();
    }
    Ok(lines)
}

/// The text on its way to the daemon.
struct Writer<'a> {
    args: &'a Args,
    size: Size,
    shaper: Shaper,
    /// Where the text begins or, under `--at`, its present line.
    start: Position,
    wrap: bool,
    scroll: bool,
    commands: Encoder,
    /// So much of a line as has come, which cannot be aligned until it is whole.
    unaligned: Vec<u8>,
    /// The daemon would take what is not UTF-8 for ROM codes, and the user has not been told yet.
    may_warn: bool,
}

impl<'a> Writer<'a> {
    fn new(args: &'a Args, display: &Report) -> Result<Self, Failure> {
        let size = Size::new(display.columns, display.rows.len());
        let start = args.at.unwrap_or(Position { row: args.row.map_or(0, |row| row - 1), column: 0 });
        if start.row >= size.rows || start.column >= size.columns {
            let row = start.row + 1;
            let column = start.column + 1;
            let Size { columns, rows } = size;
            return Err(Failure::Usage(match args.at {
                Some(_) => format!(
                    "--at {row},{column} is off the display. Choose a row from 1 to {rows} and a column from 1 to {columns}"
                ),
                None => format!("there is no row {row}. Choose one from 1 to {rows}"),
            }));
        }
        Ok(Self {
            args,
            size,
            shaper: Shaper::of(display),
            start,
            wrap: args.at.is_none() && args.wrap.unwrap_or(display.wrap && args.row.is_none()),
            scroll: args.at.is_none() && args.scroll.unwrap_or(display.scroll),
            commands: Encoder::default(),
            unaligned: Vec::new(),
            may_warn: display.encoding == Encoding::Utf8.name(),
        })
    }

    /// For text that is known whole.
    fn show(&mut self, rows: &[&[u8]]) -> Result<(), Failure> {
        let room = Size::new(self.size.columns - self.start.column, self.size.rows - self.start.row);
        if rows.len() > room.rows && !self.scroll {
            return Err(Failure::Usage(format!(
                "{} rows of text from row {} do not fit in the display's {}. Put words that share a row in one pair of quotes",
                rows.len(),
                self.start.row + 1,
                self.size.rows
            )));
        }
        let widths = Vec::from_iter(rows.iter().map(|row| self.width(row)));
        let wrapped_height = widths.iter().map(|width| width.div_ceil(room.columns).max(1)).sum::<usize>();
        // Wrapping must not run over the text's own rows, or scroll them away unasked.
        self.wrap &= wrapped_height <= room.rows || (self.args.wrap == Some(true) && self.args.scroll == Some(true));
        if self.args.lifetime.is_some() {
            let widest = widths.into_iter().max().filter(|_| self.args.at.is_some()).unwrap_or(room.columns);
            let height = if self.wrap { wrapped_height } else { rows.len() };
            self.open_layer(Size::new(widest.clamp(1, room.columns), height.min(room.rows)));
        }
        self.begin();
        for row in rows {
            self.add(row, Ending::Newline);
        }
        Ok(())
    }

    /// Under `--clear` it covers the whole display.
    fn open_layer(&mut self, size: Size) {
        let mut layer = LayerSpec { priority: *PRIORITY.end(), lifetime: self.args.lifetime, ..LayerSpec::default() };
        if !self.args.clear {
            let Position { row, column } = mem::take(&mut self.start);
            layer = LayerSpec { row, column, rows: Some(size.rows), columns: Some(size.columns), ..layer };
        }
        self.commands.add(layer);
    }

    /// Sends the text as soon as no more is at hand, so that a pipe is shown live.
    fn stream(&mut self, client: &mut Client) -> Result<(), Failure> {
        self.begin();
        let mut input = PlainLines::new()?;
        let mut row = self.start.row;
        let mut mid_line = false;
        // Unless more text follows, blanks at the end of a file must not wipe it away.
        let mut blank_lines = 0;
        let mut indentation = 0;
        while let Some((text, ending)) = input.next()? {
            if text.trim_ascii().is_empty() && !mid_line && row >= self.size.rows {
                blank_lines = (blank_lines + usize::from(ending == Ending::Newline)).min(self.size.rows);
                indentation = if ending == Ending::None { (indentation + text.len()).min(LONGEST_LINE) } else { 0 };
            } else if self.start.row >= self.size.rows {
                client.finish(&self.commands)?;
                return Err(Failure::Usage(
                    "the input has more lines than fit below --at. Start higher, or leave --at out".into(),
                ));
            } else {
                for _ in 0..mem::take(&mut blank_lines) {
                    self.add(b"", Ending::Newline);
                }
                self.add(&[vec![b' '; mem::take(&mut indentation)], text].concat(), ending);
                mid_line = ending != Ending::Newline;
                row += usize::from(!mid_line);
            }
            if input.is_drained() || self.commands.bytes().len() > 8192 {
                client.send(&mem::take(&mut self.commands))?;
            }
        }
        // A sensor that has printed nothing must not leave its last reading.
        if mid_line || (self.args.row.is_some() && row == self.start.row) {
            self.add(b"", Ending::Newline);
        }
        Ok(())
    }

    fn begin(&mut self) {
        if self.args.clear {
            self.commands.add(Action::Clear);
        }
        self.commands.add(Action::Set(Switch::Wrap, self.wrap)).add(Action::Set(Switch::Scroll, self.scroll));
        self.commands.add(Action::Region(self.start.row)).add(Action::goto(self.start));
    }

    fn add(&mut self, text: &[u8], ending: Ending) {
        if let Some(align) = self.args.align {
            return self.add_aligned(text, ending, align);
        }
        let symbols = self.symbols(text);
        self.commands.add(Command::Text(&symbols)).add(match ending {
            Ending::None => return,
            _ if self.args.at.is_some() => {
                self.start.row += usize::from(ending == Ending::Newline);
                Action::goto(self.start)
            }
            Ending::Newline => Action::NEWLINE,
            Ending::Return => Action::CarriageReturn,
        });
    }

    /// Of a line that returns and starts again, the last version is shown.
    fn add_aligned(&mut self, text: &[u8], ending: Ending, align: Align) {
        if !text.is_empty() && self.unaligned.last() == Some(&b'\r') {
            self.unaligned.clear();
        }
        self.unaligned.extend(text.iter().take(LONGEST_LINE.saturating_sub(self.unaligned.len())));
        match ending {
            Ending::None => {}
            Ending::Return if self.unaligned.last() == Some(&b'\r') => {}
            Ending::Return => self.unaligned.push(b'\r'),
            Ending::Newline => {
                let line = mem::take(&mut self.unaligned);
                let text = self.symbols(line.strip_suffix(b"\r").unwrap_or(&line));
                self.commands.add(Line { row: None, align, text });
            }
        }
    }

    /// Also tells the daemon how to read them.
    fn symbols(&mut self, text: &[u8]) -> Vec<Symbol> {
        let encoding = self.args.encoding.or(Encoding::guess(text));
        if encoding.is_none() && self.may_warn {
            self.may_warn = false;
            log::warn!(
                "the text is not UTF-8. If letters look wrong, give --encoding latin-1, or --encoding raw for ROM codes"
            );
        }
        if !text.is_empty() {
            self.commands.add(Command::Encoding(encoding));
        }
        Symbol::literal(text)
    }

    fn width(&self, text: &[u8]) -> usize {
        match self.args.encoding {
            Some(Encoding::Latin1 | Encoding::Raw) => text.len(),
            _ => self.shaper.width(&Symbol::literal(text)),
        }
    }
}
