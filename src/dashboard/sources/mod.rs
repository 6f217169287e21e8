//! Where values come from: the kernel, systemd, files and commands.

pub mod command;
mod dbus;
pub mod disks;
pub mod feed;
pub mod file;
pub mod network;
pub mod sensors;
pub mod systemd;
pub mod time;
pub mod value;
mod wildcard;

pub use {feed::Feed, sensors::Degrees, sensors::Sensors, systemd::Systemd, value::Value};
