//! Trouble pages, and the unit that raises an alert.

use std::io::Write;
use std::process::Stdio;

use super::fake_systemd::{Failed, fake_systemd};
use super::*;

#[test]
fn a_failed_unit_interrupts_by_name_until_it_is_fixed() {
    let board = Board::new(16, 2);
    let failed = fake_systemd(&board);
    let _processes =
        (board.serve(""), dashboard(&board, &["--page", "mine", "--interval", "1h", "--trouble", "units"]));
    board.assert_shows(&["mine", ""]);
    failed.lock().unwrap().units.push("backup.service");
    assert_becomes(|| board.rows().remove(0), "FAILED backup");
    failed.lock().unwrap().units.clear();
    board.assert_shows(&["mine", ""]);
}

#[test]
fn a_file_raises_a_warning_until_it_is_emptied_or_removed() {
    let board = Board::new(20, 4);
    let _processes =
        (board.serve(""), dashboard(&board, &["--page", "mine", "--interval", "1h", "--trouble", "power"]));
    board.assert_shows(&["mine", "", "", ""]);
    fs::remove_dir(board.path("warnings")).unwrap();
    let log = || fs::read_to_string(board.path("dashboard.log")).unwrap();
    assert!(wait_until(|| log().contains("Create the folder, or correct --warnings")), "{}", log());
    fs::create_dir(board.path("warnings")).unwrap();
    let file = board.path("warnings/backup");
    for is_removed in [false, true] {
        for words in ["Backup is 3 days old", "{host} is 4 days old"] {
            fs::write(&file, format!("{words}\n")).unwrap();
            assert_becomes(|| text(&board).remove(0), words);
        }
        if is_removed { fs::remove_file(&file) } else { fs::write(&file, "") }.unwrap();
        board.assert_shows(&["mine", "", "", ""]);
    }
}

#[test]
fn an_ignored_unit_is_neither_trouble_nor_among_the_failed() {
    let board = Board::new(20, 4);
    let failed = fake_systemd(&board);
    failed.lock().unwrap().units.extend(["NetworkManager-wait-online.service", "mnt-usb.mount", "backup.service"]);
    let _daemon = board.serve("");
    fs::write(board.path("empty.toml"), "dashboard-ignore-units = ['mnt-*', 'backup']").unwrap();
    let _dashboard = dashboard(&board, &["--page", "{failed}", "--interval", "1h", "--trouble", "units"]);
    board.assert_shows(&["none", "", "", ""]);
    failed.lock().unwrap().units.push("web.service");
    assert_becomes(|| board.rows().remove(0), "FAILED web");
    assert_eq!(board.rows().concat().matches("FAILED").count(), 1);
}

#[test]
fn a_question_that_systemd_is_too_busy_to_answer_is_asked_again_and_not_logged() {
    let board = Board::new(16, 2);
    let failed = fake_systemd(&board);
    failed.lock().unwrap().units.push("backup.service");
    let _processes =
        (board.serve(""), dashboard(&board, &["--page", "mine", "--interval", "1h", "--trouble", "units"]));
    assert_becomes(|| board.rows().remove(0), "FAILED backup");
    *failed.lock().unwrap() = Failed { units: vec!["web.service"], calls: 0, unanswered: 1 };
    assert_becomes(|| board.rows().remove(0), "FAILED web");
    assert_eq!(log(&board), "");
}

#[test]
fn the_on_failure_unit_raises_an_alert() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let unit = fs::read_to_string(project("systemd/lcdterm-alert@.service")).unwrap();
    let line = unit.lines().find_map(|line| line.strip_prefix("ExecStart=/usr/bin/lcdterm ")).unwrap();
    let line = line.replace("/run/lcdterm/socket", board.path("socket").to_str().unwrap());
    for name in ["backup.service", "-.mount"] {
        board.run(&line.replace("%i", name).split(' ').collect::<Vec<_>>()).ok();
        assert_eq!(board.rows(), ["FAILED", name]);
    }
}

/// Runs a dashboard that interrupts as often as it can, and returns when its page is shown.
fn interrupting(board: &Board) -> Running {
    let arguments = ["--page", "mine", "--trouble", "units", "--interrupt", "1"];
    let dashboard = dashboard(board, &arguments);
    assert_becomes(|| text(board).remove(0), "mine");
    dashboard
}

fn has_warning(board: &Board) -> bool {
    board.report()["layer_list"].as_array().unwrap().iter().any(|layer| layer["kind"] == "warning")
}

#[test]
fn trouble_interrupts_echoed_text_repeatedly_and_the_text_returns() {
    let board = Board::new(16, 2);
    let failed = fake_systemd(&board);
    let _processes = (board.serve(""), interrupting(&board));
    board.echo("hi\n");
    board.assert_shows(&["hi", ""]);
    failed.lock().unwrap().units.push("backup.service");
    for row in ["FAILED backup", "hi", "FAILED backup"] {
        assert_becomes(|| board.rows().remove(0), row);
    }
}

#[test]
fn trouble_covers_a_default_layer_but_no_higher_one_and_leaves_the_buttons_to_their_program() {
    let board = Board::new(16, 2);
    let failed = fake_systemd(&board);
    let mut simulator = lcdterm();
    simulator.args("serve --simulate --config empty.toml --fifo fifo --socket socket".split(' '));
    let mut daemon = board.start(simulator.current_dir(board.path("")).stdin(Stdio::piped()).stdout(Stdio::null()));
    let _dashboard = interrupting(&board);
    let mut program = board.send(own("layer") + &own("keys;on") + "player");
    let urgent = board.send(own("layer;priority=2") + "urgent");
    failed.lock().unwrap().units.push("backup.service");
    assert!(wait_until(|| has_warning(&board)));
    assert_eq!(text(&board), ["urgent", ""]);

    drop(urgent);
    assert_becomes(|| text(&board).remove(0), "FAILED backup");
    daemon.process.0.stdin.as_mut().unwrap().write_all(b"\x1b[B").unwrap();
    assert_answer(&mut program, "", &own("key;down"));
}

#[test]
fn nothing_is_interrupted_by_default_or_during_a_shutdown_or_while_the_dashboard_is_in_view() {
    let shutdown = own("system;poweroff");
    for (flags, cover) in [(&[][..], "hi"), (&["--interrupt", "1h"], &shutdown), (&["--interrupt", "1h"], "")] {
        let board = Board::new(16, 2);
        let failed = fake_systemd(&board);
        fs::write(board.path("a"), "mine").unwrap();
        let arguments = ["--page", "{file every=0.1:a}", "--trouble", "units"];
        let _processes = (board.serve(""), dashboard(&board, &[&arguments[..], flags].concat()));
        board.assert_shows(&["mine", ""]);
        board.send(cover);
        failed.lock().unwrap().units.push("backup.service");
        // After two more questions, the dashboard has had the answer to the first for a while.
        let asked = failed.lock().unwrap().calls;
        assert!(wait_until(|| {
            assert!(!has_warning(&board), "{flags:?} {cover:?}");
            failed.lock().unwrap().calls >= asked + 2
        }));
        // This line in the log shows that its loop has run since.
        fs::remove_file(board.path("a")).unwrap();
        assert_logs(&board, "{file:a} shows --");
        assert!(!has_warning(&board), "{flags:?} {cover:?}");
    }
}

#[test]
fn trouble_colors_the_backlight_under_any_text_until_it_is_fixed() {
    let board = Board::new(16, 2).with_built_in_i2c(Some(0x60), 100);
    let failed = fake_systemd(&board);
    let _daemon = board.serve("--backlight-i2c 0x60");
    let _dashboard = dashboard(&board, &["--page", "mine", "--trouble", "units", "--trouble-color", "red"]);
    let color = || board.report()["color"].clone();
    board.run(&["backlight", "blue"]).ok();
    board.send("hi");
    failed.lock().unwrap().units.push("backup.service");
    assert_becomes(color, "red");
    assert_eq!(board.rows(), ["hi", ""]);
    board.run(&["alert", "--color", "cyan", "Door"]).ok();
    assert_eq!(color(), "cyan");
    board.run(&["dismiss", "--all"]).ok();
    assert_eq!(color(), "red");
    failed.lock().unwrap().units.clear();
    assert_becomes(color, "blue");
}

#[test]
fn trouble_that_a_shutdown_causes_changes_neither_its_message_nor_its_color() {
    let board = Board::new(16, 2).with_built_in_i2c(Some(0x60), 100);
    let failed = fake_systemd(&board);
    let _daemon = board.serve("--backlight-i2c 0x60");
    let arguments = ["--page", "mine", "--trouble", "units", "--trouble-color", "red", "--interrupt", "1"];
    let _dashboard = dashboard(&board, &arguments);
    board.assert_shows(&["mine", ""]);
    board.send(own("system;poweroff"));
    failed.lock().unwrap().units.push("backup.service");
    // The dashboard's two connections, and the one that asks.
    assert!(wait_until(|| board.report()["clients"] == 3));
    assert_eq!((&*board.rows()[0], &board.report()["color"]), ("Shutting down", &"white".into()));
    board.send(own("system;running"));
    assert_becomes(|| board.report()["color"].clone(), "red");
}
