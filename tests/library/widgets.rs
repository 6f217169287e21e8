//! Marquees, bars and big digits.

use lcdterm::internals::*;

use crate::lcd::{ROMS, Setup, assert_refused, own};

#[test]
fn a_marquee_scrolls_its_row_alone_and_comes_round() {
    let mut lcd = Setup::sized(8, 2).start();
    let marquee = own("marquee;row=2;speed=1;text=0123456789");
    assert_eq!(lcd.send(format!("still{marquee}")).rows(), ["still", "01234567"]);
    for (seconds, row) in [(3.0, "12345678"), (7.0, "89   012"), (5.0, "01234567"), (1.0, "12345678")] {
        lcd.pass(seconds);
        assert_eq!(lcd.rows(), ["still", row]);
    }
    assert_eq!(lcd.send(&marquee).rows()[1], "12345678", "the same text goes on where it is");
}

#[test]
fn a_marquee_ends_when_its_row_is_overwritten_or_cleared() {
    for (input, row) in [("\nx", "x1234567"), ("\x0c", ""), ("\n\n", ""), (&own("marquee;row=2;text=fits"), "fits")] {
        let mut lcd = Setup::sized(8, 2).start();
        lcd.send(own("marquee;row=2;text=0123456789") + "other row\r");
        assert!(lcd.screen.next_change(lcd.now).is_some());
        assert_eq!(lcd.send(input).rows()[1], row);
        assert_eq!(lcd.screen.next_change(lcd.now), None);
    }
}

#[test]
fn changing_part_of_a_marquee_keeps_the_rest_of_what_it_showed() {
    for (input, row) in [
        ("\x1b[1;3Hxy", "23xy6789"),
        ("\x1b[1;3H\x1b[2X", "23  6789"),
        ("\x1b[1;3H\x1b[K", "23"),
        ("\x1b[1;3H\x1b[1K", "   56789"),
        ("\x1b[1;3H\x08", "2 456789"),
        ("\x1b[?2026h\x1b[1;8Hx\x1b[?2026l", "2345678x"),
        (&own("big;column=6;text=:"), "23456▪89"),
    ] {
        let mut lcd = Setup::sized(8, 2).start();
        lcd.send(own("marquee;speed=1;text=0123456789"));
        lcd.pass(4.0);
        assert_eq!(lcd.send(input).rows()[0], row, "{input:?}");
        lcd.pass(4.0);
        assert_eq!(lcd.rows()[0], row, "{input:?}");
    }
}

#[test]
fn a_bar_is_exact_to_one_column_of_dots_on_every_rom() {
    for rom in ROMS {
        let mut lcd = Setup { rom, ..Setup::sized(20, 4) }.start();
        for percent in 0..=100 {
            let lit = |sight: &GlassCell| match *sight {
                GlassCell::Rom(b' ') => 0,
                GlassCell::Rom(code) if RomTable::new(rom).character(code) == Some('█') => 5,
                GlassCell::Custom(Dots(rows)) if rows == [rows[0]; 8] => (rows[0] << 3).leading_ones(),
                other => panic!("{other:?} is no part of a bar"),
            };
            let sights = lcd.send(own(&format!("bar;row=2;percent={percent}"))).glass_cells();
            assert_eq!(sights[1].iter().map(lit).sum::<u32>(), percent, "{rom:?}");
        }
    }
}

#[test]
fn big_digits_a_bar_and_accents_share_the_slots() {
    let mut lcd = Setup { rom: Rom::Any, ..Setup::sized(20, 4) }.start();
    lcd.send(own("big;height=2;text=12:34") + &own("bar;row=3;percent=50;text=Głoś"));
    assert_eq!(lcd.rows(), ["  🮂█  🮀🮀█▪🮀🮀█ █▂█", "  ▂█▂ █▂▂▪▂▂█   █", "Głoś ███████▋", ""]);
}

#[test]
fn big_digits_fill_four_rows_and_all_differ() {
    assert_eq!(
        Setup::sized(16, 4).start().send(own("big;text=07")).rows(),
        ["    █▀█ ▀▀█", "    █ █   █", "    █ █   █", "    ▀▀▀   ▀"]
    );
    for rows in [2, 4] {
        let pictures =
            ('0'..='9').map(|digit| Setup::sized(16, rows).start().send(own(&format!("big;text={digit}"))).rows());
        assert_eq!(std::collections::HashSet::<Vec<String>>::from_iter(pictures).len(), 10);
    }
}

#[test]
fn mistakes_are_named_and_leave_the_display_as_it_was() {
    for (body, words) in [
        ("marquee;row=3;text=x", "no row 3"),
        ("marquee;row=0;text=x", "from 1"),
        ("marquee;speed=0;text=x", "0.1 to 30"),
        ("bar;percent=101", "0 to 100"),
        ("bar;percent=NaN", "0 to 100"),
        ("bar;percent=5;text=a label too long", "no room"),
        ("big;text=abc", "only digits"),
        ("big;text=123456", "columns wide"),
        ("big;row=2;text=1", "need 2 rows"),
        ("alert;for=-1;text=x", "0.01 to 86400"),
        ("dance", "unknown verb"),
    ] {
        let mut lcd = Setup::sized(16, 2).start();
        lcd.screen.set_notice(Some(Notice::new("greeting", NoticeKind::Greeting, &lcd.screen, lcd.now)));
        assert_refused(&lcd.send_as(0, own(body)), words);
        assert_eq!(lcd.rows(), ["greeting", ""], "{body}");
    }
}

#[test]
fn an_error_carries_its_code_after_the_message() {
    let reply = Setup::sized(16, 2).start().send_as(0, own("marquee;row=3;text=x")).remove(0);
    assert_eq!(reply.encode(), own("error;there is no row 3. Choose one from 1 to 2 [no-room]"));
    assert_eq!(Reply::decode(reply.encode().as_bytes()), Some(reply));
}

#[test]
fn big_digits_at_a_column_leave_the_rest_of_their_rows_and_nothing_of_wider_ones() {
    let mut lcd = Setup::sized(20, 2).start();
    lcd.send("a\x1b[17G21 C\nb");
    assert_eq!(lcd.send(own("big;column=2;text=100%")).rows(), ["a🮂█  █🮂█ █🮂█ ▪/ 21 C", "b▂█▂ █▂█ █▂█ /▪"]);
    assert_eq!(lcd.send(own("big;column=2;text=7%")).rows(), ["a🮂🮂█ ▪/         21 C", "b  █ /▪"]);
}

#[test]
fn a_tab_in_a_widgets_text_is_a_blank() {
    assert_eq!(Setup::sized(16, 2).start().send(own("marquee;text=a\tb\x08")).rows()[0], "a b?");
}

#[test]
fn a_rehearsal_finds_mistakes_and_shows_nothing() {
    let mut lcd = Setup::sized(16, 2).start();
    let body = format!("\x0c{}{}{}", own("alert;text=x"), "long".repeat(2000), own("big;text=x"));
    assert_refused(&lcd.send("before").send_as(0, own("rehearse") + &body + &own("discard") + "!"), "only digits");
    assert_eq!(lcd.rows(), ["before!", ""]);
}

#[test]
fn a_resumed_marquee_keeps_its_place_when_its_text_changes_and_comes_round() {
    let mut lcd = Setup::sized(8, 1).start();
    lcd.send(own("layer;columns=4"));
    let windows = Vec::from_iter((0..15).map(|step| {
        let text = if (4..13).contains(&step) { "abcd10" } else { "abcd9" };
        let window = lcd.send(own(&format!("marquee;resume=on;text={text}"))).text().remove(0);
        lcd.pass(0.25);
        format!("{window:4}")
    }));
    assert_eq!(windows.join("|"), "abcd|abcd|abcd|bcd9|cd10|d10 |10  |0   |   a|  ab| abc|abcd|bcd1|cd9 |d9  ");
    assert_eq!(Marquee::time_to_read(2).as_secs_f64(), 2.0);
}

#[test]
fn big_digits_replace_only_the_cells_that_are_still_theirs_even_after_a_restart() {
    let big = |column: usize, text: &str| own(&format!("big;column={column};text={text}"));
    for (between, top_row) in [
        (String::new(), "█🮀🮀"),
        ("\x0c".to_owned() + &big(9, "7"), "█🮀🮀     🮂🮂█"),
        (big(9, "7"), "█🮀🮀     🮂🮂█"),
        ("\x1b[1;6H\x1b[K21°/█".into(), "█🮀🮀  21°/█"),
        ("\x1b[1;6H°".into(), "█🮀🮀  °"),
    ] {
        let mut first = Setup::sized(16, 2).start();
        let mut restarted = Setup::sized(16, 2).start();
        first.send(big(1, "1000") + &between);
        restarted.send(snapshot::bytes(&first.screen, &first.clients[0].1));
        for lcd in [&mut first, &mut restarted] {
            assert_eq!(lcd.send(big(1, "5")).text()[0], top_row, "{between:?}");
        }
    }
}

#[test]
fn empty_big_digits_leave_no_record() {
    let mut lcd = Setup::sized(16, 2).start();
    let before = format!("{:?}", lcd.send(" \r").screen).len();
    lcd.send((1..1000).map(|column| own(&format!("big;column={column};text="))).collect::<String>());
    assert_eq!(format!("{:?}", lcd.screen).len(), before);
}

#[test]
fn a_timed_widget_covers_only_its_own_cells_and_then_goes_away() {
    for (widget, rows) in [
        ("bar;row=2;percent=50;for=2;text=Vol", ["first row here", "Vol ██████"]),
        ("marquee;for=2;text=short", ["short", "second row here"]),
        ("big;for=2;text=7", ["      🮂🮂█", "        █"]),
        ("big;column=3;for=2;text=7", ["fi🮂🮂█ row here", "se  █d row here"]),
        ("big;column=3;for=2;text=", ["first row here", "second row here"]),
    ] {
        let mut lcd = Setup::sized(16, 2).start();
        let dashboard = lcd.connect();
        lcd.send_as(dashboard, own("layer;priority=-50") + "first row here\nsecond row here");
        assert_eq!(lcd.send_as(0, own(widget)), []);
        lcd.pass(1.9);
        assert_eq!(lcd.rows(), rows);
        lcd.pass(0.2);
        assert_eq!(lcd.rows(), ["first row here", "second row here"]);
        assert_eq!(lcd.layer_count(), 1);
    }
}

#[test]
fn a_timed_widget_replaces_the_last_one_in_its_place() {
    let mut lcd = Setup::sized(16, 2).start();
    lcd.send(own("big;column=1;for=9;text=100") + &own("big;column=1;for=2;text=7"));
    assert_eq!((lcd.rows()[0].as_str(), lcd.layer_count()), ("🮂🮂█", 1));

    let mut lcd = Setup::sized(8, 2).start();
    let marquee = own("marquee;speed=1;for=9;text=0123456789");
    lcd.send(&marquee).pass(4.0);
    assert_eq!((lcd.send(&marquee).rows()[0].as_str(), lcd.layer_count()), ("23456789", 1));
}

#[test]
fn a_timed_widget_stays_inside_its_clients_layer_and_a_program_keeps_its_buttons_under_it() {
    let mut lcd = Setup::sized(16, 2).start();
    lcd.send(own("layer;row=2;column=5;columns=4") + &own("keys;on") + "text" + &own("bar;percent=100;for=1"));
    assert_eq!(lcd.rows(), ["", "    ████"]);
    assert_eq!(lcd.click("up").len(), 1);
    assert_refused(&lcd.send_as(0, own("bar;row=2;percent=1;for=1")), "no row 2");
}

#[test]
fn a_marquee_rests_at_the_start_of_every_lap_also_after_a_restart() {
    let mut first = Setup::sized(8, 1).start();
    let mut restarted = Setup::sized(8, 1).start();
    first.send(own("marquee;speed=1;pause=3;text=012345678"));
    restarted.send(snapshot::bytes(&first.screen, &first.clients[0].1));
    for mut lcd in [first, restarted] {
        let mut first_cells = String::new();
        for _ in 0..32 {
            first_cells.push(lcd.rows()[0].chars().next().unwrap());
            lcd.pass(1.0);
        }
        assert_eq!(first_cells, "000012345678   000012345678   00");
    }
}

#[test]
fn misplaced_and_misnamed_text_is_named_as_the_mistake() {
    let mut lcd = Setup::sized(16, 2).start();
    for (body, words) in [
        ("bar;text=Vol;percent=62", "must come last"),
        ("big;text=12;row=1", "must come last"),
        ("number;text=Heat;min=1;max=2", "must come last"),
        ("bar;percent=62;label=Vol", "Write `text=`"),
        ("bar;label=Vol", "Write `text=`"),
        ("menu;title=Sure?", "Write `text=`"),
    ] {
        assert_refused(&lcd.send_as(0, own(body)), words);
    }
    assert_eq!(lcd.send(own("line;text=a;row=2")).rows(), ["a;row=2", ""]);
}
