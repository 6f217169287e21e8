//! Reads a custom character as people draw it, and as online generators print it.
//!
//! The Python module does the same; tests/data/glyphs.json holds the cases for both.

use crate::types::Dots;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(
        "{0:?} is not a row of dots. Give five dots such as .X.X., a hex number from 00 to 1f, or a list of numbers from 0 to 31 in brackets"
    )]
    NotARow(String),
    #[error("a custom character has 1 to 8 rows, not {0}")]
    RowCount(usize),
    #[error("the text has more than one custom character. Give one list of rows at a time")]
    Several,
}

pub struct Reading {
    pub dots: Dots,
    /// The numbers were read as hex, but they are also valid in decimal and would then give different dots.
    pub could_be_decimal: bool,
    /// The number of rows, if it is a picture with fewer than eight.
    pub short_picture: Option<usize>,
}

pub fn parse(text: &str) -> Result<Reading, Error> {
    let bracketed = yaml_list(text)?;
    let code = without_comments(bracketed.as_deref().unwrap_or(text));
    // The brackets around an array's length are not a list.
    let list = longest_list(code.split_once("] =").or(code.split_once("]=")).map_or(&code, |(_, value)| value))?;
    let words = words(list.unwrap_or(code.rsplit('=').next().unwrap_or_default()));

    let is_digits = |word: &str| word.bytes().all(|byte| byte.is_ascii_digit());
    let short: Vec<_> = words.iter().copied().filter(|word| word.len() <= 2).collect();
    let all_digits = short.iter().all(|word| is_digits(word));
    let is_decimal =
        all_digits && (list.is_some() || short.iter().any(|word| word.parse().is_ok_and(|number: u8| number >= 20)));
    let is_two_digit = |first| short.iter().any(|word| word.len() == 2 && word.starts_with(first));
    let could_be_decimal = all_digits && !is_decimal && is_two_digit('1') && !is_two_digit('0');
    // One or two words of eight digits are hex rows without separators. More than that are binary rows.
    let is_binary = words.len() > 2 && words.iter().all(|word| word.len() == 8);
    let is_drawn = words.iter().all(|word| is_picture(word) && !is_digits(word));

    let mut rows = Vec::new();
    for word in words {
        let bare_radix = match word.len() {
            1 | 2 if is_decimal => 10,
            8 if is_binary => 2,
            // Inside a list each item is one row, so a long number must be binary.
            3.. if list.is_some() && is_digits(word) => 2,
            _ => 16,
        };
        rows.extend(rows_of(word, bare_radix).ok_or_else(|| Error::NotARow(word.chars().take(24).collect()))?);
    }
    if !(1..=Dots::ROWS).contains(&rows.len()) {
        return Err(Error::RowCount(rows.len()));
    }
    let mut dots = Dots::default();
    dots.0[..rows.len()].copy_from_slice(&rows);
    let short_picture = (is_drawn && rows.len() < Dots::ROWS).then_some(rows.len());
    Ok(Reading { dots, could_be_decimal, short_picture })
}

/// If `text` is a YAML list with a line for each row, returns the same list in brackets.
fn yaml_list(text: &str) -> Result<Option<String>, Error> {
    let mut items = Vec::new();
    let mut has_ended = false;
    for line in text.lines() {
        // A picture's row can also start with a hyphen and a space.
        if line.contains('-') && is_picture(line) {
            return Ok(None);
        }
        let line = line.trim();
        if line.is_empty() || line.starts_with('#') || line == "---" {
            continue;
        }
        let before_comment = line.split(" #").next().unwrap_or_default();
        if before_comment.ends_with(':') || before_comment.contains(": ") {
            has_ended = !items.is_empty();
            continue;
        }
        let Some(item) = line.strip_prefix("- ") else { return Ok(None) };
        if has_ended {
            return Err(Error::Several);
        }
        items.push(unquoted(item.trim_start()));
    }
    Ok((!items.is_empty()).then(|| format!("[\n{}\n]", items.join("\n"))))
}

fn unquoted(item: &str) -> &str {
    let inside = |quote| Some(item.strip_prefix(quote)?.split_once(quote)?.0);
    inside('"').or(inside('\'')).unwrap_or(item)
}

/// `o`, `O` and `@` are lit only if nothing else in the row is, because `o` is the dark dot in `xoxox`.
fn picture_row(text: &str) -> Option<u8> {
    let round = ['o', 'O', '@'];
    let is_alone = |lit: &char| text.chars().all(|dot| dot == *lit || ". _-·".contains(dot));
    match round.into_iter().find(is_alone) {
        Some(lit) => Dots::parse_row(&text.replace(lit, "#")),
        None => Dots::parse_row(text),
    }
}

/// Spaces may be a picture's dark dots, but "1 0 1" is three rows.
fn is_picture(text: &str) -> bool {
    picture_row(text).is_some() && !(text.contains(' ') && text.contains(['0', '1']))
}

fn without_comments(text: &str) -> String {
    let mut parts = text.split("/*");
    let mut code = String::from(parts.next().unwrap_or_default());
    for part in parts {
        code.push(' ');
        code += part.split_once("*/").map_or("", |(_, after)| after);
    }
    code.lines().map(without_line_comment).collect::<Vec<_>>().join("\n")
}

fn without_line_comment(line: &str) -> &str {
    let code = &line[..line.find("//").unwrap_or(line.len())];
    if is_picture(line) {
        return code;
    }
    for (start, _) in code.match_indices('#') {
        let starts_word = start == 0 || code[..start].ends_with([' ', '\t', ',']);
        let word = code[start..].split([' ', '\t', ',', '/', ']', ')', '}']).next().unwrap_or_default();
        // A word that has only dots is a row, not a comment, even if it is too short.
        let is_dots = word.len() > 1 && word.chars().all(|dot| "#._-".contains(dot));
        if starts_word && !is_dots && !is_picture(word) {
            return &code[..start];
        }
    }
    code
}

/// The contents of the innermost brackets with the most words. Other brackets hold an array's length or a call's arguments.
fn longest_list(code: &str) -> Result<Option<&str>, Error> {
    let lists = code.split(['{', '[', '(']).skip(1).filter_map(|rest| Some(rest.split_once(['}', ']', ')'])?.0));
    if lists.clone().filter(|list| words(list).len() == Dots::ROWS).count() > 1 {
        return Err(Error::Several);
    }
    Ok(lists.max_by_key(|list| words(list).len()))
}

fn words(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    for line in text.lines() {
        if is_picture(line) {
            words.push(line);
        } else {
            words.extend(line.split([' ', '\t', ',', ';', '/', '"', '\'']).filter(|word| !word.is_empty()));
        }
    }
    words
}

/// Parses a picture, one number, or several hex rows without separators.
fn rows_of(word: &str, bare_radix: u32) -> Option<Vec<u8>> {
    let row = |digits: &str, radix| u8::from_str_radix(digits, radix).ok().filter(|&row| row <= Dots::ROW_MASK);
    let after = |prefixes: &[&str]| prefixes.iter().find_map(|prefix| word.strip_prefix(prefix));
    let binary =
        after(&["0b", "0B", "b", "B", "%"]).filter(|digits| digits.len() <= 8).and_then(|digits| row(digits, 2));
    let picture = picture_row(word.strip_prefix("0b").unwrap_or(word));
    if let Some(row) = picture.or(binary) {
        return Some(vec![row]);
    }
    let (digits, radix) = after(&["0x", "0X", "$"]).map_or((word, bare_radix), |digits| (digits, 16));
    if radix != 16 || digits.len() <= 2 {
        return Some(vec![row(digits, radix)?]);
    }
    (0..digits.len()).step_by(2).map(|start| row(digits.get(start..start + 2)?, 16)).collect()
}
