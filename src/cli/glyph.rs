//! `lcdterm glyph`.

use std::io;

use super::glyph_text::{self, Reading};
use super::options::Socket;
use crate::diagnostics::Failure;
use crate::linux::text_file;
use crate::protocol::{Action, Encoder};
use crate::types::Slot;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    socket: Socket,
    /// From 0 to 7. The byte of that value shows the character
    #[arg(value_parser = |text: &str| text.parse().ok().and_then(Slot::new).ok_or("Give a slot from 0 to 7"), allow_negative_numbers = true)]
    slot: Slot,
    /// Up to eight rows from the top: pictures (.#.#.), hex (0a), or what an online generator gives [default: standard input]
    rows: Vec<String>,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let text = if self.rows.is_empty() { standard_input()? } else { self.rows.join("\n") };
        let Reading { dots, could_be_decimal } =
            glyph_text::parse(&text).map_err(|error| Failure::Usage(error.to_string()))?;
        if could_be_decimal {
            log::warn!("these numbers were read as hex. For decimal, put them in brackets: '[14, 17, 17, 14]'");
        }
        self.socket.run(&Encoder::of(Action::define(self.slot, dots)))
    }
}

fn standard_input() -> Result<String, Failure> {
    text_file::read(io::stdin(), 64 * 1024).map_err(|error| {
        Failure::Other(format!("cannot read standard input: {error}. Give the rows as arguments instead"))
    })
}
