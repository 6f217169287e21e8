//! Questions on the terminal.

use std::io::{self, Write};
use std::os::fd::AsRawFd;

use nix::errno::Errno;
use nix::unistd::read;

use crate::config::{Key, RawSettings, Remedy, values};
use crate::diagnostics::Failure;
use crate::linux::advice;

pub fn say(text: &str) {
    say_verbatim(&advice::adapt(text));
}

/// For text that may be the user's own.
pub fn say_verbatim(text: &str) {
    // If nobody is reading, the next question ends setup.
    let _ = writeln!(io::stdout(), "{text}");
}

/// The next line, or `None` at the end of the input. Nothing is buffered, so that `poll` can tell if a line is waiting.
pub fn read_line() -> Option<String> {
    let mut line = Vec::new();
    let mut byte = [0];
    while byte != *b"\n" {
        match read(io::stdin().as_raw_fd(), &mut byte) {
            Ok(1) => line.push(byte[0]),
            Err(Errno::EINTR) => {}
            _ if line.is_empty() => return None,
            _ => break,
        }
    }
    Some(String::from_utf8_lossy(&line).trim().into())
}

/// Asks until `parse` accepts the answer. An empty answer stands for `default`. `None` if the input has ended.
pub fn ask_optional<T>(question: &str, default: &str, parse: impl Fn(&str) -> Result<T, Remedy>) -> Option<T> {
    let hint = if default.is_empty() { String::new() } else { format!(" [{default}]") };
    loop {
        let _ = write!(io::stdout(), "{question}{hint} ").and_then(|()| io::stdout().flush());
        let answer = read_line()?;
        match parse(if answer.is_empty() { default } else { &answer }) {
            Ok(value) => return Some(value),
            Err(remedy) => say(&format!("  {remedy}.")),
        }
    }
}

/// Like [`ask_optional`], for a question without whose answer setup cannot go on.
pub fn ask<T>(question: &str, default: &str, parse: impl Fn(&str) -> Result<T, Remedy>) -> Result<T, Failure> {
    ask_optional(question, default, parse).ok_or_else(input_ended)
}

pub fn confirm(question: &str, default: bool) -> Result<bool, Failure> {
    confirm_optional(question, default).ok_or_else(input_ended)
}

pub fn confirm_optional(question: &str, default: bool) -> Option<bool> {
    let answers = [("yes", true), ("no", false), ("y", true), ("n", false)];
    let parse = |answer: &str| values::choice(answer, &answers).map_err(|_| "Answer yes or no".into());
    ask_optional(&format!("{question} (yes or no)"), if default { "yes" } else { "no" }, parse)
}

pub fn input_ended() -> Failure {
    cancelled("the input ended before the last question (in a script, add --yes and give the settings as flags)")
}

/// The choices are shown with numbers from 1, but `default` counts from 0.
pub fn choose<T: Clone>(
    question: &str,
    choices: &[(impl AsRef<str>, T)],
    default: Option<usize>,
) -> Result<T, Failure> {
    say(&format!("\n{question}"));
    for (number, (text, _)) in (1..).zip(choices) {
        say(&format!("  {number}) {}", text.as_ref()));
    }
    ask("Enter a number:", &default.map(|index| (index + 1).to_string()).unwrap_or_default(), |answer| {
        let index = answer.trim_end_matches([')', '.']).parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        let chosen = index.and_then(|index| choices.get(index)).map(|(_, value)| value.clone());
        chosen.ok_or(Remedy(format!("Give a number from 1 to {}", choices.len())))
    })
}

/// Sets `key` only if its value changes, so that defaults are not written to the file.
pub fn change(key: &Key, text: &str, raw: &mut RawSettings) {
    if raw.text(key) != text {
        raw.set(key, text);
    }
}

pub fn cancelled(why: &str) -> Failure {
    Failure::Other(format!("{why}, so nothing was changed. Run `sudo lcdterm setup` to try again"))
}
