//! `{time:FORMAT}`: the C library's formats, and a few that it lacks.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use crate::linux::clock::LocalTime;

/// The conversions that the C library knows.
const LETTERS: &str = "aAbBcCdDeFgGhHIjklmMnpPrRsStTuUVwWxXyYzZ%";

#[derive(Clone, Debug, PartialEq)]
pub struct TimeFormat(String);

impl TimeFormat {
    /// `None` if it holds an unknown conversion.
    pub fn new(format: &str) -> Option<Self> {
        let format = Self(format.into());
        format.at(Duration::ZERO)?;
        Some(format)
    }

    pub fn now(&self) -> Option<String> {
        self.at(since_1970())
    }

    fn at(&self, moment: Duration) -> Option<String> {
        expand(&self.0, &LocalTime::at(moment.as_secs())?, moment.subsec_nanos())
    }
}

pub fn until_next_second() -> Duration {
    Duration::from_secs(1) - Duration::from_nanos(since_1970().subsec_nanos().into())
}

fn since_1970() -> Duration {
    SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default()
}

fn expand(mut format: &str, time: &LocalTime, nanoseconds: u32) -> Option<String> {
    let mut text = String::new();
    while let Some((before, rest)) = format.split_once('%') {
        let after_flags =
            rest.trim_start_matches(|flag| matches!(flag, '0'..='9' | '-' | '_' | '^' | '#' | 'E' | 'O' | '.' | ':'));
        let flags = &rest[..rest.len() - after_flags.len()];
        let letter = after_flags.chars().next()?;
        text += before;
        text += &convert(flags, letter, time, nanoseconds)?;
        format = &after_flags[letter.len_utf8()..];
    }
    Some(text + format)
}

fn convert(flags: &str, letter: char, time: &LocalTime, nanoseconds: u32) -> Option<String> {
    let fraction = |digits: &str| {
        let digits = if digits.is_empty() { 9 } else { digits.parse().ok()? };
        format!("{nanoseconds:09}").get(..digits).map(String::from)
    };
    Some(match (flags, letter) {
        (_, 'f' | 'N') => match flags.strip_prefix('.') {
            Some(digits) => format!(".{}", fraction(digits)?),
            None => fraction(flags.trim_start_matches(['-', '_', '0']))?,
        },
        (":" | "::" | ":::", 'z') => {
            let offset = time.format("%z");
            let (hours, minutes) = offset.split_at_checked(3)?;
            match flags {
                ":" => format!("{hours}:{minutes}"),
                "::" => format!("{hours}:{minutes}:00"),
                _ => hours.into(),
            }
        }
        (_, 'q') => time.format("%m").parse::<u8>().ok()?.div_ceil(3).to_string(),
        ("", 'v') => time.format("%e-%b-%Y"),
        ("", '+') => expand("%FT%T%.f%:z", time, nanoseconds)?,
        _ if LETTERS.contains(letter) && !flags.contains(['.', ':']) => time.format(&format!("%{flags}{letter}")),
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conversions_beyond_the_c_librarys_work() {
        let mid_august = Duration::new(997_876_800, 26_490_000);
        let text = TimeFormat::new("é %Y Q%q %-m %S%.3f %6f %N 100%%").unwrap().at(mid_august);
        assert_eq!(text.unwrap(), "é 2001 Q3 8 00.026 026490 026490000 100%");
    }

    #[test]
    fn unknown_conversions_are_refused() {
        for format in ["%Q", "100%", "%é", "%:H", "%12f"] {
            assert_eq!(TimeFormat::new(format), None, "{format}");
        }
    }
}
