//! The programs' screens: their widgets, which one is visible, and what it looks like.

mod canvas;
mod draw;
mod motion;
mod rotation;
mod screen;
mod shapes;

pub use {draw::draw, rotation::*, screen::*};
