//! Decides what to send to a controller so that it shows an [`Image`]. A [`Transport`] delivers it.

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

pub use controller::{AIP31068, CONTROLLERS, ControllerKind, HD44780, Reset, WS0010};
pub use geometry::{Address, Geometry, Layout};
pub use image::Image;
pub use instruction::Instruction;
pub use module::{Access, MODELS, Model, Module};
pub use panel::{Paint, Panel};
pub use procedures::{Start, is_rs_open, is_rw_open, resynchronisation};
pub use timing::{ADDRESS_SETTLING, Pacing, Timing, Work};
pub use transport::{Backlight, Fault, Operation, Reader, Register, Transport, WaitPolicy};
