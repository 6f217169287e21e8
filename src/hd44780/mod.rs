//! Decides what to send to a controller so that it shows an [`Image`]. A [`Transport`] delivers it.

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

pub use geometry::{Address, Geometry, Layout};
pub use image::Image;
pub use instruction::Instruction;
pub use module::{Access, Family, MODELS, Model, Module};
pub use panel::Panel;
pub use procedures::{Start, is_rs_open, is_rw_open, resynchronisation};
pub use timing::{ADDRESS_SETTLING, Pacing, Timing, Work};
pub use transport::{Backlight, BusWidth, Fault, Operation, Reader, Register, Transport, WaitPolicy};
