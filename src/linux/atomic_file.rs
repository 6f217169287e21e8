//! Replaces a file by renaming, so that a reader sees the old content or the new, and never a part.

use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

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

/// Keeps the file's owner, group and mode. Everyone may read a new one.
pub fn update(path: &Path, content: &[u8]) -> io::Result<()> {
    write_like(path, content, path)
}

/// Like [`update`], but it keeps the previous file, and returns its new name. An unchanged file is not touched.
pub fn update_and_keep(path: &Path, content: &[u8]) -> io::Result<Option<PathBuf>> {
    let previous = match fs::read(path) {
        Ok(previous) if previous == content => return Ok(None),
        Err(error) if error.kind() == io::ErrorKind::NotFound => return update(path, content).map(|()| None),
        previous => previous?,
    };
    let kept = unused_name(path, "previous");
    write_like(&kept, &previous, path)?;
    update(path, content)?;
    Ok(Some(kept))
}

/// `PATH.SUFFIX`, or if that is taken `PATH.SUFFIX.2`, and so on.
pub fn unused_name(path: &Path, suffix: &str) -> PathBuf {
    let mut number = 1;
    loop {
        let mut name = path.to_owned();
        name.as_mut_os_string().push(if number == 1 { format!(".{suffix}") } else { format!(".{suffix}.{number}") });
        if name.symlink_metadata().is_err() {
            return name;
        }
        number += 1;
    }
}

/// The file gets the owner, group and mode of `model`.
fn write_like(path: &Path, content: &[u8], model: &Path) -> io::Result<()> {
    let old = fs::metadata(model).ok();
    replace_with(path, content, Survives::PowerCut, |file| {
        if let Some(old) = &old {
            // Only root may change a file's owner.
            let _ = fchown(file, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(file, None, Some(old.gid())));
        }
        file.set_permissions(old.as_ref().map_or(Permissions::from_mode(0o644), fs::Metadata::permissions))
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
