//! `lcdterm marquee`.

use std::ffi::OsString;

use super::options::{Daemon, from_one};
use crate::config::values;
use crate::failure::Failure;
use crate::protocol::SPEED;

#[derive(clap::Args)]
pub struct Args {
    /// The row, counting from 1
    #[arg(long, value_name = "N", default_value = "1", value_parser = from_one, allow_negative_numbers = true)]
    row: usize,
    /// Cells a second [default: 4]
    #[arg(long, value_name = "CELLS", value_parser = |text: &str| values::number(text, SPEED), allow_negative_numbers = true)]
    speed: Option<f64>,
    #[command(flatten)]
    daemon: Daemon,
    /// Text that fits stands still. Put -- before it if it starts with a hyphen
    #[arg(allow_negative_numbers = true)]
    text: OsString,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let speed = self.speed.map(|speed| format!(";speed={speed}")).unwrap_or_default();
        self.daemon.draw(&format!("marquee;row={}{speed}", self.row), &self.text)
    }
}
