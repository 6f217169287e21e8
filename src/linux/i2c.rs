//! One device on a bus of i2c-dev.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{mem, thread};

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, fcntl};
use nix::libc;

use super::permissions::how_to_get_access;
use crate::transport::I2c;

/// Reading a Grove display there can hang it.
const WRITE_ONLY_ADDRESS: u8 = 0x3e;

// I2C_SLAVE, which chooses the address for read and write, and fails if a kernel driver has it.
nix::ioctl_write_int_bad!(set_address, 0x0703);

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(
        "I2C is not enabled: there is no {0}. On a Pi, run `sudo raspi-config nonint do_i2c 0` or put dtparam=i2c_arm=on in config.txt, and reboot; else check `i2c-bus`"
    )]
    NotEnabled(PathBuf),
    #[error("there is no {0}, because the module i2c-dev is not loaded. Run `sudo modprobe i2c-dev`")]
    ModuleNotLoaded(PathBuf),
    #[error("no permission to open {}. {}", .0.display(), how_to_get_access(.0, "i2c"))]
    NoPermission(PathBuf),
    #[error("{0} is not an I2C bus. Give a number such as 1, or a path such as /dev/i2c-1")]
    NotABus(PathBuf),
    #[error(
        "a kernel driver has address {0:#04x}. Remove its overlay, such as hd44780-i2c-lcd, from config.txt, or check `i2c`"
    )]
    HeldByKernel(u8),
    #[error("address {0:#04x} is in use by another lcdterm. Stop that one first")]
    HeldByLcdterm(u8),
    #[error("nothing answers at {address:#04x} on {bus}. {}", who_answers(.others))]
    NoAnswer { address: u8, bus: PathBuf, others: Vec<u8> },
    #[error("cannot use {0}: {1}. Check `i2c-bus`, and see `dmesg`")]
    Other(PathBuf, io::Error),
}

fn who_answers(others: &[u8]) -> String {
    match Vec::from_iter(others.iter().map(|address| format!("{address:#04x}"))).join(", ") {
        none if none.is_empty() => "Check the backpack's power, and SDA and SCL (pins 3 and 5 of a Pi)".into(),
        some => format!("Something does at {some}: if that is the display, set `i2c` to it"),
    }
}

/// Where PCF8574s, PCF8574As and MCPs can be.
pub fn is_usual(address: u8) -> bool {
    matches!(address, 0x20..=0x27 | 0x38..=0x3f)
}

pub struct I2cDevice(File);

impl I2cDevice {
    /// Opens the bus, and touches no address yet.
    fn open_bus(bus: &Path) -> Result<Self, Error> {
        let file = File::options().read(true).write(true).open(bus).map_err(|error| match error.kind() {
            ErrorKind::NotFound if adapter(bus).exists() => Error::ModuleNotLoaded(bus.into()),
            ErrorKind::NotFound => Error::NotEnabled(bus.into()),
            ErrorKind::PermissionDenied => Error::NoPermission(bus.into()),
            ErrorKind::IsADirectory => Error::NotABus(bus.into()),
            _ => Error::Other(bus.into(), error),
        })?;
        Ok(Self(file))
    }

    /// Makes sure that `address` is ours alone. Nothing goes out on the bus.
    pub fn open(bus: &Path, address: u8) -> Result<Self, Error> {
        let device = Self::open_bus(bus)?;
        device.choose(bus, address)?;
        // The kernel keeps no two programs from one address, so each lcdterm locks that byte of the bus's file.
        // SAFETY: a flock is plain numbers, and which it has differs between machines.
        let mut lock: libc::flock = unsafe { mem::zeroed() };
        lock.l_type = libc::F_WRLCK as _;
        lock.l_start = address.into();
        lock.l_len = 1;
        match fcntl(device.0.as_raw_fd(), FcntlArg::F_SETLK(&lock)) {
            Err(Errno::EAGAIN | Errno::EACCES) => Err(Error::HeldByLcdterm(address)),
            _ => Ok(device),
        }
    }

    /// The usual addresses that answer. They are only read. This process must hold none on that
    /// bus, since closing the file lets go of all its locks.
    pub fn scan(bus: &Path) -> Result<Vec<u8>, Error> {
        let mut device = Self::open_bus(bus)?;
        let mut answering = Vec::new();
        for address in (0..0x78).filter(|&address| is_usual(address) && address != WRITE_ONLY_ADDRESS) {
            match device.choose(bus, address) {
                Err(Error::HeldByKernel(_)) => {}
                outcome => answering.extend(outcome.map(|()| device.read().ok().map(|_| address))?),
            }
        }
        Ok(answering)
    }

    fn choose(&self, bus: &Path, address: u8) -> Result<(), Error> {
        // SAFETY: the descriptor is open, and this request takes its argument by value.
        match unsafe { set_address(self.0.as_raw_fd(), address.into()) } {
            Ok(_) => Ok(()),
            Err(Errno::EBUSY) => Err(Error::HeldByKernel(address)),
            Err(Errno::ENOTTY | Errno::EINVAL) => Err(Error::NotABus(bus.into())),
            Err(Errno::EACCES | Errno::EPERM) => Err(Error::NoPermission(bus.into())),
            Err(error) => Err(Error::Other(bus.into(), error.into())),
        }
    }
}

impl I2c for I2cDevice {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    fn read(&mut self) -> io::Result<u8> {
        let mut byte = [0];
        self.0.read_exact(&mut byte).map(|()| byte[0])
    }

    fn sleep(&mut self, time: Duration) {
        thread::sleep(time);
    }
}

/// The bus's clock, if the device tree tells it.
pub fn khz(bus: &Path) -> Option<u32> {
    let hertz = fs::read(adapter(bus).join("of_node/clock-frequency")).ok()?;
    Some(u32::from_be_bytes(hertz.try_into().ok()?).div_ceil(1000)).filter(|&khz| khz > 0)
}

fn adapter(bus: &Path) -> PathBuf {
    let bus = bus.canonicalize().unwrap_or(bus.into());
    Path::new("/sys/bus/i2c/devices").join(bus.file_name().unwrap_or("none".as_ref()))
}
