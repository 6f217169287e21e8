//! `lcdterm setup`, with its answers on standard input.

use std::fs;
use std::os::unix::fs::PermissionsExt;

use crate::support::*;

const INTERRUPT: &str = "dashboard-interrupt = \"1m\"";

pub fn setup(board: &Board, flags: &str, answers: &str) -> Outcome {
    let mut command = lcdterm();
    board.prepare(&mut command);
    command.args("setup --config lcd.toml".split(' ')).args(flags.split_whitespace());
    Outcome::of(&mut command, answers.replace(' ', "\n").as_bytes())
}

fn file(board: &Board) -> String {
    fs::read_to_string(board.path("lcd.toml")).unwrap()
}

#[test]
fn it_finds_a_backpack_settles_it_by_what_is_seen_and_keeps_the_comments() {
    let board = Board::new(20, 4).mount(backpack("mjkdz"));
    let shipped = fs::read_to_string(project("packaging/lcdterm.toml")).unwrap();
    fs::write(board.path("lcd.toml"), shipped.clone() + "rs = 20 # mine\nsise = 1\n").unwrap();
    let dialogue = setup(&board, "--i2c-bus ./gpiochip0", "yes 1 perhaps yes 2004 no yes 2 1 1 ").ok();
    assert!(dialogue.contains("contrast") && dialogue.contains("Answer yes or no"), "{dialogue}");
    assert_eq!(board.rows()[3], "[4----------------4]");
    let mut settings = in_force(&board);
    settings.sort();
    let expected = [
        "backlight-active-low = false",
        "backpack = \"mjkdz\"",
        "i2c = \"0x27\"",
        "i2c-bus = \"./gpiochip0\"",
        "rom = \"a00\"",
        "size = \"20x4\"",
    ];
    assert_eq!(settings, expected);
    assert!(shipped.lines().chain(["#rs = 20 # mine"]).all(|line| file(&board).contains(line)));

    let before = file(&board);
    let _daemon = board.serve("--config lcd.toml --greeting back");
    setup(&board, "--socket socket", "        ").ok();
    assert_eq!(file(&board).replace("socket = \"socket\"\n", ""), before);
    board.assert_shows(&["back", "", "", ""]);
}

#[test]
fn where_reading_cannot_tell_the_other_boards_are_tried_by_eye() {
    let board = Board::new(16, 2).mount(backpack("mjkdz"));
    board.ground_rw_unless(false);
    setup(&board, "--i2c-bus ./gpiochip0", "1 y  y 3 y 1 5 ").ok();
    assert!(in_force(&board).contains(&"backpack = \"mjkdz\"".into()));
    assert_eq!(board.rows()[1], "[2------------2]");
}

#[test]
fn nothing_is_driven_or_changed_without_permission() {
    let board = Board::new(16, 2);
    board.chip.with(|state, _| state.neighbour = (0x27, 0));
    for answers in ["1  ", "2      ", "2  1   ", ""] {
        setup(&board, "--i2c-bus ./gpiochip0", answers).assert_fails(1, &["nothing was changed"]);
    }
    setup(&board, "", "1 ").assert_fails(1, &["I2C is not enabled"]);
    assert_eq!(board.chip.with(|state, _| (state.neighbour.1, state.claims)), (0, 0));
    assert!(!board.path("lcd.toml").exists());
}

#[test]
fn gpio_lines_are_asked_for_until_they_are_confirmed() {
    let board = Board::new(16, 2);
    board.chip.with(|state, _| state.rs = 25);
    let dialogue = setup(&board, "", "2  4 38 pin22  26,13,19,6  16 3 yes 1 5 ").ok();
    assert!(dialogue.contains("not on the Pi's header") && dialogue.contains("GPIO25 (pin 22)"), "{dialogue}");
    let expected =
        ["rs = \"pin22\"", "enable = 21", "data = \"6,13,19,26\"", "rw = 16", "logic = \"shifted\"", INTERRUPT];
    assert_eq!(in_force(&board), expected);
    assert_eq!(board.rows()[1], "[2------------2]");
}

#[test]
fn one_answer_turns_on_polling_and_enter_alone_never_does() {
    for (choice, logic) in [(1, "shifted"), (2, "3.3v")] {
        let board = Board::new(16, 2);
        setup(&board, "", &format!("2  {choice}  yes 1 5 ")).ok();
        assert_eq!(in_force(&board)[3..5], ["rw = 16".into(), format!("logic = \"{logic}\"")]);
        let _daemon = board.serve("--config lcd.toml --rw 16");
        assert_eq!(board.report()["mode"], "busy-flag");
    }
    // The lines of a wiring that was turned down are the defaults of the next questions, but its voltage is not.
    let board = Board::new(16, 2);
    setup(&board, "", "2  1  no 4       yes 1 5 ").ok();
    assert!(in_force(&board).contains(&"logic = \"5v\"".into()), "{:?}", in_force(&board));
    assert_eq!(board.module().counters.exposures, 0);
}

#[test]
fn yes_asks_nothing_and_replaces_only_what_it_is_given() {
    let board = Board::new(20, 4).mount(backpack("adafruit"));
    fs::write(board.path("lcd.toml"), "[lcd]\ncols = 16\nrows = 2\nwrap = no ; why\ndata = [\n 6, 13,\n 19, 26]\n")
        .unwrap();
    let before = file(&board);
    setup(&board, "--yes --i2c 0x20 --i2c-bus ./gpiochip0", "").assert_fails(1, &["0x27"]);
    assert_eq!(file(&board), before);
    setup(&board, "--yes --i2c 0x27 --i2c-bus ./gpiochip0 --size 20x4 --wrap", "").ok();
    let expected = [
        "[lcd]",
        "size = \"20x4\"",
        "wrap = true ; why",
        "i2c = \"0x27\"",
        "i2c-bus = \"./gpiochip0\"",
        "backpack = \"adafruit\"",
    ];
    assert_eq!(in_force(&board), expected);
}

#[test]
fn with_nobody_to_ask_an_error_changes_and_drives_nothing() {
    for wrong in
        ["enabel = 5", "i2c = \"0x2g\"", "rw = 16", "backlight = 4,4,5", "dashboard-pages = ['{tmp}']", "rs = [1"]
    {
        let board = Board::new(16, 2);
        let wrong = &*format!("{wrong}\n{}", if wrong.contains("rs") { "" } else { USUAL_WIRING });
        fs::write(board.path("lcd.toml"), wrong).unwrap();
        setup(&board, "--yes", "").assert_fails(78, &["line 1", "Nothing was changed"]);
        assert_eq!((&*file(&board), board.chip.with(|state, _| state.claims)), (wrong, 0));
    }
}

#[test]
fn a_flag_completes_the_file_which_keeps_its_mode() {
    let board = Board::new(16, 2);
    fs::write(board.path("lcd.toml"), "rw = 16\n").unwrap();
    fs::set_permissions(board.path("lcd.toml"), fs::Permissions::from_mode(0o640)).unwrap();
    setup(&board, "--yes --logic 3.3v", "").assert_fails(78, &["lacks `rs`, `enable`, `data`"]);
    setup(&board, &format!("--yes --logic 3.3v {USUAL_LINES}"), "").ok();
    assert_eq!(in_force(&board), ["rw = 16", "rs = 20", "enable = 21", "data = \"6,13,19,26\"", "logic = \"3.3v\""]);
    assert_eq!(fs::metadata(board.path("lcd.toml")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn a_wired_rw_is_never_dropped_for_want_of_a_logic_level() {
    let board = Board::new(16, 2);
    fs::write(board.path("lcd.toml"), "rw = 16\n").unwrap();
    setup(&board, "", "1 2  yes 1 5 ").ok();
    assert!(["rw = 16", "logic = \"5v\""].iter().all(|line| in_force(&board).contains(&line.to_string())));
    assert_eq!(board.module().counters.exposures, 0);
}

#[test]
fn a_blank_display_leads_to_the_question_of_header_pins() {
    let board = Board::new(16, 2);
    board.ground_rw_unless(false);
    board.chip.with(|state, _| (state.rs, state.enable, state.data) = (25, 24, [23, 17, 18, 22]));
    let dialogue = setup(&board, "", "2  4 22 18 16,11,12,15   yes 2 yes yes yes 1 5 ").ok();
    assert!(dialogue.contains("header's pin numbers"), "{dialogue}");
    assert_eq!(in_force(&board)[..3], ["rs = \"pin22\"", "enable = \"pin18\"", "data = \"pin16,pin11,pin12,pin15\""]);
    assert_eq!(board.rows()[1], "[2------------2]");
}

#[test]
fn a_backpack_that_does_not_answer_never_turns_into_gpio() {
    let board = Board::new(16, 2);
    let outcome = setup(&board, "--i2c-bus ./gpiochip0", "     ");
    outcome.assert_fails(1, &["no backpack was found"]);
    assert!(outcome.out.contains("multiplexer"), "{}", outcome.out);
    assert_eq!(board.chip.with(|state, _| state.claims), 0);
}

#[test]
fn a_display_with_built_in_i2c_is_chosen_by_its_name_and_asked_about_color() {
    for (choice, led_driver, has_color, expected) in [
        (1, Some(0x30), "yes", &["backlight-i2c = \"0x30\""][..]),
        (7, Some(0x60), "no", &["backlight-i2c = \"0x60\"", "backlight-color = \"none\""]),
        (3, None, "", &[]),
        (6, Some(0x6b), "no", &["backlight-i2c = \"0x6b\""]),
        (9, Some(0x6b), "no", &["backlight-i2c = \"0x6b\"", "backlight-current = 42"]),
    ] {
        let board = Board::new(16, 2).with_built_in_i2c(led_driver, 100);
        setup(&board, "--i2c-bus ./gpiochip0", &format!("3 {choice} no ")).assert_fails(1, &["not confirmed"]);
        assert_eq!(board.module().counters.instructions, 0);
        let color = if led_driver.is_some() { format!("{has_color} ") } else { String::new() };
        setup(&board, "--i2c-bus ./gpiochip0", &format!("3 {choice} yes  {color}1 1 ")).ok();
        let mut settings = in_force(&board);
        assert!(settings.contains(&"controller = \"aip31068\"".into()), "{settings:?}");
        settings.retain(|line| line.starts_with("backlight"));
        assert_eq!(
            (settings, &*board.rows()[1]),
            (Vec::from_iter(expected.iter().map(|line| line.to_string())), "[2------------2]")
        );
    }
}

#[test]
fn a_controller_of_another_kind_confirms_no_address() {
    let board = Board::new(16, 2).with_built_in_i2c(None, 100);
    fs::write(board.path("lcd.toml"), "controller = 'ws0010'\n").unwrap();
    setup(&board, "--i2c-bus ./gpiochip0", "3 3     ").assert_fails(1, &["not confirmed"]);
    assert_eq!(board.module().counters.instructions, 0);
}

#[test]
fn a_missing_display_with_built_in_i2c_is_noticed_without_questions() {
    let board = Board::new(16, 2);
    setup(&board, "--yes --controller aip31068 --i2c-bus ./gpiochip0", "").assert_fails(1, &["0x3e"]);
    assert!(!board.path("lcd.toml").exists());
}

#[test]
fn choosing_gpio_drops_the_settings_for_i2c() {
    let board = Board::new(16, 2);
    board.ground_rw_unless(false);
    setup(&board, "--i2c-bus ./gpiochip0", "2  3  yes 1 5 ").ok();
    assert!(!file(&board).contains("i2c"));
}

#[test]
fn the_usual_wiring_is_asked_about_its_backlight_which_can_then_time_out() {
    let board = Board::new(16, 2);
    board.ground_rw_unless(false);
    let dialogue = setup(&board, "", "2  3 21 14 no 3 pin32 yes yes 1 5 no soon 5m ").ok();
    for words in ["given twice", "belongs to the serial console", "`dashboard-interrupt`"] {
        assert!(dialogue.contains(words), "{dialogue}");
    }
    assert_eq!(in_force(&board)[3..], ["backlight = \"pin32\"", "backlight-timeout = \"5m\"", INTERRUPT]);
    assert!(board.module().backlight && board.chip.with(|state, _| state.holders[14].is_none()));
}

#[test]
fn swapped_data_lines_are_fixed_however_the_file_spells_them() {
    for (written, fixed) in [
        ("'6 13 19 26'", "13,26,6,19"),
        ("'(6,13,19,26)'", "13,26,6,19"),
        ("['pin31', 'GPIO 13', 'gpiochip0:19', 26]", "13,26,pin31,gpiochip0:19"),
        ("[4, 5, 17, 27, 6, 13, 19, 26]", "4,5,17,27,13,26,6,19"),
    ] {
        let board = Board::new(16, 2);
        board.chip.with(|state, _| state.data = [13, 26, 6, 19]);
        fs::write(board.path("lcd.toml"), format!("data = {written}\nrw = 16\nlogic = 'shifted'\n")).unwrap();
        setup(&board, "", "2  yes 1 5 ").ok();
        assert_eq!((&*in_force(&board)[0], &*board.rows()[1]), (&*format!("data = \"{fixed}\""), "[2------------2]"));
    }
}

#[test]
fn when_nothing_answers_the_other_kind_of_i2c_display_is_offered() {
    let grove = Board::new(16, 2).with_built_in_i2c(Some(0x30), 100);
    setup(&grove, "--i2c-bus ./gpiochip0", "1 yes 1 yes  yes 1 1 ").ok();
    assert!(in_force(&grove).contains(&"controller = \"aip31068\"".into()));

    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    setup(&board, "--yes --controller aip31068 --i2c-bus ./gpiochip0", "")
        .assert_fails(1, &["0x3e", "answers at 0x27"]);
    let dialogue = setup(&board, "--i2c-bus ./gpiochip0", "3 1 yes  yes  yes  yes 1 1 ").ok();
    assert!(dialogue.contains("Another device answers at 0x27"), "{dialogue}");
    assert!(in_force(&board).contains(&"i2c = \"0x27\"".into()) && !file(&board).contains("controller"));
}

#[test]
fn after_a_wrong_version_of_a_board_the_default_is_one_that_has_not_been_tried() {
    for (led_driver, answers, expected) in [
        (Some(0x62), "3 1 yes   yes yes 1 1 ", &["backlight-i2c = \"0x62\""][..]),
        (None, "3 2 yes   yes  yes 1 1 ", &["backlight-i2c = \"none\""]),
    ] {
        let board = Board::new(16, 2).with_built_in_i2c(led_driver, 100);
        setup(&board, "--i2c-bus ./gpiochip0", answers).ok();
        let mut settings = in_force(&board);
        settings.retain(|line| line.starts_with("backlight"));
        assert_eq!(settings, expected);
    }
}

#[test]
fn an_oled_that_shows_the_card_all_the_same_can_be_named() {
    let board = Board::new(16, 2);
    board.ground_rw_unless(false);
    setup(&board, "", "2  3  yes 6 1 1 ").ok();
    assert!(in_force(&board).contains(&"controller = \"ws0010\"".into()), "{:?}", in_force(&board));
}

#[test]
fn without_questions_it_warns_of_a_silent_backlight_and_of_buttons_that_menus_ignore() {
    let board = Board::new(16, 2).with_built_in_i2c(Some(0x62), 100);
    let flags = "--yes --controller aip31068 --i2c-bus ./gpiochip0 --backlight-i2c 0x30";
    setup(&board, flags, "").assert_fails(0, &["cannot set the backlight", "backlight-i2c"]);
    setup(&Board::new(16, 2), &format!("--yes --keys ok=22 {USUAL_LINES}"), "")
        .assert_fails(0, &["no button can choose"]);
}

#[test]
fn it_leaves_every_byte_that_it_does_not_change_and_keeps_each_previous_file() {
    let board = Board::new(16, 2);
    let file = |greeting: &str| {
        [&b"# \xa3\xf3d\x9f\r\ngreeting = "[..], greeting.as_bytes(), b" # mine\r\n", USUAL_WIRING.as_bytes()].concat()
    };
    fs::write(board.path("lcd.toml"), file("'Hi; there'")).unwrap();
    for greeting in ["one", "two", "two"] {
        setup(&board, &format!("--yes --greeting {greeting}"), "").ok();
    }
    let files =
        ["", ".previous", ".previous.2", ".previous.3"].map(|end| fs::read(board.path(&format!("lcd.toml{end}"))).ok());
    assert_eq!(files, [Some(file("\"two\"")), Some(file("'Hi; there'")), Some(file("\"one\"")), None]);
}

#[test]
fn a_display_that_stays_blank_gets_longer_delays() {
    let board = Board::new(16, 2);
    board.ground_rw_unless(false);
    setup(&board, "", "2  3  yes 2 yes no 2 1 5 ").ok();
    assert!(in_force(&board).contains(&"delay-scale = 3".into()), "{:?}", in_force(&board));
}

#[test]
fn i2c_is_enabled_only_if_the_user_agrees() {
    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    fs::write(board.path("raspi-config"), "#!/bin/sh\n[ \"$*\" = 'nonint do_i2c 0' ] && ln -s gpiochip0 i2c-1")
        .unwrap();
    fs::set_permissions(board.path("raspi-config"), fs::Permissions::from_mode(0o755)).unwrap();
    let run = |answers: &str| {
        let mut command = lcdterm();
        board.prepare(&mut command);
        command.env("PATH", format!("{}:/usr/bin:/bin", board.path("").display()));
        Outcome::of(command.args("setup --config lcd.toml --i2c-bus ./i2c-1".split(' ')), answers.as_bytes())
    };
    run("1\nno\n").assert_fails(1, &["I2C is not enabled"]);
    run("1\nyes\nyes\n\nyes\n1\n1\n").ok();
    assert!(in_force(&board).contains(&"i2c = \"0x27\"".into()));
}

#[test]
fn a_wrong_answer_about_rw_is_put_right() {
    let shifted = Board::new(16, 2);
    setup(&shifted, "", "2  3  yes 2 no 1  yes 1 5 ").ok();
    assert!(in_force(&shifted).contains(&"rw = 16".into()) && shifted.rows()[1] == "[2------------2]");

    let grounded = Board::new(16, 2);
    grounded.ground_rw_unless(false);
    assert!(setup(&grounded, "", "2  1  yes 1 5 ").ok().contains("will only write"));
    assert!(in_force(&grounded).contains(&"logic = \"5v\"".into()));
}
