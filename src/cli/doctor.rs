//! `lcdterm doctor`.

use std::io::{self, IsTerminal};
use std::time::Duration;

use nix::poll::PollFlags;

use super::options::{SettingFlags, check_and_warn};
use super::print;
use crate::client::describe;
use crate::config::Settings;
use crate::config::wiring::BackpackSettings;
use crate::diagnostics::Failure;
use crate::doctor::{self, AS_CONFIGURED, Diagnosis, Findings, HardwareLease, Verdict, backpack, card, system};
use crate::hardware::displays::{self, Reserved};
use crate::hardware::{self, Connector};
use crate::linux::gpio::{Peripheral, Uapi};
use crate::linux::paths;
use crate::linux::poll::is_ready;
use crate::types::Light;

const CARD_TIME: Duration = Duration::from_secs(120);

pub fn run(flags: &SettingFlags) -> Result<(), Failure> {
    print(system::describe())?;
    let raw = flags.raw()?;
    print(system::describe_settings(&raw))?;
    let settings = &check_and_warn(&raw)?;
    if let Some(warning) = settings.menu_warning() {
        log::warn!("{warning}");
    }
    paths::warn_of_stray_device_file(&settings.raw.display);
    if let Some(conflict) = Reserved::by_others(&settings.raw.display).conflict(settings) {
        if displays::is_set_up(&settings.raw.display) {
            log::warn!("{conflict}. Only one of the two displays can run");
        } else {
            return Err(Failure::Other(format!("{conflict}. To test that display, give its name with --display")));
        }
    }
    print_wiring(settings)?;
    let lease = HardwareLease::take(settings);
    if let Some(lease) = &lease {
        print(format!(
            "The daemon has released the display for this test. Its status was: {}",
            describe::health(&lease.report)
        ))?;
    }
    // Report missing or busy hardware before any test starts.
    let problems = Connector::new(settings).connect(Light::FULL)?.problems;
    for problem in &problems {
        print(format!("Fault: {problem}."))?;
    }

    let Some(board) = backpack::other_board(settings) else {
        report(settings, doctor::test(settings)?, lease.is_some())?;
        return problems.into_iter().next().map_or(Ok(()), |problem| Err(Failure::Other(problem)));
    };
    let fault = format!(
        "the backpack is a different type from the configured one.\nUse --backpack {0}, or put backpack = \"{0}\" in the configuration",
        board.name
    );
    let findings = Findings { verdict: Verdict::Faulty(fault), diagnosis: None };
    report(&backpack::with_board(settings, board)?, findings, lease.is_some())
}

/// Prints what the tests have found, and shows the test card unless a wire is open.
fn report(settings: &Settings, findings: Findings, is_borrowed: bool) -> Result<(), Failure> {
    let Findings { mut verdict, diagnosis } = findings;
    print(match &verdict {
        Verdict::Good(findings) => format!("{findings}\n"),
        Verdict::Faulty(fault) => format!("Fault: {fault}.\n"),
    })?;
    if matches!(verdict, Verdict::Faulty(_)) && settings.module.geometry.controllers() > 1 {
        print("A 40x4 display numbers its pins differently, so go by the pins' names.\n")?;
    }
    if !matches!(diagnosis, Some(Diagnosis::RwOpen | Diagnosis::RsOpen)) {
        let order = if let Some(Diagnosis::WrongOrder(order)) = diagnosis { order } else { AS_CONFIGURED };
        let mut settings = settings.clone();
        if diagnosis == Some(Diagnosis::NeedsLongerDelays) {
            settings.module.delay_scale = doctor::LARGER_DELAY_SCALE.into();
        }
        let panel = doctor::show_card(&settings, order)?;
        print(card::explanation(settings.module.geometry, &settings.wiring.interface))?;
        if let (Some(problem), Verdict::Good(_)) = (panel.backlight_problem(), &verdict) {
            verdict = Verdict::Faulty(format!("cannot set the backlight: {problem}"));
        }
        if is_borrowed {
            wait_for_enter()?;
        }
    }
    match verdict {
        Verdict::Good(_) => Ok(()),
        Verdict::Faulty(fault) => Err(Failure::Other(fault.lines().next().unwrap_or_default().into())),
    }
}

fn print_wiring(settings: &Settings) -> Result<(), Failure> {
    if settings.wiring.simulate {
        return print("Chip: the simulated chip");
    }
    if settings.module.controller.i2c_address.is_some() {
        print(format!("Display: {}", settings.wiring.summary()))?;
    }
    if let Some(BackpackSettings { device, board, bits, .. }) = settings.wiring.interface.backpack() {
        let wires: Vec<_> = bits.wires.iter().map(|(pin, bit)| format!("{pin} {bit}")).collect();
        print(format!(
            "Backpack: {} ({}) at {:#04x} on {}",
            board.name,
            board.chip.name(),
            device.address,
            device.bus.display()
        ))?;
        print(format!("    bits: {}", wires.join(", ")))?;
    }
    let places = hardware::locate(settings)?;
    let Some((_, first)) = places.wires.first() else { return Ok(()) };
    print(format!(
        "Chip: {}, uAPI {}",
        hardware::chip_names(&places),
        if first.chip.uapi == Uapi::V1 { "v1" } else { "v2" }
    ))?;
    for (pin, place) in &places.wires {
        let header_pin = place.header_pin().map(|number| format!("pin {number:<4}")).unwrap_or_default();
        let holder = place.chip.holder(place.offset).map_err(|error| Failure::Other(error.to_string()))?;
        let state = match (holder, place.gpio().and_then(Peripheral::on)) {
            (Some(holder), _) if !holder.is_empty() => format!("held by {holder}"),
            (_, Some(other)) => format!("belongs to {}", other.name),
            (Some(_), None) => "belongs to a peripheral".into(),
            (None, None) => "free".into(),
        };
        print(format!("    {pin:<10} {header_pin}{place:<7} {state}"))?;
    }
    for caution in hardware::cautions(settings) {
        print(format!("Warning: {caution}."))?;
    }
    Ok(())
}

/// Keeps the test card in view. The daemon restores its own text as soon as this command exits.
fn wait_for_enter() -> Result<(), Failure> {
    let stdin = io::stdin();
    if !stdin.is_terminal() {
        return print(
            "\nThe daemon is using the display again. To keep the test card in view, run this command in a terminal.",
        );
    }
    print("\nPress Enter to give the display back to the daemon.")?;
    if is_ready(&stdin, PollFlags::POLLIN, CARD_TIME) {
        let _ = stdin.read_line(&mut String::new());
    }
    Ok(())
}
