//! Buttons to ground on GPIO lines.

use std::io::{self, Read};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd};

use nix::fcntl::{FcntlArg, OFlag, fcntl};

use super::uapi::{Group, Usage};
use super::{ChipLine, Error};
use crate::transport::ButtonLines;

pub struct ButtonInputs {
    lines: Vec<Box<dyn Group>>,
    /// Not every chip has interrupts.
    has_edges: bool,
}

impl ButtonInputs {
    pub fn claim(places: &[&ChipLine]) -> Result<Self, Error> {
        let claim_all =
            |usage| places.iter().map(|place| place.chip.claim(&[place.offset], usage)).collect::<Result<Vec<_>, _>>();
        let unblock = |line: &dyn Group| {
            line.file().is_some_and(|file| fcntl(file.as_raw_fd(), FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).is_ok())
        };
        Ok(match claim_all(Usage::Watched).ok().filter(|lines| lines.iter().all(|line| unblock(&**line))) {
            Some(lines) => Self { lines, has_edges: true },
            None => Self { lines: claim_all(Usage::PulledUp)?, has_edges: false },
        })
    }
}

impl ButtonLines for ButtonInputs {
    fn read(&mut self) -> io::Result<Vec<bool>> {
        self.lines.iter().map(|line| Ok(line.get()? & 1 == 0)).collect()
    }

    fn edges(&self) -> Option<Vec<BorrowedFd<'_>>> {
        self.has_edges.then(|| self.lines.iter().filter_map(|line| Some(line.file()?.as_fd())).collect())
    }

    /// Which edges they were does not matter. An error counts as one, so that the next read finds it.
    fn take_edges(&mut self) -> bool {
        let files = self.lines.iter().filter_map(|line| line.file()).filter(|_| self.has_edges);
        let is_quiet = |mut file: &std::fs::File| {
            file.read(&mut [0; 960]).is_err_and(|error| error.kind() == io::ErrorKind::WouldBlock)
        };
        files.filter(|file| !is_quiet(file)).count() > 0
    }
}
