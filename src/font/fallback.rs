//! What stands in for a character that has neither a ROM glyph nor a slot.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::RomTable;

pub const REPLACEMENT: u8 = b'?';

/// How much a reader loses by the stand-in. Those who lose least give up their slots first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Loss {
    /// ł as l.
    Detail,
    /// Б as B.
    Script,
    /// Ж as Z, ♥ as *.
    Part,
    /// The replacement.
    All,
}

/// Stand-ins that go by looks, where a transliteration would go by name or by sound.
const BY_LOOKS: [(&str, char); 22] = [
    ("°˚º○◌", 'o'),
    ("♥❤♡★☆☀●•∙▪■♪♫♬", '*'),
    ("·⋅…▂", '.'),
    ("→▶►»⇒≥", '>'),
    ("←◀◄«⇐≤", '<'),
    ("↑▲", '^'),
    ("↓▼✓✔", 'v'),
    ("✗✘✕×", 'x'),
    ("█▉▊▋▇▆▅▀▄🮀▓▒░≠", '#'),
    ("▁▃", '_'),
    ("─━▔🮂~↔¯", '-'),
    ("│┃▏▎▍▌▐▕|¦", '!'),
    ("┌┐└┘├┤┬┴┼±", '+'),
    ("{", '('),
    ("}", ')'),
    ("\\", '/'),
    ("€", 'E'),
    ("£", 'L'),
    ("¥", 'Y'),
    ("µμ", 'u'),
    ("ьъ", '\''),
    ("ЬЪ", '\''),
];

pub fn stand_in(character: char, rom: &RomTable) -> (u8, Loss) {
    let by_looks = || BY_LOOKS.iter().find(|(characters, _)| characters.contains(character)).map(|&(_, ascii)| ascii);
    let same_letter = || rom.look_alike(character).or_else(|| rom.code(plain_form(character)?));
    let transliterated = || transliterate(character).and_then(|(ascii, loss)| Some((rom.code(ascii)?, loss)));
    same_letter()
        .map(|code| (code, Loss::Detail))
        .or_else(|| Some((rom.code(by_looks()?)?, Loss::Part)))
        .or_else(transliterated)
        .unwrap_or((REPLACEMENT, Loss::All))
}

/// The character without its accents and its styling, if one character is all that remains.
fn plain_form(character: char) -> Option<char> {
    let mut parts = character.nfkd().filter(|&part| !is_combining_mark(part) || !character.is_alphabetic());
    parts.next().filter(|&plain| plain != character && parts.next().is_none())
}

/// A cell has room for one letter. That is a fair start of a letter from an alphabet, but the
/// first letter of a syllable or of an emoji's name would be a wrong one.
fn transliterate(character: char) -> Option<(char, Loss)> {
    const NEGATION: char = '\u{338}';
    let ascii = deunicode::deunicode_char(character).filter(|_| character.nfd().all(|part| part != NEGATION))?;
    let is_latin = matches!(character, '\0'..='\u{2af}' | '\u{1e00}'..='\u{1eff}' | '\u{fb00}'..='\u{fb06}');
    let is_from_alphabet = character.is_alphabetic()
        && (is_latin || matches!(character, '\u{370}'..='\u{58f}' | '\u{10a0}'..='\u{10ff}' | '\u{1f00}'..='\u{1fff}'));
    let first = ascii.chars().next().filter(char::is_ascii_graphic)?;
    match ascii.len() {
        1 if is_from_alphabet => Some((first, if is_latin { Loss::Detail } else { Loss::Script })),
        _ if is_from_alphabet => Some((first, Loss::Part)),
        1 if first.is_ascii_punctuation() && !character.is_alphabetic() => Some((first, Loss::Part)),
        _ => None,
    }
}
