//! Turns signals into file descriptors, so that a signal never interrupts a transfer to the display.

use std::io::{self, Read};
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use nix::poll::{PollFd, PollFlags};
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use crate::linux::{process, systemd};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Stop,
    Reload,
}

pub struct Signals {
    readers: Vec<(Exit, UnixStream)>,
    /// Set by the signal handler, even in the middle of a turn. Later connections wait for the new settings.
    pub reloading: Arc<AtomicBool>,
}

impl Signals {
    /// Only the systemd service reloads on SIGHUP. For a daemon that was started by hand, it means that the terminal
    /// closed, so it stops, unless `nohup` started it.
    pub fn watch() -> io::Result<Self> {
        let mut signals = Self { readers: vec![(Exit::Stop, reader(&[SIGTERM, SIGINT])?)], reloading: Arc::default() };
        if systemd::is_service() {
            // The flag comes first, so that it is never set after the reload has cleared it.
            signal_hook::flag::register(SIGHUP, signals.reloading.clone())?;
            signals.readers.push((Exit::Reload, reader(&[SIGHUP])?));
        } else if !process::ignores(SIGHUP) {
            signals.readers.push((Exit::Stop, reader(&[SIGHUP])?));
        }
        Ok(signals)
    }

    pub fn watched(&self) -> impl Iterator<Item = PollFd<'_>> {
        self.readers.iter().map(|(_, reader)| PollFd::new(reader, PollFlags::POLLIN))
    }

    /// `polled` must begin with the descriptors from [`Signals::watched`].
    pub fn take(&self, polled: &[PollFd<'_>]) -> Option<Exit> {
        let ((exit, reader), _) = self.readers.iter().zip(polled).find(|(_, polled)| polled.any() == Some(true))?;
        let _ = (&mut &*reader).read(&mut [0; 64]);
        Some(*exit)
    }
}

fn reader(signals: &[i32]) -> io::Result<UnixStream> {
    let (reader, writer) = UnixStream::pair()?;
    for &signal in signals {
        signal_hook::low_level::pipe::register(signal, writer.try_clone()?)?;
    }
    Ok(reader)
}
