//! Tests a module's wiring, and says what is wrong in terms of pins and settings.

mod advice;
pub mod backpack;
pub mod card;
mod examine;
mod lease;
mod reordered;
pub mod system;

use std::convert::Infallible;
use std::thread;
use std::time::Duration;

use crate::config::Settings;
use crate::config::wiring::Logic;
use crate::diagnostics::Failure;
use crate::hardware::{self, Connector};
use crate::hd44780::{Access, Fault, Module, Panel, Transport};
use crate::linux::i2c::{self, I2cDevice};
use crate::transport::Wiring;
use crate::types::Light;
pub use advice::Verdict;
pub use examine::{Diagnosis, examine, patient};
pub use lease::HardwareLease;
pub use reordered::{AS_CONFIGURED, Order, Reordered};

/// What the doctor and setup try for a slow controller or a long cable.
pub const LARGER_DELAY_SCALE: u8 = 3;

pub struct Findings {
    pub verdict: Verdict,
    /// `None` in write-only mode.
    pub diagnosis: Option<Diagnosis>,
}

/// Runs the read tests on each controller, until one has a fault.
pub fn test(settings: &Settings) -> Result<Findings, Failure> {
    if settings.wiring.access == Access::WriteOnly {
        let verdict = Verdict::Good(
            "Bus and memory: not tested, because these settings never read from the display. Look at the test card to see whether the display works.".into(),
        );
        return Ok(Findings { verdict, diagnosis: None });
    }
    let (mut diagnosis, is_lower_half) = examine_each_controller(settings, settings.module.delay_scale)?;
    let may_be_speed = !matches!(diagnosis, Diagnosis::Healthy(_) | Diagnosis::RwOpen | Diagnosis::RsOpen);
    let slower = f64::from(LARGER_DELAY_SCALE);
    if may_be_speed && settings.wiring.interface.is_gpio() && settings.module.delay_scale < slower {
        if let (Diagnosis::Healthy(_), _) = examine_each_controller(settings, slower)? {
            diagnosis = Diagnosis::NeedsLongerDelays;
        }
    }
    let is_shifted = settings.wiring.logic == Some(Logic::Shifted);
    let verdict = match advice::describe(diagnosis, &line_names(settings)?, settings.module.timing, is_shifted) {
        _ if diagnosis == Diagnosis::NoAnswer && !settings.wiring.interface.is_gpio() => Verdict::Good(
            "The backpack answers, but the display cannot be read. Many backpacks have R/W grounded. Look at the test card to see whether the display works.".into(),
        ),
        Verdict::Faulty(_) if is_lower_half && diagnosis == Diagnosis::NoAnswer => {
            Verdict::Faulty("the lower half does not answer.\nCheck the wire between the `enable2` line and the display's E2 pin".into())
        }
        Verdict::Faulty(fault) if is_lower_half => Verdict::Faulty(format!("in the lower half, {fault}")),
        verdict => verdict,
    };
    Ok(Findings { verdict, diagnosis: Some(diagnosis) })
}

/// Also returns whether the diagnosis is that of a 40x4's lower half.
fn examine_each_controller(settings: &Settings, delay_scale: f64) -> Result<(Diagnosis, bool), Failure> {
    let mut settings = settings.clone();
    settings.module.timing = patient(settings.module.timing);
    settings.module.delay_scale = delay_scale;
    let module = settings.module();
    let hardware = Connector::new(&settings).connect(Light::FULL)?;
    let mut bus = Reordered { transport: hardware.transport, order: AS_CONFIGURED };
    let upper = examine(&mut bus, &module).map_err(test_aborted)?;
    if module.geometry.controllers() == 1 || !matches!(upper, Diagnosis::Healthy(_)) {
        return Ok((upper, false));
    }
    bus.select(1);
    Ok((examine(&mut bus, &module).map_err(test_aborted)?, true))
}

/// Uses the delays of write-only mode, to show whether they are long enough. The card stays after the panel is dropped.
pub fn show_card(settings: &Settings, order: Order) -> Result<Panel, Failure> {
    let hardware = Connector::new(settings).connect(Light::FULL)?;
    let module = settings.module();
    let bus = Box::new(Reordered { transport: hardware.transport, order });
    let write_only = Module { access: Access::WriteOnly, ..module };
    let mut panel = match Panel::start(bus, hardware.backlights, write_only, &card::images(module.geometry)) {
        Ok(panel) => panel,
        Err(fault) => return Err(card_failed(fault, settings)),
    };
    // A PWM channel may be waiting for udev.
    while !panel.is_backlight_set() && panel.backlight_problem().is_none() {
        thread::sleep(Duration::from_millis(50));
        panel.restore_backlight().map_err(test_aborted)?;
    }
    Ok(panel)
}

/// A display that is never read shows only now that it is not there. It may be of the other kind.
fn card_failed(fault: Fault, settings: &Settings) -> Failure {
    let interface = &settings.wiring.interface;
    let Some(device) = interface.i2c() else { return test_aborted(fault) };
    if interface.can_probe() || !matches!(fault, Fault::Interrupted(_)) {
        return test_aborted(fault);
    }
    let found = I2cDevice::scan(&device.bus).unwrap_or_default();
    let advice = if found.answering.is_empty() {
        found.advice()
    } else {
        format!(
            "Another device answers at {}. If that is the display, it has a backpack: set `i2c` to that address, and remove `controller`",
            i2c::list(&found.answering)
        )
    };
    Failure::Other(format!("{fault} on {}. {advice}", device.bus.display()))
}

fn line_names(settings: &Settings) -> Result<Wiring<String>, Failure> {
    fn named<L>(wiring: &Wiring<L>, name: impl Fn(&L) -> String) -> Wiring<String> {
        let Ok(names) = wiring.try_map(|_, line| Ok::<_, Infallible>(name(line)));
        names
    }
    Ok(match settings.wiring.interface.backpack() {
        Some(backpack) => named(&backpack.bits, |bit| format!("bit {bit}")),
        None if settings.wiring.simulate => named(&settings.wiring.gpio, ToString::to_string),
        None => named(&hardware::locate(settings)?, ToString::to_string),
    })
}

fn test_aborted(fault: Fault) -> Failure {
    Failure::Other(format!("the test could not finish: {fault}. Check the wires and the settings, and run it again"))
}
