//! Questions on the terminal.

use std::io::{self, BufRead, Write};

use crate::config::{Key, RawSettings, Remedy, values};
use crate::diagnostics::Failure;

pub fn say(text: &str) {
    // If nobody is reading, the next question ends setup.
    let _ = writeln!(io::stdout(), "{text}");
}

/// Asks until `parse` accepts the answer. An empty answer stands for `default`.
pub fn ask<T>(question: &str, default: &str, parse: impl Fn(&str) -> Result<T, Remedy>) -> Result<T, Failure> {
    let hint = if default.is_empty() { String::new() } else { format!(" [{default}]") };
    loop {
        let _ = write!(io::stdout(), "{question}{hint} ").and_then(|()| io::stdout().flush());
        let mut answer = Vec::new();
        if io::stdin().lock().read_until(b'\n', &mut answer).unwrap_or(0) == 0 {
            return Err(cancelled(
                "the input ended before the last question (in a script, add --yes and give the settings as flags)",
            ));
        }
        let answer = String::from_utf8_lossy(&answer);
        match parse(Some(answer.trim()).filter(|answer| !answer.is_empty()).unwrap_or(default)) {
            Ok(value) => return Ok(value),
            Err(remedy) => say(&format!("  {remedy}.")),
        }
    }
}

pub fn confirm(question: &str, default: bool) -> Result<bool, Failure> {
    let answers = [("yes", true), ("no", false), ("y", true), ("n", false)];
    let parse = |answer: &str| values::choice(answer, &answers).map_err(|_| "Answer yes or no".into());
    ask(&format!("{question} (yes or no)"), if default { "yes" } else { "no" }, parse)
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
