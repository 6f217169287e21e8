//! Flags and the configuration file.

use std::fs;

use crate::support::*;

const FILE: &str = "# Größe\nsize = \"20×4\"\nrs = \"GPIO20\"\ndata = [\"GPIO6\", 13, 19, 26]\nbacklight_active_low = true\ngreeting = [\"Grüße\", \"two\"]\n";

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
        utf16(FILE, u16::to_le_bytes),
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
        fs::write(board.path("lcd.toml"), format!("{file}\nrw = 16\nwrap = true\ngreeting = \"file\"")).unwrap();
        let _daemon = board.serve(&format!("--config lcd.toml {flags} --rw none --wrap=false --greeting flag"));
        let report = board.report();
        assert_eq!(report["rows"][0], "flag            ");
        assert!(report["wrap"] == false && report["mode"] == "write-only");
    }
}

#[test]
fn mistakes_in_the_file_are_named_with_their_line() {
    let board = Board::new(16, 2);
    for (line, words) in [
        (&b"backlite = 12"[..], "`backlight`"),
        (b"size = 20x4", "quotes"),
        (b"size = \"40x4\"", "two controllers"),
        (b"rw = 16", "5 V"),
        (b"[display]", "flat"),
        (b"delay_scale = 3", "already set"),
        (b"greeting = \"Gr\xfc\xdfe\"", "UTF-8"),
        (b"wrap = \"perhaps\"", "true or false"),
    ] {
        fs::write(board.path("lcd.toml"), [b"\r\ndelay-scale = 2\r\n", line].concat()).unwrap();
        board.refusal("--config lcd.toml").assert_fails(78, &["lcd.toml, line 3", words]);
    }
    board.refusal("--config absent.toml").assert_fails(78, &["absent.toml"]);
}

#[test]
fn bad_flags_name_cause_and_remedy_and_touch_no_pin() {
    let board = Board::new(16, 2);
    for (flags, words) in [
        ("--rw 16", &["5 V", "3.3v", "shifted"][..]),
        ("--rw 16 --logic 33v", &["5v is the safe one"]),
        ("--size 2x16", &["columns first"]),
        ("--size 0x0", &["8x1 to 40x2"]),
        ("--model ac-204b --size 16x2", &["20x4"]),
        ("--model lcd1602", &["ac-162a", "`size`"]),
        ("--layout split", &["one row"]),
        ("--rs 13", &["13", "twice", "RS", "D5"]),
        ("--data 1,2,3", &["four"]),
        ("--enable -1", &["GPIO number"]),
        ("--delay-scale 0", &["1 to 20"]),
        ("--refresh nan", &["0 for no checks"]),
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
fn a_five_volt_model_on_three_volt_logic_draws_a_warning() {
    let board = Board::new(20, 4);
    let _daemon = board.serve("--model ac-204b --rw 16 --logic 3.3v");
    assert!(board.log().contains("specified for 5 V"));
}
