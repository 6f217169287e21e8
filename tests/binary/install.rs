//! `packaging/install`, between a PC and a Pi whose programs are stand-ins. CI builds and installs the real packages.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::support::*;

/// Programs that would change something add a line to `changes` instead.
const RECORD: &str = r#"echo "${0##*/} $*" >>"$HOME/changes""#;
const ZIGBUILD: &str = ".cache/lcdterm/tools/bin/cargo-zigbuild";

/// At first, the PC has all the tools but neither apt nor dpkg, and the Pi runs 32-bit Bookworm.
struct Network(TempDir);

impl Network {
    fn new() -> Self {
        let network = Self(TempDir::with_prefix("with space").unwrap());
        let find = |script: &str| Outcome::of(Command::new("sh").args(["-c", script]), b"").ok().trim().to_owned();
        for computer in ["pc", "pi"] {
            fs::create_dir(network.path(computer)).unwrap();
            for name in "sh chmod cp dirname grep mkdir mktemp realpath rm sed tail tr uname".split(' ') {
                symlink(find(&format!("command -v {name}")), network.path(computer).join(name)).unwrap();
            }
            network.script(&format!("{computer}/id"), "echo 1000");
        }
        symlink(find("python3 -c 'import sys; print(sys.executable)'"), network.path("pc/python3")).unwrap();
        symlink(find("command -v cat"), network.path("pi/cat")).unwrap();
        network.script("pc/ssh", r#"echo Welcome; for last; do :; done; PATH=$HOME/pi exec sh -c "$last""#);
        network.set_fetch("true");
        network.add_rust("pc/rustc", "1.85.0");
        network.set_free_memory(8000, 0);
        network.script(".cache/lcdterm/tools/bin/python", &format!("echo {}", pinned_versions()[0]));
        let build = r#"echo "build $RUSTC $*" >>"$HOME/changes"
            folder=$CARGO_TARGET_DIR/arm-unknown-linux-gnueabihf/release
            mkdir -p "$folder" && echo GLIBC_2.4 GLIBC_2.30 >"$folder/lcdterm""#;
        network.script(ZIGBUILD, &format!("if [ $1 = -V ]; then echo {}; exit; fi\n{build}", pinned_versions()[1]));

        network.set_pi("armhf", "2.36-9+rpt2", "");
        network.script("pi/sudo", r#"case $* in true | "-n true") ;; *) IS_ROOT=yes exec "$@" ;; esac"#);
        network.script("pi/id", r#"if [ -n "$IS_ROOT" ]; then echo 0; else echo 1000; fi"#);
        network.script("pi/apt-get", &format!(r#"case $* in *install*) {RECORD} ;; esac"#));
        network.script(
            "pi/lcdterm",
            &format!(r#"[ "$1" != setup ] || {{ read -r answer; set setup "$answer"; {RECORD}; }}"#),
        );
        network.script("pi/df", "echo 1000");
        network.script("pi/findmnt", "false");
        network.script("pi/ls", "");
        network
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn script(&self, name: &str, script: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), format!("#!/bin/sh\n{script}\n")).unwrap();
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
    }

    fn remove(&self, name: &str) {
        fs::remove_file(self.path(name)).unwrap();
    }

    /// The PC has the real cargo, but `script` stands in for `cargo fetch`.
    fn set_fetch(&self, script: &str) {
        self.script("pc/cargo", &format!(r#"[ "$1" = fetch ] || exec '{}' "$@"; {script}"#, env!("CARGO")));
    }

    fn add_rust(&self, name: &str, version: &str) {
        fs::create_dir_all(self.path("lib/rustlib/arm-unknown-linux-gnueabihf/lib")).unwrap();
        self.script(name, &format!(r#"if [ "$1" = --version ]; then echo rustc {version}; else echo "$HOME"; fi"#));
    }

    fn set_free_memory(&self, megabytes: u32, swap: u32) {
        self.script("pc/cat", &format!("echo 'MemAvailable: {} kB\nSwapFree: {} kB'", megabytes * 1024, swap * 1024));
    }

    fn set_pi(&self, architecture: &str, libc: &str, lcdterm: &str) {
        // on-pi only ever asks whether one version is at least another.
        let compare = r#"printf '%s\n' "$4" "$2" | PATH=/usr/bin:/bin sort -VC"#;
        self.script(
            "pi/dpkg",
            &format!("if [ $1 = --print-architecture ]; then echo {architecture}; else {compare}; fi"),
        );
        self.script(
            "pi/dpkg-query",
            &format!("case $3 in libc6*) echo installed {libc} ;; *) echo installed {lcdterm} ;; esac"),
        );
    }

    /// Gives the PC apt, whose lists are empty until it has updated them.
    fn add_apt(&self, offers: &[(&str, &str)]) {
        self.script("pc/sudo", r#"exec "$@""#);
        self.script("pc/apt-get", &format!(r#"{RECORD}; : >"$HOME/lists""#));
        let offers =
            offers.iter().map(|(name, version)| format!("{name}) echo 'Package: {name}\nVersion: {version}' ;;\n"));
        self.script(
            "pc/apt-cache",
            &format!("[ -e \"$HOME/lists\" ] && case $3 in {} esac", String::from_iter(offers)),
        );
    }

    fn install(&self, arguments: &[&str], answers: &str) -> Outcome {
        let mut command = Command::new(project("packaging/install"));
        command.env_clear().env("HOME", self.0.path()).env("PATH", self.path("pc"));
        Outcome::of(command.env("CARGO_TARGET_DIR", self.path("target")).args(arguments), answers.as_bytes())
    }

    fn changes(&self) -> String {
        fs::read_to_string(self.path("changes")).unwrap_or_default()
    }
}

/// Zig's and cargo-zigbuild's.
fn pinned_versions() -> Vec<String> {
    let source = fs::read_to_string(project("packaging/scripts/tools.py")).unwrap();
    let line = source.lines().find(|line| line.starts_with("ZIG, ZIGBUILD = ")).unwrap();
    line.split('"').skip(1).step_by(2).map(String::from).collect()
}

#[track_caller]
fn assert_has(text: &str, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "{text:?} lacks one of {words:?}");
}

#[test]
fn a_pc_without_apt_builds_for_the_pi_installs_there_and_starts_setup() {
    let network = Network::new();
    assert_has(&network.install(&["pi@pi"], "i2c\n").ok(), &["downloads about", "rm -r"]);
    let package = concat!("lcdterm_", env!("CARGO_PKG_VERSION"), "-1_armhf.deb");
    assert_has(&network.changes(), &["--target=arm-unknown-linux-gnueabihf.2.31", package, "lcdterm setup i2c"]);
    assert!(!network.changes().contains("lto"));
    assert!(fs::read(network.path("target/debian").join(package)).unwrap().starts_with(b"!<arch>\ndebian-binary"));

    network.remove("changes");
    assert_has(&network.install(&["--yes", "pi@pi"], "").ok(), &["sudo lcdterm setup"]);
    assert!(!network.changes().contains("lcdterm setup"));
}

#[test]
fn whatever_would_fail_later_is_found_before_any_work() {
    let refuses = |change: &dyn Fn(&Network), words: &[&str]| {
        let network = Network::new();
        change(&network);
        network.install(&["--yes", "pi@pi.local"], "").assert_fails(1, words);
        assert_eq!(network.changes(), "");
    };
    refuses(&|it| it.script("pc/ssh", "echo Could not resolve >&2; exit 255"), &["Could not resolve", "IP address"]);
    refuses(&|it| it.remove("pc/ssh"), &["needs ssh"]);
    refuses(&|it| it.remove("pc/python3"), &["needs Python"]);
    refuses(&|it| it.add_rust("pc/rustc", "1.75.0"), &["Rust 1.85", "rustup.rs"]);
    refuses(&|it| it.set_free_memory(300, 100), &["not enough memory", "finished package"]);
    refuses(&|it| it.set_fetch("false"), &["could not get the crates"]);
    refuses(&|it| it.remove("pi/apt-get"), &["does not have apt"]);
    refuses(&|it| it.script("pi/apt-get", "false"), &["--fix-broken"]);
    refuses(&|it| it.set_pi("armhf", "2.28-10", ""), &["C library is too old"]);
    refuses(&|it| it.set_pi("riscv64", "2.41-12", ""), &["no package for riscv64"]);
    refuses(&|it| it.set_pi("armhf", "2.41-12", "99.0.0-1"), &["99.0.0-1 is newer"]);
    refuses(&|it| it.remove("pi/sudo"), &["no sudo"]);
    refuses(&|it| it.script("pi/sudo", "echo a password is required >&2; false"), &["required", "in a terminal"]);
    refuses(&|it| it.script("pi/df", "echo 3"), &["is full"]);
    refuses(&|it| it.script("pi/findmnt", "true"), &["read-only"]);
}

#[test]
fn a_failed_build_installs_nothing_and_does_not_advise_another_try() {
    let network = Network::new();
    network.script(ZIGBUILD, &format!("[ $1 = -V ] && echo {}", pinned_versions()[1]));
    let outcome = network.install(&["--yes", "pi@pi"], "");
    outcome.assert_fails(1, &["the build failed", "finished package"]);
    assert!(!outcome.error.contains("again"), "{outcome:?}");
    assert_eq!(network.changes(), "");
}

#[test]
fn missing_tools_are_listed_with_their_sizes_and_none_is_installed_without_a_yes() {
    for answers in ["no\n", "", "perhaps\nN\n"] {
        let network = Network::new();
        network.remove(ZIGBUILD);
        network.remove("pc/rustc");
        network.script("pc/rustup", &format!("case $1 in target) {RECORD} ;; *) echo 1.90.0 ;; esac"));
        let outcome = network.install(&["pi@pi"], answers);
        outcome.assert_fails(1, &["were not installed"]);
        assert_has(&outcome.out, &["rustup target add arm-", "ziglang==", "MB to download", "To remove"]);
        assert_eq!(network.changes(), "");
    }
}

#[test]
fn an_old_rust_does_not_hide_a_newer_one() {
    for newer in [".cargo/bin/rustc", "pc/rustc-1.85"] {
        let network = Network::new();
        network.add_rust("pc/rustc", "1.75.0");
        network.add_rust(newer, "1.85.1");
        network.install(&["--yes", "pi@pi"], "").ok();
        assert_has(&network.changes(), &[&format!("{newer} zigbuild")]);
    }
}

#[test]
fn apt_installs_only_a_rust_that_is_new_enough() {
    for (offers, packages) in [
        (&[("rustc", "1.85.0+dfsg3-1")][..], Some("rustc cargo rust-src")),
        (&[("rustc", "1.63.0"), ("rustc-web", "1.85.0")], Some("rustc-web cargo-web rust-web-src")),
        (&[("rustc", "1.75.0"), ("rustc-1.85", "1.85.1")], Some("rustc-1.85 cargo-1.85 rust-1.85-src")),
        (&[("rustc", "1.75.0")], None),
    ] {
        let network = Network::new();
        network.remove("pc/rustc");
        network.add_apt(offers);
        // The stand-in installs nothing, so this always ends with the last resort.
        network.install(&["--yes", "pi@pi"], "").assert_fails(1, &["rustup.rs"]);
        let changes = network.changes();
        assert_eq!(changes.split_once("--no-install-recommends ").map(|(_, rest)| rest.trim()), packages, "{changes}");
    }
}

#[test]
fn with_little_memory_it_builds_without_lto_and_asks_before_it_uses_swap() {
    let network = Network::new();
    network.set_free_memory(300, 2000);
    let outcome = network.install(&["pi@pi"], "\n");
    outcome.assert_fails(1, &["nothing was changed"]);
    assert_has(&outcome.out, &["Only 300 MB", "Build it here anyway?"]);
    assert_eq!(network.changes(), "");

    network.set_free_memory(720, 200);
    network.install(&["pi@pi"], "").ok();
    assert_has(&network.changes(), &["--jobs=1", r#"lto="off""#]);
}

#[test]
fn a_clone_with_windows_line_endings_is_not_packaged() {
    let clone = TempDir::new().unwrap();
    Outcome::of(Command::new("cp").arg("-R").args(["packaging", "Cargo.toml"].map(project)).arg(clone.path()), b"")
        .ok();
    fs::write(clone.path().join("LICENSE-MIT"), "MIT License\r\n").unwrap();
    Outcome::of(&mut Command::new(clone.path().join("packaging/build")), b"").assert_fails(1, &["line endings"]);
}

#[test]
fn an_option_is_never_passed_to_ssh_as_a_host() {
    let network = Network::new();
    network.install(&["-p2222"], "").assert_fails(2, &["-p2222", "--help"]);
    network.install(&["pi@host:2222"], "").assert_fails(2, &["ssh://pi@host:2222"]);
    network.install(&["pi@one", "pi@two"], "").assert_fails(2, &["only one"]);
    assert!(network.install(&["--help"], "").ok().contains("USER@HOST"));
}
