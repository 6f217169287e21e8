//! A menu that enters text with nothing but forward, back and enter.
//!
//! The user turns a ring of entries, such as `Del OK [abcdef] ghijk`. Choosing a group opens a ring of its characters.
//! That takes about a third of the clicks that one ring of all the characters would.

use std::collections::HashSet;

use unicode_segmentation::UnicodeSegmentation;

use super::{Outcome, Page};
use crate::protocol::{Event, KeyEvent, MAX_TEXT, Refusal, Symbol};
use crate::text::{Cell, MenuKey, MenuPicture};

/// With its brackets, a group fits on the narrowest display.
const LARGEST_GROUP: usize = 6;
/// This many characters, such as the hexadecimal digits, need no groups.
const LARGEST_PLAIN_RING: usize = 16;
/// A single row keeps at least this much of the text in view after a character has been entered.
const SHORTEST_TAIL: usize = 4;

#[derive(Clone, Debug)]
enum Entry {
    Character(String),
    Group(Vec<String>),
    Back,
    Cancel,
    Delete,
    Finish,
}

impl Entry {
    fn label(&self) -> String {
        match self {
            Self::Character(character) if character == " " => "Space".into(),
            Self::Character(character) => character.clone(),
            Self::Group(characters) => characters.concat(),
            Self::Back => "Back".into(),
            Self::Cancel => "Cancel".into(),
            Self::Delete => "Del".into(),
            Self::Finish => "OK".into(),
        }
    }
}

#[derive(Debug)]
struct Ring {
    entries: Vec<Entry>,
    current: usize,
}

impl Ring {
    fn index(&self, offset: isize) -> usize {
        (self.current as isize + offset).rem_euclid(self.entries.len() as isize) as usize
    }

    fn label(&self, offset: isize) -> String {
        self.entries[self.index(offset)].label()
    }
}

#[derive(Debug)]
pub struct Input {
    text: String,
    is_secret: bool,
    ring: Ring,
    open_group: Option<Ring>,
    /// The last key entered a character.
    has_just_typed: bool,
}

impl Input {
    /// Without `chars`, the user can enter printable ASCII.
    pub fn new(text: &[Symbol], chars: &[Symbol], is_secret: bool) -> Result<Self, Refusal> {
        let text = editable(text)?;
        let mut chars = expand_ranges(&editable(chars)?);
        if chars.is_empty() {
            chars.extend(('a'..='z').chain('A'..='Z').chain('0'..='9'));
            chars.extend(('!'..='~').filter(char::is_ascii_punctuation).chain([' ']));
        }
        let mut entries = entries_for(&chars);
        entries.extend([Entry::Cancel, Entry::Delete, Entry::Finish]);
        let current = if text.is_empty() { 0 } else { entries.len() - 1 };
        Ok(Self { text, is_secret, ring: Ring { entries, current }, open_group: None, has_just_typed: false })
    }

    pub fn handle(&mut self, key: &KeyEvent) -> Outcome {
        let key = MenuKey::of(key)?;
        self.has_just_typed = false;
        let is_in_group = self.open_group.is_some();
        let ring = self.open_group.as_mut().unwrap_or(&mut self.ring);
        let entry = match key {
            MenuKey::Up | MenuKey::Down => {
                ring.current = ring.index(if key == MenuKey::Down { 1 } else { -1 });
                return None;
            }
            MenuKey::Right => return None,
            MenuKey::Enter => ring.entries[ring.current].clone(),
            MenuKey::Back | MenuKey::Left if is_in_group => Entry::Back,
            MenuKey::Back | MenuKey::Left => Entry::Cancel,
        };
        match entry {
            Entry::Character(character) => self.add(&character),
            Entry::Group(characters) => {
                let entries = characters.into_iter().map(Entry::Character).chain([Entry::Back]).collect();
                self.open_group = Some(Ring { entries, current: 0 });
            }
            Entry::Back => self.open_group = None,
            Entry::Delete => {
                let last = self.text.grapheme_indices(true).next_back();
                self.text.truncate(last.map_or(0, |(start, _)| start));
            }
            Entry::Cancel => return Some(Event::MenuClosed(None)),
            Entry::Finish => return Some(Event::Value(self.text.clone())),
        }
        None
    }

    fn add(&mut self, character: &str) {
        if self.text.chars().chain(character.chars()).count() <= MAX_TEXT {
            self.text += character;
        }
        self.open_group = None;
        self.has_just_typed = true;
        // If the ring stayed where it is, it would give the character away.
        if self.is_secret {
            self.ring.current = 0;
        }
    }

    /// The end of the text, and the ring below it. A single row has only the ring's current entry, after the text.
    pub fn draw(&self, page: &Page) -> MenuPicture {
        let columns = page.size.columns;
        let shown = if self.is_secret { "*".repeat(self.text.graphemes(true).count()) } else { self.text.clone() };
        let mut text = page.cells(&shown);
        let ring = self.open_group.as_ref().unwrap_or(&self.ring);
        let current = page.cells(&format!("[{}]", ring.label(0)));
        let hides_text = self.has_just_typed && current.len() + text.len().min(SHORTEST_TAIL) > columns;
        if page.size.rows > 1 || hides_text {
            text.push(Cell::Char('_'));
        } else {
            text.extend(current.iter().cloned());
        }

        let mut picture = MenuPicture::default();
        let mut row = page.titled(&text, &mut picture);
        if row.is_none() && !page.has_moved {
            // At first, a long text shares the row with the title.
            let width = (columns / 2).max(LARGEST_GROUP + "[]".len());
            row = page.titled(&tail(&text, width), &mut picture);
        }
        picture.rows = vec![row.unwrap_or_else(|| tail(&text, columns)), strip(ring, current, page)];
        picture
    }
}

fn editable(text: &[Symbol]) -> Result<String, Refusal> {
    let character = |symbol: &Symbol| match *symbol {
        Symbol::Char(character) if !character.is_control() => Ok(character),
        _ => Err(Refusal::NotEditable),
    };
    text.iter().map(character).collect()
}

/// Spells out `a-z`, `A-F` and `0-9`. Any other hyphen stands for itself.
fn expand_ranges(chars: &str) -> String {
    let chars: Vec<char> = chars.chars().collect();
    let mut expanded = String::new();
    let mut rest = &chars[..];
    loop {
        rest = match *rest {
            [first @ 'a'..='z', '-', last @ 'a'..='z', ..]
            | [first @ 'A'..='Z', '-', last @ 'A'..='Z', ..]
            | [first @ '0'..='9', '-', last @ '0'..='9', ..]
                if first < last =>
            {
                expanded.extend(first..=last);
                &rest[3..]
            }
            [character, ..] => {
                expanded.push(character);
                &rest[1..]
            }
            [] => return expanded,
        };
    }
}

/// Neighbors of the same kind, such as capitals, are put in groups of about the same size.
fn entries_for(chars: &str) -> Vec<Entry> {
    let mut seen = HashSet::new();
    let characters: Vec<String> = chars.graphemes(true).filter(|&one| seen.insert(one)).map(String::from).collect();
    if characters.len() <= LARGEST_PLAIN_RING {
        return characters.into_iter().map(Entry::Character).collect();
    }
    let kind = |character: &String| {
        [char::is_lowercase, char::is_uppercase, char::is_numeric, char::is_whitespace]
            .map(|is| character.starts_with(is))
    };
    let mut entries = Vec::new();
    for mut run in characters.chunk_by(|left, right| kind(left) == kind(right)) {
        for groups_left in (1..=run.len().div_ceil(LARGEST_GROUP)).rev() {
            let (group, rest) = run.split_at(run.len().div_ceil(groups_left));
            entries.push(if let [one] = group { Entry::Character(one.clone()) } else { Entry::Group(group.to_vec()) });
            run = rest;
        }
    }
    entries
}

/// As much of the end of `text` as fits. An ellipsis shows that there is more.
fn tail(text: &[Cell], columns: usize) -> Vec<Cell> {
    let mut row = text[text.len().saturating_sub(columns)..].to_vec();
    if text.len() > columns && row[0] != Cell::Char('[') {
        row[0] = Cell::ELLIPSIS;
    }
    row
}

/// The current entry in the middle, between its neighbors. At first it is at the right, so that the user sees how to
/// delete and finish.
fn strip(ring: &Ring, current: Vec<Cell>, page: &Page) -> Vec<Cell> {
    let spare = page.size.columns.saturating_sub(current.len());
    let room_before = if page.has_moved { spare / 2 } else { spare };
    // No entry is shown twice.
    let others = (ring.entries.len() - 1).min(page.size.columns) as isize;
    let count_before = if page.has_moved { others / 2 } else { others.min(if ring.current == 0 { 3 } else { 2 }) };
    let before: String = (-count_before..0).map(|offset| ring.label(offset) + " ").collect();
    let after: String = (1..=others - count_before).map(|offset| format!(" {}", ring.label(offset))).collect();
    let mut row = page.cells(&before);
    if page.has_moved {
        row.splice(..0, vec![Cell::BLANK; room_before]);
    }
    let mut start = row.len().saturating_sub(room_before);
    // Half of a word would only puzzle someone who sees this for the first time.
    while !page.has_moved && start > 0 && start < row.len() && !row[start - 1].is_blank() {
        start += 1;
    }
    row.drain(..start);
    [row, current, page.cells(&after)].concat()
}
