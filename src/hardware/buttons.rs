//! Presses, from buttons that bounce.

use std::io;
use std::os::fd::BorrowedFd;
use std::time::{Duration, Instant};

use crate::transport::ButtonLines;

/// A contact has settled once it has been the same for this long.
const SETTLING: Duration = Duration::from_millis(20);
/// For buttons that tell of no edges. A quick press lasts longer.
const POLL_PERIOD: Duration = Duration::from_millis(40);

pub trait Buttons {
    fn names(&self) -> Vec<String>;
    /// What becomes readable when a button moves.
    fn descriptors(&self) -> Vec<BorrowedFd<'_>>;
    /// When to look even if nothing has become readable.
    fn deadline(&self) -> Option<Instant> {
        None
    }
    /// The names of those that have been pressed since the last look.
    fn presses(&mut self, now: Instant) -> io::Result<Vec<String>>;
}

pub struct Debounced<L> {
    lines: L,
    names: Vec<String>,
    /// Whether each was down when it last settled. One that is down from the start is no press.
    settled: Vec<bool>,
    last_seen: Vec<bool>,
    due: Option<Instant>,
}

impl<L: ButtonLines> Debounced<L> {
    pub fn new(lines: L, names: Vec<String>) -> Self {
        let down = vec![true; names.len()];
        Self { lines, names, settled: down.clone(), last_seen: down, due: Some(Instant::now()) }
    }
}

impl<L: ButtonLines> Buttons for Debounced<L> {
    fn names(&self) -> Vec<String> {
        self.names.clone()
    }

    fn descriptors(&self) -> Vec<BorrowedFd<'_>> {
        self.lines.edges().unwrap_or_default()
    }

    fn deadline(&self) -> Option<Instant> {
        self.due
    }

    fn presses(&mut self, now: Instant) -> io::Result<Vec<String>> {
        let has_moved = self.lines.take_edges();
        if !has_moved && self.due.is_none_or(|due| due > now) {
            return Ok(Vec::new());
        }
        let down = self.lines.read()?;
        if down != self.last_seen || has_moved {
            self.last_seen = down;
            self.due = Some(now + SETTLING);
            return Ok(Vec::new());
        }
        self.due = self.lines.edges().is_none().then_some(now + POLL_PERIOD);
        let before = std::mem::replace(&mut self.settled, down);
        let is_new = self.settled.iter().zip(before).map(|(&is_down, was_down)| is_down && !was_down);
        Ok(self.names.iter().zip(is_new).filter(|&(_, is_new)| is_new).map(|(name, _)| name.clone()).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Contact {
        is_down: bool,
        has_moved: bool,
    }

    impl ButtonLines for Contact {
        fn read(&mut self) -> io::Result<Vec<bool>> {
            Ok(vec![self.is_down])
        }

        fn edges(&self) -> Option<Vec<BorrowedFd<'_>>> {
            Some(Vec::new())
        }

        fn take_edges(&mut self) -> bool {
            std::mem::take(&mut self.has_moved)
        }
    }

    #[test]
    fn a_press_counts_once_when_its_bouncing_is_over_and_a_glitch_not_at_all() {
        let mut button = Debounced::new(Contact { is_down: false, has_moved: false }, vec!["up".into()]);
        let (press, release, glitch) = ([100, 103, 110, 125, 130], [300, 302, 315], [500, 510]);
        let (start, edges) = (Instant::now(), [&press[..], &release, &glitch].concat());
        let presses = (0..600).filter(|millisecond| {
            button.lines.has_moved = edges.contains(millisecond);
            button.lines.is_down ^= button.lines.has_moved;
            button.presses(start + Duration::from_millis(*millisecond)).unwrap() == ["up"]
        });
        assert_eq!(Vec::from_iter(presses), [150]);
        assert_eq!(button.deadline(), None);
    }
}
