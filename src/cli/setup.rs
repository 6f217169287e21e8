//! `lcdterm setup`.

use super::options::SettingFlags;
use crate::diagnostics::Failure;
use crate::linux::DisplayName;
use crate::setup;

#[derive(clap::Args)]
pub struct Args {
    /// Ask no questions, and take the settings from the flags and the configuration file
    #[arg(long, short)]
    yes: bool,
    /// Stop and remove the display that --display names
    #[arg(long)]
    remove: bool,
    #[command(flatten)]
    settings: SettingFlags,
}

impl Args {
    pub fn run(self, display: &DisplayName, is_named: bool) -> Result<(), Failure> {
        if self.remove {
            return setup::remove(display);
        }
        let mut source = self.settings.for_display(display).source();
        if !(self.yes || is_named || source.file.is_some()) {
            source.flags.display = setup::ask_which_display()?;
        }
        let chosen = source.flags.display.clone();
        setup::run(source.flags, source.file.as_deref(), !self.yes)
            .map_err(|failure| failure.map(|message| chosen.adapt_advice(message)))
    }
}
