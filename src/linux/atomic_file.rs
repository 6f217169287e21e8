//! Replaces a file by renaming, so that a reader sees the old content or the new, and never a part.

use std::fs::Permissions;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

/// What the new content must survive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Survives {
    Crash,
    /// Waits for the disk.
    PowerCut,
}

pub fn replace(path: &Path, content: &[u8], mode: u32, survives: Survives) -> io::Result<()> {
    let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
    file.write_all(content)?;
    file.as_file().set_permissions(Permissions::from_mode(mode))?;
    if survives == Survives::PowerCut {
        file.as_file().sync_all()?;
    }
    file.persist(path)?;
    Ok(())
}
