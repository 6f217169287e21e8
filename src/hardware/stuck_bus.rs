//! Finds out when an I2C bus that has timed out works again.
//!
//! Each try blocks for a second, so it runs in a thread, and the daemon goes on answering its clients.

use std::path::{Path, PathBuf};
use std::thread::{self, JoinHandle};

use crate::linux::i2c::I2cDevice;

pub struct StuckBus {
    pub path: PathBuf,
    /// Returns whether its transfer has timed out.
    attempt: Option<JoinHandle<bool>>,
}

impl StuckBus {
    pub fn new(path: &Path) -> Self {
        Self { path: path.into(), attempt: None }
    }

    /// Never blocks. Unless the last try has worked or is still running, it starts another.
    pub fn has_recovered(&mut self) -> bool {
        if let Some(attempt) = self.attempt.take_if(|attempt| attempt.is_finished()) {
            if !attempt.join().unwrap_or(true) {
                return true;
            }
        }
        if self.attempt.is_none() {
            let path = self.path.clone();
            // If no thread can be started, the next call tries again.
            self.attempt = thread::Builder::new().name("i2c".into()).spawn(move || I2cDevice::times_out(&path)).ok();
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
