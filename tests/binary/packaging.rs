//! The files that the package ships beside the binary.

use std::fs;
use std::process::Command;

use clap_complete::Shell;

use crate::support::*;

/// What packaging/manual.roff adds to a page.
fn additions(page: &str) -> String {
    let source = fs::read_to_string(project("packaging/manual.roff")).unwrap();
    let own = source.split(".PAGE ").find_map(|part| part.strip_prefix(page)?.strip_prefix('\n'));
    own.unwrap_or_else(|| panic!("packaging/manual.roff has nothing on {page}")).into()
}

fn roff(text: &str) -> String {
    text.replace('\\', r"\e").replace('-', r"\-").replace('\'', r"\(aq")
}

/// `head` runs from the page's name to its description, and `body` from there to its examples.
#[track_caller]
fn assert_page_current(page: &str, head: &str, body: &str) {
    let own = roff(&additions(page)).replace(".EX\n", ".IP\n.EX\n").replace(".EE\n", ".EE\n.PP\n") + ".SH SEE ALSO\n";
    let own = own.replace(".PP\n.SH", ".SH");
    let (description, sections) = own.split_at(own.find(".SH").unwrap());
    let others = [("lcdterm.1", ".BR lcdterm (1)"), ("lcdterm.toml.5", ".BR lcdterm.toml (5)")];
    let others = Vec::from_iter(others.iter().filter(|other| other.0 != page).map(|other| other.1)).join(",\n");
    let (name, section) = page.rsplit_once('.').unwrap();
    let title = format!(".TH {name} {section} \"\" lcdterm\n.ds Aq \\(aq\n.nh\n.ad l\n");
    let text = [&title, ".SH NAME", head, description, body, sections, &others, "\n"].concat();
    assert_current(&format!("packaging/generated/man/{page}"), text.as_bytes());
}

#[test]
fn the_manual_pages_match_the_command_line() {
    let mut lcdterm = lcdterm::internals::command().disable_help_subcommand(true).after_help(None);
    lcdterm.build();
    for command in lcdterm.get_subcommands().filter(|command| !command.is_hide_set()).chain([&lcdterm]) {
        let (page, mut text) = (clap_mangen::Man::new(command.clone()), Vec::new());
        page.render(&mut text).unwrap();
        let text = String::from_utf8(text).unwrap().replace(".SH EXTRA", ".SH NOTES");
        let text = text.split_once(".SH NAME").unwrap().1.split(".SH VERSION").next().unwrap();
        let (head, body) = text.split_at(text.find(".SH OPTIONS").unwrap());
        assert_page_current(&page.get_filename(), &with_option_values(head, command), body);
    }
}

/// clap_mangen leaves the options' values out of the synopsis.
fn with_option_values(synopsis: &str, command: &clap::Command) -> String {
    let mut synopsis = synopsis.to_owned();
    for option in command.get_arguments().filter(|option| option.get_action().takes_values()) {
        let (Some(long), Some([value])) = (option.get_long(), option.get_value_names()) else { continue };
        let is_optional = option.get_num_args().is_some_and(|count| count.min_values() == 0);
        let value = format!(r"\fI{}\fR", roff(value));
        let value = if is_optional { format!("[={value}]") } else { format!(" {value}") };
        let name = format!(r"\fB\-\-{}\fR", roff(long));
        synopsis = synopsis.replace(&format!("{name}]"), &format!("{name}{value}]"));
    }
    synopsis
}

#[test]
fn the_page_of_settings_matches_the_flags() {
    let (lcdterm, mut body) = (lcdterm::internals::command(), String::from(".SH SETTINGS\n"));
    for command in ["serve", "dashboard"] {
        for flag in lcdterm.find_subcommand(command).unwrap().get_arguments() {
            let (long, help) = (flag.get_long().unwrap(), flag.get_help().unwrap().to_string());
            let (key, help) = match help.split_once(" [key: ") {
                Some((help, key)) => (key.trim_end_matches(']'), help),
                None if command == "serve" && long != "config" => (long, &*help),
                None => continue,
            };
            body += &format!(".TP\n.BI \"{key} = \" {}\n{help}\n", flag.get_value_names().unwrap()[0]);
        }
    }
    let head =
        "\nlcdterm.toml \\- the settings of lcdterm\n.SH DESCRIPTION\nThe daemon and the dashboard read this file.\n";
    assert_page_current("lcdterm.toml.5", head, &roff(&body));
}

fn examples(page: &str) -> Vec<String> {
    additions(page).split(".EX\n").skip(1).map(|rest| rest.split(".EE").next().unwrap().into()).collect()
}

/// Those that need root or never end are left out.
#[test]
fn the_examples_in_the_manual_pages_work() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let commands = "write clear reset backlight show alert dismiss marquee bar big glyph".split(' ');
    for script in commands.flat_map(|command| examples(&format!("lcdterm-{command}.1"))) {
        let script = format!("lcdterm() {{ '{BINARY}' \"$@\"; }}; journalctl() {{ echo log; }}; {script}");
        let mut shell = Command::new("sh");
        shell.args(["-ec", &script.replace("/dev/lcd", "fifo")]).env("LCDTERM_SOCKET", "socket");
        Outcome::of(shell.current_dir(board.path("")), b"").ok();
    }
    for settings in examples("lcdterm.toml.5") {
        fs::write(board.path("example.toml"), settings).unwrap();
        Outcome::of(&mut board.command("check", "--config example.toml --backlight none"), b"").ok();
    }
}

#[test]
fn the_completions_match_the_command_line() {
    let mut command = lcdterm::internals::command();
    for (shell, name) in [(Shell::Bash, "lcdterm"), (Shell::Zsh, "_lcdterm"), (Shell::Fish, "lcdterm.fish")] {
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut command, "lcdterm", &mut script);
        let script = offer_display_names(shell, &String::from_utf8(script).unwrap());
        assert_current(&format!("packaging/generated/completions/{name}"), script.as_bytes());
    }
}

/// clap knows only the values that are fixed when the program is built.
fn offer_display_names(shell: Shell, script: &str) -> String {
    let names = "lcdterm list --names 2>/dev/null";
    let reply = "--display)\n                    COMPREPLY=($(compgen ";
    let (fixed, listed) = match shell {
        Shell::Bash => (format!("{reply}-f "), format!("{reply}-W \"$({names})\" -- ")),
        Shell::Zsh => (":DISPLAY:_default'".into(), format!(":DISPLAY:{{compadd -- $({names})}}'")),
        _ => (" -l display ".into(), format!(" -l display -f -a '({names})' ")),
    };
    assert!(script.contains(&fixed), "{shell}");
    script.replace(&fixed, &listed)
}

/// The units of a named display, with the same sandbox as those of the default display.
#[test]
fn the_template_units_match_the_plain_ones() {
    let services =
        ["", "-dashboard", "-lcdproc", "-power-menu", "-boot", "-shutdown"].map(|job| format!("lcdterm{job}.service"));
    let units = [&services[..], &["lcdterm.socket".into(), "lcdterm-fifo.socket".into()]].concat();
    for unit in &units {
        let mut text = fs::read_to_string(project(&format!("systemd/{unit}"))).unwrap();
        for other in &units {
            text = text.replace(other, &other.replace('.', "@%i."));
        }
        // Without Slice=, an instance would be stopped with its template's slice, early in a shutdown.
        let settings = "Environment=LCDTERM_DISPLAY=%i\nSlice=system.slice\n";
        for (plain, named) in [
            ("/run/lcdterm/", "/run/lcdterm/displays/%i/"),
            ("RuntimeDirectory=lcdterm", "RuntimeDirectory=lcdterm/displays/%i"),
            ("StateDirectory=lcdterm", "StateDirectory=lcdterm/displays/%i"),
            ("/dev/lcd", "/dev/lcd-%i"),
            ("\nDocumentation=", " (%i)\nConditionPathExists=/etc/lcdterm.d/%i.toml\nDocumentation="),
            ("\n[Service]\n", &format!("\n[Service]\n{settings}")),
            ("\n[Socket]\n", &format!("\n[Socket]\n{settings}")),
        ] {
            text = text.replace(plain, named);
        }
        let header = format!("# Generated from {unit} by `LCDTERM_REGENERATE=1 cargo test packaging`.\n");
        assert_current(&format!("systemd/{}", unit.replace('.', "@.")), (header + &text).as_bytes());
    }
}

#[test]
fn the_compiled_terminfo_entry_matches_its_source() {
    let folder = tempfile::tempdir().unwrap();
    Outcome::of(Command::new("tic").arg("-xo").arg(folder.path()).arg(project("terminfo/lcdterm.ti")), b"").ok();
    assert_current("packaging/generated/terminfo/lcdterm", &fs::read(folder.path().join("l/lcdterm")).unwrap());
}

/// The shipped configuration with every example turned on, except those of `keys`.
fn examples_except(keys: &[&str]) -> String {
    let shipped = fs::read_to_string(project("packaging/lcdterm.toml")).unwrap();
    let kept = shipped.lines().filter(|line| !keys.iter().any(|key| line.starts_with(&format!("#{key} ="))));
    let in_force = kept.map(|line| line.strip_prefix('#').filter(|rest| !rest.starts_with(' ')).unwrap_or(line));
    Vec::from_iter(in_force).join("\n")
}

#[test]
fn the_shipped_examples_for_i2c_displays_work() {
    let gpio = ["chip", "rs", "enable", "data", "rw", "logic", "backlight"];
    for other_kind in [["controller", "backlight-i2c"], ["i2c", "backpack"]] {
        let board = Board::new(16, 2);
        fs::write(board.path("lcd.toml"), examples_except(&[&gpio[..], &other_kind].concat())).unwrap();
        let mut command = lcdterm();
        command.args("serve --simulate --config lcd.toml --fifo fifo --socket socket".split(' '));
        let _daemon = board.start(command.current_dir(board.path("")).stdout(std::process::Stdio::null()));
        board.send("works");
        assert_eq!(board.report()["rows"][0].as_str().unwrap().trim_end(), "works");
    }
}

#[test]
fn the_shipped_configuration_works_with_only_its_wiring_and_with_every_example_in_force() {
    let shipped = fs::read_to_string(project("packaging/lcdterm.toml")).unwrap();
    for text in [shipped.clone(), examples_except(&["i2c", "backpack", "controller", "backlight-i2c"])] {
        let board = Board::new(16, 2);
        fs::write(board.path("lcd.toml"), &text).unwrap();
        let _daemon = board.serve(if text == shipped {
            "--config lcd.toml --rs 20 --enable 21 --data 6,13,19,26"
        } else {
            "--config lcd.toml"
        });
        let mut dashboard = board.client(&["dashboard", "--config", "lcd.toml"]);
        dashboard.env("DBUS_SYSTEM_BUS_ADDRESS", format!("unix:path={}", board.path("bus").display()));
        let _dashboard = Running(dashboard.current_dir(board.path("")).spawn().unwrap());
        assert_becomes(|| board.report()["layers"].clone(), 1);
        board.send("works");
        assert_eq!(board.rows(), ["works", ""]);
        assert_eq!(board.module().counters.exposures, 0, "the examples must be safe at 5 V");
    }
}

#[test]
fn every_setting_is_documented() {
    let page = fs::read_to_string(project("docs/reference/settings.md")).unwrap();
    let command = lcdterm::internals::command();
    for flag in command
        .find_subcommand("serve")
        .unwrap()
        .get_arguments()
        .filter_map(|flag| flag.get_long())
        .filter(|&flag| flag != "config")
    {
        assert!(page.contains(&format!("`{flag}`")), "{flag}");
    }
}
