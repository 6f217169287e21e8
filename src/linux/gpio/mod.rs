//! The module's pins, its backlight and the buttons on Linux GPIO character devices.

mod buttons;
mod chip;
mod error;
mod find;
pub mod header;
mod held;
mod line;
mod peripheral;
mod uapi;
mod v1;
mod v2;

pub use buttons::claim_buttons;
pub use chip::{Chip, Uapi};
pub use error::Error;
pub use find::ChipChoice;
pub use held::{BacklightLines, HeldLines, ensure_free};
pub use line::{ChipLine, Line, locate};
pub use peripheral::Peripheral;
#[cfg(test)]
pub use uapi::Edge;
pub use uapi::WatchedLine;
