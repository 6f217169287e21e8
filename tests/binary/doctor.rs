//! What `lcdterm doctor` says.

use std::time::Duration;

use lcdterm::internals::{GlassCell, SimulatedLcd};

use crate::shared::{Holder, State, name};
use crate::support::*;

fn doctor(board: &Board, flags: &str) -> Outcome {
    Outcome::of(&mut board.command("doctor", flags), b"")
}

#[track_caller]
fn assert_finds(fault: impl FnOnce(&mut State), words: &str) -> Board {
    let board = Board::new(16, 2);
    board.chip.with(|state, _| fault(state));
    let outcome = doctor(&board, POLLING);
    assert_eq!(outcome.status, Some(1), "{outcome:?}");
    assert!(outcome.out.contains(words), "{}", outcome.out);
    board
}

#[test]
fn a_healthy_module_gets_the_test_card_in_both_modes() {
    for mode in [POLLING, "--rw 16 --logic 5v", ""] {
        let board = Board::new(16, 4);
        let report = doctor(&board, mode).ok();
        for words in
            ["pinctrl-bcm2711", "pin 40  GPIO21  free", "a row of blocks", "contrast", "half a row", "[1-???--------1]"]
        {
            assert!(report.contains(words), "{report}");
        }
        assert_eq!(board.rows()[1..], ["[2------------2]", "[3------------3]", "[4------------4]"]);
        assert_eq!(board.glass.rows(&board.module().controller)[0][3..6], [0x5c, 0xb1, 0xff].map(GlassCell::Rom));
        assert_eq!((report.contains("kHz"), board.module().counters.exposures > 0), (mode == POLLING, mode == POLLING));
        assert_eq!(board.module().violations(), []);
    }
}

#[test]
fn a_slow_clone_is_told_its_delay_scale() {
    let board = Board::new(16, 2);
    board.chip.with(|state, _| state.module.speed = state.module.speed.at_khz(100));
    assert!(doctor(&board, POLLING).ok().contains("set delay-scale = "));
}

#[test]
fn no_module_or_a_grounded_rw_is_named() {
    assert_finds(|state| state.module.unplug(0), "no display answers");
    let board = assert_finds(|state| state.module.cable.rw_grounded = true, "R/W (pin 5)");
    assert_eq!(board.rows()[1], "[2------------2]");
}

#[test]
fn a_stuck_line_is_named_by_pin_and_gpio() {
    assert_finds(|state| state.module.cable.stuck_low = 4, "D6 (display pin 13, GPIO19) is stuck low");
    assert_finds(|state| state.module.cable.stuck_high = 1, "D4 (display pin 11, GPIO6) is stuck high");
}

#[test]
fn a_loose_rs_is_named() {
    let board = assert_finds(|state| state.rs = 5, "RS (display pin 4) is open (not connected)");
    assert!(!doctor(&board, POLLING).out.contains("test card"));
    assert_finds(|state| state.module.cable.rs_grounded = true, "the RS signal does not reach it");
}

#[test]
fn an_open_rw_is_named_and_gets_no_test_card() {
    let board = assert_finds(|state| state.rw = 5, "R/W (display pin 5) is open (not connected)");
    assert!(board.module().counters.status_reads < 20);
}

#[test]
fn the_half_of_a_40x4_that_does_not_answer_is_named() {
    let board = Board::new(40, 4);
    doctor(&board, &format!("{POLLING} --enable2 22")).ok();
    assert_eq!(board.rows()[3], format!("[4{}4]", "-".repeat(36)));
    doctor(&board, &format!("{POLLING} --enable2 23")).assert_fails(1, &["lower half"]);
}

#[test]
fn the_data_value_that_it_prints_works() {
    let board = assert_finds(|state| state.data = [13, 26, 6, 19], "--data 13,26,6,19");
    doctor(&board, &format!("{POLLING} --data 13,26,6,19")).ok();
}

#[test]
fn holders_are_named_and_a_running_daemon_lends_its_lines() {
    assert_finds(
        |state| state.holders[13] = Some(Holder { name: name("pwm"), pid: 0, descriptor: 0, serial: 0 }),
        "GPIO13  held by pwm",
    );
    let board = Board::new(16, 2);
    let _daemon = board.serve(&format!("{POLLING} --greeting mine"));
    let report = doctor(&board, POLLING).ok();
    assert!(
        ["held by lcdterm", "polling the busy flag", "Bus and memory: good"].iter().all(|words| report.contains(words))
    );
    board.assert_shows(&["mine", ""]);
}

#[test]
fn with_no_wiring_configured_nothing_is_driven() {
    let board = Board::new(16, 2);
    let mut command = lcdterm();
    board.prepare(&mut command);
    let outcome = Outcome::of(
        command.args(["doctor", "--config", "empty.toml", "--socket", "socket", "--chip", "./gpiochip0"]),
        b"yes\n",
    );
    outcome.assert_fails(78, &["no wiring is configured", "lcdterm setup"]);
    assert_eq!(board.chip.with(|state, _| state.claims), 0);
}

#[test]
fn it_prints_what_a_bug_report_needs() {
    let report = doctor(&Board::new(16, 2), POLLING).ok();
    for words in [env!("CARGO_PKG_VERSION"), "Board:", "Kernel:", "shifted"] {
        assert!(report.contains(words), "{report}");
    }
}

#[test]
fn it_names_a_need_for_longer_delays_an_impossible_speed_and_a_shifter_that_hides_the_answers() {
    let faults: [(fn(&mut SimulatedLcd), _, _); 4] = [
        (|chip| chip.speed = chip.speed.at_khz(10), 1, "set delay-scale = 3"),
        (|chip| chip.quirks.flag_delay = Duration::from_secs(1), 0, "impossibly fast"),
        (|chip| chip.quirks.swaps_status = true, 0, "Bus and memory: good"),
        (|chip| chip.cable.keeps_data = true, 1, "TXB0108"),
    ];
    for (fault, status, words) in faults {
        let board = Board::new(16, 2);
        board.chip.with(|state, _| fault(&mut state.module));
        let outcome = doctor(&board, POLLING);
        assert!(outcome.status == Some(status) && outcome.out.contains(words), "{outcome:?}");
    }
}
