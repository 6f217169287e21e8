//! Settings as they were written, each with the place that it came from.

use std::collections::BTreeMap;

use super::all_keys;
use super::error::{ConfigError, Origin, Remedy, excerpt};
use super::setting::{Key, Setting, ValueSyntax};
use super::syntax::Item;
use crate::linux::DisplayName;

#[derive(Clone, Debug)]
pub struct Entry {
    /// One item, unless it was a list.
    pub items: Vec<Item>,
    pub origin: Origin,
}

impl Entry {
    pub fn new(texts: &[impl AsRef<str>], origin: Origin) -> Self {
        Self {
            items: texts.iter().map(|text| Item { text: text.as_ref().into(), lines: Vec::new() }).collect(),
            origin,
        }
    }

    pub fn text(&self, separator: &str) -> String {
        self.items.iter().map(|item| &*item.text).collect::<Vec<_>>().join(separator)
    }
}

/// The text of each setting that was given. `get` and `each` parse it, and point to its place if it is wrong.
#[derive(Clone, Debug, Default)]
pub struct RawSettings {
    /// The display that they are for. It decides the default file and paths.
    pub display: DisplayName,
    entries: BTreeMap<&'static str, Entry>,
}

impl RawSettings {
    pub fn of(display: &DisplayName) -> Self {
        Self { display: display.clone(), ..Self::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn set_flag(&mut self, key: &Key, flag: &'static str, items: Vec<String>) {
        self.insert(key, Entry::new(&items, Origin::Flag(flag)));
    }

    pub fn set(&mut self, key: &Key, text: &str) {
        self.set_list(key, &[text]);
    }

    pub(super) fn set_list(&mut self, key: &Key, items: &[&str]) {
        self.insert(key, Entry::new(items, Origin::Flag(key.name)));
    }

    pub fn is_given(&self, key: &Key) -> bool {
        self.entries.contains_key(key.name)
    }

    /// Whether both give `key` the same value. Only in text does it matter whether a list is written as one.
    pub(super) fn agrees_with(&self, other: &Self, key: &Key) -> bool {
        let is_same_text = self.is_given(key) == other.is_given(key) && self.text(key) == other.text(key);
        is_same_text && (key.syntax != ValueSyntax::Text || self.toml_value(key) == other.toml_value(key))
    }

    /// The value as it was written, else the default.
    pub fn text(&self, key: &Key) -> String {
        self.entries.get(key.name).map_or(key.default.unwrap_or_default().into(), |entry| entry.text(","))
    }

    /// Returns the entry that it replaces.
    pub(super) fn insert(&mut self, key: &Key, entry: Entry) -> Option<Entry> {
        self.entries.insert(key.name, entry)
    }

    pub fn remove(&mut self, key: &Key) {
        self.entries.remove(key.name);
    }

    pub(super) fn extend(&mut self, other: Self) {
        self.display = other.display;
        self.entries.extend(other.entries);
    }

    pub(super) fn origin(&self, key: &Key) -> Option<&Origin> {
        self.entries.get(key.name).map(|entry| &entry.origin)
    }

    pub(super) fn is_flag(&self, key: &Key) -> bool {
        matches!(self.origin(key), Some(Origin::Flag(_)))
    }

    /// The value that was given, else the default.
    pub fn get<T>(&self, setting: &Setting<T>) -> Result<T, ConfigError> {
        match self.given(setting)? {
            Some(value) => Ok(value),
            None => self.parse(&setting.key, setting.key.default.unwrap_or_default(), setting.parse),
        }
    }

    /// A list reaches the parser with a line for each item.
    pub(super) fn given<T>(&self, setting: &Setting<T>) -> Result<Option<T>, ConfigError> {
        let text = self.entries.get(setting.key.name).map(|entry| entry.text("\n"));
        text.map(|text| self.parse(&setting.key, &text, setting.parse)).transpose()
    }

    /// The items of a list, one by one.
    pub fn each<T>(&self, key: &Key, parse: impl Fn(&str) -> Result<T, Remedy>) -> Result<Vec<T>, ConfigError> {
        let Some(entry) = self.entries.get(key.name) else { return Ok(Vec::new()) };
        let mut values = Vec::new();
        for Item { text, lines } in &entry.items {
            let remedy = match parse(text) {
                Ok(value) => {
                    values.push(value);
                    continue;
                }
                Err(remedy) => remedy,
            };
            let mut error = self.refuse(key, text, &remedy);
            if let Some(Origin::File { line, .. }) = &mut error.origin {
                // The wrong row is the first with which the text has this error.
                let ends: Vec<_> = text.match_indices('\n').map(|(end, _)| end).collect();
                let row = ends.partition_point(|&end| parse(&text[..end]).err().as_ref() != Some(&remedy));
                *line = *lines.get(row).unwrap_or(line);
            }
            return Err(error);
        }
        Ok(values)
    }

    /// Formats the settings as a configuration file.
    pub fn to_toml(&self) -> String {
        let mut lines: Vec<_> =
            all_keys().filter_map(|key| Some(format!("{} = {}\n", key.name, self.toml_value(key)?))).collect();
        lines.sort();
        lines.concat()
    }

    pub(super) fn toml_value(&self, key: &Key) -> Option<String> {
        let value = |Item { text, .. }: &Item| {
            let is_plain =
                text.parse::<u32>().is_ok_and(|number| number.to_string() == *text) || text.parse::<bool>().is_ok();
            if is_plain && key.syntax != ValueSyntax::Text {
                return text.clone();
            }
            // JSON's strings are TOML's too, apart from DEL.
            serde_json::Value::from(text.as_str()).to_string().replace('\x7f', "\\u007f")
        };
        Some(match &self.entries.get(key.name)?.items[..] {
            [item] => value(item),
            items => format!("[{}]", items.iter().map(value).collect::<Vec<_>>().join(", ")),
        })
    }

    /// An error that points to the place where `key` was given.
    pub fn error(&self, key: &Key, message: impl Into<String>) -> ConfigError {
        ConfigError { origin: self.origin(key).cloned(), message: message.into() }
    }

    fn parse<T>(&self, key: &Key, text: &str, parse: impl Fn(&str) -> Result<T, Remedy>) -> Result<T, ConfigError> {
        parse(text).map_err(|remedy| self.refuse(key, text, &remedy))
    }

    fn refuse(&self, key: &Key, text: &str, remedy: &Remedy) -> ConfigError {
        // In text, a line break starts a row. In any other value, it separates the items of a list.
        let shown = text.replace('\n', if key.syntax == ValueSyntax::Text { "\\n" } else { "," });
        self.error(key, format!("`{}` cannot be \"{}\". {remedy}", key.name, excerpt(&shown)))
    }
}
