//! Finds out the backlight's polarity, or whether it has color, by asking what the owner sees.

use super::dialogue::{confirm, say};
use super::{claim, i2c};
use crate::config::Settings;
use crate::config::light::BACKLIGHT_COLOR;
use crate::config::wiring::{BACKLIGHT_ACTIVE_LOW, Interface};
use crate::diagnostics::Failure;
use crate::doctor::{self, AS_CONFIGURED};
use crate::hardware::displays::Reserved;
use crate::transport::Pin;

/// This comes before the test card, because text on a dark display can be hard to see at all.
pub fn ask_about_backlight(settings: Settings, reserved: &Reserved) -> Result<Settings, Failure> {
    match &settings.wiring.interface {
        Interface::Aip31068 { led_driver: Some(_), .. } => ask_about_color(settings, reserved),
        Interface::Backpack { bits, .. } if bits.line(&Pin::Backlight).is_some() => {
            ask_polarity(&settings, bits.backlight_active_low)
        }
        Interface::Gpio if settings.wiring.gpio.line(&Pin::Backlight).is_some() => {
            ask_polarity(&settings, settings.wiring.gpio.backlight_active_low)
        }
        _ => Ok(settings),
    }
}

fn ask_polarity(settings: &Settings, active_low: bool) -> Result<Settings, Failure> {
    let is_lit = |settings: &Settings| {
        let _panel = doctor::show_card(settings, AS_CONFIGURED)?;
        confirm("\nIs the display's backlight on?", true)
    };
    if is_lit(settings)? {
        return Ok(settings.clone());
    }
    say("Trying the opposite polarity.");
    let mut raw = settings.raw.clone();
    raw.set(&BACKLIGHT_ACTIVE_LOW.key, &(!active_low).to_string());
    let inverted = Settings::new(&raw)?;
    if is_lit(&inverted)? {
        return Ok(inverted);
    }
    say("Neither polarity works. Check the backlight's jumper or its wires.");
    Ok(settings.clone())
}

/// A single-color backlight is wired to the blue output, so red turns it off.
fn ask_about_color(settings: Settings, reserved: &Reserved) -> Result<Settings, Failure> {
    let mut raw = settings.raw.clone();
    raw.set(&BACKLIGHT_COLOR.key, "red");
    let panel = doctor::show_card(&Settings::new(&raw)?, AS_CONFIGURED)?;
    let mut raw = settings.raw.clone();
    if panel.backlight_problem().is_some() {
        drop(panel);
        say("\nThe display answers, but its backlight does not. It is probably another version of the board.");
        i2c::ask_built_in(&mut raw, reserved)?;
        let settings = Settings::new(&raw)?;
        claim(&settings, reserved, &mut None)?;
        return ask_about_backlight(settings, reserved);
    }
    say("\nlcdterm has asked the backlight to turn red. A backlight that has only one color goes dark instead.");
    let has_color = confirm("Is the backlight red now?", settings.wiring.color.is_some())?;
    if has_color != settings.wiring.color.is_some() {
        raw.set(&BACKLIGHT_COLOR.key, if has_color { "white" } else { "none" });
    }
    Ok(Settings::new(&raw)?)
}
