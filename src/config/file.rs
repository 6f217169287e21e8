//! Matches the keys of a configuration file with the settings.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::document::Document;
use super::error::{ConfigError, Origin, excerpt};
use super::module::SIZE;
use super::raw::{Entry, RawSettings};
use super::setting::Key;
use super::syntax::{self, Item, Parser};
use super::{all_keys, spelling};

/// The keys that give the columns and the rows separately.
const DIMENSION_KEYS: [[&str; 2]; 2] = [["cols", "columns"], ["rows", "lines"]];

/// What RPLCD, Adafruit's library, LCDproc and the kernel's overlay call our settings, without
/// `pin`, `lcd` and the like. They are only suggested: their values may mean something else.
const NAMES_IN_OTHER_SOFTWARE: [(&str, &[&str]); 17] = [
    ("enable", &["e", "en", "e1"]),
    ("enable2", &["e2", "en2"]),
    ("data", &["d4", "d5", "d6", "d7", "db", "db4"]),
    ("backlight", &["bl", "led", "light", "backlight-enabled"]),
    ("backlight-active-low", &["backlight-mode", "backlight-inverted", "backlightinvert", "invert-polarity"]),
    ("rom", &["charmap", "charset"]),
    ("size", &["dimensions", "geometry", "width", "height", "cols", "columns", "rows"]),
    ("wrap", &["auto-linebreaks", "linewrap"]),
    ("delay-scale", &["delaymult", "compat-mode"]),
    ("i2c", &["address", "addr", "i2c-address", "i2c-addr"]),
    ("i2c-bus", &["bus", "i2c-port", "device"]),
    ("backpack", &["i2c-expander", "expander"]),
    ("encoder", &["knob", "rotary", "rotary-encoder", "clk", "dt"]),
    ("greeting", &["hello"]),
    ("farewell", &["goodbye"]),
    ("refresh", &["refreshdisplay"]),
    ("keys", &["buttons", "button", "keypad"]),
];

/// How some of their other names begin, and what to do about those.
const NAMES_WITHOUT_EQUIVALENT: [(&str, &str); 4] = [
    ("numbering-mode", "Remove it. Give each line as a GPIO number, or as a header pin such as pin38"),
    ("port", "For LCDd.conf's Port, which is the I2C address, use `i2c`. For RPLCD's port, use `i2c-bus`"),
    ("connectiontype", "Remove it. For a backpack set `i2c`, and for GPIO set `rs`, `enable` and `data`"),
    ("i2c-line", "Remove the i2c_line settings, and set `backpack`. `sudo lcdterm setup` finds out which one you have"),
];

/// One `key = value` in the file.
pub(super) struct Assignment {
    pub key: &'static Key,
    /// The key's name, or one of `DIMENSION_KEYS`.
    pub name: String,
    pub lines: RangeInclusive<usize>,
    pub value: Range<usize>,
    items: Vec<Item>,
}

impl Document {
    pub fn settings(&self) -> Result<RawSettings, ConfigError> {
        let document = Arc::new(self.clone());
        let mut raw = RawSettings::default();
        let mut dimensions = [None, None];
        for Assignment { key, name, lines, items, .. } in self.assignments()? {
            let entry = Entry { items, origin: Origin::File { document: document.clone(), line: *lines.start() } };
            let first = match axis(&name) {
                Some(axis) => dimensions[axis].replace(entry),
                None => raw.insert(key, entry),
            };
            if let Some(Origin::File { line: first, .. }) = first.map(|first| first.origin) {
                let message = format!(
                    "`{name}` is already set in line {first}. Remove one of them, or merge them if they are lists"
                );
                return Err(self.error(*lines.start(), message));
            }
        }
        add_size(dimensions, &mut raw)?;
        Ok(raw)
    }

    pub(super) fn assignments(&self) -> Result<Vec<Assignment>, ConfigError> {
        let refuse = |error: syntax::Error| self.error(error.line, error.cause.to_string());
        let mut parser = Parser::new(self);
        let mut assignments = Vec::new();
        while let Some((written, line)) = parser.key().map_err(refuse)? {
            let name = excerpt(written.trim_start_matches('-')).to_lowercase().replace(['_', ' '], "-");
            let name = name.replace("colour", "color");
            let known = if axis(&name).is_some() { Some(&SIZE.key) } else { all_keys().find(|key| key.name == name) };
            let key = known.ok_or_else(|| self.error(line, format!("unknown key. {}", hint(&name))))?;
            let (items, value) = parser.value(key.syntax).map_err(refuse)?;
            assignments.push(Assignment { key, name, lines: line..=self.line_at(value.end), value, items });
        }
        Ok(assignments)
    }

    fn error(&self, line: usize, message: String) -> ConfigError {
        ConfigError { origin: Some(Origin::File { document: Arc::new(self.clone()), line }), message }
    }
}

fn axis(name: &str) -> Option<usize> {
    DIMENSION_KEYS.iter().position(|names| names.contains(&name))
}

/// `cols` and `rows` together are another way to write `size`.
fn add_size(dimensions: [Option<Entry>; 2], raw: &mut RawSettings) -> Result<(), ConfigError> {
    let error = |entry: Entry, message: &str| Err(ConfigError { origin: Some(entry.origin), message: message.into() });
    match dimensions {
        [None, None] => Ok(()),
        [Some(alone), None] | [None, Some(alone)] => {
            error(alone, "the size is incomplete. Give both `cols` and `rows`, or only `size`, such as 20x4")
        }
        [Some(columns), Some(rows)] => {
            let size = format!("{}x{}", columns.text(","), rows.text(","));
            let other = raw.insert(&SIZE.key, Entry::new(&[&size], columns.origin));
            match other.filter(|other| (SIZE.parse)(&other.text("\n")) != (SIZE.parse)(&size)) {
                Some(other) => error(other, "`cols` and `rows` disagree with `size`. Remove either them or `size`"),
                None => Ok(()),
            }
        }
    }
}

fn hint(name: &str) -> String {
    let is_filler = |word: &&str| ["pin", "pins", "lcd", "gpio", "gpios", "display", "chars", "num"].contains(word);
    let core = name.split(['-', '.']).filter(|word| !is_filler(word)).collect::<Vec<_>>().join("-");
    if let Some((_, advice)) = NAMES_WITHOUT_EQUIVALENT.iter().find(|(start, _)| core.starts_with(start)) {
        return (*advice).into();
    }
    let equivalent = NAMES_IN_OTHER_SOFTWARE.iter().find(|(_, words)| words.contains(&&*core)).map(|&(name, _)| name);
    let names = all_keys().map(|key| key.name).chain(["cols", "columns", "rows"]);
    // Someone who writes a [dashboard] section leaves that word out of its keys.
    let in_section = all_keys().map(|key| key.name).find(|key| key.strip_prefix("dashboard-") == Some(name));
    match in_section.or(equivalent).or_else(|| spelling::close(&core, names)) {
        Some(name) => format!("Did you mean `{name}`?"),
        None => "`man lcdterm.toml` lists the settings".into(),
    }
}
