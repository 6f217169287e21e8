//! The editor for numbers, text and addresses. It changes a copy of the value, one character at a time.

use super::address::AddressSyntax;
use super::field::{Charset, Field, Format};
use crate::lcdproc::text::TextDecoder;

pub struct Editor {
    pub format: Format,
    pub charset: Charset,
    alphabet: Vec<char>,
    /// `None` is the end mark. What follows it is kept, and returns when the mark is changed again.
    characters: Vec<Option<char>>,
    pub position: usize,
    /// The client's address was not valid. The zeros that replace it cannot be saved until the user changes them.
    is_placeholder: bool,
}

impl Editor {
    pub fn new(field: &Field, decoder: TextDecoder) -> Self {
        let charset = field.charset(decoder);
        let mut text: String = charset.decode(&field.value).into_iter().collect();
        let mut is_placeholder = false;
        match field.format {
            Format::Number { min: ..0, .. } if !text.starts_with('-') => text.insert(0, '+'),
            Format::Address { is_v6 } => {
                let syntax = AddressSyntax::of(is_v6);
                let padded = syntax.padded(&text);
                is_placeholder = padded.is_none();
                text = padded.unwrap_or_else(|| syntax.zeros());
            }
            _ => {}
        }
        Self {
            format: field.format.clone(),
            charset,
            alphabet: field.alphabet(charset),
            characters: text.chars().map(Some).collect(),
            position: 0,
            is_placeholder,
        }
    }

    /// The characters before the end mark.
    pub fn text(&self) -> String {
        self.characters.iter().map_while(|&character| character).collect()
    }

    /// Whether the cursor is on the end mark, or on the last digit of an address.
    pub fn is_at_end(&self) -> bool {
        match self.format {
            Format::Address { .. } => self.position + 1 == self.characters.len(),
            _ => self.current().is_none(),
        }
    }

    pub fn move_left(&mut self) {
        self.position = self.position.saturating_sub(1);
        if self.is_on_separator() {
            self.position -= 1;
        }
    }

    pub fn move_right(&mut self) {
        let is_full = matches!(&self.format, Format::Text(rules) if self.position + 1 >= rules.max_length);
        if !is_full {
            self.advance();
        }
    }

    /// Unlike [`Editor::move_right`], this also reaches the end mark after a text of the maximum length.
    pub fn advance(&mut self) {
        if !self.is_at_end() {
            self.position += 1;
        }
        if self.is_on_separator() {
            self.position += 1;
        }
    }

    /// Changes the character under the cursor.
    pub fn step(&mut self, increase: bool) {
        match self.format {
            Format::Number { min: ..0, .. } if self.position == 0 => {
                self.set_current(Some(if self.current() == Some('-') { '+' } else { '-' }));
            }
            Format::Number { min, max } if self.position >= number_width(min, max) => self.position = 0,
            Format::Text(ref rules) if self.position >= rules.max_length => {}
            Format::Number { .. } | Format::Text(_) => self.cycle_alphabet(increase),
            Format::Address { is_v6 } => {
                if let Some(address) = AddressSyntax::of(is_v6).step(&self.text(), self.position, increase) {
                    self.characters = address.chars().map(Some).collect();
                    self.is_placeholder = false;
                }
            }
        }
    }

    /// Returns the new value if it is valid. After a wrong number or address, the cursor goes back to the start.
    pub fn submit(&mut self) -> Option<Box<[u8]>> {
        let text = self.text();
        let valid = match &self.format {
            Format::Number { min, max } => {
                let number: i64 = text.parse().ok()?;
                if (i64::from(*min)..=i64::from(*max)).contains(&number) { Some(number.to_string()) } else { None }
            }
            Format::Text(rules) if text.chars().count() < rules.min_length => return None,
            Format::Text(_) => Some(text),
            Format::Address { .. } if self.is_placeholder => None,
            Format::Address { is_v6 } => AddressSyntax::of(*is_v6).unpadded(&text),
        };
        if valid.is_none() {
            self.position = 0;
        }
        valid.map(|text| self.charset.encode(text.chars()))
    }

    /// The end mark is part of the cycle. A character that is not in the alphabet is treated as the end mark.
    fn cycle_alphabet(&mut self, forward: bool) {
        let count = self.alphabet.len() + 1;
        let index = self.alphabet.iter().position(|&character| Some(character) == self.current());
        let next = (index.unwrap_or(count - 1) + if forward { 1 } else { count - 1 }) % count;
        self.set_current(self.alphabet.get(next).copied());
    }

    fn is_on_separator(&self) -> bool {
        matches!(self.format, Format::Address { .. }) && matches!(self.current(), Some('.' | ':'))
    }

    fn current(&self) -> Option<char> {
        self.characters.get(self.position).copied().flatten()
    }

    fn set_current(&mut self, character: Option<char>) {
        match self.characters.get_mut(self.position) {
            Some(current) => *current = character,
            None => self.characters.push(character),
        }
    }
}

/// The characters in the longer limit, with a sign if the number can be negative.
fn number_width(min: i32, max: i32) -> usize {
    usize::from(min < 0) + min.unsigned_abs().max(max.unsigned_abs()).to_string().len()
}
