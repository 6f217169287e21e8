//! The bridge that replaces LCDd. It serves LCDproc's clients, and shows their screens and menus in one layer.
//!
//! ```text
//! tcp ─▶ wire ─▶ server ─▶ screens or menus ─▶ picture ─▶ daemon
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
