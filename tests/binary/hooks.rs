//! systemd/hooks, with /dev and /run moved into a folder, and a stand-in for systemctl.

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
        let moved = script.replace("/run/lcdterm/", &folder).replace("/dev/", &folder);
        let stand_ins = format!("sleep() {{ touch slept; }}; systemctl() {{ case $* in {answers} *) false ;; esac; }}");
        let mut shell = Command::new("sh");
        shell.current_dir(&folder).args(["-c", &format!("{stand_ins}\n{moved}"), "hooks", hook]);
        shell.env("LCDTERM_DISPLAY", self.display);
        Outcome::of(&mut shell, b"").ok();
    }
}

const RUNNING: &str = "*'is-active lcdterm.service') ;;";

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
fn only_a_running_daemon_is_told_of_a_shutdown() {
    for (target, daemon, told) in [
        ("reboot", RUNNING, own("system;reboot")),
        ("halt", RUNNING, own("system;poweroff")),
        ("graphical", RUNNING, String::new()),
        ("poweroff", "", String::new()),
    ] {
        let host = Host::new();
        host.run("shutdown", &format!("{daemon} list-jobs*) echo 7 {target}.target start waiting ;;"));
        assert_eq!(host.read("fifo"), told, "{target}");
    }
}

#[test]
fn a_boot_is_told_until_the_host_goes_down() {
    for (in_emergency, told) in [("false", "system;booting"), ("test ! -e slept", "system;emergency")] {
        let host = Host::new();
        let state = "is-system-running) if [ -e slept ]; then echo stopping; else echo starting; fi ;;";
        host.run("boot", &format!("{RUNNING} *emergency.target) {in_emergency} ;; {state}"));
        assert_eq!(host.read("fifo"), own(told));
    }
}

#[test]
fn a_stop_spares_the_pins_at_shutdown_and_a_disabled_service_takes_its_sockets_along() {
    for (state, is_enabled, keeps_settings, stops_sockets) in
        [("running", "true", false, false), ("running", "false", false, true), ("stopping", "false", true, false)]
    {
        let host = Host::new();
        fs::write(host.path("state/settings.toml"), "").unwrap();
        let answers = format!(
            "is-system-running) echo {state} ;; list-jobs*) echo 7 lcdterm.service stop running ;; \
             *is-enabled*) {is_enabled} ;; *'stop lcdterm.socket lcdterm-fifo.socket') touch stopped ;;"
        );
        host.run("stopped", &answers);
        let outcome = (host.path("state/settings.toml").exists(), host.path("stopped").exists());
        assert_eq!(outcome, (keeps_settings, stops_sockets), "{state} {is_enabled}");
    }
}

#[test]
fn a_named_display_has_its_own_link_messages_and_settings() {
    let host = Host { display: "shed", ..Host::new() };
    fs::create_dir_all(host.path("displays/shed/state")).unwrap();
    let settings = ["state", "displays/shed/state"].map(|folder| host.path(folder).join("settings.toml"));
    settings.iter().for_each(|file| fs::write(file, "").unwrap());
    host.run("link", "");
    host.run("shutdown", "*'is-active lcdterm@shed.service') ;; list-jobs*) echo 7 reboot.target start waiting ;;");
    assert_eq!([host.read("lcd-shed"), host.read("fifo")], [own("system;reboot"), String::new()]);
    host.run("stopped", "is-system-running) echo running ;;");
    assert_eq!(settings.map(|file| file.exists()), [true, false]);
}
