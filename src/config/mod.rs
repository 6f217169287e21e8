//! Flags and the configuration file into checked, typed settings.

mod file;
mod given;
pub mod keys;
mod settings;
pub mod values;

pub use given::Given;
pub use settings::Settings;
