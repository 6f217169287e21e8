//! Finds a file by a path with `*` and `?` in it.

use std::path::{Components, Path, PathBuf};

use glob::Pattern;

/// The first match in the order of names. A path without wildcards comes back as it is.
pub fn first_match(pattern: &Path) -> Option<PathBuf> {
    if has_wildcard(pattern) { search(".".into(), pattern.components()) } else { Some(pattern.into()) }
}

pub fn exists(pattern: &Path) -> bool {
    first_match(pattern).is_some_and(|path| path.exists())
}

fn has_wildcard(path: &Path) -> bool {
    path.to_string_lossy().contains(['*', '?'])
}

/// `glob::glob_with` is not used: when it skips hidden files, it panics on a name that is not UTF-8.
fn search(found: PathBuf, mut rest: Components<'_>) -> Option<PathBuf> {
    let Some(part) = rest.next() else { return found.exists().then_some(found) };
    if !has_wildcard(part.as_ref()) {
        return search(found.join(part), rest);
    }
    let pattern = part.as_os_str().to_string_lossy();
    let names = found.read_dir().ok()?.flatten().map(|entry| entry.file_name());
    let mut names: Vec<_> = names.filter(|name| matches(&pattern, &name.to_string_lossy())).collect();
    names.sort();
    names.iter().find_map(|name| search(found.join(name), rest.clone()))
}

/// As in a shell, a wildcard skips hidden files. `[` is an ordinary character, and `**` is the same as `*`.
pub fn matches(pattern: &str, name: &str) -> bool {
    if name.starts_with('.') && !pattern.starts_with('.') {
        return false;
    }
    let mut escaped = pattern.replace('[', "[[]");
    while escaped.contains("**") {
        escaped = escaped.replace("**", "*");
    }
    Pattern::new(&escaped).is_ok_and(|pattern| pattern.matches(name))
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
        assert!(matches("[a]**b[", "[a]xb[") && !matches("[a]*", "a") && !matches("*.a", ".a"));
    }
}
