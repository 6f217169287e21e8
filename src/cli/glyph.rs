//! `lcdterm glyph`.

use std::ffi::OsString;
use std::io::{self, IsTerminal};

use super::arguments;
use super::glyph_text::{self, Error};
use super::options::Socket;
use crate::diagnostics::Failure;
use crate::linux::text_file;
use crate::protocol::{Action, Encoder};
use crate::types::Slot;

const SHELL_COMMENT: &str =
    "The shell treats a row that starts with # as a comment, so put it in quotes, or draw with X instead of #";

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    socket: Socket,
    /// The custom character's slot, from 0 to 7. To show slot 0, use: lcdterm write --glyphs '{0}'
    #[arg(value_parser = |text: &str| text.parse().ok().and_then(Slot::new).ok_or("Give a slot from 0 to 7"), allow_negative_numbers = true)]
    slot: Slot,
    /// Up to eight rows, from the top. Give pictures (.X.X.), hex numbers (0a), a YAML list, or the code from an online
    /// generator
    /// [default: standard input]
    #[arg(value_parser = arguments::text())]
    rows: Vec<OsString>,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let rows: Vec<_> = self.rows.iter().map(|row| row.to_string_lossy()).collect();
        let text = if rows.is_empty() { standard_input()? } else { rows.join("\n") };
        let reading = glyph_text::parse(&text).map_err(|error| match error {
            Error::RowCount(0) => Failure::Usage(format!("{error}. {SHELL_COMMENT}")),
            _ => Failure::Usage(error.to_string()),
        })?;
        if reading.could_be_decimal {
            log::warn!("these numbers were read as hex. For decimal, put them in brackets: '[14, 17, 17, 14]'");
        }
        // A # on standard input is safe from the shell, so a short picture there is intended.
        if !rows.is_empty() {
            if let Some(count) = reading.short_picture {
                log::warn!("the picture has only {count} of 8 rows, and the rest will be blank. {SHELL_COMMENT}");
            }
        }
        self.socket.run(&Encoder::of(Action::define(self.slot, reading.dots)))
    }
}

fn standard_input() -> Result<String, Failure> {
    if io::stdin().is_terminal() {
        log::info!("no rows were given, so type them now, and then press Ctrl-D. {SHELL_COMMENT}");
    }
    text_file::read(io::stdin(), 64 * 1024).map_err(|error| {
        Failure::Other(format!("cannot read standard input: {error}. Give the rows as arguments instead"))
    })
}
