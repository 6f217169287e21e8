//! The menus of LCDproc's clients, from their commands and the keys through to the simulated glass.

use lcdterm::internals::{KeyAction, KeyEvent, KeyMode};
use serde_json::Value;

use super::{Bench, latin_1};

const SIX_BUTTONS: &str = "up down left right enter escape";
const THREE_BUTTONS: &str = "up down enter";
const KNOB: &str = "cw ccw enter";

impl Bench {
    fn with_buttons(columns: usize, rows: usize, buttons: &str) -> Self {
        let mut bench = Self::new(columns, rows);
        bench.server.set_buttons(&buttons.split(' ').map(String::from).collect::<Vec<_>>());
        bench
    }

    /// With a client called Pi, whose root menu has an item for each `ID TYPE ...`.
    fn with_items(mut self, items: &[&str]) -> Self {
        self.say("hello\nclient_set -name Pi");
        for item in items {
            self.obeys(&format!("menu_add_item {{}} {item}"));
        }
        self
    }

    /// Clicks each of `keys`, where `hold` is a long press of `enter`. Returns what the clients are sent.
    fn press(&mut self, keys: &str) -> Vec<String> {
        let mut heard = Vec::new();
        for key in keys.split(' ') {
            let (name, end) = if key == "hold" { ("enter", KeyAction::Hold) } else { (key, KeyAction::Click) };
            self.server.handle_key(&KeyEvent::new(name, KeyAction::Press));
            self.server.handle_key(&KeyEvent::new(name, end));
            heard.extend(self.pass(0));
        }
        heard
    }

    /// The values that `keys` make the server send.
    fn updates(&mut self, keys: &str) -> Vec<String> {
        self.press(keys).iter().filter_map(|line| line.strip_prefix("menuevent update ")).map(String::from).collect()
    }

    fn look(&self) -> String {
        self.lcd.text().join("/").trim_end_matches('/').to_owned()
    }

    fn cursor(&self) -> Option<(usize, usize)> {
        self.lcd.frame().cursor.position.map(|position| (position.row, position.column))
    }
}

fn six_buttons(items: &[&str]) -> Bench {
    Bench::with_buttons(20, 4, SIX_BUTTONS).with_items(items)
}

#[test]
fn every_recorded_menu_session_goes_as_it_did_with_lcdd() {
    let cases: Vec<_> = include_str!("../data/lcdproc-menu-cases.jsonl").lines().collect();
    assert_eq!(cases.len(), 60);
    for case in cases.into_iter().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let mut bench = Bench::with_buttons(20, 4, SIX_BUTTONS);
        for (index, step) in case["steps"].as_array().unwrap().iter().enumerate() {
            let context = format!("{}, step {index}: {step}", case["name"]);
            let mut heard = match step["key"].as_str() {
                Some(key) => bench.press(key),
                None => bench.say(latin_1(&step["send"])),
            };
            if let Some(reply) = step["reply"].as_str() {
                assert!(heard.pop().unwrap().starts_with(reply), "{context}");
            }
            let events = step["events"].as_array().unwrap().iter().map(|event| event.as_str().unwrap().trim_end());
            assert_eq!(heard, events.collect::<Vec<_>>(), "{context}");
        }
    }
}

#[test]
fn escape_or_holding_enter_opens_the_menu_over_the_screens() {
    for back in ["escape", "hold"] {
        let mut bench = Bench::showing(16, 2, &["w string: 1 1 screen"]);
        assert!(bench.press(back).is_empty());
        assert_eq!(bench.server.key_mode(), KeyMode::Off);
        bench = bench.with_items(&["a action Backup"]);
        assert_eq!(bench.server.key_mode(), KeyMode::All);
        assert!(bench.press("enter up left").is_empty());
        assert_eq!(bench.press(back), ["menuevent enter _client_menu_", "ignore s"]);
        assert_eq!((bench.look(), bench.server.due()), ("Pi/>Backup".into(), None));
        assert_eq!(bench.press(back), ["menuevent leave _client_menu_", "listen s"]);
        assert_eq!(bench.look(), "screen");
    }
}

#[test]
fn several_clients_are_listed_by_name_and_may_leave_at_any_time() {
    let mut bench = six_buttons(&["a action Backup"]);
    let other = bench.join();
    assert_eq!(bench.say_as(other, "client_set -name Radio\nmenu_add_item {} a action Play"), ["success"; 2]);
    assert!(bench.press("escape down").is_empty());
    assert_eq!(bench.look(), "Menus/ Pi →/>Radio →");
    bench.press("enter");
    bench.server.handle_key(&KeyEvent::new("enter", KeyAction::Click));
    assert_eq!(bench.server.take_responses().iter().map(|(to, _)| *to).collect::<Vec<_>>(), [other]);
    bench.press("escape");
    assert_eq!(bench.look(), "Menus/ Pi →/>Radio →");
    bench.server.disconnect(other);
    bench.pass(1);
    assert_eq!(bench.look(), "Menus/>Pi →");
    bench.press("enter");
    assert_eq!(bench.say("menu_del_item {} a"), ["menuevent leave _client_menu_", "success"]);
    bench.pass(1);
    assert_eq!((bench.lcd.layer_count(), bench.server.key_mode()), (0, KeyMode::Off));
}

#[test]
fn the_main_menu_is_what_escape_opens_until_it_is_deleted() {
    let mut bench = six_buttons(&["a action A", "m menu M"]);
    bench.obeys("menu_set_main m");
    assert_eq!(bench.press("escape"), ["menuevent enter m"]);
    assert_eq!(bench.look(), "M/(empty)");
    assert_eq!(bench.press("down enter escape"), ["menuevent leave m"]);
    bench.obeys("menu_del_item {} m");
    assert_eq!(bench.press("escape"), ["menuevent enter _client_menu_"]);
}

#[test]
fn a_reserved_key_stays_with_its_client() {
    let mut bench = Bench::showing(16, 2, &[]).with_items(&["a action A", "b action B"]);
    bench.obeys("client_add_key Escape Enter Down");
    assert_eq!(bench.press("escape hold"), ["key Escape", "key Enter"]);

    // The client answers a press by opening its menu, before the button is released.
    bench.server.handle_key(&KeyEvent::new("enter", KeyAction::Press));
    assert_eq!(bench.say("menu_goto {}"), ["key Enter", "menuevent enter _client_menu_", "success"]);
    bench.server.handle_key(&KeyEvent::new("enter", KeyAction::Click));
    assert_eq!(bench.pass(1), ["ignore s"]);

    assert_eq!(bench.press("down enter"), ["menuevent select b"], "shared keys need a visible screen");
    bench.obeys("client_add_key -exclusively Up");
    assert_eq!(bench.press("up enter"), ["key Up", "menuevent select b"]);
}

#[test]
fn a_press_that_wakes_the_backlight_is_a_key_for_clients_and_nothing_for_menus() {
    let mut bench = six_buttons(&["a action A"]);
    bench.obeys("client_add_key -exclusively Up");
    for name in ["escape", "up"] {
        bench.server.handle_key(&KeyEvent::new(name, KeyAction::Wake));
    }
    assert_eq!(bench.pass(1), ["key Up"]);
}

#[test]
fn holding_a_button_repeats_in_a_menu_but_not_for_a_client() {
    let mut bench = six_buttons(&["s slider S"]);
    bench.say("menu_goto s\nclient_add_key -exclusively Down");
    for name in ["up", "down"] {
        for action in [KeyAction::Press, KeyAction::Repeat, KeyAction::Hold] {
            bench.server.handle_key(&KeyEvent::new(name, action));
        }
    }
    assert_eq!(bench.heard(), ["menuevent plus s 26", "menuevent plus s 27", "key Down"]);
}

#[test]
fn three_buttons_or_a_knob_can_change_every_type_of_item() {
    let items = [
        "c checkbox",
        "r ring -strings a\\tb",
        "s slider",
        "n numeric -minvalue -99 -value 5",
        "t alpha -maxlength 2",
        "i ip -value 10.0.0.1",
    ];
    for (buttons, next, more, less) in [(THREE_BUTTONS, "down", "up", "down"), (KNOB, "cw", "cw", "ccw")] {
        let mut bench = Bench::with_buttons(16, 2, buttons).with_items(&items);
        assert_eq!(bench.updates(&format!("hold enter {next} enter {next} enter")), ["c on", "r 1"]);
        assert_eq!(bench.press(&format!("{more} {less}")), ["menuevent plus s 26", "menuevent minus s 25"]);
        bench.press("enter");
        assert_eq!(bench.updates(&format!("{next} enter {more} enter enter {less} enter enter")), ["n -59"]);
        assert!(bench.updates(&format!("{next} enter {more} enter {more} {more} enter {more}")).is_empty());
        assert_eq!(bench.updates("enter"), ["t AB"]);
        assert!(bench.updates(&format!("{next} enter {more}{}", " enter".repeat(11))).is_empty());
        assert_eq!(bench.updates(&format!("{less} enter")), ["i 110.0.0.0"]);
        assert!(bench.updates(&format!("enter {more} enter hold hold")).is_empty());
        assert_eq!(bench.press("hold"), ["menuevent leave _client_menu_"]);
    }
}

#[test]
fn a_knob_that_slips_while_it_is_pushed_still_opens_the_menu() {
    let mut bench = Bench::with_buttons(16, 2, KNOB).with_items(&["a action A"]);
    for (name, action) in [("enter", KeyAction::Press), ("cw", KeyAction::Press), ("enter", KeyAction::Hold)] {
        bench.server.handle_key(&KeyEvent::new(name, action));
    }
    assert_eq!(bench.heard(), ["menuevent enter _client_menu_"]);
}

#[test]
fn an_ipv6_address_is_edited_in_hex_and_an_invalid_one_starts_from_zero() {
    let mut bench = six_buttons(&["i ip I -v6 true -value FE80:0:0:0:0:0:0:01"]);
    assert_eq!(bench.updates("escape enter down right right right right down enter"), ["i ee80:ffff:0:0:0:0:0:1"]);
    bench.obeys("menu_set_item {} i -value ::1");
    assert!(bench.updates("enter enter").is_empty());
    assert_eq!(bench.updates("up enter"), ["i 1000:0:0:0:0:0:0:0"]);
}

#[test]
fn text_is_edited_by_character_and_goes_back_in_the_encoding_that_it_came_in() {
    for (options, wanted) in [
        ("-value żółwik -allowed_extra żźA".as_bytes(), "źół".as_bytes()),
        (b"-value \xe4\xf6\xfcx -allowed_extra \xe4\xe9", b"\xe9\xf6\xfc"),
    ] {
        let mut bench = six_buttons(&["t alpha T -maxlength 3"]);
        bench.say([b"menu_set_item {} t ", options].concat());
        bench.press("escape enter up");
        bench.server.handle_key(&KeyEvent::new("enter", KeyAction::Press));
        bench.server.handle_key(&KeyEvent::new("enter", KeyAction::Click));
        assert_eq!(bench.server.take_responses()[0].1.encode(), [b"menuevent update t ", wanted, b"\n"].concat());
    }
}

#[test]
fn a_password_shows_only_the_character_under_the_cursor() {
    let mut bench = Bench::with_buttons(16, 2, SIX_BUTTONS).with_items(&["p alpha PIN -value 123 -password_char *"]);
    bench.press("escape");
    assert_eq!(bench.look(), "Pi/>PIN: ***");
    bench.press("enter right");
    assert_eq!(bench.look(), "PIN/*2*↵");
}

#[test]
fn a_value_that_is_refused_says_what_is_allowed() {
    let mut bench = Bench::with_buttons(16, 2, SIX_BUTTONS).with_items(&["n numeric Hour -maxvalue 23 -value 19"]);
    assert!(bench.updates("escape enter up right enter").is_empty());
    assert_eq!((bench.look(), bench.cursor()), ("0 to 23/29↵".into(), Some((1, 0))));
    bench.press("down");
    assert_eq!(bench.look(), "Hour/19↵");
}

#[test]
fn menus_and_editors_suit_every_size() {
    let items = [
        "c checkbox Wi-Fi -value on",
        "r ring Mode -strings Radio\\tPodcast",
        "s slider Volume -mintext - -maxtext +",
        "n numeric Alarm -value 7",
        "i ip Server",
        "m menu More",
    ];
    let keys = ["escape", "down enter", "down enter", "escape down enter right", "enter down enter"];
    #[rustfmt::skip]
    let sizes: [(usize, usize, [&str; 5]); 5] = [
        (8, 1, ["Pi>☒ Wi↓", ">Podcas↕", "█···  25", "Alarm 7↵", "192.168."]),
        (16, 1, ["Pi>☒ Wi-Fi     ↓", ">Mode: Podcast ↕", "Volume █▏···  25", "Alarm 7↵", "192.168.001.245"]),
        (16, 2, ["Pi/>☒ Wi-Fi       ↓", "Pi/>Mode: Podcast ↕", "Volume        25/-███▍··········+", "Alarm/7↵", "Server/192.168.001.245"]),
        (20, 4, [
            "Pi/>☒ Wi-Fi/ Mode: Radio/ Volume: 25        ↓", "Pi/ ☒ Wi-Fi/>Mode: Podcast/ Volume: 25        ↓",
            "Volume            25/-████▍·············+", "Alarm/7↵/0 to 100", "Server/192.168.001.245/IPv4 address",
        ]),
        (40, 4, [
            "Pi/>☒ Wi-Fi/ Mode: Radio/ Volume: 25                            ↓",
            "Pi/ ☒ Wi-Fi/>Mode: Podcast/ Volume: 25                            ↓",
            "Volume                                25/-█████████▍····························+",
            "Alarm/7↵/0 to 100", "Server/192.168.001.245/IPv4 address",
        ]),
    ];
    for (columns, rows, wanted) in sizes {
        let mut bench = Bench::with_buttons(columns, rows, SIX_BUTTONS).with_items(&items);
        let look = |keys| {
            bench.press(keys);
            bench.look().replace('\0', "☒")
        };
        assert_eq!(keys.map(look), wanted, "{columns}x{rows}");
        bench.press(&["right"; 11].join(" "));
        let (row, column) = bench.cursor().unwrap();
        assert!(String::from_iter(bench.lcd.text()[row].chars().take(column + 1)).ends_with(".001.245"));
    }
}

#[test]
fn a_long_item_scrolls_from_its_start_after_each_key() {
    let mut bench = Bench::with_buttons(8, 2, SIX_BUTTONS).with_items(&["a action {Start the backup}"]);
    bench.pass(1000);
    bench.press("escape");
    assert_eq!(bench.look(), "Pi/>Start t");
    assert!(bench.film_text(40).contains(&"Pi/> backup".into()));
    bench.press("down");
    assert_eq!(bench.look(), "Pi/>Start t");
}

#[test]
fn hiding_or_deleting_rows_leaves_the_cursor_on_a_row() {
    let mut bench = six_buttons(&["a action A", "b action B", "c action C", "d action D"]);
    bench.press("escape down down");
    let steps = [
        ("menu_set_item {} a -is_hidden true", "c"),
        ("menu_set_item {} c -is_hidden true", "b"),
        ("menu_del_item {} b", "d"),
    ];
    for (line, row) in steps {
        bench.obeys(line);
        assert_eq!(bench.press("enter"), [format!("menuevent select {row}")], "{line}");
    }
    bench.obeys("menu_set_item {} d -is_hidden true");
    assert_eq!(bench.press("enter escape"), ["menuevent leave _client_menu_"]);
    assert_eq!(bench.say("menu_set_item {} a -is_hidden false\nmenu_set_item {} d -is_hidden false"), ["success"; 2]);
    bench.say("menu_goto d");
    assert_eq!(bench.press("enter"), ["menuevent select d"]);
}

#[test]
fn a_wrong_command_gets_one_huh_and_changes_nothing() {
    let mut bench = six_buttons(&["s slider S -value 150 -maxvalue 200", "a action A"]);
    let wrong = [
        "menu_add_item {} s action",
        "menu_add_item {} {} action",
        "menu_add_item a b action",
        "menu_add_item no b action",
        "menu_add_item {} b button",
        "menu_add_item {} b action B -value 1",
        "menu_add_item {} b menu B -next a",
        "menu_add_item {} b ring B -value -1",
        "menu_set_item {} s -value 7 -stepsize 1.5",
        "menu_set_item {} s -value 7 -text",
        "menu_del_item {} no",
        "menu_goto s no",
        "menu_set_main no",
    ];
    for line in wrong {
        assert!(matches!(&bench.say(line)[..], [reply] if reply.starts_with("huh? ")), "{line}");
    }
    let other = bench.join();
    assert!(bench.say_as(other, "menu_add_item {} a action")[0].contains("client_set -name"));
    assert!(bench.say_as(other, "menu_goto s")[0].starts_with("huh? "));
    bench.press("escape");
    assert_eq!(bench.look(), "Pi/>S: 150/ A");
}

#[test]
fn dismissing_closes_the_menu_and_hides_the_screen_under_it() {
    let mut bench = Bench::showing(16, 2, &[]).with_items(&["a action A"]);
    bench.press("escape");
    bench.server.dismiss();
    assert_eq!(bench.pass(1), ["menuevent leave _client_menu_", "listen s"]);
    assert_eq!(bench.lcd.layer_count(), 0);
    bench.press("escape");
    assert_eq!(bench.look(), "Pi/>A");
}

#[test]
fn menus_and_screens_share_the_memory_limits() {
    let long = "x".repeat(7000);
    let texts = ["action -text", "ring -strings", "slider -mintext", "alpha -allowed_extra", "ip -value"];
    for (item_type, option) in texts.map(|text| text.split_once(' ').unwrap()) {
        let mut bench = six_buttons(&[]);
        let line = |n| format!("menu_add_item {{}} {n} {item_type}\nmenu_set_item {{}} {n} {option} {long}");
        assert_eq!((0..100).position(|n| bench.say(line(n)) != ["success"; 2]), Some(54), "{option}");
        assert!(bench.say(format!("screen_add {long}"))[0].starts_with("huh? "));
        bench.obeys(&format!("menu_del_item {{}} 0\nscreen_add {long}"));
    }

    // Each menu is inside the one before.
    let mut bench = six_buttons(&[]);
    let fill = |_| {
        let client = bench.join();
        bench.say_as(client, "client_set -name c\nmenu_add_item {} 0 menu");
        (0..2000).position(|n| bench.say_as(client, format!("menu_add_item {n} {} menu", n + 1)) != ["success"])
    };
    // An item costs 256 bytes and its id, so 384 KiB hold some 1,500 and 1 MiB some 4,000.
    assert_eq!([(); 4].map(fill), [Some(1514), Some(1514), Some(1011), Some(0)]);
}
