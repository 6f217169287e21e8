//! `lcdterm bar`.

use std::ffi::OsString;

use super::options::{Glyphs, from_one, percent};
use super::widget::WidgetOptions;
use crate::diagnostics::Failure;
use crate::protocol::WidgetKind;

#[derive(clap::Args)]
pub struct Args {
    /// The row, counting from 1
    #[arg(long, value_name = "N", default_value = "1", value_parser = from_one, allow_negative_numbers = true)]
    row: usize,
    /// Text to the left of the bar
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    label: Option<OsString>,
    #[command(flatten)]
    glyphs: Glyphs,
    #[command(flatten)]
    widget: WidgetOptions,
    /// How full the bar is, from 0 to 100
    #[arg(value_parser = percent, allow_negative_numbers = true)]
    percent: f64,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let label = self.glyphs.expand(&self.label.unwrap_or_default());
        self.widget.draw(WidgetKind::Bar { percent: self.percent }, self.row, &label)
    }
}
