//! uAPI v1, through gpio-cdev. It changes the direction of lines faster than v2 does.

use std::error::Error as _;
use std::io;
use std::os::fd::AsRawFd;

use gpio_cdev::{Chip, EventRequestFlags, EventType, Line, LineEventHandle, LineRequestFlags, MultiLineHandle};

use super::uapi::{Device, Edge, Group, LineInfo, Usage, WatchedLine, consumer};

/// An input with GPIOHANDLE_REQUEST_BIAS_PULL_UP, for which gpio-cdev has no name.
const PULLED_UP: LineRequestFlags = LineRequestFlags::INPUT.union(LineRequestFlags::from_bits_retain(1 << 5));
/// An output with GPIOHANDLE_REQUEST_BIAS_PULL_DOWN.
const PULLED_DOWN_OUTPUT: LineRequestFlags = LineRequestFlags::OUTPUT.union(LineRequestFlags::from_bits_retain(1 << 6));

/// `struct gpiohandle_config` of <linux/gpio.h>.
#[repr(C)]
pub struct HandleConfig {
    flags: u32,
    default_values: [u8; 64],
    padding: [u32; 4],
}

// GPIOHANDLE_SET_CONFIG_IOCTL (Linux 5.5), which gpio-cdev lacks. It changes the direction of held lines.
nix::ioctl_readwrite!(set_config, 0xb4, 0x0a, HandleConfig);

/// Extracts the errno, which gpio-cdev offers only as the source of its error.
pub fn io_error(error: gpio_cdev::Error) -> io::Error {
    let errno = error.source().and_then(|cause| match cause.downcast_ref::<nix::Error>() {
        Some(&errno) => Some(errno as i32),
        None => cause.downcast_ref::<io::Error>()?.raw_os_error(),
    });
    errno.map_or_else(|| io::Error::other(error), io::Error::from_raw_os_error)
}

fn values(levels: u8) -> [u8; 8] {
    std::array::from_fn(|line| (levels >> line) & 1)
}

fn line(chip: &Chip, offset: u32) -> io::Result<Line> {
    chip.lines().nth(offset as usize).ok_or(io::ErrorKind::InvalidInput.into())
}

impl Device for Chip {
    fn info(&self, offset: u32) -> io::Result<LineInfo> {
        let info = line(self, offset)?.info().map_err(io_error)?;
        // Not `is_used`, which is also true of a free line that was left as an output.
        let holder = info.is_kernel().then(|| info.consumer().unwrap_or_default().into());
        Ok(LineInfo { name: info.name().unwrap_or_default().into(), holder })
    }

    fn claim(&self, offsets: &[u32], usage: Usage) -> io::Result<Box<dyn Group>> {
        let (flags, levels) = match usage {
            Usage::Output(levels) => (LineRequestFlags::OUTPUT, levels),
            Usage::PulledDownOutput => (PULLED_DOWN_OUTPUT, 0),
            Usage::Input => (LineRequestFlags::INPUT, 0),
            Usage::PulledUp => (PULLED_UP, 0),
        };
        let lines = line(self, offsets[0])?.chip().get_lines(offsets).map_err(io_error)?;
        Ok(Box::new(lines.request(flags, &values(levels)[..offsets.len()], &consumer()).map_err(io_error)?))
    }

    fn watch(&self, offset: u32) -> io::Result<Box<dyn WatchedLine>> {
        let events = line(self, offset)?.events(PULLED_UP, EventRequestFlags::BOTH_EDGES, &consumer());
        Ok(Box::new(events.map_err(io_error)?))
    }
}

impl Group for MultiLineHandle {
    fn set(&self, levels: u8) -> io::Result<()> {
        self.set_values(&values(levels)[..self.num_lines()]).map_err(io_error)
    }

    fn get(&self) -> io::Result<u8> {
        let values = self.get_values().map_err(io_error)?;
        Ok(values.iter().rev().fold(0, |levels, &value| (levels << 1) | u8::from(value != 0)))
    }

    fn make_inputs(&self) -> io::Result<()> {
        configure(self, LineRequestFlags::INPUT, 0)
    }

    fn make_outputs(&self, levels: u8) -> io::Result<()> {
        configure(self, LineRequestFlags::OUTPUT, levels)
    }
}

fn configure(handle: &MultiLineHandle, flags: LineRequestFlags, levels: u8) -> io::Result<()> {
    let mut config = HandleConfig { flags: flags.bits(), default_values: [0; 64], padding: [0; 4] };
    config.default_values[..8].copy_from_slice(&values(levels));
    // SAFETY: the descriptor is open while `handle` is borrowed, and `config` has the kernel's layout.
    unsafe { set_config(handle.as_raw_fd(), &mut config) }?;
    Ok(())
}

impl WatchedLine for LineEventHandle {
    fn is_high(&self) -> io::Result<bool> {
        Ok(self.get_value().map_err(io_error)? != 0)
    }

    fn read_edge(&mut self) -> io::Result<Edge> {
        let event = self.get_event().map_err(io_error)?;
        Ok(Edge { is_rising: event.event_type() == EventType::RisingEdge, timestamp_ns: event.timestamp() })
    }
}
