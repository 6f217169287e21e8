//! `lcdterm dashboard` beside the real daemon, and the unit that raises an alert.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, SystemTime};

use nix::sys::signal::Signal;
use nix::sys::stat::Mode;
use nix::unistd::mkfifo;

use crate::support::*;

/// It runs in the board's folder, with the board's bus. Whatever ails this host is left out.
fn command(board: &Board, arguments: &[&str]) -> Command {
    let mut command = board.client(&["dashboard", "--config", "empty.toml"]);
    command.args(arguments).current_dir(board.path("")).stderr(File::create(board.path("dashboard.log")).unwrap());
    command.env("DBUS_SYSTEM_BUS_ADDRESS", format!("unix:path={}", board.path("bus").display()));
    if !arguments.contains(&"--trouble") {
        command.args(["--trouble", "false"]);
    }
    command
}

fn dashboard(board: &Board, arguments: &[&str]) -> Running {
    Running(command(board, arguments).spawn().unwrap())
}

/// The rows as they were written, whatever the glass can show of them.
fn text(board: &Board) -> Vec<String> {
    board.report()["rows"].as_array().unwrap().iter().map(|row| row.as_str().unwrap().trim_end().into()).collect()
}

#[track_caller]
fn assert_logs(board: &Board, words: &str) {
    let log = || fs::read_to_string(board.path("dashboard.log")).unwrap();
    assert!(wait_until(|| log().contains(words)), "{}", log());
}

/// Waits for a command to write a process's number to the file `name`, and returns whether that process lives.
fn watch_process(board: &Board, name: &str) -> impl Fn() -> bool + use<> {
    let mut pid = String::new();
    assert!(wait_until(|| {
        pid = fs::read_to_string(board.path(name)).unwrap_or_default();
        pid.ends_with('\n')
    }));
    move || fs::read_to_string(format!("/proc/{}/status", pid.trim())).is_ok_and(|status| !status.contains("zombie"))
}

/// A bus on which systemd knows only the units that have failed.
fn fake_systemd(board: &Board) -> Arc<Mutex<Vec<&'static str>>> {
    let listener = UnixListener::bind(board.path("bus")).unwrap();
    let failed = Arc::new(Mutex::new(Vec::new()));
    let shared = Arc::clone(&failed);
    thread::spawn(move || {
        for socket in listener.incoming().flatten() {
            let failed = Arc::clone(&shared);
            thread::spawn(move || answer_calls(&socket, &failed));
        }
    });
    failed
}

fn answer_calls(mut socket: &UnixStream, failed: &Mutex<Vec<&str>>) -> io::Result<()> {
    let put = |body: &mut Vec<u8>, text: &str| {
        body.resize(body.len().next_multiple_of(4), 0);
        body.extend((text.len() as u32).to_le_bytes().into_iter().chain(text.bytes()).chain([0]));
    };
    let mut calls = BufReader::new(socket);
    (&mut calls).lines().map_while(Result::ok).find(|line| line == "BEGIN");
    socket.write_all(b"OK 0123\r\n")?;
    loop {
        let mut header = [0; 16];
        calls.read_exact(&mut header)?;
        let length = |at: usize| u32::from_le_bytes(header[at..at + 4].try_into().unwrap()) as usize;
        let mut call = vec![0; length(12).next_multiple_of(8) + length(4)];
        calls.read_exact(&mut call)?;

        let call = String::from_utf8_lossy(&call);
        let failed = failed.lock().unwrap();
        let mut body = Vec::new();
        if call.contains("SystemState") {
            body.extend(b"\x01s\0");
            put(&mut body, if failed.is_empty() { "running" } else { "degraded" });
        } else if call.contains("ListUnits") {
            body.resize(8, 0);
            for name in failed.iter().filter(|&name| call.contains("Filtered") || call.contains(name)) {
                body.resize(body.len().next_multiple_of(8), 0);
                [name, "A unit", "loaded", "failed", "failed", "", "/unit"]
                    .iter()
                    .for_each(|text| put(&mut body, text));
                body.resize(body.len().next_multiple_of(4) + 4, 0);
                ["", "/"].iter().for_each(|text| put(&mut body, text));
            }
            let array = body.len() as u32 - 8;
            body[..4].copy_from_slice(&array.to_le_bytes());
        }
        // A signal comes first, and must be passed over.
        socket.write_all(b"l\x04\x00\x01\0\0\0\0\x01\0\0\0\0\0\0\0")?;
        socket.write_all(
            &[b"l\x02\x00\x01", &(body.len() as u32).to_le_bytes()[..], &[1, 0, 0, 0, 0, 0, 0, 0], &body].concat(),
        )?;
    }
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

#[test]
fn with_keep_going_a_mistake_is_logged_and_the_next_daemon_brings_the_mended_file() {
    let board = Board::new(20, 4);
    let serve = || board.serve("--config daemon.toml --size 20x4");
    fs::write(board.path("daemon.toml"), "").unwrap();
    let _dashboard = dashboard(&board, &["--keep-going"]);
    for (file, logged) in [("dashboard-pages = ['{uptme}']", "Did you mean {uptime}"), ("not toml", "line 1")] {
        fs::write(board.path("empty.toml"), file).unwrap();
        let _daemon = serve();
        assert_logs(&board, logged);
        assert!(wait_until(|| board.rows()[2].starts_with("load ")));
    }
    fs::write(board.path("empty.toml"), "dashboard-pages = ['mended']").unwrap();
    let _daemon = serve();
    board.assert_shows(&["mended", "", "", ""]);
}

#[test]
fn check_covers_the_templates_and_the_trouble_setting() {
    let board = Board::new(16, 2);
    for (file, words) in [("dashboard-pages = ['{file age=1:a}']", "max-age"), ("dashboard-trouble = ['x']", "heat")] {
        fs::write(board.path("empty.toml"), file).unwrap();
        Outcome::of(&mut board.command("check", ""), b"").assert_fails(78, &["line 1", words]);
    }
}

#[test]
fn a_failed_unit_interrupts_by_name_until_it_is_mended() {
    let board = Board::new(16, 2);
    let failed = fake_systemd(&board);
    let _processes =
        (board.serve(""), dashboard(&board, &["--page", "mine", "--interval", "1h", "--trouble", "units"]));
    board.assert_shows(&["mine", ""]);
    failed.lock().unwrap().push("backup.service");
    assert_becomes(|| board.rows().remove(0), "FAILED backup");
    failed.lock().unwrap().clear();
    board.assert_shows(&["mine", ""]);
}

#[test]
fn systemds_fields_wait_for_the_bus_and_follow_its_answers() {
    let board = Board::new(20, 4);
    let _processes = (board.serve(""), dashboard(&board, &["--page", r"{system}\n{failed}\n{unit:b}"]));
    board.assert_shows(&["--", "--", "--", ""]);
    let failed = fake_systemd(&board);
    board.assert_shows(&["running", "none", "--", ""]);
    failed.lock().unwrap().extend(["b.service", "a.mount"]);
    board.assert_shows(&["degraded", "a.mount b.service", "failed", ""]);
}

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

#[test]
fn commands_give_their_first_line_as_text() {
    let board = Board::new(20, 4);
    let page = r"{command:echo a:b | awk -F: '{print $2}'; exit 3}\n{command:printf '\033[2J\f\001x\nmore'}\n{command:yes}
{command round=0:printf 2.6; sleep 3600 &} {command:echo oops >&2; false}";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    assert_becomes(|| text(&board), ["b", "?[2J??x", "y", "3 --"]);
    assert_logs(&board, "unit. oops");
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
fn bars_and_graphs_fill_the_room_that_their_row_has_left() {
    let board = Board::new(16, 4);
    fs::write(board.path("v"), "54\n").unwrap();
    let page = r"tank[{bar:file:v}]\n{bar min=54 max=60:file:v}|\n{file:v}% {graph every=0.1:file:v} full tank";
    let _processes = (board.serve(""), dashboard(&board, &["--page", page]));
    assert_becomes(|| text(&board), ["tank[█████▍    ]", "               |", "54% ▅▅ full tank", ""]);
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
fn the_zone_has_its_name_and_dates_follow_the_locale() {
    let board = Board::new(20, 4);
    // The least locale there can be: days with a letter beyond ASCII, in a code page that is not UTF-8.
    let list = |count| vec!["\"M<U00E4>rz\""; count].join(";");
    let source = format!(
        "LC_TIME\nabday {0}\nday {0}\nabmon {1}\nmon {1}\nd_t_fmt \"\"\nd_fmt \"%B!\"\nt_fmt \"\"\nam_pm \"\";\"\"\nEND LC_TIME\n",
        list(7),
        list(12)
    );
    let mut localedef = Command::new("localedef");
    localedef.args(["-c", "-f", "ISO-8859-1"]).arg(board.path("xx_XX"));
    let made = Outcome::of(&mut localedef, source.as_bytes());
    let has_locale = board.path("xx_XX/LC_TIME").exists();
    assert!(has_locale || made.error.contains("character map"), "{made:?}");

    let mut command = command(&board, &["--page", r"{time:%Z %z %:z}\n{date:%x}"]);
    command.env("TZ", "IST-5:30").env("LOCPATH", board.path("")).env("LC_ALL", "xx_XX");
    let _processes = (board.serve(""), Running(command.spawn().unwrap()));
    assert_becomes(|| text(&board).remove(0), "IST +0530 +05:30");
    // Without the package `locales` there is no code page to make one from.
    assert!(!has_locale || text(&board)[1] == "März!", "{:?}", text(&board));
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
fn the_on_failure_unit_raises_an_alert() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let unit = fs::read_to_string(project("systemd/lcdterm-alert@.service")).unwrap();
    let line = unit.lines().find_map(|line| line.strip_prefix("ExecStart=/usr/bin/lcdterm ")).unwrap();
    let line = line.replace("/run/lcdterm/socket", board.path("socket").to_str().unwrap());
    for name in ["backup.service", "-.mount"] {
        board.run(&Vec::from_iter(line.replace("%i", name).split(' '))).ok();
        assert_eq!(board.rows(), ["FAILED", name]);
    }
}

#[test]
fn rows_are_aligned_in_the_daemons_cells() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--rom a00 --romanize");
    let _dashboard = dashboard(&board, &["--page", r"ガス{gap}x\n{gap}北京"]);
    board.assert_shows(&["ｶﾞｽ            x", "        Bei Jing"]);
}
