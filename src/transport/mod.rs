//! The buses that carry operations to a controller: edge by edge on GPIO, through an I2C expander, or by I2C directly.

mod aip31068;
mod backpacks;
mod buttons;
mod edges;
mod expander;
mod forecast;
mod gpio;
mod i2c;
mod led_driver;
mod pins;
mod polling;
mod port;
mod wiring;

pub use aip31068::Aip31068;
pub use backpacks::{BACKPACKS, Backpack, ExpanderChip};
pub use buttons::{ButtonLines, POLL_PERIOD, SETTLING};
pub use expander::Expander;
pub use i2c::{I2c, NeverRead};
pub use led_driver::{LED_DRIVERS, LedBacklight, LedCurrent, LedDriver};
pub use pins::{Direction, Pins};
pub use polling::GpioBus;
pub use port::PortHandle;
pub use wiring::{Pin, Wiring};
