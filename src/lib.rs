//! lcdterm drives an HD44780 character LCD through GPIO or I2C and offers it as a tiny terminal.
//!
//! This library is the `lcdterm` command and nothing more. Programs talk to the daemon through its
//! FIFO or its socket; docs/architecture.md describes the modules.

#![deny(unsafe_code)]

mod cli;
mod client;
mod config;
mod daemon;
mod dashboard;
mod diagnostics;
mod doctor;
mod font;
mod hardware;
mod hd44780;
mod lcdproc;
#[allow(unsafe_code)]
mod linux;
mod protocol;
mod screen;
mod setup;
// Only tests inject the simulator's faults and read its counters.
#[cfg_attr(not(feature = "internals"), allow(dead_code, unused_imports))]
mod sim;
mod text;
mod transport;
mod types;
mod window;

pub use cli::run;

/// For this package's tests, benchmarks and fuzzer. Anything here may change in any release.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    pub use crate::cli::command;
    pub mod config {
        pub use crate::config::*;
    }
    pub use crate::daemon::Schedule;
    pub use crate::dashboard::internals as dashboard;
    pub use crate::doctor::{AS_CONFIGURED, Diagnosis, Reordered, examine, patient};
    pub use crate::font::*;
    pub use crate::hd44780::*;
    pub mod lcdproc {
        pub use crate::lcdproc::*;
    }
    pub use crate::protocol::*;
    pub use crate::screen::*;
    pub use crate::sim::*;
    pub use crate::text::*;
    pub use crate::transport::*;
    pub use crate::types::*;
    pub use crate::window::View;
}
