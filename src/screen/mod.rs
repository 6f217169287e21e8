//! The model that clients change: a shared screen and layers, composed into the frame to be seen. No I/O.

mod alert;
mod frame;
mod layers;
mod menu;
mod notice;
mod pen;
mod session;
pub mod snapshot;
mod stack;
mod surface;
mod widget;

pub use frame::{Frame, FrameCell};
pub use notice::{Notice, NoticeKind};
pub use session::{Session, Wipe};
pub use stack::{Changes, Screen};
