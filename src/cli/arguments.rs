//! Puts the command line into the form that clap reads, where people type it otherwise.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

use clap::builder::{OsStringValueParser, TypedValueParser};

/// Hides the hyphen of a text from clap. No real argument can hold it.
const TEXT_MARK: &str = "\0";
const TAKE_TEXT: [&str; 5] = ["write", "alert", "marquee", "menu", "glyph"];

/// `--socket` and `--display` move behind the subcommand, and text such as `-5°C` is marked as text.
pub fn tidy(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let mut subcommand = 1;
    while let Some(argument) = arguments.get(subcommand).map(|argument| argument.as_bytes()) {
        subcommand += match argument {
            b"--socket" | b"--display" => 2,
            _ if argument.starts_with(b"--socket=") || argument.starts_with(b"--display=") => 1,
            _ => break,
        };
    }
    if let Some(up_to_subcommand) =
        arguments.get_mut(1..=subcommand).filter(|words| !words[words.len() - 1].as_bytes().starts_with(b"-"))
    {
        up_to_subcommand.rotate_right(1);
    }
    if arguments.get(1).is_some_and(|subcommand| TAKE_TEXT.iter().any(|name| subcommand == name)) {
        for argument in arguments.iter_mut().filter(|argument| is_text_with_hyphen(argument)) {
            *argument = OsString::from_iter([TEXT_MARK.as_ref(), argument.as_os_str()]);
        }
    }
    arguments
}

/// Reads an argument that [`tidy`] may have marked.
pub fn text() -> impl TypedValueParser<Value = OsString> {
    OsStringValueParser::new().map(|text| {
        OsStr::from_bytes(text.as_bytes().strip_prefix(TEXT_MARK.as_bytes()).unwrap_or(text.as_bytes())).into()
    })
}

/// An option's name starts with a letter and has no blank, so a misspelt option is still an error.
fn is_text_with_hyphen(argument: &OsStr) -> bool {
    let text = argument.to_string_lossy();
    let Some(rest) = text.strip_prefix("--").or(text.strip_prefix('-')) else { return false };
    let name = rest.split('=').next().unwrap_or_default();
    let is_option = name.starts_with(|first: char| first.is_ascii_alphabetic()) && !name.contains(' ');
    // A plain number may be an option's value, and clap lets it pass.
    let is_number = text.starts_with('-') && text[1..].bytes().all(|byte| byte.is_ascii_digit());
    !(is_option || is_number || rest.is_empty())
}
