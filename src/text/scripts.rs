//! The classes of characters that matter when text is split into cells.

pub fn is_voicing_mark(character: char) -> bool {
    matches!(character, '\u{3099}' | '\u{309a}' | 'ﾞ' | 'ﾟ')
}

pub fn is_kana(character: char) -> bool {
    matches!(character, 'ぁ'..='ヿ' | 'ㇰ'..='ㇿ' | 'ｦ'..='ﾟ')
}

/// The blocks of all scripts but Latin, Greek and Cyrillic.
pub fn lacks_shapes(character: char) -> bool {
    matches!(
        u32::from(character),
        0x530..=0x1aaf | 0x1b00..=0x1c7f | 0x1c90..=0x1cff | 0x2d00..=0x2ddf | 0x3005..=0xa63f | 0xa800..=0xfaff
            | 0xfb13..=0xfdff | 0xfe70..=0xfefc | 0xff66..=0xffdc | 0x10000..=0x1cfff | 0x1e100..=0x1efff | 0x20000..=0x3ffff
    )
}

/// A fast path: Latin, Greek, Cyrillic and block characters never join the cell before them.
pub fn never_joins(character: char) -> bool {
    matches!(character, '\0'..='\u{ac}' | '\u{ae}'..='\u{2ff}' | '\u{370}'..='\u{482}' | '─'..='▟')
}

/// Formatting characters, which take no room: the soft hyphen, joiners, direction marks,
/// variation selectors, the byte-order mark and tags.
pub fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{206f}'
            | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{e0000}'..='\u{e01ef}'
    )
}
