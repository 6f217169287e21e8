//! `lcdterm doctor`.

use std::io::{self, IsTerminal};
use std::time::Duration;

use nix::poll::PollFlags;

use super::{print, show};
use crate::config::Settings;
use crate::config::wiring::Interface;
use crate::diagnostics::Failure;
use crate::doctor::{self, AS_CONFIGURED, Diagnosis, Findings, HardwareLease, Verdict, backpack, card};
use crate::hardware::{self, Connector};
use crate::linux::gpio::Uapi;
use crate::linux::paths;
use crate::linux::poll::is_ready;
use crate::types::Light;

/// What audio boards use for I2S. A Pi reports them as free all the same.
const AUDIO_LINES: std::ops::RangeInclusive<u32> = 18..=21;
const CARD_TIME: Duration = Duration::from_secs(120);

pub fn run(settings: &Settings) -> Result<(), Failure> {
    paths::warn_of_stray_device_file();
    print_wiring(settings)?;
    let lease = HardwareLease::take(settings);
    if let Some(lease) = &lease {
        print(format!("The daemon lends the display for this test. It reports: {}", show::health(&lease.report)))?;
    }
    // What keeps the hardware from being had is said before any test.
    drop(Connector::new(settings).connect(Light::FULL)?);

    let (settings, Findings { verdict, diagnosis }) = match backpack::other_board(settings) {
        Some(board) => {
            let fault = format!(
                "the backpack is of another kind.\nThis works: --backpack {0} (in the file: backpack = \"{0}\")",
                board.name
            );
            (&backpack::with_board(settings, board)?, Findings { verdict: Verdict::Faulty(fault), diagnosis: None })
        }
        None => (settings, doctor::test(settings)?),
    };
    print(&match &verdict {
        Verdict::Good(findings) => format!("{findings}\n"),
        Verdict::Faulty(fault) => format!("Fault: {fault}.\n"),
    })?;
    if !matches!(diagnosis, Some(Diagnosis::RwOpen | Diagnosis::RsOpen)) {
        let order = if let Some(Diagnosis::WrongOrder(order)) = diagnosis { order } else { AS_CONFIGURED };
        let _panel = doctor::show_card(settings, order)?;
        print(card::explanation(settings.module.geometry, !settings.wiring.interface.is_gpio()))?;
        if lease.is_some() {
            leave_time_to_look()?;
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
    if let Interface::Backpack { device, board, bits } = &settings.wiring.interface {
        let wires = Vec::from_iter(bits.wires.iter().map(|(pin, bit)| format!("{pin} {bit}")));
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
        print(format!(
            "    {pin:<10} {header_pin}{place:<7} {}",
            holder.map_or("free".into(), |name| format!("held by {name}"))
        ))?;
    }
    if places.wires.iter().any(|(_, place)| place.chip.is_header() && AUDIO_LINES.contains(&place.offset)) {
        print("Audio boards use GPIO 18 to 21. If you have one, wire the display to other lines.")?;
    }
    Ok(())
}

/// The daemon puts its own text back as soon as the doctor ends.
fn leave_time_to_look() -> Result<(), Failure> {
    let stdin = io::stdin();
    if !stdin.is_terminal() {
        return print("\nThe daemon has the display again. Run the doctor in a terminal to keep the card in view.");
    }
    print("\nPress Enter to give the display back to the daemon.")?;
    if is_ready(&stdin, PollFlags::POLLIN, CARD_TIME) {
        let _ = stdin.read_line(&mut String::new());
    }
    Ok(())
}
