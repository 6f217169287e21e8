//! Turns a frame into controller codes and up to eight glyphs. No I/O.

mod fallback;
mod render;
mod rom;
pub mod shapes;
mod slots;

pub use render::Font;
pub use rom::RomTable;
