//! Asks how the display is connected, and how large it is. Nothing is driven here, and the bus is only read.

use super::dialogue::{ask, choose, say};
use super::{gpio, i2c};
use crate::config::i2c::{BACKPACK, BUS, I2C, KHZ};
use crate::config::light::{BACKLIGHT_COLOR, BACKLIGHT_CURRENT, BACKLIGHT_I2C};
use crate::config::module::{CONTROLLER, LAYOUT, MODEL, ModuleSettings, SIZE};
use crate::config::wiring::{self, LINE_KEYS};
use crate::config::{self, RawSettings, Settings};
use crate::diagnostics::Failure;
use crate::hardware::displays::Reserved;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Connection {
    Backpack,
    Gpio,
    BuiltInI2c,
}

impl Connection {
    /// An address that has an error in it still means I2C.
    fn of(raw: &RawSettings) -> Self {
        if wiring::has_built_in_i2c(raw) {
            Self::BuiltInI2c
        } else if raw.get(&I2C) == Ok(None) {
            Self::Gpio
        } else {
            Self::Backpack
        }
    }
}

/// If the flags choose another kind of connection, the file's wiring no longer applies.
pub fn merge(mut file: RawSettings, flags: RawSettings) -> RawSettings {
    let connection = Connection::of(&config::merge(file.clone(), flags.clone()));
    switch_to(connection, &mut file);
    config::merge(file, flags)
}

/// Removes the settings that would mean something else on that kind of connection.
fn switch_to(connection: Connection, raw: &mut RawSettings) {
    let before = Connection::of(raw);
    if connection == before {
        return;
    }
    let mut keys = [&LINE_KEYS[..], &[I2C.key, BACKPACK.key, BACKLIGHT_I2C.key]].concat();
    if before == Connection::BuiltInI2c {
        keys.extend([CONTROLLER.key, BACKLIGHT_COLOR.key, BACKLIGHT_CURRENT.key]);
    }
    if connection == Connection::Gpio {
        keys.extend([BUS.key, KHZ.key]);
    }
    keys.iter().for_each(|key| raw.remove(key));
}

/// Forgets a display with built-in I2C that was not found, so that a backpack becomes the default answer.
pub fn without_connection(mut raw: RawSettings) -> RawSettings {
    switch_to(Connection::Backpack, &mut raw);
    raw
}

/// Returns settings whose pins or addresses the user has allowed lcdterm to drive.
pub fn ask_connection(mut raw: RawSettings, reserved: &Reserved) -> Result<Settings, Failure> {
    let choices = [
        ("With four wires, to a small board on its back (an I2C backpack)", Connection::Backpack),
        ("With six or more wires, to the GPIO pins or to level shifters on them", Connection::Gpio),
        ("With four wires, and it is a Grove, DFRobot or Waveshare display (built-in I2C)", Connection::BuiltInI2c),
    ];
    let present = if wiring::is_configured(&raw) { Connection::of(&raw) } else { Connection::Backpack };
    let mut connection = choose("How is the display connected?", &choices, Some(present as usize))?;
    switch_to(connection, &mut raw);
    if connection != Connection::Gpio {
        i2c::offer_to_enable(&raw)?;
    }
    if connection == Connection::Backpack && !i2c::ask_backpack(&mut raw, reserved)? {
        connection = Connection::BuiltInI2c;
        switch_to(connection, &mut raw);
    }
    match connection {
        Connection::Backpack => {}
        Connection::BuiltInI2c => i2c::ask_built_in(&mut raw, reserved, &[])?,
        Connection::Gpio => [BUS.key, KHZ.key, BACKPACK.key].iter().for_each(|key| raw.remove(key)),
    }
    ask_size(&mut raw)?;
    if connection == Connection::Gpio { gpio::confirm_lines(raw, reserved) } else { Ok(Settings::new(&raw)?) }
}

pub fn ask_size(raw: &mut RawSettings) -> Result<(), Failure> {
    let present = ModuleSettings::new(raw)?.geometry.size;
    say("\nAn LCD1602 has 16 columns and 2 rows. An LCD2004 has 20 columns and 4 rows.");
    *raw = ask("What size is the display? (columns x rows, such as 16x2)", &present.to_string(), |answer| {
        let size = (SIZE.parse)(answer)?;
        let mut resized = raw.clone();
        if size != present {
            resized.remove(&MODEL.key);
            resized.remove(&LAYOUT.key);
            resized.set(&SIZE.key, &size.to_string());
        }
        // On GPIO, a later question asks for the second E.
        match Settings::new(&resized) {
            Err(error) if Connection::of(&resized) != Connection::Gpio => Err(error.into()),
            _ => Ok(resized),
        }
    })?;
    Ok(())
}
