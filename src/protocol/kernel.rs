//! The meaning of what follows `ESC [ L` in the dialect of the kernel's /dev/lcd.

use super::command::{Action, Extent, Switch};
use super::syntax::number;
use crate::types::{Dots, Slot};

/// The letters that turn each switch on and off.
const SWITCHES: [(Switch, u8, u8); 6] = [
    (Switch::Display, b'D', b'd'),
    (Switch::Underline, b'C', b'c'),
    (Switch::Blink, b'B', b'b'),
    (Switch::Backlight, b'+', b'-'),
    (Switch::TwoLines, b'N', b'n'),
    (Switch::TallFont, b'F', b'f'),
];

pub fn letter(switch: Switch, on: bool) -> Option<char> {
    let &(_, on_letter, off_letter) = SWITCHES.iter().find(|(known, ..)| *known == switch)?;
    Some(if on { on_letter } else { off_letter }.into())
}

pub fn takes_argument(letter: u8) -> bool {
    matches!(letter, b'G' | b'x' | b'y')
}

pub fn plain(letter: u8) -> Option<Action> {
    Some(match letter {
        b'*' => Action::FlashBacklight,
        b'l' => Action::StepLeft,
        b'r' => Action::StepRight,
        b'L' => Action::ShiftLeft,
        b'R' => Action::ShiftRight,
        b'k' => Action::EraseRow(Extent::ToEnd),
        b'I' => Action::Initialise,
        _ => {
            let &(switch, on, _) = SWITCHES.iter().find(|&&(_, on, off)| letter == on || letter == off)?;
            Action::Set(switch, letter == on)
        }
    })
}

/// `sequence` runs from the letter to just before the semicolon.
pub fn with_argument(sequence: &[u8]) -> Option<Action> {
    match sequence {
        [b'G', slot, hex @ ..] => Some(define(Slot::new(slot.wrapping_sub(b'0'))?, hex)),
        _ => goto(sequence),
    }
}

/// Matches the kernel driver, which scripts may rely on. A character that is not a hex digit counts as 0, and a row is
/// complete only if its second character is a hex digit.
fn define(slot: Slot, hex: &[u8]) -> Action {
    let mut dots = Dots::default();
    let mut rows = 0;
    for pair in hex.chunks_exact(2) {
        let [high, low] = [pair[0], pair[1]].map(|digit| char::from(digit).to_digit(16));
        let Some(row) = dots.0.get_mut(rows) else { break };
        *row |= ((high.unwrap_or(0) << 4) | low.unwrap_or(0)) as u8 & Dots::ROW_MASK;
        rows += usize::from(low.is_some());
    }
    Action::Define { slot, dots, rows }
}

fn goto(mut rest: &[u8]) -> Option<Action> {
    let mut row = None;
    let mut column = None;
    while let [axis, after @ ..] = rest {
        let digits = after.iter().take_while(|byte| byte.is_ascii_digit()).count();
        if digits == 0 {
            return None;
        }
        let value = number(&after[..digits]);
        match axis {
            b'x' => column = value,
            b'y' => row = value,
            _ => return None,
        }
        rest = &after[digits..];
    }
    Some(Action::Goto { row, column })
}
