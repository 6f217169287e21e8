//! What a field shows, and how a line from a file or a command is turned into that.

use super::column::Column;
use super::number;
use crate::config::excerpt;
use crate::linux::text_file;
use crate::protocol::strip_sequences;

/// A value of this length takes a minute to scroll past.
pub const MAX_CHARS: usize = 256;
/// Enough for the longest value in any encoding.
pub const MAX_BYTES: usize = 4096;

const NOT_UTF8: &str = "shows ?: its text is not UTF-8. Have its program write UTF-8, or convert it, as with `iconv -f latin1 -t utf8 -o NEW FILE`";

/// The value of a field.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    pub text: String,
    /// What a bar or a graph draws, or why they cannot.
    pub number: Result<f64, NoValue>,
    /// What the log should say about it.
    pub remark: Option<&'static str>,
}

/// Why a field shows `--`.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{reason}{detail}")]
pub struct NoValue {
    /// Stays the same while the problem lasts, so that it can be logged once.
    pub reason: String,
    /// What may differ each time, such as a command's error message.
    pub detail: String,
}

impl<T: Into<String>> From<T> for NoValue {
    fn from(reason: T) -> Self {
        Self { reason: reason.into(), detail: String::new() }
    }
}

impl NoValue {
    /// For a line that cannot be used.
    pub fn quoting(line: &str, reason: &str, advice: &str) -> Self {
        Self::with_detail(reason, format!(": \"{}\". {advice}", excerpt(line)))
    }

    pub fn with_detail(reason: &str, detail: String) -> Self {
        Self { reason: reason.into(), detail }
    }
}

pub type ReadResult = Result<Reading, NoValue>;

impl Reading {
    /// Cuts long text, and replaces control characters, some of which would show as custom characters.
    pub fn text(text: &str) -> Self {
        let printable = |character: char| match character {
            '\t' | '\n' => ' ',
            _ if character.is_control() || character == char::REPLACEMENT_CHARACTER => '?',
            _ => character,
        };
        let text = with_plain_minus(text);
        let mut characters = text.chars();
        let mut shown: String = characters.by_ref().take(MAX_CHARS).map(printable).collect();
        if characters.next().is_some() {
            shown.push('…');
        }
        let number = number::find(&text).map(|(number, _)| number);
        Self { text: shown, number, remark: text.contains(char::REPLACEMENT_CHARACTER).then_some(NOT_UTF8) }
    }

    pub fn numeric(number: f64, text: String) -> Self {
        Self { text, number: Ok(number), remark: None }
    }

    pub fn number(&self) -> Option<f64> {
        self.number.as_ref().ok().copied()
    }

    pub fn percent(percent: f64) -> Self {
        Self::numeric(percent, format!("{percent:.0}%"))
    }

    /// In five cells at most, such as `1.2MB`. A kilobyte is 1000 bytes, as on a disk's label.
    pub fn bytes(bytes: f64) -> Self {
        let mut number = bytes;
        let mut prefix = "";
        for larger in ["k", "M", "G", "T", "P"] {
            if number >= 999.5 {
                number /= 1000.0;
                prefix = larger;
            }
        }
        let decimals = if number < 9.95 && !prefix.is_empty() { 1 } else { 0 };
        Self::numeric(bytes, format!("{number:.decimals$}{prefix}B"))
    }
}

fn with_plain_minus(text: &str) -> String {
    text.replace(['−', '–'], "-")
}

/// The text of a file or a command, with plain newlines and without terminal colors.
pub fn decode(bytes: &[u8]) -> String {
    let text = text_file::decode(bytes);
    // Line by line, so that a sequence that was cut off cannot swallow the lines after it.
    let lines: Vec<_> = text.split('\n').map(|line| strip_sequences(line.as_bytes())).collect();
    String::from_utf8_lossy(&lines.join(&b'\n')).into_owned()
}

/// The lines without the NUL bytes that end a C string, as in /proc/device-tree/model, or that pad a record.
pub fn lines(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.lines().map(|line| line.trim_matches('\0'))
}

/// Removes the spaces and the pair of quotes around a name, a path or a value.
pub fn unquote(text: &str) -> &str {
    let text = text.trim();
    ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote)).unwrap_or(text)
}

pub fn first_line(bytes: &[u8]) -> Option<String> {
    lines(&decode(bytes)).next().map(String::from)
}

/// What is done to a line: a column is picked out of it, and its number is changed. The text around that is kept.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Conversion {
    pub column: Option<Column>,
    pub scale: Option<f64>,
    pub offset: Option<f64>,
    pub decimals: Option<usize>,
}

impl Conversion {
    pub fn apply(self, line: &str) -> ReadResult {
        let line = self.column.map_or(Ok(line), |column| column.of(line))?.trim();
        if self.scale.is_none() && self.offset.is_none() && self.decimals.is_none() {
            return Ok(Reading::text(line));
        }
        let mut text = with_plain_minus(line);
        let (number, mut range) = number::find(&text)?;
        let number = number * self.scale.unwrap_or(1.0) + self.offset.unwrap_or(0.0);
        let factor = 10_f64.powi(self.decimals.unwrap_or(6) as i32);
        // Halves are rounded away from zero, and adding zero drops the sign of -0.
        let rounded = (number * factor).round() / factor + 0.0;
        if !rounded.is_finite() {
            return Err("the scaled number is too large. Use a smaller `scale`".into());
        }
        let digits = self.decimals.map_or(rounded.to_string(), |decimals| format!("{rounded:.decimals$}"));
        if rounded < 0.0 && text[..range.start].ends_with('+') {
            range.start -= 1;
        }
        text.replace_range(range, &digits);
        Ok(Reading { number: Ok(number), ..Reading::text(&text) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_number_is_scaled_and_rounded_in_place() {
        for (line, scale, offset, decimals, shown) in [
            ("21250", Some(0.001), None, Some(1), Some("21.3")),
            ("21500", Some(0.001), None, None, Some("21.5")),
            ("-40", Some(0.001), None, Some(1), Some("0.0")),
            ("20000", Some(0.0018), Some(32.0), Some(0), Some("68")),
            (" temp1=-48,56'C. ", None, None, Some(1), Some("temp1=-48.6'C.")),
            ("1.5e3 eggs", None, None, Some(0), Some("1500 eggs")),
            ("1,234,567", None, None, Some(0), Some("1234567")),
            ("1,234.56 W", None, None, Some(1), Some("1234.6 W")),
            ("21.56,48.2", None, None, Some(1), Some("21.6,48.2")),
            ("−5.5", None, Some(10.0), None, Some("4.5")),
            ("–5°C", None, Some(10.0), None, Some("5°C")),
            ("PM2.5: 37.26", None, None, Some(1), Some("PM2.5: 37.3")),
            ("+5°C", None, Some(-10.0), None, Some("-5°C")),
            ("1,234 W", None, None, Some(1), None),
            ("007", None, None, None, Some("007")),
            ("offline", Some(2.0), None, None, None),
            ("1e308", Some(10.0), None, None, None),
        ] {
            let value = Conversion { column: None, scale, offset, decimals }.apply(line);
            assert_eq!(value.ok().map(|value| value.text).as_deref(), shown, "{line}");
        }
    }

    #[test]
    fn the_number_of_a_column_is_converted() {
        let column = Some(Column { index: None, separator: None });
        let conversion = Conversion { column, decimals: Some(1), ..Conversion::default() };
        assert_eq!(conversion.apply("Jan 1 12:00:01 21.46"), Ok(Reading::numeric(21.46, "21.5".into())));
    }

    #[test]
    fn bytes_keep_to_five_cells() {
        let texts = [0.0, 999.0, 999.6, 34e3, 1.25e8, 1.2e12].map(|bytes| Reading::bytes(bytes).text);
        assert_eq!(texts, ["0B", "999B", "1.0kB", "34kB", "125MB", "1.2TB"]);
    }

    #[test]
    fn a_value_is_bounded_and_holds_no_control_character() {
        assert_eq!(Reading::text("a\0\x07\x1b[2J\u{9b}\tb").text, "a???[2J? b");
        assert_eq!(Reading::text(&"é".repeat(1000)).text.as_str(), "é".repeat(MAX_CHARS) + "…");
    }

    #[test]
    fn text_is_read_as_people_save_it() {
        for bytes in [&b"\xef\xbb\xbf5\xc2\xb0C\r\n"[..], b"5\xc2\xb0C\r", b"\xff\xfe5\0\xb0\0C\0\r\0\n\0"] {
            assert_eq!(decode(bytes), "5°C\n");
        }
        assert_eq!(decode(b"5\xb0C\n6\xc2\xb0C"), "5\u{fffd}C\n6°C");
        assert_eq!(decode(b"\x1b[31mERR\x1b[0m\n"), "ERR\n");
        assert!(decode(b"\x1b]0;cut\n7\n\x07").contains("\n7\n"));
    }

    #[test]
    fn nul_bytes_around_a_line_are_dropped() {
        for bytes in [&b"Pi 4\0"[..], b"Pi 4\0\0\0", b"Pi 4\0\n", b"\0\0Pi 4\n"] {
            assert_eq!(first_line(bytes).unwrap(), "Pi 4", "{bytes:?}");
        }
    }
}
