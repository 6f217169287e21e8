//! `lcdterm keys`.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use super::options::{Socket, from_one, seconds};
use crate::diagnostics::Failure;
use crate::protocol::{AccessMode, Command, Encoder, Event, KeyMode, Report};

#[derive(clap::Args)]
pub struct Args {
    /// Exit after this many presses
    #[arg(long, value_name = "N", value_parser = from_one)]
    count: Option<usize>,
    /// Exit with status 1 if no button is pressed for this long, such as 10 (seconds) or 2m
    #[arg(long, value_name = "TIME", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Let the dashboard or another program receive the presses too
    #[arg(long)]
    peek: bool,
    #[command(flatten)]
    socket: Socket,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let mut client = self.socket.connect()?;
        client.send(&Encoder::of(Command::Keys(if self.peek { KeyMode::Peek } else { KeyMode::Presses })))?;
        require_buttons(&client.report()?)?;
        let mut presses = 0;
        let mut last_press = Instant::now();
        while Some(presses) != self.count {
            let left = self.timeout.map_or(Duration::MAX, |timeout| timeout.saturating_sub(last_press.elapsed()));
            match client.wait(left)? {
                Some(Event::Key(key)) if !key.action.begins_press() => {}
                // A reader such as `head` closes the pipe when it has had enough.
                Some(Event::Key(key)) if writeln!(io::stdout(), "{}", key.name).is_err() => break,
                Some(_) => {
                    presses += 1;
                    last_press = Instant::now();
                }
                None if left.is_zero() => {
                    return Err(Failure::Other("no button was pressed before the timeout".into()));
                }
                None => {}
            }
        }
        Ok(())
    }
}

pub fn require_buttons(report: &Report) -> Result<(), Failure> {
    // The daemon does not list its buttons until it has opened the hardware.
    if report.buttons.is_empty() && report.mode != AccessMode::Waiting {
        return Err(Failure::Other(
            "the display has no buttons. Wire some, and add them to the configuration with `keys` or `encoder`".into(),
        ));
    }
    Ok(())
}
