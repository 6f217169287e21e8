//! The driver's pins on a Linux GPIO character device.

mod chip;
mod error;
mod find;
mod lines;
mod uapi;
mod v1;
mod v2;

pub use chip::{Chip, Uapi};
pub use error::Error;
pub use find::ChipChoice;
pub use lines::{Lines, Wiring};

/// The name under which other programs see our lines held.
pub const CONSUMER: &str = "lcdterm";
