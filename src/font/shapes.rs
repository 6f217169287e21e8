//! The built-in 5x8 shapes, read from the dot pictures in shapes/.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::char::compose;

use crate::types::Dots;

const WHOLE: [&str; 4] = [
    include_str!("shapes/latin.txt"),
    include_str!("shapes/cyrillic.txt"),
    include_str!("shapes/greek.txt"),
    include_str!("shapes/symbols.txt"),
];
const BODIES: &str = include_str!("shapes/bodies.txt");
const ACCENTS: &str = include_str!("shapes/accents.txt");

static SHAPES: LazyLock<HashMap<char, Dots>> = LazyLock::new(|| {
    let mut shapes = HashMap::new();
    let accents = pictures(ACCENTS);
    for (letter, body) in pictures(BODIES) {
        for &(mark, accent) in &accents {
            if let Some(composed) = compose(letter, mark) {
                shapes.insert(composed, add_accent(accent, body));
            }
        }
    }
    // A letter that has its own picture replaces the one composed from a body and an accent.
    shapes.extend(WHOLE.into_iter().flat_map(pictures));
    shapes
});

pub fn of(character: char) -> Option<Dots> {
    SHAPES.get(&character).copied()
}

/// The character that has these dots. If several do, the one with the lowest code point.
pub fn recognise(dots: Dots) -> Option<char> {
    SHAPES.iter().filter(|&(_, &shape)| shape == dots).map(|(&character, _)| character).min()
}

/// An accent that is one row high moves down, so that only one blank row separates it from the body.
fn add_accent(accent: Dots, body: Dots) -> Dots {
    let sink = usize::from(accent.0[1] == 0 && body.0[2] == 0);
    Dots(std::array::from_fn(|row| body.0[row] | row.checked_sub(sink).map_or(0, |row| accent.0[row])))
}

/// A file is a series of blocks. Each block has a line of names, and then eight lines of pictures side by side.
/// A name lists the characters that share a picture. ◌ is only a placeholder under a combining mark.
fn pictures(file: &str) -> Vec<(char, Dots)> {
    let lines: Vec<_> = file.lines().filter(|line| !line.trim().is_empty() && !line.starts_with("//")).collect();
    let mut found = Vec::new();
    for block in lines.chunks_exact(1 + Dots::ROWS) {
        let mut rows: Vec<_> = block[1..].iter().map(|line| line.split_whitespace().map(Dots::parse_row)).collect();
        for name in block[0].split_whitespace() {
            let picture: Vec<_> = rows.iter_mut().filter_map(|row| row.next()?).collect();
            if let Ok(dots) = picture.try_into().map(Dots) {
                found.extend(name.chars().filter(|&character| character != '◌').map(|character| (character, dots)));
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_name_in_the_files_has_a_well_formed_picture() {
        for file in WHOLE.into_iter().chain([BODIES, ACCENTS]) {
            let is_names = |line: &&str| !line.starts_with("//") && !line.starts_with(['.', '#']);
            let names: String =
                file.lines().filter(is_names).flat_map(str::chars).filter(|c| !" ◌".contains(*c)).collect();
            assert_eq!(pictures(file).into_iter().map(|(character, _)| character).collect::<String>(), names);
        }
    }
}
