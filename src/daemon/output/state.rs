//! The state file, which restores the screen after a restart.
//!
//! It holds protocol bytes. The first sequence is a header, which the parser skips:
//! `ESC ] 44780;state;format=1;size=16x2;check=HASH BEL`.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::config::module::SIZE;
use crate::diagnostics::LogLimiter;
use crate::linux::atomic_file::{self, Survives};
use crate::protocol::{Command, Encoder};
use crate::types::Size;

/// More than four marquees and all the alerts take at their maximum length.
const LARGEST_FILE: u64 = 2 << 20;

pub struct StateFile {
    path: PathBuf,
    size: Size,
    saved: Vec<u8>,
    log: LogLimiter,
}

impl StateFile {
    pub fn new(path: &Path, size: Size) -> Self {
        Self { path: path.into(), size, saved: Vec::new(), log: LogLimiter::default() }
    }

    /// Returns the saved bytes and the size of display that they are for, unless they are missing or damaged.
    pub fn load(&self) -> Option<(Vec<u8>, Size)> {
        let reason = match self.read() {
            Err(error) if error.kind() == ErrorKind::NotFound => return None,
            Err(error) => format!("it cannot be read: {error}"),
            Ok(mut bytes) => {
                let body = bytes.split_off(bytes.iter().position(|&byte| byte == 0x07).map_or(0, |end| end + 1));
                if let Some(size) = size_in(&bytes).filter(|&size| bytes == header(size, &body).bytes()) {
                    return Some((body, size));
                }
                // Rename it before the next save overwrites it. `state` may point to someone's own file by accident.
                let mut aside = self.path.clone();
                aside.as_mut_os_string().push(".ignored");
                let kept =
                    fs::rename(&self.path, &aside).map(|()| format!(". It has been renamed to {}", aside.display()));
                format!("it is damaged, or lcdterm did not save it{}", kept.unwrap_or_default())
            }
        };
        log::warn!("ignoring the state file {}: {reason}", self.path.display());
        None
    }

    /// Returns whether there was anything new to save.
    pub fn save(&mut self, body: Vec<u8>) -> bool {
        if body == self.saved {
            return false;
        }
        match self.replace(&body) {
            Ok(()) => self.saved = body,
            Err(error) => self.log.warn(format_args!(
                "cannot save the screen to {}: {error}. Set `state` to a file in a folder that the daemon can write to",
                self.path.display()
            )),
        }
        true
    }

    fn read(&self) -> io::Result<Vec<u8>> {
        self.require_regular_file()?;
        let mut bytes = Vec::new();
        File::open(&self.path)?.take(LARGEST_FILE).read_to_end(&mut bytes)?;
        Ok(bytes)
    }

    fn replace(&self, body: &[u8]) -> io::Result<()> {
        self.require_regular_file()?;
        atomic_file::replace(&self.path, &[header(self.size, body).bytes(), body].concat(), Survives::Crash)
    }

    /// Reading a FIFO would hang, and renaming over /dev/null would do harm.
    fn require_regular_file(&self) -> io::Result<()> {
        if self.path.metadata().is_ok_and(|there| !there.is_file()) {
            Err(io::Error::other("it is not a regular file"))
        } else {
            Ok(())
        }
    }
}

fn size_in(header: &[u8]) -> Option<Size> {
    let size = std::str::from_utf8(header).ok()?.split(';').find_map(|pair| pair.strip_prefix("size="))?;
    (SIZE.parse)(size).ok()
}

/// The hash is 32-bit FNV-1a. It must stay the same in every release.
fn header(size: Size, body: &[u8]) -> Encoder {
    let check = body.iter().fold(0x811c_9dc5_u32, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    Encoder::of(Command::StateHeader { size, check })
}
