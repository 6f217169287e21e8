//! What must hold for any configuration file. The fuzzer and the property tests both run this.

use lcdterm::internals::config::{Document, Key, RawSettings, Settings, all_keys, module, terminal, wiring};
use toml::de::{DeTable, DeValue};

pub fn exercise(bytes: &[u8]) {
    let mut document = Document::new("file", bytes);
    let outcome = document.settings();
    if let Some(expected) = std::str::from_utf8(bytes).ok().and_then(as_toml_reads_it) {
        let settings = outcome.as_ref().unwrap_or_else(|error| panic!("valid TOML was refused: {error}"));
        for (key, expected) in expected {
            assert_eq!(items(settings, key), expected, "{}", key.name);
        }
    }
    let mut settings = match outcome {
        Ok(settings) => settings,
        Err(error) => return assert!(error.line().is_some() && !error.to_string().contains('\x1b'), "{error}"),
    };
    let _ = Settings::new(&settings).map_err(|error| error.to_string());
    assert_same(&Document::new("saved", settings.to_toml()).settings().unwrap(), &settings);

    document.apply(&settings).unwrap();
    assert_eq!(document.bytes(), bytes);
    settings.set(&terminal::GREETING.key, "it's \"new\"; #1");
    settings.set(&wiring::RS.key, "gpio5");
    settings.set(&wiring::ENABLE.key, "7");
    settings.remove(&module::SIZE.key);
    settings.remove(&wiring::DATA.key);
    match document.apply(&settings) {
        Ok(()) => assert_same(&document.settings().unwrap(), &settings),
        // Nothing can follow half a character of UTF-16.
        Err(error) => assert!(bytes.len() % 2 == 1 && bytes[0] >= 0xfe, "{error}"),
    }
}

pub fn items(settings: &RawSettings, key: &Key) -> Vec<String> {
    settings.each(key, |item| Ok(item.to_owned())).unwrap()
}

fn assert_same(actual: &RawSettings, expected: &RawSettings) {
    for key in all_keys() {
        assert_eq!(items(actual, key), items(expected, key), "{}", key.name);
    }
}

/// The items of each setting, if the text is TOML, with known keys and plain values.
pub fn as_toml_reads_it(text: &str) -> Option<Vec<(&'static Key, Vec<String>)>> {
    let text = text.replace("\r\n", "\n");
    let mut settings = Vec::new();
    for (name, value) in DeTable::parse(&text).ok()?.get_ref() {
        let key = all_keys().find(|key| key.name == name.get_ref())?;
        let items = match value.get_ref() {
            DeValue::Array(list) => list.iter().map(|item| rows(item.get_ref())).collect::<Option<_>>()?,
            other => vec![plain(other)?],
        };
        settings.push((key, items));
    }
    Some(settings)
}

fn rows(value: &DeValue<'_>) -> Option<String> {
    let DeValue::Array(list) = value else { return plain(value) };
    Some(list.iter().map(|row| plain(row.get_ref())).collect::<Option<Vec<_>>>()?.join("\n"))
}

fn plain(value: &DeValue<'_>) -> Option<String> {
    match value {
        DeValue::String(text) => Some(text.to_string()),
        DeValue::Integer(number) if number.radix() == 10 => Some(number.as_str().parse::<i64>().ok()?.to_string()),
        DeValue::Float(number) => Some(number.as_str().into()),
        DeValue::Boolean(on) => Some(on.to_string()),
        _ => None,
    }
}
