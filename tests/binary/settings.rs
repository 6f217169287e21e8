//! Flags and the configuration file.

use std::fs;

use crate::support::*;

const FILE: &str = "# Größe\nsize = \"20×4\"\nrs = \"GPIO20\"\nenable = 21\ndata = [\"GPIO6\", 13, 19, 26]\nbacklight_active_low = true\ngreeting = [\"Grüße\", \"two\"]\n";

#[test]
fn the_file_is_read_as_people_save_it() {
    let windows = format!("\u{feff}{}", FILE.replace('\n', "\r\n"));
    let respelt = FILE
        .replace("size = \"20×4\"", "Model = \"AC204B\"\nrom = \"A00\"")
        .replace("[\"GPIO6\", 13, 19, 26]", "\"6, 13 19,gpio26\"");
    let old_comment =
        [b"# Gr\xf6\xdfe\n", FILE.replace('×', "X").replace("rs = ", "rs\u{a0}=\u{a0}").as_bytes()].concat();
    let forms = [
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        windows.into(),
        respelt.into(),
        old_comment,
    ];
    for bytes in forms {
        let board = Board::new(20, 4);
        fs::write(board.path("lcd.toml"), bytes).unwrap();
        let _daemon = board.serve("--config lcd.toml");
        assert_eq!(board.rows(), ["Grüße", "two", "", ""]);
        assert_eq!(board.report()["columns"], 20);
        assert!(!board.module().backlight);
    }
}

#[test]
fn a_flag_beats_the_file() {
    let board = Board::new(16, 2);
    for (file, flags) in [("model = \"ac-204b\"", "--size 16x2"), ("size = \"20x4\"", "--model AC-162A")] {
        fs::write(board.path("lcd.toml"), format!("{USUAL_WIRING}{file}\nrw = 16\nwrap = true\ngreeting = \"file\""))
            .unwrap();
        let _daemon = board.serve(&format!("--config lcd.toml {flags} --rw none --wrap=false --greeting flag"));
        let report = board.report();
        assert_eq!(report["rows"][0], "flag            ");
        assert!(report["wrap"] == false && report["mode"] == "write-only");
    }
}

#[test]
fn what_has_one_reading_gives_the_same_as_a_clean_file() {
    let clean = "size = \"20x4\"\nwrap = true\nrs = 20\nenable = 21\ndata = [6, 13, 19, 26]\nrefresh = 2\ngreeting = [\"Grüße €\", \"it's; #1\"]\n";
    let run = |text: &[u8]| {
        let board = Board::new(20, 4);
        fs::write(board.path("lcd.toml"), text).unwrap();
        let _daemon = board.serve("--config lcd.toml");
        (board.rows(), ["columns", "wrap", "mode"].map(|field| board.report()[field].clone()))
    };
    let expected = run(clean.as_bytes());
    assert_eq!(expected.0, ["Grüße €", "it's; #1", "", ""]);
    for (written, typed) in [
        ("\"20x4\"", "20x4 ; the big one"),
        ("size = \"20x4\"", "size: 4x20"),
        ("\"20x4\"", "2004"),
        ("\"20x4\"", "“20 x 4”"),
        ("size = \"20x4\"", "model = LCD2004A"),
        ("size = \"20x4\"", "[lcd]\ncols = 20\nrows = 4"),
        ("size = \"20x4\"", "; mine\n[My LCD]\n  Size=20X4#wide"),
        ("true", "True\nrw = \"GND\"\nlogic = 3.3v\nbacklight = false"),
        ("true", "yes"),
        ("rs = 20", "rs = pin38"),
        ("[6, 13, 19, 26]", "06, 13, 19, 26"),
        ("[6, 13, 19, 26]", "[ GPIO6, ; D4\n 13,\n 019, 'pin 37' ]"),
        ("refresh = 2", "refresh = 2s"),
        ("[\"Grüße €\", \"it's; #1\"]", "„Grüße €“, ‘it's; #1’ ; two rows"),
        ("[\"Grüße €\", \"it's; #1\"]", "\"\"\"\nGrüße €\nit's; #1\"\"\" ; two rows"),
    ] {
        assert_eq!(run(clean.replacen(written, typed, 1).as_bytes()), expected, "{typed}");
    }
}

#[test]
fn mistakes_in_the_file_are_named_with_their_line() {
    let board = Board::new(16, 2);
    let long = format!("size = {}", "x".repeat(100_000));
    for (line, words) in [
        (&b"backlite = 12"[..], "`backlite = 12`: unknown key. Did you mean `backlight`"),
        (b"pin_rs = 15", "mean `rs`"),
        (b"charmap = 'A00'", "mean `rom`"),
        (b"colour = 1", "lists the settings"),
        (b"size 20x4", "key = value"),
        (b"rows = 4", "both `cols` and `rows`"),
        (b"size = \"40x4\"", "two controllers"),
        (b"rw = 16", "5 V"),
        (b"rw = true", "Give a GPIO number such as 20"),
        (b"[display]", "flat"),
        (b"delay_scale = 3", "already set in line 2"),
        (b"greeting = \"\xcf\xf0\xe8\xe2\xe5\xf2\"", "UTF-8"),
        (b"greeting = Room #1", "in quotes"),
        (b"greeting = \"open", "not closed"),
        (b"data = [6, 13,\nrs = 20", "not closed"),
        (b"wrap = \"perhaps\"", "true or false"),
        (long.as_bytes(), "COLUMNSxROWS"),
    ] {
        fs::write(board.path("lcd.toml"), [b"\r\ndelay-scale = 2\r\n", line].concat()).unwrap();
        for subcommand in ["serve", "check"] {
            let outcome = Outcome::of(&mut board.command(subcommand, "--config lcd.toml"), b"");
            outcome.assert_fails(78, &["lcd.toml, line 3", words]);
            assert!(outcome.error.len() < 400);
        }
    }
    board.refusal("--config absent.toml").assert_fails(78, &["absent.toml"]);
    fs::write(board.path("lcd.toml"), "# ".repeat(600_000)).unwrap();
    board.refusal("--config lcd.toml").assert_fails(78, &["larger than 1024 KiB"]);
}

#[test]
fn check_knows_the_dashboards_settings_and_the_chips_lines_and_claims_none() {
    let board = Board::new(16, 2);
    let check = |flags| Outcome::of(&mut board.command("check", flags), b"");
    check("").ok();
    check("--rs 38").assert_fails(78, &["header"]);
    fs::write(board.path("empty.toml"), "dashboard-pages = [\"{tmep}\"]").unwrap();
    check("").assert_fails(78, &["line 1", "{temp}"]);
    fs::write(board.path("pages.toml"), "dashboard-pages = [\n  '{ip}',\n  # next\n  '{tmep}',\n]").unwrap();
    check("--config pages.toml").assert_fails(78, &["line 4: `'{tmep}',`"]);
    for keys in ["keys = {up=17, down=\"pin13\"}", "size = 16x2\nkeys = {up=17}"] {
        fs::write(board.path("keys.toml"), format!("{USUAL_WIRING}{keys}")).unwrap();
        check("--config keys.toml").ok();
        check("--config keys.toml --rs 17").assert_fails(78, &["twice"]);
    }
    assert!(check("--config keys.toml --rs gpiochip9:3").error.contains("could not be checked"));
    assert_eq!(board.chip.with(|state, _| state.claims), 0);

    let _daemon = board.serve("");
    assert_eq!(board.rows(), ["lcdterm.toml:", "error in line 1"]);
    assert!(board.run(&["write", "still works"]).error.contains("{tmep}"));
    assert_eq!(board.rows(), ["still works", ""]);
}

#[test]
fn bad_flags_name_cause_and_remedy_and_touch_no_pin() {
    let board = Board::new(16, 2);
    for (flags, words) in [
        ("--rw 16", &["5 V", "3.3v", "shifted"][..]),
        ("--rw 16 --logic 33v", &["5v is the safe choice"]),
        ("--size 16x3", &["8x4 to 40x4"]),
        ("--enable2 22", &["only one E"]),
        ("--backpack mjkdz", &["needs `i2c`"]),
        ("--keys up", &["up=5"]),
        ("--keys up=20", &["twice"]),
        ("--size 0x0", &["8x1 to 40x2"]),
        ("--model ac-204b --size 16x2", &["20x4"]),
        ("--model jhd162a", &["ac-162a", "`size`"]),
        ("--layout split", &["one row"]),
        ("--rs 13", &["13", "twice", "RS", "D5"]),
        ("--data 1,2,3", &["four"]),
        ("--enable -1", &["GPIO number"]),
        ("--delay-scale 0", &["1 to 20"]),
        ("--refresh nan", &["0 to turn the checks off"]),
        ("--rom a01", &["a00"]),
        ("--fifo socket", &["same path"]),
    ] {
        let outcome = board.refusal(flags);
        outcome.assert_fails(78, words);
        assert!(outcome.error.lines().count() <= 2);
    }
    board.refusal("--sise 16x2").assert_fails(2, &["--size"]);
    assert_eq!(board.chip.with(|state, _| state.calls), 0);
}

#[test]
fn a_five_volt_model_is_never_read_on_three_volt_logic() {
    for model in ["ac-202a", "ac-204b"] {
        let board = Board::new(20, 4);
        board.refusal(&format!("--model {model} --rw 16 --logic 3.3v")).assert_fails(78, &["only on 5 V", "shifted"]);
        assert_eq!(board.chip.with(|state, _| state.claims), 0);
    }
}

#[test]
fn the_help_groups_the_settings_with_the_common_ones_first() {
    for command in ["setup", "serve"] {
        let help = Outcome::of(lcdterm().args([command, "--help"]), b"").ok();
        let headings = Vec::from_iter(help.lines().filter_map(|line| line.strip_suffix(':')));
        assert_eq!(
            headings,
            ["Options", "Display", "I2C wiring", "GPIO wiring", "Backlight", "Buttons and knob", "Text", "Advanced"]
        );
        assert!(help.contains("Display:\n      --size "), "{help}");
    }
}

#[test]
fn the_short_help_has_only_the_common_settings() {
    let [short, long] = ["-h", "--help"].map(|flag| Outcome::of(lcdterm().args(["setup", flag]), b"").ok());
    assert!(short.contains("--size") && short.contains("--yes") && short.contains("see more with '--help'"), "{short}");
    assert!(!short.contains("--uapi") && long.contains("--uapi"));
}

#[test]
fn the_summary_names_a_color_only_for_a_backlight_that_is_controlled() {
    for (flags, summary) in [
        ("--simulate --backlight none", "on or off, white at start"),
        ("--backlight none", "not controlled"),
        ("--backlight 12,23,25", "on or off, white at start"),
    ] {
        let out = Outcome::of(&mut Board::new(16, 2).command("check", flags), b"").ok();
        assert!(out.contains(&format!("Backlight: {summary}\n")), "{flags}: {out}");
    }
}
