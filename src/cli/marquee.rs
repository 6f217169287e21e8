//! `lcdterm marquee`.

use std::ffi::OsString;
use std::time::Duration;

use super::options::{Glyphs, from_one};
use super::widget::WidgetOptions;
use crate::config::values;
use crate::diagnostics::Failure;
use crate::protocol::{DEFAULT_SPEED, PAUSE, SPEED, WidgetKind};

#[derive(clap::Args)]
pub struct Args {
    /// The row, counting from 1
    #[arg(long, value_name = "N", default_value = "1", value_parser = from_one, allow_negative_numbers = true)]
    row: usize,
    /// The speed, in characters per second
    #[arg(long, value_name = "CELLS", default_value_t = DEFAULT_SPEED, value_parser = |text: &str| values::number(text, SPEED), allow_negative_numbers = true)]
    speed: f64,
    /// Rest for this long at the start of every lap, such as 2 (seconds)
    #[arg(long, value_name = "TIME", value_parser = |text: &str| values::duration(text, PAUSE), allow_negative_numbers = true)]
    pause: Option<Duration>,
    #[command(flatten)]
    glyphs: Glyphs,
    #[command(flatten)]
    widget: WidgetOptions,
    /// The text. It scrolls only if it is wider than the row. Put -- before text that looks like an option
    #[arg(value_parser = super::arguments::text(), allow_negative_numbers = true)]
    text: OsString,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let text = self.glyphs.expand(&self.text);
        let pause = self.pause.unwrap_or_default();
        self.widget.draw(WidgetKind::Marquee { cells_per_second: self.speed, resume: false, pause }, self.row, &text)
    }
}
