//! Shows the test card, and changes the settings by what the owner sees.

use super::dialogue::{change, choose, confirm, given_up, say};
use super::wiring::ask_size;
use crate::config::Settings;
use crate::config::module::{CONTROLLER, DELAY_SCALE, LAYOUT, ROM};
use crate::config::wiring::Interface;
use crate::config::wiring::{BACKLIGHT_ACTIVE_LOW, DATA};
use crate::diagnostics::Failure;
use crate::doctor::{self, AS_CONFIGURED, Diagnosis, Verdict, backpack, card};
use crate::hd44780::Layout;
use crate::transport::{Backpack, Pin};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Sight {
    Right,
    Nothing,
    Garbage,
    WrongShape,
    GiveUp,
}

const SIGHTS: [(&str, Sight); 5] = [
    ("Just that", Sight::Right),
    ("Nothing, or only blocks", Sight::Nothing),
    ("Other characters", Sight::Garbage),
    ("Part of it, or rows and edges out of place", Sight::WrongShape),
    ("Stop, and change nothing", Sight::GiveUp),
];

const OTHER_BOARD: &str = "If your backpack is of a kind that lcdterm does not know, stop and give its bits, as in
    sudo lcdterm setup --i2c 0x27 --rs 0 --rw 1 --enable 2 --data 4,5,6,7 --backlight 3";
const OTHER_ORDER: &str = "Most often two of D4 to D7 are swapped, or they are all in reverse order.";

pub fn settle(settings: Settings) -> Result<Settings, Failure> {
    let (mut settings, is_proven) = learn_by_reading(settings)?;
    let first_board =
        if let Interface::Backpack { board, .. } = settings.wiring.interface { Some(board) } else { None };
    let is_untried = |board: &&Backpack| first_board.is_some_and(|first| first.chip == board.chip && first != *board);
    let mut other_boards = Backpack::boards().filter(is_untried).filter(|_| !is_proven);
    let mut has_tried_contrast = false;
    let mut has_asked_of_oled = false;
    let mut light_questions = 0;
    loop {
        let _panel = doctor::show_card(&settings, AS_CONFIGURED)?;
        say(&format!("\n{}", card::picture(settings.module.geometry)));
        let mut raw = settings.raw.clone();
        // Text on a dark display can be hard to see at all. Dark both ways, it is put back as it was.
        if let Some(active_low) = polarity(&settings).filter(|_| light_questions < 2) {
            light_questions += 1;
            if !confirm("Is the display's light on?", true)? {
                say(if light_questions == 1 {
                    "Trying the other polarity."
                } else {
                    "Then check the light's jumper, or its wires."
                });
                raw.set(&BACKLIGHT_ACTIVE_LOW.key, &(!active_low).to_string());
                settings = Settings::new(&raw)?;
                continue;
            }
            light_questions = 2;
        }
        say("If it is blank or all blocks, turn the contrast screw slowly from end to end first.");
        match choose("What do you see?", &SIGHTS, 0)? {
            Sight::Right => {
                let roms = [&card::ROM_SIGHTS[..], &[("Something else, or I cannot tell", "any")]].concat();
                let present = roms.iter().position(|&(_, rom)| rom == settings.module.rom.name()).unwrap_or(0);
                let rom = choose("Which three characters stand at ???", &roms, present)?;
                if rom != settings.module.rom.name() {
                    raw.set(&ROM.key, rom);
                }
                return Ok(Settings::new(&raw)?);
            }
            Sight::GiveUp => return Err(given_up("the test card was not seen")),
            Sight::Nothing if !std::mem::replace(&mut has_tried_contrast, true) => {
                say(
                    "\nThat is nearly always the contrast: the small blue screw on a backpack, or the potentiometer on pin 3.",
                );
                say("Text shows only in a narrow part of its range, between blank and all blocks.");
            }
            Sight::WrongShape => {
                ask_size(&mut raw)?;
                let geometry = settings.module.geometry;
                if geometry.size.rows == 1 && Settings::new(&raw).is_ok_and(|new| new.module.geometry == geometry) {
                    say("Trying the other way in which a single row can be wired.");
                    change(&LAYOUT.key, if geometry.layout == Layout::Split { "linear" } else { "split" }, &mut raw);
                }
            }
            sight => match other_boards.next() {
                Some(board) => {
                    say(&format!("\nTrying the wiring of another backpack: {}.", board.name));
                    raw = backpack::with_board(&settings, board)?.raw;
                    light_questions = 0;
                }
                None if sight == Sight::Garbage
                    && !std::mem::replace(&mut has_asked_of_oled, true)
                    && confirm("Is it an OLED, which glows without a backlight?", false)? =>
                {
                    change(&CONTROLLER.key, "ws0010", &mut raw);
                }
                None if sight == Sight::Garbage && settings.module.delay_scale < 2.0 => {
                    say("\nTrying longer waits, for a slow clone.");
                    change(&DELAY_SCALE.key, "3", &mut raw);
                }
                None => {
                    say("\nNo setting is left to try. Switch off, and check each wire and solder joint.");
                    say(if first_board.is_some() { OTHER_BOARD } else { OTHER_ORDER });
                }
            },
        }
        match Settings::new(&raw) {
            Ok(new) => settings = new,
            Err(error) => say(&format!("{}.", error.message)),
        }
    }
}

/// Also returns whether the module has answered.
fn learn_by_reading(mut settings: Settings) -> Result<(Settings, bool), Failure> {
    if let Some(board) = backpack::other_board(&settings) {
        say(&format!("\nIt answers as the backpack `{}`.", board.name));
        settings = backpack::with_board(&settings, board)?;
    }
    let findings = doctor::test(&settings)?;
    match (findings.diagnosis, findings.verdict) {
        (Some(Diagnosis::RwOpen), Verdict::Faulty(fault)) => return Err(Failure::Other(fault)),
        (Some(Diagnosis::WrongOrder(order)), _) if settings.wiring.interface.is_gpio() => {
            let text = settings.raw.text(&DATA.key);
            if let Some(lines) = Vec::from_iter(text.split(',')).last_chunk::<4>() {
                let mut raw = settings.raw.clone();
                raw.set(&DATA.key, &order.map(|index| lines[index].trim()).join(","));
                say(&format!("\nThe data lines are wired in another order: {}.", raw.text(&DATA.key)));
                settings = Settings::new(&raw)?;
            }
        }
        (_, Verdict::Faulty(fault)) => say(&format!("\nFault: {fault}.")),
        (_, Verdict::Good(_)) => {}
    }
    Ok((settings, matches!(findings.diagnosis, Some(Diagnosis::Healthy(_)))))
}

/// Whether the light is taken to be on while its line is low, if it has a line.
fn polarity(settings: &Settings) -> Option<bool> {
    match &settings.wiring.interface {
        Interface::Backpack { bits, .. } => bits.line(&Pin::Backlight).map(|_| bits.backlight_active_low),
        _ => settings.wiring.gpio.line(&Pin::Backlight).map(|_| settings.wiring.gpio.backlight_active_low),
    }
}
