//! Finds out the backlight's polarity, or whether it has color, by asking what the user sees.

use super::claims::Claims;
use super::dialogue::{ask_optional, change, confirm, say};
use super::i2c;
use crate::config::Settings;
use crate::config::light::BACKLIGHT_COLOR;
use crate::config::terminal::BACKLIGHT_TIMEOUT;
use crate::config::wiring::BACKLIGHT_ACTIVE_LOW;
use crate::diagnostics::Failure;
use crate::doctor::{self, AS_CONFIGURED};
use crate::protocol::BacklightControl;

/// This comes before the test card, because text on a dark display can be hard to see at all.
pub fn ask_about_backlight(settings: Settings, claims: &mut Claims) -> Result<Settings, Failure> {
    if settings.wiring.interface.led_driver().is_some() {
        return ask_about_color(settings, claims);
    }
    match settings.wiring.backlight_active_low() {
        Some(active_low) => ask_polarity(&settings, active_low),
        None => Ok(settings),
    }
}

/// Offers nothing for a backlight that lcdterm cannot switch.
pub fn offer_timeout(settings: Settings) -> Result<Settings, Failure> {
    if settings.wiring.backlight == BacklightControl::None {
        return Ok(settings);
    }
    say("\nThe backlight can go off by itself. New text, an alert or a button turns it on again.");
    let question = "After how long should it go off? (such as 30s or 5m, or never)";
    let answer = ask_optional(question, &settings.raw.text(&BACKLIGHT_TIMEOUT.key), |answer| {
        let mut raw = settings.raw.clone();
        change(&BACKLIGHT_TIMEOUT.key, if answer.eq_ignore_ascii_case("no") { "never" } else { answer }, &mut raw);
        Ok(Settings::new(&raw)?)
    });
    Ok(answer.unwrap_or(settings))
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
fn ask_about_color(mut settings: Settings, claims: &mut Claims) -> Result<Settings, Failure> {
    let mut silent_drivers = Vec::new();
    while let Some(driver) = settings.wiring.interface.led_driver() {
        let mut in_red = settings.raw.clone();
        in_red.set(&BACKLIGHT_COLOR.key, "red");
        let panel = doctor::show_card(&Settings::new(&in_red)?, AS_CONFIGURED)?;
        let mut raw = settings.raw.clone();
        if panel.backlight_problem().is_none() {
            say(
                "\nlcdterm has asked the backlight to turn red. A backlight that has only one color goes dark instead.",
            );
            let has_color = confirm("Is the backlight red now?", settings.wiring.color.is_some())?;
            if has_color != settings.wiring.color.is_some() {
                raw.set(&BACKLIGHT_COLOR.key, if has_color { "white" } else { "none" });
            }
            return Ok(Settings::new(&raw)?);
        }
        drop(panel);
        say("\nThe display answers, but its backlight does not. It is probably another version of the board.");
        silent_drivers.push(driver.address);
        i2c::ask_built_in(&mut raw, &claims.reserved, &silent_drivers)?;
        settings = Settings::new(&raw)?;
        claims.claim(&settings)?;
    }
    Ok(settings)
}
