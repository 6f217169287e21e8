//! Runs the blocks of docs/recipes.md, with their paths moved into a folder and stand-ins for other people's programs.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::UnixStream;
use std::process::{Command, Stdio};

use crate::support::*;

fn blocks(board: &Board, heading: &str) -> Vec<String> {
    let page = fs::read_to_string(project("docs/recipes.md")).unwrap();
    let section = page.split("\n## ").find(|section| section.starts_with(heading)).unwrap();
    let moved = |text: String, folder: &str| text.replace(folder, board.path("").to_str().unwrap());
    let folders =
        ["/run/lcdterm/values/", "/run/lcdterm/warnings/", "/sys/bus/w1/devices/", "/sys/class/thermal/thermal_zone0/"];
    let fenced = section.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap().1.to_owned());
    fenced.map(|block| folders.into_iter().fold(block, moved)).collect()
}

fn shell(board: &Board, lines: &str) -> Command {
    let mut command = script(board, "sh");
    command.args(["-c", &format!("PATH={}:$PATH\n{lines}", board.path("").display())]);
    command
}

/// Written by another process: a child that another test starts could hold the file open, and make it busy.
fn stand_in(board: &Board, name: &str, lines: &str) {
    let mut write = Command::new("sh");
    write.args(["-c", "cat >$0 && chmod +x $0", name]).current_dir(board.path(""));
    Outcome::of(&mut write, format!("#!/bin/sh\n{lines}\n").as_bytes()).ok();
}

fn run(board: &Board, lines: &str) {
    Outcome::of(&mut shell(board, lines), b"").ok();
}

fn run_cron_job(board: &Board, line: &str) {
    assert!(!line.contains('%'), "cron ends a command there");
    run(board, line.splitn(6, ' ').last().unwrap());
}

fn exec_start(unit: &str) -> String {
    let command = unit.split_once("ExecStart=").unwrap().1.replace("\\\n", "");
    command.lines().next().unwrap().replace("/usr/bin/", "exec ")
}

fn assert_dashboard_shows(board: &Board, settings: &str, second_row: &str) {
    fs::write(board.path("pages.toml"), format!("{settings}dashboard-trouble = false")).unwrap();
    let mut command = board.client(&["dashboard", "--config"]);
    let _dashboard = Running(command.arg(board.path("pages.toml")).stderr(Stdio::null()).spawn().unwrap());
    assert_becomes(|| board.rows()[1].clone(), second_row);
}

#[test]
fn cron_writes_a_row_and_switches_the_light() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    board.send("gone\nstays");
    stand_in(&board, "df", "printf 'Avail\\n  12G\\n'");
    run_cron_job(&board, &blocks(&board, "A row from cron")[0]);
    assert_eq!(board.rows(), ["Free   12G", "stays"]);
    board.run(&["clear"]).ok();
    let _dashboard = board.send(own("layer;priority=-50") + "raspberrypi\n192.0.2.7");
    run_cron_job(&board, &blocks(&board, "A row from cron")[0]);
    assert_eq!(board.rows(), ["Free   12G", "192.0.2.7"]);
    let lights = blocks(&board, "The backlight off")[0].lines().fold(Vec::new(), |mut lights, job| {
        run_cron_job(&board, job);
        lights.push(board.module().backlight);
        lights
    });
    assert_eq!(lights, [false, true]);
}

#[test]
fn a_warning_has_text_only_while_something_is_wrong() {
    let board = Board::new(16, 2);
    let recipe = blocks(&board, "A warning of your own");
    let warning = |name| fs::read_to_string(board.path(name)).unwrap_or_default();
    for (line, text) in recipe[0].lines().zip(["Backup is 3 days old\n", ""]) {
        run(&board, line);
        assert_eq!(warning("backup"), text);
    }
    for (status, text) in [(1, "RAID is degraded\n"), (0, "")] {
        // mdadm reports the array's state in its exit status only with `--test`.
        stand_in(&board, "mdadm", &format!("echo details; case $* in *--detail*--test*) exit {status} ;; esac"));
        run_cron_job(&board, &recipe[1].replace("/usr/sbin/", ""));
        assert_eq!(warning("raid"), text);
    }
}

#[test]
fn a_value_from_an_api_survives_a_failed_request() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let recipe = blocks(&board, "A value from a JSON API");
    stand_in(&board, "curl", "true");
    // jq 1.6 succeeds when it has no input.
    for jq in ["echo 8.14", "echo null; false", "true"] {
        stand_in(&board, "jq", jq);
        run_cron_job(&board, &format!("{} || true", recipe[0].trim_end()));
    }
    assert_dashboard_shows(&board, &recipe[1], "Outside 8.1°C");
}

#[test]
fn the_log_view_the_player_and_the_clock_show_their_text() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    stand_in(&board, "journalctl", "printf 'one\\ntwo\\nthree\\n'");
    run(&board, &blocks(&board, "A log view")[0]);
    assert_eq!(board.rows(), ["two", "three"]);

    stand_in(&board, "mpc", "case $2 in %artist%) echo -M- ;; %title%) echo Été ;; *) exit 1 ;; esac");
    run(&board, &blocks(&board, "Now playing")[0]);
    assert_eq!(board.rows(), ["-M-", "Été"]);

    fs::write(board.path("temp"), "48312\n").unwrap();
    let _clock = Running(shell(&board, &blocks(&board, "A clock")[0]).stderr(Stdio::null()).spawn().unwrap());
    assert_becomes(|| board.rows()[1].clone(), "      48°C");
    assert_eq!(board.rows()[0].matches(':').count(), 2);
}

#[test]
fn a_sensor_and_a_message_reach_the_dashboard() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    fs::create_dir(board.path("28-0316a2")).unwrap();
    fs::write(board.path("28-0316a2/temperature"), "21562\n").unwrap();
    assert_dashboard_shows(&board, &blocks(&board, "A sensor")[0], "Room 21.6°C");

    stand_in(&board, "mosquitto_sub", "printf '7.5\\n8.1\\n'");
    let mqtt = blocks(&board, "A value from MQTT");
    run(&board, &mqtt[0]);
    assert_dashboard_shows(&board, &mqtt[1], "Garden 8.1°C");
}

#[test]
fn the_commands_of_the_units_work() {
    let board = Board::new(16, 2);
    let daemon = board.serve("");
    run(&board, &exec_start(&blocks(&board, "Writing from a sandboxed")[0]));
    assert_eq!(board.rows()[1], "Backup started");
    stand_in(&board, "stat", "echo 999");
    stand_in(&board, "docker", r#"until [ "$1" = python3 ]; do shift; done; exec "$@""#);
    run(&board, &blocks(&board, "Writing from a container")[0]);
    assert_eq!(board.rows()[0], "From Docker");
    drop(daemon);

    // The unit that the manual of 0.2.0 gave for a second display.
    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    let folder = board.path("").display().to_string();
    let flags = format!("--config /dev/null --wait-for-chip --size 16x2 --fifo {folder}fifo --socket {folder}socket");
    let mut serve = shell(&board, &format!("exec lcdterm serve {flags} --i2c 0x27 --i2c-bus ./gpiochip0"));
    board.prepare(&mut serve);
    let _daemon = board.start(&mut serve);
    run(&board, &format!("lcdterm --socket {folder}socket write 'Number two'"));
    assert_eq!(board.rows(), ["Number two", ""]);
}

/// The knob, its switch, and a button that the recipes ignore.
const CONTROLS: &str = "--encoder 17,27 --keys enter=22,spare=23";

/// Starts a script, and returns once it has taken the buttons from a layer in the dashboard's place.
fn start_reading_keys(board: &Board, lines: &str) -> (Running, UnixStream) {
    board.await_buttons();
    let mut dashboard = board.send(own("layer;priority=-50") + &own("keys;on") + "Dashboard");
    let script = Running(shell(board, lines).stderr(Stdio::null()).spawn().unwrap());
    assert!(wait_until(|| {
        board.click(23);
        dashboard.write_all(b"\x1b[5n").unwrap();
        let mut answer = Vec::new();
        BufReader::new(&dashboard).read_until(b'n', &mut answer).unwrap();
        answer == b"\x1b[0n"
    }));
    (script, dashboard)
}

#[test]
fn the_knob_sets_the_volume_and_a_bar_shows_it() {
    let board = Board::new(16, 2);
    let _daemon = board.serve(CONTROLS);
    fs::write(board.path("volume"), "50").unwrap();
    let amixer = r#"cd "${0%/*}"; level=$(cat volume)
        case $* in '-M set Master 2%+') level=$((level + 2)) ;; '-M set Master 2%-') level=$((level - 2)) ;; esac
        echo $level >volume
        echo "Simple mixer control 'Master',0"
        for side in Left Right; do echo "  Front $side: Playback 32768 [$level%] [-6.00dB] [on]"; done"#;
    stand_in(&board, "amixer", amixer);
    let _script = start_reading_keys(&board, &blocks(&board, "A volume knob")[0]);
    board.turn_knob(25);
    board.assert_shows(&["Dashboard", "Vol ████████████"]);
    board.turn_knob(-50);
    board.assert_shows(&["Dashboard", "Vol"]);
    board.assert_shows(&["Dashboard", ""]);
    assert_becomes(|| fs::read_to_string(board.path("volume")).unwrap(), "0\n");
}

#[test]
fn the_power_menu_opens_over_a_program_and_acts_only_after_a_confirmation() {
    let board = Board::new(16, 2);
    let _daemon = board.serve(CONTROLS);
    stand_in(&board, "systemctl", r#"echo "$@" >>"${0%/*}/calls""#);
    board.await_buttons();
    let _program = board.send(own("layer;priority=100") + &own("keys;on") + "Program");
    let unit = fs::read_to_string(project("systemd/lcdterm-power-menu.service")).unwrap();
    let command = exec_start(&unit).replace("/usr/lib/lcdterm/", &format!("exec {}/", project("systemd").display()));
    let _script = Running(shell(&board, &command).spawn().unwrap());
    let choose = |title: &str, detents, item: &str| {
        assert_becomes(|| board.rows()[0].clone(), title);
        board.turn_knob(detents);
        assert!(wait_until(|| board.rows()[1].starts_with(&format!(">{item}"))), "{:?}", board.rows());
        board.click(22);
    };
    for (detents, action, answer, calls) in
        [(2, "Shut down", "No", ""), (1, "Restart", "Yes", "reboot\n"), (2, "Shut down", "Yes", "reboot\npoweroff\n")]
    {
        board.assert_shows(&["Program", ""]);
        assert_becomes(|| board.report()["listeners"][1].clone(), "hotkey");
        board.run(&["press", "--hold", "3", "enter"]).ok();
        board.assert_shows(&["Power", ">Back          ↓"]);
        choose("Power", detents, action);
        choose(&format!("{action}?"), i32::from(answer == "Yes"), answer);
        assert_becomes(|| fs::read_to_string(board.path("calls")).unwrap_or_default(), calls);
    }
}

#[test]
fn the_radios_menus_remember_their_place() {
    let board = Board::new(16, 2);
    let _daemon = board.serve(CONTROLS);
    fs::write(board.path("volume"), "48").unwrap();
    let mpc = r#"cd "${0%/*}"
        [ "$*" != volume ] || exec echo "volume: $(cat volume)%"
        [ "$2" != volume ] || echo "$3" >volume
        shift; echo "$@" >>calls"#;
    stand_in(&board, "mpc", mpc);
    let _script = Running(shell(&board, &blocks(&board, "Menus within menus")[0]).spawn().unwrap());
    assert!(wait_until(|| {
        board.run(&["press", "enter"]).ok();
        board.report()["layers"] == 1
    }));
    // An extra press may have opened the first item.
    let is_open = |title: &str| board.report()["layer_list"][0]["connected"] == true && board.rows()[0] == title;
    assert!(wait_until(|| is_open("Radio") || is_open("Station")));
    if is_open("Station") {
        board.run(&["press", "escape"]).ok();
    }
    for (title, item, presses) in [
        ("Radio", "Station", "down enter"),
        ("Volume", "48", "ccw ccw enter"),
        ("Radio", "Volume", "enter"),
        ("Volume", "40", "escape"),
        ("Radio", "Volume", "up enter"),
        ("Station", "Jazz", "down enter"),
        ("Radio", "Station", "enter"),
        ("Station", "News", "escape"),
        ("Radio", "Station", "escape"),
    ] {
        assert!(wait_until(|| is_open(title)), "{:?} is not {title}", board.rows());
        assert!(
            board.rows()[1].trim_start_matches(['>', ' ']).starts_with(&format!("{item} ")),
            "{:?} is not at {item}",
            board.rows()
        );
        board.run(&["press"].into_iter().chain(presses.split(' ')).collect::<Vec<_>>()).ok();
    }
    board.assert_shows(&["", ""]);
    assert_eq!(fs::read_to_string(board.path("calls")).unwrap(), "volume 40\nclear\nload News\nplay\n");
}

#[test]
fn a_remote_control_and_mqtt_press_buttons() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--allow-press");
    let mut listener = board.send(own("keys;on"));
    stand_in(&board, "irw", "printf '40bf %s tv\\n' '00 KEY_DOWN' '01 KEY_DOWN' '00 KEY_MUTE' '00 KEY_OK'");
    stand_in(&board, "mosquitto_sub", "echo up");
    for script in blocks(&board, "A remote control") {
        run(&board, &script);
    }
    assert_answer(&mut listener, "\x1b[5n", &(["key;down", "key;enter", "key;up"].map(own).concat() + "\x1b[0n"));
}
