//! The /dev/gpiochip code, through both versions of the kernel's interface.

use std::fs;
use std::os::unix::fs::{PermissionsExt, chown, symlink};

use lcdterm::internals::{MODELS, Speed};
use nix::libc;
use nix::sys::signal::Signal;
use nix::unistd::{Gid, Group};

use crate::shared::{Holder, name};
use crate::support::*;

fn on_both_kernels(columns: usize, rows: usize) -> [Board; 2] {
    [true, false].map(|has_v1| {
        let board = Board::new(columns, rows);
        board.chip.with(|state, _| state.has_v1 = has_v1);
        board
    })
}

#[test]
fn every_model_shows_its_text_in_both_modes_without_a_violation() {
    for (model, mode) in MODELS.iter().flat_map(|model| BOTH_MODES.map(|mode| (model, mode))) {
        for board in on_both_kernels(model.size.columns, model.size.rows) {
            board.chip.with(|state, _| {
                state.module.speed = Speed::of(Some(model.name)).at_khz(if mode == POLLING { 125 } else { 190 })
            });
            let _daemon = board.serve(&format!("--model {} {mode}", model.name));
            let rows: Vec<_> =
                (0..model.size.rows).map(|row| format!("{row:.<width$}ż", width = model.size.columns - 1)).collect();
            board.echo(rows.join("\n"));
            assert_becomes(|| board.rows(), rows);

            let (module, claims, used_v2, has_v1) =
                board.chip.with(|state, _| (state.module, state.claims, state.v2_calls > 0, state.has_v1));
            assert_eq!(module.violations(), [], "{} {mode}", model.name);
            assert_eq!(module.counters.status_reads > 0, mode == POLLING);
            assert_eq!(module.counters.exposures > 0, mode == POLLING);
            assert_eq!((claims, used_v2), (4, !has_v1), "lines are asked for once, through v1 if there is one");
        }
    }
}

#[test]
fn five_volt_logic_holds_rw_low_and_never_reads() {
    for board in on_both_kernels(16, 2) {
        let mut daemon = board.serve("--rw 16 --logic 5v --refresh 0.01");
        board.send("safe\x1b[LI5 V");
        let instructions = board.module().counters.instructions;
        assert!(wait_until(|| board.module().counters.instructions > instructions + 30));
        assert_eq!(board.rows(), ["5 V", ""]);
        daemon.process.stop(Signal::SIGTERM);
        assert!(board.chip.with(|state, _| state.outputs[16]));
        assert_eq!(board.module().counters.exposures, 0);
    }
}

#[test]
fn the_backlight_line_has_either_polarity() {
    for (flags, lit) in [("", true), ("--backlight-active-low", false)] {
        for board in on_both_kernels(16, 2) {
            let _daemon = board.serve(flags);
            assert_eq!(board.module().backlight, lit);
            for (state, level) in [("off", !lit), ("on", lit), ("off", !lit), ("flash", lit)] {
                board.run(&["backlight", state]).ok();
                assert_eq!(board.module().backlight, level);
            }
        }
    }
}

#[test]
fn a_stop_in_a_flood_finishes_the_byte_and_leaves_e_and_rw_low() {
    for (mode, signal) in [(POLLING, Signal::SIGTERM), ("", Signal::SIGINT)] {
        let board = Board::new(20, 4);
        let mut daemon = board.serve(mode);
        board.echo((0..4000).map(|line| format!("line {line}\n")).collect::<String>());
        assert_eq!(daemon.process.stop(signal), Some(0));
        let module = board.module();
        assert_eq!(
            (module.enable, module.rw, module.is_mid_byte(), module.violations()),
            (false, false, false, vec![])
        );
        assert_eq!(board.rows(), ["lcdterm stopped", "", "", ""]);
        assert!(!board.path("fifo").exists() && !board.path("socket").exists());
    }
}

#[test]
fn it_starts_after_a_crash_in_the_middle_of_a_read() {
    for board in on_both_kernels(16, 2) {
        drop(board.serve(POLLING));
        board.chip.with(|state, now| {
            state.module.set_data(now, None);
            (state.levels[16], state.levels[21]) = (true, true);
            state.module.set_control(now, false, true);
            state.module.set_enable(now, true);
            state.module.mark();
        });
        let _daemon = board.serve(POLLING);
        board.send("back");
        assert_eq!((board.rows(), board.module().violations()), (vec!["back".into(), String::new()], vec![]));
    }
}

#[test]
fn the_chip_is_found_by_path_label_or_as_the_headers() {
    let board = Board::new(16, 2);
    board.chip.with(|state, _| state.label = name("expander"));
    let header = add_chip(&board.path("gpiochip11"), "pinctrl-rp1");
    header.with(|state, _| state.module.cable.rw_grounded = true);
    for (flags, chip) in [
        ("", "pinctrl-rp1"),
        ("--chip expander", "expander"),
        ("--chip ./gpiochip0", "expander"),
        ("--chip gpiochip11", "pinctrl-rp1"),
    ] {
        let mut daemon = board.serve(flags);
        assert!(board.report()["chip"].as_str().unwrap().contains(chip), "{flags}");
        daemon.process.stop(Signal::SIGTERM);
    }
    assert!(header.with(|state, _| state.module.controller.display_on));

    header.with(|state, _| state.label = name("another"));
    board.refusal("").assert_fails(1, &["Raspberry Pi", "gpiochip0 (expander)", "gpiochip11 (another)"]);
    fs::remove_file(board.path("gpiochip11")).unwrap();
    symlink("gpiochip0", board.path("gpiochip4")).unwrap();
    let _the_only_chip_though_met_twice = board.serve("--greeting found");
    assert_eq!(board.rows(), ["found", ""]);
}

#[test]
fn a_chip_that_cannot_be_had_is_explained_and_no_line_is_driven() {
    for board in on_both_kernels(16, 2) {
        board
            .refusal("--chip ./gpiochip7")
            .assert_fails(1, &["no GPIO chip at ./gpiochip7", "gpiochip0 (pinctrl-bcm2711)"]);
        board.refusal("--chip pinctrl-rp1").assert_fails(1, &["with the label pinctrl-rp1", "pinctrl-bcm2711"]);
        board.refusal("--chip ./empty.toml").assert_fails(78, &["not a GPIO chip"]);
        board.refusal("--enable 54").assert_fails(78, &["`enable`", "54", "0 to 53"]);
        board.chip.with(|state, _| {
            state.holders[19] = Some(Holder { name: name("w1-gpio"), pid: 0, descriptor: 0, serial: 0 })
        });
        board.refusal("").assert_fails(1, &["line 19", "w1-gpio"]);

        // Root's group would be no advice.
        let group = if Gid::current().as_raw() == 0 { Gid::from_raw(1) } else { Gid::current() };
        chown(board.path("gpiochip0"), None, Some(group.as_raw())).unwrap();
        fs::set_permissions(board.path("gpiochip0"), fs::Permissions::from_mode(0o660)).unwrap();
        board.chip.with(|state, _| state.errno = Some(libc::EACCES));
        let group = Group::from_gid(group).unwrap().map_or(group.to_string(), |group| group.name);
        board.refusal("").assert_fails(1, &["no permission", &format!("usermod -aG {group}")]);
        assert_eq!(board.chip.with(|state, _| state.claims), 0);
        assert!(!board.path("socket").exists());
    }
}

#[test]
fn it_waits_for_a_chip_that_comes_late_or_goes_away() {
    for board in on_both_kernels(16, 2) {
        fs::rename(board.path("gpiochip0"), board.path("absent")).unwrap();
        let _daemon = board.serve("--wait-for-chip");
        board.run(&["write", "early"]).assert_fails(1, &["will show it", "no GPIO chip"]);
        fs::rename(board.path("absent"), board.path("gpiochip0")).unwrap();
        board.assert_shows(&["early", ""]);

        board.chip.with(|state, _| state.errno = Some(libc::ENODEV));
        board.echo("\nmeanwhile");
        assert_becomes(|| board.report()["mode"].clone(), "waiting");
        board.chip.with(|state, now| {
            state.errno = None;
            state.module.power_on(now);
        });
        board.assert_shows(&["", "meanwhile"]);
    }
}
