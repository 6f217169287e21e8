//! `lcdterm write`.

use std::ffi::OsString;
use std::mem;
use std::time::Duration;

use super::arguments;
use super::options::{Glyphs, Socket, Wake, from_one, row_and_column, rows_of, seconds};
use super::stdin::{self, LONGEST_LINE, Lines, PlainLines};
use crate::client::{self, Client};
use crate::config::{self, values};
use crate::diagnostics::Failure;
use crate::linux::text_file::Ending;
use crate::protocol::{
    Action, Align, ChangedMode, Command, Encoder, Encoding, ErrorCode, Line, MAX_TEXT, ROW_BREAK, Refusal, Region,
    Report, Switch, Symbol, Wrap, strip_sequences,
};
use crate::text::{Cell, Shaper, share_rows, split_rows};
use crate::types::{Position, Size};

/// In bytes. Four such lines fit in one sequence.
const LONGEST_TIMED_LINE: usize = MAX_TEXT / 4 - 1;
const MOST_ROWS: usize = 4;

#[derive(clap::Args)]
pub struct Args {
    /// Clear the display first. With --for, cover the whole display instead
    #[arg(long)]
    clear: bool,
    /// Start in this row, counting from 1. Rows without new text stay as they are
    #[arg(long, value_name = "N", value_parser = from_one, allow_negative_numbers = true, conflicts_with = "at")]
    row: Option<usize>,
    /// Keep the text in this many rows, from the starting row down [default: down to the bottom]
    #[arg(long, value_name = "N", value_parser = from_one, allow_negative_numbers = true)]
    rows: Option<usize>,
    /// Start in this cell, counting from 1, and replace only the cells that the text needs
    #[arg(long, value_name = "ROW,COL", value_parser = row_and_column)]
    at: Option<Position>,
    /// Align each row: left, center or right
    #[arg(long, value_name = "SIDE", value_parser = |text: &str| values::choice(text, &Align::NAMES), conflicts_with = "at")]
    align: Option<Align>,
    /// Show the text for this long, such as 10 (seconds) or 2m. The text that it covered then comes back
    #[arg(long = "for", value_name = "TIME", value_parser = seconds, allow_negative_numbers = true)]
    lifetime: Option<Duration>,
    /// Continue long text in the next row. --wrap breaks it at the edge, --wrap=words breaks it at spaces, and
    /// --wrap=no cuts it off
    /// [default: the daemon's setting, or no with --row]
    #[arg(long, value_name = "MODE", value_parser = wrap_mode, num_args = 0..=1, require_equals = true, default_missing_value = "true", conflicts_with = "at")]
    wrap: Option<Wrap>,
    /// Scroll up when the text reaches the bottom [default: the daemon's setting]
    #[arg(long, value_name = "BOOL", value_parser = values::switch, num_args = 0..=1, require_equals = true, default_missing_value = "true", conflicts_with = "at")]
    scroll: Option<bool>,
    /// The text's encoding: utf-8, latin-1, or raw for ROM codes [default: utf-8 if the text is valid UTF-8, otherwise the daemon's setting]
    #[arg(long, value_name = "NAME", value_parser = config::encoding)]
    encoding: Option<Encoding>,
    #[command(flatten)]
    glyphs: Glyphs,
    #[command(flatten)]
    wake: Wake,
    #[command(flatten)]
    socket: Socket,
    /// The text, with one argument for each row. Escape sequences are dropped. Put -- before text that looks like an
    /// option
    /// [default: standard input]
    #[arg(value_parser = arguments::text(), allow_negative_numbers = true)]
    text: Vec<OsString>,
}

fn wrap_mode(text: &str) -> Result<Wrap, &'static str> {
    if text.trim().eq_ignore_ascii_case("words") {
        return Ok(Wrap::Words);
    }
    values::switch(text).map(Wrap::from).or(Err("Choose true, false or words"))
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        if self.glyphs.is_on && self.text.is_empty() {
            return Err(Failure::Usage(
                "--glyphs works only on arguments. On standard input, use the bytes 0 to 7 instead".into(),
            ));
        }
        if self.wrap == Some(Wrap::Edge) && self.text.first().is_some_and(|text| text == "words") {
            log::warn!("`words` is shown as text. To wrap at spaces, write --wrap=words with an equals sign");
        }
        let mut client = self.socket.connect()?;
        let display = client.persist(|client, _| client.report())?;
        let mut writer = Writer::new(&self, &display)?;
        if !self.text.is_empty() {
            let text: Vec<_> = self.text.iter().map(|text| self.glyphs.expand(text)).collect();
            writer.show(&rows_of(&text))?;
        } else if self.lifetime.is_some() {
            let lines = stdin::whole_input(self.may_overflow())?;
            writer.show(&lines.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
        } else {
            writer.stream(&mut client)?;
        }
        if writer.send(&mut client, Client::finish)?.modes.contains(&ChangedMode::OneLine) {
            log::warn!(
                "part of the display is dark, because a program has put it in one-line mode. Run `lcdterm reset`"
            );
        }
        Ok(())
    }

    fn start(&self) -> Position {
        self.at.unwrap_or(Position { row: self.row.map_or(0, |row| row - 1), column: 0 })
    }

    /// The start of the text may scroll out of view only if both --wrap and --scroll were given.
    fn may_overflow(&self) -> bool {
        self.wrap.is_some_and(|wrap| wrap != Wrap::Off) && self.scroll == Some(true)
    }
}

/// The start of a line of timed text, or its end. The rest could never be seen.
fn shortened(line: &[u8], keeps_end: bool) -> &[u8] {
    if line.len() <= LONGEST_TIMED_LINE {
        return line;
    }
    // A UTF-8 character has at most three bytes after its first.
    let splits_character = |&index: &usize| line.get(index).is_some_and(|byte| byte & 0xc0 == 0x80);
    if keeps_end {
        let start = line.len() - LONGEST_TIMED_LINE;
        &line[start + (start..start + 3).take_while(splits_character).count()..]
    } else {
        let end = LONGEST_TIMED_LINE;
        &line[..end - (end - 2..=end).rev().take_while(splits_character).count()]
    }
}

/// Turns the text into commands for the daemon.
struct Writer<'a> {
    args: &'a Args,
    size: Size,
    shaper: Shaper,
    /// Where the text begins. With `--at`, where its current line begins.
    start: Position,
    /// The first row below those that the text may use.
    bottom: usize,
    wrap: Wrap,
    scroll: bool,
    commands: Encoder,
    /// Restores the cursor and the modes as they were before `commands`.
    cursor: Encoder,
    /// The end of a stream, to draw again on a display of another size.
    recent: Option<Lines>,
    /// The part of a line that has arrived. It cannot be aligned until it is complete.
    unaligned: Lines,
    /// How the daemon reads text whose encoding is not given.
    default_encoding: Encoding,
    /// The user has been told that the text is not UTF-8.
    has_warned: bool,
}

impl<'a> Writer<'a> {
    fn new(args: &'a Args, display: &Report) -> Result<Self, Failure> {
        let size = Size::new(display.columns, display.rows.len());
        let start = args.start();
        if start.row >= size.rows || start.column >= size.columns {
            let row = start.row + 1;
            let column = start.column + 1;
            let Size { columns, rows } = size;
            return Err(Failure::Usage(match args.at {
                Some(_) => format!(
                    "--at {row},{column} is outside the display. Choose a row from 1 to {rows} and a column from 1 to {columns}"
                ),
                None => Refusal::NoSuchRow { row: start.row, rows }.to_string(),
            }));
        }
        let rows_left = size.rows - start.row;
        if let Some(rows) = args.rows.filter(|&rows| rows > rows_left) {
            return Err(Failure::Usage(format!(
                "--rows {rows} from row {} goes past the bottom of the display. Choose at most {rows_left}, or start in a higher row",
                start.row + 1
            )));
        }
        let wraps_by_default = display.wrap && args.row.is_none() && args.at.is_none();
        Ok(Self {
            args,
            size,
            shaper: Shaper::of(display),
            start,
            bottom: start.row + args.rows.unwrap_or(rows_left),
            wrap: args.wrap.unwrap_or(wraps_by_default.into()),
            scroll: args.at.is_none() && args.scroll.unwrap_or(display.scroll),
            commands: args.wake.commands(),
            cursor: Encoder::default(),
            recent: None,
            unaligned: Lines::new(1, false),
            default_encoding: config::encoding(&display.encoding).unwrap_or(Encoding::Utf8),
            has_warned: false,
        })
    }

    /// Shows text that is complete, unlike a stream.
    fn show(&mut self, rows: &[&[u8]]) -> Result<(), Failure> {
        let room = Size::new(self.size.columns - self.start.column, self.bottom - self.start.row);
        if rows.len() > room.rows && !self.scroll {
            return Err(Failure::Usage(format!(
                "{} rows of text do not fit, because there is room for only {} from row {}. Each argument is a row, so put quotes around words that belong in the same row",
                rows.len(),
                room.rows,
                self.start.row + 1
            )));
        }
        if let Some(lifetime) = self.args.lifetime {
            self.show_timed(&rows[rows.len().saturating_sub(room.rows)..], lifetime);
            return Ok(());
        }
        let needed: Vec<_> =
            rows.iter().map(|row| split_rows(&self.cells(row), room.columns, self.wrap).len()).collect();
        let heights = if self.args.may_overflow() { needed.clone() } else { share_rows(&needed, room.rows) };
        self.begin();
        for (index, row) in rows.iter().enumerate() {
            if heights[index] < needed[index] {
                self.add_line(row, Some(heights[index]));
            } else {
                self.add(row, Ending::Newline);
            }
        }
        Ok(())
    }

    fn show_timed(&mut self, rows: &[&[u8]], lifetime: Duration) {
        let rows: Vec<_> = rows.iter().map(|row| strip_sequences(row)).collect();
        let rows: Vec<_> = rows.iter().map(|row| shortened(row, self.args.may_overflow())).collect();
        self.choose_encoding(&rows.join(&b' '));
        self.commands.add(self.wrap).add(Action::Set(Switch::Scroll, self.args.may_overflow()));
        self.commands.add(Line {
            row: Some(self.start.row),
            column: self.args.at.map(|at| at.column),
            max_rows: Some(self.bottom - self.start.row),
            align: self.args.align.unwrap_or_default(),
            ellipsis: true,
            lifetime: Some(lifetime),
            covers_all: self.args.clear,
            text: rows.iter().map(Symbol::literal).collect::<Vec<_>>().join(&Symbol::Rom(ROW_BREAK)),
        });
    }

    /// Sends the text whenever the input pauses, so that a pipe is shown live.
    fn stream(&mut self, client: &mut Client) -> Result<(), Failure> {
        self.begin();
        self.recent = Some(Lines::new(MOST_ROWS, self.args.may_overflow()));
        let mut input = PlainLines::new()?;
        let mut row = self.start.row;
        let mut mid_line = false;
        // Blank lines wait until more text follows, so that those at the end of a file do not erase its text.
        let mut blank_lines = 0;
        let mut indentation = 0;
        while let Some((text, ending)) = input.next()? {
            if text.trim_ascii().is_empty() && !mid_line && row >= self.bottom {
                blank_lines = (blank_lines + usize::from(ending == Ending::Newline)).min(self.size.rows);
                indentation = if ending == Ending::None { (indentation + text.len()).min(LONGEST_LINE) } else { 0 };
            } else if self.start.row >= self.bottom {
                self.send(client, Client::finish)?;
                return Err(Failure::Usage(
                    "the input has too many lines to fit below --at. Start in a higher row, or leave out --at".into(),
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
                self.cursor = match self.send(client, Client::send_and_locate) {
                    Err(error @ client::Error::Refused { code: ErrorCode::NoRoom, .. }) => {
                        log::error!("{error}");
                        // The job must not die of a broken pipe.
                        while input.next()?.is_some() {}
                        return Err(Failure::Quiet);
                    }
                    cursor => cursor?,
                };
            }
        }
        // With --row, empty input blanks the row, so that a failed sensor does not leave its last reading there.
        if mid_line || (self.args.row.is_some() && row == self.start.row) {
            self.add(b"", Ending::Newline);
        }
        Ok(())
    }

    /// Sends the commands so far. If the daemon restarts, the text goes on where it was, so that the job that is writing
    /// it does not die of a broken pipe.
    fn send<T>(
        &mut self,
        client: &mut Client,
        send: fn(&mut Client, &Encoder) -> Result<T, client::Error>,
    ) -> Result<T, client::Error> {
        let sent = client.persist(|client, has_reconnected| {
            if has_reconnected {
                self.follow_size(&client.report()?)?;
                client.send(self.args.wake.commands().append(&self.cursor))?;
            }
            send(client, &self.commands)
        });
        self.commands = Encoder::default();
        sent
    }

    /// On a display of another size, a stream draws its last lines again, since the cursor may no longer be behind them.
    fn follow_size(&mut self, display: &Report) -> Result<(), client::Error> {
        let size = Size::new(display.columns, display.rows.len());
        let Some(recent) = self.recent.take_if(|_| size != self.size) else { return Ok(()) };
        self.size = size;
        self.start = self.args.start();
        if self.start.row >= size.rows || self.start.column >= size.columns {
            let message = format!(
                "the display is now {size}, and this text's place is outside it. The rest of the input is not shown"
            );
            return Err(client::Error::Refused { code: ErrorCode::NoRoom, message });
        }
        self.bottom = size.rows.min(self.start.row + self.args.rows.unwrap_or(size.rows));
        self.cursor = Encoder::default();
        self.commands = Encoder::default();
        self.unaligned = Lines::new(1, false);
        self.go_to_start();
        for (text, ending) in recent.last(self.bottom - self.start.row) {
            self.add(text, ending);
        }
        self.recent = Some(recent);
        Ok(())
    }

    fn begin(&mut self) {
        if self.args.clear {
            self.commands.add(Action::Clear);
        }
        self.go_to_start();
    }

    fn go_to_start(&mut self) {
        self.commands
            .add(self.wrap)
            .add(Action::Set(Switch::Scroll, self.scroll))
            .add(Action::Set(Switch::Ellipsis, true));
        let region = Region { top: self.start.row, rows: Some(self.bottom - self.start.row) };
        self.commands.add(Action::Region(region)).add(Action::goto(self.start));
    }

    fn add(&mut self, text: &[u8], ending: Ending) {
        if let Some(recent) = &mut self.recent {
            recent.add(text, ending);
        }
        if self.args.align.is_some() {
            return self.add_aligned(text, ending);
        }
        let symbols = self.symbols(text);
        self.commands.add(Command::Text(&symbols));
        let next = match ending {
            Ending::None => return,
            Ending::Newline if self.args.at.is_some() => {
                self.start.row += 1;
                Action::goto(self.start)
            }
            Ending::Return if self.args.at.is_some() => Action::goto(self.start),
            Ending::Newline => Action::NEWLINE,
            Ending::Return => Action::CarriageReturn,
        };
        self.commands.add(next);
    }

    /// If a carriage return restarts the line, only its last version is shown.
    fn add_aligned(&mut self, text: &[u8], ending: Ending) {
        self.unaligned.add(text, ending);
        if let Some(line) = self.unaligned.take_complete() {
            self.add_line(&line, None);
        }
    }

    /// Asks the daemon to lay out a whole line, in at most `max_rows` rows.
    fn add_line(&mut self, text: &[u8], max_rows: Option<usize>) {
        let mut text = self.symbols(text);
        // In Latin-1 or raw, the daemon counts each of a symbol's four bytes as a character.
        text.truncate(MAX_TEXT / 4);
        self.commands.add(Line { max_rows, align: self.args.align.unwrap_or_default(), text, ..Line::default() });
    }

    /// Converts `text` to symbols, and tells the daemon which encoding they are in.
    fn symbols(&mut self, text: &[u8]) -> Vec<Symbol> {
        self.choose_encoding(text);
        Symbol::literal(text)
    }

    fn choose_encoding(&mut self, text: &[u8]) {
        let encoding = self.args.encoding.or(Encoding::guess(text));
        if encoding.is_none() && self.default_encoding == Encoding::Utf8 && !self.has_warned {
            self.has_warned = true;
            log::warn!(
                "the text is not UTF-8. If letters look wrong, give --encoding latin-1, or --encoding raw for ROM codes"
            );
        }
        if !text.is_empty() {
            self.commands.add(Command::Encoding(encoding));
        }
    }

    /// The cells that `text` will take on the display.
    fn cells(&self, text: &[u8]) -> Vec<Cell> {
        let encoding = self.args.encoding.or(Encoding::guess(text)).unwrap_or(self.default_encoding);
        let sent = Encoder::of(Command::Text(&Symbol::literal(text)));
        self.shaper.shape(&encoding.decode(sent.bytes()))
    }
}
