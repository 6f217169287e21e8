//! Asks where a display is on the I2C bus. Nothing is written, and a display with built-in I2C is not even read.

use super::dialogue::{ask, cancelled, change, choose, confirm, say};
use crate::config::i2c::{BUS, I2C};
use crate::config::light::{BACKLIGHT_COLOR, BACKLIGHT_I2C};
use crate::config::module::{CONTROLLER, ControllerName};
use crate::config::{RawSettings, Remedy};
use crate::diagnostics::Failure;
use crate::hardware::displays::Reserved;
use crate::linux::i2c::{self, I2cDevice};
use crate::transport::Aip31068;

/// The address of the LED driver on the only board that needs 5 V.
const GROVE_V4: u8 = 0x62;

/// The name that is printed on each board, and the address of its LED driver.
const BUILT_IN_BOARDS: [(&str, Option<u8>); 10] = [
    ("Grove-LCD RGB Backlight v5.0", Some(0x30)),
    ("Grove-LCD RGB Backlight v4.0", Some(GROVE_V4)),
    ("Grove 16x2 LCD (White on Blue, Black on Red or Black on Yellow)", None),
    ("DFRobot Gravity LCD1602 RGB Module V2.0", Some(0x2d)),
    ("DFRobot Gravity LCD1602 RGB Module V1.0", Some(0x60)),
    ("DFRobot Gravity LCD1602 Module V1.1", Some(0x6b)),
    ("DFRobot Gravity LCD1602 Module V1.0", Some(0x60)),
    ("Waveshare LCD1602 RGB Module", Some(0x60)),
    ("Waveshare LCD1602 I2C Module", Some(0x6b)),
    ("Another one with an AiP31068 (lcdterm will not control its backlight)", None),
];

fn try_again(error: i2c::Error) -> Failure {
    Failure::Other(format!("{error}.\nThen run `sudo lcdterm setup` again"))
}

pub fn ask_backpack(raw: &mut RawSettings, reserved: &Reserved) -> Result<(), Failure> {
    let bus = raw.get(&BUS)?;
    let present = raw.get(&I2C)?;
    let mut found = I2cDevice::scan(&bus).map_err(try_again)?;
    let conflicts =
        Vec::from_iter(found.answering.iter().filter_map(|&address| reserved.address_conflict(&bus, address)));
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
            ask("If the backpack is at an unusual address, enter it now:", "none", parse)?
        }
    };
    let address = address.ok_or(cancelled("no backpack was found"))?;
    if address == Aip31068::ADDRESS {
        say(
            "Grove, DFRobot and Waveshare displays use 0x3e too. If yours is one of those, answer no, and start again.",
        );
    }
    confirm_addresses(
        &format!("Is {address:#04x} the display, and may lcdterm write to it?"),
        Some(address) == present,
    )?;
    if Some(address) != present {
        raw.set(&I2C.key, &format!("{address:#04x}"));
    }
    Ok(())
}

pub fn ask_built_in(raw: &mut RawSettings, reserved: &Reserved) -> Result<(), Failure> {
    let bus = raw.get(&BUS)?;
    let address = raw.get(&I2C)?.unwrap_or(Aip31068::ADDRESS);
    if let Some(conflict) = reserved.address_conflict(&bus, address) {
        return Err(cancelled(&format!(
            "{conflict}, and a second display of this kind needs a bus of its own (--i2c-bus)"
        )));
    }
    match I2cDevice::open(&bus, address) {
        Ok(_) | Err(i2c::Error::HeldByLcdterm { .. }) => {}
        Err(error) => return Err(try_again(error)),
    }
    let is_built_in = raw.get(&CONTROLLER) == Ok(ControllerName::Aip31068);
    let present = is_built_in.then_some(raw.get(&BACKLIGHT_I2C)?.map(|driver| driver.address));
    let default = BUILT_IN_BOARDS.iter().position(|&(_, driver)| Some(driver) == present);
    let driver = choose("Which name is printed on the board?", &BUILT_IN_BOARDS, default)?;
    if driver == Some(GROVE_V4) {
        say("This board needs 5 V. Put a level shifter between it and the Pi's SDA and SCL pins.");
    }
    let backlight = driver.map(|address| format!(", and to its backlight at {address:#04x}")).unwrap_or_default();
    confirm_addresses(
        &format!("May lcdterm write to the display at {address:#04x}{backlight}?"),
        present == Some(driver),
    )?;
    change(&CONTROLLER.key, "aip31068", raw);
    if present != Some(driver) {
        raw.remove(&BACKLIGHT_COLOR.key);
        change(&BACKLIGHT_I2C.key, &driver.map_or("none".into(), |address| format!("{address:#04x}")), raw);
    }
    Ok(())
}

fn confirm_addresses(question: &str, default: bool) -> Result<(), Failure> {
    say(
        "Relay boards and sensors use the same addresses, and writing to one of those could switch a relay or disturb a sensor.",
    );
    if confirm(question, default)? { Ok(()) } else { Err(cancelled("the address was not confirmed")) }
}
