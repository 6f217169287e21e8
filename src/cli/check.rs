//! `lcdterm check`.

use super::options::SettingFlags;
use crate::diagnostics::Failure;
use crate::{dashboard, hardware};

pub fn run(flags: &SettingFlags) -> Result<(), Failure> {
    let raw = flags.raw()?;
    dashboard::check(&raw)?;
    if let Some(obstacle) = hardware::check(&flags.settings()?)? {
        log::warn!("the wiring could not be checked: {obstacle}");
    }
    for warning in dashboard::warnings(&raw) {
        log::warn!("{warning}");
    }
    super::print(&dashboard::summary(&raw)?)?;
    super::print("The settings are good.")
}
