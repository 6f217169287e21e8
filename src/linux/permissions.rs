//! Advice for a device that the user has no permission to open.

use std::fs;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

use nix::unistd::{Gid, Group};

/// `usual_group` is the group that the package's udev rule assigns to the device.
pub fn how_to_get_access(path: &Path, usual_group: &str) -> String {
    match group_with_access(path) {
        Some(group) => {
            format!("It belongs to group {group}. Run `sudo usermod -aG {group} $USER` and log in again, or use sudo")
        }
        None => {
            format!("Only root has access to it. Install lcdterm's udev rule and join group {usual_group}, or use sudo")
        }
    }
}

fn group_with_access(path: &Path) -> Option<String> {
    let file = fs::metadata(path).ok().filter(|file| file.mode() & 0o040 != 0 && file.gid() != 0)?;
    let group = Group::from_gid(Gid::from_raw(file.gid())).ok().flatten();
    Some(group.map_or(file.gid().to_string(), |group| group.name))
}
