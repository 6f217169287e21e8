//! LCDproc's wire protocol: bytes into commands, and responses into bytes.

mod command;
mod error;
pub mod icons;
mod menu;
mod options;
mod response;
mod syntax;
mod widget;

pub use {command::*, error::*, menu::*, options::*, response::*, syntax::*, widget::*};
