//! Reads whole lines from a FIFO.

use std::fs::File;
use std::io::{self, ErrorKind, Read};

use super::command::PIPE_BYTES;
use super::value::{self, MAX_BYTES};

/// Keeps the FIFO open, so that its writer neither blocks nor gets SIGPIPE.
pub struct FifoReader {
    file: File,
    pub inode: u64,
    /// The start of a line whose end has not arrived yet.
    partial: Vec<u8>,
    newest: Option<String>,
}

impl FifoReader {
    /// `file` must be non-blocking.
    pub fn new(file: File, inode: u64) -> Self {
        Self { file, inode, partial: Vec::new(), newest: None }
    }

    /// The newest value that `select` has found in the lines so far. A line ends at a line break, or when its
    /// writer closes the FIFO. An unfinished line is used only while there is no other.
    pub fn read(&mut self, select: impl Fn(&str) -> Option<String>) -> io::Result<Option<String>> {
        let is_closed = match (&self.file).take(PIPE_BYTES).read_to_end(&mut self.partial) {
            Ok(length) => (length as u64) < PIPE_BYTES,
            Err(error) if error.kind() == ErrorKind::WouldBlock => false,
            Err(error) => return Err(error),
        };
        let length = if is_closed { self.partial.len() } else { length_of_lines(&self.partial) };
        if let Some(found) = select(&value::decode(self.partial.drain(..length).as_slice())) {
            self.newest = Some(found);
        }
        self.partial.truncate(MAX_BYTES);
        Ok(self.newest.clone().or_else(|| select(&value::decode(&self.partial))))
    }
}

/// How many of `bytes` belong to finished lines.
fn length_of_lines(bytes: &[u8]) -> usize {
    let length = bytes.iter().rposition(|byte| b"\n\r".contains(byte)).map_or(0, |last| last + 1);
    // In UTF-16, a line break has a second byte.
    if bytes[length..] == [0] { bytes.len() } else { length }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::os::fd::OwnedFd;
    use std::os::unix::net::UnixStream;

    use super::*;

    #[test]
    fn a_line_that_arrives_in_pieces_is_put_together() {
        let (mut writer, reader) = UnixStream::pair().unwrap();
        reader.set_nonblocking(true).unwrap();
        let mut fifo = FifoReader::new(OwnedFd::from(reader).into(), 0);
        let mut read = || fifo.read(|text| text.lines().last().map(String::from)).unwrap().unwrap();
        for (piece, shown) in
            [(&b"21"[..], "21"), (b".5", "21.5"), (b"\n2", "21.5"), (b"2\xc2", "21.5"), (b"\xb0C\n23", "22°C")]
        {
            writer.write_all(piece).unwrap();
            assert_eq!(read(), shown);
        }
        writer.shutdown(std::net::Shutdown::Write).unwrap();
        assert_eq!(read(), "23");
    }
}
