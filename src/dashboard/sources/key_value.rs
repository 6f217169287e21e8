//! The `NAME=value` lines that `key=` reads.

use super::value;

/// A line that has nothing but assignments is read as a shell reads it, but nothing is expanded.
pub fn value_of(key: &str, line: &str) -> Option<String> {
    match assignments(line) {
        Some(pairs) => pairs.into_iter().rfind(|(name, _)| *name == key).map(|(_, value)| value),
        None => whole_value(key, line).map(String::from),
    }
}

fn assignments(line: &str) -> Option<Vec<(&str, String)>> {
    let mut rest = line.trim_start();
    rest = rest.strip_prefix("export ").unwrap_or(rest).trim_start();
    let mut pairs = Vec::new();
    loop {
        let (name, after) = rest.split_once('=')?;
        if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            return None;
        }
        let (value, after) = word(after)?;
        pairs.push((name, value));
        rest = after.trim_start();
        if rest.is_empty() {
            return Some(pairs);
        }
        // `NAME= #ff0000` has a value, and `NAME="a"b` has more of it.
        if after.len() == rest.len() || pairs.last().is_some_and(|(_, value)| value.is_empty()) && rest.starts_with('#')
        {
            return None;
        }
        if rest.starts_with('#') {
            return Some(pairs);
        }
    }
}

/// The word at the start of `text` without its quotes, and what follows it.
fn word(text: &str) -> Option<(String, &str)> {
    if let Some(quoted) = text.strip_prefix('\'') {
        return quoted.split_once('\'').map(|(word, rest)| (word.into(), rest));
    }
    let Some(quoted) = text.strip_prefix('"') else {
        let (word, rest) = text.split_at(text.find([' ', '\t']).unwrap_or(text.len()));
        return Some((word.into(), rest));
    };
    let mut word = String::new();
    let mut characters = quoted.chars();
    loop {
        match characters.next()? {
            '"' => return Some((word, characters.as_str())),
            '\\' if characters.as_str().starts_with(['"', '\\', '$', '`']) => word.extend(characters.next()),
            character => word.push(character),
        }
    }
}

/// The value that fills the rest of the line, as in `NAME = two words`, without its quotes and its comment.
fn whole_value<'a>(key: &str, line: &'a str) -> Option<&'a str> {
    let (name, value) = line.split_once('=')?;
    if name.trim().strip_prefix("export ").unwrap_or(name).trim() != key {
        return None;
    }
    let value = value.trim();
    let quote = value.chars().next().filter(|first| matches!(first, '"' | '\''));
    for (index, _) in value.match_indices('#') {
        let before = &value[..index];
        // A color such as #ff0000 is a value.
        let is_comment =
            if index == 0 { value == "#" || value.starts_with("# ") } else { before.ends_with([' ', '\t']) };
        if is_comment && quote.is_none_or(|quote| before[1..].trim_end().ends_with(quote)) {
            return Some(value::unquote(before));
        }
    }
    Some(value::unquote(value))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_comes_without_its_quotes_and_its_comment() {
        for (line, value) in [
            ("T=21.5 # degrees", "21.5"),
            ("export T=21.5\t#degrees", "21.5"),
            ("T=\"a = b\"", "a = b"),
            ("T='Track #1' # it's quoted", "Track #1"),
            ("T=\" # \"", " # "),
            ("T = #ff0000 # red", "#ff0000"),
            (r#"T="a \"b\" \\ \c""#, r#"a "b" \ \c"#),
            (r"T=C:\dir", r"C:\dir"),
            ("T=1 B=2", "1"),
            ("B='T=3 x' T=1 # note", "1"),
            ("T=two words", "two words"),
            ("T=1 if x=2", "1 if x=2"),
            ("T=C#", "C#"),
            ("T= # unset", ""),
        ] {
            assert_eq!(value_of("T", line).as_deref(), Some(value), "{line}");
        }
    }
}
