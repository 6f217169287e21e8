//! Splits a shell line into its commands, well enough to tell which programs it runs and which files it names.

use std::iter::Peekable;
use std::mem;
use std::str::Chars;

/// After these words, the command is still to come.
const KEYWORDS: [&str; 9] = ["if", "then", "elif", "else", "while", "until", "do", "!", "{"];
/// These programs run the one that follows their options.
const WRAPPERS: [&str; 9] = ["command", "env", "exec", "nice", "nohup", "setsid", "stdbuf", "time", "timeout"];
/// Deeper commands are not looked at, so that no line can overflow the stack.
const MAX_DEPTH: usize = 16;

/// The words of one simple command, without their quotes.
#[derive(Default)]
pub struct Command {
    words: Vec<String>,
    /// The files after `<` and `>`.
    redirections: Vec<String>,
}

impl Command {
    /// Without its folder.
    pub fn program(&self) -> Option<&str> {
        self.program_and_arguments().first().map(|program| file_name(program))
    }

    /// The words that look like absolute paths, also after a `=`.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        let parts = self.words.iter().chain(&self.redirections).flat_map(|word| word.splitn(2, '='));
        parts.filter(|part| part.starts_with('/'))
    }

    fn program_and_arguments(&self) -> &[String] {
        let mut is_wrapped = false;
        for (index, word) in self.words.iter().enumerate() {
            let is_option = is_wrapped && word.starts_with(|first: char| first == '-' || first.is_ascii_digit());
            // `command -v NAME` only looks the program up.
            if is_option && self.words[index - 1] == "command" && word != "-p" {
                break;
            }
            if WRAPPERS.contains(&file_name(word)) {
                is_wrapped = true;
            } else if !is_option && !word.contains('=') && !KEYWORDS.contains(&word.as_str()) {
                return &self.words[index..];
            }
        }
        &[]
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// Includes the commands inside `$(...)`, backquotes and `sh -c '...'`.
pub fn commands(line: &str) -> Vec<Command> {
    let mut found = Vec::new();
    read_list(&mut line.chars().peekable(), None, 0, &mut found);
    found
}

type Input<'a> = Peekable<Chars<'a>>;

/// Reads commands up to the character `end`.
fn read_list(input: &mut Input<'_>, end: Option<char>, depth: usize, found: &mut Vec<Command>) {
    let mut command = Command::default();
    // Whether this is where `case` has a pattern, such as `ssh|cron)`.
    let mut is_pattern = false;
    let mut is_redirected = false;
    while let Some(&character) = input.peek().filter(|_| depth < MAX_DEPTH) {
        if character == '#' {
            while input.next_if(|&next| next != '\n').is_some() {}
        } else if !ends_word(character, end) {
            let word = read_word(input, end, depth, found);
            if is_pattern {
                is_pattern = word != "esac";
            } else if mem::take(&mut is_redirected) {
                command.redirections.push(word);
            } else if word == "in" && command.words.len() > 1 && command.words[command.words.len() - 2] == "case" {
                command.words.clear();
                is_pattern = true;
            } else if !(word.parse::<u8>().is_ok() && matches!(input.peek(), Some('<' | '>'))) {
                command.words.push(word);
            }
        } else {
            input.next();
            match character {
                _ if is_pattern => is_pattern = character != ')',
                _ if Some(character) == end => break,
                // The lines of a here-document are not commands, so the rest is left alone.
                '<' if input.peek() == Some(&'<') => while input.next().is_some() {},
                '<' | '>' => is_redirected = true,
                '(' => read_list(input, Some(')'), depth + 1, found),
                ' ' | '\t' => {}
                _ if is_redirected => {}
                _ => {
                    finish(mem::take(&mut command), depth, found);
                    is_pattern = character == ';' && input.next_if_eq(&';').is_some();
                }
            }
        }
    }
    finish(command, depth, found);
}

fn finish(command: Command, depth: usize, found: &mut Vec<Command>) {
    if let [shell, option, script, ..] = command.program_and_arguments() {
        if ["sh", "bash", "dash"].contains(&file_name(shell)) && option.starts_with('-') && option.ends_with('c') {
            read_list(&mut script.chars().peekable(), None, depth + 1, found);
        }
    }
    found.push(command);
}

fn ends_word(character: char, end: Option<char>) -> bool {
    " \t\n|&;()<>".contains(character) || Some(character) == end
}

fn read_word(input: &mut Input<'_>, end: Option<char>, depth: usize, found: &mut Vec<Command>) -> String {
    let mut word = String::new();
    let mut quote = None;
    while let Some(character) = input.next_if(|&next| quote.is_some() || !ends_word(next, end)) {
        match (quote, character) {
            (Some(open), _) if character == open => quote = None,
            (Some('\''), _) => word.push(character),
            (None, '\'' | '"') => quote = Some(character),
            (_, '\\') => word.extend(input.next().filter(|&next| next != '\n')),
            (_, '`') => {
                word.push('$');
                read_list(input, Some('`'), depth + 1, found);
            }
            (_, '$') if input.next_if_eq(&'(').is_some() => {
                word.push('$');
                // The names in $((...)) are variables.
                let is_arithmetic = input.peek() == Some(&'(');
                let mut inner = Vec::new();
                read_list(input, Some(')'), depth + 1, if is_arithmetic { &mut inner } else { found });
            }
            _ => word.push(character),
        }
    }
    word
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_programs_that_run_are_found() {
        for (line, programs) in [
            ("grep -cE 'cron|ssh' FILE", "grep"),
            (r#"echo "up; ping (ssh)" a\|nc '$(curl)' # ; sudo"#, "echo"),
            (r#"echo "$(LANG=C timeout -k 1 5 /usr/bin/curl x)" `dig`"#, "curl dig echo"),
            ("case $(id) in\n ssh|nc) ping;; (su) true;; esac; wget", "id ping true wget"),
            ("if command -v curl >/dev/null 2>&1; then (cd /; 'ssh' a); fi", "cd ssh fi"),
            ("2>&1 <ssh wc && echo $((node + 1))", "wc echo"),
            ("timeout 5 sh -c 'curl a | jq .b'", "curl jq sh"),
            ("cat <<END\nssh\nEND", "cat"),
        ] {
            assert_eq!(commands(line).iter().filter_map(Command::program).collect::<Vec<_>>().join(" "), programs);
        }
    }

    #[test]
    fn deep_brackets_do_not_overflow_the_stack() {
        for opening in ["(", "$(", "\"$(", "`$("] {
            assert_eq!(commands(&format!("ssh;{}", opening.repeat(100_000)))[0].program(), Some("ssh"));
        }
    }
}
