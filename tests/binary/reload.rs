//! What lasts through a reload.

use std::fs;
use std::io::{Read, Write};
use std::process::Stdio;

use nix::sys::signal::Signal;

use crate::support::*;
use crate::systemd::{service, socket_units};

/// Returns once the new settings are in force.
fn reload(board: &Board, daemon: &Daemon<'_>, file: &str) {
    fs::write(board.path("empty.toml"), file).unwrap();
    daemon.process.signal(Signal::SIGHUP);
    board.report();
}

#[test]
fn a_pipe_a_menu_an_alert_and_a_reader_of_keys_go_on() {
    let board = Board::new(16, 2);
    let units = socket_units(&board);
    let daemon = service(&board, &units, "keys = [\"enter=22\"]");
    let mut pipe = Running(board.client(&["write", "--scroll"]).stdin(Stdio::piped()).spawn().unwrap());
    let mut write = |line: &str| pipe.0.stdin.as_mut().unwrap().write_all(line.as_bytes()).unwrap();
    write("before\n");
    board.assert_shows(&["before", ""]);
    let mut keys = board.send(own("keys;on") + &own("notify;on"));
    let mut notified = board.send(own("notify;all"));
    let mut menu = board.send(own("item;text=a") + &own("item;text=b") + &own("menu"));
    board.run(&["alert", "--for", "1h", "Door"]).ok();

    reload(&board, &daemon, "keys = [\"enter=22\", \"down=24\"]");
    assert_answer(&mut notified, "", &own("reloaded"));
    assert_eq!(board.rows(), ["Door", ""]);
    board.await_buttons();
    for line in [22, 24, 22] {
        board.click(line);
    }
    assert_answer(&mut menu, "", &own("menu;2"));
    write("after\n");
    board.assert_shows(&["before", "after"]);
    board.click(24);
    assert_answer(&mut keys, "", &own("key;down"));
}

#[test]
fn the_hardware_stays_with_the_client_that_borrowed_it() {
    let board = Board::new(16, 2);
    let units = socket_units(&board);
    let daemon = service(&board, &units, "");
    board.send("text");
    let mut doctor = board.connect();
    doctor.write_all(own("lend").as_bytes()).unwrap();
    assert_becomes(|| board.report()["mode"].clone(), "waiting");
    let claims = board.chip.with(|state, _| state.claims);
    reload(&board, &daemon, "wrap = true");
    assert_eq!(board.report()["mode"], "waiting");
    assert_eq!(board.chip.with(|state, _| state.claims), claims);
    drop(doctor);
    assert_becomes(|| board.report()["mode"].clone(), "write-only");
    assert_eq!(board.rows(), ["text", ""]);
}

#[test]
fn the_fifo_takes_the_new_settings_and_an_open_connection_keeps_its_own() {
    let board = Board::new(16, 2);
    let units = socket_units(&board);
    let daemon = service(&board, &units, "");
    let mut old = board.send("");
    reload(&board, &daemon, "wrap = true\nencoding = \"latin-1\"");
    board.echo(b"0123456789abcdef\xe9");
    board.assert_shows(&["0123456789abcdef", "é"]);
    assert_eq!(board.report()["modes"], serde_json::json!([]));
    assert_answer(&mut old, "\x0cé123456789abcdefg\x1b[5n", "\x1b[0n");
    assert_eq!(board.rows(), ["é123456789abcdef", ""]);
}

#[test]
fn an_error_comes_and_goes_and_a_shutdown_is_remembered_even_by_a_new_size() {
    let board = Board::new(16, 2);
    let units = socket_units(&board);
    let daemon = service(&board, &units, "");
    let mut client = board.send("text");
    reload(&board, &daemon, "sise = 1");
    assert_eq!(board.rows(), ["lcdterm.toml:", "error in line 1"]);
    reload(&board, &daemon, "");
    assert_eq!(board.rows(), ["text", ""]);
    assert_answer(&mut client, own("system;reboot") + "\x1b[5n", "\x1b[0n");
    reload(&board, &daemon, "size = \"20x2\"");
    assert_eq!(client.read(&mut [0]).unwrap(), 0);
    assert_eq!(board.rows(), ["Rebooting", ""]);
}

#[test]
fn the_dashboard_keeps_its_layer_and_shows_its_new_pages() {
    let board = Board::new(16, 2);
    let units = socket_units(&board);
    let file = |page: &str| format!("dashboard-pages = [\"{page}\"]\ndashboard-trouble = false");
    let daemon = service(&board, &units, &file("an old page"));
    let mut command = board.client(&["dashboard", "--config"]);
    let _dashboard = Running(command.arg(board.path("empty.toml")).spawn().unwrap());
    board.assert_shows(&["an old page", ""]);
    reload(&board, &daemon, &file("new"));
    assert!(wait_until(|| {
        let row = board.report()["rows"][0].as_str().unwrap().trim_end().to_owned();
        assert!(row == "an old page" || row == "new", "{row:?}");
        row == "new"
    }));
}
