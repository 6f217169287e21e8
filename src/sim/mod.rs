//! A simulated module, at the level of its pins.
//!
//! It is written from the datasheets and shares no constant with the driver, so that one mistake
//! cannot pass in both.

mod board;
mod checker;
mod chip;
mod controller;
mod glass;
mod view;

pub use board::Board;
pub use checker::Violation;
pub use chip::{Chip, Connection, Counters};
pub use controller::{Controller, Speed};
pub use glass::{Glass, Sight};
pub use view::View;
