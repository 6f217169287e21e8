//! Replaces a file by renaming, so that a reader sees the old content or the new, and never a part.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

use tempfile::NamedTempFile;

/// What the new content must survive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Survives {
    Crash,
    /// Waits for the disk.
    PowerCut,
}

/// Only the owner may read the new file.
pub fn replace(path: &Path, content: &[u8], survives: Survives) -> io::Result<()> {
    replace_with(path, content, survives, |_| Ok(()))
}

/// Keeps the file's owner, group and mode. A new one gets `mode`.
pub fn update(path: &Path, content: &[u8], mode: u32) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    replace_with(path, content, Survives::PowerCut, |file| {
        if let Some(old) = &old {
            // Only root may change a file's owner.
            let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
        }
        file.set_permissions(old.as_ref().map_or(Permissions::from_mode(mode), fs::Metadata::permissions))
    })
}

/// Creates a folder with exactly `mode`, whatever the umask is. An existing folder is not changed.
pub fn create_folder(path: &Path, mode: u32) -> io::Result<()> {
    if path.exists() {
        return Ok(());
    }
    fs::create_dir_all(path)?;
    fs::set_permissions(path, Permissions::from_mode(mode))
}

fn replace_with(
    path: &Path,
    content: &[u8],
    survives: Survives,
    prepare: impl FnOnce(&fs::File) -> io::Result<()>,
) -> io::Result<()> {
    let mut file = NamedTempFile::new_in(path.parent().unwrap_or(path))?;
    file.write_all(content)?;
    prepare(file.as_file())?;
    if survives == Survives::PowerCut {
        file.as_file().sync_all()?;
    }
    file.persist(path)?;
    Ok(())
}
