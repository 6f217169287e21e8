//! `lcdterm doctor`.

use super::{print, show};
use crate::client::Client;
use crate::config::Settings;
use crate::doctor::{self, AS_CONFIGURED, Reordered, card};
use crate::failure::Failure;
use crate::gpio::{CONSUMER, Lines, Uapi};
use crate::hd44780::{Access, Module, Panel, Pins};
use crate::sim::{Board, Chip, Speed};

pub fn run(settings: &Settings) -> Result<(), Failure> {
    if settings.simulate {
        print("Chip: the simulated chip")?;
        return test(&mut Board::new(Chip::new(Speed::of(settings.model.map(|model| model.name)))), settings);
    }
    let mut chip = settings.chip.open(settings.uapi)?;
    print(&format!(
        "Chip: {chip}, {} lines, uAPI {}",
        chip.line_count,
        if chip.uapi == Uapi::V1 { "v1" } else { "v2" }
    ))?;
    let mut daemon_holds_lines = false;
    for wire in settings.wiring.wires() {
        let holder = chip.holder(wire.setting, wire.offset)?;
        daemon_holds_lines |= holder.as_deref() == Some(CONSUMER);
        print(&format!(
            "    {:<10} GPIO{:<3} {}",
            wire.pin,
            wire.offset,
            holder.map_or("free".into(), |name| format!("held by {name}"))
        ))?;
    }
    // The socket is tried only now, because a connection would make systemd start the daemon.
    if daemon_holds_lines {
        if let Ok(report) = Client::connect(Some(&settings.socket))
            .or_else(|_| Client::connect(None))
            .and_then(|mut client| client.report())
        {
            print(&format!("The daemon reports: {}", show::health(&report)))?;
        }
        return Err(Failure::Other(
            "the lcdterm daemon is running and holds the lines, so nothing was tested.\nStop it (`sudo systemctl stop lcdterm`) and run the doctor again".into(),
        ));
    }
    test(&mut Lines::claim(&mut chip, &settings.wiring, true)?, settings)
}

fn test(pins: &mut impl Pins, settings: &Settings) -> Result<(), Failure> {
    let failed = |error: &dyn std::error::Error| {
        Failure::Other(format!("the test broke off: {error}. Check the wires, and run it again"))
    };
    let module = settings.module;
    let diagnosis = (module.access == Access::ReadWrite)
        .then(|| doctor::examine(pins, module))
        .transpose()
        .map_err(|fault| failed(&fault))?;
    let verdict = match diagnosis {
        Some(diagnosis) => doctor::describe(diagnosis, &settings.wiring, module.timing),
        None => Ok("Bus and memory: not tested, since these settings never read. Only the test card can tell.".into()),
    };
    print(&match &verdict {
        Ok(findings) => format!("{findings}\n"),
        Err(fault) => format!("Fault: {fault}.\n"),
    })?;

    let access = if verdict.is_ok() { module.access } else { Access::WriteOnly };
    let pins = Reordered { pins, order: diagnosis.map_or(AS_CONFIGURED, |diagnosis| diagnosis.order()) };
    Panel::start(pins, Module { access, ..module }, &card::image(module.geometry)).map_err(|error| failed(&error))?;
    print(&card::explanation(module.geometry))?;
    verdict.map(drop).map_err(|fault| Failure::Other(fault.lines().next().unwrap_or_default().into()))
}
