//! Questions on the terminal.

use std::io::{self, Write};

use crate::config::{Key, RawSettings, Remedy, Setting, values};
use crate::diagnostics::Failure;

pub fn say(text: &str) {
    // With nobody reading, the next question ends it all.
    let _ = writeln!(io::stdout(), "{text}");
}

/// Asks until the answer is one that `parse` takes. An empty one stands for `default`.
pub fn ask<T>(question: &str, default: &str, parse: impl Fn(&str) -> Result<T, Remedy>) -> Result<T, Failure> {
    loop {
        let _ = write!(io::stdout(), "{question} [{default}] ").and_then(|()| io::stdout().flush());
        let mut answer = String::new();
        if io::stdin().read_line(&mut answer).is_ok_and(|length| length == 0) {
            return Err(given_up("no more answers came"));
        }
        match parse(Some(answer.trim()).filter(|answer| !answer.is_empty()).unwrap_or(default)) {
            Ok(value) => return Ok(value),
            Err(remedy) => say(&format!("  {remedy}.")),
        }
    }
}

pub fn confirm(question: &str, default: bool) -> Result<bool, Failure> {
    let answers = [("yes", true), ("no", false), ("y", true), ("n", false)];
    let parse = |answer: &str| values::choice(answer, &answers).map_err(|_| "Answer yes or no".into());
    ask(question, if default { "yes" } else { "no" }, parse)
}

/// The choices are numbered from 1, and `default` counts from 0.
pub fn choose<T: Copy>(question: &str, choices: &[(&str, T)], default: usize) -> Result<T, Failure> {
    say(&format!("\n{question}"));
    for (number, (text, _)) in (1..).zip(choices) {
        say(&format!("  {number}) {text}"));
    }
    let chosen =
        |answer: &str| Some(choices.get(answer.trim_end_matches([')', '.']).parse::<usize>().ok()?.checked_sub(1)?)?.1);
    ask("Which?", &(default + 1).to_string(), |answer| {
        chosen(answer).ok_or(Remedy(format!("Give a number from 1 to {}", choices.len())))
    })
}

/// Offers the setting's present value, and changes it in `raw` if another is given.
pub fn ask_setting<T>(question: &str, setting: &Setting<T>, raw: &mut RawSettings) -> Result<T, Failure> {
    let present = raw.text(&setting.key);
    let (text, value) = ask(question, &present, |answer| Ok((answer.to_owned(), (setting.parse)(answer)?)))?;
    change(&setting.key, &text, raw);
    Ok(value)
}

/// A value that is in force already is not written into the file.
pub fn change(key: &Key, text: &str, raw: &mut RawSettings) {
    if raw.text(key) != text {
        raw.set(key, text);
    }
}

pub fn given_up(why: &str) -> Failure {
    Failure::Other(format!(
        "{why}, so nothing was changed. Run `sudo lcdterm setup` again, or with --yes and the settings"
    ))
}
