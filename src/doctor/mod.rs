//! Tests a module's wiring, and says what is wrong in terms of pins and settings.

mod advice;
pub mod backpack;
pub mod card;
mod examine;
mod reordered;
pub mod system;

use std::convert::Infallible;

use crate::client::{Address, Client};
use crate::config::Settings;
use crate::config::wiring::Interface;
use crate::diagnostics::Failure;
use crate::hardware::{self, Connector};
use crate::hd44780::{Access, Fault, Module, Panel, Transport};
use crate::linux::systemd;
use crate::protocol::{Command, Encoder, Report};
use crate::transport::Wiring;
use crate::types::Light;
pub use advice::Verdict;
pub use examine::{Diagnosis, EXTRA_PATIENCE, examine};
pub use reordered::{AS_CONFIGURED, Order, Reordered};

pub struct Findings {
    pub verdict: Verdict,
    /// `None` in write-only mode.
    pub diagnosis: Option<Diagnosis>,
}

/// A daemon that has let go of its hardware, and takes it back when this is dropped.
pub struct HardwareLease {
    /// The daemon's report from before it released the hardware.
    pub report: Report,
    _connection: Client,
}

impl HardwareLease {
    /// Borrows the hardware from this display's daemon, if an lcdterm holds it. This never starts a daemon.
    pub fn take(settings: &Settings) -> Option<Self> {
        let is_free = || !hardware::is_held_by_lcdterm(settings);
        if is_free() {
            return None;
        }
        let display = &settings.raw.display;
        let address = settings.wiring.interface.i2c().map(|device| device.address);
        let others = Address::choose(None, display.name().map(|_| display.clone())).sockets();
        let sockets = [settings.terminal.socket.clone()].into_iter().chain(others);
        sockets.filter(|socket| !systemd::would_start_service(socket)).find_map(|socket| {
            let mut connection = Client::connect(&Address::Socket(socket)).ok()?;
            let report = connection.report().ok()?;
            // Without GPIO lines, only a daemon at the same address can be the holder.
            if settings.wiring.gpio.wires.is_empty() && report.i2c_address.is_some_and(|other| Some(other) != address) {
                return None;
            }
            connection.send(&Encoder::of(Command::Lend)).and_then(|()| connection.size()).ok()?;
            is_free().then_some(Self { report, _connection: connection })
        })
    }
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
    Panel::start(
        bus,
        hardware.backlights,
        Module { access: Access::WriteOnly, ..module },
        &card::images(module.geometry),
    )
    .map_err(test_aborted)
}

fn line_names(settings: &Settings) -> Result<Wiring<String>, Failure> {
    fn named<L>(wiring: &Wiring<L>, name: impl Fn(&L) -> String) -> Wiring<String> {
        let Ok(names) = wiring.try_map(|_, line| Ok::<_, Infallible>(name(line)));
        names
    }
    Ok(match &settings.wiring.interface {
        Interface::Backpack { bits, .. } => named(bits, |bit| format!("bit {bit}")),
        _ if settings.wiring.simulate => named(&settings.wiring.gpio, ToString::to_string),
        _ => named(&hardware::locate(settings)?, ToString::to_string),
    })
}

fn test_aborted(fault: Fault) -> Failure {
    Failure::Other(format!("the test could not finish: {fault}. Check the wires and the settings, and run it again"))
}
