//! How pages are laid out, turned and covered.

use std::io::Write;
use std::process::Stdio;

use super::*;

#[test]
fn the_default_pages_turn_through_the_vital_signs() {
    for (columns, rows) in [(16, 1), (16, 2), (20, 4)] {
        let board = Board::new(columns, rows);
        let _processes = (board.serve(""), dashboard(&board, &["--interval", "0.2"]));
        for label in ["load ", "mem ", "disk ", "up "] {
            let has_figure = |row: &String| {
                row.split_once(label).is_some_and(|(_, rest)| rest.starts_with(|c: char| c.is_ascii_digit()))
            };
            assert!(wait_until(|| board.rows().iter().any(has_figure)), "{label}");
        }
    }
}

#[test]
fn an_echo_a_marquee_and_an_alert_each_give_way_to_what_is_below() {
    let board = Board::new(16, 2);
    let _processes = (board.serve(""), dashboard(&board, &["--page", r"status\n{ip:lo}"]));
    board.assert_shows(&["status", "127.0.0.1"]);
    board.echo("hi\n");
    board.assert_shows(&["hi", ""]);
    board.run(&["marquee", "--row", "2", "--speed", "0.1", "a long song title, scrolling"]).ok();
    board.run(&["alert", "--for", "3600", "alarm"]).ok();
    assert_eq!(board.rows(), ["alarm", ""]);
    board.run(&["dismiss"]).ok();
    assert_eq!(board.rows(), ["hi", "a long song titl"]);
    board.echo("\x0c");
    board.assert_shows(&["status", "127.0.0.1"]);
}

#[test]
fn it_waits_for_a_daemon_and_reconnects_to_the_next() {
    let board = Board::new(16, 2);
    fs::write(board.path("empty.toml"), "dashboard_pages = [\"one\", \"two\"]\ndashboard-interval = 0.1").unwrap();
    let _dashboard = dashboard(&board, &[]);
    for _ in 0..2 {
        let _daemon = board.serve("");
        board.assert_shows(&["two", ""]);
        board.assert_shows(&["one", ""]);
    }
}

#[test]
fn bars_and_graphs_fill_the_room_that_their_row_has_left() {
    let board = Board::new(16, 4);
    fs::write(board.path("v"), "54\n").unwrap();
    let page = r"tank[{bar:file:v}]\n{bar min=54 max=60:file:v}|\n{file:v}% {graph every=0.1:file:v} full tank";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    assert_becomes(|| text(&board), ["tank[█████▍    ]", "               |", "54% ▅▅ full tank", ""]);
}

#[test]
fn widths_line_up_the_bars_of_two_rows() {
    let board = Board::new(16, 4);
    fs::write(board.path("v"), "A=100\nB=50\n").unwrap();
    let row = |key| format!("{{file key={key} width=3:v}} {{bar:file key={key}:v}}|\n");
    let page = row("A") + &row("B") + "{bar width=4:file key=B:v}|{gap}end";
    let _processes = (board.serve(""), dashboard(&board, &["--page", &page]));
    assert_becomes(|| text(&board), ["100 ███████████|", " 50 █████▋     |", "██  |        end", ""]);
}

#[test]
fn big_digits_stand_beside_text_and_fall_back_to_it() {
    let board = Board::new(16, 4);
    fs::write(board.path("v"), "10\n").unwrap();
    let _processes = (board.serve(""), dashboard(&board, &["--page", r"in {big:file:v}cm\n{big:file:v}"]));
    assert_becomes(|| text(&board), ["in 🮂█  █🮂█    cm", "   ▂█▂ █▂█", "    🮂█  █🮂█", "    ▂█▂ █▂█"]);
    fs::write(board.path("v"), "dry\n").unwrap();
    assert_becomes(|| text(&board), ["in dry        cm", "", "dry", ""]);
}

#[test]
fn a_scrolling_row_with_a_clock_reaches_its_end_with_fresh_values() {
    let board = Board::new(16, 2);
    fs::write(board.path("v"), "old\n").unwrap();
    let page = "{time:%T} and some more words: {file:v}";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page, "--interval", "1h"]));
    assert!(wait_until(|| board.rows()[0].contains("and some")));
    fs::write(board.path("v"), "fresh\n").unwrap();
    assert!(wait_until(|| board.rows()[0].contains("words: fresh")));
}

#[test]
fn up_and_down_turn_the_pages() {
    let board = Board::new(16, 2);
    let mut simulator = lcdterm();
    simulator.args("serve --simulate --config empty.toml --fifo fifo --socket socket".split(' '));
    let mut daemon = board.start(simulator.current_dir(board.path("")).stdin(Stdio::piped()).stdout(Stdio::null()));
    let _dashboard = dashboard(&board, &["--page", "one", "--page", "two", "--page", "three", "--interval", "1h"]);
    for (keys, page) in [("", "one"), ("\x1b[B", "two"), ("\x1b[A\x1b[A", "three"), ("\x1b[B", "one")] {
        daemon.process.0.stdin.as_mut().unwrap().write_all(keys.as_bytes()).unwrap();
        assert_becomes(|| text(&board), [page, ""]);
    }
}

#[test]
fn rows_are_aligned_in_the_daemons_cells() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--rom a00 --romanize");
    let _dashboard = dashboard(&board, &["--page", r"ガス{gap}x\n{gap}北京"]);
    board.assert_shows(&["ｶﾞｽ            x", "        Bei Jing"]);
}

#[test]
fn it_returns_after_a_shutdown_that_is_called_off() {
    let board = Board::new(16, 2);
    let _processes = (board.serve(""), dashboard(&board, &["--page", "status"]));
    board.assert_shows(&["status", ""]);
    for _ in 0..2 {
        board.echo(own("system;poweroff"));
        board.assert_shows(&["Shutting down", ""]);
        board.echo(own("system;running"));
        board.assert_shows(&["status", ""]);
    }
}

#[test]
fn a_page_from_the_command_line_says_if_other_text_covers_it() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let visible = dashboard(&board, &["--page", "one"]);
    board.assert_shows(&["one", ""]);
    assert_eq!(log(&board), "");
    drop(visible);

    board.send("hi");
    let _covered = dashboard(&board, &["--page", "two"]);
    assert_logs(&board, "other text covers the dashboard. Run `lcdterm clear`");
    assert_eq!(board.rows(), ["hi", ""]);
    board.run(&["clear"]).ok();
    board.assert_shows(&["two", ""]);
}
