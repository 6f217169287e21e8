//! The daemon: one thread and one loop around the clients, the screen and the output.

mod clients;
mod configuration;
mod notices;
mod output;
mod presses;
mod server;
mod signals;

use std::sync::atomic::Ordering;
use std::time::Instant;

use crate::config::Settings;
use crate::diagnostics::Failure;
use crate::linux::systemd;
use crate::protocol::{CLOCKWISE, COUNTERCLOCKWISE, SystemState};
use crate::screen::{Origin, Screen};
use clients::Input;
pub use configuration::Source;
use configuration::{Configuration, SettingsState};
use notices::Notices;
#[cfg(feature = "internals")]
pub use output::Schedule;
use output::{Painter, StateFile};
use server::Server;
use signals::{Exit, Signals};

/// Runs until SIGTERM or SIGINT.
pub fn serve(source: &Source) -> Result<(), Failure> {
    let inherited = systemd::take_descriptors();
    let signals = Signals::watch()
        .map_err(|error| Failure::Other(format!("cannot watch for signals: {error}. Raise the limit on open files")))?;
    let mut server = Server::start(Configuration::load(source)?, systemd::state_at_start(), &inherited, &signals)?;
    while server.run(&signals)? == Exit::Reload {
        signals.reloading.store(true, Ordering::Relaxed);
        server = server.reload(Configuration::load(source)?, &inherited, &signals)?;
        signals.reloading.store(false, Ordering::Relaxed);
    }
    server.stop();
    Ok(())
}

/// Shows "Safe to unplug". This runs after the daemon has exited.
pub fn power_off(settings: Settings) -> Result<(), Failure> {
    let mut screen = blank_screen(&settings);
    // The message covers the saved text, but the backlight keeps its switch, brightness and color.
    if let Some((saved, _)) = state_file(&settings).as_ref().and_then(StateFile::load) {
        let mut input = Input::new(&screen, &settings.terminal, Origin::Fifo);
        input.feed(&saved, &mut screen, Instant::now(), &mut |_, _, _| {});
        screen.end_all_layers();
    }
    Notices::new(&settings, None, SystemState::PoweringOff).power_off(&mut screen, Instant::now());
    let configuration = Configuration { settings, state: SettingsState::Untested, error: None };
    Painter::start(&configuration, &mut screen, None, false).map(drop)
}

fn blank_screen(settings: &Settings) -> Screen {
    let mut screen = Screen::new(settings.module.geometry.size, true);
    configure(&mut screen, settings);
    screen
}

/// Applies the settings that the screen needs, other than its size.
fn configure(screen: &mut Screen, settings: &Settings) {
    screen.shaper = settings.shaper();
    screen.idle = settings.idle();
    let keys = settings.key_names();
    let has = |names: [&str; 2]| keys.iter().any(|key| names.contains(&key.as_str()));
    screen.wraps_menus = has(["up", COUNTERCLOCKWISE]) != has(["down", CLOCKWISE]);
    screen.set_two_lines(settings.module.geometry.needs_two_lines());
    screen.set_backlight_timeout(settings.terminal.backlight_timeout, Instant::now());
}

fn can_answer_menus(settings: &Settings) -> bool {
    settings.terminal.allow_press || settings.key_names().iter().any(|name| name == "enter")
}

fn state_file(settings: &Settings) -> Option<StateFile> {
    Some(StateFile::new(settings.terminal.state.as_deref()?, settings.module.geometry.size))
}
