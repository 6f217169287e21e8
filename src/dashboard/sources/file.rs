//! `{file:PATH}`: a line of a file or a FIFO.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use nix::fcntl::OFlag;

use super::fifo::FifoReader;
use super::poller::Poller;
use super::value::{self, Conversion, MAX_BYTES, NoValue, ReadResult};
use super::wildcard;

/// `job > file` leaves the file empty while the job runs. The previous value is kept for this long.
const REWRITE_TIME: Duration = Duration::from_secs(10);
/// How much of a file is searched for a `key`.
const MAX_KEY_BYTES: usize = 64 * 1024;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileLine {
    First,
    Last,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FileField {
    pub pattern: PathBuf,
    pub line: FileLine,
    /// Only the lines that start with this name and `=` count.
    pub key: Option<String>,
    pub every: Duration,
    pub max_age: Option<Duration>,
    pub conversion: Conversion,
}

impl FileField {
    pub fn start(self) -> Poller<ReadResult> {
        let mut fifo = None;
        let mut last = None;
        Poller::threaded(self.every, move || self.conversion.apply(&self.read(&mut fifo, &mut last)?))
    }

    /// `last` is the previous line, and `fifo` stays open between reads.
    fn read(&self, fifo: &mut Option<FifoReader>, last: &mut Option<String>) -> Result<String, NoValue> {
        let path = wildcard::first_match(&self.pattern).ok_or_else(|| unreadable("no file matches"))?;
        let metadata = path.metadata().map_err(explain)?;
        let is_thermometer = path.ends_with("w1_slave");
        let line = if metadata.file_type().is_fifo() {
            self.read_fifo(&path, &metadata, fifo).map_err(explain)?
        } else if is_thermometer {
            thermometer_reading(&path).map_err(explain)?
        } else {
            self.read_file(&path, &metadata).map_err(explain)?
        };
        // After a boot without a clock, a file's time can be in the future.
        let age = metadata.modified().map_err(explain)?.elapsed().unwrap_or_default();
        let is_being_rewritten = metadata.len() == 0 && age < REWRITE_TIME;
        match line {
            Some(line) if !line.trim().is_empty() => *last = Some(line),
            _ if is_being_rewritten => {}
            _ => *last = None,
        }
        if self.max_age.is_some_and(|max_age| age > max_age) {
            return Err("the file is older than its `max-age`. Check the program that writes it".into());
        }
        last.clone().ok_or_else(|| match &self.key {
            _ if is_thermometer => "the thermometer's reading is not valid. Check its wiring".into(),
            Some(key) => format!("the file has no line with `{key}=` and a value").into(),
            None => "the line is empty. Check the program that writes the file".into(),
        })
    }

    fn read_fifo(&self, path: &Path, metadata: &Metadata, fifo: &mut Option<FifoReader>) -> io::Result<Option<String>> {
        let reader = match fifo.take() {
            Some(reader) if reader.inode == metadata.ino() => reader,
            _ => FifoReader::new(open(path)?, metadata.ino()),
        };
        fifo.insert(reader).read(|text| self.select(text, FileLine::Last))
    }

    fn read_file(&self, path: &Path, metadata: &Metadata) -> io::Result<Option<String>> {
        let limit = if self.key.is_some() { MAX_KEY_BYTES } else { MAX_BYTES } as u64;
        let skips_start = self.line == FileLine::Last && metadata.len() > limit;
        let mut file = open(path)?;
        if skips_start {
            // An even offset keeps UTF-16 aligned.
            file.seek(SeekFrom::Start((metadata.len() - limit).next_multiple_of(2)))?;
        }
        let mut bytes = Vec::new();
        file.take(limit).read_to_end(&mut bytes)?;
        // The rest of a UTF-8 character that was cut would make the text look like Windows-1252.
        let mut cut = 0;
        if skips_start && !bytes.contains(&0) {
            cut = bytes.iter().take(3).take_while(|&&byte| byte & 0xc0 == 0x80).count();
        }
        Ok(self.select(&value::decode(&bytes[cut..]), self.line))
    }

    fn select(&self, text: &str, line: FileLine) -> Option<String> {
        let mut values = value::lines(text).filter_map(|line| {
            let Some(key) = &self.key else { return Some(line) };
            let (name, value) = line.split_once('=')?;
            if name.trim() == key { Some(value::unquote(value)) } else { None }
        });
        let found = match line {
            FileLine::First => values.next(),
            FileLine::Last => values.rfind(|value| !value.trim().is_empty()),
        };
        found.map(String::from)
    }
}

fn explain(error: io::Error) -> NoValue {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::PermissionDenied => unreadable(&error.to_string()),
        _ => format!("cannot read the file: {error}").into(),
    }
}

fn unreadable(cause: &str) -> NoValue {
    format!(
        "{cause}. Check the path, and that the dashboard's user can read it. \
        If the file is in /tmp, use /run/lcdterm/values instead, because the dashboard service has its own /tmp"
    )
    .into()
}

/// Does not wait for a FIFO's writer, and does not make a terminal the controlling one.
fn open(path: &Path) -> io::Result<File> {
    File::options().read(true).custom_flags((OFlag::O_NONBLOCK | OFlag::O_NOCTTY).bits()).open(path)
}

/// A 1-Wire thermometer's `w1_slave` file has raw bytes, YES if their checksum is right, and then the value.
fn thermometer_reading(path: &Path) -> io::Result<Option<String>> {
    let text = io::read_to_string(open(path)?.take(MAX_BYTES as u64))?;
    Ok(text.split_once("YES").and_then(|(_, rest)| rest.rsplit_once("t=")).map(|(_, value)| value.trim().into()))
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
            key: None,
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
            assert_eq!(field.read(&mut None, &mut last).ok().as_deref(), Some("42"));
        }
        file.as_file().set_modified(SystemTime::now() - REWRITE_TIME * 2).unwrap();
        assert!(field.read(&mut None, &mut last).unwrap_err().reason.contains("empty"));
    }

    #[test]
    fn the_last_line_is_whole_in_a_short_windows_file_and_in_a_long_utf8_one() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let field = FileField { line: FileLine::Last, ..field(file.path().into()) };
        let long = (0..3).map(|shift| format!("{}{}\n€5", "€".repeat(2000), " ".repeat(shift)).into_bytes());
        for content in long.chain([b"\x805\r\n".into()]) {
            fs::write(&file, content).unwrap();
            assert_eq!(field.read(&mut None, &mut None).ok().as_deref(), Some("€5"));
        }
    }

    #[test]
    fn a_thermometers_older_file_gives_its_value_if_that_is_sound() {
        let folder = tempfile::tempdir().unwrap();
        let field = field(folder.path().join("w1_slave"));
        for (verdict, value) in [("YES", Some("-1250")), ("NO", None)] {
            fs::write(&field.pattern, format!("ec ff 4b : crc=57 {verdict}\nec ff 4b t=-1250\n")).unwrap();
            assert_eq!(field.read(&mut None, &mut None).ok().as_deref(), value);
        }
    }

    #[test]
    fn a_key_selects_the_value_of_its_first_or_last_line() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let filler = "# a comment\n".repeat(1000);
        fs::write(&file, format!("MY_T=1\nT2=2\nT = 3\r\n{filler}NAME=\"a = b\"\nT=4\nEMPTY=\n")).unwrap();
        let read = |key: &str, line| {
            FileField { key: Some(key.into()), line, ..field(file.path().into()) }.read(&mut None, &mut None)
        };
        assert_eq!(read("T", FileLine::First).unwrap(), "3");
        assert_eq!(read("T", FileLine::Last).unwrap(), "4");
        assert_eq!(read("NAME", FileLine::First).unwrap(), "a = b");
        for key in ["t", "EMPTY"] {
            assert!(read(key, FileLine::First).unwrap_err().reason.contains(&format!("`{key}=`")));
        }
    }
}
