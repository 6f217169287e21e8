//! Settles how the display is connected. Nothing is driven here, and the bus is only read.

use super::dialogue::{ask, ask_setting, change, choose, confirm, given_up, say};
use crate::config::i2c::{self, BUS, I2C};
use crate::config::module::{LAYOUT, MODEL, ModuleSettings, SIZE};
use crate::config::wiring::{BACKLIGHT, DATA, ENABLE, ENABLE2, LINE_KEYS, LOGIC, RS, RW};
use crate::config::{RawSettings, Settings};
use crate::diagnostics::Failure;
use crate::hardware;
use crate::linux::i2c::I2cDevice;

/// Returns settings whose pins or address the owner has allowed to be driven.
pub fn settle(mut raw: RawSettings) -> Result<Settings, Failure> {
    let had_backpack = raw.get(&I2C)?;
    let found = I2cDevice::scan(&raw.get(&BUS)?);
    let has_lines = LINE_KEYS.iter().any(|key| raw.is_given(key));
    let is_gpio_likely =
        had_backpack.is_none() && (has_lines || found.as_ref().is_ok_and(|found| found.answering.is_empty()));
    let choices = [
        ("Four wires to a small board on its back (an I2C backpack)", true),
        ("Six or more wires straight to the GPIO pins", false),
    ];
    let is_i2c = choose("How is the display connected?", &choices, is_gpio_likely.into())?;
    if is_i2c != had_backpack.is_some() {
        forget_wiring(&mut raw, is_i2c);
    }
    if is_i2c {
        let found = found.map_err(|error| Failure::Other(format!("{error}.\nThen run `sudo lcdterm setup` again")))?;
        ask_address(&found.answering, had_backpack, &mut raw)?;
    }
    ask_size(&mut raw)?;
    if is_i2c { Ok(Settings::new(&raw)?) } else { ask_lines(raw) }
}

/// Line numbers mean something else on the other kind of wiring.
pub fn forget_wiring(raw: &mut RawSettings, is_i2c: bool) {
    for key in LINE_KEYS.iter().chain(i2c::KEYS.iter().filter(|_| !is_i2c)) {
        raw.remove(key);
    }
}

pub fn ask_size(raw: &mut RawSettings) -> Result<(), Failure> {
    let present = ModuleSettings::new(raw)?.geometry.size;
    let question = "\nHow many characters has it across, and how many rows? An LCD1602 is 16x2, an LCD2004 20x4.";
    let size = ask(question, &present.to_string(), SIZE.parse)?;
    if size != present {
        raw.remove(&MODEL.key);
        raw.remove(&LAYOUT.key);
        raw.set(&SIZE.key, &size.to_string());
    }
    Ok(())
}

fn ask_address(found: &[u8], present: Option<u8>, raw: &mut RawSettings) -> Result<(), Failure> {
    let hex = |address: &u8| format!("{address:#04x}");
    let usual = [present.unwrap_or(0x27), 0x27, 0x3f, 0x20].into_iter().find(|address| found.contains(address));
    let likeliest = usual.or(found.first().copied());
    let address = match likeliest {
        Some(only) if found.len() == 1 => {
            say(&format!("\nSomething answers at {}.", hex(&only)));
            only
        }
        Some(likeliest) => {
            let all = Vec::from_iter(found.iter().map(hex)).join(", ");
            ask(&format!("\nSomething answers at each of {all}. Which is the display?"), &hex(&likeliest), I2C.parse)?
                .ok_or(given_up("no address was named"))?
        }
        None => {
            say(
                "\nNo backpack answers. Switch off, and check GND (pin 6 of a Pi), the supply, SDA (pin 3) and SCL (pin 5).",
            );
            ask("If it is at an unusual address, which?", "none", I2C.parse)?
                .ok_or(given_up("no backpack was found"))?
        }
    };
    say("A relay board or a sensor can sit at the same addresses, and must not be sent text.");
    if !confirm(&format!("Is {} the display, and may lcdterm write to it?", hex(&address)), Some(address) == present)? {
        return Err(given_up("no address was confirmed"));
    }
    if Some(address) != present {
        raw.set(&I2C.key, &hex(&address));
    }
    Ok(())
}

fn ask_lines(mut raw: RawSettings) -> Result<Settings, Failure> {
    loop {
        let wired = Settings::new(&raw)
            .map_err(hardware::Error::Config)
            .and_then(|settings| Ok((hardware::locate(&settings)?, settings)));
        match wired {
            Ok((places, settings)) => {
                say("\nThe module's pins, and the lines that they go to:");
                for (pin, place) in &places.wires {
                    say(&format!(
                        "    {pin:<10} {place}{}",
                        place.header_pin().map(|pin| format!(" (pin {pin})")).unwrap_or_default()
                    ));
                }
                if raw.get(&RW)?.is_none() {
                    say("    R/W        ground. Never leave it open: a 5 V module would drive against the Pi.");
                }
                if confirm("Is it wired like this, and may lcdterm drive these lines?", false)? {
                    return Ok(settings);
                }
            }
            Err(hardware::Error::Config(error)) => say(&format!("\n{}.", error.message)),
            Err(error) => return Err(error.into()),
        }
        say("\nGive GPIO numbers, or pins of the header as pin38. Ctrl-C ends this and changes nothing.");
        if ModuleSettings::new(&raw)?.geometry.controllers() > 1 {
            say("A 40x4 numbers its own pins differently, so go by their names.");
        }
        ask_setting("RS (module pin 4)?", &RS, &mut raw)?;
        ask_setting("E (pin 6)?", &ENABLE, &mut raw)?;
        if ModuleSettings::new(&raw)?.geometry.controllers() > 1 {
            ask_setting("The second E?", &ENABLE2, &mut raw)?;
        } else {
            raw.remove(&ENABLE2.key);
        }
        ask_setting("D4, D5, D6 and D7 (pins 11 to 14)?", &DATA, &mut raw)?;
        ask_setting("The line that switches the backlight's transistor, or none?", &BACKLIGHT, &mut raw)?;
        if ask_setting("R/W (pin 5), or none if it goes to ground?", &RW, &mut raw)?.is_some() {
            let supplies = [
                ("On 5 V, or I am not sure", "5v"),
                ("On 3.3 V", "3.3v"),
                ("On 5 V, behind a level shifter", "shifted"),
            ];
            change(
                &LOGIC.key,
                choose("A module on 5 V can destroy the Pi when it is read. How does yours run?", &supplies, 0)?,
                &mut raw,
            );
        }
    }
}
