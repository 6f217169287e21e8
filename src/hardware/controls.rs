//! Opens the buttons and the knob that are on GPIO lines.

use super::buttons::WiredButtons;
use super::encoder::RotaryEncoder;
use super::{Buttons, Error, gpio_error};
use crate::config::Settings;
use crate::linux::gpio::{ChipLine, claim_buttons};
use crate::transport::{Pin, Wiring};

pub fn open_buttons(settings: &Settings, lines: &Wiring<ChipLine>) -> Result<Option<Box<dyn Buttons>>, Error> {
    let buttons = lines.lines(|pin| matches!(pin, Pin::Button(_)));
    if buttons.is_empty() {
        return Ok(None);
    }
    let inputs = claim_buttons(&buttons).map_err(|error| gpio_error(error, settings))?;
    Ok(Some(Box::new(WiredButtons::new(inputs, lines.buttons()))))
}

pub fn open_knob(lines: &Wiring<ChipLine>, steps_per_detent: i8) -> Result<Option<RotaryEncoder>, Error> {
    let [first, second] = lines.lines(|pin| matches!(pin, Pin::Encoder(_)))[..] else { return Ok(None) };
    let failed = |error: &dyn std::fmt::Display| {
        Error::Unavailable(format!("the lines of `encoder` must be on a GPIO chip with interrupts: {error}"))
    };
    let watch = |line: &ChipLine| line.chip.watch(line.offset).map_err(|error| failed(&error));
    let knob = RotaryEncoder::start([watch(first)?, watch(second)?], steps_per_detent);
    knob.map(Some).map_err(|error| failed(&error))
}
