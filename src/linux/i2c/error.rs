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

pub(super) const TIMED_OUT: &str = "the I2C bus timed out, probably because SCL is held low";
const STUCK_ADVICE: &str = "Switch off, and check the wires: both sides of a level shifter need power, \
    so does every device on the bus, and SDA and SCL must not touch ground";
pub(super) const SMBUS_ONLY: &str = "this adapter supports only SMBus, and a display needs plain I2C transfers. \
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

pub(super) fn transfer_error(bus: &Path, error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::Unsupported => Error::SmbusOnly(bus.into()),
        ErrorKind::TimedOut => Error::TimedOut(bus.into()),
        _ => Error::Other(bus.into(), error),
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
