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
use super::process;
use crate::transport::I2c;

/// A Grove display uses this address, and a read can make it hang.
const WRITE_ONLY_ADDRESS: u8 = 0x3e;

// I2C_SLAVE, which chooses the address for read and write, and fails if a kernel driver has it.
nix::ioctl_write_int_bad!(set_address, 0x0703);
// I2C_RDWR, which joins messages by repeated starts.
nix::ioctl_readwrite_bad!(transfer, 0x0707, MessageList);

/// `struct i2c_rdwr_ioctl_data` of <linux/i2c-dev.h>.
#[repr(C)]
pub struct MessageList {
    messages: *mut Message,
    count: u32,
}

/// `struct i2c_msg` of <linux/i2c.h>.
#[repr(C)]
struct Message {
    address: u16,
    flags: u16,
    length: u16,
    buffer: *mut u8,
}

/// I2C_M_RD.
const READ: u16 = 1;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{}", explain_missing_bus(.0))]
    NoSuchBus(PathBuf),
    #[error("there is no {0}, because the kernel module i2c-dev is not loaded. Run `sudo modprobe i2c-dev`")]
    ModuleNotLoaded(PathBuf),
    #[error("no permission to open {}. {}", .0.display(), how_to_get_access(.0, "i2c"))]
    NoPermission(PathBuf),
    #[error("{0} is not an I2C bus. Give a number such as 1, or a path such as /dev/i2c-1")]
    NotABus(PathBuf),
    #[error(
        "a kernel driver is using address {0:#04x}. If that is the display, remove its overlay, such as hd44780-i2c-lcd, from config.txt and reboot. If not, check the `i2c` setting"
    )]
    HeldByKernel(u8),
    #[error("address {address:#04x} is in use by another lcdterm: {}. Wait until it has finished, or stop it", process::describe(*.pid))]
    HeldByLcdterm { address: u8, pid: i32 },
    #[error("nothing answers at {address:#04x} on {bus}. {}", .found.advice())]
    NoAnswer { address: u8, bus: PathBuf, found: Scan },
    #[error("{0}: {SMBUS_ONLY}")]
    SmbusOnly(PathBuf),
    #[error("cannot use {0}: {1}. Check `i2c-bus`, and see `dmesg`")]
    Other(PathBuf, io::Error),
}

const SMBUS_ONLY: &str = "this adapter supports only SMBus, and a display needs plain I2C transfers. \
    Set `i2c-bus` to another bus, or make one from two GPIO pins with the i2c-gpio overlay";

fn explain_missing_bus(bus: &Path) -> String {
    let entries = fs::read_dir(bus.parent().unwrap_or(bus)).into_iter().flatten().flatten();
    let mut others = Vec::from_iter(entries.filter_map(|entry| bus_number(&entry.path())));
    others.sort();
    let enable = "run `sudo raspi-config nonint do_i2c 0` or put dtparam=i2c_arm=on in config.txt, and reboot";
    match Vec::from_iter(others.iter().map(|number| format!("i2c-{number}"))).join(", ") {
        none if none.is_empty() => format!("I2C is not enabled: there is no {}. On a Pi, {enable}", bus.display()),
        others => format!(
            "there is no {}, but this board has {others}. If the display is on one of those, set `i2c-bus` to its number. To enable the bus on a Pi's pins 3 and 5, {enable}",
            bus.display()
        ),
    }
}

fn bus_number(path: &Path) -> Option<u32> {
    path.file_name()?.to_str()?.strip_prefix("i2c-")?.parse().ok()
}

/// The result of scanning the usual backpack addresses.
#[derive(Clone, Debug, Default)]
pub struct Scan {
    pub answering: Vec<u8>,
    pub held_by_kernel: Vec<u8>,
}

impl Scan {
    /// What to try when the display was not found.
    pub fn advice(&self) -> String {
        if !self.answering.is_empty() {
            format!("Another device answers at {}. If that is the display, set `i2c` to it", list(&self.answering))
        } else if let Some(&address) = self.held_by_kernel.first() {
            format!("However, {}", Error::HeldByKernel(address))
        } else {
            "Check the display's power, and SDA and SCL (pins 3 and 5 of a Pi). \
             If it is behind a multiplexer or on other pins, set `i2c-bus` to the bus that the i2c-mux or i2c-gpio overlay creates"
                .into()
        }
    }
}

pub fn list(addresses: &[u8]) -> String {
    Vec::from_iter(addresses.iter().map(|address| format!("{address:#04x}"))).join(", ")
}

/// Whether a PCF8574, a PCF8574A or an MCP230xx can have this address.
pub fn is_usual(address: u8) -> bool {
    matches!(address, 0x20..=0x27 | 0x38..=0x3f)
}

pub struct I2cDevice {
    file: File,
    address: u8,
}

impl I2cDevice {
    /// Opens the bus, and touches no address yet.
    fn open_bus(bus: &Path) -> Result<Self, Error> {
        let file = File::options().read(true).write(true).open(bus).map_err(|error| match error.kind() {
            ErrorKind::NotFound if adapter(bus).exists() => Error::ModuleNotLoaded(bus.into()),
            ErrorKind::NotFound => Error::NoSuchBus(bus.into()),
            ErrorKind::PermissionDenied => Error::NoPermission(bus.into()),
            ErrorKind::IsADirectory => Error::NotABus(bus.into()),
            _ => Error::Other(bus.into(), error),
        })?;
        Ok(Self { file, address: 0 })
    }

    /// Locks `address` for this process. Nothing is sent on the bus.
    pub fn open(bus: &Path, address: u8) -> Result<Self, Error> {
        let mut device = Self::open_bus(bus)?;
        device.choose(bus, address)?;
        // The kernel lets programs share an address, so each lcdterm locks the byte at that offset in the bus's file.
        // SAFETY: a flock holds only integers. Its fields differ between architectures.
        let mut lock: libc::flock = unsafe { mem::zeroed() };
        lock.l_type = libc::F_WRLCK as _;
        lock.l_start = address.into();
        lock.l_len = 1;
        match fcntl(device.file.as_raw_fd(), FcntlArg::F_SETLK(&lock)) {
            Err(Errno::EAGAIN | Errno::EACCES) => {
                let _ = fcntl(device.file.as_raw_fd(), FcntlArg::F_GETLK(&mut lock));
                Err(Error::HeldByLcdterm { address, pid: lock.l_pid })
            }
            _ => Ok(device),
        }
    }

    /// Only reads. This process must hold no address on that bus, since closing the file releases all its locks.
    pub fn scan(bus: &Path) -> Result<Scan, Error> {
        let mut device = Self::open_bus(bus)?;
        let mut found = Scan::default();
        for address in (0..0x78).filter(|&address| is_usual(address) && address != WRITE_ONLY_ADDRESS) {
            match device.choose(bus, address).and_then(|()| device.answers(bus)) {
                Err(Error::HeldByKernel(_)) => found.held_by_kernel.push(address),
                answers => found.answering.extend(answers?.then_some(address)),
            }
        }
        Ok(found)
    }

    /// Checks by reading one byte.
    pub fn answers(&mut self, bus: &Path) -> Result<bool, Error> {
        match self.read() {
            Err(error) if error.kind() == ErrorKind::Unsupported => Err(Error::SmbusOnly(bus.into())),
            outcome => Ok(outcome.is_ok()),
        }
    }

    fn explain(&self, error: io::Error) -> io::Error {
        match error.raw_os_error().map(Errno::from_i32) {
            Some(Errno::EOPNOTSUPP) => io::Error::new(ErrorKind::Unsupported, SMBUS_ONLY),
            Some(Errno::EREMOTEIO | Errno::ENXIO) => {
                io::Error::other(format!("nothing answers at {:#04x}", self.address))
            }
            _ => error,
        }
    }

    fn choose(&mut self, bus: &Path, address: u8) -> Result<(), Error> {
        self.address = address;
        // SAFETY: the descriptor is open, and this request takes its argument by value.
        match unsafe { set_address(self.file.as_raw_fd(), address.into()) } {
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
        self.file.write_all(bytes).map_err(|error| self.explain(error))
    }

    fn read(&mut self) -> io::Result<u8> {
        let mut byte = [0];
        self.file.read_exact(&mut byte).map(|()| byte[0]).map_err(|error| self.explain(error))
    }

    fn read_register(&mut self, mut register: u8) -> io::Result<u8> {
        let mut byte = 0;
        let message = |flags, buffer| Message { address: self.address.into(), flags, length: 1, buffer };
        let mut messages = [message(0, &raw mut register), message(READ, &raw mut byte)];
        let mut list = MessageList { messages: messages.as_mut_ptr(), count: 2 };
        // SAFETY: the descriptor is open, and the two messages and their one-byte buffers outlive the call.
        unsafe { transfer(self.file.as_raw_fd(), &mut list) }.map_err(|error| self.explain(error.into()))?;
        Ok(byte)
    }

    fn sleep(&mut self, time: Duration) {
        thread::sleep(time);
    }
}

/// The bus's clock, if the device tree specifies it.
pub fn khz(bus: &Path) -> Option<u32> {
    let hertz = fs::read(adapter(bus).join("of_node/clock-frequency")).ok()?;
    Some(u32::from_be_bytes(hertz.try_into().ok()?).div_ceil(1000)).filter(|&khz| khz > 0)
}

/// The GPIO numbers of SDA and SCL if this is a Pi, for the bus itself or the one that its multiplexer is on.
pub fn pi_lines(bus: &Path) -> Option<[u32; 2]> {
    let device = adapter(bus).canonicalize().unwrap_or_default();
    match device.ancestors().filter_map(bus_number).last().or(bus_number(bus))? {
        0 => Some([0, 1]),
        1 => Some([2, 3]),
        _ => None,
    }
}

fn adapter(bus: &Path) -> PathBuf {
    let bus = bus.canonicalize().unwrap_or(bus.into());
    Path::new("/sys/bus/i2c/devices").join(bus.file_name().unwrap_or("none".as_ref()))
}
