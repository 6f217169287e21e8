//! Finds the number in a line of text. A number that could be read in two ways is not read at all.

use std::ops::Range;

use super::value::NoValue;
use crate::config::excerpt;

/// Between digits, these can only be thousands separators. A comma, a point or a plain space can mean other things.
const SEPARATORS: [char; 6] = ['\'', '’', '_', '\u{a0}', '\u{2009}', '\u{202f}'];

const NO_NUMBER: &str = "there is no number in its text";
const UNCLEAR: &str = "its number can be read in more than one way";

const SEVERAL: &str = "its text has several numbers, and the first may be a date or a name";
/// A whole part of this many digits may be a Unix time.
const TIME_DIGITS: usize = 10;

type Found = (f64, Range<usize>);
struct Unclear;

/// The first number and its position, provided that it is alone or looks like a measurement.
pub fn find(text: &str) -> Result<Found, NoValue> {
    let advice = "To pick a column, write {file column=2:PATH}, or with commas {file column=2 separator=,:PATH}";
    match next(text, 0) {
        Ok(Some((number, range))) => {
            let is_last = || {
                let rest = &text[range.end..];
                let unit =
                    if rest.starts_with(',') { 0 } else { word_length(&text[range.end - 1..]).saturating_sub(1) };
                matches!(next(text, range.end + unit), Ok(None))
            };
            if is_measurement(text, &range) || is_last() {
                Ok((number, range))
            } else {
                Err(NoValue::quoting(text, SEVERAL, advice))
            }
        }
        Ok(None) => Err(NoValue::with_detail(NO_NUMBER, format!(", which is \"{}\"", excerpt(text)))),
        Err(Unclear) => Err(NoValue::quoting(text, UNCLEAR, &format!("Write a single number as in -1234.5. {advice}"))),
    }
}

/// A day, a year, a time zone or a sensor's number has no decimals, no sign for its unit, and no `NAME=`.
fn is_measurement(text: &str, range: &Range<usize>) -> bool {
    let written = &text[range.clone()];
    let has_unit = text[range.end..].trim_start().starts_with(['%', '°']);
    has_unit
        || (leading_digits(written) < TIME_DIGITS
            && (written.contains(['.', ',']) || text[..range.start].ends_with('=')))
}

/// The first number from `position` on. The digits in a name, a label, a time, a date or an address do not count.
fn next(text: &str, mut position: usize) -> Result<Option<Found>, Unclear> {
    while let Some(skipped) = text[position..].find(is_in_word) {
        let start = position + skipped;
        position = start + word_length(&text[start..]);
        let word = &text[start..position];
        if is_number(word, &text[position..]) && !is_time_zone(&text[..start], word) {
            return read(text, start).map(Some).ok_or(Unclear);
        }
        // In `PM2,5 37`, the 5 is either the end of the name or the next column.
        if let Some(next) = text[position..].strip_prefix(',') {
            let length = leading_digits(next);
            if length > 0 && !next[length..].starts_with(['.', ':', '=']) {
                return Err(Unclear);
            }
        }
    }
    Ok(None)
}

/// As in `07:00:00 +0100`.
fn is_time_zone(before: &str, word: &str) -> bool {
    let time = before.strip_suffix(" +").or(before.strip_suffix(" -")).and_then(|rest| rest.rsplit(' ').next());
    word.len() == 4
        && leading_digits(word) == 4
        && time.is_some_and(|time| leading_digits(time) > 0 && time.contains(':'))
}

/// Chinese and Japanese have no spaces, so their letters do not make a word of the digits that follow.
fn is_in_word(character: char) -> bool {
    character.is_ascii_digit() || character.is_lowercase() || character.is_uppercase() || character == '_'
}

fn leading_digits(text: &str) -> usize {
    text.bytes().take_while(u8::is_ascii_digit).count()
}

/// A word is held together by the punctuation inside it, as in `PM2.5`, `DHT-22`, `12:30` and `21,5`.
fn word_length(text: &str) -> usize {
    let whole = leading_digits(text);
    for (index, character) in text.char_indices() {
        let rest = &text[index + character.len_utf8()..];
        let continues = match character {
            '.' | '-' => rest.starts_with(is_in_word),
            ':' | '/' | '+' => whole > 0 && leading_digits(rest) > 0,
            ',' => index == whole && leading_digits(rest) > 0,
            _ => is_in_word(character),
        };
        if !continues {
            return index;
        }
    }
    text.len()
}

/// Whether `word` is a number, perhaps with a unit.
fn is_number(word: &str, after: &str) -> bool {
    let count = |mark| word.matches(mark).count();
    let is_label = after.starts_with([':', '=']);
    let is_time_or_date = count(':') > 0 || count('-') > 1 || count('/') > 1;
    let digits = word.trim_end_matches(char::is_alphabetic);
    let is_address_or_version = count('.') > 2 || (count('.') == 2 && !is_grouped(digits, '.') && !word.contains(','));
    // A DS18B20 is called 28-0316a2795bff.
    let is_serial =
        word.split_once('-').is_some_and(|(first, rest)| leading_digits(first) == first.len() && rest.len() > 8);
    leading_digits(word) > 0 && !is_serial && !is_label && !is_time_or_date && !is_address_or_version
}

/// Reads the number whose first digit is at `first`. `None` if it is unclear.
fn read(text: &str, first: usize) -> Option<(f64, Range<usize>)> {
    let mut before = &text[..first];
    if !before.ends_with("..") {
        before = before.strip_suffix('.').unwrap_or(before);
    }
    let start = before.strip_suffix('-').unwrap_or(before).len();
    // A dash that stands apart separates a word from the number. If there is no such word, it may be a minus sign.
    let before_dash = before.strip_suffix(' ').and_then(|rest| rest.trim_end().strip_suffix('-')).map(str::trim_end);
    if before_dash.is_some_and(|rest| rest.is_empty() || rest.ends_with([':', '='])) {
        return None;
    }
    // A byte that could not be decoded may have been a minus sign.
    if before.ends_with(char::REPLACEMENT_CHARACTER) || text[first..].starts_with("0x") {
        return None;
    }

    let (mut digits, length) = mantissa(&text[first..])?;
    let exponent = exponent(&text[first + length..]);
    digits += exponent;
    let number: f64 = format!("{}{digits}", &text[start..first]).parse().ok()?;
    number.is_finite().then_some((number, start..first + length + exponent.len()))
}

/// The digits at the start of `text` as Rust writes them, and how many bytes they take up in `text`.
fn mantissa(text: &str) -> Option<(String, usize)> {
    let mut length = leading_digits(text);
    while let Some(rest) = text[length..].strip_prefix(|mark| matches!(mark, '.' | ',') || SEPARATORS.contains(&mark)) {
        if leading_digits(rest) == 0 {
            break;
        }
        length = text.len() - rest.len() + leading_digits(rest);
    }
    let run = &text[..length];

    // `1 234` is one number or two.
    if let Some(next) = text[length..].strip_prefix([' ', char::REPLACEMENT_CHARACTER]) {
        if is_grouped(&format!("{run} {}", &next[..leading_digits(next)]), ' ') {
            return None;
        }
    }
    let (whole, fraction) = run.split_at(run.rfind(['.', ',']).unwrap_or(length));
    for separator in SEPARATORS.into_iter().chain([',', '.']) {
        let is_certain = SEPARATORS.contains(&separator) || run.matches(separator).count() > 1;
        if is_certain && is_grouped(run, separator) {
            return Some((run.replace(separator, ""), length));
        }
        if (is_certain || separator == ',') && is_grouped(whole, separator) && !fraction.starts_with(separator) {
            return Some((whole.replace(separator, "") + &fraction.replace(',', "."), length));
        }
    }

    let Some((first, rest)) = run.split_once(',') else { return Some((run.into(), length)) };
    // With a decimal point on either side, or after a Unix time, the comma separates two columns.
    if rest.contains('.') || leading_digits(first) >= TIME_DIGITS || (first.contains('.') && !is_grouped(first, '.')) {
        return Some((first.into(), first.len()));
    }
    // What is left is a decimal comma, or else something like `1,234`, `1.234,56` or `21,48,5`, which fails to parse.
    if is_grouped(run, ',') { None } else { Some((run.replace(',', "."), length)) }
}

/// Whether `text` is a whole number with `separator` between its thousands. A fraction or a unit is not allowed.
fn is_grouped(text: &str, separator: char) -> bool {
    let Some((first, rest)) = text.split_once(separator) else { return false };
    let has_digits = |group: &str, least| (least..=3).contains(&group.len()) && leading_digits(group) == group.len();
    has_digits(first, 1) && !first.starts_with('0') && rest.split(separator).all(|group| has_digits(group, 3))
}

/// The exponent at the start of `text`, such as `e-3`, or nothing.
fn exponent(text: &str) -> &str {
    let Some(signed) = text.strip_prefix(['e', 'E']) else { return "" };
    let digits = signed.strip_prefix(['+', '-']).unwrap_or(signed);
    match leading_digits(digits) {
        0 => "",
        length => &text[..text.len() - digits.len() + length],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_number_is_found_among_names_labels_and_times() {
        for (text, number, written) in [
            ("PM2.5: 37.26", 37.26, "37.26"),
            ("PM2,5: 37,26", 37.26, "37,26"),
            ("PM 2.5: 37", 37.0, "37"),
            ("DHT-22 temp_1=-4.5'C", -4.5, "-4.5"),
            ("Core 0: +45.0°C", 45.0, "45.0"),
            ("temp:21.5", 21.5, "21.5"),
            ("温度21.5", 21.5, "21.5"),
            ("2026-03-01T12:30:00+01:00,21.5,48", 21.5, "21.5"),
            ("1.3.2026 01/03/2026 12:30 7", 7.0, "7"),
            ("192.168.100.123 0.8ms", 0.8, "0.8"),
            ("2027-01-01 12:00:01 +0100 21", 21.0, "21"),
            ("28-0316a2795bff 21", 21.0, "21"),
            ("-.5", -0.5, "-.5"),
            ("Wait...5.", 5.0, "5"),
            ("1.5e-3 2", 0.0015, "1.5e-3"),
            ("5eggs", 5.0, "5"),
            ("Outside - 5.26", 5.26, "5.26"),
            ("48% of 500", 48.0, "48"),
            ("T=21 H=48", 21.0, "21"),
            ("120/80", 120.0, "120"),
            ("21.5\u{fffd}C", 21.5, "21.5"),
        ] {
            let (found, range) = find(text).unwrap();
            assert_eq!((found, &text[range]), (number, written), "{text}");
        }
    }

    #[test]
    fn separators_are_understood_where_they_have_one_meaning() {
        for (text, number) in [
            ("21,5", 21.5),
            ("0,125", 0.125),
            ("1234,567", 1234.567),
            ("1.234", 1.234),
            ("1,234.5", 1234.5),
            ("1,234,567", 1_234_567.0),
            ("1.234.567", 1_234_567.0),
            ("1.234.567,8", 1_234_567.8),
            ("1'234.5", 1234.5),
            ("1\u{202f}234,5 W", 1234.5),
            ("21.56,48.2", 21.56),
            ("21.5,48", 21.5),
            ("1.234.567W 5", 1_234_567.0),
            ("0.42 130", 0.42),
        ] {
            assert_eq!(find(text).map(|(found, _)| found), Ok(number), "{text}");
        }
    }

    #[test]
    fn a_first_number_that_may_be_a_date_or_a_name_is_refused() {
        for text in [
            "Jan  1 12:00:01 21.46",
            "Fri Jan 1 12:00:01 UTC 2027 21.46",
            "1 Jan 2027 -21,46",
            "1798804801,21.46",
            "1798804801,21,48",
            "1798804801.25 21",
            "time=1798804801 t=21",
            "Sensor 2 21.46",
            "21,48.2",
            "5, 600",
        ] {
            assert_eq!(find(text).unwrap_err().reason, SEVERAL, "{text}");
        }
    }

    #[test]
    fn a_number_with_two_meanings_is_refused() {
        for text in [
            "1,234 W",
            "-12,345",
            "1.234,56",
            "1 234",
            "1 234,5",
            "21,48,5",
            "PM2,5 37",
            "0x1F",
            "- 5.26",
            "Outside: -  5",
            "\u{fffd}5",
            "1\u{fffd}234",
            "1e999",
        ] {
            assert_eq!(find(text).unwrap_err().reason, UNCLEAR, "{text}");
        }
        for text in ["", "offline", "Sensor 2: offline", "v1.2", "12:30", "07:00:00 -0500 read failed"] {
            assert_eq!(find(text).unwrap_err().reason, NO_NUMBER, "{text}");
        }
    }
}
