//! Holds events to a steady rate, but lets a few through at once after a quiet period.

use std::time::{Duration, Instant};

pub struct RateLimiter {
    credit: Duration,
    /// When the events so far would have been over, had each waited its turn.
    paid_until: Instant,
}

impl RateLimiter {
    /// Events may run ahead of their turn by `credit`.
    pub fn new(credit: Duration) -> Self {
        Self { credit, paid_until: Instant::now() }
    }

    pub fn next_allowed(&self, now: Instant) -> Instant {
        now + self.paid_until.saturating_duration_since(now + self.credit)
    }

    pub fn spend(&mut self, now: Instant, turn: Duration) {
        self.paid_until = self.paid_until.max(now) + turn;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_burst_passes_at_once_and_a_flood_at_the_steady_rate() {
        let period = Duration::from_millis(30);
        let mut limiter = RateLimiter::new(2 * period);
        let start = Instant::now();
        let mut now = start;
        let times = [(); 6].map(|()| {
            now = limiter.next_allowed(now);
            limiter.spend(now, period);
            (now - start).as_millis()
        });
        assert_eq!(times, [0, 0, 0, 30, 60, 90]);
        let after_quiet = now + 3 * period;
        assert_eq!(limiter.next_allowed(after_quiet), after_quiet);
    }
}
