//! `{file:PATH}`.

use std::io::Write;
use std::time::{Duration, SystemTime};

use nix::sys::stat::Mode;
use nix::unistd::mkfifo;

use super::*;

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
fn a_silent_fifo_and_a_slow_command_do_not_stop_the_clock() {
    let board = Board::new(20, 4);
    mkfifo(&board.path("pipe"), Mode::S_IRWXU).unwrap();
    let page = r"{time:%s}\n{file:pipe}\n{command timeout=1h:sleep 3600}";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    assert_becomes(|| text(&board).split_off(1), ["--", "--", ""]);
    let first = text(&board).remove(0);
    assert!(wait_until(|| text(&board)[0] > first));

    let mut writer = File::options().write(true).open(board.path("pipe")).unwrap();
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
    let open = || File::options().write(true).open(board.path("pipe")).unwrap();
    let mut writer = open();
    for (piece, shown) in [("21", "21"), (".5\n", "21.5")] {
        writer.write_all(piece.as_bytes()).unwrap();
        board.assert_shows(&[shown, ""]);
    }
    drop(writer);
    for value in ["22", "23"] {
        open().write_all(value.as_bytes()).unwrap();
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
fn the_log_says_once_how_an_ambiguous_number_was_read_if_the_number_is_used() {
    let board = Board::new(16, 4);
    for name in ["rounded", "drawn", "plain"] {
        fs::write(board.path(name), "1,234 W\n").unwrap();
    }
    let page = r"{file round=0:rounded}\n{file:plain}\n{bar:file:drawn}";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    assert_logs(&board, "{file:rounded}: \"1,234 W\" was read as 1.234");
    assert_logs(&board, "{file:drawn}: \"1,234 W\" was read as 1.234");
    fs::write(board.path("rounded"), "2,345 W\n").unwrap();
    assert_becomes(|| text(&board)[..2].to_vec(), ["2 W", "1,234 W"]);
    assert_eq!(log(&board).matches("was read as").count(), 2);
}
