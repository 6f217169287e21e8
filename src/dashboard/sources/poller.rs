//! A value that is read again at intervals. A read that may block gets its own thread.

use std::convert::Infallible;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant};

pub const FAST_POLL: Duration = Duration::from_secs(1);
/// For what changes slowly, or costs more to read.
pub const SLOW_POLL: Duration = Duration::from_secs(2);
/// How long a read may take before the previous value expires, for example on a dead mount.
pub const READ_TIMEOUT: Duration = Duration::from_secs(5);
/// The loop wakes at about each full second. A read that is due just after that must not wait another second.
const TOLERANCE: Duration = Duration::from_millis(50);

/// Is due at once, and then once in each period.
pub struct Timer {
    pub period: Duration,
    due: Option<Instant>,
}

impl Timer {
    pub fn new(period: Duration) -> Self {
        Self { period, due: None }
    }

    pub fn is_due(&mut self, now: Instant) -> bool {
        let is_due = self.due.is_none_or(|due| now + TOLERANCE >= due);
        if is_due {
            self.due = Some(now + self.period);
        }
        is_due
    }
}

struct Sample<T> {
    value: T,
    expires: Instant,
}

/// The thread's end of a [`Poller`].
pub struct Publisher<T> {
    latest: Arc<Mutex<Option<Sample<T>>>>,
    lifetime: Duration,
    alive: Receiver<Infallible>,
}

impl<T> Publisher<T> {
    pub fn publish(&self, value: T) {
        if let Ok(mut latest) = self.latest.lock() {
            *latest = Some(Sample { value, expires: Instant::now() + self.lifetime });
        }
    }

    /// Waits for `time`. Returns `false` as soon as the poller is gone, and the work should then stop.
    pub fn wait(&self, time: Duration) -> bool {
        self.alive.recv_timeout(time) == Err(RecvTimeoutError::Timeout)
    }
}

enum Sampler<T> {
    Inline(Box<dyn FnMut() -> Option<T>>),
    Thread {
        latest: Arc<Mutex<Option<Sample<T>>>>,
        /// The thread ends when this is dropped.
        _keep_alive: Sender<Infallible>,
    },
}

/// Holds the newest value of one source. `update` takes the new value, if there is one, and never blocks. There is no
/// value before the first read has finished, or after a read has hung.
pub struct Poller<T> {
    timer: Timer,
    sampler: Sampler<T>,
    value: Option<T>,
    /// When the read that a thread is working on counts as hung.
    deadline: Option<Instant>,
}

impl<T: Clone + Send + 'static> Poller<T> {
    /// For what the kernel answers at once. A rate has no value until it has been read twice.
    pub fn inline(every: Duration, read: impl FnMut() -> Option<T> + 'static) -> Self {
        Self { timer: Timer::new(every), sampler: Sampler::Inline(Box::new(read)), value: None, deadline: None }
    }

    /// For what may block.
    pub fn threaded(every: Duration, mut read: impl FnMut() -> T + Send + 'static) -> Self {
        Self::publishing(every, READ_TIMEOUT, move |publisher| publisher.publish(read()))
    }

    /// For `work` that decides when to publish a value. A value expires after `every` plus `timeout`.
    pub fn publishing(
        every: Duration,
        timeout: Duration,
        mut work: impl FnMut(&Publisher<T>) + Send + 'static,
    ) -> Self {
        let latest = Arc::new(Mutex::new(None));
        let (keep_alive, alive) = mpsc::channel();
        let publisher = Publisher { latest: Arc::clone(&latest), lifetime: every + timeout, alive };
        let started = thread::Builder::new().spawn(move || {
            loop {
                let began = Instant::now();
                work(&publisher);
                if !publisher.wait(every.saturating_sub(began.elapsed())) {
                    break;
                }
            }
        });
        if let Err(error) = started {
            log::warn!("cannot start a thread for a field: {error}. Use fewer files and commands");
        }
        let sampler = Sampler::Thread { latest, _keep_alive: keep_alive };
        Self { timer: Timer::new(every), sampler, value: None, deadline: Some(Instant::now() + timeout) }
    }

    /// Whether the first read has finished.
    pub fn is_ready(&self) -> bool {
        match &self.sampler {
            Sampler::Inline(_) => true,
            Sampler::Thread { latest, .. } => latest.lock().is_ok_and(|latest| latest.is_some()),
        }
    }

    pub fn update(&mut self, now: Instant) {
        match &mut self.sampler {
            Sampler::Inline(read) if self.timer.is_due(now) => self.value = read(),
            Sampler::Inline(_) => {}
            Sampler::Thread { latest, .. } => {
                if let Ok(Some(sample)) = latest.lock().as_deref() {
                    self.value = if now < sample.expires { Some(sample.value.clone()) } else { None };
                    self.deadline = Some(sample.expires);
                }
            }
        }
    }

    pub fn is_hung(&self, now: Instant) -> bool {
        self.deadline.is_some_and(|deadline| now >= deadline)
    }

    pub fn value(&self) -> Option<&T> {
        self.value.as_ref()
    }

    pub fn interval(&self) -> Duration {
        self.timer.period
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_read_that_hangs_blocks_nobody_and_its_last_value_runs_out() {
        let (values, source) = mpsc::channel();
        let mut poller = Poller::threaded(Duration::ZERO, move || source.recv().unwrap_or(0));
        let before = Instant::now();
        poller.update(before);
        assert_eq!(poller.value(), None);
        values.send(7).unwrap();
        while !poller.is_ready() {
            thread::yield_now();
        }
        poller.update(before);
        assert_eq!(poller.value(), Some(&7));
        assert!(!poller.is_hung(before));
        poller.update(Instant::now() + READ_TIMEOUT);
        assert_eq!(poller.value(), None);
        assert!(poller.is_hung(Instant::now() + READ_TIMEOUT));
    }
}
