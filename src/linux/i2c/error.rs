//! Errors in opening an I2C bus or finding a display on it, each with its remedy.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::bus_number;
use crate::linux::gpio::header::board_model;
use crate::linux::permissions::how_to_get_access;
use crate::linux::process;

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
    /// The bus is stuck, or cannot do what a display needs.
    #[error("{0}: {1}")]
    Transfer(PathBuf, io::Error),
    #[error("cannot use {0}: {1}. Check `i2c-bus`, and see `dmesg`")]
    Other(PathBuf, io::Error),
}

const STUCK_ADVICE: &str = "Switch off, and check the wires: both sides of a level shifter need power, \
    so does every device on the bus, and SDA and SCL must not touch ground";

pub fn scl_low() -> io::Error {
    let problem =
        "the I2C bus timed out, probably because SCL is held low or, on an i2c-gpio bus, the display is unplugged";
    io::Error::new(ErrorKind::TimedOut, format!("{problem}. {STUCK_ADVICE}"))
}

pub(super) fn sda_low() -> io::Error {
    let message =
        format!("SDA is held low. {STUCK_ADVICE}. If they are right, check that `i2c-bus` is not an HDMI port's bus");
    io::Error::new(ErrorKind::ResourceBusy, message)
}

pub(super) fn smbus_only() -> io::Error {
    let message = "this adapter supports only SMBus, and a display needs plain I2C transfers. \
        Set `i2c-bus` to another bus, or make one from two GPIO pins with the i2c-gpio overlay";
    io::Error::new(ErrorKind::Unsupported, message)
}

/// Whether `error` is one of those three, which concern the bus and not a device.
pub fn is_bus_fault(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::TimedOut | ErrorKind::ResourceBusy | ErrorKind::Unsupported)
}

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

fn how_to_check_wires(board: Option<&str>) -> &'static str {
    if board.is_some_and(|board| !board.contains("Raspberry Pi")) {
        "Check the display's power, and SDA and SCL against the board's pinout. On this board, bus 1 may not be the one on the header: \
         `i2cdetect -l` lists the buses, and `i2c-bus` chooses one. The header's bus may first need its overlay, from a tool such as armbian-config"
    } else {
        "Check the display's power, and SDA and SCL (pins 3 and 5 of a Pi). \
         If it is behind a multiplexer or on other pins, set `i2c-bus` to the bus that the i2c-mux or i2c-gpio overlay creates"
    }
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
            how_to_check_wires(board_model().as_deref()).into()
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_advice_on_enabling_i2c_and_on_a_silent_bus_suits_the_board() {
        for (board, is_for_pi, is_for_others) in
            [(Some("Raspberry Pi 4 Model B"), true, false), (Some("Orange Pi Zero"), false, true), (None, true, true)]
        {
            let advice = how_to_enable(board);
            assert_eq!((advice.contains("config.txt"), advice.contains("armbian-config")), (is_for_pi, is_for_others));
            let advice = how_to_check_wires(board);
            assert_eq!((advice.contains("pins 3 and 5"), advice.contains("i2cdetect")), (is_for_pi, !is_for_pi));
        }
    }
}
