//! One GPIO chip, opened through whichever uAPI the kernel has.

use std::fs::{self, File};
use std::os::fd::AsRawFd;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::{fmt, io};

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, OFlag, fcntl};

use super::uapi::{Device, Group, Usage, WatchedLine};
use super::v2::V2;
use super::{Error, header, v1};

/// A version of the kernel's GPIO interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Uapi {
    V1,
    V2,
}

pub struct Chip {
    pub path: PathBuf,
    pub label: String,
    pub line_count: u32,
    pub uapi: Uapi,
    device: Box<dyn Device>,
}

impl Chip {
    /// Without `uapi`, takes v1 if the kernel has it.
    pub fn open(path: &Path, uapi: Option<Uapi>) -> Result<Self, Error> {
        // Opening a FIFO would wait for a writer.
        if fs::metadata(path).is_ok_and(|file| file.file_type().is_fifo()) {
            return Err(Error::not_a_chip(path));
        }
        let failed = |cause| Error::opening(path, cause);
        // Reading the chip's label and line count works the same in both versions.
        let chip = gpio_cdev::Chip::new(path).map_err(|error| failed(v1::io_error(error)))?;
        let label = chip.label().into();
        let line_count = chip.num_lines();
        let is_unknown_call =
            |error: io::Error| matches!(error.raw_os_error().map(Errno::from_i32), Some(Errno::EINVAL | Errno::ENOTTY));
        let uapi = uapi.unwrap_or_else(|| if chip.info(0).is_err_and(is_unknown_call) { Uapi::V2 } else { Uapi::V1 });
        let device: Box<dyn Device> = match uapi {
            Uapi::V1 => Box::new(chip),
            Uapi::V2 => Box::new(V2(File::open(path).map_err(failed)?)),
        };
        Ok(Self { path: path.into(), label, line_count, uapi, device })
    }

    /// Whether it is the one behind a Raspberry Pi's header.
    pub fn is_header(&self) -> bool {
        header::LABELS.contains(&self.label.as_str())
    }

    /// Empty if the line has no name.
    pub(super) fn line_name(&self, offset: u32) -> String {
        self.device.info(offset).map(|info| info.name).unwrap_or_default()
    }

    /// Who holds a line, if anyone does. The name is empty if a peripheral has the pin.
    pub fn holder(&self, offset: u32) -> Result<Option<String>, Error> {
        Ok(self.device.info(offset).map_err(|cause| self.failed("query a line of", cause))?.holder)
    }

    pub(super) fn claim(&self, offsets: &[u32], usage: Usage) -> Result<Box<dyn Group>, Error> {
        self.device.claim(offsets, usage).map_err(|cause| self.failed("request the lines of", cause))
    }

    pub fn watch(&self, offset: u32) -> Result<Box<dyn WatchedLine>, Error> {
        let line = self.device.watch(offset).map_err(|cause| self.failed("watch a line of", cause))?;
        fcntl(line.as_fd().as_raw_fd(), FcntlArg::F_SETFL(OFlag::O_NONBLOCK))
            .map_err(|cause| self.failed("watch a line of", cause.into()))?;
        Ok(line)
    }

    fn failed(&self, call: &'static str, cause: io::Error) -> Error {
        Error::Call { call, path: self.path.clone(), cause }
    }
}

impl fmt::Display for Chip {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} ({})", self.path.display(), self.label)
    }
}
