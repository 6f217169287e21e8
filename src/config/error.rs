//! What is wrong with a setting, and where it was written.

use std::fmt;
use std::sync::Arc;

use super::document::Document;
use crate::diagnostics::Failure;

/// What to write instead of a value that was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Remedy(pub String);

impl From<&str> for Remedy {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    Flag(&'static str),
    File { document: Arc<Document>, line: usize },
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Flag(name) => write!(f, "--{name}"),
            Self::File { document, line } => {
                let text = excerpt(document.text[document.line_span(*line)].trim());
                write!(f, "{}, line {line}: `{text}`", document.path.display())
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", origin.as_ref().map(|origin| format!("{origin}: ")).unwrap_or_default())]
pub struct ConfigError {
    pub origin: Option<Origin>,
    pub message: String,
}

impl ConfigError {
    pub fn line(&self) -> Option<usize> {
        if let Some(Origin::File { line, .. }) = self.origin { Some(line) } else { None }
    }
}

/// Shortens a user's text to one line, and removes control characters so that it is safe to print.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 72;
    let printable = |character: char| if character.is_control() { ' ' } else { character };
    text.chars().take(LONGEST).map(printable).chain(text.chars().nth(LONGEST).map(|_| '…')).collect()
}

/// For an answer in setup, which is in no file yet, so its origin would mean nothing.
impl From<ConfigError> for Remedy {
    fn from(error: ConfigError) -> Self {
        Self(error.message)
    }
}

impl From<ConfigError> for Failure {
    fn from(error: ConfigError) -> Self {
        Self::Configuration(error.to_string())
    }
}
