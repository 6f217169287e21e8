//! `lcdterm alert`.

use std::ffi::OsString;

use super::options::{Daemon, seconds};
use super::write::rows_of;
use crate::failure::Failure;
use crate::protocol::encode;

#[derive(clap::Args)]
pub struct Args {
    /// How long it stays
    #[arg(long = "for", value_name = "SECONDS", default_value = "5", value_parser = seconds, allow_negative_numbers = true)]
    seconds: f64,
    #[command(flatten)]
    daemon: Daemon,
    /// The rows. What is too long for one is wrapped if there is room, and scrolled if not
    #[arg(required = true, allow_negative_numbers = true)]
    text: Vec<OsString>,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let rows: Vec<_> = rows_of(&self.text).into_iter().map(encode::literal).collect();
        let text = rows.join(&encode::ROW_BREAK);
        let alert = encode::own_with_codes(&format!("alert;for={}", self.seconds), text.iter().copied());
        self.daemon.connect()?.finish([encode::encoding_for(&text).into_bytes(), alert].concat())
    }
}
