//! `{file:PATH}`: a line of a file or a FIFO.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use nix::fcntl::OFlag;

use super::command::PIPE_BYTES;
use super::poller::Poller;
use super::value::{self, Conversion, MAX_BYTES, Reading};
use super::wildcard;
use crate::diagnostics::LogLimiter;

/// `job > file` leaves the file empty while the job runs. For this long, its last line stands.
const REWRITE_TIME: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileLine {
    First,
    Last,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FileField {
    pub pattern: PathBuf,
    pub line: FileLine,
    pub every: Duration,
    pub max_age: Option<Duration>,
    pub conversion: Conversion,
}

#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {error}. Check the path, and that the dashboard's user may read it. \
    Its unit has a /tmp of its own: use /run/lcdterm/values", pattern.display())]
struct ReadError {
    pattern: PathBuf,
    error: io::Error,
}

impl FileField {
    pub fn start(self) -> Poller<Reading> {
        let mut fifo = None;
        let mut last = None;
        let mut log = LogLimiter::default();
        Poller::threaded(self.every, move || {
            let line =
                self.read(&mut fifo, &mut last).map_err(|error| ReadError { pattern: self.pattern.clone(), error });
            self.conversion.apply(&log.ok(line)??)
        })
    }

    /// `None` if the file is empty or too old.
    fn read(&self, fifo: &mut Option<FifoReader>, last: &mut Option<String>) -> io::Result<Option<String>> {
        let path = wildcard::first_match(&self.pattern).ok_or(io::Error::other("no file matches"))?;
        let metadata = path.metadata()?;
        let line = if metadata.file_type().is_fifo() {
            let kept = fifo.take().filter(|fifo| fifo.inode == metadata.ino());
            fifo.insert(kept.map_or_else(|| FifoReader::open(&path, &metadata), Ok)?).newest_line()
        } else if path.ends_with("w1_slave") {
            thermometer_reading(open(&path)?)?
        } else {
            read_line(open(&path)?, &metadata, self.line)?
        };
        // A time in the future, as after a boot without a clock, is no age.
        let age = metadata.modified()?.elapsed().unwrap_or_default();
        let is_being_rewritten = metadata.len() == 0 && age < REWRITE_TIME;
        *last = line.filter(|line| !line.trim().is_empty()).or(last.take().filter(|_| is_being_rewritten));
        Ok(last.clone().filter(|_| self.max_age.is_none_or(|max_age| age <= max_age)))
    }
}

/// Waits for no writer, and takes on no terminal.
fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags((OFlag::O_NONBLOCK | OFlag::O_NOCTTY).bits()).open(path)
}

fn read_line(mut file: File, metadata: &Metadata, which: FileLine) -> io::Result<Option<String>> {
    if which == FileLine::Last && metadata.len() > MAX_BYTES as u64 {
        // An even place keeps UTF-16 in step.
        file.seek(SeekFrom::Start((metadata.len() - MAX_BYTES as u64).next_multiple_of(2)))?;
    }
    let mut bytes = Vec::new();
    file.take(MAX_BYTES as u64).read_to_end(&mut bytes)?;
    Ok(match which {
        FileLine::First => value::first_line(&bytes),
        FileLine::Last => last_line(&bytes),
    })
}

/// The older file of a 1-Wire thermometer has bytes in hex, YES if they are sound, and at the end the value.
fn thermometer_reading(file: File) -> io::Result<Option<String>> {
    let text = io::read_to_string(file.take(MAX_BYTES as u64))?;
    Ok(text.split_once("YES").and_then(|(_, rest)| rest.rsplit_once("t=")).map(|(_, value)| value.trim().into()))
}

fn last_line(bytes: &[u8]) -> Option<String> {
    // The rest of a UTF-8 character that was cut would pass for Latin-1.
    let may_be_cut = bytes.len() + 1 >= MAX_BYTES && !bytes.contains(&0);
    let cut = bytes.iter().take(3).take_while(|&&byte| may_be_cut && byte & 0xc0 == 0x80).count();
    value::decode(&bytes[cut..]).lines().rfind(|line| !line.trim().is_empty()).map(String::from)
}

/// Kept open, so that its writer neither waits nor is ended by SIGPIPE.
struct FifoReader {
    file: File,
    inode: u64,
    line: Option<String>,
}

impl FifoReader {
    fn open(path: &Path, metadata: &Metadata) -> io::Result<Self> {
        Ok(Self { file: open(path)?, inode: metadata.ino(), line: None })
    }

    fn newest_line(&mut self) -> Option<String> {
        let mut bytes = Vec::new();
        // With a writer at the other end, a read that has taken all there is ends in this error.
        let read = (&self.file).take(PIPE_BYTES).read_to_end(&mut bytes);
        if read.err().is_none_or(|error| error.kind() == ErrorKind::WouldBlock) {
            self.line = last_line(&bytes).or(self.line.take());
        }
        self.line.clone()
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::time::SystemTime;

    use super::*;

    fn field(pattern: PathBuf) -> FileField {
        FileField {
            pattern,
            line: FileLine::First,
            every: Duration::ZERO,
            max_age: None,
            conversion: Conversion::default(),
        }
    }

    #[test]
    fn a_value_stands_while_its_file_is_rewritten_and_no_longer() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let field = field(file.path().into());
        let mut last = None;
        for content in ["42\n", ""] {
            fs::write(&file, content).unwrap();
            assert_eq!(field.read(&mut None, &mut last).unwrap().as_deref(), Some("42"));
        }
        file.as_file().set_modified(SystemTime::now() - REWRITE_TIME * 2).unwrap();
        assert_eq!(field.read(&mut None, &mut last).unwrap(), None);
    }

    #[test]
    fn the_last_line_is_whole_in_a_short_windows_file_and_in_a_long_utf8_one() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let field = FileField { line: FileLine::Last, ..field(file.path().into()) };
        let long = (0..3).map(|shift| format!("{}{}\n€5", "€".repeat(2000), " ".repeat(shift)).into_bytes());
        for content in long.chain([b"\x805\r\n".into()]) {
            fs::write(&file, content).unwrap();
            assert_eq!(field.read(&mut None, &mut None).unwrap().as_deref(), Some("€5"));
        }
    }

    #[test]
    fn a_thermometers_older_file_gives_its_value_if_that_is_sound() {
        let folder = tempfile::tempdir().unwrap();
        let field = field(folder.path().join("w1_slave"));
        for (verdict, value) in [("YES", Some("-1250")), ("NO", None)] {
            fs::write(&field.pattern, format!("ec ff 4b : crc=57 {verdict}\nec ff 4b t=-1250\n")).unwrap();
            assert_eq!(field.read(&mut None, &mut None).unwrap().as_deref(), value);
        }
    }
}
