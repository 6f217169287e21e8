//! `lcdterm keys`.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use super::options::{Socket, from_one, seconds};
use crate::diagnostics::Failure;
use crate::protocol::{AccessMode, Command, Encoder, Event, KeyMode, Report};

#[derive(clap::Args)]
pub struct Args {
    /// End after so many presses
    #[arg(long, value_name = "N", value_parser = from_one)]
    count: Option<usize>,
    /// End with status 1 if no button is pressed for so long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    #[command(flatten)]
    socket: Socket,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let mut client = self.socket.connect()?;
        client.send(&Encoder::of(Command::Keys(KeyMode::Presses)))?;
        require_buttons(&client.report()?)?;
        let mut presses = 0;
        let mut last_press = Instant::now();
        while Some(presses) != self.count {
            let left = self.timeout.map_or(Duration::MAX, |timeout| timeout.saturating_sub(last_press.elapsed()));
            match client.wait(left)? {
                // A reader that has gone, as `head` does, has had all that it wanted.
                Some(Event::Key(key)) if writeln!(io::stdout(), "{}", key.name).is_err() => break,
                Some(_) => {
                    presses += 1;
                    last_press = Instant::now();
                }
                None if left.is_zero() => return Err(Failure::Other("no button was pressed in time".into())),
                None => {}
            }
        }
        Ok(())
    }
}

pub fn require_buttons(report: &Report) -> Result<(), Failure> {
    // A daemon knows its buttons only once it has the hardware.
    if report.buttons.is_empty() && report.mode != AccessMode::Waiting {
        return Err(Failure::Other(
            "the display has no buttons. Wire some, and add them to the configuration with `keys` or `encoder`".into(),
        ));
    }
    Ok(())
}
