//! uAPI v1, through gpio-cdev.

use std::error::Error as _;
use std::io;
use std::os::fd::AsRawFd;

use gpio_cdev::{Chip, LineRequestFlags, MultiLineHandle};

use super::CONSUMER;
use super::uapi::{Device, Group};

/// `struct gpiohandle_config` of <linux/gpio.h>.
#[repr(C)]
pub struct HandleConfig {
    flags: u32,
    default_values: [u8; 64],
    padding: [u32; 4],
}

// GPIOHANDLE_SET_CONFIG_IOCTL (Linux 5.5), which gpio-cdev lacks. It turns lines around while they stay held.
nix::ioctl_readwrite!(set_config, 0xb4, 0x0a, HandleConfig);

/// Digs out the errno, which gpio-cdev offers only as the source of its error.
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

impl Device for Chip {
    fn holder(&mut self, offset: u32) -> io::Result<Option<String>> {
        let info = self.get_line(offset).and_then(|line| line.info()).map_err(io_error)?;
        // Not `is_used`, which is also true of a free line that was left as an output.
        Ok(info.is_kernel().then(|| info.consumer().unwrap_or_default().to_owned()))
    }

    fn claim(&mut self, offsets: &[u32], levels: u8) -> io::Result<Box<dyn Group>> {
        let lines = self.get_lines(offsets).map_err(io_error)?;
        let handle = lines.request(LineRequestFlags::OUTPUT, &values(levels)[..offsets.len()], CONSUMER);
        Ok(Box::new(handle.map_err(io_error)?))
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
