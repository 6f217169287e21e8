//! Terminal sequences, wrap and scroll, and the departures from the kernel's dialect.

use std::time::Duration;

use lcdterm::internals::*;

use crate::lcd::{Lcd, Setup, assert_refused, own};

fn small(wrap: bool, scroll: bool) -> Lcd {
    Setup { flow: Flow { wrap, scroll }, ..Setup::sized(8, 2) }.start()
}

#[track_caller]
fn assert_cases(wrap: bool, scroll: bool, cases: &[(&str, [&str; 2])]) {
    for (input, rows) in cases {
        assert_eq!(small(wrap, scroll).send(input).rows(), rows, "{input:?}");
    }
}

#[test]
fn cursor_moves_count_from_one_and_are_clamped() {
    assert_cases(
        false,
        false,
        &[
            ("\x1b[2;3Ha\x1b[;2fb", [" b", "  a"]),
            ("\x1b[99;99Ha\x1b[0;0Hb", ["b", "       a"]),
            ("\x1b[B\x1b[3Ca\x1b[9A\x1b[2Db", ["  b", "   a"]),
            ("\x1b[5Ga\x1b[2db", ["    a", "     b"]),
            ("a\x1b7\nb\x1b8c\x1b[s\x1b[Hd\x1b[ue", ["dce", "b"]),
            ("\x1b[99999999999999999999999Ca", ["       a", ""]),
        ],
    );
}

#[test]
fn erasing_includes_the_cursors_cell_and_leaves_the_cursor() {
    for (erase, rows) in [
        ("J", ["ab", ""]),
        ("1J", ["   def", "ghijkl"]),
        ("K", ["ab", "ghijkl"]),
        ("1K", ["   def", "ghijkl"]),
        ("2K", ["", "ghijkl"]),
        ("2X", ["ab  ef", "ghijkl"]),
        ("3J", ["abcdef", "ghijkl"]),
    ] {
        let mut lcd = small(false, false);
        let answers = lcd.send_as(0, format!("abcdef\nghijkl\x1b[1;3H\x1b[{erase}\x1b[6n"));
        assert_eq!(lcd.rows(), rows, "{erase}");
        assert_eq!(answers, [Reply::Cursor(Position { row: 0, column: 2 })]);
    }
}

#[test]
fn foreign_sequences_are_skipped_whole() {
    for sequence in [
        "\x1b[1;38;5;208m",
        "\x1b[?1049h",
        "\x1b[3L",
        "\x1b[ q",
        "\x1b(B",
        "\x1b=",
        "\x1b[Lz",
        "\x1b]0;tïtle\x07",
        "\x1b]8;;file:///x\x1b\\",
        "\x1bPq#0\x1b\\",
        "\x1b_app\x1b\\",
        "\x1b]447800;x\x07",
        "\x1b[12\x18",
        "\u{feff}",
    ] {
        assert_eq!(small(false, false).send(format!("a{sequence}b")).rows(), ["ab", ""], "{sequence:?}");
    }
    for (start, end) in [("\x1b]0;", "\x07"), ("\x1b[", "H"), ("\x1b[Lx", ";")] {
        assert_eq!(small(false, false).send(format!("a{start}{}{end}b", "1".repeat(20_000))).rows(), ["ab", ""]);
    }
}

#[test]
fn an_own_sequence_past_the_limit_is_refused_and_none_of_it_shows() {
    for (length, limit) in [(4097, "4096 characters"), (40_000, "32768 bytes")] {
        let mut lcd = small(false, false);
        assert_refused(&lcd.send_as(0, own(&format!("marquee;text={}", "x".repeat(length))) + "ok"), limit);
        assert_eq!(lcd.rows(), ["ok", ""]);
    }
}

#[test]
fn the_departures_from_the_kernel_hold() {
    assert_cases(
        false,
        false,
        &[
            ("old text\rab\r\ncd\r\r\n", ["ab", "cd"]),
            ("12345678\x08x", ["1234567x", ""]),
            ("12345678\x1b[Llx", ["1234567x", ""]),
            ("\x1b[Ly9;a", ["", "a"]),
            ("a\nb\x1b[LIc", ["c", ""]),
            ("\x1b]0;never ended\nb", ["", "b"]),
        ],
    );
}

#[test]
fn wrap_is_deferred() {
    assert_cases(
        true,
        false,
        &[
            ("12345678\nab", ["12345678", "ab"]),
            ("12345678ab", ["12345678", "ab"]),
            ("12345678\rx", ["x2345678", ""]),
            ("12345678\x1b[m\x1b[Kab", ["12345678", "ab"]),
            ("1234567e\u{301}a", ["1234567é", "a"]),
            ("\x1b[?7l12345678ab", ["12345678", ""]),
        ],
    );
    assert_cases(
        false,
        false,
        &[("\x1b[?7h12345678ab", ["12345678", "ab"]), ("\x1b[?7h\x1bc12345678ab", ["12345678", ""])],
    );
}

#[test]
fn scroll_is_deferred() {
    assert_cases(
        true,
        true,
        &[
            ("a\nb\nc\n", ["b", "c"]),
            ("a\nb\n\n", ["b", ""]),
            ("a\nb\n\x1b[01;31m\x1b[Kc", ["b", "c"]),
            ("a\nb\n\r1%\r2%", ["b", "2%"]),
            ("a\nb\n\x1b[Ac", ["a", "c"]),
            ("a\n12345678", ["a", "12345678"]),
            ("a\n12345678b", ["12345678", "b"]),
        ],
    );
    assert_eq!(small(false, false).send(own("scroll;on") + "a\nb\nc\n").rows(), ["b", "c"]);
    assert_eq!(small(false, true).send(own("scroll;off") + "a\nb\nc\n").rows(), ["c", "b"]);
}

#[test]
fn each_client_has_its_own_cursor_and_modes_and_the_last_writer_has_the_visible_one() {
    let mut lcd = small(false, false);
    let other = lcd.connect();
    lcd.send("\x1b[?7h\x1b[?25h\nab");
    lcd.send_as(other, "123456789");
    assert_eq!(lcd.send("c").rows(), ["12345678", "abc"]);
    let cursor = |lcd: &mut Lcd| lcd.setup.glass().cursor(&lcd.chip().controller);
    assert_eq!(cursor(&mut lcd), Some(Position { row: 1, column: 3 }));
    lcd.send_as(other, "\r");
    assert_eq!(cursor(&mut lcd), Some(Position::default()));
    assert!(!lcd.send("\x1b[LB\x1b[?25l").chip().controller.blink_on);
}

#[test]
fn a_hold_shows_one_clients_changes_at_once_and_delays_no_other() {
    let mut lcd = small(false, false);
    let other = lcd.connect();
    assert_eq!(lcd.send_as(0, "old\x1b[?2026h\rnew!\x1b[6n"), [Reply::Cursor(Position { row: 0, column: 4 })]);
    lcd.send_as(other, "\nother");
    assert_eq!(lcd.rows(), ["", "other"]);
    assert_eq!(lcd.send("\x1b[?2026l").rows(), ["new!", "other"]);
}

#[test]
fn an_overfull_hold_loses_nothing() {
    let input = format!("\x1b[?2026h\nkept\x1b[H{}end\x1b[?2026l", "x\r".repeat(9000));
    assert_eq!(small(false, false).send(input).rows(), ["end", "kept"]);
}

#[test]
fn a_flash_lasts_four_seconds() {
    let mut lcd = small(false, false);
    lcd.send("\x1b[L-\x1b[L*").pass(3.9);
    assert!(lcd.chip().backlight);
    assert!(lcd.screen.next_change(lcd.now).is_some());
    lcd.pass(0.2);
    assert!(!lcd.chip().backlight);
    assert_eq!(lcd.screen.next_change(lcd.now), None);
}

#[test]
fn line_mode_and_font_reach_the_controller() {
    let mut lcd = small(false, false);
    assert_eq!(lcd.send("żółw\nb\x1b[Ln\x1b[LF").rows(), ["żółw", ""]);
    assert!(lcd.chip().controller.tall_font);
    assert_eq!(lcd.send("\x1b[LN\x1b[Lf").rows(), ["żółw", "b"]);
}

#[test]
fn the_output_of_real_programs_is_clean_text() {
    assert_cases(
        false,
        true,
        &[
            ("\x1b[0m\x1b[01;34mdocs\x1b[0m\n\x1b[01;32mrun\x1b[0m\n", ["docs", "run"]),
            ("\x1b[33m1a2b\x1b[m Fix\n", ["1a2b Fix", ""]),
            ("  5%\r 50%\r100%\r\ndone\r\n", ["100%", "done"]),
        ],
    );
}

#[test]
fn small_paints_that_are_waited_for_go_at_once_and_a_flood_is_held_to_its_rate() {
    let paints_in_a_second = |awaited, cost| {
        let mut lcd = small(false, false);
        let (end, mut paints) = (lcd.now + Duration::from_secs(1), 0);
        while lcd.now < end {
            lcd.feed(0, "x\r");
            if lcd.schedule.take_if_due(&mut lcd.screen, awaited, lcd.now).is_some() {
                lcd.schedule.painted(lcd.now, cost, awaited);
                paints += 1;
            }
            lcd.now += Duration::from_millis(1);
        }
        paints
    };
    let (cell, repaint) = (Duration::from_micros(300), Duration::from_millis(5));
    assert_eq!(paints_in_a_second(true, cell), 1000);
    assert!((60..80).contains(&paints_in_a_second(true, repaint)));
    assert!((30..36).contains(&paints_in_a_second(false, cell)));
}

#[test]
fn word_wrap_lasts_until_wrap_is_set_again() {
    for (between, rows) in [
        (String::new(), ["hello", "world"]),
        (own("layer"), ["hello", "world"]),
        (own("wrap;on"), ["hello wo", "rld"]),
        ("\x1b[?7h".into(), ["hello wo", "rld"]),
        (own("wrap;off"), ["hello wo", ""]),
        ("\x1bc".into(), ["hello wo", ""]),
    ] {
        assert_eq!(small(false, false).send(own("wrap;words") + &between + "hello world").rows(), rows, "{between:?}");
    }
}

#[test]
fn text_stays_in_the_rows_of_its_region() {
    for (modes, text, rows) in [
        ("region;row=2;rows=1", "one\ntwo\n", ["top", "two", "third", "bottom"]),
        ("region;row=2;rows=2", "one\ntwo\nsix\n", ["top", "six", "two", "bottom"]),
        ("region;row=2;rows=1 scroll;on", "one\ntwo\n\x1b[K\x08\x1b[9X", ["top", "two", "third", "bottom"]),
        ("region;row=2;rows=2 scroll;on", "one\ntwo\nsix\n", ["top", "two", "six", "bottom"]),
        ("region;row=2;rows=2 scroll;on wrap;words", "a few words too many", ["top", "words", "too many", "bottom"]),
        ("region;row=2;rows=2", "\x1b[4;1Hx", ["top", "second", "xhird", "bottom"]),
    ] {
        let mut lcd = Setup::sized(8, 4).start();
        lcd.send("top\nsecond\nthird\nbottom\x1b[2;1H".to_owned() + &modes.split(' ').map(own).collect::<String>());
        assert_eq!(lcd.send(text).rows(), rows, "{modes}");
    }
    assert_refused(&small(false, false).send_as(0, own("region;row=2;rows=2")), "no row 3");
}
