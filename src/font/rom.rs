//! Which character each code of a character ROM shows.

use std::collections::HashMap;

use crate::types::Rom;

impl Rom {
    fn entries(self) -> Vec<Entry> {
        let table = match self {
            Self::Any => {
                let others = [Self::A02, Self::B0, Self::T0].map(Self::entries);
                let is_shared = |entry: &Entry| {
                    others
                        .iter()
                        .all(|rom| rom.iter().any(|other| (other.code, other.shows) == (entry.code, entry.shows)))
                };
                return Self::A00.entries().into_iter().filter(is_shared).collect();
            }
            Self::A00 => include_str!("roms/a00.tsv"),
            Self::A02 => include_str!("roms/a02.tsv"),
            Self::B0 => include_str!("roms/0b.tsv"),
            Self::T0 => include_str!("roms/0t.tsv"),
        };
        table.lines().filter_map(Entry::parse).collect()
    }
}

/// One line of a table. docs/reference/characters.md describes the columns.
struct Entry {
    code: u8,
    shows: char,
    same: &'static str,
    near: &'static str,
}

impl Entry {
    fn parse(line: &'static str) -> Option<Self> {
        let mut columns = line.split('\t');
        Some(Self {
            code: u8::from_str_radix(columns.next()?, 16).ok()?,
            shows: columns.next()?.chars().next()?,
            same: columns.next().unwrap_or_default(),
            near: columns.next().unwrap_or_default(),
        })
    }
}

#[derive(Clone, Debug)]
pub struct RomTable {
    characters: [Option<char>; 256],
    exact: HashMap<char, u8>,
    near: HashMap<char, u8>,
}

impl RomTable {
    pub fn new(rom: Rom) -> Self {
        let mut table = Self { characters: [None; 256], exact: HashMap::new(), near: HashMap::new() };
        // Backwards, so that the lower code wins: a00 has g j p q y again in the tall font.
        for Entry { code, shows, same, near } in rom.entries().into_iter().rev() {
            table.characters[usize::from(code)] = Some(shows);
            table.exact.extend(same.chars().chain([shows]).map(|character| (character, code)));
            table.near.extend(near.chars().map(|character| (character, code)));
        }
        table
    }

    pub fn character(&self, code: u8) -> Option<char> {
        self.characters[usize::from(code)]
    }

    /// The code of the ROM's own glyph for `character`.
    pub fn code(&self, character: char) -> Option<u8> {
        let own_place = u8::try_from(character).ok().filter(|&code| self.character(code) == Some(character));
        own_place.or_else(|| self.exact.get(&character).copied())
    }

    /// The code of a glyph that looks similar to `character`.
    pub(super) fn look_alike(&self, character: char) -> Option<u8> {
        self.near.get(&character).copied()
    }
}
