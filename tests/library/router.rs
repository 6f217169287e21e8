//! Who gets a press.

use lcdterm::internals::KeyAction::{Click, Down, Hold, Press, Release, Wake};
use lcdterm::internals::*;

use crate::lcd::{Lcd, Setup, own};

fn client(lcd: &mut Lcd, bytes: String) -> usize {
    let client = lcd.connect();
    assert_eq!(lcd.send_as(client, bytes), []);
    client
}

/// As `lcdterm write --for 30` leaves it.
fn timed_text(lcd: &mut Lcd, place: &str) {
    let job = client(lcd, own(&format!("layer;priority=100;for=30;{place}")) + "cover");
    lcd.disconnect(job);
}

fn menu(options: &str, items: &[&str]) -> String {
    items.iter().map(|item| own(&format!("item;text={item}"))).collect::<String>() + &own(&format!("menu{options}"))
}

fn key(client: usize, action: KeyAction) -> (usize, Event) {
    (client, Event::Key(KeyEvent::new("enter", action)))
}

#[test]
fn a_program_that_is_wholly_covered_gets_no_press() {
    for surface in [String::new(), own("layer"), own("layer;priority=-50")] {
        for (covers, is_seen) in [(&["row=2"][..], true), (&["row=1"], false), (&["rows=1", "row=2"], false)] {
            let mut lcd = Setup::sized(16, 2).start();
            let program = client(&mut lcd, surface.clone() + &own("keys;on") + "Shut down?");
            for place in covers {
                timed_text(&mut lcd, place);
            }
            assert_eq!(lcd.click("enter").len(), usize::from(is_seen), "{surface:?} under {covers:?}");
            lcd.pass(30.0);
            assert_eq!(lcd.click("enter"), [key(program, Press)]);
        }
    }
}

#[test]
fn a_client_without_text_keeps_the_buttons_under_timed_text_and_a_greeting() {
    let mut lcd = Setup::sized(16, 2).start();
    lcd.screen.set_notice(Some(Notice::new("greeting", NoticeKind::Greeting, &lcd.screen, lcd.now)));
    let keys = client(&mut lcd, own("keys;on"));
    assert_eq!(lcd.click("enter"), [key(keys, Press)]);
    timed_text(lcd.send("another program's text"), "row=1");
    assert_eq!(lcd.click("enter"), [key(keys, Press)]);
    client(&mut lcd, own("layer") + "a running program");
    assert_eq!(lcd.click("enter"), []);
}

#[test]
fn a_press_brings_a_covered_menu_to_the_front_and_chooses_nothing() {
    for place in ["row=1", "row=2", "row=2;columns=1"] {
        let mut lcd = Setup::sized(16, 2).start();
        client(&mut lcd, own("keys;on"));
        let bridge = client(&mut lcd, own("layer;priority=100;menu=on") + &own("keys;all") + "Power\n>Shut down");
        timed_text(&mut lcd, place);
        assert_ne!(lcd.rows(), ["Power", ">Shut down"]);
        assert_eq!(lcd.click("enter"), []);
        assert_eq!(lcd.rows(), ["Power", ">Shut down"]);
        assert_eq!(lcd.key("enter", Press), [key(bridge, Press)]);
        timed_text(&mut lcd, place);
        assert_eq!(lcd.key("enter", Click), []);
    }
}

#[test]
fn between_two_menus_the_picture_stays_and_no_other_program_gets_a_press() {
    let mut lcd = Setup::sized(16, 2).start();
    let dashboard = client(&mut lcd, own("layer;priority=-50") + &own("keys;on") + "status");
    client(&mut lcd, own("keys;peek"));
    for (button, choice) in [("enter", Some(0)), ("escape", None)] {
        let first = client(&mut lcd, menu("", &["a", "b"]));
        assert_eq!(lcd.click(button), [(first, Event::MenuClosed(choice))]);
        lcd.disconnect(first);
        lcd.pass(0.2);
        lcd.send_as(dashboard, "\rupdate");
        assert_eq!(lcd.click("enter"), []);
        assert_eq!(lcd.rows(), [">a", " b"]);
    }
    let second = client(&mut lcd, menu("", &["c", "d"]));
    assert_eq!((lcd.rows(), lcd.layer_count()), (vec![">c".into(), " d".into()], 2));
    assert_eq!(lcd.click("enter"), [(second, Event::MenuClosed(Some(0)))]);
    lcd.pass(0.25);
    assert_eq!(lcd.rows(), ["update", ""]);

    client(&mut lcd, menu("", &["e"]));
    lcd.click("enter");
    assert_eq!(lcd.send("Playing").rows(), ["Playing", ""]);
}

#[test]
fn a_menus_timeout_stands_still_while_it_is_covered() {
    for cover in [menu(";timeout=60", &["b"]), own("alert;for=60;text=Door")] {
        let mut lcd = Setup::sized(16, 2).start();
        let below = (client(&mut lcd, menu(";timeout=10", &["a"])), Event::MenuClosed(None));
        lcd.pass(4.0);
        client(&mut lcd, cover);
        lcd.pass(65.9);
        assert!(!lcd.events.contains(&below));
        lcd.pass(0.2);
        assert!(lcd.events.contains(&below));
    }
}

#[test]
fn nothing_follows_a_press_that_wakes() {
    for mode in ["keys;all", "keys;peek"] {
        let mut lcd = Setup::sized(16, 2).start();
        let listener = client(lcd.send("\x1b[L-"), own(mode));
        assert_eq!(lcd.click("enter"), [key(listener, Wake)]);
        assert_eq!(lcd.click("enter"), [key(listener, Press), key(listener, Click)]);
    }
}

#[test]
fn the_state_of_a_button_can_be_followed_through_a_hold_a_wake_and_an_alert() {
    let mut lcd = Setup::sized(16, 2).start();
    lcd.key("enter", Press);
    assert_eq!(lcd.send_as(0, own("keys;state")), [Reply::Event(key(0, Down).1)]);
    assert_eq!(lcd.key("enter", Click), [key(0, Release)]);
    assert_eq!(lcd.click("enter"), [key(0, Press), key(0, Click), key(0, Release)]);
    assert_eq!([lcd.key("enter", Press), lcd.key("enter", Hold)].concat(), [key(0, Press), key(0, Hold)]);
    lcd.send(own("alert;for=1;text=x"));
    assert_eq!(lcd.key("enter", Release), [key(0, Release)]);
    lcd.send("\x1b[L-").pass(1.0);
    assert_eq!(lcd.click("enter"), [key(0, Wake), key(0, Release)]);
    assert!(lcd.screen.buttons_down().is_empty());
}

#[test]
fn a_hold_ends_on_time_during_a_rehearsal() {
    let mut lcd = Setup::sized(16, 2).start();
    lcd.send("\x1b[?2026hheld".to_owned() + &own("rehearse")).pass(1.0);
    assert_eq!((lcd.rows(), lcd.deadline()), (vec!["held".into(), String::new()], None));
}

#[test]
fn a_warning_interrupts_the_default_priority_and_takes_no_presses() {
    let mut lcd = Setup::sized(16, 2).start();
    let dashboard = client(&mut lcd, own("layer;warning=on;for=5") + "Disk full");
    lcd.disconnect(dashboard);
    let program = client(&mut lcd, own("layer") + &own("keys;on") + "newer");
    assert_eq!(lcd.rows(), ["Disk full", ""]);
    assert_eq!(lcd.click("enter"), [key(program, Press)]);
    assert_eq!(lcd.send(own("layer;priority=2") + "higher").rows(), ["higher", ""]);
    lcd.send(own("leave") + &own("wake;off") + &own("line;for=9;clear=on;text=timed"));
    assert_eq!(lcd.click("enter"), []);
}

#[test]
fn a_hotkey_acts_after_three_seconds_whatever_is_shown_and_one_press_leaves_one_menu() {
    let mut lcd = Setup::sized(16, 2).start();
    let power = client(&mut lcd, own("hotkey;enter"));
    let program = client(&mut lcd, own("layer;priority=100") + &own("keys;on") + "21°C");
    let hotkey = (power, Event::Hotkey("enter".into()));
    lcd.key("enter", Press);
    lcd.pass(2.9);
    lcd.key("enter", Release);
    lcd.pass(1.0);
    assert_eq!(std::mem::take(&mut lcd.events), [key(program, Press)]);

    lcd.key("enter", Press);
    let settings = client(&mut lcd, menu("", &["Target"]));
    lcd.pass(9.0);
    lcd.key("enter", Release);
    let events = std::mem::take(&mut lcd.events);
    assert_eq!(events, [key(program, Press), hotkey.clone(), (settings, Event::MenuClosed(None))]);

    // A menu that was open before the press is left alone.
    client(&mut lcd, menu("", &["Target"]) + &own("alert;for=2;text=Door"));
    lcd.key("enter", Press);
    lcd.pass(3.0);
    assert_eq!((lcd.rows().remove(0), &lcd.events[..]), (">Target".into(), &[hotkey][..]));
}

#[test]
fn an_awaited_alert_tells_whether_a_button_ended_it() {
    let mut lcd = Setup::sized(16, 2).start();
    let timer = client(&mut lcd, own("alert;wait=on;text=Tea"));
    lcd.send(own("alert;text=Tea") + &own("alert;text=Door"));
    assert_eq!(lcd.click("enter"), []);
    assert_eq!(lcd.click("enter"), [(timer, Event::AlertEnded { by_button: true })]);
    let ends: [fn(&mut Lcd); 2] = [|lcd| lcd.pass(5.0), |lcd| _ = lcd.send(own("dismiss"))];
    for end in ends {
        lcd.events.clear();
        lcd.send_as(timer, own("alert;wait=on;text=Tea"));
        end(&mut lcd);
        assert_eq!(lcd.events, [(timer, Event::AlertEnded { by_button: false })]);
    }
}

#[test]
fn an_alert_can_last_forever_and_each_one_that_is_awaited_has_its_own_time_and_client() {
    let mut lcd = Setup::sized(16, 2).start();
    let [first, second, killed, brief] = ["forever", "forever", "forever", "1"]
        .map(|time| client(&mut lcd, own(&format!("alert;wait=on;for={time};text=Tea"))));
    lcd.disconnect(killed);
    for number in 0..100 {
        lcd.send(own(&format!("alert;text={number}")));
    }
    lcd.pass(200_000.0);
    assert_eq!((lcd.layer_count(), &lcd.events[..]), (2, &[(brief, Event::AlertEnded { by_button: false })][..]));
    assert_eq!(lcd.click("enter"), [first, second].map(|id| (id, Event::AlertEnded { by_button: true })));

    // Neither a shorter repeat nor a client that leaves ends an alert that nobody waits for.
    lcd.send(own("alert;for=forever;text=Door") + &own("alert;for=1;text=Door"));
    lcd.send_as(first, own("alert;wait=on;text=Door"));
    lcd.disconnect(first);
    lcd.pass(9.0);
    assert_eq!((lcd.layer_count(), lcd.rows().remove(0)), (1, "Door".into()));
}

#[test]
fn a_press_that_was_meant_for_a_menu_does_not_dismiss_the_alert_that_has_just_covered_it() {
    let mut lcd = Setup::sized(16, 2).start();
    client(&mut lcd, own("number;min=0;max=9"));
    let timer = client(&mut lcd, own("alert;wait=on;text=Tea"));
    lcd.pass(0.4);
    assert_eq!((lcd.click("enter"), lcd.screen.listening(&[], false, lcd.now)), (vec![], vec![]));
    lcd.send(own("alert;text=Tea")).pass(0.1);
    assert_eq!(lcd.click("enter"), [(timer, Event::AlertEnded { by_button: true })]);
}

#[test]
fn a_hotkey_leaves_an_alert_and_any_shorter_press_dismisses_it() {
    let mut lcd = Setup::sized(16, 2).start();
    let power = client(&mut lcd, own("hotkey;enter"));
    let timer = lcd.connect();
    let answered = (timer, Event::AlertEnded { by_button: true });
    for (seconds, end, event) in [
        (0.1, Click, answered.clone()),
        (2.0, Release, answered),
        (3.0, Release, (power, Event::Hotkey("enter".into()))),
    ] {
        lcd.send_as(timer, own("alert;wait=on;for=forever;text=Tea"));
        lcd.key("enter", Press);
        lcd.pass(seconds);
        lcd.key("enter", end);
        assert_eq!(std::mem::take(&mut lcd.events), [event]);
    }
    assert_eq!(lcd.rows(), ["Tea", ""]);
}
