//! Controllers and wires on which reads go wrong. Reading must never do worse than not reading.

use std::time::Duration;

use lcdterm::internals::*;

use crate::lcd::{BOTH_MODES, Lcd, Setup, full_page, next_check};

/// From a Pi 5 to a Pi Zero.
const CALL_NANOSECONDS: [u64; 5] = [1, 400, 2000, 5000, 15_000];

fn start(setup: Setup, call_nanoseconds: u64, prepare: impl Fn(&mut SimulatedLcd)) -> Lcd {
    let board = setup.board();
    board.state().call_time = Duration::from_nanos(call_nanoseconds);
    prepare(&mut board.lcd());
    setup.start_on(board)
}

/// Returns whether the driver was reading, after each update and each check.
#[track_caller]
fn run_without_a_flaw(lcd: &mut Lcd, rounds: usize) -> Vec<bool> {
    let mut modes = Vec::new();
    for round in 0..rounds {
        let page = full_page(lcd.screen.size(), round);
        assert_eq!(lcd.send(format!("\x1b[H{}", page.join("\n"))).rows(), page, "{:?}", lcd.setup);
        modes.push(lcd.panel.is_reading());
        next_check(lcd);
        assert_eq!(lcd.rows(), page, "{:?}", lcd.setup);
        modes.push(lcd.panel.is_reading());
    }
    assert_eq!((lcd.violations(), lcd.panel.repairs()), (vec![], 0), "{:?}", lcd.setup);
    modes
}

fn vfd(chip: &mut SimulatedLcd) {
    chip.speed = Speed { instruction: Duration::ZERO, data: Duration::ZERO, clear: Duration::ZERO, ..chip.speed };
    chip.quirks.swaps_status = true;
}

#[test]
fn a_flag_that_comes_late_or_never_does_not_pace_the_writes() {
    for model in &MODELS {
        for (microseconds, khz) in [(10, 270), (30, 270), (80, 270), (80, 190), (500, 190), (1_000_000, 190)] {
            for call in CALL_NANOSECONDS {
                let mut lcd = start(Setup::model(model, Access::ReadWrite), call, |chip| {
                    chip.speed = chip.speed.at_khz(khz);
                    chip.quirks.flag_delay = Duration::from_micros(microseconds);
                });
                assert_eq!(run_without_a_flaw(&mut lcd, 12), [true; 24], "{microseconds} us, calls of {call} ns");
            }
        }
    }
}

#[test]
fn a_flag_that_turns_late_costs_one_repair() {
    let mut lcd = start(Setup::sized(20, 4), 400, |_| {});
    run_without_a_flaw(&mut lcd, 3);
    lcd.chip().quirks.flag_delay = Duration::from_micros(80);
    for round in 0..20 {
        lcd.send(format!("\x1b[H{}", full_page(lcd.screen.size(), round).join("\n")));
        next_check(&mut lcd);
        lcd.assert_panel_is_right(&round);
    }
    assert!(lcd.panel.repairs() <= 1 && lcd.panel.is_reading());
}

#[test]
fn a_data_read_waits_for_tadd() {
    for khz in [270, 190, 100] {
        for call in CALL_NANOSECONDS {
            let mut lcd = start(Setup::sized(20, 4), call, |chip| {
                chip.speed = chip.speed.at_khz(khz);
                chip.quirks.fetch_delay = Duration::from_micros(1500) / khz.min(190);
            });
            assert_eq!(run_without_a_flaw(&mut lcd, 4), [true; 8]);
        }
    }
}

#[test]
fn a_status_that_is_wrong_after_data_ends_reads_without_a_repair_and_is_tried_ever_more_rarely() {
    for (columns, rows) in [(8, 1), (16, 2), (20, 4), (40, 2)] {
        for call in CALL_NANOSECONDS {
            let mut lcd = start(Setup::sized(columns, rows), call, vfd);
            assert_eq!(run_without_a_flaw(&mut lcd, 8), [false; 16]);
            assert!(matches!(lcd.panel.read_fault(), Some(Fault::Unreliable)));
            // A check that ignores the probe reads the status for its two addresses, and no more.
            let mut is_trial = || {
                lcd.chip().mark();
                next_check(&mut lcd);
                lcd.chip().counters.status_reads > 2
            };
            assert_eq!((0..120).filter(|_| is_trial()).count(), 4);
        }
    }
}

#[test]
fn a_good_display_that_replaces_an_unreliable_one_is_polled_at_the_next_check() {
    let mut lcd = start(Setup::sized(16, 2), 400, vfd);
    run_without_a_flaw(&mut lcd, 40);
    lcd.chip().unplug(0xf);
    next_check(&mut lcd);
    let now = lcd.board.now();
    lcd.chip().speed = lcd.setup.speed;
    lcd.chip().quirks = Quirks::default();
    lcd.chip().power_on(now);
    next_check(&mut lcd);
    assert!(lcd.panel.is_reading());
    lcd.assert_panel_is_right(&"replaced");
}

#[test]
fn delay_scale_slows_the_edges_for_a_long_cable() {
    for access in BOTH_MODES {
        for (rise, delay_scale, works) in [(170, 1.0, true), (2000, 1.0, false), (960, 2.0, true), (2000, 3.0, true)] {
            let mut setup = Setup::sized(20, 4);
            setup.module = Module { access, delay_scale, ..setup.module };
            let mut lcd = start(setup, 1, |chip| chip.cable.rise = Duration::from_nanos(rise));
            if works {
                assert_eq!(run_without_a_flaw(&mut lcd, 2), [access == Access::ReadWrite; 4]);
            } else {
                assert_ne!(lcd.send("lost").rows()[0], "lost");
            }
        }
    }
}

#[test]
fn a_shifter_that_hides_the_answers_leaves_the_text_right() {
    let mut lcd = start(Setup::sized(16, 2), 400, |chip| chip.cable.keeps_data = true);
    for text in ["one", "two"] {
        lcd.send(format!("\x0c{text}"));
        next_check(&mut lcd);
        assert_eq!((&*lcd.rows()[0], lcd.panel.is_reading(), lcd.panel.repairs()), (text, false, 0));
    }
}
