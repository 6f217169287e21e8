//! The options between a field's name and its colon: `{file scale=0.001 round=1:PATH}`.

use std::time::Duration;

use crate::config::{Remedy, excerpt, values};
use crate::dashboard::sources::column::Column;
use crate::dashboard::sources::value::{Conversion, unquote};
use crate::types::NamedValues;

/// Each option is taken out by the field that knows it. `finish` then reports what is left over.
pub struct Options<'a> {
    field: &'a str,
    values: NamedValues<'a>,
    known: Vec<&'static str>,
}

impl<'a> Options<'a> {
    /// Splits a field's text into its name, its options, and what follows its first colon.
    pub fn split(text: &'a str) -> (&'a str, Self, Option<&'a str>) {
        let (head, detail) = text.split_once(':').map_or((text, None), |(head, detail)| (head, Some(detail)));
        let mut words = head.split_whitespace();
        let field = words.next().unwrap_or_default();
        (field, Self { field, values: NamedValues::new(words), known: Vec::new() }, detail)
    }

    pub fn take<T>(
        &mut self,
        name: &'static str,
        parse: impl Fn(&str) -> Result<T, Remedy>,
    ) -> Result<Option<T>, Remedy> {
        self.known.push(name);
        let Some(value) = self.values.take(name) else { return Ok(None) };
        parse(value).map(Some).map_err(|Remedy(remedy)| {
            let remedy = if value.contains('=') { "Separate options with spaces" } else { &remedy };
            Remedy(format!("`{name}={}` is not valid. {remedy}", excerpt(value)))
        })
    }

    pub fn number(&mut self, name: &'static str) -> Result<Option<f64>, Remedy> {
        self.take(name, |text| values::number(text, -1e15..=1e15).map_err(|_| "Give a number, such as 0.5".into()))
    }

    pub fn width(&mut self) -> Result<Option<usize>, Remedy> {
        self.take("width", |text| match text.parse() {
            Ok(cells @ 1..=80) => Ok(cells),
            _ => Err("Give a number of cells, from 1 to 80".into()),
        })
    }

    /// A month at most.
    pub fn duration(&mut self, name: &'static str) -> Result<Option<Duration>, Remedy> {
        self.take(name, |text| values::duration(text, 0.1..=2_678_400.0))
    }

    pub fn conversion(&mut self) -> Result<Conversion, Remedy> {
        let decimals = |text: &str| match text.parse() {
            Ok(count @ 0..=6) => Ok(count),
            _ => Err("Give the number of decimals to keep, from 0 to 6".into()),
        };
        Ok(Conversion {
            column: self.column()?,
            scale: self.number("scale")?,
            offset: self.number("offset")?,
            decimals: self.take("round", decimals)?,
        })
    }

    fn column(&mut self) -> Result<Option<Column>, Remedy> {
        let index = self.take("column", |text| match text.parse::<usize>() {
            Ok(place @ 1..) => Ok(Some(place - 1)),
            _ if text == "last" => Ok(None),
            _ => Err("Give the column's place in the line, counting from 1, or last".into()),
        })?;
        let separator = self.take("separator", |text| match unquote(text) {
            "tab" => Ok('\t'),
            "colon" => Ok(':'),
            text => text.parse().map_err(|_| "Give one character, such as , or ; or else the word tab or colon".into()),
        })?;
        if index.is_none() && separator.is_some() {
            return Err("`separator` needs a column, as in {file column=2 separator=,:PATH}".into());
        }
        Ok(index.map(|index| Column { index, separator }))
    }

    /// Returns `parsed`, or an error if an option is left over.
    pub fn finish<T>(self, parsed: T) -> Result<T, Remedy> {
        let Some(word) = self.values.leftover() else { return Ok(parsed) };
        let word = excerpt(word);
        if self.known.iter().any(|name| **name == *word) {
            return Err(Remedy(format!("`{word}` needs a value. Write {word}=VALUE, without spaces")));
        }
        let remedy = match self.other_level(&word) {
            Some(remedy) => remedy,
            None if !word.contains('=') => "A path or a name goes after a colon, as in {disk:/home}".into(),
            None if self.known.is_empty() => "It has no options here".into(),
            None => {
                format!("Its options are {}. Write each once, as NAME=VALUE before the colon", self.known.join(", "))
            }
        };
        Err(Remedy(format!("{{{}}} does not take `{word}`. {remedy}", self.field)))
    }

    /// In `{graph:file:PATH}` both fields take options, and it is easy to put one after the wrong name.
    fn other_level(&self, word: &str) -> Option<String> {
        let field = self.field;
        let (name, _) = word.split_once('=')?;
        if self.known.contains(&name) {
            return None;
        }
        let (owner, example) = match (matches!(field, "bar" | "graph" | "big"), name) {
            (true, "column" | "separator" | "scale" | "offset" | "round" | "every") => {
                ("`file` or `command`", format!("{field}:file {word}:PATH"))
            }
            (true, "key" | "line" | "max-age") => ("`file`", format!("{field}:file {word}:PATH")),
            (true, "timeout") => ("`command`", format!("{field}:command {word}:LINE")),
            (false, "min" | "max") => ("`bar` or `graph`", format!("graph {word}:FIELD")),
            (false, "width") => ("`bar` or `graph`", format!("bar {word}:FIELD")),
            (false, "height") => ("`big`", format!("big {word}:FIELD")),
            _ => return None,
        };
        Some(format!("That option goes after the word {owner}, as in {{{example}}}"))
    }
}

/// Where `word` belongs, if it is an option of `field` or of a drawing around that.
pub fn example(field: &str, word: &str) -> Option<String> {
    let (option, _) = word.split_once('=')?;
    let word = excerpt(word);
    Some(match (field, option) {
        ("file", "column" | "separator" | "scale" | "offset" | "round" | "every" | "key" | "line" | "max-age") => {
            format!("{{file {word}:PATH}}")
        }
        ("command", "column" | "separator" | "scale" | "offset" | "round" | "every" | "timeout") => {
            format!("{{command {word}:LINE}}")
        }
        (_, "min" | "max" | "every") => format!("{{graph {word}:FIELD}}"),
        (_, "width" | "align") => format!("{{{field} {word}:...}}"),
        (_, "height") => format!("{{big {word}:FIELD}}"),
        _ => return None,
    })
}
