//! `lcdterm alert`.

use std::ffi::OsString;
use std::time::Duration;

use super::backlight::SINGLE_COLOR;
use super::options::{Glyphs, Socket, rows_of, seconds};
use crate::config::values;
use crate::diagnostics::Failure;
use crate::protocol::{Alert, Command, Encoder, Encoding, Symbol};
use crate::types::Color;

#[derive(clap::Args)]
pub struct Args {
    /// How long to show the alert, in seconds or with a unit, such as 2m
    #[arg(long = "for", value_name = "TIME", default_value = "5", value_parser = seconds, allow_negative_numbers = true)]
    lifetime: Duration,
    /// The backlight's color while the alert shows, such as red or '#ff8000'
    #[arg(long, alias = "colour", value_parser = values::color)]
    color: Option<Color>,
    #[command(flatten)]
    glyphs: Glyphs,
    #[command(flatten)]
    socket: Socket,
    /// The text, with one argument for each row. Long text wraps if there is room, and otherwise scrolls
    #[arg(required = true, value_parser = super::arguments::text(), allow_negative_numbers = true)]
    text: Vec<OsString>,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let text: Vec<_> = self.text.iter().map(|text| self.glyphs.expand(text)).collect();
        let rows = rows_of(&text);
        let alert =
            Alert { rows: rows.iter().map(Symbol::literal).collect(), lifetime: self.lifetime, color: self.color };
        let mut commands = Encoder::of(Command::Encoding(Encoding::guess(&rows.join(&b' '))));
        let report = self.socket.connect()?.finish(commands.add(alert))?;
        if self.color.is_some() && report.color.is_none() {
            log::warn!("{SINGLE_COLOR}");
        }
        Ok(())
    }
}
