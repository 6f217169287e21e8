//! `lcdterm setup`.

use super::options::SettingFlags;
use crate::diagnostics::Failure;
use crate::linux::{DisplayName, advice};
use crate::setup;

#[derive(clap::Args)]
pub struct Args {
    /// Do not ask questions. Take the settings from the options and the configuration file
    #[arg(long, short)]
    yes: bool,
    /// Remove the display that --display names: stop and disable its units, and rename its configuration to
    /// NAME.toml.removed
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
            advice::set_display(&source.flags.display);
        }
        setup::run(source.flags, source.file.as_deref(), !self.yes)
    }
}
