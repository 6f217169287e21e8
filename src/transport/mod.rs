//! The ways by which operations reach a controller: edge by edge, or batched through an I2C expander.

mod backpacks;
mod edges;
mod expander;
mod forecast;
mod gpio;
mod pins;
mod port;
mod wiring;

pub use backpacks::{BACKPACKS, Backpack, ExpanderChip};
pub use expander::Expander;
pub use gpio::GpioBus;
pub use pins::{Direction, Pins};
pub use port::{I2c, PortHandle};
pub use wiring::{ButtonLines, Pin, Wiring};
