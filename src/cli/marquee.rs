//! `lcdterm marquee`.

use std::ffi::OsString;

use super::options::{Glyphs, Socket, from_one};
use crate::config::values;
use crate::diagnostics::Failure;
use crate::protocol::{DEFAULT_SPEED, SPEED, WidgetKind};

#[derive(clap::Args)]
pub struct Args {
    /// The row, counting from 1
    #[arg(long, value_name = "N", default_value = "1", value_parser = from_one, allow_negative_numbers = true)]
    row: usize,
    /// The speed, in characters per second
    #[arg(long, value_name = "CELLS", default_value_t = DEFAULT_SPEED, value_parser = |text: &str| values::number(text, SPEED), allow_negative_numbers = true)]
    speed: f64,
    #[command(flatten)]
    glyphs: Glyphs,
    #[command(flatten)]
    socket: Socket,
    /// The text. It scrolls only if it is wider than the row. Put -- before text that looks like an option
    #[arg(value_parser = super::arguments::text(), allow_negative_numbers = true)]
    text: OsString,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let text = self.glyphs.expand(&self.text);
        self.socket.draw(WidgetKind::Marquee { cells_per_second: self.speed, resume: false }, self.row, &text)
    }
}
