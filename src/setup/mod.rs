//! From an installed package to a working display: asks, tests, writes the configuration and starts the service.

mod backlight;
mod card;
mod claims;
mod controls;
mod dialogue;
mod extras;
mod file;
mod gpio;
mod i2c;
mod service;
mod wiring;

use std::path::Path;

use nix::sys::signal::{SigSet, Signal};

use crate::config::dashboard::INTERRUPT;
use crate::config::i2c::BACKPACK;
use crate::config::wiring::{LINE_KEYS, SIMULATE};
use crate::config::{RawSettings, Remedy, Settings};
use crate::diagnostics::Failure;
use crate::doctor::{self, backpack};
use crate::hardware::{self, displays};
use crate::linux::{DisplayName, systemd};
use claims::Claims;
use dialogue::{ask, cancelled, choose, confirm, say};
use extras::Extras;
use file::ConfigFile;
pub use service::remove;

/// How often a new installation shows trouble over the user's text.
const FIRST_INTERRUPT: &str = "1m";

/// Unless it is interactive, the flags and the file must say everything, and any error changes nothing.
pub fn run(flags: RawSettings, path: Option<&Path>, is_interactive: bool) -> Result<(), Failure> {
    let display = flags.display.clone();
    let is_service_config = path.is_none_or(|path| path == display.config_file());
    let mut file = ConfigFile::open(path.unwrap_or(&display.config_file()))?;
    let raw = file.merge_with(&flags, is_interactive)?;
    let mut claims = Claims::new(&display);
    let settings = if is_interactive { ask_everything(raw, &mut claims)? } else { take_as_given(&raw, &mut claims)? };
    let has_service = is_service_config && systemd::is_running();
    let extras = if is_interactive && has_service { Extras::offer(&settings) } else { Extras::default() };

    let is_first = !is_service_config || !displays::has_run(&display);
    let simulate = if settings.wiring.simulate { " --simulate" } else { "" };
    let mut raw = settings.raw;
    raw.remove(&SIMULATE.key);
    if is_first && file.had_no_settings() {
        raw.set(&INTERRUPT.key, FIRST_INTERRUPT);
        say(&format!(
            "\nWhen something is wrong, such as a full disk, the dashboard shows it over your text for a few seconds every minute.\n\
             To stop that, change `{}` from \"{FIRST_INTERRUPT}\" to \"never\" in {}.",
            INTERRUPT.key.name,
            file.path.display()
        ));
    }
    // From here on, Ctrl-C or a lost SSH connection would leave the job half done.
    let _ = SigSet::from_iter([Signal::SIGINT, Signal::SIGQUIT, Signal::SIGHUP, Signal::SIGTERM]).thread_block();
    file.save(&raw)?;
    if has_service {
        extras.apply(&display);
        return service::start(&display, is_first);
    }
    let config = if is_service_config { String::new() } else { format!(" --config {}", file.path.display()) };
    say(&format!("To start the daemon, run `lcdterm serve{config}{simulate}`."));
    Ok(())
}

fn ask_everything(raw: RawSettings, claims: &mut Claims) -> Result<Settings, Failure> {
    let mut settings = wiring::ask_connection(raw, &claims.reserved)?;
    claims.claim(&settings)?;
    while let Err(failure) = ensure_present(&settings) {
        say(&format!("\nThe display was not found: {failure}."));
        if !confirm("Do you want to choose the connection again?", false)? {
            return Err(cancelled("the display was not found"));
        }
        settings = wiring::ask_connection(wiring::without_connection(settings.raw), &claims.reserved)?;
        claims.claim(&settings)?;
    }
    let settings = card::confirm_card(settings, claims)?;
    let settings = controls::offer(settings, claims)?;
    backlight::offer_timeout(settings)
}

fn take_as_given(raw: &RawSettings, claims: &mut Claims) -> Result<Settings, Failure> {
    let mut settings = Settings::new(raw)?;
    for warning in settings.warnings().into_iter().chain(hardware::cautions(&settings)).chain(settings.menu_warning()) {
        log::warn!("{warning}");
    }
    claims.claim(&settings)?;
    if let Some(problem) = ensure_present(&settings)? {
        log::warn!("cannot set the backlight: {problem}");
    }
    // If no board and no bit is given, reading may tell which backpack it is.
    if !LINE_KEYS.iter().chain([&BACKPACK.key]).any(|key| raw.is_given(key)) {
        if let Some(board) = backpack::other_board(&settings) {
            settings = backpack::with_board(&settings, board)?;
        }
    }
    Ok(settings)
}

/// If an I2C device must not be read, only writing to it shows that it is there. Returns the backlight's problem, if
/// that writing has found one.
fn ensure_present(settings: &Settings) -> Result<Option<String>, Failure> {
    let interface = &settings.wiring.interface;
    if interface.is_gpio() || interface.can_probe() {
        return Ok(None);
    }
    Ok(doctor::show_card(settings, doctor::AS_CONFIGURED)?.backlight_problem())
}

/// Asks only if a display is already set up.
pub fn ask_which_display() -> Result<DisplayName, Failure> {
    let existing: Vec<_> = displays::all().into_iter().filter(displays::is_set_up).collect();
    if existing.is_empty() {
        return Ok(DisplayName::default());
    }
    let mut choices = Vec::new();
    for display in &existing {
        let name = display.description();
        let wiring = displays::settings(display).map(|settings| format!(" ({})", settings.wiring.summary()));
        choices.push((format!("Change {name}{}", wiring.unwrap_or_default()), Some(display.clone())));
    }
    choices.push(("Add another display".into(), None));
    if let Some(display) = choose("A display is already set up. What do you want to do?", &choices, Some(0))? {
        return Ok(display);
    }
    let default = if existing.contains(&DisplayName::default()) { "" } else { "default" };
    ask("\nWhat should the new display be called? (one word, such as shed)", default, |answer| {
        let display = answer.parse().map_err(Remedy)?;
        if existing.contains(&display) {
            Err(Remedy(format!("{display} is already set up. Choose another name")))
        } else {
            Ok(display)
        }
    })
}
