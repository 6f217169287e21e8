//! Reads values of the common kinds, in the spellings that people use.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::time::Duration;

use super::error::Remedy;
use crate::types::Color;

/// Removes case and separators, so that `AC-204B`, `ac204b` and `AC 204B` are the same name.
pub fn bare(text: &str) -> String {
    text.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

pub fn choice<T: Copy>(text: &str, options: &[(&str, T)]) -> Result<T, Remedy> {
    // In a number, a sign or a point is no separator.
    let is_named =
        |name: &str| if name.parse::<u32>().is_ok() { name == text.trim() } else { bare(name) == bare(text) };
    let found = options.iter().find(|(name, _)| is_named(name));
    let names = || options.iter().map(|&(name, _)| name).collect::<Vec<_>>().join(", ");
    found.map(|&(_, value)| value).ok_or_else(|| Remedy(format!("Choose one of {}", names())))
}

pub fn switch(text: &str) -> Result<bool, Remedy> {
    match text.trim().to_lowercase().as_str() {
        "true" | "yes" | "on" | "1" => Ok(true),
        "false" | "no" | "off" | "0" => Ok(false),
        _ => Err("Choose true or false".into()),
    }
}

pub fn number(text: &str, range: RangeInclusive<f64>) -> Result<f64, Remedy> {
    scaled(text, 1.0, &range).ok_or_else(|| Remedy(format!("Give a number from {} to {}", range.start(), range.end())))
}

/// `range` is in seconds, as a number without a unit is. Parts add up, as in `1m30s`, if each has its unit.
pub fn duration(text: &str, range: RangeInclusive<f64>) -> Result<Duration, Remedy> {
    let seconds = scaled(text, 1.0, &range).or_else(|| sum_of_times(text, *range.end()));
    seconds.filter(|seconds| range.contains(seconds)).map(Duration::from_secs_f64).ok_or_else(|| {
        Remedy(format!(
            "Give a number of seconds from {} to {}, or a time such as 90s, 2m or 1h",
            range.start(),
            range.end()
        ))
    })
}

/// Whether `text` turns a timeout or an interval off.
pub fn is_never(text: &str) -> bool {
    ["never", "none", "off", "false", "0"].contains(&&*text.trim().to_lowercase())
}

/// The length of a unit of time, whose name is in lower case.
pub fn seconds_in(unit: &str) -> Option<f64> {
    match unit {
        "ms" | "millisecond" | "milliseconds" => Some(0.001),
        "s" | "sec" | "secs" | "second" | "seconds" => Some(1.0),
        "m" | "min" | "mins" | "minute" | "minutes" => Some(60.0),
        "h" | "hr" | "hrs" | "hour" | "hours" => Some(3600.0),
        "d" | "day" | "days" => Some(86_400.0),
        _ => None,
    }
}

fn sum_of_times(mut text: &str, most: f64) -> Option<f64> {
    let mut seconds = 0.0;
    loop {
        let (number, rest) = text.split_at(text.find(char::is_alphabetic)?);
        text = rest.trim_start_matches(char::is_alphabetic);
        let unit = seconds_in(&rest[..rest.len() - text.len()].to_lowercase())?;
        seconds += scaled(number, unit, &(0.0..=most))?;
        if text.trim().is_empty() {
            return Some(seconds);
        }
    }
}

/// Whether the comma in a number could separate thousands, as in `1,000`.
pub fn may_be_thousands(text: &str) -> bool {
    let unsigned = text.trim().trim_start_matches(['-', '+']);
    unsigned.split_once(',').is_some_and(|(whole, rest)| whole != "0" && rest.len() == 3)
}

/// A comma is a decimal point, unless it could also be a thousands separator.
fn scaled(text: &str, factor: f64, range: &RangeInclusive<f64>) -> Option<f64> {
    let read = |text: String| {
        text.trim().parse().ok().map(|number: f64| number * factor).filter(|number| range.contains(number))
    };
    if may_be_thousands(text) && read(text.replace(',', "")).is_some() {
        return None;
    }
    read(text.replace(',', "."))
}

/// A duration as [`duration`] reads it, or `None` for `never` and its synonyms.
pub fn duration_or_never(text: &str, range: RangeInclusive<f64>) -> Result<Option<Duration>, Remedy> {
    if is_never(text) {
        return Ok(None);
    }
    duration(text, range).map(Some).map_err(|remedy| Remedy(format!("{remedy}, or never")))
}

pub fn color(text: &str) -> Result<Color, Remedy> {
    text.parse().map_err(|colors| Remedy(format!("Give one of {colors}")))
}

pub fn text(text: &str) -> Result<String, Remedy> {
    Ok(text.into())
}

pub fn path(text: &str) -> Result<PathBuf, Remedy> {
    if text.trim().is_empty() || text.contains(['\0', '\n']) { Err("Give a path".into()) } else { Ok(text.into()) }
}

/// `none` lets a flag undo a setting from the configuration file.
pub fn or_none<T>(text: &str, parse: impl Fn(&str) -> Result<T, Remedy>) -> Result<Option<T>, Remedy> {
    if text.trim().eq_ignore_ascii_case("none") { Ok(None) } else { parse(text).map(Some) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_time_is_read_in_one_part_or_several() {
        let read = |text| duration(text, 0.0..=7200.0).ok().map(|time| time.as_secs_f64());
        for text in ["90", "9e1", " 90 s ", "1,5m", "1m30s", "1 min 30 Seconds", "0h1m29s1000ms"] {
            assert_eq!(read(text), Some(90.0), "{text}");
        }
        for text in ["", "m", "1m30", "2m-30s", "1h61m", "1 week", "1:30", "nan", "infs"] {
            assert_eq!(read(text), None, "{text}");
        }
    }
}
