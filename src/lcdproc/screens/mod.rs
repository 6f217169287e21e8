//! The clients' screens: their widgets, which one is visible, and what it looks like.

mod animation;
mod canvas;
mod draw;
mod rotation;
mod screen;
mod shapes;

pub use {draw::draw, rotation::*, screen::*};
