//! Asks which GPIO lines go to the display. Nothing is driven here.

use super::dialogue::{ask, change, choose, confirm, say};
use crate::config::i2c::I2C;
use crate::config::module::ModuleSettings;
use crate::config::wiring::{self, BACKLIGHT, BACKLIGHT_PWM, CHIP, DATA, ENABLE, ENABLE2, LOGIC, RS, RW, UAPI, key_of};
use crate::config::{Key, RawSettings, Remedy, Settings};
use crate::diagnostics::Failure;
use crate::hardware;
use crate::hardware::displays::Reserved;
use crate::linux::gpio::{self, ChipLine, Line};
use crate::transport::{Pin, Wiring};

const BACKLIGHT_QUESTION: &str = "Which line switches the backlight's transistor? (none if it has no transistor, or three lines for red, green and blue)";

/// Shows the wiring, and asks for another until the user confirms it.
pub fn confirm_lines(mut raw: RawSettings, reserved: &Reserved) -> Result<Settings, Failure> {
    loop {
        let located = Settings::new(&raw)
            .map_err(hardware::Error::Config)
            .and_then(|settings| Ok((hardware::locate(&settings)?, settings)));
        match located {
            Ok((lines, _)) if !wiring::is_configured(&raw) && reserved.line_conflict(&lines).is_some() => {
                say("\nAnother display uses the usual GPIO lines, so this one needs others.");
            }
            Ok((lines, settings)) => {
                show_wiring(&lines, &settings);
                if let Some(conflict) = reserved.line_conflict(&lines) {
                    say(&format!("That cannot be right, because {conflict}."));
                } else if confirm("Is this your wiring, and may lcdterm use these GPIO lines as outputs?", false)? {
                    // They are written even if they are the defaults, to record that they were confirmed.
                    for key in [&RS.key, &ENABLE.key, &DATA.key] {
                        if !raw.is_given(key) {
                            raw.set(key, key.default.unwrap_or_default());
                        }
                    }
                    return Ok(Settings::new(&raw)?);
                }
            }
            Err(hardware::Error::Config(error)) => say(&format!("\n{}.", error.message)),
            Err(error) => return Err(error.into()),
        }
        ask_lines(&mut raw, reserved)?;
    }
}

fn show_wiring(lines: &Wiring<ChipLine>, settings: &Settings) {
    let is_default = !wiring::is_configured(&settings.raw);
    say(if is_default { "\nThe usual wiring, from the README, is:" } else { "\nYour wiring is:" });
    for (pin, line) in lines.wires.iter().filter(|(pin, _)| !pin.is_control()) {
        let how = if pin.is_backlight() { ", through a transistor" } else { "" };
        say(&format!("    {pin:<10} {}{how}", describe(line)));
    }
    if lines.line(&Pin::Rw).is_none() {
        say("    R/W        ground. Never leave R/W unconnected: a 5 V display could then damage the Pi.");
    }
    if is_default {
        say("If a transistor switches your backlight, you can give its line after this.");
    }
    for caution in hardware::cautions(settings) {
        say(&format!("Warning: {caution}."));
    }
}

/// Such as "GPIO22 (pin 15)".
pub fn describe(line: &ChipLine) -> String {
    line.header_pin().map_or(line.to_string(), |pin| format!("{line} (pin {pin})"))
}

/// The usual wiring does not say whether the backlight has a transistor, which would leave it dark.
/// `before` is the settings that the user was shown first. If they had to enter other lines, they were asked then.
pub fn ask_backlight_if_unknown(
    before: &RawSettings,
    settings: Settings,
    reserved: &Reserved,
) -> Result<Settings, Failure> {
    let raw = &settings.raw;
    let was_asked = [RS.key, ENABLE.key, DATA.key, RW.key].iter().any(|key| raw.text(key) != before.text(key));
    if was_asked || raw.is_given(&BACKLIGHT.key) || raw.is_given(&BACKLIGHT_PWM.key) {
        return Ok(settings);
    }
    say(
        "\nThe backlight is either wired to stay on, or switched by a transistor. The manual's transistor is on GPIO12 (pin 32).",
    );
    ask_safe_lines(BACKLIGHT_QUESTION, "none", &settings, |answer| {
        let mut trial = raw.clone();
        change(&BACKLIGHT.key, answer, &mut trial);
        check_settings(&trial, reserved)
    })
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
        questions.insert(2, (&ENABLE2.key, "Which line goes to the second E pin?"));
    } else {
        raw.remove(&ENABLE2.key);
    }
    for count in 1..=questions.len() {
        let (key, question) = questions[count - 1];
        let answered: Vec<_> = questions[..count].iter().map(|(key, _)| key.name).collect();
        *raw = ask(question, &raw.text(key), |answer| {
            let mut trial = raw.clone();
            change(key, answer, &mut trial);
            check_answers(&trial, key, &answered, reserved).map(|()| trial)
        })?;
    }
    if raw.get(&RW)?.is_some() { ask_logic(raw) } else { Ok(()) }
}

/// Checks the lines that have been asked for so far, the last of which is `key`.
fn check_answers(raw: &RawSettings, key: &Key, answered: &[&str], reserved: &Reserved) -> Result<(), Remedy> {
    let mut wires = wiring::wires(raw)?;
    wires.retain(|(pin, _)| answered.contains(&key_of(pin).name));
    if key.name == ENABLE2.key.name && raw.get(&ENABLE2) == Ok(None) {
        return Err("A 40x4 display needs a line for each of its two E pins".into());
    }
    let wiring = Wiring { wires, backlight_active_low: false };
    let lines = gpio::locate(&wiring, &raw.get(&CHIP)?, raw.get(&UAPI)?, |pin| key_of(pin).name == key.name);
    check_unreserved(&lines.map_err(|error| Remedy(error.to_string()))?, reserved)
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
