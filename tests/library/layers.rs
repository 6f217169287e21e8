//! Layers and alerts.

use lcdterm::internals::*;

use crate::lcd::{Lcd, Setup, assert_refused, own};

fn with_layer(lcd: &mut Lcd, arguments: &str, text: &str) -> usize {
    let client = lcd.connect();
    assert_eq!(lcd.send_as(client, own(&format!("layer;{arguments}")) + text), []);
    client
}

#[test]
fn what_a_layer_covered_returns_with_the_changes_made_meanwhile() {
    let mut lcd = Setup::sized(16, 2).start();
    let layer = with_layer(lcd.send("under\n"), "", "over");
    assert_eq!(lcd.send("changed").rows(), ["over", ""]);
    lcd.disconnect(layer);
    assert_eq!(lcd.rows(), ["under", "changed"]);
}

#[test]
fn coordinates_clearing_wrapping_and_custom_characters_stay_inside() {
    let mut lcd = Setup::sized(20, 4).start();
    lcd.send("\x1b[LG0000a1f1f0e040000;\x00.......\n........\n........\n........");
    let layer =
        with_layer(&mut lcd, "row=2;column=3;rows=2;columns=3", "\x1b[LG00000000000001f1f;\x0c\x1b[?7habcd\x00");
    assert_eq!(lcd.rows(), ["♥.......", "..abc...", "..d▂ ...", "........"]);
    let answers = lcd.send_as(layer, "\x1b[9;9H\x1b[6n\x1b[18t");
    assert_eq!(answers, [Reply::Cursor(Position { row: 1, column: 2 }), Reply::Size(Size::new(3, 2))]);
    lcd.send_as(layer, own("leave") + "\x1b[Cx");
    assert_eq!(lcd.rows()[..2], ["♥x......", "........"]);
}

#[test]
fn higher_priorities_cover_lower_and_the_newer_of_equals_wins() {
    let mut lcd = Setup::sized(16, 2).start();
    let layers = [("priority=5", "five"), ("priority=5", "newer"), ("priority=2", "two")]
        .map(|(spec, text)| with_layer(&mut lcd, spec, text));
    for (ending, seen) in [(layers[1], "newer"), (layers[0], "five"), (layers[2], "two")] {
        assert_eq!(lcd.rows()[0], seen);
        lcd.disconnect(ending);
    }
    assert_eq!(lcd.layer_count(), 0);
}

#[test]
fn a_layer_behind_shows_while_the_shared_screen_is_blank() {
    let mut lcd = Setup::sized(16, 2).start();
    with_layer(&mut lcd, "priority=-1", "status\nmore");
    assert_eq!(lcd.send("hi\n").rows(), ["hi", ""]);
    assert_eq!(lcd.send("\x0c").rows(), ["status", "more"]);
}

#[test]
fn a_timed_layer_outlives_its_client_and_a_late_client_draws_nowhere() {
    let mut lcd = Setup::sized(16, 2).start();
    let stays = with_layer(lcd.send("base"), "for=1", "short");
    let leaves = with_layer(&mut lcd, "for=2;row=2", "long");
    lcd.disconnect(leaves);
    assert_eq!(lcd.rows(), ["short", "long"]);
    lcd.pass(1.5);
    lcd.send_as(stays, "late");
    assert_eq!(lcd.rows(), ["base", "long"]);
    lcd.pass(1.0);
    assert_eq!(lcd.rows(), ["base", ""]);
}

#[test]
fn a_refused_layer_leaves_the_display_as_it_was() {
    for (arguments, words) in [
        ("row=3", "does not fit"),
        ("columns=17", "does not fit"),
        ("for=0", "for"),
        ("priority=101", "100"),
        ("shade=red", "shade"),
    ] {
        let mut lcd = Setup::sized(16, 2).start();
        assert_refused(&lcd.send("base").send_as(0, own(&format!("layer;{arguments}")) + "\x0cstray"), words);
        assert_eq!(lcd.rows(), ["base", ""]);
    }
}

#[test]
fn layers_are_bounded_and_alerts_never_use_up_their_room() {
    let mut lcd = Setup::sized(16, 2).start();
    for number in 0..100 {
        assert_eq!(lcd.send(own(&format!("alert;for=60;text={number}"))).rows()[0], number.to_string());
    }
    assert_eq!(lcd.layer_count(), 64);
    for _ in 0..64 {
        with_layer(&mut lcd, "", "x");
    }
    assert_refused(&lcd.send_as(0, own("layer")), "64 layers");
    assert_eq!(lcd.send(own("alert;text=FIRE")).rows()[0], "FIRE");
    assert_eq!(lcd.send(own("dismiss")).layer_count(), 64);
}

#[test]
fn a_repeated_alert_comes_to_the_top_once_with_its_longer_time() {
    let mut lcd = Setup::sized(16, 2).start();
    lcd.send(own("alert;for=9;text=again") + &own("alert;for=20;text=other") + &own("alert;for=1;text=again"));
    assert_eq!(lcd.layer_count(), 2);
    for (seconds, seen) in [(8.0, "again"), (2.0, "other")] {
        lcd.pass(seconds);
        assert_eq!(lcd.rows()[0], seen);
    }
}

#[test]
fn a_timed_layer_ends_even_if_it_is_never_drawn_on() {
    let mut lcd = Setup::sized(16, 2).start();
    let late = with_layer(lcd.send("base"), "for=1", "");
    lcd.pass(2.0);
    assert_eq!(lcd.layer_count(), 0);
    lcd.send_as(late, "late");
    assert_eq!(lcd.rows(), ["base", ""]);
}

#[test]
fn an_alert_lights_a_dark_display_and_then_all_is_as_before() {
    let mut lcd = Setup::sized(16, 2).start();
    with_layer(lcd.send("base\x1b[L-\x1b[Ld\x1b[LC"), "priority=100;row=2", "top");
    let before = lcd.images[0].clone();
    assert_eq!(lcd.send(own("alert;text=Fire\x1fRun")).rows(), ["Fire", "Run"]);
    assert!(lcd.chip().backlight && lcd.chip().controller.display_on && !lcd.chip().controller.cursor_on);
    lcd.pass(4.9);
    assert_eq!(lcd.rows()[0], "Fire");
    lcd.pass(0.2);
    assert_eq!(lcd.images[0], before);
}

#[test]
fn overlapping_alerts_each_keep_their_own_time() {
    let mut lcd = Setup::sized(16, 2).start();
    lcd.send(own("alert;for=10;text=long") + &own("alert;for=2;text=short"));
    for (seen, seconds) in [("short", 3.0), ("long", 8.0), ("", 0.0)] {
        assert_eq!(lcd.rows()[0], seen);
        lcd.pass(seconds);
    }
}

#[test]
fn a_long_alert_wraps_if_it_can_and_scrolls_if_it_must() {
    let mut lcd = Setup::sized(16, 2).start();
    assert_eq!(lcd.send(own("alert;text=The backup has failed again")).rows(), ["The backup has", "failed again"]);
    assert_eq!(lcd.send(own("alert;text=a\x1fb\x1fc")).rows(), ["a", "b c"]);
    lcd.send(own("alert;text=Disk /dev/sda1 is almost full: only 3 percent left")).pass(3.9);
    assert_eq!(lcd.rows(), ["Disk /dev/sda1", "y 3 percent left"]);
}

#[test]
fn a_layer_covers_nothing_while_it_is_being_prepared() {
    let mut lcd = Setup::sized(16, 2).start();
    let layer = with_layer(lcd.send("base"), "", "\x1b[LG01f;\x1b[?7h");
    assert_eq!(lcd.rows(), ["base", ""]);
    lcd.send_as(layer, "\x00");
    assert_eq!(lcd.rows(), ["¯", ""]);
}

#[test]
fn a_timed_line_lies_in_its_clients_layer_and_has_its_custom_characters() {
    let mut lcd = Setup::sized(8, 4).start();
    lcd.send(own("layer;row=2;column=3") + "\x1b[LG1000a1f1f0e040000;......\n......\n..");
    let timed = own("line;row=1;column=2;for=2;text=\x01\x1fabc");
    assert_eq!(lcd.send_as(0, timed + "\x1b[6n"), [Reply::Cursor(Position { row: 2, column: 2 })]);
    assert_eq!(lcd.text(), ["", "  .\x01  ..", "  .abc..", "  .."]);
    assert_eq!(lcd.glass_cells()[1][3], GlassCell::Custom(Dots([0, 0x0a, 0x1f, 0x1f, 0x0e, 4, 0, 0])));
    let kinds = Vec::from_iter(lcd.screen.layers(lcd.now).iter().map(|layer| layer.kind));
    assert_eq!(kinds, [LayerRole::Timed, LayerRole::Client]);
    lcd.pass(2.0);
    lcd.send(own("line;row=2;column=4;ellipsis=on;text=1234"));
    assert_eq!(lcd.text(), ["", "  ......", "  ...12…", "  .."]);
    assert_refused(&lcd.send_as(0, own("line;column=7;text=x")), "no column 7");
    assert_refused(&lcd.send_as(0, own("line;row=3;for=1;text=x\x1fy")), "room for only 1");
}

#[test]
fn a_snapshot_fits_a_smaller_layer_and_is_empty_once_the_layer_is_dismissed() {
    let mut large = Setup::sized(20, 4).start();
    large.send(own("notify;ended") + &own("layer") + "a first row that is\nb\nthird\nfourth");
    let mut small = Setup { flow: Flow { wrap: true, scroll: true }, ..Setup::sized(8, 2) }.start();
    small.send(own("layer")).send(snapshot::of_client(&large.screen, &large.clients[0].1));
    assert_eq!(small.rows(), ["a first", "b"]);
    let other = large.connect();
    large.send_as(other, own("dismiss;all"));
    assert_eq!(large.events, [(0, Event::LayerEnded(EndCause::Closed))]);
    assert_eq!(snapshot::of_client(&large.screen, &large.clients[0].1), b"");
}
