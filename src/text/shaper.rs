//! Splits text into cells. Clients use this too, so that they count cells as the daemon does.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use unicode_segmentation::GraphemeCursor;

use super::Cell;
use super::scripts::{is_invisible, is_kana, is_voicing_mark, lacks_shapes, never_joins};
use crate::protocol::{MAX_TEXT, Report, Symbol};
use crate::types::Rom;

/// Longer than any emoji sequence. Marks beyond it are dropped.
const MAX_CLUSTER_BYTES: usize = 64;

/// The settings that decide how many cells a text takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Shaper {
    /// The ROM has katakana, whose voicing marks are characters of their own.
    pub has_kana: bool,
    pub romanize: bool,
}

impl Shaper {
    pub fn new(rom: Rom, romanize: bool) -> Self {
        Self { has_kana: rom == Rom::A00, romanize }
    }

    pub fn of(daemon: &Report) -> Self {
        Self::new(daemon.rom, daemon.romanize)
    }

    /// Romanizing can make a text longer than `MAX_TEXT`. The excess is cut off, so that the state file can hold the
    /// text.
    pub fn shape(self, text: &[Symbol]) -> Vec<Cell> {
        let mut segmenter = Segmenter::new(self);
        let mut cells = Vec::new();
        let mut last = 0;
        for &symbol in text {
            segmenter.add(symbol, |addition| match addition {
                Addition::New(cell) => {
                    last = cells.len();
                    cells.push(cell);
                }
                Addition::More(cell) => cells.push(cell),
                Addition::Amended(cell) => cells[last] = cell,
            });
        }
        let mut characters = 0;
        cells.retain(|cell| {
            characters += if let Cell::Cluster(text) = cell { text.chars().count() } else { 1 };
            characters <= MAX_TEXT
        });
        cells
    }

    pub fn width(self, text: &[Symbol]) -> usize {
        self.shape(text).len()
    }

    /// A voiced kana as its plain kana and its mark.
    fn split(self, character: char) -> Option<[char; 2]> {
        if !self.has_kana || !is_kana(character) {
            return None;
        }
        let mut parts = character.nfd();
        Some([parts.next()?, parts.next()?])
    }

    /// The Latin letters for a character of a script that has no built-in glyphs. For Chinese, they end in a space.
    fn romanized(self, character: char) -> Option<&'static str> {
        let is_in_rom = || self.has_kana && (is_kana(character) || matches!(character, '千' | '万' | '円'));
        let is_letter = || character.is_alphabetic() || is_combining_mark(character);
        if !self.romanize || !lacks_shapes(character) || is_in_rom() || !is_letter() {
            return None;
        }
        match character {
            // deunicode has nothing or a sign for these vowels, and a letter for the marks that double a consonant.
            'ا' | 'ة' | 'ى' => Some("a"),
            'っ' | 'ッ' | 'ｯ' | '\u{5bc}' | '\u{651}' => Some(""),
            _ if is_voicing_mark(character) => Some(""),
            _ => deunicode::deunicode_char(character).filter(|latin| !latin.contains('?')),
        }
    }
}

/// What a symbol adds to the text before it.
pub enum Addition {
    /// A character's first cell.
    New(Cell),
    /// A further cell of that character.
    More(Cell),
    /// Its first cell again, changed by a mark.
    Amended(Cell),
}

/// Splits text into cells as it arrives. A character is shown at once, and is updated if a combining mark follows.
#[derive(Clone, Debug, Default)]
pub struct Segmenter {
    pub shaper: Shaper,
    /// The last cell's first character, if more may join it.
    base: Option<char>,
    /// The whole text of that cell, once another character has tried to join it.
    cluster: String,
    /// The last character and its Latin letters, if it was romanized.
    romanized: Option<(char, &'static str)>,
}

impl Segmenter {
    pub fn new(shaper: Shaper) -> Self {
        Self { shaper, ..Self::default() }
    }

    pub fn end_cluster(&mut self) {
        self.base = None;
        self.romanized = None;
    }

    #[inline(always)]
    pub fn add(&mut self, symbol: Symbol, mut emit: impl FnMut(Addition)) {
        let cell = match symbol {
            Symbol::Char(character) if never_joins(character) && self.romanized.is_none() => Cell::Char(character),
            Symbol::Char(character) => return self.add_character(character, &mut emit),
            Symbol::Rom(code) => Cell::Rom(code),
            Symbol::Custom(slot) => Cell::Custom(slot),
        };
        self.begin(if let Symbol::Char(character) = symbol { Some(character) } else { None });
        emit(Addition::New(cell));
    }

    fn begin(&mut self, base: Option<char>) {
        self.base = base;
        self.romanized = None;
        self.cluster.clear();
    }

    #[inline(never)]
    fn add_character(&mut self, character: char, emit: &mut dyn FnMut(Addition)) {
        // The space after a Chinese syllable is added only when a word follows, so that no text ends in a space.
        if self.romanized.is_some_and(|(_, latin)| latin.ends_with(' ')) && character.is_alphanumeric() {
            self.romanized = None;
            emit(Addition::More(Cell::BLANK));
        }
        if let Some(latin) = self.shaper.romanized(character) {
            return self.spell_out(character, latin, emit);
        }
        if let Some([kana, mark]) = self.shaper.split(character) {
            self.begin(Some(mark));
            emit(Addition::New(Cell::Char(kana)));
            return emit(Addition::New(Cell::Char(mark)));
        }
        // Half-width marks have a cell of their own everywhere, as in a terminal.
        let stands_alone = never_joins(character)
            || matches!(character, 'ﾞ' | 'ﾟ')
            || (self.shaper.has_kana && is_voicing_mark(character));
        if !stands_alone && self.join(character, emit) {
            return;
        }
        if is_invisible(character) {
            self.base = None;
        } else {
            self.begin(Some(character));
            emit(Addition::New(Cell::Char(character)));
        }
    }

    fn spell_out(&mut self, character: char, latin: &'static str, emit: &mut dyn FnMut(Addition)) {
        if let Some(consonant) = self.voiced_consonant(character) {
            emit(Addition::Amended(Cell::Char(consonant)));
        }
        self.begin(None);
        self.romanized = Some((character, latin));
        for (index, letter) in latin.trim().chars().enumerate() {
            emit(if index == 0 { Addition::New(Cell::Char(letter)) } else { Addition::More(Cell::Char(letter)) });
        }
    }

    /// If `mark` voices the kana that has just been spelled out, its new first letter: ka becomes ga.
    fn voiced_consonant(&self, mark: char) -> Option<char> {
        let (kana, plain) = self.romanized?;
        if !is_voicing_mark(mark) || plain.trim().is_empty() {
            return None;
        }
        let voiced = [kana, mark].into_iter().nfkc().next()?;
        self.shaper.romanized(voiced)?.chars().next()
    }

    /// Returns whether `character` belongs to the last cell.
    fn join(&mut self, character: char, emit: &mut dyn FnMut(Addition)) -> bool {
        let Some(base) = self.base else { return false };
        if self.cluster.is_empty() {
            self.cluster.push(base);
        }
        let seam = self.cluster.len();
        self.cluster.push(character);
        if GraphemeCursor::new(seam, self.cluster.len(), true).is_boundary(&self.cluster, 0) != Ok(false) {
            return false;
        }
        if self.cluster.len() > MAX_CLUSTER_BYTES {
            self.cluster.truncate(seam);
        } else {
            emit(Addition::Amended(Cell::Cluster(self.cluster.as_str().into())));
        }
        true
    }
}
