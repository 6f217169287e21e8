//! `lcdterm setup`.

use super::options::SettingFlags;
use crate::diagnostics::Failure;
use crate::setup::{self, Manner};

#[derive(clap::Args)]
pub struct Args {
    /// Ask nothing: take the settings from the flags and the file
    #[arg(long, short)]
    yes: bool,
    #[command(flatten)]
    settings: SettingFlags,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let source = self.settings.source();
        setup::run(source.flags, source.file.as_deref(), if self.yes { Manner::Silent } else { Manner::Ask })
    }
}
