//! Finds the lines of the backlight, the buttons and the knob that cannot be had. The text goes on without those.

use super::{Error, ensure_free, locate_wires};
use crate::config::Settings;
use crate::linux::gpio::Line;
use crate::transport::{Pin, Wiring};

#[derive(Default)]
pub struct Missing(Vec<((Pin, Line), Error)>);

impl Missing {
    /// It touches no pin. It fails for an error in the settings and, with `is_booting`, for a chip that udev may yet bring.
    pub fn find(settings: &Settings, is_booting: bool) -> Result<Self, Error> {
        let mut missing = Vec::new();
        for wire in settings.wiring.gpio.filter(Pin::is_accessory).wires {
            match check(settings, &wire) {
                Ok(()) => {}
                Err(error @ Error::Config(_)) => return Err(error),
                Err(error @ Error::Absent(_)) if is_booting => return Err(error),
                Err(error) => missing.push((wire, error)),
            }
        }
        Ok(Self(missing))
    }

    /// The wires that can be used. A button goes alone, but a knob or an RGB backlight is no use without all its lines.
    pub fn remaining(&self, wiring: &Wiring<Line>) -> Wiring<Line> {
        let mut remaining = wiring.clone();
        for (lost, _) in &self.0 {
            let is_button = matches!(lost.0, Pin::Button(_));
            remaining.wires.retain(|wire| if is_button { wire != lost } else { wire.0.setting() != lost.0.setting() });
        }
        remaining
    }

    pub fn problems(&self) -> impl Iterator<Item = String> {
        self.0.iter().map(|((pin, _), error)| match pin {
            Pin::Button(name) => format!("cannot use the button {name}: {error}"),
            Pin::Encoder(_) => format!("cannot use the knob: {error}"),
            _ => format!("cannot set the backlight: {error}"),
        })
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_any_back(&self, settings: &Settings) -> bool {
        self.0.iter().any(|(wire, _)| check(settings, wire).is_ok())
    }
}

fn check(settings: &Settings, wire: &(Pin, Line)) -> Result<(), Error> {
    ensure_free(settings, &locate_wires(settings, Wiring { wires: vec![wire.clone()], backlight_active_low: false })?)
}
