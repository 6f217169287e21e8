//! Pins that need care on a Pi, the RGB backlight on GPIO, and the pins that the manual's examples use.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use nix::sys::signal::Signal;

use crate::shared::{Holder, name};
use crate::support::*;

fn run(board: &Board, command: &str, flags: &str) -> Outcome {
    Outcome::of(&mut board.command(command, flags), b"")
}

#[test]
fn e_keeps_a_pull_down_after_the_daemon_and_a_kernel_without_one_still_works() {
    for (has_v1, has_pull_downs) in [(true, true), (false, true), (true, false)] {
        let board = Board::new(40, 4);
        board.chip.with(|state, _| (state.has_v1, state.has_pull_downs) = (has_v1, has_pull_downs));
        let mut daemon = board.serve("--enable2 22 --greeting low");
        assert_eq!(board.rows()[0], "low");
        daemon.process.stop(Signal::SIGTERM);
        let pull_downs = board.chip.with(|state, _| [21, 22, 20].map(|line| state.pull_downs[line]));
        assert_eq!(pull_downs, [has_pull_downs, has_pull_downs, false]);
    }
}

#[test]
fn the_data_lines_are_released_first_and_e_last() {
    let board = Board::new(16, 2);
    board.serve(POLLING).process.stop(Signal::SIGTERM);
    let [data, rw, enable] = board.chip.with(|state, _| [26, 16, 21].map(|line| state.released_as[line]));
    assert!(0 < data && data < rw && rw < enable, "{data}, {rw}, {enable}");
}

#[test]
fn a_pin_that_the_kernel_keeps_for_a_peripheral_is_named_with_its_line_of_config_txt() {
    let keep = |board: &Board, line: usize| {
        board
            .chip
            .with(|state, _| state.holders[line] = Some(Holder { name: name(""), pid: 0, descriptor: 0, serial: 0 }));
    };
    for (line, flags, words) in [
        (20, "", ["audio board", "dtparam=i2s=on"]),
        (14, "--rs 14", ["serial console", "enable_uart=1"]),
        (13, "", ["PWM", "dtoverlay=pwm"]),
    ] {
        let board = Board::new(16, 2);
        keep(&board, line);
        run(&board, "check", flags).assert_fails(78, &words);
        run(&board, "doctor", flags).assert_fails(1, &words);
        board.refusal(flags).assert_fails(1, &words);
        assert_eq!(board.chip.with(|state, _| state.claims), 0);
    }
    // The PWM overlay is on, and the settings still switch the backlight with its pin.
    let board = Board::new(16, 2);
    keep(&board, 12);
    run(&board, "check", "").assert_fails(0, &["GPIO12 (`backlight`)", "dtoverlay=pwm"]);
    run(&board, "doctor", "").assert_fails(1, &["cannot set the backlight", "dtoverlay=pwm"]);
    let _daemon = board.serve("--greeting text");
    assert_eq!(board.rows()[0], "text");
}

#[test]
fn an_e_that_is_high_from_power_on_gets_a_warning_only_if_five_volts_could_reach_the_pi() {
    let board = Board::new(16, 2);
    for (flags, warns) in [
        ("--rs 7 --enable 8 --rw 16 --logic 5v", true),
        ("--size 40x4 --enable2 4 --rw 16 --logic 5v", true),
        ("--rs 7 --enable 9 --rw 16 --logic 5v", false),
        ("--rs 7 --enable 8 --rw 16 --logic shifted", false),
        ("--rs 7 --enable 8 --logic 5v", false),
    ] {
        let outcome = run(&board, "check", flags);
        assert_eq!((outcome.status, outcome.error.contains("high from power-on")), (Some(0), warns), "{flags}");
    }
}

#[test]
fn a_pin_that_the_pi_uses_for_something_else_gets_a_warning_everywhere_and_still_works() {
    for (flags, words) in [
        ("--keys enter=14", "GPIO14 (`keys`) belongs to the serial console"),
        ("--backlight 3", "GPIO3 (`backlight`) belongs to the I2C bus"),
        ("--encoder 17,pin27", "GPIO0 (`encoder`) belongs to a HAT's EEPROM"),
        ("--keys enter=10", "GPIO10 (`keys`) belongs to the SPI bus"),
    ] {
        let board = Board::new(16, 2);
        fs::write(board.path("spidev0.0"), "").unwrap();
        run(&board, "check", flags).assert_fails(0, &[words]);
        let report = run(&board, "doctor", flags).ok();
        let line = report.lines().find(|line| line.starts_with("    ") && line.contains(&words[..6])).unwrap();
        assert!(report.contains(words) && line.contains("belongs to"), "{report}");
        run(&board, "setup", &format!("{flags} {USUAL_LINES} --yes --config new.toml")).assert_fails(0, &[words]);
        let _daemon = board.serve(flags);
        assert!(board.log().contains(words), "{}", board.log());
    }
}

#[test]
fn a_level_shifter_without_a_word_on_rw_gets_a_warning() {
    let board = Board::new(16, 2);
    for (flags, warns) in
        [("--logic shifted", true), ("--logic shifted --rw none", false), (POLLING, false), ("", false)]
    {
        assert_eq!(run(&board, "check", flags).error.contains("`rw` is not set"), warns, "{flags}");
    }
}

#[test]
fn there_is_no_such_warning_on_another_board_or_while_spi_is_off() {
    let board = Board::new(16, 2);
    if !Path::new("/sys/class/spi_master/spi0").exists() {
        assert!(!run(&board, "check", "--keys enter=10").error.contains("belongs to"));
    }
    board.chip.with(|state, _| state.label = name("bank-0"));
    assert!(!run(&board, "check", "--keys enter=14 --backlight 3").error.contains("belongs to"));
}

#[test]
fn the_lines_that_power_the_pis_own_chips_are_refused() {
    for label in ["raspberrypi-exp-gpio", "gpio-brcmstb@107d508500"] {
        let board = Board::new(16, 2);
        let internal = add_chip(&board.path("gpiochip1"), label);
        internal.with(|state, _| state.names[3] = name("LAN_RUN"));
        for flags in ["--backlight LAN_RUN", "--keys up=gpiochip1:1", "--chip gpiochip1"] {
            board.refusal(flags).assert_fails(78, &["The board uses it internally"]);
        }
        assert_eq!(internal.with(|state, _| state.claims) + board.chip.with(|state, _| state.claims), 0);
    }
}

#[test]
fn the_power_button_and_the_camera_connectors_lines_can_still_be_used() {
    for (label, line) in [("gpio-brcmstb@107d508500", "PWR_GPIO"), ("raspberrypi-exp-gpio", "CAM_GPIO0")] {
        let board = Board::new(16, 2);
        let internal = add_chip(&board.path("gpiochip1"), label);
        internal.with(|state, _| state.names[5] = name(line));
        let _daemon = board.serve(&format!("--keys enter={line}"));
        assert_eq!(board.report()["buttons"][0], "enter");
    }
}

#[test]
fn a_camera_line_of_the_main_chip_can_be_used_although_it_is_not_on_the_header() {
    let board = Board::new(16, 2);
    board.chip.with(|state, _| state.names[41] = name("CAM_GPIO0"));
    board.refusal("--keys enter=40").assert_fails(78, &["The board uses it internally"]);
    let _daemon = board.serve("--keys enter=41");
    assert_eq!(board.report()["buttons"][0], "enter");
}

#[test]
fn three_lines_show_the_colors_of_an_rgb_backlight() {
    for (has_v1, active_low, blue) in [(true, false, "25"), (false, true, "25"), (true, false, "gpiochip1:25")] {
        let board = Board::new(16, 2);
        board.chip.with(|state, _| state.has_v1 = has_v1);
        let other = add_chip(&board.path("gpiochip1"), "expander");
        let blue_chip = if blue == "25" { board.chip } else { other };
        let lit = || {
            let levels = [(board.chip, 12), (board.chip, 23), (blue_chip, 25)];
            levels.map(|(chip, line)| u8::from(chip.with(|state, _| state.levels[line]) != active_low))
        };
        let _daemon = board
            .serve(&format!("--backlight 12,23,{blue} --backlight-active-low={active_low} --backlight-color green"));
        assert_eq!(lit(), [0, 1, 0]);
        for (state, expected) in
            [("red", [1, 0, 0]), ("cyan", [0, 1, 1]), ("#800080", [1, 0, 1]), ("off", [0; 3]), ("on", [1, 0, 1])]
        {
            assert_eq!((&*board.run(&["backlight", state]).error, lit()), ("", expected), "{state}");
        }
        let note = board.run(&["backlight", "30%"]).error;
        assert!(note.contains("fully on") && !note.contains("backlight-pwm"), "{note}");
    }
    let board = Board::new(16, 2);
    board.refusal("--backlight 12,23").assert_fails(78, &["three lines"]);
    board.refusal("--backlight 12,23,12").assert_fails(78, &["given twice", "blue LED"]);
    board.refusal("--backlight 12,23,25 --backlight-pwm 0:0").assert_fails(78, &["one color"]);
}

#[test]
fn check_says_what_a_menu_cannot_do_with_these_buttons() {
    let board = Board::new(16, 2);
    for (flags, words) in [
        ("--keys ok=22,back=5", Some("no button can choose or go back in a menu. Menus ignore ok and back")),
        ("--encoder 17,27", Some("no button can choose or go back")),
        ("--keys ok=22,escape=5", Some("no button can choose in a menu")),
        ("--keys enter=22,back=5", Some("only by holding enter. Menus ignore back")),
        ("--keys select=22,left=5,mute=24", None),
        ("--keys enter=22 --encoder 17,27", None),
        ("", None),
    ] {
        let outcome = run(&board, "check", flags);
        assert_eq!(outcome.error.contains("menu"), words.is_some(), "{flags}: {outcome:?}");
        outcome.assert_fails(0, words.as_slice());
    }
}

#[test]
fn a_second_knob_or_list_of_buttons_is_not_dropped_silently() {
    let board = Board::new(16, 2);
    run(&board, "check", "--encoder 17,27 --encoder 23,24").assert_fails(0, &["--encoder 17,27 is ignored"]);
    let outcome = run(&board, "check", "--keys up=5 --keys enter=22");
    outcome.assert_fails(0, &["--keys up=5 is ignored", "one list"]);
    assert!(outcome.out.contains("Buttons: enter\n"), "{outcome:?}");
}

/// Each setting of a line that `text` has as an example, such as `encoder = [17, 27]`.
fn examples(text: &str) -> Vec<(&'static str, String)> {
    let mut found = Vec::new();
    for key in ["keys", "encoder", "backlight", "enable2"] {
        for (start, assignment) in text.match_indices(&format!("{key} = ")) {
            let value = &text[start + assignment.len()..];
            let end = match value.strip_prefix('[') {
                Some(list) => list.find(']').map_or(0, |end| end + 2),
                None => value.find(|character: char| !character.is_ascii_digit()).unwrap_or(value.len()),
            };
            if end > 0 {
                found.push((key, value[..end].replace('\\', "")));
            }
        }
    }
    found
}

#[test]
fn the_pins_in_all_examples_work_together_with_the_readmes_wiring() {
    let mut files = ["README.md", "packaging/lcdterm.toml", "packaging/manual.roff"].map(project).to_vec();
    for pattern in ["docs/**/*.md", "examples/*"] {
        files.extend(glob::glob(project(pattern).to_str().unwrap()).unwrap().map(Result::unwrap));
    }
    // What each GPIO is used for, in any example.
    let mut uses: BTreeMap<u32, String> = BTreeMap::new();
    let mut longest: BTreeMap<&str, String> = BTreeMap::new();
    for file in files.iter().filter(|file| file.is_file()) {
        for (key, value) in examples(&fs::read_to_string(file).unwrap()) {
            for item in value.trim_matches(['[', ']']).split(',').map(|item| item.trim_matches([' ', '"'])) {
                let (button, line) = item.split_once('=').unwrap_or(("", item));
                let purpose = format!("{key} {button}");
                let known = uses.entry(line.parse().unwrap()).or_insert(purpose.clone());
                assert_eq!(*known, purpose, "GPIO{line} in {}", file.display());
            }
            let known = longest.entry(key).or_default();
            if value.len() > known.len() {
                *known = value;
            }
        }
    }
    assert_eq!(uses.keys().copied().collect::<Vec<_>>(), [5, 12, 17, 18, 22, 23, 24, 25, 27], "{uses:?}");

    let board = Board::new(40, 4);
    board.chip.with(|state, _| state.lower = Some((18, state.module)));
    let settings: String = longest.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
    fs::write(board.path("lcd.toml"), settings + USUAL_WIRING + "size = '40x4'\nrw = 16\nlogic = 'shifted'").unwrap();
    let mut serve = lcdterm();
    board.prepare(&mut serve);
    let _daemon = board.start(serve.args("serve --config lcd.toml --fifo fifo --socket socket".split(' ')));
    assert_eq!(board.report()["buttons"], serde_json::json!(["up", "down", "enter", "cw", "ccw"]));
    assert!(board.report()["color"] == "white" && !board.log().contains("belongs to"), "{}", board.log());
}

#[test]
fn the_same_color_again_is_no_reason_for_advice_or_for_light() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--backlight 12,23,25 --backlight-timeout 100ms");
    board.run(&["backlight", "blue"]).ok();
    assert_becomes(|| board.report()["backlight_timed_out"].clone(), true);
    assert_eq!(board.run(&["backlight", "blue"]).error, "");
    assert_eq!(board.report()["backlight"], false);
    board.run(&["backlight", "off"]).ok();
    board.run(&["backlight", "blue"]).assert_fails(0, &["the backlight is off"]);
}
