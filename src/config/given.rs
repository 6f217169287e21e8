//! Settings as they were written, each with the place that it came from.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};

use super::file;
use crate::failure::Failure;

const DEFAULT_FILE: &str = "/etc/lcdterm.toml";

#[derive(Clone, Debug)]
pub enum Origin {
    Flag(&'static str),
    File { path: PathBuf, line: usize },
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(name) => write!(f, "--{name}"),
            Self::File { path, line } => write!(f, "{}, line {line}", path.display()),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// One item, unless it was a list.
    pub items: Vec<String>,
    pub origin: Origin,
}

#[derive(Clone, Debug, Default)]
pub struct Given(pub(super) BTreeMap<&'static str, Entry>);

impl Given {
    pub fn set_flag(&mut self, key: &'static str, flag: &'static str, items: Vec<String>) {
        self.0.insert(key, Entry { items, origin: Origin::Flag(flag) });
    }

    /// Adds what the file says and no flag has said.
    pub fn over_file(self, path: Option<&Path>) -> Result<Self, Failure> {
        let default = Some(Path::new(DEFAULT_FILE)).filter(|path| path.exists());
        let Some(path) = path.or(default) else { return Ok(self) };
        let mut merged = file::read(path).map_err(Failure::Configuration)?;
        // Another module on the command line replaces the file's, however either is described.
        if self.0.contains_key("model") {
            merged.0.retain(|&key, _| !matches!(key, "size" | "layout"));
        }
        merged.0.extend(self.0);
        Ok(merged)
    }

    pub fn is_flag(&self, key: &str) -> bool {
        matches!(self.0.get(key), Some(Entry { origin: Origin::Flag(_), .. }))
    }

    /// `parse` fails with the remedy. A list reaches it with a line for each item.
    pub fn get<T>(&self, key: &str, parse: impl Fn(&str) -> Result<T, String>) -> Result<Option<T>, Failure> {
        self.0.get(key).map(|entry| entry.parse(key, &entry.items.join("\n"), &parse)).transpose()
    }

    pub fn each<T>(&self, key: &str, parse: impl Fn(&str) -> Result<T, String>) -> Result<Vec<T>, Failure> {
        self.0
            .get(key)
            .into_iter()
            .flat_map(|entry| entry.items.iter().map(|item| entry.parse(key, item, &parse)))
            .collect()
    }

    /// A complaint about `key` that is not about its value alone.
    pub fn conflict(&self, key: &str, complaint: &str) -> Failure {
        Failure::Configuration(match self.0.get(key) {
            Some(entry) => format!("{}: {complaint}", entry.origin),
            None => complaint.into(),
        })
    }
}

impl Entry {
    fn parse<T>(&self, key: &str, text: &str, parse: impl Fn(&str) -> Result<T, String>) -> Result<T, Failure> {
        parse(text).map_err(|remedy| {
            Failure::Configuration(format!(
                "{}: `{key}` cannot be \"{}\". {remedy}",
                self.origin,
                text.replace('\n', ",")
            ))
        })
    }
}
