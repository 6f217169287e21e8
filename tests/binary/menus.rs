//! `lcdterm menu` and the knob.

use std::os::unix::ffi::OsStrExt;

use crate::support::*;

#[test]
fn a_bouncing_knob_counts_every_detent_through_both_interfaces_and_beside_a_backpack() {
    for (has_v1, is_i2c) in [(true, false), (false, false), (true, true)] {
        let board = if is_i2c { Board::new(20, 4).mount(backpack("pcf8574")) } else { Board::new(20, 4) };
        board.chip.with(|state, _| state.has_v1 = has_v1);
        let _daemon = board.serve_with_knob("");
        assert_eq!(board.report()["buttons"], serde_json::json!(["enter", "cw", "ccw"]));
        let mut client = board.send(own("keys;on"));
        board.echo("x".repeat(20));
        board.turn_knob(40);
        board.turn_knob(-3);
        assert_answer(&mut client, "", &(own("key;cw").repeat(40) + &own("key;ccw").repeat(3)));
        assert_answer(&mut client, "\x1b[5n", "\x1b[0n");
    }
}

#[test]
fn the_knob_picks_an_item_and_the_covered_text_comes_back() {
    let board = Board::new(16, 2);
    let _daemon = board.serve_with_knob("");
    board.send("below");
    for (flags, printed) in [(&[][..], "-5°C\n"), (&["--index"], "3\n")] {
        let running = board.spawn(&[&["menu", "--title", "Pi", "Radio", "Backup", "-5°C"], flags].concat(), b"");
        board.assert_shows(&["Pi", ">Radio         ↓"]);
        board.turn_knob(2);
        board.assert_shows(&["Pi", ">-5°C          ↑"]);
        board.click(22);
        assert_eq!(running.result(), (Some(0), printed.into()));
        board.assert_shows(&["below", ""]);
    }
}

#[test]
fn standard_input_is_read_as_people_save_it_and_the_choice_is_printed_as_it_was_given() {
    let board = Board::new(16, 2);
    let _daemon = board.serve_with_knob("");
    let library = "a\nBjörk\n".to_owned() + &String::from_iter((0..10_000).map(|number| format!("{number}\n")));
    for (input, printed) in [
        (&b"\xef\xbb\xbfa\r\n\r\n \r\nBj\xc3\xb6rk \r\n\r\n"[..], "Björk \n".as_bytes()),
        (b"a\rBj\xf6rk\r", b"Bj\xf6rk\n"),
        (&utf16("\u{feff}a\r\nBjörk", u16::to_le_bytes), "Björk\n".as_bytes()),
        ("a\n\x1b[34mBjörk\x1b[m\n".as_bytes(), "\x1b[34mBjörk\x1b[m\n".as_bytes()),
        (library.as_bytes(), "Björk\n".as_bytes()),
    ] {
        let running = board.spawn(&["menu"], input);
        assert!(wait_until(|| board.rows()[0].starts_with('>')));
        board.turn_knob(1);
        assert_becomes(
            || board.rows()[1].trim_end_matches([' ', '↓']).to_owned(),
            if std::str::from_utf8(printed).is_ok() { ">Björk" } else { ">Bj?rk" },
        );
        board.click(22);
        assert_eq!(running.result(), (Some(0), printed.into()), "{:?}", std::ffi::OsStr::from_bytes(printed));
        board.assert_shows(&["", ""]);
    }
}

#[test]
fn holding_enter_a_timeout_a_dismissal_and_a_kill_all_give_the_screen_back() {
    let board = Board::new(16, 2);
    let _daemon = board.serve_with_knob("");
    board.send("below");
    let ends: [&dyn Fn(); 2] = [&|| board.set_button(22, true), &|| _ = board.run(&["dismiss", "--all"])];
    for end in ends {
        let running = board.spawn(&["menu", "a"], b"");
        board.assert_shows(&[">a", ""]);
        end();
        assert_eq!(running.result(), (Some(1), Vec::new()));
        board.assert_shows(&["below", ""]);
    }
    let timed_out = board.run(&["menu", "--timeout", "10ms", "a"]);
    assert_eq!((timed_out.status, &*timed_out.out, &*timed_out.error), (Some(1), "", ""));
    let running = board.spawn(&["menu", "a"], b"");
    board.assert_shows(&[">a", ""]);
    drop(running);
    board.assert_shows(&["below", ""]);
}

#[test]
fn the_press_that_wakes_the_backlight_chooses_nothing() {
    let board = Board::new(16, 2);
    let _daemon = board.serve_with_knob("");
    board.run(&["backlight", "off"]).ok();
    let running = board.spawn(&["menu", "a", "b"], b"");
    board.assert_shows(&[">a", " b"]);
    board.click(22);
    assert!(wait_until(|| board.module().backlight));
    board.run(&["backlight", "on"]).ok();
    board.turn_knob(1);
    board.assert_shows(&[" a", ">b"]);
    board.click(22);
    assert_eq!(running.result(), (Some(0), "b\n".into()));
}

#[test]
fn a_menu_that_cannot_work_says_why() {
    for (flags, input, status, words) in [
        ("", "a".into(), 1, "has no buttons"),
        ("--encoder 17,27", "a".into(), 1, "named enter"),
        (KNOB, "\n\n".into(), 2, "no items"),
        (KNOB, "a\n".repeat(50_001), 2, "50000 items"),
        (KNOB, ("a".repeat(255) + "\n").repeat(20_000), 2, "3 MiB"),
    ] {
        let board = Board::new(16, 2);
        let _daemon = board.serve(flags);
        Outcome::of(&mut board.client(&["menu"]), String::as_bytes(&input)).assert_fails(status, &[words]);
    }
    let board = Board::new(16, 2);
    board.refusal("--encoder 17,27,22").assert_fails(78, &["push switch"]);
    board.refusal("--encoder 17,27 --keys enter=27").assert_fails(78, &["given twice"]);
    board.chip.with(|state, _| state.has_interrupts = false);
    let _daemon = board.serve(KNOB);
    assert!(board.report()["problem"].to_string().contains("interrupts"));
}

#[test]
fn a_client_that_peeks_leaves_the_press_to_the_one_below() {
    let board = Board::new(16, 2);
    let _daemon = board.serve_with_knob("");
    let mut dashboard = board.send(own("layer;priority=-50") + &own("keys;on") + "page");
    let mut peeker = board.send(own("keys;peek"));
    board.click(22);
    assert_answer(&mut dashboard, "", &own("key;enter"));
    assert_answer(&mut peeker, "", &(own("key;enter") + &own("key;enter;click")));
}

#[test]
fn no_timed_row_hides_an_item() {
    let board = Board::new(16, 2);
    let _daemon = board.serve_with_knob("");
    let _menu = board.spawn(&["menu", "--title", "Power", "Off"], b"");
    board.assert_shows(&["Power", ">Off"]);
    board.run(&["write", "--row", "2", "--for", "1h", "Free 12G"]).ok();
    assert_eq!(board.rows(), ["Power", ">Off"]);
}

#[test]
fn a_menu_opens_at_the_selected_item_or_else_at_the_first() {
    let board = Board::new(16, 2);
    let _daemon = board.serve_with_knob("");
    let numbers: String = (-5..=25).map(|number| format!("{number}\r\n")).collect();
    for (flags, printed) in [
        (&["--selected", "21"][..], "21\n"),
        (&["--selected", "-3"], "-3\n"),
        (&["--selected", "26"], "-5\n"),
        (&["--selected", ""], "-5\n"),
        (&["--index", "--selected", "21"], "21\n"),
        (&["--index", "--selected", "32"], "1\n"),
    ] {
        let running = board.spawn(&[&["menu"], flags].concat(), numbers.as_bytes());
        assert!(wait_until(|| board.report()["layer_list"][0]["connected"] == true));
        board.click(22);
        assert_eq!(running.result(), (Some(0), printed.into()), "{flags:?}");
    }
}

#[test]
fn the_default_is_printed_after_a_timeout_but_not_after_going_back() {
    let board = Board::new(16, 2);
    let _daemon = board.serve_with_knob("");
    assert_eq!(board.run(&["menu", "--timeout", "10ms", "--default", "-idle-", "a"]).ok(), "-idle-\n");
    let running = board.spawn(&["menu", "--timeout", "1h", "--default", "idle", "a"], b"");
    board.assert_shows(&[">a", ""]);
    board.run(&["press", "escape"]).ok();
    assert_eq!(running.result(), (Some(1), Vec::new()));
}

#[test]
fn a_menu_wraps_around_only_if_the_buttons_move_one_way() {
    for (keys, printed) in [("enter=22,down=24", "a\n"), ("enter=22,down=24,up=5", "b\n"), ("enter=22", "b\n")] {
        let board = Board::new(16, 2);
        let _daemon = board.serve(&format!("--keys {keys}"));
        let running = board.spawn(&["menu", "a", "b"], b"");
        board.assert_shows(&[">a", " b"]);
        board.run(&["press", "down", "down", "enter"]).ok();
        assert_eq!(running.result(), (Some(0), printed.into()), "{keys}");
    }
}

#[test]
fn number_and_input_have_a_menus_results() {
    let board = Board::new(16, 2);
    let _daemon = board.serve_with_knob("");
    let number = "number --min -5 --max 1000 --step 0,1 --unit °C -1";
    let input = "input --chars -0123456789 -5";
    for (command, keys, status, printed) in [
        (number, "cw ".repeat(23) + "enter", 0, "1.3\n"),
        ("number --min -0,125 --max 30 20.5", "enter".into(), 0, "20.5\n"),
        (number, "--hold 1 enter".into(), 1, ""),
        (input, "cw cw cw enter ccw ccw ccw enter".into(), 0, "-51\n"),
        (input, "escape".into(), 1, ""),
    ] {
        let running = board.spawn(&Vec::from_iter(command.split(' ')), b"");
        assert_becomes(|| board.report()["layer_list"][0]["kind"].clone(), "menu");
        board.run(&Vec::from_iter(["press"].into_iter().chain(keys.split(' ')))).ok();
        assert_eq!(running.result(), (Some(status), printed.into()), "{command}");
    }
    for command in [number, input] {
        let arguments = Vec::from_iter(command.split(' ').chain(["--timeout", "10ms", "--default", "idle"]));
        assert_eq!(board.run(&arguments).ok(), "idle\n");
    }
    board.run(&["number", "--min", "1", "--max", "5", "9"]).assert_fails(2, &["\"9\"", "from 1 to 5"]);
    board.run(&["number", "--min", "0", "--max", "1,000"]).assert_fails(2, &["1000 or 1.000"]);
    board.run(&["number", "--min", "-2,500", "--max", "0"]).assert_fails(2, &["-2500 or -2.500"]);
    board.run(&["input", "a\tb"]).assert_fails(2, &["control characters"]);
}

#[test]
fn a_secret_reaches_only_its_own_program() {
    let board = Board::new(16, 2);
    let _daemon = board.start(board.command("serve", "--allow-press --state state").env("RUST_LOG", "trace"));
    board.send("saved");
    let running = board.spawn(&["input", "--secret", "hunter2"], b"");
    assert_becomes(|| board.rows().remove(0), "*******_");
    let shown = board.run(&["show", "--json"]).ok();
    board.run(&["press", "enter"]).ok();
    assert_eq!(running.result(), (Some(0), "hunter2\n".into()));
    let state = std::fs::read_to_string(board.path("state")).unwrap();
    assert!(state.contains("saved") && !(shown + &state + &board.log()).contains("hunter"));
}

#[test]
fn alert_with_wait_succeeds_only_after_a_button() {
    let board = Board::new(16, 2);
    let _daemon = board.serve_with_knob("");
    for (end, status) in [(&["press", "enter"][..], 0), (&["dismiss"], 1)] {
        let running = board.spawn(&["alert", "--wait", "--for", "forever", "Tea"], b"");
        board.assert_shows(&["Tea", ""]);
        board.run(end).ok();
        assert_eq!(running.result(), (Some(status), Vec::new()));
    }
    board.run(&["alert", "--wait", "--for", "10ms", "Tea"]).assert_fails(1, &[]);
    board.send("below");
    let killed = board.spawn(&["alert", "--wait", "--for", "never", "Eggs"], b"");
    board.assert_shows(&["Eggs", ""]);
    drop(killed);
    board.assert_shows(&["below", ""]);
}
