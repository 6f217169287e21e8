//! The spaces that give a field its width.

use super::options::Options;
use crate::config::{Remedy, values};

#[derive(Clone, Copy, Debug)]
pub struct Padding {
    width: usize,
    /// `None` puts numbers at the right and other text at the left, as a table does.
    is_right: Option<bool>,
}

impl Padding {
    pub fn new(options: &mut Options<'_>) -> Result<Self, Remedy> {
        let width = options.width()?;
        let is_right = options.take("align", |text| values::choice(text, &[("left", false), ("right", true)]))?;
        if width.is_none() && is_right.is_some() {
            return Err("`align` needs a width, as in {cpu width=4 align=left}".into());
        }
        Ok(Self { width: width.unwrap_or(0), is_right })
    }

    /// `text` takes up `cells`. It is never cut, because part of a number would be another number.
    pub fn apply(self, text: &str, cells: usize) -> String {
        let spaces = " ".repeat(self.width.saturating_sub(cells));
        let is_number = text.starts_with(|first: char| first.is_ascii_digit() || "+-.".contains(first));
        if self.is_right.unwrap_or(is_number) { spaces + text } else { format!("{text}{spaces}") }
    }
}
