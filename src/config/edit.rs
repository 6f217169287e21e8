//! Changes the settings in a file, and leaves every other byte as it is.

use super::document::Document;
use super::error::ConfigError;
use super::file::Assignment;
use super::raw::RawSettings;
use super::setting::Key;

impl Document {
    /// Edits the file so that it holds `settings` and no others.
    pub fn apply(&mut self, settings: &RawSettings) -> Result<(), ConfigError> {
        let before = self.settings()?;
        for key in super::all_keys() {
            if !before.agrees_with(settings, key) {
                self.set(key, settings.toml_value(key))?;
            }
        }
        // What is added to a file that ends in half a character of UTF-16 reads as something else.
        if self.settings().is_ok_and(|after| super::all_keys().all(|key| after.agrees_with(settings, key))) {
            return Ok(());
        }
        let message = format!("{} is damaged, so it cannot be edited. Save it again as UTF-8", self.path.display());
        Err(ConfigError { origin: None, message })
    }

    pub fn comment_out(&mut self, line: usize) {
        let start = self.line_span(line).start;
        self.replace(start..start, "#");
    }

    fn set(&mut self, key: &Key, value: Option<String>) -> Result<(), ConfigError> {
        let all = self.assignments()?;
        let own: Vec<_> = all.iter().filter(|found| found.key.name == key.name).collect();
        // A value on several lines becomes a comment instead, because it may have comments inside.
        if let (Some(value), [only]) = (&value, &own[..]) {
            if only.name == key.name && only.lines.start() == only.lines.end() {
                // Only after a space does // end a number.
                let gap = if self.text[only.value.end..].starts_with('/') { " " } else { "" };
                self.replace(only.value.clone(), &format!("{value}{gap}"));
                return Ok(());
            }
        }
        if let Some(value) = value {
            let below = own.last().map(|last| *last.lines.end()).or_else(|| self.example(key, &all));
            self.add_line(&format!("{} = {value}", key.name), below);
        }
        for line in own.iter().flat_map(|found| found.lines.clone()) {
            self.comment_out(line);
        }
        Ok(())
    }

    /// The line of a commented-out example, which has the setting's explanation next to it.
    fn example(&self, key: &Key, all: &[Assignment]) -> Option<usize> {
        let first_setting = all.first().map_or(usize::MAX, |first| *first.lines.start());
        // No setting may come before a section header.
        let header = (1..=self.line_at(self.text.len()).min(first_setting))
            .find(|&line| self.text[self.line_span(line)].trim_start().starts_with('['));
        let prefix = format!("#{} =", key.name);
        (header.unwrap_or(1)..=self.line_at(self.text.len())).find(|&line| {
            let text = &self.text[self.line_span(line)];
            text.starts_with(&prefix) && !text.ends_with('[') && !all.iter().any(|found| found.lines.contains(&line))
        })
    }

    /// Without `below`, it goes at the end.
    fn add_line(&mut self, line: &str, below: Option<usize>) {
        let first_ending = self.line_span(1).end..self.line_span(2).start;
        let ending = if first_ending.is_empty() { "\n" } else { &self.text[first_ending] };
        let last = self.line_span(self.line_at(self.text.len()));
        let (position, text) = match below {
            Some(below) => (self.line_span(below).end, format!("{ending}{line}")),
            None => (last.end, format!("{}{line}{ending}", if last.is_empty() { "" } else { ending })),
        };
        self.replace(position..position, &text);
    }
}
