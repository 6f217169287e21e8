//! The times between edges on the bus.

use std::time::Duration;

use crate::hd44780::{ADDRESS_SETTLING, Work};

// Bus timing: the strictest figure among the supported modules, at 3.3 V or 5 V.
pub const ENABLE_CYCLE: Duration = Duration::from_nanos(1200);
pub const ENABLE_HIGH: Duration = Duration::from_nanos(450);
pub const CONTROL_SETUP: Duration = Duration::from_nanos(60);
pub const HOLD: Duration = Duration::from_nanos(20);
pub const READ_DELAY: Duration = Duration::from_nanos(360);

/// From the busy flag dropping to the next access: half an oscillator period, judged by how long
/// `work` took, and never less than at 190 kHz.
pub fn ready_gap(work: Work, took: Duration) -> Duration {
    let half_period = if work == Work::ClearOrHome { took / 820 } else { took / 20 };
    half_period.clamp(Duration::from_nanos(2640), ADDRESS_SETTLING)
}
