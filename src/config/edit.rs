//! Changes the settings in a file's text, and keeps its comments and its order.

use super::raw::RawSettings;
use super::{Settings, file, syntax};

/// Edits `text`, which holds the settings `before`, so that it holds the settings `after`.
pub fn apply(text: &str, before: &RawSettings, after: &RawSettings) -> String {
    let mut lines: Vec<_> = text.lines().map(String::from).collect();
    let assignments = syntax::parse(text).unwrap_or_default();
    let ends = assignments.iter().skip(1).map(|next| next.line - 1).chain([lines.len()]);
    let spans: Vec<_> =
        assignments.iter().zip(ends).map(|(found, end)| (file::setting_of(&found.key), found.line - 1..end)).collect();
    for key in Settings::keys().chain(super::dashboard::KEYS) {
        let [old, new] =
            [before, after].map(|raw| raw.entry(key.name).map(|entry| format!("{} = {}", key.name, entry.to_toml())));
        if old == new {
            continue;
        }
        let spans = spans.iter().filter(|(name, _)| name == key.name).flat_map(|(_, span)| span.clone());
        let written: Vec<_> = spans.filter(|&index| !syntax::is_comment(&lines[index])).collect();
        if let (Some(new), &[only]) = (&new, &written[..]) {
            lines[only] = format!("{new}{}", trailing_comment(&lines[only]));
            continue;
        }
        for &index in &written {
            lines[index].insert(0, '#');
        }
        // A new setting goes below its commented-out example, next to the explanation.
        let example =
            lines.iter().position(|line| line.starts_with(&format!("#{} =", key.name)) && !line.ends_with('['));
        match (new, written.last().copied().or(example)) {
            (Some(new), Some(index)) => lines[index] += &format!("\n{new}"),
            (Some(new), None) => lines.push(new),
            (None, _) => {}
        }
    }
    lines.iter().flat_map(|line| [line, "\n"]).collect()
}

/// `line` counts from 1.
pub fn comment_out(text: &str, line: usize) -> String {
    (1..).zip(text.lines()).flat_map(|(number, text)| [if number == line { "#" } else { "" }, text, "\n"]).collect()
}

/// Includes the spaces before the comment.
fn trailing_comment(line: &str) -> &str {
    let is_outside_quotes = |start: usize| line[..start].matches('"').count() % 2 == 0;
    let start = line.match_indices(['#', ';']).map(|(start, _)| start).find(|&start| is_outside_quotes(start));
    start.map_or("", |start| &line[line[..start].trim_end().len()..])
}
