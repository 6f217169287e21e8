//! The one legacy code page that lcdterm reads.

/// Latin-1, with the characters that Windows puts at 0x80 to 0x9f. Five of those codes have none.
pub fn windows_1252(byte: u8) -> Option<char> {
    const UPPER_CONTROLS: &str = "€ ‚ƒ„…†‡ˆ‰Š‹Œ Ž  ‘’“”•–—˜™š›œ žŸ";
    match byte {
        0x80..=0x9f => UPPER_CONTROLS.chars().nth(usize::from(byte - 0x80)).filter(|&character| character != ' '),
        _ => Some(byte.into()),
    }
}
