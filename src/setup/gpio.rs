//! Asks which GPIO lines go to the display. Nothing is driven here.

use super::dialogue::{ask, change, choose, confirm, say};
use crate::config::i2c::I2C;
use crate::config::module::ModuleSettings;
use crate::config::wiring::{
    self, BACKLIGHT, BACKLIGHT_PWM, CHIP, DATA, ENABLE, ENABLE2, LINE_KEYS, LOGIC, RS, RW, UAPI, key_of,
};
use crate::config::{Key, RawSettings, Remedy, Settings};
use crate::diagnostics::Failure;
use crate::hardware;
use crate::hardware::displays::Reserved;
use crate::hd44780::Access;
use crate::linux::gpio::{self, ChipLine, Line};
use crate::transport::{Pin, Wiring};

const BACKLIGHT_QUESTION: &str = "Which line switches the backlight's transistor? (none if it has no transistor, or three lines for red, green and blue)";
const ENABLE2_QUESTION: &str = "Which line goes to the second E pin?";
/// The README's wirings differ only in R/W, which is on this line if it is not on ground.
const USUAL_RW: &str = "16";

#[derive(Clone, Copy)]
enum Built {
    /// With this `logic`.
    ForReading(&'static str),
    RwOnGround,
    Other,
}

/// Shows the wiring, and asks for another until the user confirms it.
pub fn confirm_lines(mut raw: RawSettings, reserved: &Reserved) -> Result<Settings, Failure> {
    if ![RS.key, ENABLE.key, DATA.key, RW.key].iter().any(|key| raw.is_given(key)) {
        ask_wiring(&mut raw, reserved)?;
    }
    loop {
        raw = wiring::with_usual_lines(raw);
        let located = Settings::new(&raw)
            .map_err(hardware::Error::Config)
            .and_then(|settings| Ok((hardware::locate(&settings)?, settings)));
        match located {
            Ok((lines, settings)) => {
                show_wiring(&lines, &settings);
                if let Some(conflict) = reserved.line_conflict(&lines) {
                    say(&format!("That cannot be right, because {conflict}."));
                } else if confirm("Is this your wiring, and may lcdterm use these GPIO lines as outputs?", false)? {
                    return Ok(settings);
                }
            }
            Err(hardware::Error::Config(error)) => say(&format!("\n{}.", error.message)),
            Err(error) => return Err(error.into()),
        }
        ask_wiring(&mut raw, reserved)?;
    }
}

/// There is no default answer. Reading can destroy a Pi, and so can an R/W that is wrongly taken to be on ground.
pub fn ask_wiring(raw: &mut RawSettings, reserved: &Reserved) -> Result<(), Failure> {
    let usual = Settings::new(&wiring::with_usual_lines(RawSettings::default()))?;
    if reserved.conflict(&usual).is_some() {
        say("\nAnother display uses the usual GPIO lines, so this one needs others.");
        return ask_lines(raw, reserved);
    }
    let choices = [
        ("A 5 V display behind level shifters, with R/W on GPIO16", Built::ForReading("shifted")),
        ("A 3.3 V display that is powered from the Pi's 3.3 V pin, with R/W on GPIO16", Built::ForReading("3.3v")),
        ("No level shifter, and R/W on ground", Built::RwOnGround),
        ("Other pins or another wiring", Built::Other),
    ];
    match choose("Which of the README's wirings have you built?", &choices, None)? {
        Built::Other => return ask_lines(raw, reserved),
        Built::ForReading(logic) => {
            raw.set(&RW.key, USUAL_RW);
            raw.set(&LOGIC.key, logic);
        }
        Built::RwOnGround => [RW.key, LOGIC.key].iter().for_each(|key| raw.remove(key)),
    }
    wiring::USUAL_LINES.iter().for_each(|(key, lines)| raw.set(key, lines));
    if ModuleSettings::new(raw)?.geometry.controllers() > 1 {
        ask_line(raw, &ENABLE2.key, ENABLE2_QUESTION, &LINE_KEYS, reserved)?;
    }
    if raw.is_given(&BACKLIGHT_PWM.key) {
        return Ok(());
    }
    say(
        "\nThe backlight is either wired to stay on, or switched by a transistor. The manual's transistor is on GPIO12 (pin 32).",
    );
    ask_line(raw, &BACKLIGHT.key, BACKLIGHT_QUESTION, &LINE_KEYS, reserved)
}

fn show_wiring(lines: &Wiring<ChipLine>, settings: &Settings) {
    say("\nYour wiring is:");
    for (pin, line) in lines.wires.iter().filter(|(pin, _)| !pin.is_control()) {
        let how = if pin.is_backlight() { ", through a transistor" } else { "" };
        say(&format!("    {pin:<10} {}{how}", describe(line)));
    }
    if lines.line(&Pin::Rw).is_none() {
        say("    R/W        ground. Never leave R/W unconnected: a 5 V display could then damage the Pi.");
    }
    if settings.wiring.access == Access::ReadWrite {
        say("lcdterm will read from the display. If it runs on 5 V without a level shifter, that can destroy the Pi.");
    }
    for caution in hardware::cautions(settings) {
        say(&format!("Warning: {caution}."));
    }
}

/// Such as "GPIO22 (pin 15)".
pub fn describe(line: &ChipLine) -> String {
    line.header_pin().map_or(line.to_string(), |pin| format!("{line} (pin {pin})"))
}

/// Asks for lines until `parse` accepts them. If they bring a new warning, the user must also confirm them.
pub fn ask_safe_lines(
    question: &str,
    default: &str,
    before: &Settings,
    parse: impl Fn(&str) -> Result<Settings, Remedy>,
) -> Result<Settings, Failure> {
    let known = hardware::cautions(before);
    let mut default = default;
    loop {
        let settings = ask(question, default, &parse)?;
        let mut cautions = hardware::cautions(&settings);
        cautions.retain(|caution| !known.contains(caution));
        for caution in &cautions {
            say(&format!("Warning: {caution}."));
        }
        if cautions.is_empty() || confirm("Do you want to use it anyway?", false)? {
            return Ok(settings);
        }
        default = "none";
    }
}

/// Checks that the lines exist, and that no other display has them. It touches no pin.
pub fn check_settings(raw: &RawSettings, reserved: &Reserved) -> Result<Settings, Remedy> {
    let settings = Settings::new(raw)?;
    let lines = hardware::locate(&settings).map_err(|error| match error {
        hardware::Error::Config(error) => error.into(),
        other => Remedy(other.to_string()),
    })?;
    check_unreserved(&lines, reserved)?;
    Ok(settings)
}

fn check_unreserved(lines: &Wiring<ChipLine>, reserved: &Reserved) -> Result<(), Remedy> {
    match reserved.line_conflict(lines) {
        Some(conflict) => Err(Remedy(format!("{conflict}. Choose another line"))),
        None => Ok(()),
    }
}

pub fn ask_lines(raw: &mut RawSettings, reserved: &Reserved) -> Result<(), Failure> {
    say("\nFor each wire, give its GPIO number (such as 20) or its pin on the Pi's header (such as pin38).");
    say("Press Ctrl-C to stop without changing anything.");
    let mut questions = vec![
        (&RS.key, "Which line goes to RS (display pin 4)?"),
        (&ENABLE.key, "Which line goes to E (display pin 6)?"),
        (&DATA.key, "Which four lines go to D4, D5, D6 and D7 (display pins 11 to 14)?"),
        (&BACKLIGHT.key, BACKLIGHT_QUESTION),
        (&RW.key, "Which line goes to R/W (display pin 5)? (none if R/W goes to ground)"),
    ];
    if ModuleSettings::new(raw)?.geometry.controllers() > 1 {
        say("A 40x4 display numbers its pins differently, so use the pin names, not the pin numbers.");
        questions.insert(2, (&ENABLE2.key, ENABLE2_QUESTION));
    } else {
        raw.remove(&ENABLE2.key);
    }
    *raw = wiring::with_usual_lines(raw.clone());
    let mut answered = Vec::new();
    for (key, question) in questions {
        answered.push(*key);
        ask_line(raw, key, question, &answered, reserved)?;
    }
    if raw.get(&RW)?.is_some() {
        return ask_logic(raw);
    }
    raw.remove(&LOGIC.key);
    Ok(())
}

/// Asks for `key` until the lines of all the `known` settings, which include it, can be used together.
fn ask_line(
    raw: &mut RawSettings,
    key: &Key,
    question: &str,
    known: &[Key],
    reserved: &Reserved,
) -> Result<(), Failure> {
    *raw = ask(question, &raw.text(key), |answer| {
        let mut trial = raw.clone();
        change(key, answer, &mut trial);
        if key.name == ENABLE2.key.name && trial.get(&ENABLE2) == Ok(None) {
            return Err("A 40x4 display needs a line for each of its two E pins".into());
        }
        let wiring = Wiring { wires: wiring::wires(&trial)?, backlight_active_low: false };
        let wiring = wiring.filter(|pin| known.iter().any(|key| key.name == pin.setting()));
        let lines = gpio::locate(&wiring, &trial.get(&CHIP)?, trial.get(&UAPI)?);
        check_unreserved(&lines.map_err(|error| Remedy(error.to_string()))?, reserved)?;
        Ok(trial)
    })?;
    Ok(())
}

/// Dropping `rw` instead would leave R/W floating.
pub fn ask_logic_if_missing(raw: &mut RawSettings) -> Result<(), Failure> {
    let is_missing = matches!(raw.get(&RW), Ok(Some(_))) && !raw.is_given(&LOGIC.key) && raw.get(&I2C) == Ok(None);
    if is_missing { ask_logic(raw) } else { Ok(()) }
}

fn ask_logic(raw: &mut RawSettings) -> Result<(), Failure> {
    let supplies = [
        ("It runs on 5 V, or I am not sure (lcdterm will never read from it)", "5v"),
        ("It runs on 3.3 V", "3.3v"),
        ("It runs on 5 V, with a level shifter between it and the Pi", "shifted"),
    ];
    let question = "R/W is wired to the Pi, and reading from a 5 V display can destroy the Pi's GPIO. How is your display powered?";
    change(&LOGIC.key, choose(question, &supplies, Some(0))?, raw);
    Ok(())
}

/// Treats the same numbers as header pins. `None` if no line is given as a plain number.
pub fn as_header_pins(settings: &Settings) -> Option<RawSettings> {
    let mut raw = settings.raw.clone();
    let wires = wiring::wires(&raw).ok()?;
    for wires in wires.chunk_by(|(one, _), (other, _)| one.setting() == other.setting()) {
        let pins = wires.iter().map(|(_, line)| match line {
            Line::Offset(number) | Line::HeaderPin(number, _) => Some(format!("pin{number}")),
            _ => None,
        });
        raw.set(key_of(&wires[0].0), &pins.collect::<Option<Vec<_>>>()?.join(","));
    }
    wires.iter().any(|(_, line)| matches!(line, Line::Offset(_))).then_some(raw)
}
