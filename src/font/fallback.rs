//! Finds the ways to show a character: its own glyph, then similar characters (stand-ins), and finally a question mark.

use std::collections::HashMap;
use std::sync::LazyLock;

use unicode_normalization::UnicodeNormalization;

use super::{RomTable, shapes};
use crate::types::Dots;

pub const REPLACEMENT: u8 = b'?';

/// How much harder a stand-in makes the text to read. If a stand-in needs its own stand-in, the losses add up.
pub type Loss = u8;

/// в as B, ✅ as ✓.
const TWIN: Loss = 1;
/// ł as l.
const DETAIL: Loss = 3;
/// б as 6.
const LIKENESS: Loss = 4;
/// й as и, which may make another word.
const OTHER_LETTER: Loss = 6;
/// Я as R.
const ROUGH: Loss = 9;
/// Ю as U.
const POOR: Loss = 12;
/// ♥ as *, and the blocks of bars and big digits.
const SIGN: Loss = 16;
/// A letter by its sound.
const SOUND: Loss = 20;
/// A question mark.
const UNREADABLE: Loss = 40;

/// The zero of each script's decimal digits. The other nine follow it.
const ZEROS: [u32; 60] = [
    0x660, 0x6f0, 0x7c0, 0x966, 0x9e6, 0xa66, 0xae6, 0xb66, 0xbe6, 0xc66, 0xce6, 0xd66, 0xde6, 0xe50, 0xed0, 0xf20,
    0x1040, 0x1090, 0x17e0, 0x1810, 0x1946, 0x19d0, 0x1a80, 0x1a90, 0x1b50, 0x1bb0, 0x1c40, 0x1c50, 0xa620, 0xa8d0,
    0xa900, 0xa9d0, 0xa9f0, 0xaa50, 0xabf0, 0x104a0, 0x10d30, 0x11066, 0x110f0, 0x11136, 0x111d0, 0x112f0, 0x11450,
    0x114d0, 0x11650, 0x116c0, 0x11730, 0x118e0, 0x11950, 0x11c50, 0x11d50, 0x11da0, 0x11f50, 0x16a60, 0x16ac0,
    0x16b50, 0x1e140, 0x1e2f0, 0x1e4f0, 0x1e950,
];

static STAND_INS: LazyLock<HashMap<char, Vec<(char, Loss)>>> = LazyLock::new(|| {
    const HEADINGS: [(&str, Loss); 7] = [
        ("[twin]", TWIN),
        ("[detail]", DETAIL),
        ("[likeness]", LIKENESS),
        ("[other letter]", OTHER_LETTER),
        ("[rough]", ROUGH),
        ("[poor]", POOR),
        ("[sign]", SIGN),
    ];
    let mut table = HashMap::<_, Vec<_>>::new();
    let mut loss = TWIN;
    for line in include_str!("stand_ins.txt").lines().filter(|line| !line.starts_with("//")) {
        if let Some(&(_, heading)) = HEADINGS.iter().find(|(name, _)| *name == line) {
            loss = heading;
            continue;
        }
        for mut group in line.split_whitespace().map(str::chars) {
            let Some(stand_in) = group.next() else { continue };
            for character in group {
                table.entry(character).or_default().push((stand_in, loss));
            }
        }
    }
    table
});

/// The ways to show one character, with and without a slot.
#[derive(Clone, Debug)]
pub struct Choices {
    /// The best ROM code, which needs no slot.
    pub code: u8,
    pub loss: Loss,
    /// The custom characters that would look better than `code`, with the best first.
    pub shapes: Vec<(Dots, Loss)>,
}

impl Choices {
    pub fn is_unreadable(&self) -> bool {
        self.loss >= UNREADABLE && self.shapes.is_empty()
    }

    /// Tries stand-ins, and then their stand-ins, from the lowest loss up, until it finds one in the ROM.
    pub fn of(character: char, rom: &RomTable) -> Self {
        let mut choices = Self { code: REPLACEMENT, loss: UNREADABLE, shapes: Vec::new() };
        let mut waiting = vec![(character, 0)];
        let mut tried = Vec::new();
        while let Some(best) = (0..waiting.len()).min_by_key(|&index| waiting[index].1) {
            let (character, loss) = waiting.remove(best);
            if loss >= UNREADABLE || tried.contains(&character) {
                continue;
            }
            if let Some(code) = rom.code(character) {
                choices.shapes.retain(|&(_, shape_loss)| shape_loss < loss);
                return Self { code, loss, ..choices };
            }
            tried.push(character);
            choices.shapes.extend(shapes::of(character).map(|dots| (dots, loss)));
            waiting.extend(stand_ins(character, rom).map(|(next, more)| (next, loss + more)));
        }
        choices
    }
}

fn stand_ins(character: char, rom: &RomTable) -> impl Iterator<Item = (char, Loss)> {
    let listed = STAND_INS.get(&character);
    let derived = [
        (rom.look_alike(character).and_then(|code| rom.character(code)), TWIN),
        (other_case(character), TWIN),
        (katakana(character), 0),
        (digit(character), 0),
        (unstyled(character), if is_width_form(character) { 0 } else { DETAIL }),
        (if listed.is_none() { remove_one_mark(character) } else { None }, DETAIL),
    ];
    let derived = derived.into_iter().filter_map(|(stand_in, loss)| Some((stand_in?, loss)));
    listed.into_iter().flatten().copied().chain(derived).chain(transliterate(character))
}

/// Most small Cyrillic letters are their capitals made smaller.
fn other_case(character: char) -> Option<char> {
    if !matches!(character, 'Ѐ'..='ԯ') {
        return None;
    }
    character.to_uppercase().chain(character.to_lowercase()).find(|&other| other != character)
}

fn katakana(character: char) -> Option<char> {
    match character {
        'ぁ'..='ゖ' | 'ゝ' => char::from_u32(u32::from(character) + 0x60),
        _ => None,
    }
}

fn digit(character: char) -> Option<char> {
    ZEROS.iter().find_map(|&zero| char::from_digit(u32::from(character).checked_sub(zero)?, 10))
}

fn is_width_form(character: char) -> bool {
    matches!(character, '\u{ff00}'..='\u{ffef}')
}

/// Ａ, 𝐀 and ⓐ as plain letters, if one character is all that remains.
fn unstyled(character: char) -> Option<char> {
    let mut parts = character.nfkc();
    match (parts.next(), parts.next()) {
        (Some(plain), None) => Some(plain),
        _ => None,
    }
}

/// Removes a tone mark before any other, so both ế and ệ become ê. A symbol keeps its mark, because ≠ is not =.
fn remove_one_mark(character: char) -> Option<char> {
    const DOT_BELOW: char = '\u{323}';
    let mut parts: Vec<_> = character.nfd().collect();
    // A Korean syllable also decomposes, but into letters and not marks.
    if !character.is_alphabetic() || parts.len() < 2 || character >= 'ぁ' {
        return None;
    }
    parts.remove(parts.iter().position(|&part| part == DOT_BELOW).unwrap_or(parts.len() - 1));
    parts.into_iter().nfc().next()
}

/// A cell has room for only the first letter of a transliteration. That works for a letter of an alphabet, but would be
/// misleading for a syllable or an emoji's name.
fn transliterate(character: char) -> Option<(char, Loss)> {
    const NEGATION: char = '\u{338}';
    if character.nfd().any(|part| part == NEGATION) {
        return None;
    }
    let ascii = deunicode::deunicode_char(character)?;
    let is_latin = matches!(character, '\0'..='\u{2af}' | '\u{1e00}'..='\u{1eff}' | '\u{fb00}'..='\u{fb06}');
    let is_from_alphabet = character.is_alphabetic()
        && (is_latin || matches!(character, '\u{370}'..='\u{58f}' | '\u{10a0}'..='\u{10ff}' | '\u{1f00}'..='\u{1fff}'));
    let first = ascii.chars().next().filter(char::is_ascii_graphic)?;
    match ascii.len() {
        // A letter with marks loses them one at a time instead.
        1 if is_from_alphabet && is_latin && remove_one_mark(character).is_some() => None,
        1 if is_from_alphabet && is_latin => Some((first, DETAIL)),
        _ if is_from_alphabet => Some((first, if is_latin { ROUGH } else { SOUND })),
        1 if first.is_ascii_punctuation() && !character.is_alphabetic() => Some((first, SOUND)),
        _ => None,
    }
}
