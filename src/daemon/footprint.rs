//! Lets go of the code that only start-up needed: the loader, the flags and the configuration.
//!
//! That is a third of the resident memory. The pages stay in the kernel's cache for as long as
//! it has room, and those that are still used are mapped again at the first touch.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::ops::Range;

use nix::sys::mman::{MmapAdvise, madvise};

pub fn shrink() {
    let Ok(smaps) = File::open("/proc/self/smaps") else { return };
    for range in untouched_file_mappings(BufReader::new(smaps).lines().map_while(Result::ok)) {
        // SAFETY: the range is a read-only mapping of a file without a private copy of any page,
        // so it reads the same afterwards. No other thread exists that could change that.
        let _ = unsafe { madvise(range.start as *mut _, range.len(), MmapAdvise::MADV_DONTNEED) };
    }
}

/// Relocated tables and a debugger's breakpoints count as `Anonymous`, and so are left alone.
fn untouched_file_mappings(smaps: impl Iterator<Item = String>) -> Vec<Range<usize>> {
    let (mut found, mut candidate) = (Vec::new(), None);
    for line in smaps {
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [range, "r--p" | "r-xp", _, _, _, path, ..] if path.starts_with('/') => candidate = parse_range(range),
            ["Anonymous:", kilobytes, _] => found.extend(candidate.take().filter(|_| kilobytes == "0")),
            _ => {}
        }
    }
    found
}

fn parse_range(text: &str) -> Option<Range<usize>> {
    let (start, end) = text.split_once('-')?;
    Some(usize::from_str_radix(start, 16).ok()?..usize::from_str_radix(end, 16).ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_read_only_file_pages_without_private_copies_are_chosen() {
        let smaps = "1000-2000 r-xp 0 fe:00 7 /bin/x\nRss: 4 kB\nAnonymous: 0 kB\n\
            2000-3000 r--p 0 fe:00 7 /bin/x\nAnonymous: 4 kB\n\
            3000-4000 rw-p 0 fe:00 7 /bin/x\nAnonymous: 0 kB\n\
            4000-5000 r-xp 0 00:00 0 [vdso]\nAnonymous: 0 kB\n\
            5000-6000 r--p 0 fe:00 8 /lib/y z\nAnonymous: 0 kB";
        assert_eq!(untouched_file_mappings(smaps.lines().map(String::from)), [0x1000..0x2000, 0x5000..0x6000]);
    }
}
