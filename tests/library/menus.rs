//! The daemon's menu: how it looks, and what the keys do.

use lcdterm::internals::*;

use crate::lcd::*;

fn open(lcd: &mut Lcd, options: &str, items: &[&str]) -> Vec<Reply> {
    let items = String::from_iter(items.iter().map(|item| own(&format!("item;text={item}"))));
    lcd.send_as(0, items + &own(&format!("menu{options}")))
}

fn act(lcd: &mut Lcd, name: &str, action: KeyAction) -> Option<Event> {
    lcd.key(name, action).pop().map(|(_, event)| event)
}

fn click(lcd: &mut Lcd, name: &str) -> Option<Event> {
    lcd.click(name).pop().map(|(_, event)| event)
}

fn wait(lcd: &mut Lcd, seconds: f64) -> Option<Event> {
    lcd.events.clear();
    lcd.pass(seconds);
    lcd.events.pop().map(|(_, event)| event)
}

#[test]
fn a_menu_marks_its_item_shows_that_there_are_more_and_gives_the_screen_back() {
    let mut lcd = Setup::sized(8, 4).start();
    lcd.send("below");
    open(&mut lcd, ";text=Pi", &["one", "two", "three", "four", "five"]);
    assert_eq!(lcd.rows(), ["Pi", ">one", " two", " three ↓"]);
    for key in ["down", "cw", "down"] {
        click(&mut lcd, key);
    }
    assert_eq!(lcd.rows(), ["Pi", " two   ↑", " three", ">four  ↓"]);
    for key in ["up", "ccw", "up", "up"] {
        click(&mut lcd, key);
    }
    assert_eq!(lcd.rows(), ["Pi", " three ↑", " four", ">five"]);
    assert_eq!(click(&mut lcd, "enter"), Some(Event::MenuClosed(Some(4))));
    lcd.pass(0.25);
    assert_eq!(lcd.rows(), ["below", "", "", ""]);
}

#[test]
fn every_size_keeps_the_current_item_in_view() {
    let items = ["a", "b", "c", "d", "e", "f"];
    for (columns, rows) in [(8, 1), (16, 1), (8, 2), (16, 2), (40, 2), (20, 4), (40, 4)] {
        for title in ["", ";text=T"] {
            let mut lcd = Setup::sized(columns, rows).start();
            open(&mut lcd, title, &items);
            for item in items.repeat(2) {
                let marked = Vec::from_iter(lcd.rows().into_iter().filter(|row| row.contains('>')));
                assert!(marked.len() == 1 && marked[0].contains(item), "{:?}", lcd.rows());
                assert!(lcd.rows().concat().contains(['↑', '↓', '↕']));
                click(&mut lcd, "down");
            }
        }
    }
}

#[test]
fn a_long_item_scrolls_while_it_is_current_and_one_row_has_the_title_too() {
    let mut lcd = Setup::sized(8, 2).start();
    open(&mut lcd, "", &["0123456789", "abcdefghij"]);
    wait(&mut lcd, 1.25);
    assert_eq!(lcd.rows(), [">3456789", " abcdefg"]);
    click(&mut lcd, "down");
    assert_eq!(lcd.rows(), [" 0123456", ">abcdefg"]);

    let mut lcd = Setup::sized(16, 1).start();
    open(&mut lcd, ";text=Shut down?", &["No", "Yes, right now"]);
    assert_eq!(lcd.rows(), ["Shut down?>No  ↓"]);
    click(&mut lcd, "down");
    assert_eq!(lcd.rows(), [">Yes, right now↑"]);
}

#[test]
fn escape_left_a_held_enter_and_the_timeout_go_back() {
    let mut lcd = Setup::sized(16, 2).start();
    let back = Some(Event::MenuClosed(None));
    for key in ["escape", "left"] {
        open(&mut lcd, "", &["a"]);
        assert_eq!(click(&mut lcd, key), back);
    }
    open(&mut lcd, "", &["a"]);
    assert_eq!(act(&mut lcd, "enter", KeyAction::Press), None);
    assert_eq!(act(&mut lcd, "enter", KeyAction::Hold), back);

    open(&mut lcd, ";timeout=10", &["a", "b"]);
    assert_eq!(wait(&mut lcd, 9.0), None);
    click(&mut lcd, "down");
    assert_eq!(wait(&mut lcd, 9.0), None);
    assert_eq!(wait(&mut lcd, 1.0), back);
    assert_eq!(lcd.layer_count(), 0);
}

#[test]
fn a_press_from_before_the_menu_or_one_that_wakes_chooses_nothing() {
    let mut lcd = Setup::sized(16, 2).start();
    for name in ["enter", "down"] {
        act(&mut lcd, name, KeyAction::Press);
    }
    lcd.send("\x1b[L-");
    open(&mut lcd, "", &["a", "b"]);
    for (name, action) in [("enter", KeyAction::Click), ("down", KeyAction::Repeat)] {
        assert_eq!(act(&mut lcd, name, action), None);
    }
    assert_eq!(click(&mut lcd, "enter"), None);
    assert_eq!(lcd.rows(), [">a", " b"]);
}

#[test]
fn items_keep_rom_codes_and_custom_characters() {
    let mut lcd = Setup::sized(16, 2).start();
    lcd.send(b"\x1b[LG1000a1f1f0e040000;\x1b]44780;item;text=21\xdf \x01 \xc3\xa9\x07\x1b]44780;menu\x07");
    assert_eq!(lcd.text()[0], ">21ﾟ \u{1} é");
}

#[test]
fn a_menu_that_is_empty_or_too_long_is_refused_whole() {
    let mut lcd = Setup::sized(16, 2).start();
    assert_refused(&open(&mut lcd, "", &[]), "no items");
    assert_refused(&open(&mut lcd, "", &vec!["x"; MAX_MENU_ITEMS + 1]), "50000 items");
    assert_refused(&open(&mut lcd, "", &vec![&*"x".repeat(4096); 769]), "3 MiB");
    assert_eq!(open(&mut lcd, "", &vec!["x"; MAX_MENU_ITEMS]), []);
    click(&mut lcd, "up");
    assert_eq!(click(&mut lcd, "enter"), Some(Event::MenuClosed(Some(MAX_MENU_ITEMS - 1))));
}
