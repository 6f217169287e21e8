//! The meaning of a terminal's `ESC [` sequences. Those not named here are skipped.

use super::command::{Action, Command, Extent, Query, Switch};
use super::syntax::number;

pub fn dispatch(parameters: &[u8], letter: u8, emit: &mut impl FnMut(Command<'_>)) {
    match (parameters, letter) {
        ([b'?', modes @ ..], b'h' | b'l') => {
            for mode in modes.split(|&byte| byte == b';').filter_map(number) {
                private_mode(mode, letter == b'h', emit);
            }
        }
        _ => {
            if let Some(command) = standard(parameters, letter) {
                emit(command);
            }
        }
    }
}

fn private_mode(mode: usize, on: bool, emit: &mut impl FnMut(Command<'_>)) {
    match mode {
        7 => emit(Action::Set(Switch::Wrap, on).into()),
        25 if on => emit(Action::Set(Switch::Underline, true).into()),
        25 => {
            emit(Action::Set(Switch::Underline, false).into());
            emit(Action::Set(Switch::Blink, false).into());
        }
        2026 => emit(Command::Hold(on)),
        _ => {}
    }
}

fn standard(parameters: &[u8], letter: u8) -> Option<Command<'static>> {
    let mut numbers = parameters.split(|&byte| byte == b';').map(number);
    let first = numbers.next().unwrap_or(Some(0))?;
    let second = numbers.next().unwrap_or(Some(0))?;
    match (letter, first) {
        (b'n', 5) if second == 1 => Some(Query::ShownOrMissing.into()),
        (b'n', 5) => Some(Query::Shown.into()),
        (b'n', 6) => Some(Query::Cursor.into()),
        (b't', 18) => Some(Query::Size.into()),
        _ => action(letter, first, second).map(Command::Draw),
    }
}

fn action(letter: u8, first: usize, second: usize) -> Option<Action> {
    // An absent or zero count means one, and positions count from one.
    let count = first.max(1) as isize;
    let place = |number: usize| Some(number.saturating_sub(1));
    Some(match (letter, first) {
        (b'H' | b'f', _) => Action::MoveTo { row: place(first), column: place(second) },
        (b'd', _) => Action::MoveTo { row: place(first), column: None },
        (b'G', _) => Action::MoveTo { row: None, column: place(first) },
        (b'A', _) => Action::MoveBy { rows: -count, columns: 0 },
        (b'B', _) => Action::MoveBy { rows: count, columns: 0 },
        (b'C', _) => Action::MoveBy { rows: 0, columns: count },
        (b'D', _) => Action::MoveBy { rows: 0, columns: -count },
        (b'J', 0) => Action::EraseScreen(Extent::ToEnd),
        (b'J', 1) => Action::EraseScreen(Extent::FromStart),
        (b'J', 2) => Action::Clear,
        (b'K', 0) => Action::EraseRow(Extent::ToEnd),
        (b'K', 1) => Action::EraseRow(Extent::FromStart),
        (b'K', 2) => Action::EraseRow(Extent::All),
        (b'X', _) => Action::EraseCells(first.max(1)),
        (b's', 0) => Action::SaveCursor,
        (b'u', 0) => Action::RestoreCursor,
        _ => return None,
    })
}
