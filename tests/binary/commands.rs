//! The subcommands that talk to the daemon.

use std::io::Write;
use std::process::Stdio;

use lcdterm::internals::{Dots, Sight};
use serde_json::json;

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
fn write_wraps_only_where_that_overwrites_none_of_its_text() {
    let board = Board::new(8, 2);
    let _daemon = board.serve("--wrap");
    for (arguments, rows) in [
        ("write --clear 0123456789", ["01234567", "89"]),
        ("write --clear 0123456789 second", ["01234567", "second"]),
        ("write --clear --at 2,7 abcd", ["", "      ab"]),
    ] {
        board.run(&Vec::from_iter(arguments.split(' '))).ok();
        assert_eq!(board.rows(), rows);
    }
}

#[test]
fn text_stays_text_in_every_subcommand_and_under_every_encoding() {
    let (title, shown) = ("ż\x1b[2J\x0c\x08;x", "ż?[2J??;x");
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
fn standard_input_is_read_as_people_save_it() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let marked = "\u{feff}Größe\r\nЖ 2\r\n\r\n  \r\n";
    for input in
        [marked.into(), utf16(marked, u16::to_le_bytes), utf16(marked, u16::to_be_bytes), "Größe\n1%\rЖ 2".into()]
    {
        board.send("\x0cxxxxxxxxxx\nxxxxxxxxxx");
        Outcome::of(&mut board.client(&["write"]), &input).ok();
        assert_eq!(board.rows(), ["Größe", "Ж 2"]);
    }
}

#[test]
fn a_pipe_is_shown_live() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--scroll");
    let mut writer = Running(board.client(&["write"]).stdin(Stdio::piped()).spawn().unwrap());
    for (line, rows) in
        [("a\n", ["a", ""]), ("b\n", ["a", "b"]), ("c\n", ["b", "c"]), ("\r1%", ["c", "1%"]), ("\r2%", ["c", "2%"])]
    {
        writer.0.stdin.as_ref().unwrap().write_all(line.as_bytes()).unwrap();
        board.assert_shows(&rows);
    }
    assert!(writer.0.wait().unwrap().success());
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
fn glyph_takes_a_picture_or_hex() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.send("\x03");
    for (rows, input) in [
        (&[".#.#.", "#####", "..#.."][..], ""),
        (&["0a", "0x1F", "4"], ""),
        (&["0a1f040000000000"], ""),
        (&["01010,0b11111,00100"], ""),
        (&[], "\u{feff} # # \r\n#####\r\n  #  \r\n"),
    ] {
        board.send("\x1b[LG31111111111111111;");
        Outcome::of(board.client(&["glyph", "3"]).args(rows), input.as_bytes()).ok();
        assert_eq!(
            board.glass.rows(&board.module().controller)[0][0],
            Sight::Custom(Dots([0x0a, 0x1f, 0x04, 0, 0, 0, 0, 0])),
            "{rows:?}"
        );
    }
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
        ("bar --row 1 101", 2, "0 to 100"),
        ("bar --row -1 5", 2, "from 1"),
        ("alert --for -1 x", 2, "86400"),
        ("alert --for nan x", 2, "86400"),
        ("big 1234567", 2, "wide"),
        ("glyph 8 00", 2, "0 to 7"),
        ("glyph 0 20", 2, "00 to 1f"),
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
    for arguments in
        ["write x", "clear", "backlight on", "show", "alert x", "marquee x", "bar 5", "big 1", "glyph 0 00", "dismiss"]
    {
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
