//! `lcdterm input`.

use std::ffi::OsString;

use super::arguments;
use super::prompt::Prompt;
use crate::diagnostics::Failure;
use crate::protocol::{Command, Encoder, MenuKind, MenuText, Refusal, Symbol};

#[derive(clap::Args)]
#[command(
    after_help = "Move to a group of characters with up, down or the knob, and press enter. Then pick the character in \
    the same way. Del deletes the last character, OK finishes, and Cancel goes back. \
    If the user cancels or it times out, nothing is printed and the exit status is 1."
)]
pub struct Args {
    /// The characters that the user can enter, such as 0-9a-f. For a hyphen, put it first or last [default: printable ASCII]
    #[arg(long, value_name = "TEXT", value_parser = arguments::text(), allow_hyphen_values = true)]
    chars: Option<OsString>,
    /// Show the text as stars
    #[arg(long)]
    secret: bool,
    #[command(flatten)]
    prompt: Prompt,
    /// The text to start with
    #[arg(value_parser = arguments::text(), allow_negative_numbers = true)]
    text: Option<OsString>,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        if self.chars.as_ref().is_some_and(|chars| chars.is_empty()) {
            return Err(Failure::Usage("--chars is empty. Give at least one character, or leave it out".into()));
        }
        let mut content = Encoder::of(Command::MenuText(MenuText::Chars, editable(self.chars)?));
        content.add(Command::MenuText(MenuText::Value, editable(self.text)?));
        self.prompt.ask(self.prompt.connect()?, &content, MenuKind::Input { is_secret: self.secret }, |_| None)
    }
}

/// The text is printed again, so it must reach the daemon unchanged. The error does not quote it, as it may be secret.
fn editable(text: Option<OsString>) -> Result<Vec<Symbol>, Failure> {
    match text.unwrap_or_default().into_string() {
        Ok(text) if !text.contains(char::is_control) => Ok(text.chars().map(Symbol::Char).collect()),
        _ => Err(Failure::Usage(Refusal::NotEditable.to_string())),
    }
}
