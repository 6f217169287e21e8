//! The subcommands that talk to the daemon.

use lcdterm::internals::{Dots, GlassCell};
use nix::sys::signal::Signal;
use serde_json::{Value, json};

use crate::support::*;

#[test]
fn write_returns_when_the_text_is_on_the_glass() {
    let board = Board::new(16, 2);
    let _daemon = board.serve(POLLING);
    for (arguments, rows) in [
        (&["write", "a longer first", "second"][..], ["a longer first", "second"]),
        (&["write", "short"], ["short", "second"]),
        (&["write", "--at", "1,2", "X", "Y"], ["sXort", "sYcond"]),
        (&["write", "--clear", "--at", "2,3", "-5"], ["", "  -5"]),
        (&["write", "two\r\nlines\n"], ["two", "lines"]),
        (&["clear"], ["", ""]),
    ] {
        board.run(arguments).ok();
        assert_eq!(board.rows(), rows, "{arguments:?}");
    }
}

#[test]
fn text_stays_text_in_every_subcommand_and_under_every_encoding() {
    let (title, shown) = ("ż\x1b[2J\x0c\x08;x", "ż??;x");
    for encoding in ["utf-8", "raw", "latin-1"] {
        let board = Board::new(20, 4);
        let _daemon = board.serve(&format!("--encoding {encoding}"));
        board.run(&["write", title]).ok();
        Outcome::of(&mut board.client(&["write", "--at", "2,1"]), title.as_bytes()).ok();
        board.run(&["marquee", "--row", "3", title]).ok();
        board.run(&["bar", "--row", "4", "--label", title, "0"]).ok();
        assert_eq!(board.rows(), [shown; 4]);
        board.run(&["alert", title]).ok();
        assert_eq!(board.rows(), [shown, "", "", ""]);
    }
}

#[test]
fn show_gives_the_text_as_written_and_the_health() {
    let board = Board::new(8, 2);
    let _daemon = board.serve(POLLING);
    board.send("21°👍🏽\x01\nB\u{9b}");
    let report = board.report();
    assert_eq!(report["rows"], json!(["21°👍🏽\u{1}   ", "B\u{9b}      "]));
    assert_eq!(
        (&report["repairs"], &report["mode"], &report["problem"]),
        (&json!(0), &json!("busy-flag"), &json!(null))
    );
    assert!(board.run(&["show"]).ok().contains("│21°👍🏽₁   │\n│B\u{fffd}      │\n└────────┘\npolling the busy flag"));
}

#[test]
fn show_names_the_characters_that_have_stand_ins_for_lack_of_slots() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    // No number of slots would show the emoji.
    board.send("21°é° 👍");
    assert_eq!(board.report()["stand_ins"], json!([]));
    assert!(!board.run(&["show"]).ok().contains("stand-ins"));

    board.send(String::from_iter((0..8).map(|slot| format!("\x1b[LG{slot}150{slot};"))));
    board.send("\x1b[2H\x00\x01\x02\x03\x04\x05\x06\x07");
    assert_eq!(board.rows()[0], "21oeo ?");
    assert_eq!(board.report()["stand_ins"], json!(["°", "é"]));
    assert!(board.run(&["show"]).ok().contains("stand-ins are in use for: ° é\n"));
}

#[test]
fn show_says_backlight_off_only_if_it_has_switched_one_off() {
    for (flags, words) in [
        ("", "backlight off"),
        ("--backlight none", "backlight not controlled"),
        ("--backlight none --wait-for-chip --chip ./absent", "backlight unknown"),
    ] {
        let board = Board::new(16, 2);
        let _daemon = board.serve(flags);
        board.run(&["backlight", "off"]);
        assert!(board.run(&["show"]).ok().contains(words), "{flags}");
    }
}

#[test]
fn glyph_takes_pictures_and_what_generators_give() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.send("\x03");
    let cases: Vec<Value> = serde_json::from_str(include_str!("../data/glyphs.json")).unwrap();
    for (case, as_arguments) in cases.iter().flat_map(|case| [(case, true), (case, false)]) {
        board.send("\x1b[LG31111111111111111;");
        let (text, mut command) = (case["text"].as_str().unwrap(), board.client(&["glyph", "3"]));
        let saved_on_windows = format!("\u{feff}{}\r\n", text.replace('\n', "\r\n"));
        let outcome = Outcome::of(command.args(text.lines().filter(|_| as_arguments)), saved_on_windows.as_bytes());
        let mut dots = Dots([0x11; 8]);
        if let Some(words) = case["error"].as_str() {
            outcome.assert_fails(2, &[words]);
        } else {
            assert_eq!(outcome.error.contains("For decimal"), case["warns"] == true, "{case}: {outcome:?}");
            outcome.ok();
            dots.0 = std::array::from_fn(|row| case["rows"][row].as_u64().unwrap_or(0) as u8);
        }
        assert_eq!(board.glass.rows(&board.module().controller)[0][0], GlassCell::Custom(dots), "{case}");
    }
}

#[test]
fn glyph_warns_of_a_picture_that_the_shell_may_have_cut_short() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    for (rows, input, warns) in [
        ("..... .#.#.", "", true),
        ("..... .X.X. XXXXX XXXXX .XXX. ..X.. ..... .....", "", false),
        ("0a 1f", "", false),
        ("01010 11111", "", false),
        ("", ".#.#.\n#####", false),
    ] {
        let outcome = Outcome::of(board.client(&["glyph", "1"]).args(rows.split_whitespace()), input.as_bytes());
        assert_eq!(outcome.error.contains("only 2 of 8 rows"), warns, "{outcome:?}");
        assert_eq!(outcome.error.is_empty(), !warns, "{outcome:?}");
        outcome.ok();
    }
    board.run(&["glyph", "1"]).assert_fails(2, &["not 0", "comment"]);
}

#[test]
fn the_glyphs_flag_puts_custom_characters_in_arguments() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let first_row = || board.report()["rows"][0].as_str().unwrap().trim_end().to_owned();
    for command in ["write", "marquee", "bar 0 --label", "alert"] {
        let words = Vec::from_iter(command.split(' ').chain(["{0}{{7}}{8}\\0", "--glyphs"]));
        board.run(&words[..words.len() - 1]).ok();
        assert_eq!(first_row(), "{0}{{7}}{8}\\0", "{command}");
        board.run(&words).ok();
        assert_eq!(first_row(), "\0{\x07}{8}\\0", "{command}");
    }
    board.run(&["write", "--glyphs"]).assert_fails(2, &["only on arguments"]);
}

#[test]
fn values_are_taken_as_people_type_them() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let socket = board.path("socket");
    for (arguments, rows) in [
        (&["write", "-5°C", "--:--"][..], ["-5°C", "--:--"]),
        (&["write", "-> on", "--row", "2"], ["-5°C", "-> on"]),
        (&["marquee", "-.5 V"], ["-.5 V", "-> on"]),
        (&["bar", "12,5"], ["██", "-> on"]),
        (&["--socket", socket.to_str().unwrap(), "write", "-"], ["-", "-> on"]),
        (&["alert", "--for", "2m", "-3 K"], ["-3 K", ""]),
    ] {
        board.run(arguments).ok();
        assert_eq!(board.rows(), rows);
    }
    assert!((61..=120).contains(&board.report()["layer_list"][0]["seconds_left"].as_u64().unwrap()));
    board.run(&["write", "--claer", "x"]).assert_fails(2, &["--clear"]);
    board.run(&["alert", "--for", "1,000", "x"]).assert_fails(2, &["90s"]);
}

#[test]
fn backlight_says_so_when_it_has_no_line() {
    for (flags, has_line) in [("", true), ("--backlight none", false)] {
        let board = Board::new(16, 2);
        let _daemon = board.serve(flags);
        let outcome = board.run(&["backlight", "off"]);
        assert_eq!((outcome.status, outcome.error.contains("set `backlight`")), (Some(0), !has_line));
    }
}

#[test]
fn show_tells_of_stray_modes_and_reset_undoes_them() {
    let board = Board::new(16, 2);
    let mut daemon = board.serve("--state state");
    board.echo(format!("\x1b[Ln\x1b[LF\x1b[LL\x1b[LB\x1b[L-\x1b[?7h{}{}", own("scroll;on"), own("encoding;raw")));
    daemon.process.stop(Signal::SIGTERM);
    let _daemon = board.serve("--state state");
    assert!(board.run(&["write", "one", "two"]).error.contains("lcdterm reset"));
    let modes = ["one-line", "tall-font", "shifted", "cursor", "fifo-wrap", "fifo-scroll", "fifo-encoding"];
    assert_eq!(board.report()["modes"], json!(modes));
    assert!(board.run(&["show"]).ok().contains("one-line mode, which leaves part of the display dark"));

    board.run(&["reset"]).ok();
    assert_eq!(board.report()["modes"], json!([]));
    board.echo("gone\nżółw\nfar too long for a row");
    board.assert_shows(&["far too long for", "żółw"]);
    assert!(board.module().backlight && !board.module().controller.blink_on);
}

#[test]
fn widgets_and_alerts_go_on_after_their_command_has_returned() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.run(&["big", "12:34"]).ok();
    assert_eq!(board.rows()[1], "▂█▂ █▂▂▪▂▂█   █");
    board.run(&["bar", "--row", "1", "--label", "Vol", "55%"]).ok();
    board.run(&["marquee", "--row", "2", "--speed", "30", "a text that is too long END"]).ok();
    board.run(&["alert", "--for", "3600", "Wake", "up"]).ok();
    assert_eq!(board.rows(), ["Wake", "up"]);
    board.run(&["alert", "--for", "0.05", "brief"]).ok();
    board.assert_shows(&["Wake", "up"]);
    board.run(&["dismiss"]).ok();
    assert!(wait_until(|| board.rows()[1].contains("END")));
    assert_eq!(board.rows()[0], "Vol ██████▋");
}

#[test]
fn values_out_of_range_are_explained_and_leave_the_display_as_it_was() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.send("before");
    for (arguments, status, words) in [
        ("write --clear --at 3,1 x", 2, "1 to 2"),
        ("write --at 0,1 x", 2, "from 1"),
        ("write --clear a b c", 2, "quotes"),
        ("marquee --row 3 x", 2, "1 to 2"),
        ("marquee --row 1 --speed 0 x", 2, "0.1 to 30"),
        ("write --clear --row 3 x", 2, "1 to 2"),
        ("write --row 2 a b", 2, "quotes"),
        ("write --align middle x", 2, "center"),
        ("big --column 15 1", 2, "further left"),
        ("bar --row 1 101", 2, "0 to 100"),
        ("bar --row -1 5", 2, "from 1"),
        ("alert --for -1 x", 2, "86400"),
        ("alert --for nan x", 2, "86400"),
        ("big 1234567", 2, "wide"),
        ("glyph 8 00", 2, "0 to 7"),
        ("glyph 0 32", 2, "00 to 1f"),
        ("glyph 0 1 2 3 4 5 6 7 8 9", 2, "1 to 8 rows"),
        ("backlight dim", 2, "flash"),
    ] {
        board.run(&Vec::from_iter(arguments.split(' '))).assert_fails(status, &[words]);
        assert_eq!(board.rows(), ["before", ""], "{arguments}");
    }
}

#[test]
fn without_a_daemon_each_says_how_to_start_one() {
    let board = Board::new(16, 2);
    for arguments in [
        "write x",
        "clear",
        "backlight on",
        "show",
        "alert x",
        "marquee x",
        "bar 5",
        "big 1",
        "glyph 0 00",
        "dismiss",
        "reset",
    ] {
        board.run(&Vec::from_iter(arguments.split(' '))).assert_fails(1, &["no daemon", "lcdterm serve"]);
    }
}

#[test]
fn the_socket_is_the_flags_else_the_variables_else_the_users_own() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let socket = board.path("socket");
    Outcome::of(
        lcdterm().args(["write", "flag", "--socket"]).arg(&socket).env("LCDTERM_SOCKET", board.path("wrong")),
        b"",
    )
    .ok();
    std::fs::create_dir(board.path("lcdterm")).unwrap();
    std::os::unix::fs::symlink(&socket, board.path("lcdterm/socket")).unwrap();
    let own = || {
        let mut command = lcdterm();
        command.args(["write", "--at", "2,1", "own"]).env("XDG_RUNTIME_DIR", board.path(""));
        command
    };
    Outcome::of(own().env("LCDTERM_SOCKET", board.path("wrong")), b"").assert_fails(1, &["wrong"]);
    Outcome::of(&mut own(), b"").ok();
    assert_eq!(board.rows(), ["flag", "own"]);
}

#[test]
fn a_likely_guess_at_a_command_or_option_gets_the_right_one() {
    let board = Board::new(16, 2);
    for (arguments, meant, not_meant) in [
        ("status", "`lcdterm show`", "setup"),
        ("--display shed status --json", "`lcdterm show`", "setup"),
        ("write --center hello", "`--align center`", "--clear"),
        ("write hello --column=3", "`--at ROW,COL`", "--clear"),
        ("alert --timeout 3 hello", "`--for TIME`", "--socket"),
        ("wirte hello", "'write'", "Did you mean"),
    ] {
        let outcome = board.run(&Vec::from_iter(arguments.split(' ')));
        outcome.assert_fails(2, &[meant]);
        assert!(!outcome.error.contains(not_meant), "{outcome:?}");
    }
}

#[test]
fn a_unit_that_a_space_has_split_from_its_time_gets_a_hint() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.send("before");
    for (arguments, remedy) in [
        ("keys --timeout 2 min", "--timeout 2min"),
        ("dashboard --interval 2 hrs", "--interval 2hrs"),
        ("dashboard --interrupt 2 m", "--interrupt 2m"),
        ("check --backlight_timeout 5 minutes", "5minutes"),
        ("check --refresh 500 ms", "--refresh 500ms"),
    ] {
        board.run(&Vec::from_iter(arguments.split(' '))).assert_fails(2, &[remedy, "quotes"]);
        assert_eq!(board.rows(), ["before", ""]);
    }
    // A command that takes text shows the word, as it did in 0.2.0.
    for (arguments, remedy, rows) in [
        ("write --for 5 min max", "--for 5min", ["min", "max"]),
        ("write hello --for=7,5 h", "--for 7,5h", ["hello", "h"]),
        ("alert --for 30 s hello", "--for 30s", ["s", "hello"]),
    ] {
        let outcome = board.run(&arguments.split(' ').collect::<Vec<_>>());
        assert!(outcome.status == Some(0) && outcome.error.contains(remedy), "{outcome:?}");
        assert_eq!(board.rows(), rows);
    }
    board.run(&["dismiss", "--all"]).ok();
    for arguments in [
        "write|--row|1|minutes",
        "write|--for|2 minutes|hours",
        "write|--for|60s|days",
        "write|--for|60|--|min",
        "write|--for|60|Days",
        "write|--for|60|second",
    ] {
        let words = Vec::from_iter(arguments.split('|'));
        let outcome = board.run(&words);
        assert_eq!((outcome.status, &*outcome.error), (Some(0), ""));
        assert_eq!(board.rows()[0], words[words.len() - 1]);
    }
}

#[test]
fn an_argument_in_the_wrong_place_gets_a_remedy() {
    let board = Board::new(16, 2);
    for (line, remedy) in [
        ("marquee hello there", "Put quotes around"),
        ("bar 62 Volume", "--label TEXT"),
        ("dashboard {host}", "--page TEMPLATE"),
        ("show shed", "--display NAME"),
        ("clear --row 2", "lcdterm write --row N ''"),
        ("write -r 2 hi", "--row N"),
        ("--simulate", "lcdterm serve --simulate"),
    ] {
        board.run(&line.split(' ').collect::<Vec<_>>()).assert_fails(2, &[remedy]);
    }
}

#[test]
fn two_dashes_with_nothing_after_them_are_text() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    for (arguments, rows) in [
        ("write Temp --", ["Temp", "--"]),
        ("write --row 1 --", ["--", "old"]),
        ("write -- --clear --", ["--clear", "--"]),
        ("marquee --", ["--", "old"]),
        ("alert --", ["--", ""]),
    ] {
        board.send("\x0cold\nold");
        Outcome::of(&mut board.client(&Vec::from_iter(arguments.split(' '))), b"the loop's input").ok();
        assert_eq!(board.rows(), rows, "{arguments}");
    }
    board.run(&["big", "--"]).ok();
}

#[test]
fn nothing_that_is_printed_can_act_on_a_terminal() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let payload = "\x1b]0;title\x07\u{9b}2J\r";
    board.send("北京\u{9b}");
    for arguments in [
        &["press", payload][..],
        &[payload],
        &["show", payload],
        &["show", "--socket", payload],
        &["show", "--json"],
        &["show"],
    ] {
        let outcome = board.run(arguments);
        let printed = outcome.out + &outcome.error;
        assert!(!printed.is_empty() && !printed.replace('\n', "").contains(char::is_control), "{printed:?}");
    }
    assert_eq!(board.report()["missing"], json!(["北", "京", "\u{9b}"]));
    assert!(board.run(&["show"]).ok().contains("shown as ? on the display: 北 京"));
}

#[test]
fn every_number_is_a_brightness() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    for percent in [2, 1] {
        board.run(&["backlight", &percent.to_string()]).ok();
        assert_eq!(board.report()["brightness"], percent);
    }
}

#[test]
fn no_wake_leaves_the_backlight_asleep() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--backlight-timeout 0.1");
    assert!(wait_until(|| !board.module().backlight));
    for command in ["write a", "write", "bar 50", "big 12", "marquee b", "write --for 1h c"] {
        Outcome::of(board.client(&Vec::from_iter(command.split(' '))).arg("--no-wake"), b"piped").ok();
        assert!(!board.module().backlight, "{command}");
    }
}

#[test]
fn check_says_what_the_timeout_will_do() {
    let board = Board::new(16, 2);
    for (flags, summary, warning) in [
        ("", "on or off, off after 60 s\n", ""),
        ("--backlight-idle 15%", "on or off, off after 60 s\n", "can only be switched"),
        ("--backlight none", "not controlled\n", "`backlight-timeout` has no effect"),
        ("--backlight none --controller ws0010", "the OLED is blank after 60 s\n", ""),
        ("--backlight none --wait-for-chip --backlight-pwm pwmchip0:0 --backlight-idle 15", ", 15% after 60 s\n", ""),
    ] {
        let outcome = Outcome::of(&mut board.command("check", &format!("--backlight-timeout 1m {flags}")), b"");
        assert!(outcome.out.contains(summary) && outcome.error.contains(warning), "{flags}: {outcome:?}");
        assert_eq!(outcome.error.contains("`backlight-"), !warning.is_empty(), "{flags}: {outcome:?}");
    }
}
