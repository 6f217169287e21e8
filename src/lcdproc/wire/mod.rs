//! LCDproc's wire protocol: bytes into commands, and responses into bytes.

mod command;
mod error;
pub mod icons;
mod options;
mod response;
mod syntax;
mod widget;

pub use {command::*, error::*, options::*, response::*, syntax::*, widget::*};
