//! Borrows the hardware from a running daemon.

use crate::client::{Address, Client};
use crate::config::Settings;
use crate::hardware;
use crate::linux::systemd;
use crate::protocol::{AccessMode, Command, Encoder, Report};

/// A daemon that has let go of its hardware, and takes it back when this is dropped.
pub struct HardwareLease {
    /// The daemon's report from before it released the hardware.
    pub report: Report,
    _connection: Client,
}

impl HardwareLease {
    /// Borrows the hardware from this display's daemon, if that holds it or keeps trying to open it.
    /// This never starts a daemon.
    pub fn take(settings: &Settings) -> Option<Self> {
        if settings.wiring.simulate {
            return None;
        }
        let display = &settings.raw.display;
        let others = Address::choose(None, display.name().map(|_| display.clone())).sockets();
        for socket in [settings.terminal.socket.clone()].into_iter().chain(others) {
            if systemd::would_start_service(&socket) {
                continue;
            }
            let Ok(connection) = Client::connect(&Address::Socket(socket)) else { continue };
            if let Some(lease) = Self::take_from(connection, settings) {
                return Some(lease);
            }
        }
        None
    }

    fn take_from(mut connection: Client, settings: &Settings) -> Option<Self> {
        let report = connection.report().ok()?;
        // A daemon that is retrying holds the hardware only for a moment each time.
        if report.mode != AccessMode::Waiting && !hardware::is_held_by_lcdterm(settings) {
            return None;
        }
        // Without GPIO lines, only a daemon at the same address can be in the way.
        let address = settings.wiring.interface.i2c().map(|device| device.address);
        if settings.wiring.gpio.wires.is_empty() && report.i2c_address.is_some_and(|other| Some(other) != address) {
            return None;
        }
        connection.send(&Encoder::of(Command::Lend)).and_then(|()| connection.size()).ok()?;
        if hardware::is_held_by_lcdterm(settings) { None } else { Some(Self { report, _connection: connection }) }
    }
}
