//! `lcdterm backlight`.

use super::options::Daemon;
use crate::failure::Failure;
use crate::protocol::{Switch, encode};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    daemon: Daemon,
    /// A flash turns it on for four seconds
    #[arg(ignore_case = true)]
    state: State,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum State {
    On,
    Off,
    Flash,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        self.daemon.connect()?.finish(match self.state {
            State::On => encode::set(Switch::Backlight, true),
            State::Off => encode::set(Switch::Backlight, false),
            State::Flash => encode::FLASH_BACKLIGHT.into(),
        })
    }
}
