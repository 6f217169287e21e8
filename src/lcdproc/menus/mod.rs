//! The clients' menus. `commands` builds the tree of items, `input` moves through it, and `draw` shows it.

mod address;
mod commands;
mod draw;
mod editor;
mod field;
mod input;
mod item;
mod state;
mod tree;

pub use state::Menus;
