//! One device on a bus of i2c-dev.

mod error;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{mem, thread};

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, fcntl};
use nix::libc;

use crate::hd44780::ControllerKind;
use crate::transport::I2c;
pub use error::{Error, Scan, is_bus_fault, list, scl_low};
use error::{sda_low, smbus_only};

/// The I2C specification reserves these addresses, so no healthy bus has a device at both.
const RESERVED_ADDRESSES: [u8; 2] = [0x7f, 0x03];
/// An i2c-gpio bus reports a timeout as a missing device, after 0.83 s. No other failure takes nearly that long.
const TIMEOUT: Duration = Duration::from_millis(500);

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

fn bus_number(path: &Path) -> Option<u32> {
    path.file_name()?.to_str()?.strip_prefix("i2c-")?.parse().ok()
}

/// Whether a PCF8574, a PCF8574A or an MCP230xx can have this address.
pub fn is_usual(address: u8) -> bool {
    matches!(address, 0x20..=0x27 | 0x38..=0x3f)
}

pub struct I2cDevice {
    file: File,
    address: u8,
    /// A Pi 5's controller fails with EAGAIN when SDA is low, and does not promise to handle reserved addresses.
    reports_low_sda: bool,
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
        let reports_low_sda =
            fs::read_to_string(adapter(bus).join("name")).is_ok_and(|name| name.contains("DesignWare"));
        Ok(Self { file, address: RESERVED_ADDRESSES[0], reports_low_sda })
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
        let mut is_any_silent = false;
        for address in (0..0x78).filter(|&address| is_usual(address) && ControllerKind::at_address(address).is_none()) {
            match device.choose(bus, address) {
                Ok(()) if device.answers(bus)? => found.answering.push(address),
                Ok(()) => is_any_silent = true,
                Err(Error::HeldByKernel(_)) => found.held_by_kernel.push(address),
                Err(error) => return Err(error),
            }
        }
        // With SDA low, every address seems to answer.
        if is_any_silent { Ok(found) } else { Err(Error::Transfer(bus.into(), sda_low())) }
    }

    /// If transfers time out, which takes a second to find, returns for how long that kept a processor busy. `address` is
    /// that of a device that may be read. As for a scan, this process must hold no address.
    pub fn cost_of_timeout(bus: &Path, address: Option<u8>) -> Option<Duration> {
        let mut device = Self::open_bus(bus).ok()?;
        device.set_address(address.unwrap_or(RESERVED_ADDRESSES[0])).ok()?;
        let start = Instant::now();
        let error = device.file.read_exact(&mut [0]).err()?;
        let time = start.elapsed();
        // An i2c-gpio bus spins, and then finds no device. A hardware controller sleeps.
        let has_spun = error.raw_os_error() == Some(libc::ENXIO);
        (error.kind() == ErrorKind::TimedOut || time >= TIMEOUT).then_some(if has_spun { time } else { Duration::ZERO })
    }

    /// Checks by reading one byte.
    pub fn answers(&mut self, bus: &Path) -> Result<bool, Error> {
        Ok(self.probe().map_err(|error| Error::Transfer(bus.into(), error))?.is_some())
    }

    /// One byte, or `None` if nothing acknowledges the address.
    fn probe(&mut self) -> io::Result<Option<u8>> {
        match self.read() {
            Err(error) if is_bus_fault(&error) => Err(error),
            outcome => Ok(outcome.ok()),
        }
    }

    /// Runs one transfer, and puts its error into words.
    fn transfer(&mut self, work: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
        let start = Instant::now();
        let Err(error) = work(&mut self.file) else { return Ok(()) };
        let errno = error.raw_os_error().map(Errno::from_i32);
        Err(match errno {
            _ if errno == Some(Errno::ETIMEDOUT) || start.elapsed() >= TIMEOUT => scl_low(),
            // This is "arbitration lost", and nothing else on the bus competes.
            Some(Errno::EAGAIN) => sda_low(),
            Some(Errno::EOPNOTSUPP) => smbus_only(),
            Some(Errno::EREMOTEIO | Errno::ENXIO) => {
                io::Error::other(format!("nothing answers at {:#04x}", self.address))
            }
            _ => error,
        })
    }

    fn set_address(&mut self, address: u8) -> Result<(), Errno> {
        self.address = address;
        // SAFETY: the descriptor is open, and this request takes its argument by value.
        unsafe { set_address(self.file.as_raw_fd(), address.into()) }.map(drop)
    }

    fn choose(&mut self, bus: &Path, address: u8) -> Result<(), Error> {
        match self.set_address(address) {
            Ok(()) => Ok(()),
            Err(Errno::EBUSY) => Err(Error::HeldByKernel(address)),
            Err(Errno::ENOTTY | Errno::EINVAL) => Err(Error::NotABus(bus.into())),
            Err(Errno::EACCES | Errno::EPERM) => Err(Error::NoPermission(bus.into())),
            Err(error) => Err(Error::Other(bus.into(), error.into())),
        }
    }
}

impl I2c for I2cDevice {
    /// Reads from addresses that no device has, and so disturbs none.
    fn check_sda(&mut self) -> io::Result<()> {
        if self.reports_low_sda {
            return Ok(());
        }
        let own_address = self.address;
        let mut is_low = Ok(true);
        for address in RESERVED_ADDRESSES {
            self.set_address(address)?;
            is_low = self.probe().map(|byte| byte == Some(0));
            if !matches!(is_low, Ok(true)) {
                break;
            }
        }
        self.set_address(own_address)?;
        if is_low? { Err(sda_low()) } else { Ok(()) }
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.transfer(|file| file.write_all(bytes))
    }

    fn read(&mut self) -> io::Result<u8> {
        let mut byte = [0];
        self.transfer(|file| file.read_exact(&mut byte))?;
        Ok(byte[0])
    }

    fn read_register(&mut self, mut register: u8) -> io::Result<u8> {
        let mut byte = 0;
        let message = |flags, buffer| Message { address: self.address.into(), flags, length: 1, buffer };
        let mut messages = [message(0, &raw mut register), message(READ, &raw mut byte)];
        let mut list = MessageList { messages: messages.as_mut_ptr(), count: 2 };
        self.transfer(|file| {
            // SAFETY: the descriptor is open, and the two messages and their one-byte buffers outlive the call.
            unsafe { transfer(file.as_raw_fd(), &mut list) }?;
            Ok(())
        })?;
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
