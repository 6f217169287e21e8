//! Repair by the running daemon, with no client doing anything.

use std::time::Duration;

use lcdterm::internals::SimulatedLcd;
use nix::libc;

use crate::support::*;

const TEXT: [&str; 2] = ["Żółw 21°", "keeps going"];

fn await_checks(board: &Board, count: u64) {
    // A check sends between 5 and 20 instructions.
    let start = board.module().counters.instructions;
    assert!(wait_until(|| board.module().counters.instructions > start + 20 * count));
}

#[test]
fn each_kind_of_damage_is_undone_in_both_modes() {
    let mishaps: [fn(&mut SimulatedLcd, Duration); 6] = [
        |chip, now| chip.stray_pulse(now, true, 4),
        |chip, now| chip.stray_instruction(now, 0x18),
        |chip, now| chip.stray_instruction(now, 0x08),
        |chip, _| chip.controller.ddram[0x41] = b'#',
        |chip, _| chip.controller.cgram[3] ^= 0x1f,
        SimulatedLcd::power_on,
    ];
    for mode in BOTH_MODES {
        let board = Board::new(16, 2);
        let _daemon = board.serve(&format!("{mode} --refresh 0.05"));
        board.send(TEXT.join("\n"));
        for mishap in mishaps {
            board.chip.with(|state, now| mishap(&mut state.module, now));
            await_checks(&board, 1);
            board.assert_shows(&TEXT);
        }
        assert_eq!(board.report()["repairs"].as_u64().unwrap() >= 3, mode == POLLING);
    }
}

#[test]
fn repairs_are_all_counted_but_not_all_logged() {
    let board = Board::new(16, 2);
    let _daemon = board.serve(&format!("{POLLING} --refresh 0.01"));
    board.send(TEXT.join("\n"));
    for repairs in 1..=12 {
        board.chip.with(|state, _| state.module.controller.ddram[0x41] = b'#');
        assert_becomes(|| board.report()["repairs"].clone(), repairs);
    }
    assert_eq!(board.log().matches("repaired").count(), 3);
}

#[test]
fn failed_reads_are_reported_once_and_polling_returns_when_they_work() {
    for floating in [0, 15] {
        let board = Board::new(16, 2);
        board.chip.with(|state, _| (state.module.cable.rw_grounded, state.module.cable.floating) = (true, floating));
        let _daemon = board.serve(&format!("{POLLING} --refresh 0.02"));
        board.send(TEXT.join("\n"));
        await_checks(&board, 5);
        board.assert_shows(&TEXT);
        assert_eq!(board.log().matches("reads do not work").count(), 1);
        assert_eq!(board.report()["mode"], "write-only");
        board.chip.with(|state, _| state.module.cable.rw_grounded = false);
        assert_becomes(|| board.report()["mode"].clone(), "busy-flag");
    }
}

#[test]
fn with_rw_or_rs_open_the_daemon_says_so_and_sends_no_more_pulses() {
    for (rs, rw, complaint) in
        [(20, 5, "R/W (pin 5) is open (not connected)"), (5, 16, "RS (pin 4) is open (not connected)")]
    {
        let [board, clock] = [(); 2].map(|()| Board::new(16, 2));
        board.chip.with(|state, _| (state.rs, state.rw) = (rs, rw));
        let _daemons = [&board, &clock].map(|board| board.serve(&format!("{POLLING} --refresh 0.02")));
        let calls = board.chip.with(|state, _| state.calls);
        board.run(&["write", "x"]).assert_fails(1, &[complaint]);
        await_checks(&clock, 5);
        assert_eq!(board.chip.with(|state, _| state.calls), calls);
    }
}

#[test]
fn an_open_wire_is_logged_however_many_problems_came_before() {
    let board = Board::new(16, 2);
    let _daemon = board.serve(&format!("{POLLING} --refresh 0.02"));
    for (is_grounded, mode) in [(true, "write-only"), (false, "busy-flag")].repeat(2) {
        board.chip.with(|state, _| state.module.cable.rw_grounded = is_grounded);
        assert_becomes(|| board.report()["mode"].clone(), mode);
    }
    board.chip.with(|state, _| state.rw = 5);
    assert!(wait_until(|| board.log().contains("R/W (pin 5) is open (not connected)")), "{}", board.log());
}

#[test]
fn a_module_that_is_plugged_in_late_gets_the_text() {
    for mode in BOTH_MODES {
        let board = Board::new(16, 2);
        board.chip.with(|state, _| state.module.unplug(15));
        let _daemon = board.serve(&format!("{mode} --refresh 0.05"));
        board.send(TEXT.join("\n"));
        board.chip.with(|state, now| state.module.power_on(now));
        board.assert_shows(&TEXT);
    }
}

#[test]
fn a_failing_ioctl_is_retried_with_pauses() {
    let board = Board::new(16, 2);
    let daemon = board.serve("--refresh 0.02");
    board.send(TEXT.join("\n"));
    let (calls, sleeps) = (
        board.chip.with(|state, _| (state.errno = Some(libc::EIO), state.calls).1),
        daemon.process.status("voluntary_ctxt_switches"),
    );
    assert!(wait_until(|| board.chip.with(|state, _| state.calls) >= calls + 6));
    assert!(daemon.process.status("voluntary_ctxt_switches") >= sleeps + 3, "it did not sleep between tries");
    board.chip.with(|state, now| (state.errno = None, state.module.power_on(now)));
    board.assert_shows(&TEXT);
}
