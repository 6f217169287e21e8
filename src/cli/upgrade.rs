//! `lcdterm upgrade`.

use crate::config;
use crate::diagnostics::Failure;
use crate::linux::{DisplayName, paths};

/// An error in one display's files does not hold up the others.
pub fn run() -> Result<(), Failure> {
    let mut outcome = Ok(());
    for display in [DisplayName::default()].into_iter().chain(paths::named_displays()) {
        match config::upgrade(&display) {
            Ok(Some(change)) => super::print(change)?,
            Ok(None) => {}
            Err(error) => {
                log::error!("{error}");
                outcome = Err(Failure::Quiet);
            }
        }
    }
    outcome
}
