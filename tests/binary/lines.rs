//! The ways to name a line, and the modules that need more of them.

use std::fs;

use lcdterm::internals::SimulatedLcd;
use nix::sys::signal::Signal;

use crate::shared::{LINES, name};
use crate::support::*;

#[test]
fn a_headers_pin_numbers_are_refused_with_the_whole_wiring_translated() {
    let board = Board::new(16, 2);
    let pins = "--rs 38 --enable 40 --data 31,33,35,37 --backlight none";
    board.refusal(pins).assert_fails(78, &["GPIO38", "rs = 20, enable = 21, data = [6, 13, 19, 26]"]);
    board.refusal("--rs 45").assert_fails(78, &["0 to 27"]);
    board.refusal("--rs pin39").assert_fails(78, &["pin 39 of the header is not a GPIO"]);
    board.refusal("--rs pin40").assert_fails(78, &["GPIO21 is given twice"]);
    assert_eq!(board.chip.with(|state, _| state.claims), 0);
    let _daemon = board.serve("--rs pin38 --enable PIN40 --data pin31,pin33,pin35,pin37 --greeting right");
    assert_eq!(board.rows(), ["right", ""]);
}

#[test]
fn lines_are_found_by_name_and_on_several_chips() {
    let board = Board::new(16, 2);
    let other = add_chip(&board.path("gpiochip1"), "bank-1");
    board.chip.with(|state, _| {
        state.label = name("bank-0");
        for (line, text) in [(20, "P8_8 [gpmc]"), (21, "PIN_11"), (30, "NC")] {
            state.names[line] = name(text);
        }
    });
    other.with(|state, _| {
        state.names = [name(""); LINES];
        state.names[40] = name("P9_1");
        state.names[41] = name("NC");
    });
    let wiring = "--enable PIN_11 --data bank-0:6,gpiochip0:13,./gpiochip0:19,0:26 --backlight p9_1 --greeting named";
    board.refusal(&format!("{wiring} --rs NC")).assert_fails(78, &["gpiochip0:30", "gpiochip1:41"]);
    board.refusal(&format!("{wiring} --rs PC7")).assert_fails(78, &["offset 71"]);
    board.refusal(&format!("{wiring} --rs GPIO3_C5")).assert_fails(78, &["offset 21 of the chip gpio3"]);
    board.refusal(&format!("{wiring} --rs 0:21")).assert_fails(78, &["twice"]);
    let mut daemon = board.serve(&format!("{wiring} --rs P8_8"));
    assert_eq!((board.rows(), other.with(|state, _| state.levels[40])), (vec!["named".into(), String::new()], true));
    daemon.process.stop(Signal::SIGTERM);

    // D7 goes to the other chip, where there is no module to take it.
    let _daemon =
        board.serve("--rs P8_8 --enable PIN_11 --data 0:6,0:13,0:19,1:5 --backlight none --greeting scattered");
    assert!(other.with(|state, _| state.outputs[5]) && board.chip.with(|state, _| state.outputs[19]));
}

#[test]
fn of_eight_data_lines_the_first_four_are_held_high_or_left_to_a_module_that_is_read() {
    for (mode, are_outputs) in [("", true), (POLLING, false)] {
        let board = Board::new(16, 2);
        let _daemon = board.serve(&format!("{mode} --data 2,3,4,5,6,13,19,26 --greeting eight"));
        assert_eq!(board.rows(), ["eight", ""]);
        let unused = board.chip.with(|state, _| {
            [2, 3, 4, 5].map(|line| (state.holders[line].is_some(), state.outputs[line], state.levels[line]))
        });
        assert_eq!(unused, [(true, are_outputs, are_outputs); 4]);
    }
}

#[test]
fn a_40x4_and_an_oled_show_their_text_and_are_repaired() {
    for mode in BOTH_MODES {
        let (large, oled) = (Board::new(40, 4), Board::new(16, 2));
        oled.chip.with(|state, _| state.module = SimulatedLcd::ws0010());
        for (board, flags, rows) in
            [(&large, "--enable2 22", &["a", "b", "c", "ż"][..]), (&oled, "--controller WS0010", &["a", "ż"])]
        {
            let _daemon = board.serve(&format!("{mode} {flags} --refresh 0.05"));
            board.send(rows.join("\n"));
            assert_eq!(board.rows(), rows);
            board.chip.with(|state, now| {
                state.with_controllers(|lcds| {
                    for lcd in lcds {
                        assert_eq!(lcd.violations(), []);
                        lcd.stray_instruction(now, 0x08);
                        lcd.stray_pulse(now, true, 4);
                    }
                })
            });
            board.assert_shows(rows);
        }
    }
}

#[test]
fn the_light_is_dimmed_evenly_to_the_eye_and_stays_so_after_a_restart() {
    let board = Board::new(16, 2);
    fs::create_dir_all(board.path("pwmchip0/pwm1")).unwrap();
    fs::write(board.path("pwmchip0/npwm"), "2\n").unwrap();
    let flags = |channel| format!("--state state --backlight-pwm {}:{channel}", board.path("pwmchip0").display());
    let value = |file| fs::read_to_string(board.path("pwmchip0/pwm1").join(file)).unwrap();
    board.refusal(&flags(2)).assert_fails(78, &["only 2 channels"]);
    let daemon = board.serve(&flags(1));
    assert_eq!(["period", "duty_cycle", "enable"].map(value), ["1000000", "1000000", "1"]);
    assert!(board.chip.with(|state, _| state.holders[12].is_none()), "a GPIO request would take the pin from the PWM");
    for (state, duty) in [("50%", "184187"), ("0%", "0"), ("on", "184187")] {
        assert_eq!(board.run(&["backlight", state]).error, "");
        assert_eq!(value("duty_cycle"), duty);
    }
    drop(daemon);
    let _daemon = board.serve(&format!("{} --backlight-active-low", flags(1)));
    assert_eq!(value("duty_cycle"), "815813");
}

#[test]
fn without_pwm_a_percentage_is_on_and_says_so_and_the_light_times_out() {
    let board = Board::new(16, 2);
    let daemon = board.serve("");
    board.run(&["backlight", "0%"]).ok();
    assert!(!board.module().backlight);
    assert!(board.run(&["backlight", "30%"]).error.contains("backlight-pwm") && board.module().backlight);
    drop(daemon);
    let _daemon = board.serve("--backlight-timeout 100ms");
    assert!(wait_until(|| !board.module().backlight));
}

#[test]
fn text_does_not_wait_for_a_pwm_chip_that_comes_late_and_the_fans_is_left_alone() {
    let board = Board::new(16, 2);
    let add_chip = |name: &str, device: &str| {
        fs::create_dir_all(board.path("new/pwm0")).unwrap();
        fs::write(board.path("new/npwm"), "4").unwrap();
        fs::write(board.path("new/pwm0/polarity"), "inversed").unwrap();
        std::os::unix::fs::symlink(device, board.path("new/device")).unwrap();
        fs::rename(board.path("new"), board.path(name)).unwrap();
    };
    let flags = |chip| format!("--refresh 0 --backlight-pwm {}:0", board.path(chip).display());
    add_chip("pwmchip0", "../1f0009c000.pwm");
    for (chip, words) in [("pwmchip0", "used by the Pi 5 itself"), ("pwmchip1", "does not exist yet")] {
        Outcome::of(&mut board.command("check", &flags(chip)), b"").assert_fails(0, &[words, "dtoverlay=pwm"]);
    }
    let _daemon = board.serve(&flags("pwmchip1"));
    board.run(&["write", "early"]).ok();
    board.run(&["backlight", "50%"]).assert_fails(0, &["does not exist yet"]);
    assert!(board.rows()[0] == "early" && board.report()["mistake"].is_null());

    add_chip("pwmchip1", "../1f00098000.pwm");
    assert!(wait_until(|| board.report()["problem"].is_null()));
    let value = |file| fs::read_to_string(board.path("pwmchip1/pwm0").join(file)).unwrap();
    assert_eq!(["polarity", "duty_cycle", "enable"].map(value), ["normal", "184187", "1"]);
    assert!(!board.path("pwmchip0/pwm0/period").exists());
}
