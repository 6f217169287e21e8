//! The screen's way to the display: when it is painted, the panel's health, and the saved screen.

mod backlight_timer;
mod check_period;
mod display;
mod health;
mod painter;
mod schedule;
mod state;

pub use painter::Painter;
#[cfg(feature = "internals")]
pub use schedule::Schedule;
pub use state::StateFile;
