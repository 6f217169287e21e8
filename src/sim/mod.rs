//! Simulated modules at the level of their pins, and the expanders in front of them.
//!
//! It is written from the datasheets and shares no constant with the driver, so that the same error
//! cannot go unnoticed in both.

mod aip31068;
mod board;
mod checker;
mod controller;
mod expander;
mod glass;
mod lcd;

pub use aip31068::SimulatedAip31068;
pub use board::{Board, BoardDevice};
pub use checker::Violation;
pub use controller::{Controller, Speed};
pub use expander::{SimulatedExpander, Traces, Traffic};
pub use glass::{Glass, GlassCell};
pub use lcd::{Cable, Counters, Quirks, SimulatedLcd};
