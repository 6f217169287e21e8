//! Finds out when an I2C bus that has timed out works again.
//!
//! Each try blocks for a second, so it runs in a thread, and the daemon goes on answering its clients.
//! On an i2c-gpio bus the kernel spins for all of that time, so the tries are spaced out by what they cost.

use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};
use std::time::Instant;

use crate::linux::i2c::I2cDevice;

/// The pause after a try is this many times the processor time that it took.
const PAUSE_FACTOR: u32 = 10;

pub struct StuckBus {
    path: PathBuf,
    /// The display's, if it may be read.
    address: Option<u8>,
    /// If its transfer has timed out, it returns when to try again.
    attempt: Option<JoinHandle<Option<Instant>>>,
    next_attempt: Instant,
}

impl StuckBus {
    pub fn new(path: &Path, address: Option<u8>) -> Self {
        Self { path: path.into(), address, attempt: None, next_attempt: Instant::now() }
    }

    /// Never blocks. Unless the last try has worked or is still running, it starts another once that is due.
    pub fn has_recovered(&mut self) -> bool {
        if let Some(attempt) = self.attempt.take_if(|attempt| attempt.is_finished()) {
            match attempt.join() {
                Ok(None) => return true,
                Ok(Some(time)) => self.next_attempt = time,
                Err(_) => {}
            }
        }
        if self.attempt.is_none() && self.next_attempt <= Instant::now() {
            let (path, address) = (self.path.clone(), self.address);
            let attempt =
                move || I2cDevice::cost_of_timeout(&path, address).map(|cost| Instant::now() + cost * PAUSE_FACTOR);
            // If no thread can be started, the next call tries again.
            self.attempt = thread::Builder::new().name("i2c".into()).spawn(attempt).ok();
        }
        false
    }
}

impl Drop for StuckBus {
    /// When the thread closes the bus, this process loses its locks on it. That must happen before it takes any.
    fn drop(&mut self) {
        if let Some(attempt) = self.attempt.take() {
            let _ = attempt.join();
        }
    }
}
