//! Keeps a recurring problem from flooding the log.

use std::fmt::Display;
use std::time::{Duration, Instant};

use crate::types::RateLimiter;

const BURST: u32 = 3;
const PERIOD: Duration = Duration::from_secs(60);

/// Lets three lines through, and then one a minute.
pub struct LogLimiter {
    rate: RateLimiter,
    left_out: u64,
    last: String,
}

impl Default for LogLimiter {
    fn default() -> Self {
        Self { rate: RateLimiter::new(PERIOD * (BURST - 1)), left_out: 0, last: String::new() }
    }
}

impl LogLimiter {
    /// For an event, which should be logged each time it happens.
    pub fn warn(&mut self, message: impl Display) {
        let now = Instant::now();
        if self.rate.next_allowed(now) > now {
            self.left_out += 1;
            return;
        }
        self.rate.spend(now, PERIOD);
        self.last = message.to_string();
        match self.left_out {
            0 => log::warn!("{message}"),
            left_out => log::warn!("{message} ({left_out} similar messages were not logged)"),
        }
        self.left_out = 0;
    }

    /// For a lasting condition, which should be logged only when it changes.
    pub fn warn_if_new(&mut self, message: impl Display) {
        if message.to_string() != self.last {
            self.warn(message);
        }
    }

    /// Like [`Result::ok`], but logs a new error.
    pub fn ok<T>(&mut self, result: Result<T, impl Display>) -> Option<T> {
        result.map_err(|error| self.warn_if_new(error)).ok()
    }
}
