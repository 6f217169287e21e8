//! The owner's own warnings: the files in a folder.

use std::fs::{self, DirEntry};
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use super::file;
use super::value::{self, MAX_BYTES};

pub const DEFAULT_FOLDER: &str = "/run/lcdterm/warnings";
/// Any more are only counted, so that a job that makes a new file each time cannot crowd out everything else.
const MAX_WARNINGS: usize = 20;

/// The name and the text of each file that has text, with its lines joined. The newest is first.
pub fn read(folder: &Path) -> io::Result<Vec<(String, String)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder)?.flatten() {
        // This does not follow links.
        let Ok(metadata) = entry.metadata() else { continue };
        if metadata.is_file() && metadata.len() > 0 && !is_leftover(&entry.file_name().to_string_lossy()) {
            files.push((metadata.modified()?, entry));
        }
    }
    files.sort_by_key(|(modified, _)| *modified);

    let mut warnings = Vec::new();
    while let Some((_, entry)) = files.pop() {
        let name = entry.file_name().to_string_lossy().into_owned();
        match text_of(&entry) {
            Ok(text) if text.is_empty() => {}
            Ok(text) => warnings.push((name, text)),
            Err(error) if error.kind() == ErrorKind::NotFound => {}
            // Something is wrong, even if the dashboard may not read what.
            Err(_) => warnings.push((name.clone(), format!("Cannot read warning {name}"))),
        }
        if warnings.len() == MAX_WARNINGS && files.len() > 1 {
            warnings.push((String::new(), format!("{} more warnings", files.len())));
            break;
        }
    }
    Ok(warnings)
}

/// Whether a file is an editor's backup or working copy, or is about to be renamed.
fn is_leftover(name: &str) -> bool {
    // nano numbers its copies, as in backup.save.1.
    let unnumbered = name.trim_end_matches(|last: char| last.is_ascii_digit() || last == '.');
    name.starts_with('.')
        || name.ends_with('~')
        || (name.starts_with('#') && name.ends_with('#'))
        || [".bak", ".save", ".swp"].iter().any(|ending| unnumbered.ends_with(ending))
}

fn text_of(entry: &DirEntry) -> io::Result<String> {
    let mut bytes = Vec::new();
    file::open(&entry.path())?.take(MAX_BYTES as u64).read_to_end(&mut bytes)?;
    let text = value::decode(&bytes);
    let lines: Vec<&str> = value::lines(&text).map(str::trim).filter(|line| !line.is_empty()).collect();
    Ok(lines.join(" "))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_visible_regular_file_with_text_is_a_warning() {
        let folder = tempfile::tempdir().unwrap();
        let path = |name| folder.path().join(name);
        for (name, text) in [("backup", "\x1b[31mBackup\r\n is old\n"), ("empty", ""), ("blank", " \n"), (".new", "a")]
        {
            fs::write(path(name), text).unwrap();
        }
        for name in ["b~", "b.~1~", ".b.swp", "b.swp", "#b#", "b.bak", "b.save", "b.save.1"] {
            fs::write(path(name), "old text").unwrap();
        }
        fs::create_dir(path("folder")).unwrap();
        std::os::unix::fs::symlink(path(".new"), path("link")).unwrap();
        nix::unistd::mkfifo(&path("fifo"), nix::sys::stat::Mode::S_IRWXU).unwrap();
        assert_eq!(read(folder.path()).unwrap(), [("backup".into(), "Backup is old".into())]);
    }

    #[test]
    fn too_many_warnings_are_counted() {
        let folder = tempfile::tempdir().unwrap();
        for number in 0..MAX_WARNINGS + 30 {
            fs::write(folder.path().join(number.to_string()), "full").unwrap();
        }
        let warnings = read(folder.path()).unwrap();
        assert_eq!(warnings[MAX_WARNINGS..], [(String::new(), "30 more warnings".into())]);
    }
}
