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
    for key in ["down", "cw", "up", "ccw", "down", "down"] {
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
            for item in items {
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
    assert_eq!(open(&mut lcd, ";selected=50000", &vec!["x"; MAX_MENU_ITEMS]), []);
    assert_eq!(click(&mut lcd, "enter"), Some(Event::MenuClosed(Some(MAX_MENU_ITEMS - 1))));
}

const SIZES: [(usize, usize); 7] = [(8, 1), (16, 1), (8, 2), (16, 2), (40, 2), (20, 4), (40, 4)];

fn value(text: &str) -> Option<Event> {
    Some(Event::Value(text.into()))
}

/// What the last of those buttons causes.
fn clicks(lcd: &mut Lcd, names: &str) -> Option<Event> {
    names.split(' ').map(|name| click(lcd, name)).last().flatten()
}

#[test]
fn a_list_and_a_number_stop_at_their_ends_unless_the_buttons_move_only_one_way() {
    for (wraps, past_first, past_last) in [(false, 0, 2), (true, 2, 0)] {
        let mut lcd = Setup::sized(16, 2).start();
        lcd.screen.wraps_menus = wraps;
        for (keys, index) in [("up enter", past_first), ("down down down enter", past_last)] {
            open(&mut lcd, "", &["0", "1", "2"]);
            assert_eq!(clicks(&mut lcd, keys), Some(Event::MenuClosed(Some(index))));
        }
        for (keys, number) in [("ccw enter", past_first), ("cw up cw enter", past_last)] {
            lcd.send(own("number;min=0;max=2"));
            assert_eq!(clicks(&mut lcd, keys), value(&number.to_string()));
        }
    }
}

#[test]
fn a_title_of_two_lines_has_two_rows_where_there_is_room() {
    for (height, rows) in [
        (4, &["Delete", "a.txt?", ">No", " Yes"][..]),
        (2, &["Delete a.txt?", ">No                ↓"]),
        (1, &["Delete a.txt?>No   ↓"]),
    ] {
        let mut lcd = Setup::sized(20, height).start();
        open(&mut lcd, ";text=Delete\x1fa.txt?", &["No", "Yes"]);
        assert_eq!(lcd.rows(), rows);
    }
}

#[test]
fn a_number_is_exact_and_has_the_decimals_of_its_step() {
    let mut lcd = Setup::sized(16, 2).start();
    for (arguments, keys, result) in [
        ("min=0;max=1;step=0.1", "up up up", "0.3"),
        ("min=-1;max=1;step=0.25;value=0.25", "down down", "-0.25"),
        ("min=-1;max=1;step=0.1;value=-0.1", "up", "0.0"),
        ("min=0;max=10;step=3;value=9", "up", "10"),
        ("min=0;max=10;step=3;value=10", "down", "9"),
        ("min=5;max=30;step=0.5;value=21.3", "right", "21.3"),
        ("min=5;max=30;step=0.5;value=21.3", "up", "21.5"),
        ("min=0.30000000000000004;max=9;step=0.10", "right", "0.30"),
        ("min=-2.5;max=2.5;value=-2.5", "down", "-2.5"),
        ("min=0;max=30;value=20.5", "right", "20.5"),
        ("min=0;max=30;value=20.5", "up", "21"),
        ("min=0;max=30;value=20.50", "down", "20"),
        ("min=0.25;max=2;step=0.5", "right", "0.25"),
        ("min=0.25;max=2;step=0.5", "up", "0.75"),
        ("min=0.25;max=2;step=0.5", "up up up up", "2.0"),
        ("min=0.2;max=0.4", "up", "0.4"),
        ("min=-999999999999999999;max=999999999999999999;step=0.000000001", "up", "-999999999999999998.999999999"),
    ] {
        assert_eq!(lcd.send_as(0, own(&format!("number;{arguments}"))), []);
        assert_eq!(clicks(&mut lcd, &format!("{keys} enter")), value(result), "{arguments}");
    }
    for (arguments, words) in [
        ("min=1", "max=NUMBER"),
        ("min=2;max=1", "not above"),
        ("min=0;max=1;step=0", "above 0"),
        ("min=0;max=1;value=2", "from 0 to 1"),
        ("min=0;max=1e9", "such as 20"),
    ] {
        assert_refused(&lcd.send_as(0, own(&format!("number;{arguments}"))), words);
    }
}

#[test]
fn a_number_moves_faster_only_while_a_button_is_held_or_the_knob_is_spun() {
    let after = |max: u32, name: &str, action: KeyAction, moves: usize, apart: f64| {
        let mut lcd = Setup::sized(16, 2).start();
        lcd.send(own(&format!("number;min=0;max={max}")));
        act(&mut lcd, name, KeyAction::Press);
        for _ in 1..moves {
            lcd.pass(apart);
            act(&mut lcd, name, action);
        }
        lcd.pass(1.0);
        clicks(&mut lcd, "down enter")
    };
    assert_eq!(after(1000, "up", KeyAction::Repeat, 70, 0.1), value("999"));
    assert_eq!(after(1000, "cw", KeyAction::Press, 70, 0.03), value("999"));
    assert_eq!(after(1000, "cw", KeyAction::Press, 70, 0.2), value("69"));
    assert_eq!(after(1000, "up", KeyAction::Press, 70, 0.03), value("69"));
    assert_eq!(after(50, "cw", KeyAction::Press, 40, 0.03), value("39"));
}

#[test]
fn a_number_is_whole_on_every_size() {
    let pictures: [&[&str]; 7] = [
        &[" 21.5°C↕"],
        &["Heat 21.5°C    ↕"],
        &["Heat", " 21.5°C↕"],
        &["Heat", "     21.5°C    ↕"],
        &["Heat", "                 21.5°C                ↕"],
        &["Heat", "       21.5°C      ↕", "█████████████▏", "5.0             30.0"],
        &[
            "Heat",
            "                 21.5°C                ↕",
            "██████████████████████████▍",
            "5.0                                 30.0",
        ],
    ];
    for ((columns, rows), picture) in SIZES.into_iter().zip(pictures) {
        let mut lcd = Setup::sized(columns, rows).start();
        lcd.send(own("unit;text=°C") + &own("number;min=5;max=30;step=0.5;value=21;text=Heat"));
        click(&mut lcd, "cw");
        assert_eq!(lcd.text(), picture);
    }
}

/// What is in brackets. A bracket inside a group of punctuation has no space on its outer side.
fn current_entry(lcd: &Lcd) -> String {
    let rows = lcd.text();
    let row = rows.iter().rfind(|row| row.contains('[')).map_or(String::new(), |row| format!("{row} "));
    let end = row.rfind("] ").unwrap_or(0);
    let start = row[..end].rfind(" [").map(|space| space + 1).or(row[..end].find('['));
    row[start.map_or(0, |bracket| bracket + 1)..end].into()
}

/// Goes to the entry that `is_wanted` by the shorter way, reading only the display, and chooses it. Returns the clicks.
fn choose(lcd: &mut Lcd, is_wanted: impl Fn(&str) -> bool) -> usize {
    // This also brings back the entry, if a single row is showing only the text.
    clicks(lcd, "cw ccw");
    for distance in 0..20 {
        for (there, back) in [("cw", "ccw"), ("ccw", "cw")] {
            (0..distance).for_each(|_| _ = click(lcd, there));
            if is_wanted(&current_entry(lcd)) {
                click(lcd, "enter");
                return distance + 1;
            }
            (0..distance).for_each(|_| _ = click(lcd, back));
        }
    }
    panic!("no such entry: {:?}", lcd.text());
}

fn type_character(lcd: &mut Lcd, character: char) -> usize {
    let is_action = |entry: &str| ["OK", "Del", "Cancel", "Space"].contains(&entry);
    choose(lcd, |entry| entry.contains(character) && !is_action(entry))
        + choose(lcd, |entry| entry == character.to_string())
}

#[test]
fn a_password_takes_few_clicks_on_every_size_and_a_secret_is_never_shown() {
    for (columns, rows) in SIZES {
        for secret in ["off", "on"] {
            let mut lcd = Setup::sized(columns, rows).start();
            lcd.send(own(&format!("input;secret={secret};text=Key")));
            let first_entry = current_entry(&lcd);
            let mut count = 0;
            for character in "Tr0ub4dor&3x".chars() {
                count += type_character(&mut lcd, character);
                let shown = lcd.text().concat();
                assert!(shown.contains(if secret == "on" { '*' } else { character }), "{shown}");
                assert!(secret == "off" || rows == 1 || current_entry(&lcd) == first_entry, "{shown}");
            }
            assert_eq!(lcd.text().concat().contains("&3x"), secret == "off", "{:?}", lcd.text());
            count += choose(&mut lcd, |entry| entry == "OK");
            assert_eq!(lcd.events.pop().map(|(_, event)| event), value("Tr0ub4dor&3x"));
            assert!(count <= 125, "{count} clicks");
        }
    }
}

#[test]
fn text_can_be_deleted_finished_and_cancelled() {
    let mut lcd = Setup::sized(16, 2).start();
    lcd.send(own("input;text=Name"));
    assert_eq!(lcd.text(), ["Name _", "Del OK [abcdef]"]);
    clicks(&mut lcd, "enter down");
    assert_eq!(lcd.text(), ["Name _", "ack a [b] c d e"]);
    assert_eq!(clicks(&mut lcd, "escape"), None);
    assert_eq!(clicks(&mut lcd, "up up up enter"), Some(Event::MenuClosed(None)));

    lcd.send(own("chars;text=01;") + &own("value;text=a cafe\u{301}") + &own("input"));
    assert_eq!(lcd.text(), ["a cafe\u{301}_", "Cancel Del [OK]"]);
    assert_eq!(clicks(&mut lcd, "up enter up up enter down down down enter"), value("a caf;"));
    lcd.send(own("input;timeout=5"));
    assert_eq!(wait(&mut lcd, 5.0), Some(Event::MenuTimedOut));
    assert_refused(&lcd.send_as(0, own("value;text=\x01") + &own("input")), "control characters");
}

#[test]
fn an_editor_opens_with_its_value_in_view_however_long_the_title_is() {
    let digits = |text: &str| own("chars;text=0-9") + &own(&format!("value;text={text}")) + "\x1b]44780;input";
    let number = own("unit;text=°C") + "\x1b]44780;number;min=5;max=30;value=21";
    for (columns, rows) in SIZES {
        let cursor = if rows == 1 { "i[OK]" } else { "tti_" };
        for (editor, value) in [(&number, "21°C"), (&digits("Spaghetti"), cursor), (&digits(&"tti".repeat(30)), cursor)]
        {
            let mut lcd = Setup::sized(columns, rows).start();
            lcd.send(format!("{editor};text=Timer name for the second oven of the kitchen\x07"));
            assert!(lcd.text()[0].starts_with("Tim") || columns == 8, "{:?}", lcd.text());
            for _ in 0..20 {
                assert!(lcd.text().iter().any(|row| row.contains(value)), "{:?}", lcd.text());
                lcd.pass(0.5);
            }
        }
    }
}

#[test]
fn the_characters_can_be_given_as_ranges() {
    for (chars, offered) in
        [("a-cX-Z7-9", "abcXYZ789"), ("-a-c", "-abc"), ("+-.", "+-."), ("c-a", "c-a"), ("Z-a", "Z-a")]
    {
        let mut lcd = Setup::sized(16, 2).start();
        lcd.send(own(&format!("chars;text={chars}")) + &own("input"));
        clicks(&mut lcd, &("enter down ".repeat(offered.len()) + "down down"));
        assert_eq!(click(&mut lcd, "enter"), value(offered), "{chars}");
    }
}
