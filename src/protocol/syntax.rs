//! What reading and writing the protocol have in common.

/// Starts every sequence of lcdterm's own, after `ESC ]`. Terminals ignore an OSC whose number they do not know.
pub const FAMILY: &str = "44780;";
/// Parts the rows of an alert, where a newline would abort the sequence.
pub const ROW_BREAK: u8 = 0x1f;
/// The shortest character that shows nothing, and keeps its neighbours from joining: the soft hyphen.
pub const SEAM: char = '\u{ad}';

/// The most code points and ROM codes in the text of a sequence. Seams do not count, so that
/// whatever was accepted is accepted again from a snapshot.
pub const MAX_TEXT: usize = 4096;
/// Room for the longest text as a snapshot may spell it: four bytes for each character, and two between.
pub const MAX_OWN_SEQUENCE: usize = 8 * MAX_TEXT;

/// The most items in a menu, and the most bytes of UTF-8 in all of them together.
pub const MAX_MENU_ITEMS: usize = 50_000;
pub const MAX_MENU_BYTES: usize = 3 << 20;

/// A sequence of lcdterm's own.
pub fn own_sequence(body: &str) -> String {
    format!("\x1b]{FAMILY}{body}\x07")
}

/// A decimal number of any length, held to a size at which arithmetic on positions cannot overflow.
pub fn number(digits: &[u8]) -> Option<usize> {
    let add =
        |total: usize, digit: &u8| digit.is_ascii_digit().then(|| (total * 10 + usize::from(digit - b'0')).min(0xffff));
    digits.iter().try_fold(0, add)
}
