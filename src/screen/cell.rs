//! What one cell holds, and how text is cut into cells: one user-perceived character each, as a rule.

use std::rc::Rc;

use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::GraphemeCursor;

use super::lettering::{Lettering, is_voicing_mark};
use crate::protocol::Symbol;
use crate::types::Slot;

/// Longer than any emoji sequence. Marks beyond it are dropped.
const MAX_CLUSTER_BYTES: usize = 64;

/// On a surface a custom character is just its slot; in a frame it carries its dots too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cell<Custom = Slot> {
    Char(char),
    /// Several code points, as they were written.
    Cluster(Rc<str>),
    Rom(u8),
    Custom(Custom),
}

impl<Custom> Cell<Custom> {
    pub const BLANK: Self = Self::Char(' ');

    pub fn is_blank(&self) -> bool {
        matches!(self, Self::Char(' ') | Self::Rom(b' '))
    }
}

impl Cell {
    /// The text that makes it.
    pub fn symbols(&self) -> Vec<Symbol> {
        match self {
            Self::Char(character) => vec![Symbol::Char(*character)],
            Self::Cluster(text) => text.chars().map(Symbol::Char).collect(),
            Self::Rom(code) => vec![Symbol::Rom(*code)],
            Self::Custom(slot) => vec![Symbol::Custom(*slot)],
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

/// Cuts text as it arrives. A character shows at once, and is amended if a mark follows.
#[derive(Clone, Debug, Default)]
pub struct Cutter {
    pub lettering: Lettering,
    /// The last cell's first character, if more may join it.
    base: Option<char>,
    /// All of that cell, once something has tried to join.
    cluster: String,
    /// The last character and its Latin letters, if it was spelt out.
    romanized: Option<(char, &'static str)>,
}

impl Cutter {
    pub fn new(lettering: Lettering) -> Self {
        Self { lettering, ..Self::default() }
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
        // The blank after a Chinese syllable waits for a word to follow, so that no text ends in one.
        if self.romanized.is_some_and(|(_, latin)| latin.ends_with(' ')) && character.is_alphanumeric() {
            self.romanized = None;
            emit(Addition::More(Cell::BLANK));
        }
        if let Some(latin) = self.lettering.romanized(character) {
            return self.spell_out(character, latin, emit);
        }
        if let Some([kana, mark]) = self.lettering.split(character) {
            self.begin(Some(mark));
            emit(Addition::New(Cell::Char(kana)));
            return emit(Addition::New(Cell::Char(mark)));
        }
        // Half-width marks have a cell of their own everywhere, as in a terminal.
        let stands_alone = never_joins(character)
            || matches!(character, 'ﾞ' | 'ﾟ')
            || (self.lettering.has_kana && is_voicing_mark(character));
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
        if let Some((kana, plain)) = self.romanized.filter(|_| is_voicing_mark(character)) {
            // Voicing changes the consonant only: ka becomes ga.
            let voiced = [kana, character].into_iter().nfkc().next().and_then(|kana| self.lettering.romanized(kana));
            if let Some(consonant) = voiced.filter(|_| !plain.trim().is_empty()).and_then(|latin| latin.chars().next())
            {
                emit(Addition::Amended(Cell::Char(consonant)));
            }
        }
        self.begin(None);
        self.romanized = Some((character, latin));
        for (index, letter) in latin.trim().chars().enumerate() {
            emit(if index == 0 { Addition::New(Cell::Char(letter)) } else { Addition::More(Cell::Char(letter)) });
        }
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

/// Latin, Greek, Cyrillic and blocks skip the look-up.
fn never_joins(character: char) -> bool {
    matches!(character, '\0'..='\u{ac}' | '\u{ae}'..='\u{2ff}' | '\u{370}'..='\u{482}' | '─'..='▟')
}

/// Formatting characters, which take no room: the soft hyphen, joiners, direction marks,
/// variation selectors, the byte-order mark and tags.
fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}'
            | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{e0000}'..='\u{e01ef}'
    )
}
