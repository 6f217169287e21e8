//! What both versions of the kernel's GPIO interface can do.

use std::io;
use std::os::fd::AsFd;

use crate::linux::{DisplayName, systemd};

/// The start of the consumer name, which other programs see on the lines that lcdterm holds.
pub const CONSUMER: &str = "lcdterm";

/// A service uses its unit's name. Any other process includes its process ID.
pub fn consumer() -> String {
    if systemd::is_service() {
        DisplayName::from_environment().unwrap_or_default().unit(CONSUMER)
    } else {
        format!("{CONSUMER} (pid {})", std::process::id())
    }
}

/// In levels, bit 0 stands for the first offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Output(u8),
    /// A low output with a pull-down. The pull-down outlasts the request, and so keeps the line low afterwards.
    PulledDownOutput,
    Input,
    PulledUp,
}

pub struct LineInfo {
    pub name: String,
    /// It may be empty. `None` if the line is free.
    pub holder: Option<String>,
}

pub trait Device {
    fn info(&self, offset: u32) -> io::Result<LineInfo>;
    fn claim(&self, offsets: &[u32], usage: Usage) -> io::Result<Box<dyn Group>>;
    fn watch(&self, offset: u32) -> io::Result<Box<dyn WatchedLine>>;
}

/// Lines that are held together and share a direction.
pub trait Group: Send {
    fn set(&self, levels: u8) -> io::Result<()>;
    fn get(&self) -> io::Result<u8>;
    fn make_inputs(&self) -> io::Result<()>;
    fn make_outputs(&self, levels: u8) -> io::Result<()>;
}

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub is_rising: bool,
    pub timestamp_ns: u64,
}

/// An input with a pull-up. Its descriptor becomes readable when its level changes.
pub trait WatchedLine: AsFd + Send {
    fn is_high(&self) -> io::Result<bool>;
    /// Takes the oldest edge from the kernel's queue.
    fn read_edge(&mut self) -> io::Result<Edge>;
}
