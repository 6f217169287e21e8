//! The model that clients change: a shared screen and layers, composed into the frame to be seen. No I/O.

mod alert;
mod bar;
mod big;
mod cell;
mod frame;
mod layers;
mod list;
mod marquee;
mod menu;
mod notice;
mod pen;
mod scripts;
mod session;
mod shaper;
pub mod snapshot;
mod stack;
mod surface;
mod widget;
mod wrap;

pub use cell::Cell;
pub use frame::{Frame, FrameCell};
pub use list::{ListView, MenuKey};
pub use marquee::Marquee;
pub use notice::{Notice, NoticeKind};
pub use pen::Flow;
pub use session::{Session, Wipe};
pub use shaper::Shaper;
pub use stack::{Changes, Screen};
pub use wrap::split_rows;
