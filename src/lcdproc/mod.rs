//! LCDproc's protocol, served by a client of the daemon that keeps the visible screen in a layer.
//!
//! ```text
//! TCP ─▶ tcp ─▶ wire ─▶ server ─▶ screens ─▶ picture ─▶ daemon ─▶ the daemon
//! ```
//!
//! Only `bridge`, `tcp` and `daemon` do I/O.

mod bridge;
mod client;
mod daemon;
mod ids;
mod keys;
mod memory;
mod menus;
mod picture;
mod screens;
mod server;
mod tcp;
mod text;
mod wire;

pub use bridge::serve;
#[cfg(feature = "internals")]
pub use {ids::ClientId, picture::Picture, server::ServerState, text::TextDecoder, wire::Response};
