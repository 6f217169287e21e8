//! What the package's scripts do to the owner's files, with /etc, /var and /run moved into a folder.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::support::*;

const CONFIGURATION: &str = "etc/lcdterm.toml";
const LAST_GOOD: &str = "etc/var/lib/lcdterm/settings.toml";

fn stored(name: &str) -> Vec<u8> {
    fs::read(project(&format!("tests/data/released-{name}.toml"))).unwrap()
}

fn put(board: &Board, name: &str, content: impl AsRef<[u8]>) {
    fs::create_dir_all(board.path(name).parent().unwrap()).unwrap();
    fs::write(board.path(name), content).unwrap();
}

fn read(board: &Board, name: &str) -> String {
    String::from_utf8_lossy(&fs::read(board.path(name)).unwrap_or_default()).into()
}

/// `stand_ins` are shell functions that replace the system's programs.
fn run_script(board: &Board, script: &str, stand_ins: &str, arguments: &[&str]) -> String {
    let mut script = fs::read_to_string(project(script)).unwrap();
    for folder in ["/etc/", "/run/", "/proc/"] {
        script = script.replace(folder, &format!(".{folder}"));
    }
    script = script.replace("/var/", "./etc/var/").replace("systemd-", "true ").replace("-o lcdterm -g lcdterm", "");
    let mut shell = Command::new("sh");
    shell.current_dir(board.path("")).env("LCDTERM_ETC", board.path("etc"));
    shell.args(["-c", &format!("{stand_ins}\n{script}"), "script"]).args(arguments);
    Outcome::of(&mut shell, b"").ok()
}

fn upgrade(board: &Board, from: &str, is_enabled: bool) -> String {
    let runner = std::env::var("LCDTERM_TEST_RUNNER").unwrap_or_default();
    let stand_ins =
        format!("lcdterm() {{ {runner} '{BINARY}' \"$@\"; }}; systemctl() {{ {is_enabled}; }}; py3compile() {{ :; }}");
    run_script(board, "packaging/debian/postinst", &stand_ins, &["configure", from])
}

/// The rows that the service shows with the upgraded last working settings, and with `configuration`.
fn rows_of_service(board: &Board, configuration: &str) -> Vec<String> {
    fs::copy(board.path(LAST_GOOD), board.path("settings.toml")).unwrap();
    let units = socket_units(board);
    let _daemon = service_with_flags(board, &units, configuration, "");
    if board.report()["mistake"].is_string() {
        board.run(&["write", "last good"]).ok();
    }
    board.rows()
}

#[test]
fn a_display_that_has_run_on_the_former_defaults_gets_them_written_down() {
    let without_wiring = stored("0.4.0/last-good-without-wiring");
    for (from, name, last_good) in [
        ("0.1.0-1", "0.2.0/gpio-utf-16", None),
        ("0.2.0-1", "0.2.0/gpio-windows-1252", Some(&without_wiring[..])),
        ("0.4.0-1", "0.4.0/setup-without-wiring", Some(&without_wiring)),
        ("0.4.0-1", "0.4.0/gpio-some-lines", Some(b"enable = \"pin40\"\n")),
        ("0.4.0-1", "0.4.0/gpio-windows-1252", Some(&without_wiring)),
        ("0.4.0-1", "0.4.0/gpio-two-encodings", Some(&without_wiring)),
        ("0.4.0-1", "0.4.0/gpio-utf-16-without-mark", Some(&without_wiring)),
    ] {
        let board = Board::new(20, 4);
        put(&board, CONFIGURATION, stored(name));
        last_good.inspect(|last_good| put(&board, LAST_GOOD, last_good));
        fs::set_permissions(board.path(CONFIGURATION), fs::Permissions::from_mode(0o640)).unwrap();
        assert!(upgrade(&board, from, true).contains("has been using"), "{name}");
        let original = board.path("etc/lcdterm.toml.previous");
        assert_eq!(fs::read(&original).unwrap(), stored(name));
        assert_eq!(original.metadata().unwrap().permissions().mode() & 0o777, 0o640);
        assert_eq!(upgrade(&board, from, true), "", "{name}");

        let mut serve = lcdterm();
        board.prepare(&mut serve);
        board.ground_rw_unless(false);
        let _daemon =
            board.start(serve.args(["serve", "--config", CONFIGURATION, "--fifo", "fifo", "--socket", "socket"]));
        assert_eq!(board.rows()[0], "Grüße", "{name}");
    }
}

#[test]
fn every_stored_configuration_is_valid_after_an_upgrade_and_keeps_its_lines() {
    for release in ["0.1.0", "0.2.0", "0.3.0", "0.4.0"] {
        let folder = project(&format!("tests/data/released-{release}"));
        let files = fs::read_dir(&folder).unwrap().chain(fs::read_dir(folder.join("lcdterm.d")).into_iter().flatten());
        for path in
            files.map(|file| file.unwrap().path()).filter(|path| path.extension().is_some_and(|end| end == "toml"))
        {
            let (board, original) = (Board::new(16, 2), fs::read(&path).unwrap());
            put(&board, CONFIGURATION, &original);
            put(&board, LAST_GOOD, &original);
            upgrade(&board, release, true);
            for file in [CONFIGURATION, LAST_GOOD] {
                let outcome = Outcome::of(lcdterm().args(["check", "--config"]).arg(board.path(file)), b"");
                assert_eq!(outcome.status, Some(0), "{path:?}: {outcome:?}");
            }
            let upgraded = read(&board, CONFIGURATION);
            if let Ok(original) = String::from_utf8(original).map(|text| text.replace('\0', "")) {
                let others = upgraded.lines().filter(|line| !original.lines().any(|old| old == *line));
                assert!(others.clone().all(|line| USUAL_WIRING.contains(line)), "{path:?}: {upgraded}");
                assert_eq!(upgraded.lines().count(), original.lines().count() + others.count(), "{path:?}");
            }
        }
    }
}

#[test]
fn no_pins_are_chosen_for_a_display_that_has_not_run_on_them() {
    let sample = stored("0.4.0/shipped-as-is");
    for (from, is_enabled, configuration, last_good) in [
        ("", true, &sample[..], None),
        ("0.1.0-1", false, &sample, None),
        ("0.4.0-1", true, &sample, None),
        ("0.4.0-1", true, b"", Some(stored("0.4.0/last-good-backpack"))),
        ("0.4.0-1", true, b"", Some(b"rs = 7\nenable = 8\ndata = \"25,24,23,18\"\n".into())),
        ("0.4.0-1", true, b"", Some(b"simulate = true\n".into())),
        ("0.4.0-1", true, b"i2c = 0x27", Some(Vec::new())),
        ("0.4.0-1", true, b"adress = 0x27", Some(Vec::new())),
        ("0.4.0-1", true, b"# Gr\xf6\xdfe\ni2c = 0x27", None),
        ("0.5.0-1", true, b"greeting = '\xa3\xf3d\x9f'", Some(USUAL_WIRING.into())),
    ] {
        let board = Board::new(16, 2);
        put(&board, CONFIGURATION, configuration);
        last_good.inspect(|last_good| put(&board, LAST_GOOD, last_good));
        assert_eq!(upgrade(&board, from, is_enabled), "");
        assert_eq!(fs::read(board.path(CONFIGURATION)).unwrap(), configuration);
    }
}

#[test]
fn each_named_display_is_upgraded_by_its_own_past() {
    let board = Board::new(16, 2);
    for name in [CONFIGURATION, "etc/lcdterm.d/new.toml", "etc/lcdterm.d/shed.toml"] {
        put(&board, name, "");
    }
    put(&board, "etc/var/lib/lcdterm/displays/shed/settings.toml", "wait-for-chip = true\n");
    upgrade(&board, "0.3.0-1", true);
    let files = [CONFIGURATION, "etc/lcdterm.d/new.toml", "etc/lcdterm.d/shed.toml"].map(|name| read(&board, name));
    assert_eq!(files, ["", "", USUAL_WIRING]);
}

#[test]
fn a_display_whose_configuration_has_an_error_stays_lit_after_an_upgrade() {
    for (from, configuration, last_good) in [
        ("0.4.0-1", "sise = 20x4", Some(stored("0.4.0/last-good-without-wiring"))),
        // This was only a warning.
        ("0.1.0-1", "model = \"ac-204b\"\nrw = 16\nlogic = \"3.3v\"", None),
    ] {
        let board = Board::new(20, 4);
        put(&board, CONFIGURATION, configuration);
        last_good.inspect(|last_good| put(&board, LAST_GOOD, last_good));
        upgrade(&board, from, true);
        assert_eq!(rows_of_service(&board, &read(&board, CONFIGURATION))[0], "last good");
        assert_eq!(board.module().counters.exposures, 0);
    }
}

#[test]
fn a_purge_deletes_only_our_own_files() {
    let ours = ["lcdterm.toml", "lcdterm.toml.previous.2", "lcdterm.d/a_1.toml", "lcdterm.d/a.toml.removed"];
    let others = ["lcdterm.toml.mine", "lcdterm.d/notes.txt", "lcdterm.d/a.old.toml", "lcdterm.d/b.toml/c.toml"];
    for others in [&others[..], &[]] {
        let board = Board::new(16, 2);
        for name in ours.iter().chain(others) {
            put(&board, &format!("etc/{name}"), "");
        }
        run_script(&board, "packaging/debian/postrm", "umount() { :; }", &["purge"]);
        let exists = |name: &&str| board.path("etc").join(name).exists();
        assert!(others.iter().all(exists) && !ours.iter().any(exists));
        assert_eq!(exists(&"lcdterm.d"), !others.is_empty());
    }
}

#[test]
fn it_is_safe_to_unplug_only_when_no_disk_is_writable() {
    let always = "1 0 179:2 / / ro,noatime shared:1 - ext4 /dev/root ro\n2 1 0:5 / /run rw - tmpfs tmpfs rw,size=8k\n";
    for (mount, is_safe) in [
        ("3 1 254:0 / /var/log rw - ext4 /dev/zram0 rw", true),
        ("3 1 0:20 / /mnt rw - overlay overlay rw,upperdir=/dev/shm", true),
        ("3 1 8:1 / /media/my\\040disk rw,relatime - vfat /dev/sda1 rw,fmask=0022", false),
        ("3 1 8:1 / /mnt ro - ext4 /dev/sda1 rw", false),
        ("3 1 0:40 / /tank rw - zfs tank rw,xattr", false),
    ] {
        let board = Board::new(16, 2);
        put(&board, "proc/self/mountinfo", format!("{always}{mount}\n"));
        put(&board, "run/lcdterm/state/settings.toml", format!("{USUAL_WIRING}fifo = fifo\nsocket = socket"));
        let mut power_off = lcdterm();
        board.prepare(&mut power_off);
        board.ground_rw_unless(false);
        let call =
            run_script(&board, "systemd/lcdterm.shutdown", "setpriv() { printf '%s\\n' \"$@\"; }", &["poweroff"]);
        Outcome::of(power_off.args(call.lines().skip_while(|&word| word != "power-off")), b"").ok();
        assert_eq!(board.rows()[0], if is_safe { "Safe to unplug" } else { "Halted uncleanly" }, "{mount}");
    }
}
