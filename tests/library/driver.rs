//! The driver on healthy panels.

use std::time::Duration;

use lcdterm::internals::*;

use crate::lcd::{BOTH_MODES, Lcd, Setup, assert_shows_full_pages, full_page, next_check};

#[test]
fn every_model_works_in_both_modes_whatever_a_call_costs() {
    for setup in Setup::every_model_in_both_modes() {
        for nanoseconds in [1, 100, 400, 1500, 15_000] {
            let board = Board::new(SimulatedLcd::new(setup.speed), 1);
            board.state().call_time = Duration::from_nanos(nanoseconds);
            assert_shows_full_pages(&mut setup.start_on(board));
        }
    }
}

#[test]
fn other_sizes_work() {
    for (columns, rows) in [(8, 1), (8, 2), (16, 4), (20, 1), (40, 1), (40, 2)] {
        assert_shows_full_pages(&mut Setup::sized(columns, rows).start());
    }
    let mut linear = Setup::sized(16, 1);
    linear.module.geometry.layout = Layout::Linear;
    assert_shows_full_pages(&mut linear.start());
}

#[test]
fn rows_land_at_the_datasheets_addresses() {
    for (columns, rows, text, addresses) in [
        (16, 1, "a       b", &[0x00, 0x40][..]),
        (20, 4, "a\nb\nc\nd", &[0x00, 0x40, 0x14, 0x54]),
        (16, 4, "a\nb\nc\nd", &[0x00, 0x40, 0x10, 0x50]),
    ] {
        let ddram = Setup::sized(columns, rows).start().send(text).chip().controller.ddram;
        assert_eq!(addresses.iter().map(|&address| ddram[address]).collect::<Vec<u8>>(), b"abcd"[..addresses.len()]);
    }
}

#[test]
fn write_only_waits_cover_a_190_khz_oscillator_with_or_without_a_model() {
    for model in &MODELS {
        let mut setup = Setup::model(model, Access::WriteOnly);
        setup.speed = setup.speed.at_khz(190);
        assert_shows_full_pages(&mut setup.start());
        setup.module.timing = Timing::GENERIC;
        assert_shows_full_pages(&mut setup.start());
    }
}

#[test]
fn a_slower_clone_needs_delay_scale_in_write_only_mode() {
    let mut setup = Setup::model(&MODELS[1], Access::WriteOnly);
    setup.speed = setup.speed.at_khz(100);
    assert!(setup.start().chip().violations().contains(&Violation::AccessWhileBusy));
    setup.module.delay_scale = 2.0;
    assert_shows_full_pages(&mut setup.start());
}

#[test]
fn polling_needs_no_setting_for_a_slow_or_a_fast_panel() {
    for model in &MODELS {
        for khz in [65, 125, 350] {
            let mut setup = Setup::model(model, Access::ReadWrite);
            setup.speed = setup.speed.at_khz(khz);
            assert_shows_full_pages(&mut setup.start());
        }
    }
}

#[test]
fn write_only_mode_never_raises_rw_or_lets_go_of_a_data_line() {
    let exposures = |access| {
        let mut lcd = Setup::model(&MODELS[3], access).start();
        assert_shows_full_pages(&mut lcd);
        lcd.panel.initialise(&lcd.images).unwrap();
        lcd.chip().counters.exposures
    };
    assert_eq!(exposures(Access::WriteOnly), 0);
    assert!(exposures(Access::ReadWrite) > 0);
}

#[test]
fn the_flag_is_polled_before_every_byte() {
    let mut lcd = Setup::sized(20, 4).start();
    lcd.chip().mark();
    let counters = lcd.send(full_page(Size::new(20, 4), 0).join("\n")).chip().counters;
    assert_eq!(counters.data_writes, 80);
    assert!(counters.status_reads >= counters.data_writes + counters.instructions);
    assert_eq!(counters.instructions, 3, "one address for each line, and one to verify");
}

#[test]
fn it_starts_from_half_a_byte_of_any_kind() {
    for access in BOTH_MODES {
        for (rs, nibble) in [false, true].into_iter().flat_map(|rs| (0..16).map(move |nibble| (rs, nibble))) {
            let mut setup = Setup::model(&MODELS[4], access);
            setup.speed = setup.speed.at_khz(190);
            let mut chip = SimulatedLcd::new(setup.speed);
            for instruction in [0x28, 0x05, 0x18, 0x0f, 0x48] {
                chip.stray_instruction(Duration::ZERO, instruction);
            }
            chip.stray_pulse(Duration::ZERO, rs, nibble);
            assert_shows_full_pages(&mut setup.start_on(Board::new(chip, 1)));
        }
    }
}

#[test]
fn only_changed_cells_are_sent() {
    for setup in Setup::every_model_in_both_modes() {
        let mut lcd = setup.start();
        lcd.send("\x0cTemp 21.5°C é").chip().mark();
        assert_eq!(lcd.send("\x0cTemp 21.5°C é").chip().counters, Counters::default());
        let counters = lcd.send("\x0cTemp 21.6°C é").chip().counters;
        assert_eq!((counters.data_writes, counters.clears), (1, 0));
    }
}

#[test]
fn a_failed_call_is_reported_and_not_taken_for_noise() {
    for setup in Setup::every_model_in_both_modes() {
        let mut lcd = setup.start();
        lcd.board.state().watcher = Some(Box::new(|_, _| Err(std::io::ErrorKind::BrokenPipe.into())));
        assert!(
            matches!(lcd.panel.check(), Err(Fault::Device(error)) if error.kind() == std::io::ErrorKind::BrokenPipe)
        );
        assert_eq!(lcd.panel.repairs(), 0);
    }
}

#[test]
fn a_40x4_is_one_screen_with_one_cursor_and_eight_shapes_for_each_half() {
    for access in BOTH_MODES {
        let mut setup = Setup::sized(40, 4);
        setup.module.access = access;
        let mut lcd = setup.start();
        assert_shows_full_pages(&mut lcd);
        assert_eq!(lcd.send("\x0cąćęłńśźż\n\nčřšžěůťď\x1b[LC").rows(), ["ąćęłńśźż", "", "čřšžěůťď", ""]);
        let cursors = |lcd: &Lcd| Vec::from_iter(lcd.board.state().lcds.iter().map(|half| half.controller.cursor_on));
        assert_eq!(cursors(&lcd), [false, true]);
        assert_eq!(cursors(lcd.send("\x1b[H")), [true, false]);
        assert_eq!(lcd.send("\x0c a\n b\n c\n d\x1b[LL").rows(), ["a", "b", "c", "d"]);
        lcd.assert_panel_is_right(&access);
        assert_eq!(lcd.violations(), []);
    }
}

#[test]
fn an_oled_starts_from_any_state_with_the_rom_that_is_named() {
    for (access, nibble) in BOTH_MODES.into_iter().flat_map(|access| (0..=16).map(move |nibble| (access, nibble))) {
        let mut setup = Setup::sized(16, 2).oled();
        setup.module = Module { access, font_table: 2, ..setup.module };
        let board = setup.board();
        if nibble < 16 {
            [0x28, 0x1b].into_iter().for_each(|instruction| board.lcd().stray_instruction(Duration::ZERO, instruction));
            board.lcd().stray_pulse(Duration::ZERO, false, nibble);
        }
        assert_shows_full_pages(&mut setup.start_on(board.clone()));
        assert_eq!(board.lcd().controller.font_table, 2);
    }
}

#[test]
fn an_oled_whose_counter_does_not_jump_to_the_second_line_stays_right_through_its_checks() {
    for (columns, rows) in [(20, 4), (40, 2)] {
        for access in BOTH_MODES {
            let mut setup = Setup::sized(columns, rows).oled();
            setup.module.access = access;
            let mut lcd = setup.start();
            assert_shows_full_pages(&mut lcd);
            next_check(&mut lcd);
            lcd.assert_panel_is_right(&setup);
            assert_eq!((lcd.panel.repairs(), lcd.panel.is_reading()), (0, access == Access::ReadWrite), "{setup:?}");
            assert_eq!(lcd.chip().controller.ddram[0x28..0x40], [b' '; 24], "nothing is written past the first line");
        }
    }
}

fn on_a_pi_zero(setup: Setup) -> Lcd {
    let board = setup.board();
    board.state().call_time = Duration::from_micros(15);
    setup.start_on(board)
}

/// Returns how often the status was read for one repaint.
fn repaint(lcd: &mut Lcd, seed: usize) -> u64 {
    lcd.chip().mark();
    lcd.send(format!("\x1b[H{}", full_page(lcd.screen.size(), seed).join("\n")));
    lcd.assert_panel_is_right(&seed);
    lcd.chip().counters.status_reads
}

#[test]
fn every_byte_is_polled_on_a_fast_board_and_none_on_a_slow_one() {
    for (nanoseconds, polls) in [(400, true), (2000, true), (5000, false), (15_000, false)] {
        let mut lcd = Setup::sized(20, 4).start();
        lcd.board.state().call_time = Duration::from_nanos(nanoseconds);
        lcd.check();
        repaint(&mut lcd, 0);
        let reads = repaint(&mut lcd, 1);
        assert!(if polls { reads > 80 } else { (1..10).contains(&reads) }, "{reads} at {nanoseconds} ns");
    }
}

#[test]
fn a_slow_clone_on_a_slow_board_needs_no_setting() {
    for khz in (60..=270).step_by(10) {
        let mut lcd = on_a_pi_zero(Setup { speed: Speed::of(None).at_khz(khz), ..Setup::sized(20, 4) });
        assert_eq!(lcd.violations(), [], "{khz} kHz");
        for seed in 0..4 {
            repaint(&mut lcd, seed);
            lcd.check();
            assert_eq!((lcd.violations(), lcd.panel.repairs()), (vec![], 0), "{khz} kHz");
        }
    }
}

#[test]
fn preemption_does_not_make_a_slow_clone_seem_fast() {
    for khz in (60..=190).step_by(10) {
        let setup = Setup { speed: Speed::of(None).at_khz(khz), ..Setup::sized(20, 4) };
        let board = setup.board();
        board.state().call_time = Duration::from_micros(10);
        board.state().preemption = Duration::from_micros(150);
        let mut lcd = setup.start_on(board);
        for seed in 0..4 {
            repaint(&mut lcd, seed);
            lcd.check();
            assert_eq!((lcd.violations(), lcd.panel.repairs()), (vec![], 0), "{khz} kHz");
        }
    }
}

#[test]
fn a_controller_that_slows_down_on_a_slow_board_is_repaired_once_and_then_waited_for() {
    let mut lcd = on_a_pi_zero(Setup::sized(20, 4));
    repaint(&mut lcd, 0);
    lcd.chip().speed = Speed::of(None).at_khz(90);
    for seed in 1..5 {
        repaint(&mut lcd, seed);
        lcd.check();
    }
    assert_eq!((lcd.violations(), lcd.panel.repairs()), (vec![], 1));
}
