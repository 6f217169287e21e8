//! Keeps the newest lines of a FIFO, so that any number of fields can read them as if they were a file.

use std::collections::HashMap;
use std::fs::{File, Metadata};
use std::io::{self, ErrorKind, Read};
use std::os::fd::AsRawFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::thread;
use std::time::Duration;

use nix::poll::PollFlags;

use super::command::PIPE_BYTES;
use super::file::{self, SEARCH_BYTES};
use super::poller::FAST_POLL;
use super::value::{self, MAX_BYTES};
use crate::linux::poll::is_ready;

/// Limits the cost of a writer that never stops.
const PAUSE: Duration = Duration::from_millis(10);

/// The FIFOs that fields are using, by device and inode. Two readers of one FIFO would each miss the other's lines.
#[derive(Clone, Default)]
pub struct Fifos(Arc<Mutex<HashMap<Inode, Weak<Fifo>>>>);

type Inode = (u64, u64);

impl Fifos {
    /// The FIFO stays open and is read until nobody holds it, so that its writer neither blocks nor gets SIGPIPE.
    pub fn open(&self, path: &Path, metadata: &Metadata) -> io::Result<Arc<Fifo>> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let inode = (metadata.dev(), metadata.ino());
        if let Some(fifo) = known.get(&inode).and_then(Weak::upgrade) {
            return Ok(fifo);
        }
        let file = file::open(path)?;
        let fifo = Arc::default();
        let weak = Arc::downgrade(&fifo);
        thread::Builder::new().spawn(move || keep_reading(file, &weak))?;
        known.retain(|_, fifo| fifo.strong_count() > 0);
        known.insert(inode, Arc::downgrade(&fifo));
        Ok(fifo)
    }
}

#[derive(Default)]
pub struct Fifo(Mutex<Vec<u8>>);

impl Fifo {
    /// The last line may be unfinished.
    pub fn text(&self) -> String {
        let bytes = self.0.lock().unwrap_or_else(PoisonError::into_inner).clone();
        value::decode(&bytes)
    }

    /// A line ends at a line break, or when its writer closes the FIFO.
    fn receive(&self, received: &[u8], is_closed: bool) {
        let mut bytes = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_break = |byte: &u8| b"\n\r".contains(byte);
        bytes.extend(received);
        let last_line = bytes.iter().rposition(is_break).map_or(0, |end| end + 1);
        bytes.truncate(last_line + MAX_BYTES);
        if is_closed && last_line < bytes.len() {
            bytes.push(b'\n');
        }
        // Whole lines are forgotten, and never the last complete one.
        let excess = bytes.len().saturating_sub(SEARCH_BYTES).min(last_line.saturating_sub(2));
        if let Some(end) = bytes[..excess].iter().rposition(is_break) {
            bytes.drain(..=end);
        }
    }
}

fn keep_reading(mut file: File, fifo: &Weak<Fifo>) {
    loop {
        let is_readable = is_ready(&file, PollFlags::POLLIN, FAST_POLL);
        let Some(fifo) = fifo.upgrade() else { return };
        if !is_readable {
            continue;
        }
        let mut received = Vec::new();
        let is_closed = match (&file).take(PIPE_BYTES).read_to_end(&mut received) {
            Ok(length) => (length as u64) < PIPE_BYTES,
            Err(error) => error.kind() != ErrorKind::WouldBlock,
        };
        fifo.receive(&received, is_closed);
        if is_closed {
            // This descriptor would report the closing for ever. A new one waits for the next writer.
            file = file::open(format!("/proc/self/fd/{}", file.as_raw_fd()).as_ref()).unwrap_or(file);
        }
        thread::sleep(PAUSE);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_arrives_in_pieces_is_put_together_until_its_writer_closes() {
        let fifo = Fifo::default();
        for (piece, is_closed) in
            [(&b"21"[..], false), (b"\xc2", false), (b"\xb0C\n23", true), (b"", true), (b"2", false)]
        {
            fifo.receive(piece, is_closed);
        }
        assert_eq!(fifo.text(), "21°C\n23\n2");
    }

    #[test]
    fn only_the_newest_lines_are_kept_and_they_are_whole() {
        let fifo = Fifo::default();
        for _ in 0..10 {
            fifo.receive("21.5\n".repeat(10_000).as_bytes(), false);
        }
        assert!(fifo.text().starts_with("21.5\n"));
        for _ in 0..10 {
            fifo.receive(&[b'x'; 50_000], false);
        }
        assert!(fifo.text().contains("21.5\nx") && fifo.text().len() < SEARCH_BYTES + 10);
    }
}
