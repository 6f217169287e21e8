//! Sets up the knob and the buttons: asks for their lines, and then has the user turn and press them.
//!
//! No line is requested unless the user has named it or confirmed it, and those become only inputs.

use std::time::{Duration, Instant};
use std::{io, thread};

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, poll};

use super::claims::Claims;
use super::dialogue::{change, choose, confirm_optional, input_ended, read_line, say};
use super::gpio::{ask_safe_lines, check_settings, describe};
use crate::config::wiring::{BUTTONS, ENCODER, ENCODER_STEPS};
use crate::config::{RawSettings, Remedy, Settings, optional_line};
use crate::diagnostics::Failure;
use crate::hardware::displays::Reserved;
use crate::hardware::{self, Buttons, controls};
use crate::linux::gpio::{self, Line};
use crate::linux::poll::timeout;
use crate::protocol::KeyAction;
use crate::transport::{Pin, Wiring};

/// The buttons that menus use, and how to describe each.
const USUAL_BUTTONS: [(&str, &str); 4] = [
    ("enter", "the button that chooses (enter), or the knob's push switch (SW)"),
    ("up", "the button that moves up"),
    ("down", "the button that moves down"),
    ("escape", "the button that goes back"),
];
/// Enough to tell the three kinds of encoder apart, even if the user turns one click too many or too few.
const CLICKS: i32 = 5;
/// Longer than a contact needs to count as settled.
const SETTLING: Duration = Duration::from_millis(50);

/// The settings with which a button or a knob has passed its test, or what is wrong with it.
type Tested = Result<Settings, String>;

/// What to do about a button or a knob that has failed its test.
#[derive(Clone, Copy)]
enum Next {
    TryAgain,
    OtherLines,
    Keep,
    LeaveOut,
}

pub fn offer(settings: Settings, claims: &mut Claims) -> Result<Settings, Failure> {
    if settings.wiring.simulate {
        return Ok(settings);
    }
    let present = settings.wiring.controls();
    say("\nThe display works.");
    let question = if present.is_empty() {
        "Do you want to set up buttons or a knob (a rotary encoder)?".into()
    } else {
        format!("It has these controls: {}. Do you want to set up the buttons and the knob again?", present.join(", "))
    };
    if confirm_optional(&question, false) != Some(true) {
        return Ok(settings);
    }
    say("\nFor each wire, give its GPIO number (such as 22) or its pin on the Pi's header (such as pin15).");
    // The old lines are set aside, so that the user can give one of them to something else.
    let old = settings.wiring.gpio;
    let mut raw = settings.raw.clone();
    raw.remove(&ENCODER.key);
    raw.remove(&BUTTONS.key);
    let with_knob = set_up_knob(Settings::new(&raw)?, &old, claims)?;
    let settings = set_up_buttons(with_knob, &old, claims)?;
    if let Some(warning) = settings.menu_warning() {
        say(&format!("\nNote that {warning}."));
    }
    Ok(settings)
}

fn set_up_knob(without: Settings, old: &Wiring<Line>, claims: &mut Claims) -> Result<Settings, Failure> {
    say("\nConnect the knob's + pin to 3.3 V, never to 5 V. The manual has CLK on GPIO17 and DT on GPIO27.");
    let question = "Which two lines go to the knob's CLK and DT? (such as 17,27, or none)";
    let default = list_or_none(&old.lines(|pin| matches!(pin, Pin::Encoder(_))));
    let parse = |answer: &str, reserved: &Reserved| {
        let mut raw = without.raw.clone();
        change(&ENCODER.key, answer, &mut raw);
        check_settings(&raw, reserved)
    };
    add_control(&without, question, &default, claims, parse, test_knob)
}

/// Asks for the lines of one knob or button, and tests it, until it works or the user decides what to do.
fn add_control(
    without: &Settings,
    question: &str,
    default: &str,
    claims: &mut Claims,
    parse: impl Fn(&str, &Reserved) -> Result<Settings, Remedy>,
    test: impl Fn(&Settings, &mut Claims) -> Result<Tested, Failure>,
) -> Result<Settings, Failure> {
    loop {
        let settings = ask_safe_lines(question, default, without, |answer| parse(answer, &claims.reserved))?;
        if settings.wiring.gpio == without.wiring.gpio {
            return Ok(without.clone());
        }
        loop {
            let problem = match test(&settings, claims)? {
                Ok(working) => return Ok(working),
                Err(problem) => problem,
            };
            match ask_next(&problem)? {
                Next::TryAgain => {}
                Next::OtherLines => break,
                Next::Keep => return Ok(settings),
                Next::LeaveOut => return Ok(without.clone()),
            }
        }
    }
}

fn test_knob(settings: &Settings, claims: &mut Claims) -> Result<Tested, Failure> {
    let knob = match free_lines(settings, claims).and_then(|lines| controls::open_knob(&lines, 1)) {
        Ok(knob) => knob,
        Err(error) => return Ok(cannot_use(&error)),
    };
    say(&format!("Turn the knob clockwise by {CLICKS} clicks, and then press Enter on the keyboard."));
    read_line().ok_or_else(input_ended)?;
    // Clockwise transitions minus counterclockwise ones.
    let transitions = match knob.map_or(Ok(0), |knob| knob.finish()) {
        Ok(transitions) => transitions,
        Err(error) => return Ok(cannot_use(&error)),
    };
    Ok(match steps_per_click(transitions) {
        Some(steps) => Ok(with_knob(settings.raw.clone(), transitions, steps)?),
        None if transitions == 0 => Err("The knob did not seem to turn. Check its CLK, DT and GND wires".into()),
        None => Err(format!("The lines changed {} times, which does not fit {CLICKS} clicks", transitions.abs())),
    })
}

fn steps_per_click(transitions: i32) -> Option<i32> {
    [4, 2, 1].into_iter().find(|steps| (transitions.abs() - steps * CLICKS).abs() <= *steps)
}

fn with_knob(mut raw: RawSettings, transitions: i32, steps: i32) -> Result<Settings, Failure> {
    if transitions < 0 {
        let lines = raw.get(&ENCODER)?;
        let swapped: Vec<_> = lines.iter().rev().collect();
        raw.set(&ENCODER.key, &list_or_none(&swapped));
        say("The knob turned the wrong way, so setup has swapped its two lines in the settings.");
    }
    change(&ENCODER_STEPS.key, &steps.to_string(), &mut raw);
    say(&format!("The knob works, with encoder-steps = {steps}."));
    // Three clicks of one kind of knob look like six of another.
    let clicks = transitions.abs() / steps;
    if clicks != CLICKS {
        say(&format!(
            "Setup counted {clicks} clicks. If you turned a different number, that setting is wrong, so run setup again."
        ));
    }
    Ok(Settings::new(&raw)?)
}

fn set_up_buttons(mut settings: Settings, old: &Wiring<Line>, claims: &mut Claims) -> Result<Settings, Failure> {
    say(
        "\nEach button goes between a GPIO line and ground. The manual has enter on GPIO22, up on GPIO5 and down on GPIO24.",
    );
    if !settings.wiring.buttons().is_empty() {
        say("Buttons on GPIO lines replace the backpack's own buttons. To keep those, answer none each time.");
    }
    let mut wanted: Vec<_> = USUAL_BUTTONS.iter().map(|&(name, what)| (name.to_owned(), what.to_owned())).collect();
    for name in old.buttons() {
        if wanted.iter().all(|(known, _)| *known != name) {
            let what = format!("the button named {name}");
            wanted.push((name, what));
        }
    }
    for (name, what) in wanted {
        // Several buttons can have the same name.
        let old_lines = old.lines(|pin| matches!(pin, Pin::Button(known) if *known == name));
        for index in 0..old_lines.len().max(1) {
            let default = old_lines.get(index).map_or("none".into(), |line| line.setting());
            settings = add_button(settings, &name, &what, &default, claims)?;
        }
    }
    Ok(settings)
}

fn add_button(
    without: Settings,
    name: &str,
    what: &str,
    default: &str,
    claims: &mut Claims,
) -> Result<Settings, Failure> {
    let question = format!("\nWhich line goes to {what}? (or none)");
    let parse = |answer: &str, reserved: &Reserved| match optional_line(answer)? {
        Some(line) => with_button(&without, name, &line, reserved),
        None => Ok(without.clone()),
    };
    add_control(&without, &question, default, claims, parse, test_last_button)
}

fn with_button(settings: &Settings, name: &str, line: &Line, reserved: &Reserved) -> Result<Settings, Remedy> {
    let mut items = Vec::new();
    for (pin, line) in &settings.wiring.gpio.wires {
        if let Pin::Button(name) = pin {
            items.push(format!("{name}={}", line.setting()));
        }
    }
    items.push(format!("{name}={}", line.setting()));
    let mut raw = settings.raw.clone();
    raw.set_flag(&BUTTONS.key, BUTTONS.key.name, items);
    check_settings(&raw, reserved)
}

/// Waits until the newest button is pressed, or the user gives up.
fn test_last_button(settings: &Settings, claims: &mut Claims) -> Result<Tested, Failure> {
    let opened = free_lines(settings, claims).and_then(|mut lines| {
        lines.wires.retain(|(pin, _)| matches!(pin, Pin::Button(_)));
        lines.wires.drain(..lines.wires.len().saturating_sub(1));
        Ok(controls::open_buttons(settings, &lines)?.zip(lines.wires.pop()))
    });
    let (mut button, (name, line)) = match opened {
        Ok(Some(opened)) => opened,
        Ok(None) => return Ok(Ok(settings.clone())),
        Err(error) => return Ok(cannot_use(&error)),
    };
    match await_press(&mut *button) {
        Ok(true) => {
            say(&format!("That button works. Its name is {name}."));
            Ok(Ok(settings.clone()))
        }
        Ok(false) => {
            read_line().ok_or_else(input_ended)?;
            Ok(Err(format!("No press arrived. Check that the button connects {} to ground", describe(&line))))
        }
        Err(error) => Ok(cannot_use(&error)),
    }
}

/// Returns false if a line from the keyboard comes first.
fn await_press(button: &mut dyn Buttons) -> io::Result<bool> {
    // A press counts only after the button has been seen to rest.
    button.events(Instant::now())?;
    thread::sleep(SETTLING);
    button.events(Instant::now())?;
    say("Press that button now. If nothing happens, press Enter on the keyboard.");
    let keyboard = io::stdin();
    loop {
        let descriptors = button.descriptors();
        let mut watched = vec![PollFd::new(&keyboard, PollFlags::POLLIN)];
        watched.extend(descriptors.iter().map(|descriptor| PollFd::new(descriptor, PollFlags::POLLIN)));
        match poll(&mut watched, timeout(button.deadline())) {
            Ok(_) | Err(Errno::EINTR) => {}
            Err(error) => return Err(error.into()),
        }
        let has_typed = watched[0].any() != Some(false);
        if button.events(Instant::now())?.iter().any(|event| event.action == KeyAction::Press) {
            return Ok(true);
        }
        if has_typed {
            return Ok(false);
        }
    }
}

/// The lines of the buttons and the knob, once nobody else holds them.
fn free_lines(settings: &Settings, claims: &mut Claims) -> Result<Wiring<gpio::ChipLine>, hardware::Error> {
    claims.borrow(settings);
    let mut lines = hardware::locate(settings)?;
    lines.wires.retain(|(pin, _)| pin.is_control());
    hardware::ensure_free(settings, &lines)?;
    Ok(lines)
}

fn cannot_use(error: &dyn std::error::Error) -> Tested {
    Err(format!("The test cannot run: {error}"))
}

fn ask_next(problem: &str) -> Result<Next, Failure> {
    let choices = [
        ("Try again", Next::TryAgain),
        ("Give other lines", Next::OtherLines),
        ("Keep it in the settings without a test", Next::Keep),
        ("Leave it out", Next::LeaveOut),
    ];
    choose(&format!("{problem}. What do you want to do?"), &choices, Some(choices.len() - 1))
}

fn list_or_none(lines: &[&Line]) -> String {
    let lines: Vec<_> = lines.iter().map(|line| line.setting()).collect();
    if lines.is_empty() { "none".into() } else { lines.join(",") }
}
