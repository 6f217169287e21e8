//! Where values come from: the kernel, systemd, files and commands.

mod command;
mod dbus;
pub mod disks;
mod file;
pub mod network;
mod poller;
pub mod sensors;
pub mod systemd;
pub mod time;
pub mod value;
mod wildcard;

pub use {command::CommandField, file::FileField, file::FileLine, network::RxTx, poller::Poller, poller::Timer};
pub use {sensors::Sensors, sensors::TempUnit, systemd::Systemd, time::TimeFormat, value::Reading};
