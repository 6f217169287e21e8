//! The items that the editor changes: numbers, text and IP addresses.

use crate::lcdproc::text::TextDecoder;
use crate::lcdproc::wire::{CommandError, Word, boolean, integer};

/// A larger `-maxlength` is reduced to this.
const MAX_TEXT_LENGTH: usize = 1024;

#[derive(Clone)]
pub struct Field {
    /// In the form that the client sends and receives.
    pub value: Box<[u8]>,
    pub format: Format,
}

#[derive(Clone)]
pub enum Format {
    Number { min: i32, max: i32 },
    Text(TextRules),
    Address { is_v6: bool },
}

#[derive(Clone)]
pub struct TextRules {
    pub min_length: usize,
    pub max_length: usize,
    allows_upper_case: bool,
    allows_lower_case: bool,
    allows_digits: bool,
    extra: Box<[u8]>,
    /// Empty if the text is not a password.
    pub password_character: Box<[u8]>,
}

impl Default for TextRules {
    fn default() -> Self {
        Self {
            min_length: 0,
            max_length: 10,
            allows_upper_case: true,
            allows_lower_case: false,
            allows_digits: true,
            extra: (*b"-./").into(),
            password_character: Box::default(),
        }
    }
}

impl Field {
    pub fn set(&mut self, option: Word<'_>, value: Word<'_>) -> Result<(), CommandError> {
        match (&mut self.format, option) {
            (Format::Number { .. }, b"-value") => self.value = integer::<i32>(value)?.to_string().as_bytes().into(),
            (_, b"-value") => self.value = value.into(),
            (Format::Number { min, .. }, b"-minvalue") => *min = integer(value)?,
            (Format::Number { max, .. }, b"-maxvalue") => *max = integer(value)?,
            (Format::Text(rules), b"-minlength") => rules.min_length = integer(value)?,
            (Format::Text(rules), b"-maxlength") => rules.max_length = MAX_TEXT_LENGTH.min(integer(value)?),
            (Format::Text(rules), b"-allow_caps") => rules.allows_upper_case = boolean(value)?,
            (Format::Text(rules), b"-allow_noncaps") => rules.allows_lower_case = boolean(value)?,
            (Format::Text(rules), b"-allow_numbers") => rules.allows_digits = boolean(value)?,
            (Format::Text(rules), b"-allowed_extra") => rules.extra = value.into(),
            (Format::Text(rules), b"-password_char") => rules.password_character = value.into(),
            (Format::Address { is_v6 }, b"-v6") => *is_v6 = boolean(value)?,
            _ => return Err(CommandError::UnknownOption),
        }
        Ok(())
    }

    pub fn cut_to_fit(&mut self, decoder: TextDecoder) {
        if let Format::Text(rules) = &self.format {
            let charset = self.charset(decoder);
            self.value = charset.encode(charset.decode(&self.value).into_iter().take(rules.max_length));
        }
    }

    pub fn memory(&self) -> usize {
        match &self.format {
            Format::Text(rules) => self.value.len() + rules.extra.len() + rules.password_character.len(),
            _ => self.value.len(),
        }
    }

    /// The value and the extra characters can end up in one text, so they must have the same charset.
    pub fn charset(&self, decoder: TextDecoder) -> Charset {
        match &self.format {
            Format::Text(rules) if decoder.is_utf8(&self.value) && decoder.is_utf8(&rules.extra) => Charset::Utf8,
            _ => Charset::SingleByte,
        }
    }

    /// The characters that Up and Down cycle through. None is listed twice, or the cycle would skip the rest.
    pub fn alphabet(&self, charset: Charset) -> Vec<char> {
        let Format::Text(rules) = &self.format else { return ('0'..='9').collect() };
        let mut alphabet = Vec::new();
        if rules.allows_upper_case {
            alphabet.extend('A'..='Z');
        }
        if rules.allows_lower_case {
            alphabet.extend('a'..='z');
        }
        if rules.allows_digits {
            alphabet.extend('0'..='9');
        }
        for character in charset.decode(&rules.extra) {
            if !alphabet.contains(&character) {
                alphabet.push(character);
            }
        }
        alphabet
    }
}

/// How a value's bytes are split into the characters that the user edits.
#[derive(Clone, Copy)]
pub enum Charset {
    Utf8,
    SingleByte,
}

impl Charset {
    pub fn decode(self, bytes: &[u8]) -> Vec<char> {
        match self {
            Self::Utf8 => String::from_utf8_lossy(bytes).chars().collect(),
            Self::SingleByte => bytes.iter().map(|&byte| char::from(byte)).collect(),
        }
    }

    pub fn encode(self, characters: impl IntoIterator<Item = char>) -> Box<[u8]> {
        match self {
            Self::Utf8 => characters.into_iter().collect::<String>().into_bytes().into(),
            Self::SingleByte => characters.into_iter().map(|character| character as u8).collect(),
        }
    }
}
