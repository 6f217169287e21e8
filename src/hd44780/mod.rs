//! Decides what to send to a controller so that it shows an [`Image`]. A [`Transport`] delivers it.
//!
//! It follows Hitachi's HD44780U datasheet, and departs from it in these ways:
//!
//! - The times are those of the named models' datasheets, which are a little longer.
//! - A running display is brought into step with the nibbles 3, 8, 3, 3, 3, 2 and not 3, 3, 3, 2, which would flicker.
//! - The address is set after Clear and at the end of a line, because clones differ there.
//! - The busy flag and the other answers are relied on only once they have proved right.

mod controller;
mod driver;
mod geometry;
mod image;
mod instruction;
mod module;
mod panel;
mod plan;
mod procedures;
mod timing;
mod transport;
mod trust;

pub use controller::{AIP31068, CONTROLLERS, ControllerKind, HD44780, Reset, WS0010};
pub use geometry::{Address, Geometry, Layout};
pub use image::Image;
pub use instruction::{BUSY_FLAG, Instruction};
pub use module::{Access, MODELS, Model, Module};
pub use panel::{Paint, Panel};
pub use procedures::{Start, is_rs_open, is_rw_open, resynchronisation};
pub use timing::{ADDRESS_SETTLING, Pacing, Timing, Work};
pub use transport::{Backlight, Fault, Operation, Reader, Register, Transport, WaitPolicy};
