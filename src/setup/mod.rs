//! From an installed package to a working display: asks, tests, writes the configuration and starts the service.

mod backlight;
mod card;
mod dialogue;
mod file;
mod gpio;
mod i2c;
mod service;
mod wiring;

use std::path::Path;

use nix::sys::signal::{SigSet, Signal};

use crate::config::dashboard::INTERRUPT;
use crate::config::i2c::BACKPACK;
use crate::config::wiring::{Interface, LINE_KEYS, SIMULATE, is_configured};
use crate::config::{RawSettings, Remedy, Settings};
use crate::diagnostics::Failure;
use crate::doctor::{self, HardwareLease, backpack};
use crate::hardware::displays::{self, Reserved};
use crate::hardware::{self, Connector};
use crate::linux::{DisplayName, systemd};
use crate::types::Light;
pub use dialogue::confirm;
use dialogue::{ask, choose, say};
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
    let reserved = Reserved::by_others(&display);

    let settings = if is_interactive { wiring::ask_connection(raw, &reserved)? } else { Settings::new(&raw)? };
    let mut lease = None;
    claim(&settings, &reserved, &mut lease)?;
    let settings =
        if is_interactive { card::confirm_card(settings, &reserved, &mut lease)? } else { detect_board(settings)? };
    // It cannot be read, so only writing to it shows that it is there.
    if !is_interactive && matches!(settings.wiring.interface, Interface::Aip31068 { .. }) {
        doctor::show_card(&settings, doctor::AS_CONFIGURED)?;
    }
    if !is_configured(&settings.raw) {
        say(&format!("No wiring was given, so lcdterm uses the default: {}.", settings.wiring.summary()));
    }

    let is_first = !is_service_config || !displays::has_run(&display);
    let mut raw = settings.raw;
    raw.remove(&SIMULATE.key);
    if is_first && file.had_no_settings() {
        raw.set(&INTERRUPT.key, FIRST_INTERRUPT);
    }
    // From here on, Ctrl-C would leave the job half done.
    let _ = SigSet::from_iter([Signal::SIGINT]).thread_block();
    file.save(&raw)?;
    if is_service_config && systemd::is_running() {
        return service::start(&display, is_first);
    }
    let config = if is_service_config { String::new() } else { format!(" --config {}", file.path.display()) };
    say(&display.adapt_advice(&format!("To start the daemon, run `lcdterm serve{config}`.")));
    Ok(())
}

/// Makes sure that the hardware in `settings` is available, and borrows it from the daemon if necessary.
fn claim(settings: &Settings, reserved: &Reserved, lease: &mut Option<HardwareLease>) -> Result<(), Failure> {
    if let Some(conflict) = reserved.conflict(settings) {
        return Err(Failure::Configuration(format!(
            "{conflict}, so nothing was changed. Each display needs its own GPIO lines or I2C address. `lcdterm list` shows which are in use"
        )));
    }
    hardware::check(settings)?;
    *lease = lease.take().or_else(|| HardwareLease::take(settings));
    Connector::new(settings).connect(Light::FULL)?;
    Ok(())
}

/// If no board and no bit is given, reading may tell which backpack it is.
fn detect_board(settings: Settings) -> Result<Settings, Failure> {
    let is_described = LINE_KEYS.iter().chain([&BACKPACK.key]).any(|key| settings.raw.is_given(key));
    match if is_described { None } else { backpack::other_board(&settings) } {
        Some(board) => Ok(backpack::with_board(&settings, board)?),
        None => Ok(settings),
    }
}

/// Asks only if a display is already set up.
pub fn ask_which_display() -> Result<DisplayName, Failure> {
    let existing = Vec::from_iter(displays::all().into_iter().filter(displays::is_set_up));
    if existing.is_empty() {
        return Ok(DisplayName::default());
    }
    let mut choices = Vec::from_iter(existing.iter().map(|display| {
        let name = display.description();
        let wiring = displays::settings(display).map(|settings| format!(" ({})", settings.wiring.summary()));
        (format!("Change {name}{}", wiring.unwrap_or_default()), Some(display.clone()))
    }));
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
