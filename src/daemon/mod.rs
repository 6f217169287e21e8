//! The daemon: one thread and one poll loop around the endpoints, the clients, the timers and the display.

mod client;
mod display;
mod endpoints;
mod footprint;
mod hardware;
mod input;
mod listener;
mod outbox;
mod pacer;
mod painter;
mod preview;
mod server;
mod state;
mod systemd;
mod throttle;

use crate::config::Settings;
use crate::failure::Failure;
use hardware::{Gpio, Simulated};
use server::Server;

/// Runs until SIGTERM or SIGINT.
pub fn serve(settings: &Settings) -> Result<(), Failure> {
    if settings.simulate {
        Server::start(settings, Simulated::new(settings))?.run()
    } else {
        Server::start(settings, Gpio::new(settings))?.run()
    }
}
