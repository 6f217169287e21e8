//! The grammar of the configuration file. It is read in one pass, a value at a time.
//!
//! This file finds where each key and value ends, and TOML says what a string or a number means. What TOML would refuse,
//! such as `wrap = yes` or typographic quotes, is taken as it stands, and has no effect on any other line.

use std::ops::Range;

use toml::de::DeValue;

use super::document::{Document, LINE_ENDS};
use super::setting::ValueSyntax;
use crate::linux::text_file;

/// Opening quotes, and what may close each. TOML's own come first.
const QUOTES: [(&str, &str); 4] = [("\"", "\"”“"), ("“”„«", "\"”“»"), ("'", "'’"), ("‘’‚", "'’‘")];
const TRIPLE_QUOTES: [&str; 2] = ["\"\"\"", "'''"];

/// A value, or one item of a list. Everything becomes text, so that the same code checks the flags and the file.
#[derive(Clone, Debug)]
pub struct Item {
    /// A list inside a list has a line for each of its items.
    pub text: String,
    /// For each line of `text`, its line in the file. Empty for a flag.
    pub lines: Vec<usize>,
}

#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("this line is not a setting. Write one `key = value` per line, and start comments with #")]
    NoAssignment,
    #[error("a section header is not allowed here. Remove it, because the configuration is a flat list of keys")]
    Section,
    #[error("a quote is not closed. Put one at each end of the text: \"like this\"")]
    OpenQuote,
    #[error("the list is not closed. End it with {0}")]
    OpenList(char),
    #[error(
        "there is extra text after the closing quote or bracket. Write one setting per line, and \\\" for a quote inside text"
    )]
    Leftover,
    #[error("the escape sequence after a backslash is unknown. Write \\n for a new row, and \\\\ for a backslash")]
    Backslash,
    #[error("there is a control character in the text. Remove it, or write its code, such as \\u0001")]
    Control,
    #[error("it is not clear whether the # or ; starts a comment or is part of the text. Put the text in quotes")]
    TextOrComment,
    /// It holds the likeliest encoding, and the file's path.
    #[error(
        "this line is not in UTF-8. Convert the file with `iconv -f {0} -t UTF-8 -o NEW {1}`, or with the name of its own encoding after -f. Then replace it with NEW"
    )]
    NotUtf8(&'static str, String),
}

pub struct Error {
    pub line: usize,
    pub cause: Cause,
}

/// Call `key` and `value` in turn, because how a value without quotes ends depends on its key.
pub struct Parser<'a> {
    document: &'a Document,
    position: usize,
    /// One section header may come before all the settings.
    allows_section: bool,
}

impl<'a> Parser<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self { document, position: 0, allows_section: true }
    }

    /// The next key and its line.
    pub fn key(&mut self) -> Result<Option<(String, usize)>, Error> {
        self.skip_comments();
        while self.rest().starts_with('[') {
            let header = self.line();
            if !self.allows_section || !header.match_indices(']').any(|(end, _)| is_comment(&header[end + 1..])) {
                return Err(self.error(Cause::Section));
            }
            self.allows_section = false;
            self.position += header.len();
            self.skip_comments();
        }
        if self.rest().is_empty() {
            return Ok(None);
        }
        self.allows_section = false;
        let start = self.position;
        let bare = up_to(self.line(), &['=', ':']);
        if bare.contains('\0') {
            return Err(self.not_utf8(start, "UTF-16"));
        }
        self.require_utf8(start..start + bare.len())?;
        self.position += bare.len();
        let bare = bare.trim_matches(is_blank);
        let quoted = DeValue::parse(bare).ok().and_then(|key| key.get_ref().as_str().map(String::from));
        let key = quoted.unwrap_or_else(|| bare.trim_matches(['"', '\'']).into());
        if !self.take(&['=', ':']) {
            return Err(self.error(Cause::NoAssignment));
        }
        Ok(Some((key, self.document.line_at(start))))
    }

    /// The value's items, and where it stands in the text, without its comment.
    pub fn value(&mut self, syntax: ValueSyntax) -> Result<(Vec<Item>, Range<usize>), Error> {
        self.skip_blanks();
        let start = self.position;
        let items = if self.take(&['[']) {
            self.list(syntax)?
        } else if syntax != ValueSyntax::Text && self.take(&['{']) {
            self.table(syntax)?
        } else if let Some(first) = self.quoted(",")? {
            let mut items = vec![first];
            while self.take(&[',']) && !is_comment(self.rest()) {
                items.push(self.item(syntax, ",")?);
            }
            items
        } else {
            vec![self.bare_value(syntax)?]
        };
        if !is_comment(self.rest()) {
            return Err(self.error(Cause::Leftover));
        }
        Ok((items, start..self.position))
    }

    fn list(&mut self, syntax: ValueSyntax) -> Result<Vec<Item>, Error> {
        let not_closed = self.error(Cause::OpenList(']'));
        let mut items = Vec::new();
        let mut depth = 1;
        // Where the items of the inner list begin.
        let mut inner = 0;
        while depth > 0 {
            self.skip_comments();
            if self.take(&['[']) {
                depth += 1;
                if depth == 2 {
                    inner = items.len();
                }
            } else if self.take(&[']']) {
                depth -= 1;
                if depth == 1 {
                    let rows = items.split_off(inner);
                    items.push(join(rows, "\n"));
                }
            } else if !self.take(&[',']) {
                // Without this, a list that was left open would end where a later setting's list does.
                let bare = if closing_quotes(self.rest()).is_none() { self.bare_item(syntax, ",]") } else { "" };
                if self.rest().is_empty() || bare.split_once('=').is_some_and(|(_, value)| value.contains('[')) {
                    return Err(not_closed);
                }
                items.push(self.item(syntax, ",]")?);
            }
        }
        Ok(items)
    }

    /// `{up = 5, down = 24}` is the list `up=5`, `down=24`.
    fn table(&mut self, syntax: ValueSyntax) -> Result<Vec<Item>, Error> {
        let not_closed = self.error(Cause::OpenList('}'));
        let mut items = Vec::new();
        loop {
            self.skip_comments();
            if self.rest().is_empty() {
                return Err(not_closed);
            } else if self.take(&['}']) {
                return Ok(items);
            } else if !self.take(&[',']) {
                let mut pair = vec![self.item(syntax, ",}=")?];
                if self.take(&['=']) {
                    pair.push(self.item(syntax, ",}")?);
                }
                items.push(join(pair, "="));
            }
        }
    }

    /// It ends at a comment, or at one of `ends`.
    fn item(&mut self, syntax: ValueSyntax, ends: &str) -> Result<Item, Error> {
        self.skip_blanks();
        match self.quoted(ends)? {
            Some(item) => Ok(item),
            None => self.take_bare(self.bare_item(syntax, ends), syntax),
        }
    }

    fn bare_item(&self, syntax: ValueSyntax, ends: &str) -> &'a str {
        let rest = self.rest();
        let is_end = |&(end, next): &(usize, char)| {
            let has_slashes = syntax != ValueSyntax::Text && rest[end..].starts_with(" //");
            ends.contains(next) || "#;\n\r".contains(next) || has_slashes
        };
        &rest[..rest.char_indices().find(is_end).map_or(rest.len(), |(end, _)| end)]
    }

    fn bare_value(&mut self, syntax: ValueSyntax) -> Result<Item, Error> {
        let line = self.line();
        let written = match syntax {
            ValueSyntax::Text => {
                let text = up_to(line, &['#']).trim_end_matches(is_blank);
                if line.contains(['#', ';']) && scalar(text, syntax).is_none() {
                    return Err(self.error(Cause::TextOrComment));
                }
                return self.take_bare(text, syntax);
            }
            ValueSyntax::Color if line.starts_with('#') => up_to(line, &[' ', '\t', ';']),
            _ => self.bare_item(syntax, ""),
        };
        let item = self.take_bare(written.trim_end_matches(|last| last == ',' || is_blank(last)), syntax)?;
        while self.take(&[',']) {}
        Ok(item)
    }

    /// `written` is what comes next.
    fn take_bare(&mut self, written: &str, syntax: ValueSyntax) -> Result<Item, Error> {
        let written = written.trim_end_matches(is_blank);
        let as_it_stands = || if syntax == ValueSyntax::Text { written.replace("\\n", "\n") } else { written.into() };
        self.take_item(scalar(written, syntax).unwrap_or_else(as_it_stands), written.len())
    }

    /// `None` if no quote comes next.
    fn quoted(&mut self, ends: &str) -> Result<Option<Item>, Error> {
        let rest = self.rest();
        if let Some(triple) = TRIPLE_QUOTES.into_iter().find(|triple| rest.starts_with(triple)) {
            let end =
                unescaped(&rest[3..], triple == TRIPLE_QUOTES[0]).find(|&(end, _)| rest[3 + end..].starts_with(triple));
            let end = 6 + end.ok_or_else(|| self.error(Cause::OpenQuote))?.0;
            // The text itself can end in one or two quotes.
            let length = end + rest[end..].chars().take(2).take_while(|&next| triple.starts_with(next)).count();
            return self.take_string(&rest[..length], length).map(Some);
        }
        let Some(closing) = closing_quotes(rest) else { return Ok(None) };
        let (opening, body) = rest.split_at(rest.chars().next().map_or(0, char::len_utf8));
        let has_escapes = closing.starts_with('"');
        let line = || unescaped(body, has_escapes).take_while(|(_, next)| !LINE_ENDS.contains(next));
        // An apostrophe or an inner quote is followed by more text.
        let is_last = |&(end, quote): &(usize, char)| {
            let after = body[end + quote.len_utf8()..].trim_start_matches(is_blank);
            let is_next_item = body[end + quote.len_utf8()..].starts_with(' ') && closing_quotes(after).is_some();
            is_comment(after) || after.starts_with(|next| ends.contains(next)) || is_next_item
        };
        let mut quotes = line().filter(|&(_, quote)| closing.contains(quote));
        let as_toml = if opening.is_ascii() { line().find(|&(_, quote)| opening.contains(quote)) } else { None };
        let Some((end, quote)) =
            as_toml.filter(is_last).or_else(|| quotes.find(|found| found.1 == '"' || is_last(found)))
        else {
            let has_quote = line().any(|(_, quote)| closing.contains(quote));
            return Err(self.error(if has_quote { Cause::Leftover } else { Cause::OpenQuote }));
        };
        let (text, length) = (&body[..end], opening.len() + end + quote.len_utf8());
        if has_escapes { self.take_string(&format!("\"{text}\""), length) } else { self.take_item(text.into(), length) }
            .map(Some)
    }

    /// `toml` stands for the next `length` bytes.
    fn take_string(&mut self, toml: &str, length: usize) -> Result<Item, Error> {
        let toml = text_file::plain_newlines(toml);
        match DeValue::parse(&toml) {
            Ok(value) => self.take_item(value.get_ref().as_str().unwrap_or_default().into(), length),
            Err(error) => {
                let before = toml.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
                let has_control = toml.contains(|any: char| any.is_ascii_control() && !"\t\n".contains(any));
                let mut error = self.error(if has_control { Cause::Control } else { Cause::Backslash });
                error.line += before.matches('\n').count();
                Err(error)
            }
        }
    }

    /// `text` is what the next `length` bytes mean.
    fn take_item(&mut self, text: String, length: usize) -> Result<Item, Error> {
        let span = self.position..self.position + length;
        self.require_utf8(span.clone())?;
        let [first, last] = [span.start, span.end].map(|position| self.document.line_at(position));
        // A line break straight after triple quotes is not part of the text.
        let skips_line = last > first && TRIPLE_QUOTES.contains(&self.line());
        let first = first + usize::from(skips_line);
        let count = text.split('\n').count();
        let lines = if first + count == last + 1 { (first..=last).collect() } else { vec![first; count] };
        self.position = span.end;
        Ok(Item { text, lines })
    }

    fn require_utf8(&self, span: Range<usize>) -> Result<(), Error> {
        self.document.invalid_in(span).map_or(Ok(()), |position| Err(self.not_utf8(position, "WINDOWS-1252")))
    }

    fn not_utf8(&self, position: usize, encoding: &'static str) -> Error {
        let cause = Cause::NotUtf8(encoding, self.document.path.display().to_string());
        Error { line: self.document.line_at(position), cause }
    }

    fn error(&self, cause: Cause) -> Error {
        Error { line: self.document.line_at(self.position), cause }
    }

    fn rest(&self) -> &'a str {
        &self.document.text[self.position..]
    }

    /// The rest of this line.
    fn line(&self) -> &'a str {
        up_to(self.rest(), &LINE_ENDS)
    }

    /// Takes one of these characters, if it is the next in this line that is not blank.
    fn take(&mut self, one_of: &[char]) -> bool {
        let Some(after) = self.rest().trim_start_matches(is_blank).strip_prefix(one_of) else { return false };
        self.position = self.document.text.len() - after.len();
        true
    }

    fn skip_blanks(&mut self) {
        self.position = self.document.text.len() - self.rest().trim_start_matches(is_blank).len();
    }

    /// Skips empty lines too.
    fn skip_comments(&mut self) {
        while !self.rest().is_empty() && is_comment(self.rest()) {
            self.position += self.line().len();
            self.take(&LINE_ENDS);
        }
        self.skip_blanks();
    }
}

/// Editors also leave byte-order marks, spaces without width, and DOS's end of file.
fn is_blank(character: char) -> bool {
    (character.is_whitespace() && !LINE_ENDS.contains(&character)) || "\u{feff}\u{200b}\u{1a}".contains(character)
}

/// Whether the first line of `text` has nothing but a comment, or is empty.
fn is_comment(text: &str) -> bool {
    let text = text.trim_start_matches(is_blank);
    text.is_empty() || text.starts_with(['#', ';', '\n', '\r']) || text.starts_with("//")
}

fn up_to<'a>(text: &'a str, ends: &[char]) -> &'a str {
    &text[..text.find(ends).unwrap_or(text.len())]
}

fn closing_quotes(text: &str) -> Option<&'static str> {
    QUOTES.iter().find(|(opening, _)| text.starts_with(|first| opening.contains(first))).map(|&(_, closing)| closing)
}

/// The characters and their positions, without a quote that follows a backslash.
fn unescaped(text: &str, has_escapes: bool) -> impl Iterator<Item = (usize, char)> {
    let mut is_escaped = false;
    text.char_indices().filter(move |&(_, next)| {
        let counts = !is_escaped || LINE_ENDS.contains(&next);
        is_escaped = has_escapes && !is_escaped && next == '\\';
        counts
    })
}

/// A number, a truth value or a date, if TOML reads `written` as one.
fn scalar(written: &str, syntax: ValueSyntax) -> Option<String> {
    match DeValue::parse(written).ok().filter(|value| value.span().len() == written.len())?.into_inner() {
        DeValue::Integer(integer) => {
            let number = i64::from_str_radix(integer.as_str(), integer.radix()).ok()?;
            let is_hex = syntax == ValueSyntax::Address && integer.radix() != 10;
            Some(if is_hex { format!("{number:#x}") } else { number.to_string() })
        }
        DeValue::Float(number) => Some(number.as_str().into()),
        DeValue::Boolean(_) | DeValue::Datetime(_) => Some(written.into()),
        _ => None,
    }
}

fn join(items: Vec<Item>, separator: &str) -> Item {
    let texts: Vec<_> = items.iter().map(|item| &*item.text).collect();
    Item { text: texts.join(separator), lines: items.iter().flat_map(|item| &item.lines).copied().collect() }
}
