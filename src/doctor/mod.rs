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
use crate::diagnostics::Failure;
use crate::hardware::{self, Connector};
use crate::hd44780::{Access, Fault, Module, Panel, Transport};
use crate::linux::i2c::{self, I2cDevice};
use crate::transport::Wiring;
use crate::types::Light;
pub use advice::Verdict;
pub use examine::{Diagnosis, EXTRA_PATIENCE, examine};
pub use lease::HardwareLease;
pub use reordered::{AS_CONFIGURED, Order, Reordered};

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
    let mut patient = settings.clone();
    let names = line_names(settings)?;
    patient.module.delay_scale *= EXTRA_PATIENCE;
    let module = patient.module();
    let hardware = Connector::new(&patient).connect(Light::FULL)?;
    let mut bus = Reordered { transport: hardware.transport, order: AS_CONFIGURED };
    let mut diagnosis = examine(&mut bus, &module).map_err(test_aborted)?;
    let is_lower_half = module.geometry.controllers() > 1 && matches!(diagnosis, Diagnosis::Healthy(_));
    if is_lower_half {
        bus.select(1);
        diagnosis = examine(&mut bus, &module).map_err(test_aborted)?;
    }
    let verdict = match advice::describe(diagnosis, &names, module.timing) {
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
