//! systemd/hooks, with /dev, /run and /sys moved into a folder, and a stand-in for systemctl.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::support::*;

struct Host {
    folder: TempDir,
    display: &'static str,
}

impl Host {
    fn new() -> Self {
        let host = Self { folder: tempfile::tempdir().unwrap(), display: "" };
        fs::create_dir(host.path("state")).unwrap();
        host
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// `answers` are the cases of systemctl's arguments. Any other call fails.
    fn run(&self, hook: &str, answers: &str) {
        let folder = self.path("").display().to_string();
        let script = fs::read_to_string(project("systemd/hooks")).unwrap();
        let moved = script.replace("/run/lcdterm/", &folder).replace("/dev/", &folder).replace("/sys/", &folder);
        let stand_ins = format!("sleep() {{ touch slept; }}; systemctl() {{ case $* in {answers} *) false ;; esac; }}");
        let mut shell = Command::new("sh");
        shell.current_dir(&folder).args(["-c", &format!("{stand_ins}\n{moved}"), "hooks", hook]);
        shell.env("LCDTERM_DISPLAY", self.display).env("MAINPID", "1");
        Outcome::of(&mut shell, b"").ok();
    }
}

const DAEMON: &str = "lcdterm.service loaded active running Character LCD terminal";
const BOOTING: &str = "multi-user.target loaded inactive dead start Multi-User System";

/// The answer of a systemctl that lists these units.
fn listing(units: &[&str]) -> String {
    format!("list-units*) echo '{}' ;;", units.join("\n"))
}

#[test]
fn a_regular_file_gives_way_to_the_link_and_another_link_does_not() {
    let host = Host::new();
    fs::write(host.path("lcd"), "root's echo").unwrap();
    host.run("link", "");
    assert_eq!(fs::read_link(host.path("lcd")).unwrap(), host.path("fifo"));
    host.run("unlink", "");
    std::os::unix::fs::symlink("state", host.path("lcd")).unwrap();
    host.run("link", "");
    host.run("unlink", "");
    assert_eq!(fs::read_link(host.path("lcd")).unwrap().to_str(), Some("state"));
}

#[test]
fn a_running_daemon_is_told_what_the_system_does() {
    let emergency = "emergency.target loaded active active Emergency Mode";
    for (units, state) in [
        (&["multi-user.target loaded active active Multi-User System"][..], "running"),
        (&[BOOTING], "booting"),
        (&[emergency], "emergency"),
        (&["emergency.target loaded inactive dead start Emergency Mode"], "emergency"),
        (&["emergency.target loaded active active stop Emergency Mode", BOOTING], "booting"),
        (&[emergency, "reboot.target loaded inactive dead start System Reboot"], "reboot"),
        (&["soft-reboot.target loaded inactive dead start Reboot System Userspace"], "reboot"),
        (&["halt.target loaded inactive dead start System Halt", BOOTING], "poweroff"),
        (&["poweroff.target loaded inactive dead start System Power Off"], "poweroff"),
    ] {
        let host = Host::new();
        host.run("tell", &listing(units));
        assert!(!host.path("fifo").exists(), "that would start the daemon");
        host.run("tell", &listing(&[&[DAEMON], units].concat()));
        assert_eq!(host.read("fifo"), own(&format!("system;{state};from=systemd")), "{units:?}");
    }
}

#[test]
fn the_daemon_starts_with_the_state_that_the_start_hook_has_found() {
    let host = Host::new();
    host.run("start", &listing(&[BOOTING]));
    assert!(host.path("lcd").is_symlink());
    let unit = fs::read_to_string(project("systemd/lcdterm.service")).unwrap();
    assert!(unit.contains("\nEnvironmentFile=-/run/lcdterm/environment\n"));

    let environment = host.read("environment");
    let (name, value) = environment.trim_end().split_once('=').unwrap();
    let board = Board::new(16, 2);
    let _daemon = board.start(board.command("serve", "").env(name, value));
    assert_eq!(board.rows()[0], "Booting");
}

#[test]
fn only_in_a_soft_reboot_does_the_daemon_wait_for_the_other_services() {
    let services = "*basic.target) [ -e slept ] || echo 7 basic.target stop waiting ;;";
    let soft_reboot = "*soft-reboot.target) echo 8 soft-reboot.target start waiting ;;";
    for (answers, is_told, waits) in
        [(&[services, soft_reboot][..], true, true), (&[services], false, false), (&[soft_reboot], true, false)]
    {
        let host = Host::new();
        host.run("stopping", &answers.join(" "));
        assert_eq!(
            (host.read("fifo") == own("system;reboot;from=systemd"), host.path("slept").exists()),
            (is_told, waits)
        );
    }
}

#[test]
fn a_stop_spares_the_pins_at_shutdown_and_a_disabled_service_takes_its_sockets_along() {
    for (state, is_enabled, keeps_settings, stops_sockets) in
        [("running", "true", false, false), ("running", "false", false, true), ("stopping", "false", true, false)]
    {
        let host = Host::new();
        fs::write(host.path("state/settings.toml"), "").unwrap();
        fs::write(host.path("state/screen"), "").unwrap();
        let answers = format!(
            "is-system-running) echo {state} ;; list-jobs*) echo 7 lcdterm.service stop running ;; \
             *is-enabled*) {is_enabled} ;; *'stop lcdterm.socket lcdterm-fifo.socket') touch stopped ;;"
        );
        host.run("stopped", &answers);
        let outcome = (host.path("state/settings.toml").exists(), host.path("stopped").exists());
        assert_eq!(outcome, (keeps_settings, stops_sockets), "{state} {is_enabled}");
        // The text survives a restart, but not a soft reboot.
        assert_eq!(host.path("state/screen").exists(), state == "running");
    }
}

#[test]
fn a_named_display_has_its_own_link_messages_and_settings() {
    let host = Host { display: "shed", ..Host::new() };
    fs::create_dir_all(host.path("displays/shed/state")).unwrap();
    let settings = ["state", "displays/shed/state"].map(|folder| host.path(folder).join("settings.toml"));
    settings.iter().for_each(|file| fs::write(file, "").unwrap());
    host.run("link", "");
    host.run(
        "tell",
        &listing(&["lcdterm@shed.service loaded active running", "reboot.target loaded inactive dead start"]),
    );
    assert_eq!([host.read("lcd-shed"), host.read("fifo")], [own("system;reboot;from=systemd"), String::new()]);
    host.run("stopped", "is-system-running) echo running ;;");
    assert_eq!(settings.map(|file| file.exists()), [true, false]);
}
