//! Who has the hardware: the other displays, and this display's daemon.

use crate::config::Settings;
use crate::diagnostics::Failure;
use crate::doctor::HardwareLease;
use crate::hardware::displays::Reserved;
use crate::hardware::{self, Connector};
use crate::linux::DisplayName;
use crate::types::Light;

/// Once it has borrowed the hardware from the daemon, it keeps it until setup ends.
pub struct Claims {
    pub reserved: Reserved,
    lease: Option<HardwareLease>,
}

impl Claims {
    pub fn new(display: &DisplayName) -> Self {
        Self { reserved: Reserved::by_others(display), lease: None }
    }

    /// Makes sure that the hardware in `settings` is available. The user must have confirmed its lines and addresses.
    pub fn claim(&mut self, settings: &Settings) -> Result<(), Failure> {
        if let Some(conflict) = self.reserved.conflict(settings) {
            return Err(Failure::Configuration(format!(
                "{conflict}, so nothing was changed. Each display needs its own GPIO lines or I2C address. `lcdterm list` shows which are in use"
            )));
        }
        hardware::check(settings)?;
        self.borrow(settings);
        for problem in Connector::new(settings).connect(Light::FULL)?.problems {
            log::warn!("{problem}");
        }
        Ok(())
    }

    /// Borrows from the daemon whatever it holds of the hardware in `settings`. It touches no pin.
    pub fn borrow(&mut self, settings: &Settings) {
        if self.lease.is_none() {
            self.lease = HardwareLease::take(settings);
        }
    }
}
