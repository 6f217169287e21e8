//! Shows the test card, and tries one fix after another until the owner sees it.

use super::backlight::ask_about_backlight;
use super::claims::Claims;
use super::dialogue::{cancelled, change, choose, confirm, say};
use super::{gpio, i2c, wiring};
use crate::config::module::{CONTROLLER, DELAY_SCALE, LAYOUT, ROM};
use crate::config::wiring::{BackpackSettings, DATA, Interface};
use crate::config::{RawSettings, Settings, forbid_reads};
use crate::diagnostics::Failure;
use crate::doctor::{self, AS_CONFIGURED, Diagnosis, LARGER_DELAY_SCALE, Order, Verdict, backpack, card};
use crate::hardware;
use crate::hardware::displays::Reserved;
use crate::hd44780::{HD44780, Layout, WS0010};
use crate::linux::gpio::Line;
use crate::transport::{Backpack, Pin};
use crate::types::Rom;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Symptom {
    Blank,
    Garbage,
    WrongSize,
}

#[derive(Clone, Copy)]
enum Answer {
    Right,
    Wrong(Symptom),
    Stop,
    /// An OLED often shows the card with the wrong controller too, and fails only later.
    RightOnOled,
}

const ANSWERS: [(&str, Answer); 5] = [
    ("The same as the picture", Answer::Right),
    ("Nothing, or only solid blocks", Answer::Wrong(Symptom::Blank)),
    ("Other characters", Answer::Wrong(Symptom::Garbage)),
    ("Only part of the picture, or rows and edges in the wrong place", Answer::Wrong(Symptom::WrongSize)),
    ("I want to stop without changing anything", Answer::Stop),
];

#[derive(Clone, Copy)]
enum Fix {
    RwOnGround,
    HeaderPins,
    Contrast,
    OtherBackpack(&'static Backpack),
    Oled,
    LongerWaits,
    Size,
    EnterWiringAgain,
}

impl Fix {
    /// In the order in which they are tried. `has_answered` says that reading has shown the wiring to be right.
    fn all(settings: &Settings, has_answered: bool) -> Vec<Self> {
        let interface = &settings.wiring.interface;
        let mut fixes = Vec::new();
        // This comes first, because it is the one mistake that can do harm.
        if interface.is_gpio() && settings.wiring.gpio.line(&Pin::Rw).is_none() {
            fixes.push(Self::RwOnGround);
        }
        if interface.is_gpio() && !has_answered {
            fixes.push(Self::HeaderPins);
        }
        if settings.module.controller.has_contrast {
            fixes.push(Self::Contrast);
        }
        match interface.backpack() {
            Some(&BackpackSettings { board: tried, .. }) if !has_answered => {
                let others = Backpack::boards().filter(|&board| board.chip == tried.chip && board != tried);
                fixes.extend(others.map(Self::OtherBackpack));
            }
            _ => {}
        }
        if *settings.module.controller == HD44780 {
            fixes.push(Self::Oled);
        }
        fixes.extend([Self::LongerWaits, Self::Size, Self::EnterWiringAgain]);
        fixes
    }

    fn cures(self, symptom: Symptom) -> bool {
        match self {
            Self::RwOnGround | Self::HeaderPins | Self::Contrast => symptom == Symptom::Blank,
            Self::Oled => symptom == Symptom::Garbage,
            Self::OtherBackpack(_) | Self::LongerWaits | Self::EnterWiringAgain => symptom != Symptom::WrongSize,
            Self::Size => symptom == Symptom::WrongSize,
        }
    }

    /// Whether it may be tried more than once.
    fn repeats(self) -> bool {
        matches!(self, Self::Size | Self::EnterWiringAgain)
    }

    /// The settings to try next, or `None` if this fix does not apply after all.
    fn apply(self, settings: &Settings, reserved: &Reserved) -> Result<Option<RawSettings>, Failure> {
        let mut raw = settings.raw.clone();
        match self {
            Self::RwOnGround => {
                if confirm("\nDoes the display's pin 5 (R/W) go straight to ground?", true)? {
                    return Ok(None);
                }
                say(
                    "If it goes nowhere, stop and switch the Pi off now. If it goes to the Pi, lcdterm must know its line.",
                );
                gpio::ask_wiring(&mut raw, reserved)?;
                raw = gpio::confirm_lines(raw, reserved)?.raw;
            }
            Self::HeaderPins => {
                let is_pi = hardware::locate(settings)?.wires.iter().all(|(_, line)| line.chip.is_header());
                if !is_pi {
                    return Ok(None);
                }
                let Some(pins) = gpio::as_header_pins(settings) else { return Ok(None) };
                say("\nA Pi's pins have two sets of numbers. For example, GPIO20 is pin 38 on the header.");
                if !confirm("Did you give the header's pin numbers, instead of GPIO numbers?", false)? {
                    return Ok(None);
                }
                raw = gpio::confirm_lines(pins, reserved)?.raw;
            }
            Self::Contrast => {
                say("\nThe contrast is probably wrong. Text is visible only in a narrow part of its range.");
                say(
                    "Slowly turn the small screw on the backpack, or the potentiometer on display pin 3, from one end to the other.",
                );
            }
            Self::OtherBackpack(board) => {
                say(&format!("\nTrying the wiring of another type of backpack: {}.", board.name));
                raw = backpack::with_board(settings, board)?.raw;
            }
            Self::Oled if confirm("Is it an OLED, which glows without a backlight?", false)? => {
                change(&CONTROLLER.key, &WS0010.setting(), &mut raw);
            }
            Self::LongerWaits if settings.module.delay_scale < LARGER_DELAY_SCALE.into() => {
                say("\nTrying longer delays, in case the wires are long or the display's controller is slow.");
                change(&DELAY_SCALE.key, &LARGER_DELAY_SCALE.to_string(), &mut raw);
            }
            Self::Oled | Self::LongerWaits => return Ok(None),
            Self::Size => {
                wiring::ask_size(&mut raw)?;
                let geometry = settings.module.geometry;
                match Settings::new(&raw) {
                    Ok(new) if geometry.size.rows == 1 && new.module.geometry == geometry => {
                        say("A one-row display has one of two layouts. Trying the other one.");
                        change(
                            &LAYOUT.key,
                            if geometry.layout == Layout::Split { "linear" } else { "split" },
                            &mut raw,
                        );
                    }
                    Err(_) if settings.wiring.interface.is_gpio() => raw = gpio::confirm_lines(raw, reserved)?.raw,
                    _ => {}
                }
            }
            Self::EnterWiringAgain => raw = enter_wiring_again(settings, reserved)?,
        }
        Ok(Some(raw))
    }
}

fn enter_wiring_again(settings: &Settings, reserved: &Reserved) -> Result<RawSettings, Failure> {
    let mut raw = settings.raw.clone();
    say("\nThere are no more settings to try. Switch the Pi off, and check each wire and solder joint.");
    match settings.wiring.interface {
        Interface::Gpio => {
            say("Most often, two of the wires to D4 to D7 are swapped, or all four are in reverse order.");
            if confirm("Do you want to enter the wiring again?", true)? {
                gpio::ask_lines(&mut raw, reserved)?;
                raw = gpio::confirm_lines(raw, reserved)?.raw;
            }
        }
        Interface::Backpack(_) => {
            say(
                "If lcdterm does not know your type of backpack, stop and give the bit number of each pin, for example:",
            );
            say("    `sudo lcdterm setup --i2c 0x27 --rs 0 --rw 1 --enable 2 --data 4,5,6,7 --backlight 3`");
        }
        Interface::BuiltIn { .. } => {
            if confirm("Do you want to choose another board?", true)? {
                i2c::ask_built_in(&mut raw, reserved, &[])?;
            }
        }
    }
    Ok(raw)
}

pub fn confirm_card(settings: Settings, claims: &mut Claims) -> Result<Settings, Failure> {
    let (settings, has_answered) = learn_by_reading(settings)?;
    let mut fixes = Fix::all(&settings, has_answered);
    let mut settings = ask_about_backlight(settings, claims)?;
    loop {
        let symptom = match look(&settings)? {
            Answer::Right => return ask_rom(give_up_failed_reads(settings)?),
            Answer::RightOnOled => {
                say("\nAn OLED needs a start sequence of its own. Trying that.");
                let mut raw = settings.raw.clone();
                change(&CONTROLLER.key, &WS0010.setting(), &mut raw);
                match Settings::new(&raw) {
                    Ok(new) => settings = new,
                    Err(error) => say(&format!("{}.", error.message)),
                }
                continue;
            }
            Answer::Wrong(symptom) => symptom,
            Answer::Stop => return Err(cancelled("you stopped at the test card")),
        };
        let Some(raw) = next_fix(&mut fixes, symptom, &settings, &claims.reserved)? else { continue };
        let new = match Settings::new(&raw) {
            Ok(new) => new,
            Err(error) => {
                say(&format!("{}.", error.message));
                continue;
            }
        };
        let is_rewired = new.wiring.gpio != settings.wiring.gpio || new.wiring.interface != settings.wiring.interface;
        settings = new;
        if is_rewired {
            claims.claim(&settings)?;
            if settings.wiring.interface.is_gpio() {
                settings = learn_by_reading(settings)?.0;
            }
            settings = ask_about_backlight(settings, claims)?;
        }
    }
}

/// The text is right, so the display is there. If it still does not answer, the daemon should not keep trying.
fn give_up_failed_reads(settings: Settings) -> Result<Settings, Failure> {
    if !settings.wiring.interface.is_gpio() || doctor::test(&settings)?.diagnosis != Some(Diagnosis::NoAnswer) {
        return Ok(settings);
    }
    say(
        "\nThe display shows text but cannot be read, so lcdterm will only write to it. Run setup again once you have fixed that.",
    );
    let mut raw = settings.raw;
    forbid_reads(&mut raw);
    Ok(Settings::new(&raw)?)
}

fn next_fix(
    fixes: &mut Vec<Fix>,
    symptom: Symptom,
    settings: &Settings,
    reserved: &Reserved,
) -> Result<Option<RawSettings>, Failure> {
    while let Some(index) = fixes.iter().position(|fix| fix.cures(symptom)) {
        let fix = if fixes[index].repeats() { fixes[index] } else { fixes.remove(index) };
        if let Some(raw) = fix.apply(settings, reserved)? {
            return Ok(Some(raw));
        }
    }
    Ok(None)
}

fn look(settings: &Settings) -> Result<Answer, Failure> {
    let _panel = doctor::show_card(settings, AS_CONFIGURED)?;
    say(&format!("\n{}", card::picture(settings.module.geometry)));
    say("The display shows three other characters in place of ???, and that is right.");
    if settings.module.controller.has_contrast {
        say(
            "If the display is blank or shows only blocks, first turn its contrast screw slowly through its whole range.",
        );
    }
    let mut answers = ANSWERS.to_vec();
    if *settings.module.controller == HD44780 {
        answers
            .push(("The same as the picture, but it is an OLED, which glows without a backlight", Answer::RightOnOled));
    }
    choose("What does the display show?", &answers, Some(0))
}

fn ask_rom(settings: Settings) -> Result<Settings, Failure> {
    let _panel = doctor::show_card(&settings, AS_CONFIGURED)?;
    let mut roms = [&card::ROM_SAMPLES[..], &[("Something else, or I cannot tell", Rom::Any)]].concat();
    roms.retain(|&(_, rom)| settings.module.controller.font_table(rom).is_some());
    let present = roms.iter().position(|&(_, rom)| rom == settings.module.rom);
    let rom = choose(
        "Which three characters does the display show where the picture has ???, in its top row?",
        &roms,
        present,
    )?;
    let mut raw = settings.raw;
    if rom != settings.module.rom {
        raw.set(&ROM.key, rom.name());
    }
    Ok(Settings::new(&raw)?)
}

/// Also returns whether the display has answered.
fn learn_by_reading(mut settings: Settings) -> Result<(Settings, bool), Failure> {
    if let Some(board) = backpack::other_board(&settings) {
        say(&format!("\nThe backpack appears to be of type `{}`.", board.name));
        settings = backpack::with_board(&settings, board)?;
    }
    let findings = doctor::test(&settings)?;
    let is_known_good = matches!(
        findings.diagnosis,
        Some(Diagnosis::Healthy(_) | Diagnosis::WrongOrder(_) | Diagnosis::NeedsLongerDelays)
    );
    match (findings.diagnosis, findings.verdict) {
        (Some(Diagnosis::RwOpen | Diagnosis::RsOpen), Verdict::Faulty(fault)) => return Err(Failure::Other(fault)),
        (Some(Diagnosis::WrongOrder(order)), _) if settings.wiring.interface.is_gpio() => {
            settings = with_data_order(&settings, order)?;
            say(&format!("\nThe data lines are wired in a different order. Using {}.", settings.raw.text(&DATA.key)));
        }
        (Some(Diagnosis::NeedsLongerDelays), _) => {
            say(
                "\nThe display answers only with longer delays, so setup has set `delay-scale`. Wires under 30 cm are more reliable.",
            );
            settings.raw.set(&DELAY_SCALE.key, &LARGER_DELAY_SCALE.to_string());
            settings = Settings::new(&settings.raw)?;
        }
        (_, Verdict::Faulty(fault)) => say(&format!("\nFault: {fault}.")),
        (_, Verdict::Good(_)) => {}
    }
    Ok((settings, is_known_good))
}

/// Reorders D4 to D7. If there are eight data lines, D0 to D3 stay as they are.
fn with_data_order(settings: &Settings, order: Order) -> Result<Settings, Failure> {
    let mut lines: Vec<_> = settings.raw.get(&DATA)?.iter().map(Line::setting).collect();
    let nibble = lines.split_off(lines.len() - 4);
    lines.extend(order.map(|index| nibble[index].clone()));
    let mut raw = settings.raw.clone();
    raw.set(&DATA.key, &lines.join(","));
    Ok(Settings::new(&raw)?)
}
