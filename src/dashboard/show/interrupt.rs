//! When trouble pages are shown over the user's text: at once for new trouble, and then at an interval.

use std::time::{Duration, Instant};

/// How long a page is shown. The user's text returns for at least as long, however short the interval is.
const PAGE_TIME: Duration = Duration::from_secs(4);
/// A page whose rows scroll may take this long.
const MAX_PAGE_TIME: Duration = Duration::from_secs(10);
/// A page outlasts its turn by this much, so that the text does not flash up before the next page.
const OVERLAP: Duration = Duration::from_millis(250);

/// A round shows each trouble page once. Rounds begin at the interval, or at once when there is new trouble.
pub struct InterruptSchedule {
    interval: Duration,
    /// When the first page was last shown.
    started: Instant,
    next_page: usize,
    /// `None` while nothing is wrong.
    pub due: Option<Instant>,
}

impl InterruptSchedule {
    pub fn new(interval: Duration, now: Instant) -> Self {
        Self { interval, started: now, next_page: 0, due: None }
    }

    /// Which of the trouble pages is to be shown now. If there is one, call [`Self::start_page`].
    pub fn due_page(&mut self, pages: usize, is_new: bool, now: Instant) -> Option<usize> {
        if pages == 0 {
            self.due = None;
        } else if is_new {
            self.next_page = 0;
            self.due = Some(now);
        }
        if self.due? > now {
            return None;
        }
        if self.next_page < pages {
            return Some(self.next_page);
        }
        self.next_page = 0;
        self.due = Some((self.started + self.interval).max(now + PAGE_TIME));
        None
    }

    /// Returns how long the page's layer should last.
    pub fn start_page(&mut self, time_to_read: Duration, now: Instant) -> Duration {
        if self.next_page == 0 {
            self.started = now;
        }
        let time = time_to_read.clamp(PAGE_TIME, MAX_PAGE_TIME);
        self.next_page += 1;
        self.due = Some(now + time);
        time + OVERLAP
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The second and the index of each page that starts. `pages` gives the number of trouble pages at each second.
    fn timeline(interval: u64, pages: impl Fn(u64) -> usize) -> Vec<(u64, usize)> {
        let start = Instant::now();
        let mut schedule = InterruptSchedule::new(Duration::from_secs(interval), start);
        let started = (1..100).filter_map(|second| {
            let now = start + Duration::from_secs(second);
            let page = schedule.due_page(pages(second), pages(second) > pages(second - 1), now)?;
            schedule.start_page(Duration::ZERO, now);
            Some((second, page))
        });
        started.collect()
    }

    #[test]
    fn new_trouble_is_shown_at_once_and_then_at_the_interval_until_it_is_fixed() {
        let pages = |second| match second {
            5..40 => 1,
            40..80 => 2,
            _ => 0,
        };
        assert_eq!(timeline(30, pages), [(5, 0), (35, 0), (40, 0), (44, 1), (70, 0), (74, 1)]);
    }

    #[test]
    fn a_short_interval_still_lets_the_text_return() {
        assert_eq!(timeline(1, |second| usize::from((1..20).contains(&second))), [(1, 0), (9, 0), (17, 0)]);
    }
}
