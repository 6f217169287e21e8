//! The grammar of the configuration file, and how setup edits one.

#[path = "../../.fuzz/exercise_configuration.rs"]
mod exercise;

use exercise::{as_toml_reads_it, exercise, items};
use lcdterm::internals::config::{Document, RawSettings, Settings, all_keys};
use proptest::prelude::*;
use proptest::sample::select;

const LENIENT_LINES: [&str; 7] = [
    "wrap = yes",
    "Size: LCD2004 ; mine",
    "; it's a \"note",
    "// [a note",
    "rom = “a00”",
    "encoder = 17, 27",
    "chip = it's",
];

fn settings(text: impl Into<Vec<u8>>) -> RawSettings {
    Document::new("file", text).settings().unwrap_or_else(|error| panic!("{error}"))
}

fn read(text: &str, name: &str) -> Vec<String> {
    items(&settings(text), all_keys().find(|key| key.name == name).unwrap())
}

/// Not all of these are valid.
fn toml_value() -> impl Strategy<Value = String> {
    let pieces =
        ["a", " ", "#", ";", "//", ",", "]", "[", "=", "{", "}", "”", "’", "é", "'", "\"", "\\\"", "\\\\", "\\n", "\n"];
    let text = prop::collection::vec(select(pieces.to_vec()), 0..5);
    let string = (select(vec!["\"", "'", "\"\"\"", "'''"]), text)
        .prop_map(|(quote, text)| [quote, &text.concat(), quote].concat());
    let string = string.prop_filter("a string", |string| as_toml_reads_it(&format!("rs = {string}")).is_some());
    let other = select(vec!["0", "+20", "-1_000", "1.50", "1e3", "inf", "true"]).prop_map(String::from);
    prop_oneof![3 => string, 1 => other].prop_recursive(2, 12, 4, |item| {
        let gap = select(vec![",", " , ", ",\n", ", # it's \"a = [note\n  ", "\r\n,"]);
        (prop::collection::vec(item, 0..4), gap, any::<bool>()).prop_map(|(items, gap, has_last_comma)| {
            format!("[{}{}]", items.join(gap), if has_last_comma && !items.is_empty() { gap } else { "" })
        })
    })
}

fn toml_lines() -> impl Strategy<Value = Vec<String>> {
    let endings = select(vec!["\n", "\r\n", " # it's \"a\" note]\n", "#\n\n"]);
    prop::collection::vec((toml_value(), endings), 1..6).prop_map(|values| {
        let keys = ["greeting = ", "data=", "  \"dashboard-pages\"\t= ", "'i2c' = ", "backlight-color = "];
        keys.iter().zip(values).map(|(key, (value, ending))| [key, &*value, ending].concat()).collect()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 500, rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn valid_toml_means_the_same_with_a_lenient_line_added(
        mut lines in toml_lines(),
        lenient in select(&LENIENT_LINES[..]),
        place in any::<prop::sample::Index>(),
    ) {
        let expected = as_toml_reads_it(&lines.concat());
        prop_assume!(expected.is_some());
        exercise(lines.concat().as_bytes());
        lines.insert(place.index(lines.len() + 1), format!("{lenient}\n"));
        let settings = settings(lines.concat());
        for (key, expected) in expected.unwrap() {
            prop_assert_eq!(items(&settings, key), expected);
        }
        exercise(lines.concat().as_bytes());
    }
}

#[test]
fn what_toml_would_refuse_is_taken_as_it_stands() {
    for (text, name, expected) in [
        ("dashboard-pages = [['a', 'b'], [c]]\nwrap = yes", "dashboard-pages", &["a\nb", "c"][..]),
        ("dashboard-pages = {host}\\n{ip}", "dashboard-pages", &["{host}\n{ip}"]),
        ("greeting = 'it's' ; mine", "greeting", &["it's"]),
        ("greeting = ['a' 'b']", "greeting", &["a", "b"]),
        ("greeting = \"a”, «b», c", "greeting", &["a", "b", "c"]),
        ("greeting = [a // b]", "greeting", &["a // b"]),
        ("greeting = http://pi", "greeting", &["http://pi"]),
        ("keys = [up = 5,\r enter=22 // mine\r]", "keys", &["up = 5", "enter=22"]),
        ("keys = {\n  up = 0x11, # mine\n  'down' = \"pin13\",\n}", "keys", &["up=17", "down=pin13"]),
        ("\"rs = 20", "rs", &["20"]),
        ("i2c = 0x27 ; mine", "i2c", &["0x27"]),
        ("data = 6, 13, 19, 26, // mine", "data", &["6, 13, 19, 26"]),
        ("backlight_colour = #FF8000 # orange", "backlight-color", &["#FF8000"]),
        ("rs = 20\u{200b}\n\u{1a}", "rs", &["20"]),
    ] {
        assert_eq!(read(text, name), expected, "{text}");
        exercise(text.as_bytes());
    }
}

#[test]
fn an_error_names_the_line_that_has_it() {
    for (text, line, words) in [
        (&b"greeting = [\n  \"a\",\n  \"C:\\q\",\n]"[..], 3, "backslash"),
        (b"wrap = yes\r\ngreeting = \"\"\"\r\na\r\n\\q\"\"\"", 4, "backslash"),
        (b"greeting = \"\x01\"", 1, "control character"),
        (b"greeting = [\r'a',\r'b\r]", 3, "quote is not closed"),
        (b"greeting = ['a'\nwrap=true\ndata=[6]", 1, "list is not closed"),
        (b"\nkeys = {up = 5", 2, "End it with }"),
        (
            b"# \xa3\xf3d\x9f\ngreeting = [\n'a', # \xff\n'\xa3\xf3d\x9f']",
            4,
            "`iconv -f WINDOWS-1252 -t UTF-8 -o NEW file`",
        ),
        (b"greeting = '''\na\n21\xb0C'''", 3, "iconv"),
        (b"rs\xa0= 20", 1, "iconv"),
        (b"r\0s\0=\x002\0\n\0", 1, "iconv -f UTF-16"),
        (b"#\0\n\0r\0s\0=\x002\0", 2, "iconv -f UTF-16"),
        (b"Port=0x3F", 1, "the I2C address, use `i2c`"),
        (b"ConnectionType=i2c", 1, "set `i2c`"),
        (b"i2c_line_RS=0x01", 1, "set `backpack`"),
        (b"GoodBye=\"Bye\"", 1, "`farewell`"),
        (b"display_width=20", 1, "`size`"),
    ] {
        let error = Document::new("file", text).settings().unwrap_err();
        assert!(error.line() == Some(line) && error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_name_or_a_number_is_not_changed_into_another() {
    let buttons = Settings::new(&settings("simulate = true\nkeys = deselect=5, Select=22")).unwrap().wiring.buttons();
    assert_eq!(buttons, ["deselect", "enter"]);
    for steps in ["-4", ".4", "4%"] {
        let error = Settings::new(&settings(format!("simulate = true\nencoder-steps = {steps}"))).unwrap_err();
        assert_eq!(error.line(), Some(2), "{error}");
    }
}

#[test]
fn an_edit_leaves_every_other_byte() {
    let utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes));
    for (before, change, after) in [
        (&b"greeting = 'Hi; there' ; mine"[..], "greeting = 5", &b"greeting = \"5\" ; mine"[..]),
        (b"# \xcf\xf0\xe2\x82\r\n  RS:20 # \xfc\r\n", "rs = 5", b"# \xcf\xf0\xe2\x82\r\n  RS:5 # \xfc\r\n"),
        (b"\xef\xbb\xbf#rs = 20\r\nwrap = yes", "rs = 5", b"\xef\xbb\xbf#rs = 20\r\nrs = 5\r\nwrap = yes"),
        (b"wrap = yes", "rs = 5", b"wrap = yes\nrs = 5\n"),
        (b"data = [6, 13,\n 19, 26]\n", "data = \"6,13,19,26\"", b"data = [6, 13,\n 19, 26]\n"),
        (b"data = [6, # D4\n 13]\n# next\n", "data = [1, 2]", b"#data = [6, # D4\n# 13]\ndata = [1, 2]\n# next\n"),
        (b"cols = 16\nrows = 2\n", "size = 20x4", b"#cols = 16\n#rows = 2\nsize = \"20x4\"\n"),
        (b"#rs = 20\n[lcd]\n", "rs = 5", b"#rs = 20\n[lcd]\nrs = 5\n"),
        (b"greeting = '''\n#rs = 20\n'''\n", "rs = 5", b"greeting = '''\n#rs = 20\n'''\nrs = 5\n"),
        (
            &utf16("\u{feff}# 🙂\r\nrs = 20\r\n"),
            "rs = 5\nwrap = true",
            &utf16("\u{feff}# 🙂\r\nrs = 5\r\nwrap = true\r\n"),
        ),
    ] {
        let mut document = Document::new("file", before);
        document.apply(&lcdterm::internals::config::merge(settings(before), settings(change))).unwrap();
        assert_eq!(document.bytes().escape_ascii().to_string(), after.escape_ascii().to_string());
    }
}

#[test]
fn an_edit_that_would_not_be_read_back_is_refused() {
    let mut document = Document::new("file", *b"\xff\xfe#\0\n");
    assert!(document.apply(&settings("rs = 5")).unwrap_err().message.contains("damaged"));
}
