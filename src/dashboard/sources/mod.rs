//! Where values come from: the kernel, systemd, files and commands.

pub mod column;
mod command;
mod dbus;
pub mod disks;
mod fifo;
mod file;
pub mod job;
mod key_value;
pub mod mounts;
pub mod network;
mod number;
mod poller;
pub mod sensors;
pub mod systemd;
pub mod time;
pub mod value;
pub mod warnings;
pub mod wildcard;

pub use command::CommandField;
pub use fifo::Fifos;
pub use file::{FileField, FileLine};
pub use network::RxTx;
pub use poller::{FAST_POLL, Poller, SLOW_POLL, Timer};
pub use sensors::{Sensors, TempUnit};
pub use systemd::{IgnoredUnits, Systemd};
pub use time::TimeFormat;
pub use value::{NoValue, ReadResult, Reading};
