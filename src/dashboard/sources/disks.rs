//! Which disks there are, and how full.

use std::path::{Path, PathBuf};

use nix::sys::statvfs::statvfs;

use super::value::NoValue;

/// The service has its own empty copies of these folders.
pub const PRIVATE_FOLDERS: [&str; 2] = ["/tmp", "/var/tmp"];
/// Its unit mounts the real ones below this folder.
const HOST_ROOT: &str = "/run/lcd-host";

/// As df counts it: rounded up, and without the blocks that are reserved for root.
pub fn percent_used(path: &Path) -> Result<f64, NoValue> {
    let disk = statvfs(&real_path(path, HOST_ROOT.as_ref()))
        .map_err(|error| format!("{}. Give the full path of a folder on the disk", error.desc()))?;
    let used = disk.blocks().saturating_sub(disk.blocks_free()) as f64;
    let usable = used + disk.blocks_available() as f64;
    (usable > 0.0).then(|| (100.0 * used / usable).ceil()).ok_or("this file system has no size".into())
}

/// Where this process finds what the rest of the system calls `path`.
fn real_path(path: &Path, host_root: &Path) -> PathBuf {
    let mounted = PRIVATE_FOLDERS.iter().find_map(|folder| {
        let rest = path.strip_prefix(folder).ok()?;
        let real_folder = host_root.join(&folder[1..]);
        real_folder.exists().then(|| real_folder.join(rest))
    });
    mounted.unwrap_or_else(|| path.into())
}

/// One mount point for each local file system that can fill up, from the text of /proc/self/mountinfo.
/// Network file systems are left out, because a request to a dead one never returns.
pub fn writable(mountinfo: &str) -> Vec<String> {
    let mut mounts = Vec::from_iter(mountinfo.lines().filter_map(|line| {
        let (mount, file_system) = line.split_once(" - ")?;
        let [_, _, device, _, point, ..] = Vec::from_iter(mount.split(' '))[..] else { return None };
        let [kind, source, options, ..] = Vec::from_iter(file_system.split(' '))[..] else { return None };
        let is_local = point == "/" || source.starts_with("/dev/") || kind == "tmpfs";
        // The file system's own options count, because every mount is read-only in the service's sandbox.
        (is_local && options.starts_with("rw")).then_some((device, point))
    }));
    if mountinfo.contains(&format!(" {HOST_ROOT} ")) {
        let is_private = |point: &str| PRIVATE_FOLDERS.iter().any(|folder| Path::new(point).starts_with(folder));
        mounts.retain(|&(_, point)| point != HOST_ROOT && !is_private(point));
        for (_, point) in &mut mounts {
            *point = point.strip_prefix(HOST_ROOT).unwrap_or(point);
        }
    }
    mounts.sort_by_key(|&(device, point)| (device, point.len()));
    mounts.dedup_by_key(|&mut (device, _)| device);
    mounts.iter().map(|(_, point)| point.replace("\\040", " ").replace("\\134", "\\")).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_local_disk_counts_once_unless_it_is_read_only() {
        let mountinfo = "\
            31 20 179:2 /tmp/private /tmp rw shared:3 master:1 - ext4 /dev/root rw\n\
            20 1 179:2 / / ro,noatime master:1 - ext4 /dev/root rw\n\
            21 20 0:5 / /proc rw - proc proc rw\n\
            22 20 0:30 / /var/log ro - tmpfs log2ram rw,size=40960k\n\
            23 20 7:0 / /snap/core/1 ro - squashfs /dev/loop0 ro\n\
            24 20 0:40 / /mnt/nas ro - nfs4 nas:/share rw\n\
            25 20 8:1 / /media/My\\040Disk ro - vfat /dev/sda1 rw,fmask=0022\n";
        assert_eq!(writable(mountinfo), ["/var/log", "/", "/media/My Disk"]);
    }

    #[test]
    fn in_the_sandbox_the_real_tmp_counts_and_the_private_one_does_not() {
        let mountinfo = "\
            20 1 179:2 / / ro - ext4 /dev/root rw\n\
            21 20 0:50 / /tmp rw - tmpfs tmpfs rw\n\
            22 20 0:51 / /var/tmp rw - tmpfs tmpfs rw\n\
            23 20 0:52 / /run/lcd-host ro - tmpfs tmpfs rw\n\
            24 23 0:30 / /run/lcd-host/tmp ro - tmpfs tmpfs rw\n\
            25 23 179:2 /var/tmp /run/lcd-host/var/tmp ro - ext4 /dev/root rw\n";
        assert_eq!(writable(mountinfo), ["/tmp", "/"]);

        let root = tempfile::tempdir().unwrap();
        std::fs::create_dir(root.path().join("tmp")).unwrap();
        let found = ["/tmp/a", "/tmpfs", "/var/tmp"].map(|path| real_path(path.as_ref(), root.path()));
        assert_eq!(found, [root.path().join("tmp/a"), "/tmpfs".into(), "/var/tmp".into()]);
    }

    #[test]
    fn the_unit_mounts_the_real_folders_and_needs_no_disk_space() {
        let unit = include_str!("../../../systemd/lcdterm-dashboard.service");
        for folder in PRIVATE_FOLDERS {
            assert!(unit.contains(&format!("-{folder}:{HOST_ROOT}{folder}")), "{folder}");
        }
        for setting in ["DynamicUser", "PrivateTmp", "PrivateDevices"] {
            assert!(!unit.contains(&format!("\n{setting}=")), "{setting}");
        }
    }
}
