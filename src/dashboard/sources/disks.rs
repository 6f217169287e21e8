//! Which disks there are, and how full.

use std::path::Path;

use nix::sys::statvfs::statvfs;

use super::value::NoValue;

/// As df counts it: rounded up, and without the blocks that are reserved for root.
pub fn percent_used(path: &Path) -> Result<f64, NoValue> {
    let disk =
        statvfs(path).map_err(|error| format!("{}. Give the full path of a folder on the disk", error.desc()))?;
    let used = disk.blocks().saturating_sub(disk.blocks_free()) as f64;
    let usable = used + disk.blocks_available() as f64;
    (usable > 0.0).then(|| (100.0 * used / usable).ceil()).ok_or("this file system has no size".into())
}

/// One mount point for each local file system that can fill up, from the text of /proc/self/mountinfo.
/// A network's are left out, since asking a dead one never returns.
pub fn writable(mountinfo: &str) -> Vec<String> {
    let mut mounts = Vec::from_iter(mountinfo.lines().filter_map(|line| {
        let (mount, file_system) = line.split_once(" - ")?;
        let mut mount = mount.split(' ');
        let mut file_system = file_system.split(' ');
        let device = mount.nth(2)?;
        let point = mount.nth(1)?;
        let kind = file_system.next()?;
        let source = file_system.next()?;
        let options = file_system.next()?;
        let is_local = point == "/" || source.starts_with("/dev/") || kind == "tmpfs";
        // The file system's own options count: in the unit's sandbox every mount is read-only.
        (is_local && options.starts_with("rw")).then_some((device, point))
    }));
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
}
