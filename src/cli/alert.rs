//! `lcdterm alert`.

use std::ffi::OsString;
use std::time::{Duration, Instant};

use super::backlight::SINGLE_COLOR;
use super::options::{Glyphs, Socket, rows_of, seconds};
use crate::config::values;
use crate::diagnostics::Failure;
use crate::protocol::{Alert, Command, Encoder, Encoding, Event, SECONDS, Symbol};
use crate::types::Color;

/// `None` is forever. The alias keeps clap from taking it as an option that was left out.
type Lifetime = Option<Duration>;

#[derive(clap::Args)]
pub struct Args {
    /// How long to show the alert, in seconds or with a unit, such as 2m. With forever, it stays until it is dismissed
    #[arg(long = "for", value_name = "TIME", default_value = "5", value_parser = lifetime, allow_negative_numbers = true)]
    lifetime: Lifetime,
    /// The backlight's color while the alert shows, such as red or '#ff8000'
    #[arg(long, alias = "colour", value_parser = values::color)]
    color: Option<Color>,
    /// Wait until the alert ends. The exit status is 0 only if a button dismissed it
    #[arg(long)]
    wait: bool,
    #[command(flatten)]
    glyphs: Glyphs,
    #[command(flatten)]
    socket: Socket,
    /// The text, with one argument for each row. Long text wraps if there is room, and otherwise scrolls
    #[arg(required = true, value_parser = super::arguments::text(), allow_negative_numbers = true)]
    text: Vec<OsString>,
}

fn lifetime(text: &str) -> Result<Lifetime, String> {
    if ["forever", "never"].contains(&&*text.trim().to_lowercase()) {
        return Ok(None);
    }
    seconds(text).map(Some).map_err(|remedy| format!("{remedy}, or forever"))
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let text: Vec<_> = self.text.iter().map(|text| self.glyphs.expand(text)).collect();
        let rows = rows_of(&text);
        let encoding = Encoding::guess(&rows.join(&b' '));
        let rows = rows.iter().map(Symbol::literal).collect();
        let mut alert = Alert { rows, lifetime: self.lifetime, color: self.color, is_awaited: self.wait };
        let ends = self.lifetime.map(|lifetime| Instant::now() + lifetime);
        let is_answered = self.socket.connect()?.persist(|client, has_reconnected| {
            if has_reconnected {
                let shortest = Duration::from_secs_f64(*SECONDS.start());
                alert.lifetime = ends.map(|ends| ends.saturating_duration_since(Instant::now()).max(shortest));
            }
            let report = client.finish(Encoder::of(Command::Encoding(encoding)).add(alert.clone()))?;
            if self.color.is_some() && report.color.is_none() && !has_reconnected {
                log::warn!("{SINGLE_COLOR}");
            }
            if !self.wait {
                return Ok(true);
            }
            client.wait_for(|event| if let Event::AlertEnded { by_button } = event { Some(by_button) } else { None })
        })?;
        if is_answered { Ok(()) } else { Err(Failure::Quiet) }
    }
}
