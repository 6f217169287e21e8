//! Grove, DFRobot and Waveshare displays, and the commands for color.

use std::fs;
use std::process::Stdio;

use crate::support::*;

fn levels(board: &Board) -> [u8; 3] {
    board.module().backlight_levels.unwrap()
}

#[test]
fn text_color_and_brightness_survive_a_restart_and_a_loose_plug_without_a_read() {
    for khz in [100, 400] {
        let board = Board::new(16, 2).with_built_in_i2c(Some(0x62), khz);
        let flags = format!("--backlight-i2c 0x62 --backlight-colour Blue --i2c-khz {khz} --state state --refresh 0.1");
        let daemon = board.serve(&flags);
        assert_eq!(levels(&board), [0, 0, 255]);
        for arguments in [["write", "Żółw"], ["backlight", "50%"], ["backlight", "Yellow"]] {
            assert_eq!(board.run(&arguments).error, "");
        }
        assert!(board.run(&["show"]).ok().contains("backlight 50% (yellow)"));
        assert_eq!((levels(&board), board.module().violations()), ([47, 47, 0], vec![]));
        drop(daemon);
        let _daemon = board.serve(&flags);
        assert_eq!((levels(&board), &*board.rows()[0]), ([47, 47, 0], "Żółw"));

        board.chip.with(|state, _| state.aip31068.as_mut().unwrap().plugged = false);
        board.run(&["write", "--row", "2", "back"]).assert_fails(1, &["nothing answers at 0x3e"]);
        board.chip.with(|state, now| state.aip31068.as_mut().unwrap().power_on(now, &mut state.module));
        board.assert_shows(&["Żółw", "back"]);
        assert_becomes(|| levels(&board), [47, 47, 0]);
        Outcome::of(&mut board.command("doctor", &flags), b"").ok();
        assert_eq!(board.chip.with(|state, _| state.aip31068.unwrap().reads), 0);
    }
}

#[test]
fn a_color_never_darkens_a_single_color_backlight_or_fails_an_alert() {
    let single = |address| Board::new(16, 2).with_built_in_i2c(Some(address), 100);
    for (board, flags) in [
        (single(0x6b), "--backlight-i2c 0x6b"),
        (single(0x60), "--backlight-i2c 60 --backlight-color none"),
        (Board::new(16, 2), "--backlight-color red"),
        (Board::new(16, 2).mount(backpack("pcf8574")), ""),
    ] {
        let _daemon = board.serve(flags);
        for arguments in [&["backlight", "red"][..], &["alert", "--colour", "#000000", "Door"]] {
            board.run(arguments).assert_fails(0, &["only one color"]);
            assert!(board.module().backlight && board.module().backlight_levels.is_none_or(|levels| levels[2] == 255));
        }
        assert_eq!((&*board.rows()[0], board.report()["color"].is_null()), ("Door", true));
        assert_eq!(board.log().contains("`backlight-color` is ignored"), flags.ends_with("red"));
    }
}

#[test]
fn settings_that_do_not_suit_are_refused_and_a_hex_color_needs_no_quotes() {
    let board = Board::new(16, 2).with_built_in_i2c(Some(0x30), 100);
    for (flags, words) in [
        ("--backlight-i2c 0x27", "0x60, 0x62"),
        ("--rs 20", "`rs` does not apply"),
        ("--backpack mjkdz", "`backpack` does not apply"),
        ("--size 40x4", "80 characters"),
        ("--backlight-color reddish", "red, green"),
        ("--controller hd44780 --i2c 0x27 --backlight-i2c 0x30", "built-in I2C"),
    ] {
        board.refusal(flags).assert_fails(78, &[words]);
    }
    fs::write(board.path("lcd.toml"), "backlight-i2c = 0x30\nbacklight_colour = #FF0000 # red").unwrap();
    let _daemon = board.serve("--config lcd.toml");
    assert_eq!(levels(&board), [192, 0, 0]);
}

#[test]
fn the_backlight_gets_no_more_current_than_the_settings_allow() {
    let board = Board::new(16, 2).with_built_in_i2c(Some(0x6b), 100);
    for (flags, milliamps) in [("", 10.0), ("42", 42.0), ("41", 30.0), ("17.5mA", 17.5), ("5", 5.0)] {
        let flags = if flags.is_empty() { String::new() } else { format!("--backlight-current {flags}") };
        let _daemon = board.serve(&format!("--backlight-i2c 0x6b {flags}"));
        assert_eq!(board.chip.with(|state, _| state.aip31068.unwrap().milliamps()), milliamps);
    }
    for wrong in ["4", "100", "bright"] {
        board
            .refusal(&format!("--backlight-i2c 0x6b --backlight-current {wrong}"))
            .assert_fails(78, &["17.5, 30 or 42"]);
    }
    Outcome::of(&mut board.command("check", "--backlight-i2c 0x62 --backlight-current 42"), b"")
        .assert_fails(0, &["`backlight-current` is ignored"]);
}

#[test]
fn the_simulator_shows_the_color() {
    for flags in ["", "--controller aip31068 --backlight-i2c 0x2d", "--i2c 0x20 --backpack adafruit-plate"] {
        let board = Board::new(16, 2);
        let mut serve = lcdterm();
        serve.args(
            format!("serve --simulate --config empty.toml --fifo fifo --socket socket {flags}").split_whitespace(),
        );
        let mut daemon = board.start(serve.current_dir(board.path("")).stdout(Stdio::piped()));
        assert_eq!(board.run(&["alert", "--color", "magenta", "Door"]).error, "");
        daemon.process.stop(nix::sys::signal::Signal::SIGTERM);
        let drawn = std::io::read_to_string(daemon.process.0.stdout.take().unwrap()).unwrap();
        assert!(drawn.contains("┘ backlight magenta"), "{flags}: {drawn}");
    }
}

#[test]
fn backlight_default_goes_back_to_the_configured_color() {
    let board = Board::new(16, 2).with_built_in_i2c(Some(0x62), 100);
    let _daemon = board.serve("--backlight-i2c 0x62 --backlight-color blue");
    board.run(&["backlight", "red"]).ok();
    assert_eq!(levels(&board), [255, 0, 0]);
    board.run(&["backlight", "default"]).ok();
    assert_eq!(levels(&board), [0, 0, 255]);
}
