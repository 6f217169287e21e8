//! Brings the files that the releases up to 0.4.0 stored up to date. The package runs this once, in an upgrade.
//!
//! Those releases guessed a file's encoding, and had default GPIO lines.

use std::io;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::i2c::I2cSettings;
use super::wiring::{DATA, ENABLE, RS, SIMULATE, has_built_in_i2c};
use super::{ConfigError, Document, Key, RawSettings};
use crate::linux::{DisplayName, atomic_file};

const FORMER_DEFAULTS: [(Key, &[&str]); 3] =
    [(RS.key, &["20"]), (ENABLE.key, &["21"]), (DATA.key, &["6", "13", "19", "26"])];

/// Returns what it has changed in the configuration, as a sentence.
///
/// Only the last working settings show which lines a display has run on. Without them, no line is added.
pub fn upgrade(display: &DisplayName) -> Result<Option<String>, ConfigError> {
    let last_good = display.last_good_file();
    let mut used = RawSettings::default();
    if let Ok(stored) = Document::read(&last_good).and_then(|document| readable(document).settings()) {
        used = stored.clone();
        add_former_defaults(&mut used, |_, _| true);
        if used.to_toml() != stored.to_toml() {
            atomic_file::update(&last_good, used.to_toml().as_bytes())
                .map_err(|error| cannot_write(&last_good, &error))?;
        }
    }

    let Ok(path) = display.config_file().canonicalize() else { return Ok(None) };
    let original = Document::read(&path)?;
    let mut document = readable(original.clone());
    let mut changes = Vec::new();
    if document != original {
        changes.push("converted it to UTF-8".to_owned());
    }
    // A file that cannot be parsed might be meant for I2C. Its display goes on with the last working settings.
    if let Ok(mut settings) = document.settings() {
        let added = add_former_defaults(&mut settings, |key, lines| is_on_gpio(&used) && used.text(key) == lines);
        if !added.is_empty() {
            document.apply(&settings)?;
            changes.push(format!("added the lines that the display has been using ({})", added.join(", ")));
        }
    }
    let kept = atomic_file::update_and_keep(&path, document.bytes()).map_err(|error| cannot_write(&path, &error))?;
    Ok(kept.map(|kept| {
        format!("Updated {}: {}. The original is in {}.", path.display(), changes.join(", and "), kept.display())
    }))
}

/// Returns the names of the settings that it has added.
fn add_former_defaults(settings: &mut RawSettings, is_wanted: impl Fn(&Key, &str) -> bool) -> Vec<&'static str> {
    let mut added = Vec::new();
    for (key, lines) in FORMER_DEFAULTS {
        if is_on_gpio(settings) && !settings.is_given(&key) && is_wanted(&key, &lines.join(",")) {
            settings.set_list(&key, lines);
            added.push(key.name);
        }
    }
    added
}

fn is_on_gpio(settings: &RawSettings) -> bool {
    I2cSettings::new(settings, None) == Ok(None) && !has_built_in_i2c(settings) && settings.get(&SIMULATE) == Ok(false)
}

/// A file whose only odd bytes are in comments stays as it is.
fn readable(document: Document) -> Document {
    if document.settings().is_ok() { document } else { Document::new(&document.path, guess_encoding(document.bytes())) }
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

fn cannot_write(path: &Path, error: &io::Error) -> ConfigError {
    let message = format!("cannot write {}: {error}. Fix that, and then run `sudo lcdterm upgrade`", path.display());
    ConfigError { origin: None, message }
}
