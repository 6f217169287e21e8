//! The model that clients change: a shared screen and layers, composed into the frame to be seen. No I/O.

mod alert;
mod backlight_timer;
mod bar;
mod big;
mod cell;
mod frame;
mod layers;
mod marquee;
mod pen;
mod scripts;
mod session;
mod shaper;
pub mod snapshot;
mod stack;
mod surface;
mod widget;

pub use cell::Cell;
pub use frame::{Frame, FrameCell};
pub use pen::Flow;
pub use session::Session;
pub use shaper::Shaper;
pub use stack::{Changes, Notice, Screen, Wipe};
