//! When the backlight wakes, and when it goes off.

use std::time::Duration;

use lcdterm::internals::*;

use crate::lcd::{Lcd, Setup, own};

const MARQUEE: &str = "marquee;row=2;text=a text that is too long for its row";

/// A display with a timeout of ten seconds, which has gone dark after `sent` came from clients 0, 1 and so on.
fn dark_after(sent: &[String]) -> Lcd {
    let mut lcd = Setup::sized(16, 2).start();
    lcd.screen.set_backlight_timeout(Some(Duration::from_secs(10)), lcd.now);
    lcd.paint();
    for (client, bytes) in sent.iter().enumerate() {
        lcd.connect();
        assert_eq!(lcd.send_as(client, bytes), []);
    }
    lcd.pass(11.0);
    assert!(!lcd.chip().backlight);
    lcd
}

/// Whether the backlight is on for its whole timeout. It must be off afterwards.
fn is_awake(lcd: &mut Lcd) -> bool {
    lcd.paint();
    let is_lit = lcd.chip().backlight;
    lcd.pass(9.0);
    assert_eq!(lcd.chip().backlight, is_lit);
    lcd.pass(2.0);
    assert!(!lcd.chip().backlight);
    is_lit
}

#[test]
fn it_wakes_for_new_text_or_color_on_any_surface_and_not_for_the_same_again() {
    let red = own("backlight;color=red");
    for surface in [String::new(), own("layer"), own("layer;priority=0;row=1;rows=2")] {
        for (sent, wakes) in [
            ("\x0cnew".into(), true),
            ("\x0c".into(), true),
            ("\x0cold ".into(), false),
            (red.clone(), false),
            (own("backlight;color=blue"), true),
            (own(MARQUEE), true),
            ("\x1b[L+".into(), true),
            (own("backlight;percent=30"), true),
            ("\x1b[?25h\x1b[2;2H".into(), false),
            (own("alert;for=1;text=x"), true),
            (own("wake;off") + "\x0cnew\x1b[L+" + &own("backlight;color=blue"), false),
        ] {
            let mut lcd = dark_after(&[format!("{surface}{red}old")]);
            lcd.send(&sent);
            assert_eq!(is_awake(&mut lcd), wakes, "{surface:?}, then {sent:?}");
            assert!(lcd.schedule.deadline().is_none() || sent == own(MARQUEE));
        }
    }
}

#[test]
fn timed_text_wakes_it_when_it_appears_but_not_when_it_is_renewed_or_ends() {
    let mut lcd = dark_after(&["base".into()]);
    for (text, wakes) in [("Done", true), ("Done", false), ("Failed", true)] {
        let job = lcd.connect();
        lcd.send_as(job, own("layer;priority=100;row=2;for=20") + text);
        lcd.disconnect(job);
        assert_eq!(is_awake(&mut lcd), wakes, "{text}");
    }
    lcd.pass(9.5);
    assert_eq!(lcd.rows(), ["base", ""]);
    assert!(!lcd.chip().backlight);
}

#[test]
fn what_cannot_be_seen_does_not_wake_it() {
    let mut lcd = dark_after(&["base".into(), own("layer;priority=1") + "low", own("layer;priority=2") + "top"]);
    lcd.send("\x0cnew");
    lcd.send_as(1, "\x0cnew\x1b[L+".to_owned() + &own("backlight;color=red"));
    assert!(!is_awake(&mut lcd));
}

#[test]
fn the_dashboard_a_marquee_and_a_scrolling_menu_do_not_keep_it_on() {
    let mut lcd = dark_after(&[String::new(), own("layer;priority=-50") + "12:34"]);
    // A script clears the blank screen in the same frame.
    lcd.feed(0, "\x0c");
    lcd.send_as(1, "\x0c12:35".to_owned() + &own("backlight;color=red"));
    assert!(!is_awake(&mut lcd));

    let mut lcd = dark_after(&[own(MARQUEE)]);
    lcd.now += Duration::from_millis(250);
    assert!(!is_awake(lcd.send(own(MARQUEE))));
    assert!(is_awake(lcd.send(own(&format!("{MARQUEE}, and more")))));
    assert!(is_awake(lcd.send(own("item;text=an item that is too long for its row") + &own("menu"))));
}

#[test]
fn clearing_the_text_wakes_it_although_the_dashboard_is_seen_next() {
    let mut lcd = dark_after(&["text".into(), own("layer;priority=-50") + "12:34"]);
    assert!(is_awake(lcd.send("\x0c")));
}

#[test]
fn a_press_wakes_it_and_only_flashes_it_while_it_is_switched_off() {
    let mut lcd = dark_after(&[own("keys;all")]);
    assert_eq!(lcd.click("enter"), [(0, Event::Key(KeyEvent::new("enter", KeyAction::Wake)))]);
    assert!(is_awake(&mut lcd));
    assert!(!is_awake(lcd.send("\x1b[L-new")));
    lcd.click("enter");
    assert!(lcd.chip().backlight);
    lcd.pass(4.1);
    assert!(!lcd.chip().backlight);
}

#[test]
fn the_same_timeout_again_keeps_running() {
    let mut lcd = dark_after(&[]);
    lcd.screen.set_backlight_timeout(Some(Duration::from_secs(10)), lcd.now);
    assert!(!is_awake(&mut lcd));
    lcd.screen.set_backlight_timeout(None, lcd.now);
    lcd.paint();
    assert!(lcd.chip().backlight);
}

#[test]
fn an_idle_display_can_be_dimmed_or_blanked_and_wakes_by_the_same_rule() {
    let awake = Modes::usual(true);
    for (idle, asleep, action) in [
        (Idle::Dim(15), Modes { brightness: 15, ..awake }, KeyAction::Press),
        (Idle::Blank, Modes { display: false, ..awake }, KeyAction::Wake),
        (Idle::Unchanged, awake, KeyAction::Press),
    ] {
        let mut lcd = Setup::sized(16, 2).start();
        lcd.screen.idle = idle;
        lcd.screen.set_backlight_timeout(Some(Duration::from_secs(10)), lcd.now);
        lcd.send(own("keys;all")).pass(10.0);
        assert_eq!((lcd.schedule.frame().modes, lcd.screen.is_asleep(lcd.now)), (asleep, asleep != awake));
        assert_eq!(lcd.key("up", KeyAction::Press), [(0, Event::Key(KeyEvent::new("up", action)))]);
        assert_eq!(lcd.frame().modes, awake);
        lcd.pass(10.0);
        assert_eq!(lcd.send(own("wake;off") + "clock").frame().modes, asleep);
        assert_eq!(lcd.send("\x1bcnews").frame().modes, awake);
    }
}
