//! Where values come from: the kernel, systemd, files and commands.

pub mod command;
mod dbus;
pub mod disks;
pub mod file;
pub mod network;
pub mod poller;
pub mod sensors;
pub mod systemd;
pub mod time;
pub mod value;
mod wildcard;

pub use {poller::Poller, sensors::Sensors, sensors::TempUnit, systemd::Systemd, value::Reading};
