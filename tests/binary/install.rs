//! What `packaging/install` does before it changes anything. Stand-ins play the Pi and the package database.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use tempfile::TempDir;

use crate::support::*;

/// A Debian 13 PC with Rust and no other tool, whose only programs that could change something write to `changes`.
struct Pc(TempDir);

impl Pc {
    /// `ssh` is the script that stands in for the Pi.
    fn new(ssh: &str) -> Self {
        let pc = Self(TempDir::new().unwrap());
        let record = format!("echo \"$0 $*\" >>'{}/changes'; exit 1", pc.0.path().display());
        for (name, script) in [
            ("ssh", ssh),
            ("dpkg", DPKG),
            ("dpkg-query", r#"case "$*" in *Version*libc6*) echo 2.41-12 ;; *) exit 1 ;; esac"#),
            ("rustc", r#"[ "$1" != --version ] || echo rustc 1.85.0; [ "$1" != --print ] || echo /"#),
            ("cargo", &format!(r#"[ "$1" != --version ] || exec echo cargo 1.85.0; {record}"#)),
            ("cargo-deb", "exit 1"),
            ("apt-get", &record),
            ("sudo", &record),
            ("awk", AWK),
        ] {
            let path = pc.0.path().join(name);
            fs::write(&path, format!("#!/bin/sh\n{script}\n")).unwrap();
            fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
        }
        pc.set_free_memory(8000, 0);
        pc
    }

    fn set_free_memory(&self, megabytes: u32, swap: u32) {
        let text = format!("MemAvailable: {} kB\nSwapFree: {} kB\n", megabytes * 1024, swap * 1024);
        fs::write(self.0.path().join("meminfo"), text).unwrap();
    }

    fn with_pi(facts: &str) -> Self {
        let lines: String = facts.split(' ').map(|fact| format!("echo lcdterm-{fact}\n")).collect();
        Self::new(&format!("echo 'Welcome, from a login script'\n{lines}"))
    }

    fn install(&self, arguments: &[&str], answers: &str) -> Outcome {
        let path = format!("{}:{}", self.0.path().display(), std::env::var("PATH").unwrap());
        let mut command = Command::new(project("packaging/install"));
        Outcome::of(command.args(arguments).env("PATH", path).env_remove("SUDO_USER"), answers.as_bytes())
    }

    fn changes(&self) -> String {
        fs::read_to_string(self.0.path().join("changes")).unwrap_or_default()
    }
}

/// The installer only ever asks whether one version is at least another.
const DPKG: &str = r#"case $1 in
--print-architecture) echo amd64 ;;
--compare-versions) printf '%s\n' "$4" "$2" | sort -VC ;;
esac"#;

/// The real one, but with the test's own /proc/meminfo.
const AWK: &str = r#"[ "$2" != /proc/meminfo ] || set -- "$1" "${0%/*}/meminfo"
PATH=${PATH#"${0%/*}:"} exec awk "$@""#;

const BOOKWORM: &str = "architecture=arm64 libc=2.36-9 can-be-root=yes";

#[test]
fn all_missing_tools_are_listed_at_once_and_none_is_installed_without_a_yes() {
    for answers in ["no\n", "", "perhaps\nN\n"] {
        let pc = Pc::with_pi(BOOKWORM);
        let outcome = pc.install(&["pi@pi"], answers);
        outcome.assert_fails(1, &["nothing was changed"]);
        for tool in ["dpkg-dev", " gcc ", "gcc-aarch64-linux-gnu", "cargo-deb"] {
            assert!(outcome.out.contains(tool), "no {tool} in {}", outcome.out);
        }
        assert_eq!(pc.changes(), "");
    }
}

#[test]
fn after_a_yes_it_installs_the_cross_compiler_for_that_pi_and_stops_if_apt_fails() {
    for (arguments, answers) in [(&["pi@pi"][..], "\n"), (&["--yes", "pi@pi"], "")] {
        let pc = Pc::with_pi("architecture=armhf libc=2.36-9+rpt2 can-be-root=yes");
        pc.install(arguments, answers).assert_fails(1, &["apt could not install the tools"]);
        let changes = pc.changes();
        assert!(changes.contains("gcc-arm-linux-gnueabi") && !changes.contains("aarch64"), "{changes}");
        assert!(!changes.contains("cargo"), "{changes}");
    }
}

#[test]
fn a_pi_that_cannot_take_the_package_is_refused_before_any_work() {
    for (pc, words) in [
        (Pc::new("echo 'Permission denied' >&2; exit 255"), &["Permission denied", "could not log in to pi@pi"][..]),
        (Pc::new("true"), &["does not have apt"]),
        (Pc::with_pi("architecture=arm64 libc=2.31-13 can-be-root=yes"), &["C library", "too old", "2.31"]),
        (Pc::with_pi("architecture=riscv64 libc=2.41-12 can-be-root=yes"), &["cannot build for riscv64"]),
        (Pc::with_pi("architecture=arm64 libc=2.36-9"), &["does not have sudo"]),
        (Pc::with_pi(&format!("{BOOKWORM} installed=99.0.0-1")), &["99.0.0-1", "newer"]),
    ] {
        pc.install(&["--yes", "pi@pi"], "").assert_fails(1, words);
        assert_eq!(pc.changes(), "");
    }
}

#[test]
fn with_too_little_memory_it_points_to_a_pc_before_any_work() {
    let pc = Pc::with_pi(BOOKWORM);
    pc.set_free_memory(300, 100);
    pc.install(&["--yes", "pi@pi"], "").assert_fails(1, &["not enough memory", "Run this on a PC"]);

    pc.set_free_memory(300, 2000);
    let outcome = pc.install(&["pi@pi"], "\n");
    outcome.assert_fails(1, &["nothing was changed"]);
    assert!(outcome.out.contains("only 300 MB") && outcome.out.contains("Build it here anyway?"), "{}", outcome.out);
    assert_eq!(pc.changes(), "");
}

#[test]
fn an_option_is_never_passed_to_ssh_as_a_host() {
    let pc = Pc::with_pi(BOOKWORM);
    pc.install(&["-p2222"], "").assert_fails(2, &["-p2222", "--help"]);
    pc.install(&["pi@host:2222"], "").assert_fails(2, &["ssh://pi@host:2222"]);
    pc.install(&["pi@one", "pi@two"], "").assert_fails(2, &["only one"]);
    assert!(pc.install(&["--help"], "").ok().contains("USER@HOST"));
}
