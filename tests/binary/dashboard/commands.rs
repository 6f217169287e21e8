//! `{command:LINE}`.

use nix::sys::signal::Signal;

use super::*;

/// Waits for a command to write a process's number to the file `name`, and returns whether that process lives.
fn watch_process(board: &Board, name: &str) -> impl Fn() -> bool + use<> {
    let mut pid = String::new();
    assert!(wait_until(|| {
        pid = fs::read_to_string(board.path(name)).unwrap_or_default();
        pid.ends_with('\n')
    }));
    move || fs::read_to_string(format!("/proc/{}/status", pid.trim())).is_ok_and(|status| !status.contains("zombie"))
}

#[test]
fn commands_give_their_first_line_as_text() {
    let board = Board::new(20, 4);
    let page = r"{command:echo a:b | awk -F: '{print $2}'; exit 3}\n{command:printf '\033[2J\f\001x\nmore'}\n{command:yes}
{command round=0:printf 2.6; sleep 3600 &} {command:echo oops >&2; false}";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    assert_becomes(|| text(&board), ["b", "?[2J??x", "y", "3 --"]);
    assert_logs(&board, "exit status: 1. oops");
}

#[test]
fn a_command_runs_again_at_its_interval() {
    let board = Board::new(16, 2);
    let _processes = (board.serve(""), dashboard(&board, &["--page", "{command every=0.1:echo >>runs; wc -l <runs}"]));
    assert!(wait_until(|| board.rows()[0].parse().is_ok_and(|runs: u32| runs >= 10)));
}

#[test]
fn no_grandchild_outlives_the_time_limit_or_the_dashboard() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let page = "{command timeout=1 every=1h:sleep 3600 & echo $! >timed; wait}\
        {command timeout=1h:sleep 3600 & echo $! >patient; wait}";
    let mut dashboard = dashboard(&board, &["--page", page]);
    let timed_lives = watch_process(&board, "timed");
    let patient_lives = watch_process(&board, "patient");
    assert_logs(&board, "printed nothing in 1s");
    assert!(wait_until(|| !timed_lives()) && patient_lives());
    dashboard.stop(Signal::SIGKILL);
    assert!(wait_until(|| !patient_lives()));
}

#[test]
fn a_failing_command_is_logged_once_although_its_error_varies() {
    let board = Board::new(16, 2);
    let page = "{command every=0.1:echo >>runs; n=$(wc -l <runs); [ -e fixed ] && echo ok; echo try $n >&2; exit $n}";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page, "--interval", "0.1"]));
    assert!(wait_until(|| fs::read(board.path("runs")).is_ok_and(|runs| runs.len() > 10)));
    fs::write(board.path("fixed"), "").unwrap();
    board.assert_shows(&["ok", ""]);
    assert_eq!(log(&board).matches("shows --").count(), 1, "{}", log(&board));
}

#[test]
fn a_search_for_a_process_does_not_find_the_shell_that_runs_it() {
    let board = Board::new(16, 2);
    // This is what `pgrep -f` does, without needing procps.
    let page = "{command:case $(cat /proc/$$/cmdline) in *backup.py*) echo running;; *) echo stopped;; esac}";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    board.assert_shows(&["stopped", ""]);
}
