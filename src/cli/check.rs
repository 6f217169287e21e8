//! `lcdterm check`.

use super::options::{SettingFlags, check_and_warn};
use crate::config::Settings;
use crate::diagnostics::Failure;
use crate::hardware::displays::Reserved;
use crate::hd44780::Access;
use crate::linux::paths;
use crate::protocol::BacklightControl;
use crate::screen::Idle;
use crate::{dashboard, hardware};

pub fn run(flags: &SettingFlags) -> Result<(), Failure> {
    let raw = flags.raw()?;
    dashboard::check(&raw)?;
    let settings = check_and_warn(&raw)?;
    if let Some(obstacle) = hardware::check(&settings)? {
        log::warn!("the wiring could not be checked: {obstacle}");
    }
    let mut cautions = hardware::check_holders(&settings)?;
    cautions.extend(hardware::cautions(&settings));
    for warning in cautions.iter().chain(&settings.menu_warning()) {
        log::warn!("{warning}");
    }
    let others: Vec<_> = paths::named_displays().iter().map(ToString::to_string).collect();
    if raw.display.name().is_none() && !others.is_empty() {
        log::info!(
            "this checks only the default display. For another, add --display and one of: {}",
            others.join(", ")
        );
    }
    if let Some(conflict) = Reserved::by_others(&raw.display).conflict(&settings) {
        log::warn!("{conflict}. Only one of the two displays can run");
    }
    for warning in dashboard::warnings(&raw) {
        log::warn!("{warning}");
    }
    super::print(summary(&settings))?;
    super::print(dashboard::summary(&raw)?)?;
    let but = if cautions.is_empty() { "" } else { " But read the warning about its pins before you use it." };
    super::print(format!("The configuration is valid.{but}"))
}

fn summary(settings: &Settings) -> String {
    let Settings { module, wiring, terminal, .. } = settings;
    let model = module.model.map(|model| format!(" {}", model.name)).unwrap_or_default();
    let access = if wiring.access == Access::ReadWrite { "read and write" } else { "write-only" };

    let mut backlight = String::from(match wiring.backlight {
        BacklightControl::Pwm => "dimmable",
        BacklightControl::Switch => "on or off",
        BacklightControl::None => "not controlled",
    });
    backlight.extend(wiring.color.map(|color| format!(", {color} at start")));
    if let Some(seconds) = terminal.backlight_timeout.map(|time| time.as_secs_f64()) {
        match settings.idle() {
            Idle::Dark => backlight += &format!(", off after {seconds} s"),
            Idle::Dim(percent) => backlight += &format!(", {percent}% after {seconds} s"),
            Idle::Blank => backlight = format!("none, and the OLED is blank after {seconds} s"),
            Idle::Unchanged => {}
        }
    }

    let controls = wiring.controls();
    format!(
        "Display: {}{model}, ROM {}\nWiring: {}, {access}\nBacklight: {backlight}\nButtons: {}",
        module.geometry.size,
        module.rom.name(),
        wiring.summary(),
        if controls.is_empty() { "none".into() } else { controls.join(", ") }
    )
}
