//! One device on a bus of i2c-dev.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{mem, thread};

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, fcntl};
use nix::libc;

use super::gpio::header::board_model;
use super::permissions::how_to_get_access;
use super::process;
use crate::hd44780::ControllerKind;
use crate::transport::I2c;

/// The I2C specification reserves these addresses, so no healthy bus has a device at both.
const RESERVED_ADDRESSES: [u8; 2] = [0x7f, 0x03];
/// Not every adapter reports a timeout as such. No other failure takes this long.
const TIMEOUT: Duration = Duration::from_millis(900);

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
    #[error("nothing answers at {address:#04x} on {bus}. {}{}", .found.advice(), .found.other_kind())]
    NoAnswer { address: u8, bus: PathBuf, found: Scan },
    #[error(
        "SDA is held low on {0}, so every address seems to answer. {STUCK_ADVICE}. If they are right, check that `i2c-bus` is not an HDMI port's bus"
    )]
    SdaLow(PathBuf),
    #[error("{0}: {TIMED_OUT}. {STUCK_ADVICE}")]
    TimedOut(PathBuf),
    #[error("{0}: {SMBUS_ONLY}")]
    SmbusOnly(PathBuf),
    #[error("cannot use {0}: {1}. Check `i2c-bus`, and see `dmesg`")]
    Other(PathBuf, io::Error),
}

const TIMED_OUT: &str = "the I2C bus timed out, probably because SCL is held low";
const STUCK_ADVICE: &str = "Switch off, and check the wires: both sides of a level shifter need power, \
    so does every device on the bus, and SDA and SCL must not touch ground";
const SMBUS_ONLY: &str = "this adapter supports only SMBus, and a display needs plain I2C transfers. \
    Set `i2c-bus` to another bus, or make one from two GPIO pins with the i2c-gpio overlay";

fn explain_missing_bus(bus: &Path) -> String {
    let entries = fs::read_dir(bus.parent().unwrap_or(bus)).into_iter().flatten().flatten();
    let mut others: Vec<_> = entries.filter_map(|entry| bus_number(&entry.path())).collect();
    others.sort();
    let others: Vec<_> = others.iter().map(|number| format!("i2c-{number}")).collect();
    let enable = how_to_enable(board_model().as_deref());
    if others.is_empty() {
        return format!("I2C is not enabled: there is no {}. {enable}", bus.display());
    }
    format!(
        "there is no {}, but this board has {}. If the display is on one of those, set `i2c-bus` to its number. Otherwise, enable its bus. {enable}",
        bus.display(),
        others.join(", ")
    )
}

fn how_to_enable(board: Option<&str>) -> String {
    const ON_A_PI: &str = "run `sudo raspi-config nonint do_i2c 0` or put dtparam=i2c_arm=on in config.txt, and reboot";
    const ELSEWHERE: &str = "turn on the overlay for the header's I2C pins, with a tool such as armbian-config, and reboot. \
        `i2cdetect -l` then lists the buses, and `i2c-bus` chooses one";
    match board {
        Some(board) if board.contains("Raspberry Pi") => format!("On a Pi, {ON_A_PI}"),
        Some(_) => format!("On this board, {ELSEWHERE}"),
        None => format!("On a Pi, {ON_A_PI}. On another board, {ELSEWHERE}"),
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

    /// A scan cannot find a display with built-in I2C.
    fn other_kind(&self) -> &'static str {
        if self.answering.is_empty() && self.held_by_kernel.is_empty() {
            ". For a Grove, DFRobot or Waveshare display, remove `i2c` and set `controller` to aip31068"
        } else {
            ""
        }
    }
}

pub fn list(addresses: &[u8]) -> String {
    addresses.iter().map(|address| format!("{address:#04x}")).collect::<Vec<_>>().join(", ")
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
        Ok(Self { file, address: RESERVED_ADDRESSES[0] })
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
        device.check_bus(bus)?;
        let mut found = Scan::default();
        for address in (0..0x78).filter(|&address| is_usual(address) && ControllerKind::at_address(address).is_none()) {
            match device.choose(bus, address) {
                Ok(()) if device.answers(bus)? => found.answering.push(address),
                Ok(()) => {}
                Err(Error::HeldByKernel(_)) => found.held_by_kernel.push(address),
                Err(error) => return Err(error),
            }
        }
        Ok(found)
    }

    /// Whether transfers time out, which takes a second to find. As for a scan, this process must hold no address.
    pub fn times_out(bus: &Path) -> bool {
        matches!(Self::open_bus(bus).and_then(|mut device| device.check_bus(bus)), Err(Error::TimedOut(_)))
    }

    /// Fails if SDA or SCL is held low. It reads from addresses that no device has, and so disturbs none.
    pub fn check_bus(&mut self, bus: &Path) -> Result<(), Error> {
        let is_low = self.is_sda_low().map_err(|error| transfer_error(bus, error))?;
        if is_low { Err(Error::SdaLow(bus.into())) } else { Ok(()) }
    }

    fn is_sda_low(&mut self) -> io::Result<bool> {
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
        is_low
    }

    /// Checks by reading one byte.
    pub fn answers(&mut self, bus: &Path) -> Result<bool, Error> {
        Ok(self.probe().map_err(|error| transfer_error(bus, error))?.is_some())
    }

    /// One byte, or `None` if nothing acknowledges the address.
    fn probe(&mut self) -> io::Result<Option<u8>> {
        match self.read() {
            Err(error) if matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::TimedOut) => Err(error),
            outcome => Ok(outcome.ok()),
        }
    }

    /// Runs one transfer, and puts its error into words.
    fn transfer(&mut self, work: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
        let start = Instant::now();
        let Err(error) = work(&mut self.file) else { return Ok(()) };
        let errno = error.raw_os_error().map(Errno::from_i32);
        Err(match errno {
            _ if errno == Some(Errno::ETIMEDOUT) || start.elapsed() >= TIMEOUT => {
                io::Error::new(ErrorKind::TimedOut, TIMED_OUT)
            }
            Some(Errno::EOPNOTSUPP) => io::Error::new(ErrorKind::Unsupported, SMBUS_ONLY),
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

fn transfer_error(bus: &Path, error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::Unsupported => Error::SmbusOnly(bus.into()),
        ErrorKind::TimedOut => Error::TimedOut(bus.into()),
        _ => Error::Other(bus.into(), error),
    }
}

impl I2c for I2cDevice {
    fn check_sda(&mut self) -> io::Result<()> {
        if self.is_sda_low()? { Err(io::Error::other("SDA is held low")) } else { Ok(()) }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_advice_for_enabling_i2c_suits_the_board() {
        for (board, is_for_pi, is_for_others) in
            [(Some("Raspberry Pi 4 Model B"), true, false), (Some("Orange Pi Zero"), false, true), (None, true, true)]
        {
            let advice = how_to_enable(board);
            assert_eq!((advice.contains("config.txt"), advice.contains("armbian-config")), (is_for_pi, is_for_others));
        }
    }
}
