//! LCDproc's wire protocol: bytes into requests, and replies into bytes.

mod error;
pub mod icons;
mod reply;
mod request;
mod setting;
mod syntax;
mod widget;

pub use {error::*, reply::*, request::*, setting::*, syntax::*, widget::*};
