//! Reads the configuration file, and matches its keys with the settings.

use std::fs::File;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::{ConfigError, Origin, excerpt};
use super::module::SIZE;
use super::raw::{Entry, RawSettings};
use super::setting::{Key, ValueSyntax};
use super::spelling;
use super::syntax::{self, Assignment, Value};
use crate::linux::text_file;

const LARGEST_FILE: u64 = 1 << 20;

/// The keys that give the columns and the rows separately.
const DIMENSION_KEYS: [[&str; 2]; 2] = [["cols", "columns"], ["rows", "lines"]];

/// What RPLCD, Adafruit's library, LCDproc and the kernel's overlay call our settings, without
/// `pin`, `lcd` and the like. They are only suggested: their values may mean something else.
const NAMES_IN_OTHER_SOFTWARE: [(&str, &[&str]); 15] = [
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
    ("i2c-bus", &["port", "bus", "i2c-port", "device"]),
    ("backpack", &["i2c-expander", "expander", "connectiontype"]),
    ("encoder", &["knob", "rotary", "rotary-encoder", "clk", "dt"]),
    ("greeting", &["hello"]),
    ("keys", &["buttons", "button", "keypad"]),
];

pub fn parse(text: &str, path: &Path, keys: &[&Key]) -> Result<RawSettings, ConfigError> {
    let lines: Vec<&str> = text.lines().collect();
    let origin = |line: usize| Origin::File {
        path: path.into(),
        line,
        text: excerpt(lines.get(line - 1).unwrap_or(&"").trim()),
    };
    let error = |line, message| ConfigError { origin: Some(origin(line)), message };

    let mut raw = RawSettings::default();
    let mut dimensions = [None, None];
    for Assignment { line, key, value } in
        syntax::parse(text).map_err(|(line, cause)| error(line, cause.to_string()))?
    {
        let name = normalize_key(&key);
        let axis = DIMENSION_KEYS.iter().position(|names| names.contains(&&*name));
        let known = if axis.is_some() { Some(&SIZE.key) } else { keys.iter().copied().find(|key| key.name == name) };
        let key = known.ok_or_else(|| error(line, format!("unknown key. {}", hint(&name, keys))))?;
        let item_origins = match &value {
            Value::Items(items) => items.iter().map(|item| item.lines.clone().map(origin).collect()).collect(),
            _ => Vec::new(),
        };
        let items = items(value, key).ok_or_else(|| {
            error(
                line,
                "it is not clear whether the # or ; starts a comment or is part of the text. Put the text in quotes"
                    .into(),
            )
        })?;
        if items.iter().any(|item| item.contains(char::REPLACEMENT_CHARACTER)) {
            return Err(error(
                line,
                format!("the value of `{name}` is not in UTF-8, but in an older code page. Save the file as UTF-8"),
            ));
        }
        let entry = Entry { items, origin: origin(line), item_origins };
        let first = match axis {
            Some(axis) => dimensions[axis].replace(entry),
            None => raw.insert(key, entry),
        };
        if let Some(Origin::File { line: first, .. }) = first.map(|first| first.origin) {
            return Err(error(
                line,
                format!("`{name}` is already set in line {first}. Remove one of them, or merge them if they are lists"),
            ));
        }
    }
    add_size(dimensions, &mut raw)?;
    Ok(raw)
}

fn normalize_key(key: &str) -> String {
    excerpt(key.trim_start_matches('-')).to_lowercase().replace(['_', ' '], "-").replace("colour", "color")
}

/// The name of the setting that a key, as it was written, belongs to.
pub fn setting_of(key: &str) -> String {
    let name = normalize_key(key);
    if DIMENSION_KEYS.as_flattened().contains(&&*name) { SIZE.key.name.into() } else { name }
}

pub fn read_text(path: &Path) -> Result<String, ConfigError> {
    let bytes = File::open(path).and_then(|file| text_file::read_bytes(file, LARGEST_FILE));
    bytes.map(|bytes| text_file::decode(&guess_encoding(&bytes))).map_err(|error| ConfigError {
        origin: None,
        message: format!(
            "cannot read the configuration {}: {error}. Check the file's path and permissions",
            path.display()
        ),
    })
}

/// `None` if it is not clear where a text ends.
fn items(value: Value, key: &Key) -> Option<Vec<String>> {
    Some(match value {
        Value::Items(items) => items.into_iter().map(|item| item.text).collect(),
        Value::Hex(number) if key.syntax == ValueSyntax::Address => vec![format!("{number:#x}")],
        Value::Hex(number) => vec![number.to_string()],
        Value::Bare(text) if key.syntax == ValueSyntax::Text && text.contains(['#', ';']) => return None,
        Value::Bare(text) if key.syntax == ValueSyntax::Text => vec![text.replace("\\n", "\n")],
        Value::Bare(text) if key.syntax == ValueSyntax::Color && text.starts_with('#') => {
            vec![text.split([' ', '\t', ';']).next().unwrap_or_default().into()]
        }
        Value::Bare(text) => {
            let value = text.split(['#', ';']).next().and_then(|value| value.split(" //").next());
            vec![value.unwrap_or_default().trim().trim_end_matches(',').into()]
        }
    })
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
            let size = format!("{}x{}", columns.items.concat(), rows.items.concat());
            let other = raw.insert(&SIZE.key, Entry::new(vec![size.clone()], columns.origin));
            match other.filter(|other| (SIZE.parse)(&other.items.concat()) != (SIZE.parse)(&size)) {
                Some(other) => error(other, "`cols` and `rows` disagree with `size`. Remove either them or `size`"),
                None => Ok(()),
            }
        }
    }
}

fn hint(name: &str, keys: &[&Key]) -> String {
    let is_filler = |word: &&str| ["pin", "pins", "lcd", "gpio", "gpios", "display", "chars", "num"].contains(word);
    let core = name.split('-').filter(|word| !is_filler(word)).collect::<Vec<_>>().join("-");
    let equivalent = NAMES_IN_OTHER_SOFTWARE.iter().find(|(_, words)| words.contains(&&*core)).map(|&(name, _)| name);
    let names = keys.iter().map(|key| key.name).chain(["cols", "columns", "rows"]);
    match equivalent.or_else(|| spelling::close(&core, names)) {
        _ if core == "numbering-mode" => {
            "Remove it. Give each line as a GPIO number, or as a header pin such as pin38".into()
        }
        Some(name) => format!("Did you mean `{name}`?"),
        None => "`man lcdterm.toml` lists the settings".into(),
    }
}

/// Converts a file to UTF-8 as the releases up to 0.4.0 did. What they could not read stays as it is.
fn guess_encoding(bytes: &[u8]) -> Vec<u8> {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) if marked != UTF_8 => return bytes.into(),
        (_, [0, 1..=0xff, ..]) => return UTF_16BE.decode(bytes).0.as_bytes().into(),
        (_, [1..=0xff, 0, ..]) => return UTF_16LE.decode(bytes).0.as_bytes().into(),
        _ => {}
    }
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    let mut converted = bytes[..bytes.len() - text.len()].to_vec();
    for line in text.split_inclusive(|byte| b"\r\n".contains(byte)) {
        // Western words hardly have three accented letters in a row.
        let is_western = !line.windows(3).any(|three| three.iter().all(|&byte| byte >= 0xc0));
        if is_western && std::str::from_utf8(line).is_err() {
            converted.extend(WINDOWS_1252.decode_without_bom_handling(line).0.bytes());
        } else {
            converted.extend(line);
        }
    }
    converted
}
