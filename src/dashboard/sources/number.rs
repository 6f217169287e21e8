//! Finds the number in a line of text.

use std::ops::Range;

/// The first number and its position. The digits that end a word, as in `temp1=48,5`, do not count.
pub fn find(text: &str) -> Option<(f64, Range<usize>)> {
    for (start, _) in text.match_indices(|character| matches!(character, '0'..='9' | '-' | '.')) {
        if text[..start].ends_with(char::is_alphanumeric) {
            continue;
        }
        // The longest part that is a number and ends with a digit.
        let run = text[start..].bytes().take_while(|byte| b"0123456789+-.,eE".contains(byte)).count();
        for end in (start + 1..=start + run).rev().filter(|&end| text.as_bytes()[end - 1].is_ascii_digit()) {
            match plain_number(&text[start..end]).parse::<f64>() {
                Ok(number) if number.is_finite() => return Some((number, start..end)),
                _ => {}
            }
        }
    }
    None
}

/// A comma is a decimal point, unless it can only be a thousands separator.
fn plain_number(text: &str) -> String {
    let (whole, has_point) = text.split_once('.').map_or((text, false), |(whole, _)| (whole, true));
    let groups: Vec<&str> = whole.split(',').skip(1).collect();
    let separates_thousands = (groups.len() > 1 || (has_point && !groups.is_empty()))
        && groups.iter().all(|group| group.len() == 3)
        && !text[whole.len()..].contains(',');
    text.replace(',', if separates_thousands { "" } else { "." })
}

/// Whether the number at `range` may have been written with a thousands separator that [`find`] did not accept.
pub fn is_ambiguous(text: &str, range: Range<usize>) -> bool {
    let leading_digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let is_comma_unclear = text[range.clone()].trim_start_matches('-').split_once(',').is_some_and(|(whole, rest)| {
        (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3 && leading_digits(rest) == 3
    });
    let mut after = text[range.end..].chars();
    let continues = match after.next() {
        Some('.' | ',') => leading_digits(after.as_str()) > 0,
        Some(' ' | '\'' | '’' | '_' | '\u{a0}' | '\u{2009}' | '\u{202f}') => leading_digits(after.as_str()) == 3,
        _ => false,
    };
    is_comma_unclear || continues
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_is_ambiguous_if_it_may_have_a_thousands_separator() {
        let is_unclear = |text| is_ambiguous(text, find(text).unwrap().1);
        for text in ["1,234 W", "-12,345", "1.234,56", "1.234.567", "1 234 W", "1'234", "1\u{202f}234,5"] {
            assert!(is_unclear(text), "{text}");
        }
        for text in ["21,5", "0,125", "1234,567", "1.234", "1,234.5", "1,234,567", "0.42 0.30", "5, 6", "It is 5."] {
            assert!(!is_unclear(text), "{text}");
        }
    }
}
