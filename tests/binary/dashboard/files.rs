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
    assert_logs(&board, "28-*/temperature: no file matches");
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
