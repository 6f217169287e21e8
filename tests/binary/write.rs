//! `lcdterm write`: rows, alignment, timed rows and standard input.

use std::io::Write;
use std::process::Stdio;

use crate::support::*;

#[track_caller]
fn assert_writes(board: &Board, arguments: &str, input: &str, rows: &[&str]) {
    Outcome::of(board.client(&["write"]).args(arguments.split('|').filter(|word| !word.is_empty())), input.as_bytes())
        .ok();
    assert_eq!(board.rows(), rows, "{arguments} {input:?}");
}

/// Writes each piece to one `write`, and waits for its rows.
fn assert_live(board: &Board, arguments: &[&str], steps: &[(&str, [&str; 2])]) {
    let mut writer = Running(board.client(arguments).stdin(Stdio::piped()).spawn().unwrap());
    for (piece, rows) in steps {
        let mut pipe = writer.0.stdin.as_ref().unwrap();
        pipe.write_all(piece.as_bytes()).unwrap();
        assert!(wait_until(|| unread_bytes(pipe) == 0));
        board.assert_shows(rows);
    }
    assert!(writer.0.wait().unwrap().success());
}

#[test]
fn row_and_align_replace_whole_rows_and_leave_the_others() {
    for flags in ["", "--wrap --scroll"] {
        let board = Board::new(12, 4);
        let _daemon = board.serve(flags);
        assert_writes(&board, "a|b|c|d", "", &["a", "b", "c", "d"]);
        assert_writes(&board, "--row|2|Temp 100.5", "", &["a", "Temp 100.5", "c", "d"]);
        assert_writes(&board, "--row|2|Temp 9", "", &["a", "Temp 9", "c", "d"]);
        assert_writes(&board, "--row|1|far too long for it", "", &["far too long", "Temp 9", "c", "d"]);
        assert_writes(&board, "--row|1", "", &["", "Temp 9", "c", "d"]);
        assert_writes(&board, "--row|1", "a", &["a", "Temp 9", "c", "d"]);
        assert_writes(&board, "--row|4|far too long for it", "", &["a", "Temp 9", "c", "far too long"]);
        assert_writes(
            &board,
            "--row|3|--align|right|e\u{301}|👍🏽",
            "",
            &["a", "Temp 9", "           é", "           ?"],
        );
        assert_writes(&board, "--align|center", "1%\rmid\r\n\n", &["    mid", "", "           é", "           ?"]);
        assert_writes(&board, "--row|3|--scroll", "1\n2\n3\n", &["    mid", "", "2", "3"]);
        assert_writes(&board, "--row|4|--scroll=no", "5\n6\n", &["    mid", "", "2", "6"]);
        assert_writes(&board, "--wrap|--align|right|0123456789abcd", "", &["0123456789ab", "          cd", "2", "6"]);
    }
}

#[test]
fn arguments_never_scroll_their_own_first_row_away() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--wrap --scroll");
    assert_writes(&board, "Living room temp 21|Humidity 40%", "", &["Living room temp", "Humidity 40%"]);
    assert_writes(&board, &"0123456789".repeat(4), "", &["0123456789012345", "678901234567890…"]);
}

#[test]
fn timed_rows_lie_over_whatever_is_there_and_do_not_pile_up() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let _behind = board.send(own("layer;priority=-50") + "status\nmore");
    for reading in 0..70 {
        assert_writes(&board, &format!("--row|2|--for|1h|{reading}"), "", &["status", &reading.to_string()]);
    }
    assert_becomes(|| board.report()["layers"].clone(), 2);
    assert_writes(&board, "--at|1,3|--for|1h", "XY\r\n\n", &["stXYus", "69"]);
    board.run(&["dismiss"]).ok();
    board.run(&["write", "--for", "50ms", "--clear", "brief"]).ok();
    board.assert_shows(&["status", "more"]);
}

#[test]
fn a_log_view_drops_complete_sequences_and_obeys_none() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let steps = [
        ("\x1b[1;31mred\x1b[m\x1b[K\n", ["red", ""]),
        ("\x1b[2J\x1b[Ld\x1b]44780;alert;text=x\x07\x1b(Bb\n", ["red", "b"]),
        ("  ", ["red", "b"]),
        ("\x1b[3", ["red", "b"]),
        ("2mindented\n", ["b", "  indented"]),
        ("\x1b]0;broken\n", ["  indented", "?]0;broken"]),
    ];
    assert_live(&board, &["write", "--scroll"], &steps);
}

#[test]
fn input_that_is_not_utf8_draws_one_warning_unless_its_encoding_is_given() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let write = |arguments| Outcome::of(&mut board.client(arguments), b"caf\xe9\rna\xefve\r").error;
    assert_eq!(write(&["write"]).matches("give --encoding").count(), 1);
    assert_eq!(write(&["write", "--encoding", "latin1"]), "");
    assert_eq!(board.rows(), ["café", "naïve"]);
}

#[test]
fn write_wraps_only_where_that_overwrites_none_of_its_text() {
    let board = Board::new(8, 2);
    let _daemon = board.serve("--wrap");
    for (arguments, rows) in [
        ("write --clear 0123456789", ["01234567", "89"]),
        ("write --clear 0123456789 second", ["0123456…", "second"]),
        ("write --clear --at 2,7 abcd", ["", "      ab"]),
    ] {
        board.run(&Vec::from_iter(arguments.split(' '))).ok();
        assert_eq!(board.rows(), rows);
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
    let steps =
        [("a\n", ["a", ""]), ("b\n", ["a", "b"]), ("c\n", ["b", "c"]), ("\r1%", ["c", "1%"]), ("\r2%", ["c", "2%"])];
    assert_live(&board, &["write"], &steps);
}

#[test]
fn timed_text_gets_room_for_characters_that_take_several_cells() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--rom a00 --romanize");
    board.send("................");
    assert_writes(&board, "--at|1,2|--for|60|ガス北京", "", &[".ｶﾞｽBei Jing....", ""]);
}

#[test]
fn wrapped_text_that_is_too_long_fills_the_rows_and_is_cut_at_its_end() {
    let long = "abcdefghijklmnopqrstuvwxyz".repeat(400);
    for flags in ["", "--wrap --scroll"] {
        let board = Board::new(8, 4);
        let _daemon = board.serve(flags);
        for (arguments, rows) in [
            ("LONG", ["abcdefgh", "ijklmnop", "qrstuvwx", "yzabcdef"]),
            ("--row|3|LONG", ["1", "2", "abcdefgh", "ijklmnop"]),
            ("LONG|end", ["abcdefgh", "ijklmnop", "qrstuvwx", "end"]),
            ("--align|right|top|LONG|end", ["     top", "abcdefgh", "ijklmnop", "     end"]),
            ("--for|1h|--row|2|LONG", ["1", "abcdefgh", "ijklmnop", "qrstuvwx"]),
        ] {
            board.run(&["write", "1", "2", "3", "4"]).ok();
            assert_writes(&board, &format!("--wrap|{}", arguments.replace("LONG", &long)), "", &rows);
        }
    }
}

#[test]
fn wrap_words_breaks_at_spaces() {
    let board = Board::new(8, 4);
    let _daemon = board.serve("--romanize");
    for (arguments, input, rows) in [
        ("The door is open", "", ["The door", "is open", "", ""]),
        ("", "The shed's door\nis open\n", ["The", "shed's", "door", "is open"]),
        ("one two three four five six seven", "", ["one two", "three", "four", "five six"]),
        ("--scroll|one two three four five six seven", "", ["three", "four", "five six", "seven"]),
        ("a 0123456789 b", "", ["a", "01234567", "89 b", ""]),
        ("--align|right|to be   cafe\u{301}", "", ["   to be", "    café", "", ""]),
        ("in 北京", "", ["in Bei", "Jing", "", ""]),
        ("--for|1h|abc defgh ijkl", "", ["abc", "defgh", "ijkl", ""]),
    ] {
        board.run(&["clear"]).ok();
        assert_writes(&board, &format!("--wrap=words|{arguments}"), input, &rows);
    }
    assert!(board.run(&["write", "--wrap", "words", "x"]).error.contains("--wrap=words"));
    board.run(&["write", "--wrap=lines", "x"]).assert_fails(2, &["words"]);
}

#[test]
fn at_replaces_only_its_cells_in_a_marquee() {
    let board = Board::new(8, 2);
    let _daemon = board.serve("");
    board.run(&["marquee", "--speed", "0.1", &"=".repeat(100)]).ok();
    assert_writes(&board, "--at|1,3|ok", "", &["==ok====", ""]);
}

#[test]
fn with_rows_a_stream_and_wrapped_text_stay_in_their_rows() {
    let board = Board::new(20, 4);
    let _daemon = board.serve("");
    for (flags, input, middle) in [
        ("--row 2 --rows 1", "one\ntwo\nsix\n\n", ["six", "c"]),
        ("--row 2 --rows 1 --scroll --align right", "one\ntwo", ["                 two", "c"]),
        ("--row 2 --rows 2 --scroll", "one\ntwo\nsix\n", ["two", "six"]),
        ("--row 2 --rows 2 --wrap=words --for 1h", &"word ".repeat(20), ["word word word word"; 2]),
    ] {
        board.send("\x0ca\nb\nc\nd");
        let arguments: Vec<_> = ["write"].into_iter().chain(flags.split(' ')).collect();
        Outcome::of(&mut board.client(&arguments), input.as_bytes()).ok();
        assert_eq!(board.rows(), ["a", middle[0], middle[1], "d"], "{flags}");
    }
    board.run(&["write", "--row", "3", "--rows", "3", "x"]).assert_fails(2, &["at most 2"]);
    board.run(&["write", "--rows", "1", "x", "y"]).assert_fails(2, &["room for only 1"]);
}

#[test]
fn a_bar_a_marquee_and_big_digits_can_be_timed() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.send("first\nsecond");
    for (command, rows) in [
        ("bar --row 2 --for 1h --label Vol 50", ["first", "Vol ██████"]),
        ("marquee --for 1h --pause 1h 0123456789abcdefgh", ["0123456789abcdef", "second"]),
        ("big --for 1h --column 9 7", ["first   🮂🮂█", "second    █"]),
    ] {
        board.run(&command.split(' ').collect::<Vec<_>>()).ok();
        assert_eq!(board.rows(), rows);
        board.run(&["dismiss"]).ok();
        assert_eq!(board.rows(), ["first", "second"]);
    }
}

#[test]
fn a_row_that_is_cut_inside_a_number_ends_in_an_ellipsis() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    for (text, row) in [
        ("Pi at 192.168.100.123", "Pi at 192.168.1…"),
        ("2001:db8::1234:abcd", "2001:db8::1234:…"),
        ("at 2001:db8::abcd", "at 2001:db8::ab…"),
        ("at 2001:db8::abc:1", "at 2001:db8::ab…"),
        ("The status: 0x1FA", "The status: 0x1…"),
        ("The outside is -5", "The outside is …"),
        ("It is a good decade", "It is a good dec"),
        ("Living room:  21.5", "Living room:  2…"),
        ("Living room: 21,5", "Living room: 21…"),
        ("Living room:  21. Dry", "Living room:  21"),
        ("Living room:  21 5", "Living room:  21"),
        ("Living room is warm", "Living room is w"),
        ("Living room: 215", "Living room: 215"),
    ] {
        for flags in ["", "--at|1,1", "--align|right", "--for|1h", "--wrap|--rows|1|--for|1h", "--wrap=no|--row|1"] {
            for (argument, input) in [(text, ""), ("", text)] {
                board.run(&["reset"]).ok();
                assert_writes(&board, &format!("{flags}|{argument}"), input, &[row, ""]);
            }
        }
    }
    board.run(&["reset"]).ok();
    assert_writes(&board, "--wrap|Pi at 192.168.100.123", "", &["Pi at 192.168.10", "0.123"]);
    board.send("\x0cPi at 192.168.100.123");
    assert_eq!(board.rows(), ["Pi at 192.168.10", ""]);
}

#[test]
fn colors_are_dropped_from_every_kind_of_text() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let text = "\x1b[31mERR\x1b[0m \x1b]8;;file:x\x07a\x1b]8;;\x1b\\ \x1b";
    let quoted = text.replace('\x1b', "\u{fdd0}").replace('\x07', "\x0f");
    for command in [&["write"][..], &["write", "--for", "1h"], &["marquee"], &["alert"]] {
        board.run(&[command, &[text]].concat()).ok();
        assert_eq!(board.rows(), ["ERR a ?", ""], "{command:?}");
        board.send(own("dismiss") + "\x0c");
    }
    for verb in ["print", "line", "marquee"] {
        board.send("\x0c".to_owned() + &own(&format!("{verb};text={quoted}")));
        assert_eq!(board.rows(), ["ERR a ?", ""], "{verb}");
    }
}

#[test]
fn timed_text_keeps_only_what_can_be_seen_of_a_huge_line() {
    let board = Board::new(8, 2);
    let _daemon = board.serve("");
    let mut writer = Running(board.client(&["write", "--for", "1h"]).stdin(Stdio::piped()).spawn().unwrap());
    let mut pipe = writer.0.stdin.take().unwrap();
    let mut send = |megabytes: usize| {
        pipe.write_all("é".repeat(megabytes << 19).as_bytes()).unwrap();
        assert!(wait_until(|| unread_bytes(&pipe) == 0));
        writer.status("VmHWM")
    };
    let kilobytes = send(1);
    assert!(send(4) < kilobytes + 2048);
    drop(pipe);
    assert!(writer.0.wait().unwrap().success());
    assert_eq!(board.rows(), ["éééééééé", ""]);
    assert_writes(&board, "--for|1h|--wrap|--scroll", &("x".repeat(9000) + "\nend"), &["xxxxxxx", "end"]);
}
