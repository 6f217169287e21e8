//! LCDproc's protocol, served by a client of the daemon that keeps the visible screen in a layer.
//!
//! ```text
//! TCP ─▶ connection ─▶ wire ─▶ server ─▶ screens ─▶ picture ─▶ link ─▶ the daemon
//! ```
//!
//! Only `bridge`, `connection` and `link` do I/O.

mod bridge;
mod connection;
mod ids;
mod keys;
mod link;
mod picture;
mod program;
mod screens;
mod server;
mod wire;

pub use bridge::serve;
#[cfg(feature = "internals")]
pub use {ids::ProgramId, picture::Picture, server::Server, wire::Reply};
