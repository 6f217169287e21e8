//! The controller driver: makes a panel equal to an [`Image`], through any [`Pins`].

mod bus;
mod geometry;
mod image;
mod instruction;
mod model;
mod panel;
mod pins;
mod plan;
mod timing;

pub use bus::{Bus, Fault, Pacing};
pub use geometry::{Address, Geometry, Layout};
pub use image::Image;
pub use instruction::Instruction;
pub use model::{MODELS, Model};
pub use panel::{Module, Panel};
pub use pins::{Access, Direction, Pins, Register};
pub use timing::{POWER_ON, Timing, Work};
