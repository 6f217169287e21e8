//! The kernel's devices, files and systemd. All `unsafe` is here.

pub mod advice;
pub mod atomic_file;
pub mod clock;
mod display_name;
pub mod gpio;
pub mod i2c;
pub mod paths;
mod permissions;
pub mod poll;
pub mod process;
pub mod pwm;
pub mod systemd;
pub mod terminal;
pub mod text_file;

pub use display_name::DisplayName;
