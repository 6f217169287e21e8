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
    assert_becomes(|| text(&board), ["b", "?x", "y", "3 --"]);
    assert_logs(&board, "exit status: 1. It said: oops");
}

#[test]
fn a_command_runs_again_at_its_interval() {
    let board = Board::new(16, 2);
    let _processes = (board.serve(""), dashboard(&board, &["--page", "{command every=0.1:echo >>runs; wc -l <runs}"]));
    assert!(wait_until(|| board.rows()[0].parse().is_ok_and(|runs: u32| runs >= 10)));
}

#[test]
fn a_colored_number_is_converted_and_drawn_without_its_colors() {
    let board = Board::new(16, 2);
    let page = r"{command round=0:printf '\033[31m49.6\033[0m%%'}\n{bar:command:printf '\033[31m100'}";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    assert_becomes(|| text(&board), ["50%", &"█".repeat(16)]);
}

#[test]
fn nothing_that_a_command_starts_outlives_it_or_the_time_limit_or_the_dashboard() {
    for wrapper in ["", "timeout 1h", "env -i setsid"] {
        let board = Board::new(16, 2);
        let _daemon = board.serve("");
        let start = |name| format!("{wrapper} sh -c 'echo $$ >{name}; exec sleep 3600' &");
        let page = format!(
            "{{command every=1h:{} until [ -s ended ]; do sleep 0.1; done}}\
            {{command timeout=3 every=1h:{} wait}}{{command timeout=1h:{} wait}}",
            start("ended"),
            start("timed"),
            start("patient")
        );
        let mut dashboard = dashboard(&board, &["--page", &page]);
        let [ended_lives, timed_lives, patient_lives] =
            ["ended", "timed", "patient"].map(|name| watch_process(&board, name));
        assert_logs(&board, "printed nothing in 3s");
        assert!(wait_until(|| !ended_lives() && !timed_lives()) && patient_lives(), "{wrapper}");
        dashboard.stop(Signal::SIGKILL);
        assert!(wait_until(|| !patient_lives()), "{wrapper}");
    }
}

#[test]
fn a_reload_leaves_an_unchanged_command_running_and_stops_a_changed_one() {
    let board = Board::new(16, 2);
    let command = |name| format!("{{command timeout=1h:echo $$ >>{name}; sleep 3600}}");
    let daemon = service(&board, &socket_units(&board), "");
    reload(&board, &daemon, &one_page(&format!("one{}{}", command("kept"), command("dropped"))));
    let _dashboard = dashboard(&board, &[]);
    let [kept_lives, dropped_lives] = ["kept", "dropped"].map(|name| watch_process(&board, name));
    for round in 0..3 {
        reload(&board, &daemon, &one_page(&format!("{round}{}", command("kept"))));
        board.assert_shows(&[&format!("{round}--"), ""]);
    }
    assert!(wait_until(|| !dropped_lives()) && kept_lives());
    assert_eq!(fs::read_to_string(board.path("kept")).unwrap().lines().count(), 1);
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
fn the_log_has_the_reason_at_the_end_of_a_long_traceback() {
    let board = Board::new(16, 2);
    let page = r#"{command:python3 -c 'import sys; print("  noise\n" * 2000, file=sys.stderr); {}["temp"]'}"#;
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    assert_logs(&board, "It said: KeyError: 'temp'\n");
}

#[test]
fn a_search_for_a_process_does_not_find_the_shell_that_runs_it() {
    let board = Board::new(16, 2);
    // This is what `pgrep -f` does, without needing procps.
    let page = "{command:case $(cat /proc/$$/cmdline) in *backup.py*) echo running;; *) echo stopped;; esac}";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    board.assert_shows(&["stopped", ""]);
}
