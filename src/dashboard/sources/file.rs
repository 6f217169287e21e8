//! `{file:PATH}`: a line of a file or a FIFO.

use std::fs::{File, Metadata};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use encoding_rs::Encoding;
use nix::fcntl::OFlag;

use super::fifo::{Fifo, Fifos};
use super::key_value::value_of;
use super::poller::Poller;
use super::value::{self, Conversion, MAX_BYTES, NoValue, ReadResult};
use super::wildcard;

/// `job > file` leaves the file empty while the job runs. The previous value is kept for this long.
const REWRITE_TIME: Duration = Duration::from_secs(10);
/// How much of a file is searched for a `key`, or for the last line.
pub const SEARCH_BYTES: usize = 64 * 1024;
const UNFINISHED: &str = "leaves out the file's last line until it has its newline. Have its program write whole lines";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileLine {
    First,
    Last,
}

#[derive(Clone, Debug, PartialEq)]
pub struct FileField {
    pub pattern: PathBuf,
    pub line: FileLine,
    /// Only the lines that give this name a value count.
    pub key: Option<String>,
    pub every: Duration,
    pub max_age: Option<Duration>,
    pub conversion: Conversion,
}

impl FileField {
    pub fn start(self, fifos: &Fifos) -> Poller<ReadResult> {
        let every = self.every;
        let mut reader = Reader::new(self, fifos);
        Poller::threaded(every, move || {
            let line = reader.read()?;
            let mut reading = reader.field.conversion.apply(&line)?;
            reading.remark = reading.remark.or(reader.is_unfinished.then_some(UNFINISHED));
            Ok(reading)
        })
    }

    /// The first or last line of `text`, or the value in the first or last line that has the key.
    fn select(&self, text: &str, line: FileLine) -> Option<String> {
        let value = |line: &str| match &self.key {
            Some(key) => value_of(key, line),
            None => Some(line.into()),
        };
        if line == FileLine::First {
            return value::lines(text).find_map(value);
        }
        // Blank lines are passed over, but the file's time then says nothing about the age of the line before them.
        let counts = |line: &&str| !line.trim().is_empty() || self.max_age.is_some();
        value::lines(complete_lines(text)).rev().filter(counts).find_map(value)
    }
}

/// What a field keeps from one read to the next.
struct Reader {
    field: FileField,
    fifos: Fifos,
    fifo: Option<Arc<Fifo>>,
    last: Option<String>,
    /// The file ends in a line that was left out.
    is_unfinished: bool,
}

impl Reader {
    fn new(field: FileField, fifos: &Fifos) -> Self {
        Self { field, fifos: fifos.clone(), fifo: None, last: None, is_unfinished: false }
    }

    fn read(&mut self) -> Result<String, NoValue> {
        let field = &self.field;
        let path = wildcard::first_match(&field.pattern).ok_or_else(|| unreadable("no file matches"))?;
        let metadata = path.metadata().map_err(explain)?;
        // After a boot without a clock, a file's time can be in the future.
        let age = metadata.modified().map_err(explain)?.elapsed().unwrap_or_default();
        let is_thermometer = path.ends_with("w1_slave");
        if metadata.file_type().is_fifo() {
            let fifo = self.fifos.open(&path, &metadata).map_err(explain)?;
            let text = fifo.text();
            // A key that is seldom written keeps its value when newer lines have pushed it out.
            let is_same = self.fifo.replace(Arc::clone(&fifo)).is_some_and(|old| Arc::ptr_eq(&old, &fifo));
            let previous = self.last.take().filter(|_| is_same && text.len() >= SEARCH_BYTES / 2);
            self.last = field.select(&text, FileLine::Last).or(previous);
        } else if is_thermometer {
            self.last = thermometer_reading(&path).map_err(explain)?;
        } else {
            let text = read_text(field, &path, &metadata).map_err(explain)?;
            self.is_unfinished = field.line == FileLine::Last && !text[complete_lines(&text).len()..].trim().is_empty();
            let is_being_rewritten = text.is_empty() && age < REWRITE_TIME;
            if !is_being_rewritten {
                self.last = field.select(&text, field.line);
            }
        }
        if field.max_age.is_some_and(|max_age| age > max_age) {
            return Err("the file is older than its `max-age`. Check the program that writes it".into());
        }
        self.last.clone().filter(|line| !line.trim().is_empty()).ok_or_else(|| match &field.key {
            _ if is_thermometer => "the thermometer's reading is not valid. Check its wiring".into(),
            Some(key) if self.last.is_some() => format!("`{key}=` has no value").into(),
            Some(key) => format!("the file has no complete line with `{key}=`. The name must start the line, or follow other NAME=value pairs").into(),
            None => "the line is empty or unfinished. Check the program that writes the file".into(),
        })
    }
}

/// The part of the file that the field searches.
fn read_text(field: &FileField, path: &Path, metadata: &Metadata) -> io::Result<String> {
    let limit = if field.key.is_none() && field.line == FileLine::First { MAX_BYTES } else { SEARCH_BYTES } as u64;
    let skips_start = field.line == FileLine::Last && metadata.len() > limit;
    let mut file = open(path)?;
    let mut bytes = Vec::new();
    if skips_start {
        // UTF-16 needs its byte-order mark, and an even offset.
        (&file).take(2).read_to_end(&mut bytes)?;
        bytes.truncate(Encoding::for_bom(&bytes).map_or(0, |(_, length)| length));
        file.seek(SeekFrom::Start((metadata.len() - limit).next_multiple_of(2)))?;
    }
    let is_cut = file.take(limit).read_to_end(&mut bytes)? as u64 == limit;
    let text = value::decode(&bytes);
    if skips_start {
        // Only the end of the first line was read. Its newline stays, to show that the next line is not the only one.
        return Ok(text.find('\n').map_or("\n", |end| &text[end..]).into());
    }
    Ok(if is_cut { complete_lines(&text).into() } else { text })
}

/// Leaves out a last line that has no newline yet, unless it is the only line.
fn complete_lines(text: &str) -> &str {
    text.rfind('\n').map_or(text, |end| &text[..=end])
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
pub fn open(path: &Path) -> io::Result<File> {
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

    fn read(content: impl AsRef<[u8]>, line: FileLine, key: Option<&str>) -> Option<String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::write(&file, content).unwrap();
        let field = FileField { line, key: key.map(String::from), ..field(file.path().into()) };
        Reader::new(field, &Fifos::default()).read().ok()
    }

    #[test]
    fn a_value_stands_while_its_file_is_rewritten_and_no_longer() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut reader = Reader::new(field(file.path().into()), &Fifos::default());
        for content in ["42\n", ""] {
            fs::write(&file, content).unwrap();
            assert_eq!(reader.read().ok().as_deref(), Some("42"));
        }
        file.as_file().set_modified(SystemTime::now() - REWRITE_TIME * 2).unwrap();
        assert!(reader.read().unwrap_err().reason.contains("empty"));
    }

    #[test]
    fn the_last_line_is_the_last_complete_one_unless_there_is_only_one() {
        let long = "€".repeat(SEARCH_BYTES);
        for (content, key, value) in [
            ("20.5\n21.5\n2", None, Some("21.5")),
            ("21.5", None, Some("21.5")),
            ("21.5\r\n\r\n", None, Some("21.5")),
            ("T=21.5\nT=2", Some("T"), Some("21.5")),
            ("T=21.5\nT=\n", Some("T"), None),
            (&format!("{long}\n€5\n"), None, Some("€5")),
            (&format!("{long}\n2"), None, None),
            (&format!("1\n{long}\n"), None, None),
        ] {
            assert_eq!(read(content, FileLine::Last, key).as_deref(), value, "{content:.20}");
        }
        let utf16 = format!("\u{feff}{long}\r\n€5\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
        assert_eq!(read(utf16, FileLine::Last, None).unwrap(), "€5");
    }

    #[test]
    fn a_blank_line_does_not_make_the_value_before_it_young() {
        let field = FileField { max_age: Some(REWRITE_TIME), ..field("log".into()) };
        assert_eq!(field.select("21.5\n\n", FileLine::Last).as_deref(), Some(""));
    }

    #[test]
    fn a_thermometers_older_file_gives_its_value_if_that_is_sound() {
        let folder = tempfile::tempdir().unwrap();
        let mut reader = Reader::new(field(folder.path().join("w1_slave")), &Fifos::default());
        for (verdict, value) in [("YES", Some("-1250")), ("NO", None)] {
            fs::write(&reader.field.pattern, format!("ec ff 4b : crc=57 {verdict}\nec ff 4b t=-1250\n")).unwrap();
            assert_eq!(reader.read().ok().as_deref(), value);
        }
    }

    #[test]
    fn a_key_selects_the_value_of_its_first_or_last_line() {
        let content = format!("MY_T=1\nT2=2\nT = 3\r\n{}T=4\n", "# T=0\n".repeat(1000));
        assert_eq!(read(&content, FileLine::First, Some("T")).unwrap(), "3");
        assert_eq!(read(&content, FileLine::Last, Some("T")).unwrap(), "4");
        assert_eq!(read(&content, FileLine::First, Some("t")), None);
        let cut = format!("{}\nT=21.5\n", " ".repeat(SEARCH_BYTES - 4));
        assert_eq!(read(cut, FileLine::First, Some("T")), None);
    }
}
