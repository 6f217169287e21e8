//! Several programs on one display: their order, their cursors, and their shares.

use std::fs::File;
use std::io::{Read, Write};

use nix::sys::signal::Signal;

use crate::support::*;

#[test]
fn anyones_clear_homes_the_fifos_cursor() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    for clear in ["\x0c", "\x1b[2J", "\x1bc", "\x1b[LI", "\x1b[H\x1b[J", "\x1b[?2026h\x0c\x1b[?2026l", &own("reset")] {
        for before in ["\x0cone\n", "\x0ca row that is full"] {
            board.echo(before);
            board.send(clear);
            board.echo("two");
            board.assert_shows(&["two", ""]);
        }
    }
    drop(board.send(own("layer") + "\x0c"));
    board.echo("!");
    board.assert_shows(&["two!", ""]);
}

#[test]
fn what_was_written_first_is_drawn_first() {
    let board = Board::new(16, 2);
    let daemon = board.serve("--refresh 0");
    let through_socket = |text: &str| board.connect().write_all(text.as_bytes()).unwrap();
    let through_fifo = |text: &str| board.echo(text);
    let ways: [&dyn Fn(&str); 2] = [&through_socket, &through_fifo];
    for (first, second) in [(0, 1), (1, 0), (0, 0)] {
        daemon.process.while_stalled(|| {
            ways[first](&"\x0colder".repeat(500));
            ways[second]("\x0cnewer");
        });
        board.send("");
        assert_eq!(board.rows(), ["newer", ""], "{first} then {second}");
    }
}

#[test]
fn a_stop_drops_nothing_that_was_written_before_it() {
    let board = Board::new(16, 2);
    let mut daemon = board.serve("--state state --refresh 0");
    daemon.process.while_stalled(|| {
        board.connect().write_all(("x\r".repeat(50_000) + "socket").as_bytes()).unwrap();
        board.echo("\x1b[2Hfifo");
        daemon.process.signal(Signal::SIGTERM);
    });
    daemon.process.0.wait().unwrap();
    let _daemon = board.serve("--state state");
    assert_eq!(board.rows(), ["socket", "fifo"]);
}

#[test]
fn a_stalled_daemon_does_not_cut_a_sequence_that_was_waiting() {
    let [board, clock] = [(); 2].map(|()| Board::new(16, 2));
    let (daemon, _clock) = (board.serve("--refresh 0"), clock.serve(""));
    let (mut socket, mut fifo) = (board.connect(), File::options().write(true).open(board.path("fifo")).unwrap());
    socket.write_all(b"a\x1b[1;").unwrap();
    fifo.write_all(b"\x1b[2;").unwrap();
    assert!(wait_until(|| unread_bytes(&fifo) == 0));
    daemon.process.while_stalled(|| {
        socket.write_all(b"3Hb").unwrap();
        fifo.write_all(b"3Hc").unwrap();
        // The stall lasts until another daemon has given up a younger character.
        clock.echo(b"\xdf");
        clock.assert_shows(&["ﾟ", ""]);
    });
    board.assert_shows(&["a b", "  c"]);
}

#[test]
fn show_names_who_hides_the_display_and_dismiss_all_ends_it() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let _layers = [board.send(own("layer;priority=-1") + "behind"), board.send(own("layer;priority=9") + "hog")];
    let listing = board.run(&["show"]).ok();
    assert!(listing.contains(&format!("priority 9, from process {} (binary-", std::process::id())), "{listing}");
    board.run(&["dismiss"]).ok();
    assert_eq!(board.rows()[0], "hog");
    board.run(&["dismiss", "--all"]).ok();
    assert_eq!(board.rows()[0], "behind");
}

#[test]
fn one_process_cannot_take_every_connection_or_layer() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let mut sockets =
        Vec::from_iter((0..256).map(|number| board.send(own(if number < 64 { "layer" } else { "leave" }))));
    board.run(&["write", "--for", "1h", "my turn"]).ok();
    assert_eq!(board.rows()[0], "my turn");
    assert!(board.run(&["show"]).ok().contains(" holds 255 connections"));
    let mut farewell = String::new();
    sockets[255].read_to_string(&mut farewell).unwrap();
    assert!(farewell.contains("this process has too many"));
}

#[test]
fn initialising_the_shared_screen_does_not_blank_an_alert() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.run(&["alert", "--for", "1h", "FIRE"]).ok();
    board.mark();
    board.send("\x1b[LI");
    let counters = board.module().counters;
    assert_eq!((counters.clears, counters.blankings, counters.changes), (0, 0, 0));
}

#[test]
fn all_clients_together_cost_under_16_megabytes() {
    let marquee = |row| own(&format!("marquee;row={row};text={}", "e\u{301}".repeat(2048)));
    for load in [
        format!("\x1b[?2026h\x1b[5n{}", own("show").repeat(1000)),
        format!("\x1b[?2026h{}", own("bar;percent=1").repeat(4000)),
        format!("\x1b]44780;{}", "x".repeat(32_000)),
        own("layer") + &Vec::from_iter((1..=4).map(marquee)).concat(),
    ] {
        let board = Board::new(20, 4);
        let daemon = board.serve("");
        let mut sockets = Vec::from_iter((0..250).map(|_| board.connect()));
        for (number, socket) in sockets.iter_mut().enumerate() {
            let alert = own(&format!("alert;for=60;text={number}{}", "e\u{301}".repeat(2000)));
            socket.write_all((alert + &load).as_bytes()).unwrap();
        }
        assert!(wait_until(|| sockets.iter().all(|socket| unsent_bytes(socket) == 0)));
        board.run(&["alert", "FIRE"]).ok();
        assert_eq!(board.rows()[0], "FIRE");
        assert!(daemon.process.status("RssAnon") < 16_000, "{} kB", daemon.process.status("RssAnon"));
    }
}

#[test]
fn a_client_that_asks_is_told_when_its_layer_ends_but_not_during_a_shutdown() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let mut silent = board.send(own("layer") + "x");
    let mut client = board.send(own("notify;on") + &own("layer") + "x");
    board.run(&["dismiss", "--all"]).ok();
    assert_answer(&mut client, "", &own("ended;closed"));
    assert_answer(&mut silent, "\x1b[5n", "\x1b[0n");
    assert_answer(&mut client, own("layer;for=0.01") + "x", &own("ended;closed"));

    assert_answer(&mut client, own("layer") + &own("leave") + &own("layer") + "x\x1b[5n", "\x1b[0n");
    board.send(own("system;poweroff"));
    assert_answer(&mut client, "\x1b[5n", "\x1b[0n");
    board.send(own("system;running"));
    assert_answer(&mut client, "", &own("ended;shutdown"));
}
