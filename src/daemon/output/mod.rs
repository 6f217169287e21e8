//! The output side of the daemon: when the display is painted, its health, and the state file.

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
