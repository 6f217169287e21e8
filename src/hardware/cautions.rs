//! Warnings about lines that work, but that are a poor choice on a Pi.

use super::locate;
use crate::config::Settings;
use crate::config::wiring::Logic;
use crate::linux::gpio::{Peripheral, header};
use crate::transport::Pin;

/// It touches no pin. There are no warnings about a chip that cannot be opened.
pub fn cautions(settings: &Settings) -> Vec<String> {
    let mut cautions = Vec::new();
    let Ok(lines) = locate(settings) else { return cautions };
    // Until the daemon holds R/W low, the display's own pull-up makes it high, which means "read".
    let can_drive_five_volts = lines.line(&Pin::Rw).is_some() && settings.wiring.logic == Some(Logic::FiveVolts);
    for (pin, line) in &lines.wires {
        let Some(gpio) = line.gpio() else { continue };
        let setting = pin.setting();
        if matches!(pin, Pin::Enable(_)) && can_drive_five_volts && header::is_high_at_power_on(gpio) {
            cautions.push(format!(
                "{pin} is on {line} (`{setting}`), which is high from power-on until lcdterm starts. \
                 With R/W wired to the Pi, a 5 V display then drives 5 V into the Pi's pins. \
                 Connect R/W to ground and remove `rw`, or move {pin} to a line above GPIO8"
            ));
        }
        let is_refused = line.chip.holder(line.offset).is_ok_and(|holder| holder.is_some_and(|name| name.is_empty()));
        if let Some(other) = Peripheral::on(gpio).filter(|_| !is_refused) {
            cautions.push(format!(
                "{line} (`{setting}`) belongs to {}. While that is on, a recent kernel refuses the pin, and an older one takes it away until the next boot. \
                 Choose another line. If you do not need {0}, you can instead {}",
                other.name,
                other.remedy()
            ));
        }
    }
    cautions
}
