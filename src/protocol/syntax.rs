//! The constants and helpers that the parser and the encoder share.

/// Starts every sequence of lcdterm's own, after `ESC ]`. Terminals ignore an OSC whose number they do not know.
pub const OSC_PREFIX: &str = "44780;";
/// Separates the rows of an alert, of timed text or of a title. A newline would abort the sequence.
pub const ROW_BREAK: u8 = 0x1f;
/// The soft hyphen. It is the shortest invisible character that keeps its neighbors from joining into one cell.
pub const SEAM: char = '\u{ad}';

/// The most code points and ROM codes in the text of a sequence. [`SEAM`] does not count, so that any text that was
/// accepted is accepted again from the state file.
pub const MAX_TEXT: usize = 4096;
/// Enough for the longest text in a state file: four bytes for each character, and two between characters.
pub const MAX_OWN_SEQUENCE: usize = 8 * MAX_TEXT;

/// The most items in a menu, and the most bytes of UTF-8 in all of them together.
pub const MAX_MENU_ITEMS: usize = 50_000;
pub const MAX_MENU_BYTES: usize = 3 << 20;

/// A sequence of lcdterm's own.
pub fn own_sequence(body: &str) -> String {
    format!("\x1b]{OSC_PREFIX}{body}\x07")
}

/// Parses a decimal number of any length. The result is capped, so that arithmetic on positions cannot overflow.
pub fn number(digits: &[u8]) -> Option<usize> {
    let add =
        |total: usize, digit: &u8| digit.is_ascii_digit().then(|| (total * 10 + usize::from(digit - b'0')).min(0xffff));
    digits.iter().try_fold(0, add)
}
