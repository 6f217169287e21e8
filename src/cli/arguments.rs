//! Prepares the command line for clap, and catches errors that clap would let through.

use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;

use clap::builder::{OsStringValueParser, TypedValueParser};

use crate::config::values;
use crate::diagnostics::{Failure, harmless};

/// Goes before text that starts with a hyphen, so that clap does not see an option. No real argument can contain it.
const TEXT_MARK: &str = "\0";
const TAKE_TEXT: [&str; 6] = ["write", "alert", "marquee", "menu", "input", "glyph"];

/// Moves `--socket` and `--display` after the subcommand, and marks text such as `-5°C` as text.
pub fn normalize(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let mut subcommand = 1;
    while let Some(argument) = arguments.get(subcommand).map(|argument| argument.as_bytes()) {
        subcommand += match argument {
            b"--socket" | b"--display" => 2,
            _ if argument.starts_with(b"--socket=") || argument.starts_with(b"--display=") => 1,
            _ => break,
        };
    }
    if arguments.get(subcommand).is_some_and(|name| !name.as_bytes().starts_with(b"-")) {
        arguments[1..=subcommand].rotate_right(1);
    }
    let takes_text = arguments.get(1).is_some_and(|subcommand| TAKE_TEXT.iter().any(|name| subcommand == name));
    let takes_dashes = takes_text || arguments.get(1).is_some_and(|subcommand| subcommand == "big");
    let count = arguments.len();
    for (index, argument) in arguments.iter_mut().enumerate() {
        // A script shows `--` for a missing value. With nothing after it, it cannot be there to end the options.
        let is_last_dashes = index + 1 == count && argument == "--";
        if (takes_text && is_text_with_hyphen(argument)) || (takes_dashes && is_last_dashes) {
            *argument = OsString::from_iter([TEXT_MARK.as_ref(), argument.as_os_str()]);
        }
    }
    arguments
}

/// In `--for 2 minutes`, the time is two seconds, and "minutes" is another argument. A command that takes text shows
/// the word, so it only gets a warning. For any other command, this is an error. `arguments` come from [`normalize`].
pub fn check_time_units(arguments: &[OsString], command: fn() -> clap::Command) -> Result<(), Failure> {
    let words: Vec<_> = arguments.iter().map(|word| word.to_string_lossy()).take_while(|word| word != "--").collect();
    for (index, word) in words.iter().enumerate() {
        let Some(option) = word.strip_prefix("--") else { continue };
        let (name, number, unit) = match (option.split_once('='), &words[index + 1..]) {
            (Some((name, number)), [unit, ..]) => (name, number, unit),
            (None, [number, unit, ..]) => (option, &**number, unit),
            _ => continue,
        };
        let subcommand = &*words[1];
        if !is_split_time(number, unit) || !takes_time(&command(), subcommand, name) {
            continue;
        }
        let hint = format!(
            "`{unit}` is not part of the time in `--{name} {number} {unit}`. \
            Write `--{name} {number}{unit}` without the space, or put the time in quotes"
        );
        if !TAKE_TEXT.contains(&subcommand) {
            return Err(Failure::Usage(hint));
        }
        // The log has not been started yet.
        let _ = writeln!(
            io::stderr(),
            "lcdterm: warning: {}",
            harmless(&format!("{hint}. If `{unit}` is text to show, write `--{name} {number}s {unit}`"))
        );
    }
    Ok(())
}

/// Only a word that reads as a unit counts. In `5 Days` and `5 second`, the word is text to show.
fn is_split_time(number: &str, unit: &str) -> bool {
    let Ok(count) = values::number(number, 0.0..=f64::MAX) else { return false };
    values::seconds_in(unit).is_some() && (unit != "second" || count == 1.0)
}

fn takes_time(command: &clap::Command, subcommand: &str, name: &str) -> bool {
    let name = name.replace('_', "-");
    let mut options = command.find_subcommand(subcommand).into_iter().flat_map(clap::Command::get_arguments);
    let value_names = options.find(|option| option.get_long() == Some(&name)).and_then(clap::Arg::get_value_names);
    value_names.unwrap_or_default().iter().any(|value| value == "SECONDS" || value == "TIME")
}

/// Reads an argument that [`normalize`] may have marked.
pub fn text() -> impl TypedValueParser<Value = OsString> {
    OsStringValueParser::new().map(|text| {
        OsStr::from_bytes(text.as_bytes().strip_prefix(TEXT_MARK.as_bytes()).unwrap_or(text.as_bytes())).into()
    })
}

/// An option's name starts with a letter and has no space. Anything else is text, so a misspelled option is still an
/// error.
fn is_text_with_hyphen(argument: &OsStr) -> bool {
    let text = argument.to_string_lossy();
    let Some(rest) = text.strip_prefix("--").or(text.strip_prefix('-')) else { return false };
    let name = rest.split('=').next().unwrap_or_default();
    let is_option = name.starts_with(|first: char| first.is_ascii_alphabetic()) && !name.contains(' ');
    // A plain number may be an option's value, and clap lets it pass.
    let is_number = text.starts_with('-') && text[1..].bytes().all(|byte| byte.is_ascii_digit());
    !(is_option || is_number || rest.is_empty())
}
