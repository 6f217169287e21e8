//! The saved screen.

use std::fs;

use nix::sys::signal::Signal;

use crate::support::*;

const FLAGS: &str = "--state state --greeting hello --farewell bye";

#[test]
fn a_crash_or_a_restart_brings_back_text_glyphs_and_the_fifos_cursor() {
    let board = Board::new(16, 2);
    let crashing = board.serve(FLAGS);
    board.echo("\x1b[LG4000a1f1f0e040000;I \x04 żubr\n\x1b[L-");
    board.assert_shows(&["I ♥ żubr", ""]);
    board.run(&["alert", "--for", "3600", "passing"]).ok();
    drop(crashing);
    board.chip.with(|state, now| state.module.power_on(now));

    let mut stopping = board.serve(FLAGS);
    assert_eq!(board.rows(), ["I ♥ żubr", ""]);
    assert!(!board.module().backlight);
    board.echo("next");
    stopping.process.stop(Signal::SIGTERM);
    assert_eq!(board.rows(), ["bye", ""]);

    let _daemon = board.serve(FLAGS);
    assert_eq!(board.rows(), ["I ♥ żubr", "next"]);
}

#[test]
fn the_greeting_and_the_farewell_are_never_stored() {
    let board = Board::new(16, 2);
    board.serve(FLAGS).process.stop(Signal::SIGTERM);
    let _daemon = board.serve("--state state --greeting other");
    assert_eq!(board.rows(), ["other", ""]);
}

#[test]
fn a_damaged_file_is_ignored_with_a_log_line() {
    let good = fs::read(project("tests/data/released-0.1.0/marquee.state")).unwrap();
    let flipped = good.iter().map(|&byte| if byte == b'K' { b'k' } else { byte }).collect();
    for damaged in [good[..good.len() / 2].to_vec(), flipped, vec![0xff; 500], Vec::new()] {
        let board = Board::new(16, 2);
        fs::write(board.path("state"), &damaged).unwrap();
        let _daemon = board.serve(FLAGS);
        assert_eq!(board.rows(), ["hello", ""]);
        assert!(board.log().contains("ignoring the state file"));
        assert_eq!(fs::read(board.path("state.ignored")).unwrap(), damaged);
    }
}

#[test]
fn a_file_of_format_1_opens_and_is_plain_protocol() {
    let saved = fs::read(project("tests/data/released-0.1.0/marquee.state")).unwrap();
    let [loading, replaying] = [(); 2].map(|()| Board::new(16, 2));
    fs::write(loading.path("state"), &saved).unwrap();
    let _daemons = [loading.serve(FLAGS), replaying.serve("")];
    replaying.echo(saved);
    for board in [&loading, &replaying] {
        assert!(wait_until(|| board.rows()[0] == "Kraków ♥ ﾟ" && board.rows()[1].contains("scrolls")));
        assert!(!board.module().backlight);
    }
}

#[test]
fn a_place_that_cannot_be_written_is_logged_and_the_text_still_shows() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--state missing/state");
    board.send("shown");
    assert_eq!(board.rows(), ["shown", ""]);
    assert!(board.log().contains("cannot save the screen to missing/state"));
}

#[test]
fn a_restart_with_another_size_keeps_what_fits() {
    let [large, small] = [Board::new(20, 4), Board::new(16, 2)];
    let mut daemon = large.serve(FLAGS);
    large.echo("The first row is cut\nsecond\nthird\nfourth");
    assert_becomes(|| large.rows().remove(3), "fourth");
    daemon.process.stop(Signal::SIGTERM);
    fs::copy(large.path("state"), small.path("state")).unwrap();
    let mut daemon = small.serve(FLAGS);
    assert_eq!(small.rows(), ["The first row is", "second"]);
    small.run(&["write", "--row", "2", "changed"]).ok();
    daemon.process.stop(Signal::SIGTERM);
    fs::copy(small.path("state"), large.path("state")).unwrap();
    let _daemon = large.serve(FLAGS);
    assert_eq!(large.rows(), ["The first row is", "changed", "", ""]);
}

#[test]
fn an_alert_without_an_end_outlasts_restarts_until_it_is_dismissed() {
    let board = Board::new(16, 2);
    let mut daemon = board.serve(FLAGS);
    for arguments in ["write kept", "alert --for forever old", "alert --for forever Water leak", "alert --for 1h timed"]
    {
        board.run(&arguments.split(' ').collect::<Vec<_>>()).ok();
    }
    for (signal, rows) in [(Signal::SIGTERM, ["Water", "leak"]), (Signal::SIGKILL, ["old", ""])] {
        board.chip.with(|_, _| daemon.process.signal(signal));
        daemon.process.0.wait().unwrap();
        daemon = board.serve(FLAGS);
        assert_eq!(board.rows(), rows);
        board.run(&["press", "enter"]).ok();
    }
    daemon.process.stop(Signal::SIGTERM);
    let _daemon = board.serve(FLAGS);
    assert_eq!(board.rows(), ["kept", ""]);
}
