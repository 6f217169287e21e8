//! Chooses the page to show. New trouble is shown at once, and then again after each ordinary page.

use std::time::{Duration, Instant};

use crate::protocol::{CLOCKWISE, COUNTERCLOCKWISE};

/// While something is wrong, no page stays longer than this.
const MAX_TROUBLE_INTERVAL: Duration = Duration::from_secs(10);
/// A page that was chosen with a button stays at least this long.
const AFTER_PRESS: Duration = Duration::from_secs(15);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PageIndex {
    Trouble(usize),
    Page(usize),
}

/// Knows which page is shown and since when, but nothing of what is on it.
pub struct Pager {
    pages: usize,
    trouble_pages: usize,
    interval: Duration,
    /// The ordinary page that is shown, or that follows the trouble pages.
    page: usize,
    trouble_page: Option<usize>,
    since: Instant,
    min_stay: Duration,
}

impl Pager {
    /// `pages` must be at least 1.
    pub fn new(pages: usize, interval: Duration, now: Instant) -> Self {
        Self { pages, trouble_pages: 0, interval, page: 0, trouble_page: None, since: now, min_stay: Duration::ZERO }
    }

    pub fn current(&self) -> PageIndex {
        self.trouble_page.map_or(PageIndex::Page(self.page), PageIndex::Trouble)
    }

    pub fn set_trouble(&mut self, pages: usize, is_new: bool, now: Instant) {
        self.trouble_pages = pages;
        if is_new || self.trouble_page.is_some_and(|index| index >= pages) {
            self.show_trouble(0, now);
        }
    }

    pub fn next_turn(&self, time_to_read: Duration) -> Instant {
        let interval = if self.trouble_pages > 0 { self.interval.min(MAX_TROUBLE_INTERVAL) } else { self.interval };
        self.since + interval.max(time_to_read).max(self.min_stay)
    }

    pub fn turn_if_due(&mut self, time_to_read: Duration, now: Instant) {
        if now < self.next_turn(time_to_read) {
            return;
        }
        if self.trouble_page.is_none() {
            self.page = (self.page + 1) % self.pages;
        }
        self.show_trouble(self.trouble_page.map_or(0, |index| index + 1), now);
    }

    /// The buttons cycle through all pages in order, with the trouble pages first.
    pub fn press(&mut self, button: &str, now: Instant) {
        let all = self.trouble_pages + self.pages;
        let step = match button {
            "down" | CLOCKWISE => 1,
            "up" | COUNTERCLOCKWISE => all - 1,
            _ => return,
        };
        let index = (self.trouble_page.unwrap_or(self.trouble_pages + self.page) + step) % all;
        self.page = index.saturating_sub(self.trouble_pages);
        self.show_trouble(index, now);
        self.min_stay = AFTER_PRESS;
    }

    /// An index past the last trouble page selects the ordinary page.
    fn show_trouble(&mut self, index: usize, now: Instant) {
        self.trouble_page = (index < self.trouble_pages).then_some(index);
        self.since = now;
        self.min_stay = Duration::ZERO;
    }
}

#[cfg(test)]
mod tests {
    use super::PageIndex::{Page, Trouble};
    use super::*;

    const HOUR: Duration = Duration::from_secs(3600);

    #[test]
    fn trouble_interrupts_returns_between_the_pages_and_goes_when_fixed() {
        let now = Instant::now();
        let mut pager = Pager::new(2, HOUR, now);
        pager.set_trouble(2, true, now);
        let places = [0, 1, 2, 3, 4, 5, 6].map(|turn| {
            pager.turn_if_due(Duration::ZERO, now + turn * MAX_TROUBLE_INTERVAL);
            pager.current()
        });
        assert_eq!(places, [Trouble(0), Trouble(1), Page(0), Trouble(0), Trouble(1), Page(1), Trouble(0)]);
        pager.set_trouble(0, false, now);
        assert_eq!((pager.current(), pager.next_turn(Duration::ZERO)), (Page(0), now + HOUR));
    }

    #[test]
    fn buttons_go_round_and_hold_the_page() {
        let now = Instant::now();
        let mut pager = Pager::new(2, Duration::from_secs(1), now);
        pager.set_trouble(1, true, now);
        let places = ["down", "down", "down", "up", "enter"].map(|button| {
            pager.press(button, now);
            pager.current()
        });
        assert_eq!(places, [Page(0), Page(1), Trouble(0), Page(1), Page(1)]);
        assert_eq!(pager.next_turn(Duration::ZERO), now + AFTER_PRESS);
        assert_eq!(pager.next_turn(HOUR), now + HOUR);
    }

    #[test]
    fn a_knob_turns_the_pages() {
        let now = Instant::now();
        let mut pager = Pager::new(3, HOUR, now);
        let pages = ["cw", "ccw", "ccw"].map(|key| {
            pager.press(key, now);
            pager.current()
        });
        assert_eq!(pages, [Page(1), Page(0), Page(2)]);
    }
}
