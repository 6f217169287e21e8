//! Parses a file into keys and values. If it is not valid TOML, a lenient parser accepts common typing errors.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// Opening quotes, and what may close each.
const QUOTES: [(&str, &str); 4] = [("\"", "\"”“"), ("“”„«", "\"”“»"), ("'", "'’"), ("‘’‚", "'’‘")];
const TRIPLE_QUOTES: [&str; 2] = ["\"\"\"", "'''"];
/// How many lines a list or a long text may span in a file that is not valid TOML.
const MAX_VALUE_LINES: usize = 200;

/// Lines count from 1.
pub struct Assignment {
    pub line: usize,
    pub key: String,
    pub value: Value,
}

pub enum Value {
    /// One item, unless it was a list.
    Items(Vec<Item>),
    Hex(i64),
    /// Without quotes, and perhaps with a comment. Where the comment begins depends on the key.
    Bare(String),
}

pub struct Item {
    pub text: String,
    /// The lines of the file that hold the lines of `text`. If those do not correspond, it is only the first.
    pub lines: Range<usize>,
}

impl Item {
    /// `written` is the item as it stands in the file, with its quotes, and `line` is where that begins.
    fn new(text: String, written: &str, mut line: usize) -> Self {
        let mut breaks = count_breaks(written);
        // A line break straight after triple quotes is not part of the text.
        if written.lines().next().is_some_and(|first| TRIPLE_QUOTES.contains(&first)) {
            line += 1;
            breaks -= 1;
        }
        let last = if breaks == count_breaks(&text) { line + breaks } else { line };
        Self { text, lines: line..last + 1 }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("this line is not a setting. Write one `key = value` per line, and start comments with #")]
    NoAssignment,
    #[error("a section header is not allowed here. Remove it, because the configuration is a flat list of keys")]
    Section,
    #[error("a quote is not closed. Put one at each end of the text: \"like this\"")]
    OpenQuote,
    #[error("the list is not closed. End it with ]")]
    OpenList,
    #[error(
        "there is extra text after the closing quote or bracket. Write one setting per line, and \\\" for a quote inside text"
    )]
    Leftover,
    #[error("the escape sequence after a backslash is unknown. Write \\n for a new row, and \\\\ for a backslash")]
    Backslash,
}

/// An error includes its line number.
pub fn parse(text: &str) -> Result<Vec<Assignment>, (usize, Error)> {
    match DeTable::parse(text) {
        Ok(table) => from_toml(table.get_ref(), text),
        Err(_) => parse_leniently(text),
    }
}

fn count_breaks(text: &str) -> usize {
    text.matches('\n').count()
}

/// Valid TOML, which is a whole file or one value from it.
struct Source<'a> {
    text: &'a str,
    first_line: usize,
    /// The position of each line break.
    breaks: Vec<usize>,
}

impl<'a> Source<'a> {
    fn new(text: &'a str, first_line: usize) -> Self {
        Self { text, first_line, breaks: text.match_indices('\n').map(|(position, _)| position).collect() }
    }

    fn line_at(&self, position: usize) -> usize {
        self.first_line + self.breaks.partition_point(|&end| end < position)
    }

    fn written(&self, value: &Spanned<DeValue<'_>>) -> &'a str {
        self.text.get(value.span()).unwrap_or_default()
    }

    /// `None` for a table.
    fn value(&self, value: &Spanned<DeValue<'_>>) -> Option<Value> {
        let elements = match value.get_ref() {
            DeValue::Array(list) => list.iter().collect(),
            DeValue::Integer(number) if number.radix() == 16 => match i64::from_str_radix(number.as_str(), 16) {
                Ok(number) => return Some(Value::Hex(number)),
                Err(_) => vec![value],
            },
            _ => vec![value],
        };
        let mut items = Vec::new();
        for element in elements {
            let line = self.line_at(element.span().start);
            items.push(Item::new(as_text(element.get_ref())?, self.written(element), line));
        }
        Some(Value::Items(items))
    }
}

fn from_toml(mut table: &DeTable<'_>, text: &str) -> Result<Vec<Assignment>, (usize, Error)> {
    let source = Source::new(text, 1);
    // A table in braces is a value, not a section.
    let is_in_braces = |value| source.written(value).starts_with('{');
    // One section around the whole file is allowed.
    if let [only] = table.values().collect::<Vec<_>>()[..] {
        match only.get_ref() {
            DeValue::Table(section) if !is_in_braces(only) => table = section,
            _ => {}
        }
    }
    let mut pairs: Vec<_> = table.iter().collect();
    pairs.sort_by_key(|(key, _)| key.span().start);
    let mut assignments = Vec::new();
    for (key, value) in pairs {
        let line = source.line_at(key.span().start);
        let value = match source.value(value) {
            Some(value) => value,
            None if is_in_braces(value) => Value::Bare(source.written(value).into()),
            None => return Err((line, Error::Section)),
        };
        assignments.push(Assignment { line, key: key.get_ref().to_string(), value });
    }
    Ok(assignments)
}

/// Every value becomes text, so that flags and file are checked by the same code. A list has a line for each item.
fn as_text(value: &DeValue<'_>) -> Option<String> {
    Some(match value {
        DeValue::String(text) => text.to_string(),
        DeValue::Integer(number) => {
            i64::from_str_radix(number.as_str(), number.radix()).map_or(number.to_string(), |number| number.to_string())
        }
        DeValue::Float(number) => number.as_str().into(),
        DeValue::Boolean(on) => on.to_string(),
        DeValue::Datetime(time) => time.to_string(),
        DeValue::Array(list) => list.iter().map(|item| as_text(item.get_ref())).collect::<Option<Vec<_>>>()?.join("\n"),
        DeValue::Table(_) => return None,
    })
}

fn parse_leniently(text: &str) -> Result<Vec<Assignment>, (usize, Error)> {
    let mut lines = (1..).zip(text.lines());
    let mut assignments = Vec::new();
    let mut has_section = false;
    while let Some((line, typed)) = lines.next() {
        let typed = typed.trim_matches(|blank: char| blank.is_whitespace() || "\u{feff}\u{200b}\u{1a}".contains(blank));
        if is_comment(typed) {
            continue;
        }
        if typed.strip_prefix('[').and_then(|rest| rest.split_once(']')).is_some_and(|(_, after)| is_comment(after)) {
            if has_section || !assignments.is_empty() {
                return Err((line, Error::Section));
            }
            has_section = true;
            continue;
        }
        let (key, value) = typed.split_once(['=', ':']).ok_or((line, Error::NoAssignment))?;
        let mut value = value.trim().to_owned();
        let mut following = lines.by_ref().take(MAX_VALUE_LINES);
        let is_multiline = value.starts_with('[') || TRIPLE_QUOTES.iter().any(|triple| value.starts_with(triple));
        let value = loop {
            match lenient_value(&value, line) {
                Err(error @ (Error::OpenList | Error::OpenQuote)) if is_multiline => {
                    value = format!("{value}\n{}", following.next().ok_or((line, error))?.1);
                }
                outcome => break outcome.map_err(|error| (line, error))?,
            }
        };
        assignments.push(Assignment { line, key: key.trim().trim_matches(['"', '\'']).into(), value });
    }
    Ok(assignments)
}

pub fn is_comment(text: &str) -> bool {
    let text = text.trim_start();
    text.is_empty() || text.starts_with(['#', ';']) || text.starts_with("//")
}

/// `line` is where `text` begins.
fn strict_value(text: &str, line: usize) -> Option<Value> {
    let assignment = format!("key = {text}");
    let table = DeTable::parse(&assignment).ok()?;
    let [value] = table.get_ref().values().collect::<Vec<_>>()[..] else { return None };
    Source::new(&assignment, line).value(value)
}

fn lenient_value(text: &str, line: usize) -> Result<Value, Error> {
    if let Some(value) = strict_value(text, line) {
        return Ok(value);
    }
    let in_brackets = text.starts_with('[');
    if !in_brackets && closing_quotes(text).is_none() {
        return Ok(Value::Bare(text.into()));
    }
    let mut items = Vec::new();
    let mut rest = text.strip_prefix('[').unwrap_or(text);
    loop {
        rest = rest.trim_start();
        let after_comma = rest.strip_prefix(',').map(str::trim_start);
        rest = after_comma.unwrap_or(rest);
        if is_comment(rest) {
            match rest.split_once('\n') {
                Some((_, next_line)) => rest = next_line,
                None if in_brackets => return Err(Error::OpenList),
                None => return Ok(Value::Items(items)),
            }
        } else if in_brackets && rest.starts_with(']') {
            return if is_comment(&rest[1..]) { Ok(Value::Items(items)) } else { Err(Error::Leftover) };
        } else if !in_brackets && !items.is_empty() && after_comma.is_none() {
            return Err(Error::Leftover);
        } else {
            let (item, after) = next_item(rest)?;
            let before = &text[..text.len() - rest.len()];
            let written = &rest[..rest.len() - after.len()];
            items.push(Item::new(item, written, line + count_breaks(before)));
            rest = after;
        }
    }
}

fn closing_quotes(text: &str) -> Option<&'static str> {
    QUOTES.iter().find(|(opening, _)| text.starts_with(|first| opening.contains(first))).map(|&(_, closing)| closing)
}

/// One item of a list or one quoted text, and what follows it.
fn next_item(text: &str) -> Result<(String, &str), Error> {
    let one = |toml: &str| match strict_value(toml, 1) {
        Some(Value::Items(items)) => Ok(items.into_iter().map(|item| item.text).collect()),
        _ => Err(Error::Backslash),
    };
    if let Some(triple) = TRIPLE_QUOTES.into_iter().find(|triple| text.starts_with(triple)) {
        let (whole, after) = text.split_at(text[3..].find(triple).ok_or(Error::OpenQuote)? + 6);
        return Ok((one(whole)?, after));
    }
    let Some(closing) = closing_quotes(text) else {
        let end =
            text.char_indices().skip(1).find(|&(_, next)| ",]\n#;".contains(next)).map_or(text.len(), |(end, _)| end);
        // A list that was left open has run into the next setting.
        return if text[..end].contains(" = ") {
            Err(Error::OpenList)
        } else {
            Ok((text[..end].trim().into(), &text[end..]))
        };
    };
    let line = text.lines().next().unwrap_or_default();
    let start = line.chars().next().map_or(0, char::len_utf8);
    let has_escapes = closing.starts_with('"');
    let is_escaped =
        |end: usize| has_escapes && line[..end].chars().rev().take_while(|&before| before == '\\').count() % 2 == 1;
    // An apostrophe or an inner quote is followed by more text, not by the end of the item.
    let ends_item = |after: &str| is_comment(after) || after.trim_start().starts_with([',', ']']);
    let mut ends = line.char_indices().skip(1).filter(|&(end, quote)| closing.contains(quote) && !is_escaped(end));
    let first = ends.clone().next().ok_or(Error::OpenQuote)?;
    let (end, quote) =
        ends.find(|&(end, quote)| quote == '"' || ends_item(&line[end + quote.len_utf8()..])).unwrap_or(first);
    let inside = &line[start..end];
    Ok((if has_escapes { one(&format!("\"{inside}\""))? } else { inside.into() }, &text[end + quote.len_utf8()..]))
}
