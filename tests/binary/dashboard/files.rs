//! `{file:PATH}`.

use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::time::{Duration, SystemTime};

use nix::sys::stat::Mode;
use nix::unistd::mkfifo;

use super::*;

/// Waits for the dashboard to open the FIFO. A blocking call would hang the test if it never did.
fn open_pipe(board: &Board) -> File {
    let mut file = None;
    assert!(wait_until(|| {
        file = File::options().write(true).custom_flags(nix::libc::O_NONBLOCK).open(board.path("pipe")).ok();
        file.is_some()
    }));
    file.unwrap()
}

#[test]
fn a_thermometer_under_a_wildcard_is_scaled_and_rounded() {
    let board = Board::new(16, 2);
    let _processes = (board.serve(""), dashboard(&board, &["--page", "{file scale=0.001 round=1:28-*/temperature}°C"]));
    board.assert_shows(&["--°C", ""]);
    assert_logs(&board, "{file:28-*/temperature} shows --: no file matches");
    for folder in ["28-000", "28-001"] {
        fs::create_dir(board.path(folder)).unwrap();
    }
    fs::write(board.path("28-001/temperature"), "21562\n").unwrap();
    board.assert_shows(&["21.6°C", ""]);
}

#[test]
fn a_file_shows_its_first_or_last_line_until_it_is_too_old() {
    let board = Board::new(20, 4);
    let lines = format!("\u{feff} Küche \r\n{}last\r\n\r\n", "filler\r\n".repeat(1000));
    fs::write(board.path("a:b"), utf16(&lines, u16::to_le_bytes)).unwrap();
    let page = r"{file:a:b}\n{file line=last:a:b}\n{file max-age=1h:a:b}";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    assert_becomes(|| text(&board), ["Küche", "last", "Küche", ""]);
    let file = File::options().write(true).open(board.path("a:b")).unwrap();
    file.set_modified(SystemTime::now() - Duration::from_secs(7200)).unwrap();
    assert_becomes(|| text(&board), ["Küche", "last", "--", ""]);
}

#[test]
fn a_half_written_line_waits_for_its_newline_and_the_log_says_so() {
    let board = Board::new(16, 2);
    let mut file = File::create(board.path("readings")).unwrap();
    let _processes = (board.serve(""), dashboard(&board, &["--page", "{file line=last:readings}"]));
    for (piece, shown) in [("20.5\n2", "20.5"), ("1.5\n", "21.5")] {
        file.write_all(piece.as_bytes()).unwrap();
        board.assert_shows(&[shown, ""]);
    }
    assert_logs(&board, "{file:readings} leaves out the file's last line until it has its newline");
}

#[test]
fn a_silent_fifo_and_a_slow_command_do_not_stop_the_clock() {
    let board = Board::new(20, 4);
    mkfifo(&board.path("pipe"), Mode::S_IRWXU).unwrap();
    let page = r"{time:%s}\n{file:pipe}\n{command timeout=1h:sleep 3600}";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    assert_becomes(|| text(&board).split_off(1), ["--", "--", ""]);
    let first = text(&board).remove(0);
    assert!(wait_until(|| text(&board)[0] > first));

    let mut writer = open_pipe(&board);
    for (lines, shown) in [("one\n", "one"), ("two\nthree\n", "three")] {
        writer.write_all(lines.as_bytes()).unwrap();
        assert_becomes(|| text(&board).remove(1), shown);
    }
}

#[test]
fn a_fifo_joins_the_pieces_of_a_line_until_its_writer_closes_it() {
    let board = Board::new(16, 2);
    mkfifo(&board.path("pipe"), Mode::S_IRWXU).unwrap();
    let _processes = (board.serve(""), dashboard(&board, &["--page", "{file every=0.1:pipe}"]));
    let mut writer = open_pipe(&board);
    for (piece, shown) in [("21", "21"), (".5\n", "21.5")] {
        writer.write_all(piece.as_bytes()).unwrap();
        board.assert_shows(&[shown, ""]);
    }
    drop(writer);
    for value in ["22", "23"] {
        open_pipe(&board).write_all(value.as_bytes()).unwrap();
        board.assert_shows(&[value, ""]);
    }
}

#[test]
fn a_key_and_a_c_string_show_only_their_value() {
    let board = Board::new(16, 2);
    fs::write(board.path("uevent"), "NAME=battery\nVOLTAGE=4120000\n").unwrap();
    fs::write(board.path("model"), "Raspberry Pi 4\0").unwrap();
    let page = r"{file key=VOLTAGE scale=1e-6:uevent}V\n{file:model}";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    board.assert_shows(&["4.12V", "Raspberry Pi 4"]);
}

#[test]
fn a_number_with_two_meanings_is_neither_converted_nor_drawn() {
    let board = Board::new(16, 4);
    for name in ["rounded", "drawn", "plain"] {
        fs::write(board.path(name), "1,234 W\n").unwrap();
    }
    let page = r"{file round=0:rounded}\n{file:plain}\n{bar:file:drawn}\n{graph:file:drawn}";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    for name in ["rounded", "drawn"] {
        assert_logs(&board, &format!("{name}}} shows --: its number can be read in more than one way: \"1,234 W\""));
    }
    assert_becomes(|| text(&board), ["--", "1,234 W", "--", "--"]);
    assert_eq!(log(&board).lines().count(), 2);
}

#[test]
fn a_byte_that_is_not_utf8_shows_as_a_question_mark_and_spoils_no_other_line() {
    let board = Board::new(16, 2);
    fs::write(board.path("readings"), b"20.04\xb0C\n21\xc2\xb0C\n").unwrap();
    let _processes =
        (board.serve(""), dashboard(&board, &["--page", r"{file round=0:readings}\n{file line=last:readings}"]));
    assert_becomes(|| text(&board), ["20?C", "21°C"]);
    assert_logs(&board, "{file:readings} shows ?: its text is not UTF-8");
    assert_eq!(log(&board).lines().count(), 1);
}

#[test]
fn fields_share_a_fifo_and_keep_it_and_their_graphs_through_a_reload() {
    let board = Board::new(16, 2);
    mkfifo(&board.path("pipe"), Mode::S_IRWXU).unwrap();
    let daemon = service(&board, &socket_units(&board), "");
    let graph = "{graph every=0.1:file key=A:pipe}";
    reload(&board, &daemon, &one_page(&format!("{{file key=A:pipe}} {{file key=B:pipe}}\n{graph}")));
    let _dashboard = dashboard(&board, &["--interval", "0.1"]);
    let mut writer = open_pipe(&board);
    writer.write_all(b"A=100\nB=2\n").unwrap();
    assert_becomes(|| text(&board), ["100 2", &"█".repeat(16)]);

    reload(&board, &daemon, &one_page(&format!("new {{file key=A:pipe}}\n{graph}")));
    assert!(wait_until(|| text(&board)[0].starts_with("new")));
    assert_eq!(text(&board), ["new 100", &"█".repeat(16)]);

    // No field stays as it was, but the FIFO does.
    reload(&board, &daemon, &one_page("{file key=B round=1:pipe}"));
    board.assert_shows(&["2.0", ""]);
    writer.write_all(b"B=3\n").unwrap();
    board.assert_shows(&["3.0", ""]);

    reload(&board, &daemon, &one_page("none"));
    assert!(wait_until(|| writer.write_all(b"\n").is_err()));
}
