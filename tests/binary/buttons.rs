//! Buttons, and who gets their presses.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::process::Stdio;
use std::time::Duration;

use crate::shared::{Holder, name};
use crate::support::*;

const KEYS: &str = "--keys up=17,down=27,enter=22,left=23 --refresh 0";

/// With the edges of a bounce. Its levels would be two presses if this thread were held up between them.
fn move_button(board: &Board, line: usize, down: bool) {
    (0..3).for_each(|_| board.set_button(line, down));
}

fn assert_gets(board: &Board, socket: &mut UnixStream, line: usize, name: &str) {
    move_button(board, line, true);
    assert_answer(socket, "", &own(&format!("key;{name}")));
    move_button(board, line, false);
}

#[test]
fn a_bouncing_button_is_one_press_through_both_interfaces_and_without_interrupts() {
    for (has_v1, has_interrupts) in [(true, true), (false, true), (true, false)] {
        let board = Board::new(16, 2);
        board.chip.with(|state, _| *state = crate::shared::State { has_v1, has_interrupts, ..*state });
        let _daemon = board.serve(KEYS);
        board.await_buttons();
        let (mut asker, mut other) = (board.send(own("keys;on")), board.send(""));
        for (line, name) in [(17, "up"), (27, "down"), (22, "enter")] {
            assert_gets(&board, &mut asker, line, name);
        }
        assert_answer(&mut asker, "\x1b[5n", "\x1b[0n");
        assert_answer(&mut other, "\x1b[5n", "\x1b[0n");
    }
}

#[test]
fn a_press_goes_to_the_alert_or_else_to_the_client_on_top() {
    let board = Board::new(16, 2);
    let _daemon = board.serve(KEYS);
    board.await_buttons();
    let mut behind = board.send(own("keys;on") + &own("layer;priority=-50") + "status");
    assert_gets(&board, &mut behind, 17, "up");
    let mut menu = board.send(own("keys;on") + &own("layer") + "menu");
    let mut covered = board.send(own("keys;on") + "\x1b[L-");
    assert_gets(&board, &mut menu, 27, "down");
    assert!(wait_until(|| board.module().backlight));

    board.run(&["alert", "--for", "1h", "Door"]).ok();
    move_button(&board, 22, true);
    board.assert_shows(&["menu", ""]);
    assert_answer(&mut menu, own("leave") + &own("keys;off") + "\x1b[5n", "\x1b[0n");
    assert_gets(&board, &mut covered, 23, "left");
    assert_answer(&mut behind, "\x1b[5n", "\x1b[0n");
}

#[test]
fn keys_prints_what_is_typed_at_the_simulator() {
    let board = Board::new(16, 2);
    let mut serve = board.command("serve", "--simulate");
    let daemon = board.start(serve.stdin(Stdio::piped()).stdout(Stdio::null()));
    let mut keys = Running(board.client(&["keys", "--count", "2"]).stdout(Stdio::piped()).spawn().unwrap());
    assert_becomes(|| board.report()["clients"].clone(), 2);
    // Its request follows its connection, so presses are repeated until it has two.
    assert!(wait_until(|| {
        daemon.process.0.stdin.as_ref().unwrap().write_all(b"\x1b[B\n").unwrap();
        keys.0.try_wait().unwrap().is_some()
    }));
    let printed = Vec::from_iter(BufReader::new(keys.0.stdout.take().unwrap()).lines().map(Result::unwrap));
    assert_eq!(printed, ["down", "enter"]);
    board.run(&["keys", "--timeout", "10ms"]).assert_fails(1, &["no button"]);
}

#[test]
fn the_example_menu_is_worked_by_buttons() {
    let board = Board::new(16, 2);
    let _daemon = board.serve(KEYS);
    board.await_buttons();
    let mut python = std::process::Command::new("python3");
    python.arg("-B").arg(project("examples/menu.py")).env("PYTHONPATH", project("python"));
    let mut menu = Running(python.env("LCDTERM_SOCKET", board.path("socket")).spawn().unwrap());
    let choose_below = |items: &[&str]| {
        board.assert_shows(&["Show", ">Address       ↓"]);
        for item in items {
            board.click(27);
            assert!(wait_until(|| board.rows()[1].starts_with(item)), "{:?}", board.rows());
        }
        board.click(22);
    };
    choose_below(&[">Uptime", ">Kernel"]);
    // The kernel's version is an alert, over the next menu.
    assert!(wait_until(|| board.report()["layer_list"][0]["alert"] == true));
    board.run(&["dismiss"]).ok();
    choose_below(&[">Uptime", ">Kernel", ">Quit"]);
    assert!(menu.0.wait().unwrap().success());
}

#[test]
fn keys_fails_without_buttons_but_waits_with_a_daemon_that_lacks_its_chip() {
    let late = format!("{KEYS} --wait-for-chip --chip ./absent");
    for (flags, complaint) in [("", "has no buttons"), (&late, "no button was pressed for ")] {
        let board = Board::new(16, 2);
        let _daemon = board.serve(flags);
        board.run(&["keys", "--timeout", "0.1"]).assert_fails(1, &[complaint]);
    }
}

#[test]
fn presses_that_are_over_before_the_daemon_looks_arrive_once_each_and_in_order() {
    for has_v1 in [true, false] {
        let board = Board::new(16, 2);
        board.chip.with(|state, _| state.has_v1 = has_v1);
        let daemon = board.serve(KEYS);
        board.await_buttons();
        let mut asker = board.send(own("keys;on"));
        daemon.process.while_stalled(|| {
            // A second apart, so that it does not matter how long this thread takes between the edges.
            let edges = [27, 17, 27].into_iter().flat_map(|line| [(line, true), (line, false)]);
            for ((line, down), seconds) in edges.zip((1..=6).rev()) {
                board.set_button_earlier(line, down, Duration::from_secs(seconds));
            }
        });
        assert_answer(&mut asker, "", &[own("key;down"), own("key;up"), own("key;down")].concat());
        assert_answer(&mut asker, "\x1b[5n", "\x1b[0n");
    }
}

#[test]
fn a_button_or_a_backlight_whose_line_is_taken_leaves_the_text_and_joins_in_once_it_is_free() {
    let board = Board::new(16, 2);
    let holder = Some(Holder { name: name("relay"), pid: 0, descriptor: 0, serial: 0 });
    board.chip.with(|state, _| [12, 22, 25].into_iter().for_each(|line| state.holders[line] = holder));
    let _daemon = board.serve("--keys up=17,enter=22 --encoder 24,25 --refresh 0");
    board.run(&["write", "text"]).ok();
    assert_eq!(board.rows(), ["text", ""]);
    let report = board.report();
    assert_eq!(report["buttons"], serde_json::json!(["up"]));
    for words in ["cannot set the backlight", "the button enter", "the knob", "in use by relay"] {
        assert!(report["problem"].to_string().contains(words), "{report}");
    }
    board.chip.with(|state, _| [12, 22, 25].into_iter().for_each(|line| state.holders[line] = None));
    assert_becomes(|| board.report()["buttons"].clone(), serde_json::json!(["up", "enter", "cw", "ccw"]));
    assert!(board.report()["problem"].is_null() && board.module().backlight);
    assert_eq!(board.rows(), ["text", ""]);
}
