//! `lcdterm dashboard` beside the real daemon.

use std::fs;
use std::process::Stdio;

use crate::support::*;

fn dashboard(board: &Board, arguments: &[&str]) -> Running {
    Running(
        board
            .client(&["dashboard", "--config"])
            .arg(board.path("empty.toml"))
            .args(arguments)
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    )
}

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
fn a_misspelt_field_is_an_error_at_start() {
    Board::new(16, 2).run(&["dashboard", "--page", "{uptme}"]).assert_fails(78, &["{uptme}", "Did you mean {uptime}"]);
}
