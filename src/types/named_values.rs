//! A list of `name=value` words, as in escape sequences and in the dashboard's fields.

pub struct NamedValues<'a>(Vec<&'a str>);

impl<'a> NamedValues<'a> {
    pub fn new(words: impl Iterator<Item = &'a str>) -> Self {
        Self(words.filter(|word| !word.is_empty()).collect())
    }

    /// Removes the first word with that name, and returns its value.
    pub fn take(&mut self, name: &str) -> Option<&'a str> {
        let value_of = |word: &'a str| word.strip_prefix(name)?.strip_prefix('=');
        let index = self.0.iter().position(|word| value_of(word).is_some())?;
        value_of(self.0.remove(index))
    }

    /// The first word that has not been taken: an unknown name, or a repeated one.
    pub fn leftover(&self) -> Option<&'a str> {
        self.0.first().copied()
    }
}
