//! Buttons to ground on GPIO lines.

use std::io;
use std::os::fd::BorrowedFd;

use super::uapi::{Group, Usage, WatchedLine};
use super::{ChipLine, Error};
use crate::transport::ButtonLines;

/// As many edges as the kernel queues for a line.
const QUEUE_LENGTH: usize = 16;

pub enum ButtonInputs {
    Watched(Vec<Box<dyn WatchedLine>>),
    /// Not every chip has interrupts.
    Polled(Vec<Box<dyn Group>>),
}

impl ButtonInputs {
    pub fn claim(lines: &[&ChipLine]) -> Result<Self, Error> {
        if let Ok(watched) = lines.iter().map(|line| line.chip.watch(line.offset)).collect() {
            return Ok(Self::Watched(watched));
        }
        let polled = lines.iter().map(|line| line.chip.claim(&[line.offset], Usage::PulledUp));
        polled.collect::<Result<_, _>>().map(Self::Polled)
    }
}

impl ButtonLines for ButtonInputs {
    fn read(&mut self) -> io::Result<Vec<bool>> {
        match self {
            Self::Watched(lines) => lines.iter().map(|line| Ok(!line.is_high()?)).collect(),
            Self::Polled(lines) => lines.iter().map(|line| Ok(line.get()? == 0)).collect(),
        }
    }

    fn edges(&self) -> Option<Vec<BorrowedFd<'_>>> {
        let Self::Watched(lines) = self else { return None };
        Some(lines.iter().map(|line| line.as_fd()).collect())
    }

    /// Which edges they were does not matter. An error counts as one, so that the next read reports it.
    fn take_edges(&mut self) -> bool {
        let Self::Watched(lines) = self else { return false };
        let mut count = 0;
        for line in lines {
            let reads = (0..QUEUE_LENGTH).map(|_| line.read_edge().err().map(|error| error.kind()));
            count += reads.take_while(|error| *error != Some(io::ErrorKind::WouldBlock)).count();
        }
        count > 0
    }
}
