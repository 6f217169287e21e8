//! How a setting is declared. Its flag, its key in the file, its help and its default all follow from that.

use super::error::Remedy;
use super::values;

/// How the file's parser treats a value without quotes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueSyntax {
    Plain,
    /// It is free text, so a `#` in it might not start a comment.
    Text,
    /// It matters whether the number was written in hex.
    Address,
    /// It can begin with `#`.
    Color,
}

/// How the help groups the settings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Heading {
    Display,
    I2c,
    Gpio,
    Backlight,
    Controls,
    Text,
    Advanced,
}

impl Heading {
    pub fn title(self) -> &'static str {
        ["Display", "I2C wiring", "GPIO wiring", "Backlight", "Buttons and knob", "Text", "Advanced"][self as usize]
    }
}

/// The parts of a setting's declaration that do not depend on its type.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub name: &'static str,
    /// What the help calls the value. `None` for a switch.
    pub value: Option<&'static str>,
    pub(super) syntax: ValueSyntax,
    /// As a user would write it.
    pub default: Option<&'static str>,
    help: &'static str,
    pub heading: Heading,
    /// Most people need it. `-h` lists only those settings, and `--help` lists all.
    pub is_common: bool,
}

impl Key {
    pub fn help(&self) -> String {
        match (self.value, self.default) {
            (Some(_), Some(default)) => format!("{} [default: {default}]", self.help),
            _ => self.help.into(),
        }
    }
}

pub struct Setting<T> {
    pub key: Key,
    pub parse: fn(&str) -> Result<T, Remedy>,
}

impl<T> Setting<T> {
    pub const fn new(name: &'static str, value: &'static str, parse: fn(&str) -> Result<T, Remedy>) -> Self {
        let key = Key {
            name,
            value: Some(value),
            syntax: ValueSyntax::Plain,
            default: None,
            help: "",
            heading: Heading::Advanced,
            is_common: false,
        };
        Self { key, parse }
    }

    pub const fn under(mut self, heading: Heading) -> Self {
        self.key.heading = heading;
        self
    }

    pub const fn common(mut self) -> Self {
        self.key.is_common = true;
        self
    }

    pub const fn syntax(mut self, syntax: ValueSyntax) -> Self {
        self.key.syntax = syntax;
        self
    }

    pub const fn default(mut self, text: &'static str) -> Self {
        self.key.default = Some(text);
        self
    }

    pub const fn help(mut self, text: &'static str) -> Self {
        self.key.help = text;
        self
    }
}

impl Setting<bool> {
    pub const fn switch(name: &'static str) -> Self {
        let mut setting = Self::new(name, "", values::switch).default("false");
        setting.key.value = None;
        setting
    }
}

/// Declares a constant for each setting, and `KEYS`, the list of them all.
macro_rules! settings {
    ($($constant:ident: $kind:ty = $setting:expr;)*) => {
        $(pub const $constant: Setting<$kind> = $setting;)*
        pub const KEYS: &[$crate::config::setting::Key] = &[$($constant.key),*];
    };
}
pub(super) use settings;
