//! The driver behind each expander.

use std::time::Duration;

use lcdterm::internals::*;

use crate::lcd::{BOTH_MODES, Lcd, Setup, assert_shows_full_pages, full_page, next_check};

fn every_backpack(khz: u32) -> impl Iterator<Item = Setup> {
    BACKPACKS.iter().flat_map(move |board| BOTH_MODES.map(|access| Setup::model(&MODELS[3], access).behind(board, khz)))
}

fn traffic(lcd: &Lcd) -> Traffic {
    lcd.board.state().expander.unwrap().traffic
}

fn with_expander(lcd: &Lcd, event: impl FnOnce(&mut SimulatedExpander, &mut [SimulatedLcd], Duration)) {
    let state = &mut *lcd.board.state();
    event(state.expander.as_mut().unwrap(), &mut state.lcds, state.clock);
}

#[test]
fn no_rule_is_broken_from_power_on_at_any_clock_with_the_slowest_controller() {
    for setup in [100, 400, 1000].into_iter().flat_map(every_backpack) {
        let mut lcd = Setup { speed: setup.speed.at_khz(190), ..setup }.start();
        assert_shows_full_pages(&mut lcd);
        assert!(traffic(&lcd).longest_transfer <= 32);
    }
    assert_shows_full_pages(&mut Setup::sized(40, 4).behind(&BACKPACKS[0], 400).start());
    assert_shows_full_pages(&mut Setup::sized(20, 2).oled().behind(&BACKPACKS[0], 400).start());
}

#[test]
fn the_light_does_not_blink_at_a_start_or_a_restart() {
    for setup in every_backpack(100) {
        let first = setup.start();
        assert!(first.chip().backlight && traffic(&first).light_changes <= 1, "{setup:?}");
        let (board, changes) = (first.board.clone(), traffic(&first).light_changes);
        drop(first);
        assert!(board.state().expander.unwrap().is_unbanked());
        let mut second = setup.start_on(board);
        assert_eq!((traffic(&second).light_changes, second.violations()), (changes, vec![]), "{setup:?}");
        assert!(!second.send("\x1b[L-").chip().backlight);
    }
}

#[test]
fn a_check_is_unseen_and_takes_under_a_fortieth_of_the_bus() {
    for (setup, rw_grounded) in every_backpack(100).flat_map(|setup| [(setup, false), (setup, true)]) {
        let board = setup.board();
        board.lcd().cable.rw_grounded = rw_grounded;
        let mut lcd = setup.start_on(board);
        let (sights, before) = (lcd.send(full_page(Size::new(20, 4), 0).join("\n")).glass_cells(), traffic(&lcd));
        lcd.board.state().watcher = Some(Box::new(move |chip, _| {
            assert!(chip.controller.display_on && setup.glass().rows(&chip.controller) == sights, "{setup:?}");
            Ok(())
        }));
        next_check(&mut lcd);
        // On an MCP23017 with a spare port, each change of the pins is a transfer of 29 clocks instead of 9.
        let limit = if setup.backpack.unwrap().0.name == "mcp23017" { 50 * 29 / 9 } else { 50 };
        assert!(traffic(&lcd).bus_time - before.bus_time < Duration::from_millis(limit), "{setup:?} {rw_grounded}");
        assert_eq!((traffic(&lcd).light_changes, lcd.panel.repairs()), (before.light_changes, 0));
    }
}

#[test]
fn a_byte_that_is_refused_anywhere_in_an_update_is_made_good_at_once() {
    for setup in every_backpack(100) {
        let mut lcd = setup.start();
        for (round, taken) in (0..320).step_by(7).enumerate() {
            with_expander(&lcd, |expander, _, _| expander.refuses_after = Some(taken));
            lcd.send(format!("\x0c{}", full_page(Size::new(20, 4), round + 1).join("\n")));
            lcd.assert_panel_is_right(&(setup, taken));
            assert_eq!(lcd.panel.repairs(), round as u64 + 1);
        }
    }
}

#[test]
fn a_reset_of_the_expander_or_the_board_is_repaired_by_the_next_update_or_check() {
    for (setup, whole_board) in every_backpack(100).flat_map(|setup| [(setup, false), (setup, true)]) {
        let mut lcd = setup.start();
        for update in ["Żółw", ""] {
            with_expander(&lcd, |expander, lcds, now| {
                if whole_board {
                    lcds[0].power_on(now);
                }
                expander.reset(now, lcds);
            });
            if update.is_empty() {
                next_check(&mut lcd);
            }
            lcd.send(update).assert_panel_is_right(&(setup, whole_board, update));
        }
        assert_eq!((lcd.panel.repairs(), lcd.violations()), (2, vec![]), "{setup:?}");
    }
}

#[test]
fn an_mcp_whose_registers_were_overrun_is_set_up_again() {
    let mut random = fastrand::Rng::with_seed(23017);
    for setup in every_backpack(100).filter(|setup| setup.backpack.unwrap().0.chip != ExpanderChip::Pcf8574) {
        let mut lcd = setup.start();
        lcd.send("Żółw");
        for round in 0..100 {
            with_expander(&lcd, |expander, lcds, mut now| {
                expander.reset(now, lcds);
                let stream = [0x0a].into_iter().chain(std::iter::repeat_with(|| random.u8(..)).take(31));
                expander.write(&mut now, &Vec::from_iter(stream), lcds);
            });
            next_check(&mut lcd);
            lcd.assert_panel_is_right(&(setup, round));
        }
    }
}

#[test]
fn relays_on_the_spare_port_of_an_mcp23017_stay_with_their_owner() {
    let setup = Setup::sized(16, 2).behind(BACKPACKS.last().unwrap(), 400);
    // The owner's IOCON, and with it the addresses of IODIRB and OLATB.
    for (iocon, direction, latch) in [(0x00, 0x01, 0x15), (0x24, 0x01, 0x15), (0x80, 0x10, 0x1a)] {
        let board = setup.board();
        let write = |bytes: [u8; 2]| board.clone().write(&bytes).unwrap();
        let relays = || board.state().expander.unwrap().outputs().map(|bits| bits >> 8);
        [[0x0a, iocon], [direction, 0xf0], [latch, 0x05]].into_iter().for_each(write);
        let mut lcd = setup.start_on(board.clone());
        assert_shows_full_pages(&mut lcd);
        assert_eq!(relays(), [0x0f, 0x05]);
        write([latch, 0x0a]);
        next_check(&mut lcd);
        lcd.send("\x0cŻółw").assert_panel_is_right(&iocon);
        assert_eq!(lcd.panel.repairs(), 0);
        drop(lcd);
        assert_eq!(relays(), [0x0f, 0x0a]);
        assert_eq!(board.clone().read_register(if iocon == 0x80 { 0x05 } else { 0x0a }).unwrap(), iocon);
    }
}
