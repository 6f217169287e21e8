//! Learns how fast the controller and the board are, to decide when to poll the busy flag, and whether to.

use std::time::Duration;

use crate::hd44780::{Module, Pacing, Work};

/// A poll's cost in GPIO calls: up to the rise of E, and from there to the rise that writes the next byte.
/// Turning the data lines around counts as three.
const CALLS_BEFORE_POLL: u32 = 5;
const CALLS_AFTER_POLL: u32 = 9;
/// The fewest calls from a poll's first rise of E to the next byte's: a fall, a rise and a fall.
const CALLS_IN_POLL: u32 = 3;

/// How long one GPIO call takes.
#[derive(Clone, Copy, Debug)]
pub struct CallTime {
    /// It follows the median, which ignores the calls that were interrupted.
    usual: Duration,
    pub fastest: Duration,
}

impl CallTime {
    pub const UNKNOWN: Self = Self { usual: Duration::ZERO, fastest: Duration::MAX };

    pub fn learn(&mut self, sample: Duration) {
        let step = (self.usual / 8).max(Duration::from_nanos(100));
        self.usual = sample.clamp(self.usual.saturating_sub(step), self.usual + step);
        self.fastest = self.fastest.min(sample);
    }
}

/// What is known about one kind of work.
#[derive(Clone, Copy, Debug)]
pub struct Forecast {
    nominal: Duration,
    write_only_wait: Duration,
    /// When to begin the first poll, so that it is nearly always the only one.
    expected: Duration,
    /// The shortest time after which a poll has found the controller ready.
    seen_ready: Option<Duration>,
}

impl Forecast {
    pub fn new(module: &Module, work: Work) -> Self {
        let nominal = module.timing.nominal(work);
        Self { nominal, write_only_wait: module.wait(Pacing::Timed, work), expected: nominal, seen_ready: None }
    }

    /// How long after the work to poll first. A low flag proves nothing until it is valid, or until the work must be
    /// done by the time that the poll is over.
    pub fn first_poll(&self, flag_valid_after: Option<Duration>, call: CallTime) -> Duration {
        let by_the_clock = self.write_only_wait.saturating_sub(call.fastest.min(call.usual) * CALLS_IN_POLL);
        self.expected.max(flag_valid_after.unwrap_or(Duration::MAX).min(by_the_clock))
    }

    /// The steps are 1 to 16, so about one first poll in seventeen comes too early.
    fn learn(&mut self, ready_at_first_poll: bool) {
        let step = self.nominal / 1024;
        self.expected = if ready_at_first_poll {
            (self.expected - step).max(self.nominal / 2)
        } else {
            (self.expected + step * 16).min(self.nominal * 5)
        };
    }

    /// A poll has read the flag `elapsed` after the work began.
    pub fn observe(&mut self, is_ready: bool, elapsed: Duration, is_first_poll: bool) {
        if is_first_poll {
            self.learn(is_ready);
        }
        if is_ready {
            self.seen_ready = Some(self.seen_ready.map_or(elapsed, |known| known.min(elapsed)));
        } else if self.safe_wait().is_some_and(|wait| elapsed > wait) {
            // The controller has become slower.
            self.forget();
        }
    }

    pub fn forget(&mut self) {
        self.seen_ready = None;
    }

    /// A wait that is known to be long enough for this controller, if it is over sooner than a poll would be.
    pub fn wait_instead_of_poll(&self, CallTime { usual: call, .. }: CallTime) -> Option<Duration> {
        let with_poll = (self.expected + call).max(call * CALLS_BEFORE_POLL) + call * CALLS_AFTER_POLL;
        if with_poll <= self.write_only_wait + call {
            return None;
        }
        self.safe_wait().filter(|&wait| wait + call < with_poll)
    }

    /// An eighth more than was seen allows for drift, and for the address counter, which moves after the flag drops.
    fn safe_wait(&self) -> Option<Duration> {
        self.seen_ready.map(|time| (time + time / 8).max(self.write_only_wait))
    }
}
