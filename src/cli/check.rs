//! `lcdterm check`.

use super::options::SettingFlags;
use crate::diagnostics::Failure;
use crate::{dashboard, hardware};

pub fn run(flags: &SettingFlags) -> Result<(), Failure> {
    dashboard::check(&flags.raw()?)?;
    if let Some(obstacle) = hardware::check(&flags.settings()?)? {
        log::warn!("the wiring could not be checked: {obstacle}");
    }
    super::print("The settings are good.")
}
