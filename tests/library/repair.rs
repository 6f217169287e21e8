//! Repair after noise, loss of power and loss of the module.

use std::time::Duration;

use lcdterm::internals::*;

use crate::lcd::{BOTH_MODES, Lcd, Setup, full_page, next_check};

#[derive(Clone, Copy, Debug)]
enum Mishap {
    Pulse { rs: bool, nibble: u8 },
    Instruction(u8),
    Cell { address: usize, code: u8 },
    GlyphRow { address: usize, dots: u8 },
    BrownOut,
    Unplugged { floating: u8 },
}

impl Mishap {
    fn random(random: &mut fastrand::Rng) -> Self {
        match random.u8(..10) {
            0..3 => Self::Pulse { rs: random.bool(), nibble: random.u8(..16) },
            // The low values are where most kinds of instruction are.
            3..6 => Self::Instruction(random.u8(..) >> random.u8(..5)),
            6 => Self::Cell { address: random.usize(..128), code: random.u8(..) },
            7 => Self::GlyphRow { address: random.usize(..64), dots: random.u8(..32) },
            8 => Self::BrownOut,
            _ => Self::Unplugged { floating: [0, 15, random.u8(..16)][random.usize(..3)] },
        }
    }

    fn strike(self, chip: &mut SimulatedLcd, now: Duration) {
        match self {
            Self::Pulse { rs, nibble } => chip.stray_pulse(now, rs, nibble),
            Self::Instruction(instruction) => chip.stray_instruction(now, instruction),
            Self::Cell { address, code } => chip.controller.ddram[address] = code,
            Self::GlyphRow { address, dots } => chip.controller.cgram[address] = dots,
            Self::BrownOut => chip.power_on(now),
            Self::Unplugged { floating } => chip.unplug(floating),
        }
    }
}

fn strike_now(lcd: &mut Lcd, mishap: Mishap) {
    let now = lcd.board.now();
    lcd.board.state().lcds.iter_mut().for_each(|chip| mishap.strike(chip, now));
}

#[test]
fn twelve_thousand_random_faults_are_each_repaired_by_one_check() {
    let (mut random, mut struck_midway) = (fastrand::Rng::with_seed(44780), 0);
    for setup in Setup::every_model_in_both_modes() {
        let mut lcd = setup.start();
        for round in 0..1200 {
            let mishap = Mishap::random(&mut random);
            let cursor = ["\x1b[Lc\x1b[Lb", "\x1b[LC", "\x1b[LB\x1b[LL"][random.usize(..3)];
            let page = full_page(setup.module.geometry.size, round).join("\n");
            let update =
                format!("\x0c{page}\x1b[LG2{:02x};\x1b[Hż\x02é{cursor}\x1b[Lx{};", random.u8(..32), random.u8(..16));

            // It strikes before one of the calls of an update or of a check or, if those are too few, at rest.
            let striking_call = 1 + (random.u32(..2000) >> random.u8(..4));
            let mut calls_left = striking_call;
            lcd.board.state().watcher = Some(Box::new(move |chip, now| {
                calls_left = calls_left.wrapping_sub(1);
                if calls_left == 0 {
                    mishap.strike(chip, now);
                }
                Ok(())
            }));
            let first_call = lcd.board.state().calls;
            lcd.send(update).check();
            lcd.board.state().watcher = None;
            if lcd.board.state().calls - first_call >= striking_call.into() {
                struck_midway += 1;
            } else {
                strike_now(&mut lcd, mishap);
            }
            if let Mishap::Unplugged { .. } = mishap {
                next_check(&mut lcd);
                strike_now(&mut lcd, Mishap::BrownOut);
            }

            assert!(next_check(&mut lcd) < Duration::from_millis(250));
            lcd.assert_panel_is_right(&(setup, round, mishap));
            assert_eq!(lcd.panel.is_reading(), setup.module.access == Access::ReadWrite);
        }
    }
    assert!((3000..11_000).contains(&struck_midway), "{struck_midway} struck midway, so one kind is hardly tried");
}

#[test]
fn every_stray_instruction_and_pulse_at_rest_is_repaired() {
    let pulses = (0..32).map(|number| Mishap::Pulse { rs: number >= 16, nibble: number % 16 });
    let plain = BOTH_MODES.map(|access| Setup::model(&MODELS[1], access));
    let large = plain.map(|setup| Setup {
        module: Module { geometry: Setup::sized(40, 4).module.geometry, ..setup.module },
        ..setup
    });
    let backpacks = Backpack::boards().flat_map(|board| plain.map(|setup| setup.behind(board, 100)));
    let others =
        large.into_iter().chain(plain.map(Setup::oled)).chain(backpacks).chain([large[1].behind(&BACKPACKS[0], 100)]);
    for setup in Setup::every_model_in_both_modes().chain(others) {
        let mut lcd = setup.start();
        lcd.send("Żółw\n\nlower\x1b[LC\r");
        for mishap in (0..=255).map(Mishap::Instruction).chain(pulses.clone()) {
            strike_now(&mut lcd, mishap);
            next_check(&mut lcd);
            lcd.assert_panel_is_right(&(setup, mishap));
        }
    }
}

#[test]
fn a_check_of_a_healthy_panel_is_invisible() {
    for setup in Setup::every_model_in_both_modes() {
        let mut lcd = setup.start();
        let sights = lcd.send("Żółw 21°\nmore\x1b[LL\x1b[LC").glass_cells();
        lcd.chip().mark();
        lcd.board.state().watcher = Some(Box::new(move |chip, _| {
            assert_eq!(setup.glass().rows(&chip.controller), sights);
            Ok(())
        }));
        next_check(&mut lcd);
        let Counters { clears, blankings, changes, instructions, .. } = lcd.chip().counters;
        assert_eq!((clears, blankings, changes, lcd.panel.repairs()), (0, 0, 0, 0));
        assert!(instructions > 0);
        assert_eq!(lcd.chip().violations(), []);
    }
}

#[test]
fn with_reads_an_update_repairs_at_once_and_counts_it() {
    for mishap in
        [Mishap::Pulse { rs: true, nibble: 4 }, Mishap::BrownOut, Mishap::Instruction(0x01), Mishap::Instruction(0x04)]
    {
        let mut lcd = Setup::sized(16, 2).start();
        strike_now(lcd.send("first "), mishap);
        assert_eq!(lcd.send("second").rows(), ["first second", ""], "{mishap:?}");
        assert_eq!((lcd.panel.repairs(), lcd.panel.is_reading()), (1, true), "{mishap:?}");
    }
}

#[test]
fn with_rw_grounded_the_text_goes_on_undisturbed_and_polling_returns_with_the_wire() {
    for floating in [0, 15] {
        let setup = Setup::sized(16, 2);
        let mut chip = SimulatedLcd::new(setup.speed);
        chip.cable = Cable { rw_grounded: true, floating, ..chip.cable };
        let mut lcd = setup.start_on(Board::new(chip, 1));
        assert_eq!(lcd.send("still here").rows(), ["still here", ""]);
        lcd.chip().mark();
        next_check(&mut lcd);
        assert_eq!((lcd.chip().counters.changes, lcd.panel.read_fault().is_some()), (0, true));
        lcd.chip().cable.rw_grounded = false;
        next_check(&mut lcd);
        assert!(lcd.panel.is_reading() && lcd.panel.read_fault().is_none());
    }
}

#[test]
fn a_start_without_a_module_neither_spins_nor_loses_the_text() {
    for setup in Setup::every_model_in_both_modes() {
        for floating in [0, 15] {
            let mut chip = SimulatedLcd::new(setup.speed);
            chip.unplug(floating);
            let mut lcd = setup.start_on(Board::new(chip, 1));
            let calls = lcd.send("waiting").board.state().calls;
            next_check(&mut lcd);
            assert!(lcd.board.state().calls - calls < 1000);
            strike_now(&mut lcd, Mishap::BrownOut);
            next_check(&mut lcd);
            assert_eq!(lcd.rows()[0], "waiting");
            lcd.assert_panel_is_right(&setup);
        }
    }
}

#[test]
fn on_a_busy_slow_board_a_check_takes_the_cursor_away_too_briefly_to_see() {
    for setup in Setup::every_model_in_both_modes() {
        let setup = Setup { module: Module { delay_scale: 3.0, ..setup.module }, ..setup };
        let mut lcd = setup.start();
        lcd.send("ąćęłńśźż\x1b[LC\x1b[D");
        let (place, mut left_at) = (setup.glass().cursor(&lcd.chip().controller), None);
        let mut board = lcd.board.state();
        board.call_time = Duration::from_micros(15);
        board.oversleep = Duration::from_millis(16);
        board.watcher = Some(Box::new(move |chip, now| {
            left_at = (setup.glass().cursor(&chip.controller) != place).then(|| left_at.unwrap_or(now));
            assert!(
                chip.controller.cursor_on && left_at.is_none_or(|left_at| now - left_at < Duration::from_millis(10))
            );
            Ok(())
        }));
        drop(board);
        lcd.chip().controller.ddram[0x45] ^= u8::from(setup.module.access == Access::WriteOnly);
        lcd.check();
        lcd.assert_panel_is_right(&setup);
    }
}

#[test]
fn an_rw_or_rs_that_comes_loose_is_found_before_the_next_update_ends() {
    let update_with = |loosen: fn(&mut SimulatedLcd)| {
        let mut lcd = Setup::sized(16, 2).start();
        loosen(&mut lcd.chip());
        lcd.images[0].codes[0] = b'x';
        lcd.panel.update(&lcd.images)
    };
    assert!(matches!(update_with(|chip| chip.cable.rw_open = true), Err(Fault::RwOpen)));
    assert!(matches!(update_with(|chip| chip.cable.rs_open = true), Err(Fault::RsOpen)));
}

#[test]
fn a_burst_of_noise_during_the_repair_is_not_taken_for_an_open_wire() {
    for seed in 0..300 {
        let (setup, mut random) = (Setup::sized(16, 2), fastrand::Rng::with_seed(seed));
        let mut lcd = setup.start();
        lcd.board.state().watcher = Some(Box::new(move |chip, now| {
            if random.u8(..) == 0 {
                chip.stray_pulse(now, random.bool(), random.u8(..16));
            }
            Ok(())
        }));
        for _ in 0..10 {
            assert!(!lcd.panel.check().is_err_and(|fault| fault.is_open_wire()), "seed {seed}");
        }
        lcd.board.state().watcher = None;
        lcd.check();
        lcd.assert_panel_is_right(&setup);
    }
}
