//! Finds a file by a path with `*` and `?` in it.

use std::fs;
use std::path::{Components, Path, PathBuf};

/// The first match in the order of names. A path without wildcards comes back as it is.
pub fn first_match(pattern: &Path) -> Option<PathBuf> {
    if has_wildcard(&pattern.to_string_lossy()) {
        search(".".into(), pattern.components())
    } else {
        Some(pattern.into())
    }
}

fn has_wildcard(text: &str) -> bool {
    text.contains(['*', '?'])
}

fn search(found: PathBuf, mut rest: Components<'_>) -> Option<PathBuf> {
    let Some(part) = rest.next() else { return found.exists().then_some(found) };
    let pattern = part.as_os_str().to_string_lossy();
    if !has_wildcard(&pattern) {
        return search(found.join(part), rest);
    }
    let names = fs::read_dir(&found).ok()?.flatten().map(|entry| entry.file_name());
    let mut names = Vec::from_iter(names.filter(|name| matches(&pattern, &name.to_string_lossy())));
    names.sort();
    names.iter().find_map(|name| search(found.join(name), rest.clone()))
}

/// As in a shell, a wildcard passes over hidden files, such as those that are still being written.
fn matches(pattern: &str, name: &str) -> bool {
    // Whether the pattern so far matches the name's first 0, 1, 2... characters.
    let mut matched = vec![false; name.chars().count() + 1];
    matched[0] = pattern.starts_with('.') || !name.starts_with('.');
    for wanted in pattern.chars() {
        let mut next = vec![wanted == '*' && matched[0]];
        for (index, character) in name.chars().enumerate() {
            next.push(match wanted {
                '*' => next[index] || matched[index + 1],
                _ => matched[index] && (wanted == '?' || wanted == character),
            });
        }
        matched = next;
    }
    matched.last() == Some(&true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wildcards_match_as_in_a_shell() {
        for (pattern, name) in [("28-*", "28-0a"), ("*", "x"), ("a*b*c", "abbcbc"), ("?x*", "éx"), (".*", ".a")] {
            assert!(matches(pattern, name), "{pattern} {name}");
        }
        for (pattern, name) in [("28-*", "w1_bus_master1"), ("*", ".a"), ("a*b", "abc"), ("??", "a")] {
            assert!(!matches(pattern, name), "{pattern} {name}");
        }
    }
}
