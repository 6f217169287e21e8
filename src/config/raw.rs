//! Settings as they were written, each with the place that it came from.

use std::collections::BTreeMap;

use super::error::{ConfigError, Origin, Remedy, excerpt};
use super::setting::{Key, Setting, ValueSyntax};
use crate::linux::DisplayName;

#[derive(Clone, Debug)]
pub struct Entry {
    /// One item, unless it was a list.
    pub items: Vec<String>,
    pub origin: Origin,
    /// For each item, the lines of the file that it stands in. Empty for a flag.
    pub item_origins: Vec<Vec<Origin>>,
}

impl Entry {
    pub fn new(items: Vec<String>, origin: Origin) -> Self {
        Self { items, origin, item_origins: Vec::new() }
    }

    pub fn to_toml(&self) -> String {
        let is_plain = |item: &str| {
            item.parse::<u32>().is_ok_and(|number| number.to_string() == item) || item.parse::<bool>().is_ok()
        };
        // JSON's strings are TOML's too.
        let value = |item: &String| {
            if is_plain(item) { item.clone() } else { serde_json::Value::from(item.as_str()).to_string() }
        };
        match &self.items[..] {
            [item] => value(item),
            items => format!("[{}]", items.iter().map(value).collect::<Vec<_>>().join(", ")),
        }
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
        self.insert(key, Entry::new(items, Origin::Flag(flag)));
    }

    pub fn set(&mut self, key: &Key, text: &str) {
        self.set_flag(key, key.name, vec![text.into()]);
    }

    pub fn is_given(&self, key: &Key) -> bool {
        self.entries.contains_key(key.name)
    }

    pub(super) fn entry(&self, name: &str) -> Option<&Entry> {
        self.entries.get(name)
    }

    /// The value as it was written, else the default.
    pub fn text(&self, key: &Key) -> String {
        self.entry(key.name).map_or(key.default.unwrap_or_default().into(), |entry| entry.items.join(","))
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
        let text = self.entries.get(setting.key.name).map(|entry| entry.items.join("\n"));
        text.map(|text| self.parse(&setting.key, &text, setting.parse)).transpose()
    }

    /// The items of a list, one by one.
    pub fn each<T>(&self, key: &Key, parse: impl Fn(&str) -> Result<T, Remedy>) -> Result<Vec<T>, ConfigError> {
        let Some(entry) = self.entries.get(key.name) else { return Ok(Vec::new()) };
        let mut values = Vec::new();
        for (index, item) in entry.items.iter().enumerate() {
            match parse(item) {
                Ok(value) => values.push(value),
                Err(remedy) => {
                    let mut error = self.refuse(key, item, &remedy);
                    if let Some(origins) = entry.item_origins.get(index) {
                        // The wrong line is the first with which the text has this error.
                        let mut ends = item.match_indices('\n').map(|(end, _)| end);
                        let line = ends.position(|end| parse(&item[..end]).is_err_and(|other| other == remedy));
                        error.origin = line.and_then(|line| origins.get(line)).or(origins.last()).cloned();
                    }
                    return Err(error);
                }
            }
        }
        Ok(values)
    }

    /// Formats the settings as a configuration file.
    pub fn to_toml(&self) -> String {
        self.entries.iter().map(|(name, entry)| format!("{name} = {}\n", entry.to_toml())).collect::<Vec<_>>().concat()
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
