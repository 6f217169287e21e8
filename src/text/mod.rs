//! Lays out text in cells: shaping, wrapping, marquees, lists, bars and big digits. No I/O.
//!
//! The daemon and its clients both use this, so that they agree on what fits.

pub mod big;
pub mod blocks;
mod cell;
mod list;
mod marquee;
mod scripts;
mod shaper;
mod wrap;

pub use cell::{Cell, encode_cells};
pub use list::{ListView, MenuKey, MenuPicture, arrow};
pub use marquee::Marquee;
pub use shaper::{Addition, Segmenter, Shaper};
pub use wrap::{Flow, cuts_number, fit_rows, share_rows, split_rows};
