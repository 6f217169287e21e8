//! Asks where a display is on the I2C bus. Nothing is written, and a display with built-in I2C is not even read.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use super::dialogue::{ask, cancelled, change, choose, confirm, say};
use crate::config::i2c::{BACKPACK, BUS, I2C};
use crate::config::light::{BACKLIGHT_COLOR, BACKLIGHT_CURRENT, BACKLIGHT_I2C};
use crate::config::module::CONTROLLER;
use crate::config::wiring::has_built_in_i2c;
use crate::config::{RawSettings, Remedy};
use crate::diagnostics::Failure;
use crate::hardware::displays::Reserved;
use crate::hd44780::{AIP31068, ControllerKind};
use crate::linux::i2c::{self, I2cDevice};

/// It edits config.txt, and also turns the bus on in the running kernel.
const PI_TOOL: &str = "raspi-config";
const BUS_APPEARS: Duration = Duration::from_secs(3);

/// A display with built-in I2C.
#[derive(Clone, Copy)]
struct Board {
    /// As it is printed on the board.
    name: &'static str,
    /// The address of its LED driver.
    driver: Option<u8>,
    /// What its maker's own driver gives the backlight, if that is not our default.
    milliamps: Option<&'static str>,
    needs_five_volts: bool,
}

impl Board {
    const fn new(name: &'static str, driver: Option<u8>) -> Self {
        Self { name, driver, milliamps: None, needs_five_volts: false }
    }

    fn maker(self) -> &'static str {
        self.name.split([' ', '-']).next().unwrap_or_default()
    }
}

const BOARDS: [Board; 10] = [
    Board::new("Grove-LCD RGB Backlight v5.0", Some(0x30)),
    Board { needs_five_volts: true, ..Board::new("Grove-LCD RGB Backlight v4.0 or older", Some(0x62)) },
    Board::new("Grove 16x2 LCD (White on Blue, Black on Red or Black on Yellow)", None),
    Board::new("DFRobot Gravity LCD1602 RGB Module V2.0", Some(0x2d)),
    Board::new("DFRobot Gravity LCD1602 RGB Module V1.0", Some(0x60)),
    Board::new("DFRobot Gravity LCD1602 Module V1.1", Some(0x6b)),
    Board::new("DFRobot Gravity LCD1602 Module V1.0", Some(0x60)),
    Board::new("Waveshare LCD1602 RGB Module", Some(0x60)),
    Board { milliamps: Some("42"), ..Board::new("Waveshare LCD1602 I2C Module", Some(0x6b)) },
    Board::new("Another one with an AiP31068 (lcdterm will not control its backlight)", None),
];

fn try_again(error: i2c::Error) -> Failure {
    Failure::Other(format!("{error}.\nThen run `sudo lcdterm setup` again"))
}

/// Offers to turn on the header's bus, if that is missing and the Pi's own tool for it is there.
pub fn offer_to_enable(raw: &RawSettings) -> Result<(), Failure> {
    let bus = raw.get(&BUS)?;
    let has_tool =
        env::split_paths(&env::var_os("PATH").unwrap_or_default()).any(|folder| folder.join(PI_TOOL).is_file());
    if bus.exists() || !bus.ends_with("i2c-1") || !has_tool {
        return Ok(());
    }
    if !confirm("\nI2C is not enabled. Do you want to enable it now, on the Pi's pins 3 and 5?", true)? {
        return Ok(());
    }
    if !Command::new(PI_TOOL)
        .args(["nonint", "do_i2c", "0"])
        .stdin(Stdio::null())
        .status()
        .is_ok_and(|status| status.success())
    {
        return Err(cancelled("raspi-config could not enable I2C"));
    }
    let deadline = Instant::now() + BUS_APPEARS;
    while !bus.exists() {
        if Instant::now() > deadline {
            return Err(Failure::Other(
                "I2C is now enabled, but needs a reboot. Run `sudo reboot`, and then `sudo lcdterm setup` again".into(),
            ));
        }
        thread::sleep(Duration::from_millis(50));
    }
    Ok(())
}

/// Returns false if the display turns out to have built-in I2C instead.
pub fn ask_backpack(raw: &mut RawSettings, reserved: &Reserved) -> Result<bool, Failure> {
    let bus = raw.get(&BUS)?;
    let present = raw.get(&I2C)?;
    let mut found = I2cDevice::scan(&bus).map_err(try_again)?;
    let conflicts: Vec<_> =
        found.answering.iter().filter_map(|&address| reserved.address_conflict(&bus, address)).collect();
    found.answering.retain(|&address| reserved.address_conflict(&bus, address).is_none());
    let parse = |answer: &str| {
        let address = (I2C.parse)(answer)?;
        let conflict = address.and_then(|address| reserved.address_conflict(&bus, address));
        conflict.map_or(Ok(address), |conflict| Err(Remedy(format!("The {conflict}. Choose another"))))
    };
    say("");
    conflicts.iter().for_each(|conflict| say(&format!("The {conflict}.")));
    let usual =
        [present.unwrap_or(0x27), 0x27, 0x3f, 0x20].into_iter().find(|address| found.answering.contains(address));
    let address = match usual.or(found.answering.first().copied()) {
        Some(only) if found.answering.len() == 1 && present.is_none_or(|present| present == only) => {
            say(&format!("A device answers at {only:#04x}."));
            Some(only)
        }
        Some(likeliest) => {
            say(&format!("These addresses answer: {}.", i2c::list(&found.answering)));
            ask("Which address is the display?", &format!("{likeliest:#04x}"), parse)?
        }
        None => {
            if conflicts.is_empty() {
                say(&format!("No backpack answers on {}. {}.", bus.display(), found.advice()));
            } else {
                say(
                    "No other backpack answers. Two backpacks need different addresses: bridge A0, A1 or A2 on the new one with solder.",
                );
            }
            say("Switch the Pi off before you change any wire.");
            say("A Grove, DFRobot or Waveshare display has no backpack, and this search cannot find it.");
            if confirm("Is your display one of those?", false)? {
                return Ok(false);
            }
            let default = present.map_or("none".into(), |address| format!("{address:#04x}"));
            ask("If the backpack is at an unusual address, enter it now:", &default, parse)?
        }
    };
    let address = address.ok_or(cancelled("no backpack was found"))?;
    let may_be = if raw.is_given(&BACKPACK.key) { None } else { ControllerKind::at_address(address) };
    if let Some(controller) = may_be {
        say(&format!("\nThe address {address:#04x} is more likely to be {}.", controller.found_in));
        if !confirm("Does your display really have a backpack, with a PCF8574A chip on it?", false)? {
            return Ok(false);
        }
        raw.set(&BACKPACK.key, "pcf8574");
    }
    confirm_addresses(
        &format!("Is {address:#04x} the display, and may lcdterm write to it?"),
        Some(address) == present,
    )?;
    if Some(address) != present {
        raw.set(&I2C.key, &format!("{address:#04x}"));
    }
    Ok(true)
}

/// `silent_drivers` has the addresses of the LED drivers that were tried and did not answer.
pub fn ask_built_in(raw: &mut RawSettings, reserved: &Reserved, silent_drivers: &[u8]) -> Result<(), Failure> {
    let bus = raw.get(&BUS)?;
    let address = raw.get(&I2C)?.or(AIP31068.i2c_address).unwrap_or_default();
    if let Some(conflict) = reserved.address_conflict(&bus, address) {
        return Err(cancelled(&format!(
            "{conflict}, and a second display of this kind needs a bus of its own (--i2c-bus)"
        )));
    }
    match I2cDevice::open(&bus, address) {
        Ok(_) | Err(i2c::Error::HeldByLcdterm { .. }) => {}
        Err(error) => return Err(try_again(error)),
    }
    let present = present_board(raw)?;
    let default = if silent_drivers.is_empty() { present } else { Some(next_board(silent_drivers)) };
    let choices: Vec<_> = BOARDS.iter().enumerate().map(|(index, board)| (board.name, index)).collect();
    let chosen = choose("Which name is printed on the board?", &choices, default)?;
    let board = BOARDS[chosen];
    if board.needs_five_volts {
        say(
            "This board needs 5 V, and so a level shifter between it and the Pi's SDA and SCL pins. If it has none, stop and switch the Pi off before you add one.",
        );
    }
    let is_same_driver = present.is_some_and(|present| BOARDS[present].driver == board.driver);
    let backlight = board.driver.map(|address| format!(", and to its backlight at {address:#04x}")).unwrap_or_default();
    confirm_addresses(&format!("May lcdterm write to the display at {address:#04x}{backlight}?"), is_same_driver)?;
    change(&CONTROLLER.key, &AIP31068.setting(), raw);
    if !is_same_driver {
        raw.remove(&BACKLIGHT_COLOR.key);
        change(&BACKLIGHT_I2C.key, &board.driver.map_or("none".into(), |address| format!("{address:#04x}")), raw);
    }
    if present != Some(chosen) {
        match board.milliamps {
            Some(milliamps) => raw.set(&BACKLIGHT_CURRENT.key, milliamps),
            None => raw.remove(&BACKLIGHT_CURRENT.key),
        }
    }
    Ok(())
}

/// The index of the board that the settings describe.
fn present_board(raw: &RawSettings) -> Result<Option<usize>, Failure> {
    if !has_built_in_i2c(raw) {
        return Ok(None);
    }
    let driver = raw.get(&BACKLIGHT_I2C)?.map(|driver| driver.address);
    let current = raw.text(&BACKLIGHT_CURRENT.key);
    let by_current = BOARDS.iter().position(|board| board.driver == driver && board.milliamps == Some(&current));
    Ok(by_current.or(BOARDS.iter().position(|board| board.driver == driver)))
}

/// The same maker's next board whose LED driver has not been tried, or else the one without a driver.
fn next_board(silent_drivers: &[u8]) -> usize {
    let first_tried = BOARDS.iter().find(|board| board.driver == silent_drivers.first().copied());
    let is_untried = |board: &Board| board.driver.is_some_and(|driver| !silent_drivers.contains(&driver));
    let is_next = |board: &Board| is_untried(board) && first_tried.is_some_and(|tried| tried.maker() == board.maker());
    BOARDS.iter().position(is_next).unwrap_or(BOARDS.len() - 1)
}

fn confirm_addresses(question: &str, default: bool) -> Result<(), Failure> {
    say(
        "Relay boards and sensors use the same addresses, and writing to one of those could switch a relay or disturb a sensor.",
    );
    if confirm(question, default)? { Ok(()) } else { Err(cancelled("the address was not confirmed")) }
}
