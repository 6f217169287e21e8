//! `lcdterm keys`.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use nix::poll::{PollFd, PollFlags, poll};

use super::options::{Socket, from_one, seconds};
use crate::client::Client;
use crate::diagnostics::Failure;
use crate::linux::poll::timeout;
use crate::protocol::{AccessMode, Command, Encoder, Event, KeyMode, Refusal, Report, is_knob};

#[derive(clap::Args)]
pub struct Args {
    /// Exit after printing this many lines
    #[arg(long, value_name = "N", value_parser = from_one)]
    count: Option<usize>,
    /// Exit with status 1 if no button is pressed for this long, such as 10 (seconds) or 2m
    #[arg(long, value_name = "TIME", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Let the dashboard or another program receive the presses too
    #[arg(long)]
    peek: bool,
    /// Also print what follows a press, in lines such as `enter click`, `enter hold` and `up repeat`. A press that only
    /// turns on the backlight is printed as `enter wake`
    #[arg(long)]
    events: bool,
    /// Print only this button, whenever it has been held for three seconds, whatever is on the display. Use this to open
    /// a menu
    #[arg(long, value_name = "KEY", value_parser = super::press::key_name, conflicts_with_all = ["peek", "events"])]
    hotkey: Option<String>,
    #[command(flatten)]
    socket: Socket,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        if self.hotkey.as_deref().is_some_and(is_knob) {
            return Err(Failure::Usage(Refusal::HeldKnob.to_string()));
        }
        let request = Encoder::of(match (&self.hotkey, self.peek, self.events) {
            (Some(name), ..) => Command::Hotkey(Some(name.clone())),
            (None, true, _) => Command::Keys(KeyMode::Peek),
            (None, false, true) => Command::Keys(KeyMode::All),
            (None, false, false) => Command::Keys(KeyMode::Presses),
        });
        let mut client = self.socket.connect()?;
        let report = client.persist(|client, _| client.send(&request).and_then(|()| client.report()))?;
        require_button(&report, self.hotkey.as_deref())?;
        let mut lines = 0;
        let mut last_line = Instant::now();
        while Some(lines) != self.count {
            let left = self.timeout.map_or(Duration::MAX, |timeout| timeout.saturating_sub(last_line.elapsed()));
            let event = client.persist(|client, has_reconnected| {
                if has_reconnected {
                    client.send(&request)?;
                }
                client.wait(Duration::ZERO)
            })?;
            let line = match event {
                Some(Event::Key(key)) if self.events => key.encode().replace(';', " "),
                Some(Event::Key(key)) if key.action.begins_press() => key.name,
                Some(Event::Hotkey(name)) => name,
                None if left.is_zero() => {
                    let seconds = self.timeout.unwrap_or_default().as_secs_f64();
                    return Err(Failure::Other(format!("no button was pressed for {seconds} s")));
                }
                None if !wait_while_read(&client, left) => break,
                _ => continue,
            };
            if writeln!(io::stdout(), "{line}").is_err() {
                break;
            }
            lines += 1;
            last_line = Instant::now();
        }
        Ok(())
    }
}

/// Waits up to `time` for the daemon. Returns false if a reader such as `head` closes the pipe meanwhile, so that the
/// next press is not lost in it.
fn wait_while_read(client: &Client, time: Duration) -> bool {
    let stdout = io::stdout();
    let mut watched = [PollFd::new(client, PollFlags::POLLIN), PollFd::new(&stdout, PollFlags::empty())];
    // If a signal interrupts this, the caller waits again.
    let _ = poll(&mut watched, timeout(Instant::now().checked_add(time)));
    watched[1].any() != Some(true)
}

/// Fails unless the display has the button `name`, or any button, or everyone may use `press`.
pub fn require_button(report: &Report, name: Option<&str>) -> Result<(), Failure> {
    // The daemon does not list its buttons until it has opened the hardware.
    if report.allow_press || (report.buttons.is_empty() && report.mode == AccessMode::Waiting) {
        return Ok(());
    }
    if report.buttons.is_empty() {
        return Err(Failure::Other(
            "the display has no buttons. Wire some, and add them to the configuration with `keys` or `encoder`. To use `lcdterm press` instead, set `allow-press = true`".into(),
        ));
    }
    match name {
        Some(name) if !report.buttons.iter().any(|button| button == name) => Err(Failure::Other(format!(
            "this needs a button named {name}. Add it to the `keys` setting, such as keys = [\"{name}=22\"]"
        ))),
        _ => Ok(()),
    }
}
