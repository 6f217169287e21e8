//! The arm64 package on QEMU's Raspberry Pi 3, with systemd, udev and the Pi's own GPIO driver.
//!
//! It needs QEMU and Debian's packages, so `cargo test` leaves it out. To run it:
//!
//!     packaging/build arm64 && cargo test --test pi

mod display;
mod header;
mod machine;

use std::collections::BTreeSet;
use std::path::Path;

use display::{BACKLIGHT, DATA, ENABLE, RS};
use header::Pin;
use machine::Pi;

const PACKAGE: &str = concat!("lcdterm_", env!("CARGO_PKG_VERSION"), "-1_arm64.deb");

fn main() {
    let project = Path::new(env!("CARGO_MANIFEST_DIR"));
    let package = project.join("target/debian").join(PACKAGE);
    assert!(package.exists(), "{} is missing. Run: packaging/build arm64", package.display());

    let mut pi = Pi::boot(&[&package, &project.join("packaging/on-pi")]);
    pi.run("systemctl is-system-running --wait");
    // The kernel has taken the serial port's pins by now.
    pi.header.moved.clear();

    installing_moves_no_pin(&mut pi);
    udev_gives_the_chip_to_the_gpio_group(&mut pi);
    setup_starts_the_dashboard(&mut pi);
    only_members_of_lcd_can_write(&mut pi);
    a_reload_applies_new_settings(&mut pi);
    the_text_survives_a_crash(&mut pi);
    the_text_survives_an_upgrade(&mut pi);
    the_display_says_when_to_unplug(&mut pi);
    println!("The test on the emulated Pi has passed.");
}

fn installing_moves_no_pin(pi: &mut Pi) {
    pi.run("useradd --user-group member; useradd --user-group stranger");
    pi.run(&format!("SUDO_USER=member ./on-pi install {PACKAGE}"));
    pi.run("! ./on-pi is-set-up");
    // Whatever the package might have started has time to show itself. This is the Pi's time, which QEMU skips.
    pi.run("sleep 10");
    assert_eq!(pi.header.moved, BTreeSet::new());
    assert_eq!(pi.display.rows(), ["", ""]);
}

fn udev_gives_the_chip_to_the_gpio_group(pi: &mut Pi) {
    let permissions = "stat --format '%G %a' /dev/gpiochip0";
    assert_eq!(pi.run(permissions), "gpio 660");
    // That was the package's script. At the next boot it is up to the rule.
    pi.run("chgrp root /dev/gpiochip0; chmod 600 /dev/gpiochip0; udevadm trigger --settle --action add /dev/gpiochip0");
    assert_eq!(pi.run(permissions), "gpio 660");
    assert_eq!(pi.header.moved, BTreeSet::new());
}

fn setup_starts_the_dashboard(pi: &mut Pi) {
    let data = DATA.map(|pin| pin.to_string()).join(",");
    pi.run(&format!("lcdterm setup --yes --size 16x2 --rs {RS} --enable {ENABLE} --data {data}"));
    pi.wait_until("the dashboard", |pi| pi.display.rows()[0].contains("raspberrypi"));
    pi.run("./on-pi is-set-up");
    assert_eq!(pi.run("systemctl is-enabled lcdterm lcdterm-dashboard"), "enabled\nenabled");
    assert_eq!(pi.run(&format!("stat --format %U /proc/{MAIN_PID}")), "lcdterm");
    assert_eq!(pi.header.moved, bus_pins());
}

fn only_members_of_lcd_can_write(pi: &mut Pi) {
    pi.run(&as_user("stranger", "test -p /dev/lcd && ! test -w /dev/lcd"));
    pi.run(&as_user("member", "! test -r /dev/gpiochip0 && ! test -w /dev/gpiochip0"));
    pi.run(&as_user("member", "echo Hello, 21.5°C > /dev/lcd"));
    pi.assert_shows(["Hello, 21.5°C", ""]);
    pi.run(&as_user("member", "lcdterm write --row 2 Socket"));
    pi.assert_shows(["Hello, 21.5°C", "Socket"]);
}

fn a_reload_applies_new_settings(pi: &mut Pi) {
    let long_line = as_user("member", r#"printf "\f0123456789abcdefXYZ" > /dev/lcd"#);
    pi.run(&long_line);
    pi.assert_shows(["0123456789abcdef", ""]);
    assert_eq!(pi.header.moved, bus_pins());

    let before = pi.run(&format!("echo {MAIN_PID}"));
    pi.run(&format!(r"printf 'wrap = true\nbacklight = {BACKLIGHT}\n' >> /etc/lcdterm.toml; systemctl reload lcdterm"));
    pi.wait_until("the backlight", |pi| pi.display.is_lit());
    pi.assert_shows(["0123456789abcdef", ""]);
    pi.run(&long_line);
    pi.assert_shows(["0123456789abcdef", "XYZ"]);
    assert_eq!(pi.run(&format!("echo {MAIN_PID}")), before);
}

fn the_text_survives_a_crash(pi: &mut Pi) {
    pi.run(&as_user("member", r#"printf "\fBefore\n" > /dev/lcd"#));
    pi.assert_shows(["Before", ""]);
    pi.run("until grep -q Before /run/lcdterm/state/screen; do sleep 0.2; done");
    assert_eq!(pi.display.violations(), []);

    pi.run(&format!("pid={MAIN_PID}; kill -KILL $pid; while test -e /proc/$pid; do sleep 0.05; done"));
    pi.display.cycle_power();
    pi.assert_shows(["Before", ""]);
    pi.run(&as_user("member", "printf After > /dev/lcd"));
    pi.assert_shows(["Before", "After"]);
}

fn the_text_survives_an_upgrade(pi: &mut Pi) {
    let before = pi.run(&format!("echo {MAIN_PID}"));
    pi.run(&format!("./on-pi install {PACKAGE}"));
    assert_ne!(pi.run(&format!("echo {MAIN_PID}")), before);
    assert_eq!(pi.display.violations(), []);
    pi.display.cycle_power();
    pi.assert_shows(["Before", "After"]);
    pi.run("systemctl is-active lcdterm-dashboard; systemctl is-system-running --wait");
}

fn the_display_says_when_to_unplug(pi: &mut Pi) {
    pi.start("systemctl poweroff");
    pi.wait_until("the shutdown message", |pi| pi.display.rows()[0].contains("Shutting down"));
    pi.await_power_off();
    assert_eq!(pi.display.rows().concat().trim(), "Safe to unplug");
    assert_eq!(pi.display.violations(), []);
    assert!(matches!(pi.header.pin(ENABLE), Pin::Output { is_high: false } | Pin::Input { is_pulled_up: false }));

    let mut wired = bus_pins();
    wired.insert(BACKLIGHT);
    assert_eq!(pi.header.moved, wired);
}

const MAIN_PID: &str = "$(systemctl show --value --property MainPID lcdterm)";

fn as_user(user: &str, command: &str) -> String {
    format!("setpriv --reuid {user} --regid {user} --init-groups sh -c '{command}'")
}

fn bus_pins() -> BTreeSet<usize> {
    [RS, ENABLE].into_iter().chain(DATA).collect()
}
