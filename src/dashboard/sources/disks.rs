//! Which disks there are, and how full.

use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::ptr;

use rustix::fs::statvfs;
use rustix::io::Errno;

use super::mounts::{self, FstabEntry, Mount, Mounts};
use super::sensors::Sensors;
use super::value::NoValue;

/// The figures that df prints. Neither counts the blocks that are reserved for root.
pub struct Space {
    /// Rounded up.
    pub percent_used: f64,
    pub free_bytes: f64,
}

impl Space {
    /// Of the disk that a field names, by a path on it or by its device.
    pub fn of(path: &Path, sensors: &Sensors) -> Result<Self, NoValue> {
        Self::at(&locate(path, sensors)?, sensors)
    }

    /// Of the file system that holds `path`.
    pub fn at(path: &Path, sensors: &Sensors) -> Result<Self, NoValue> {
        let disk = statvfs(mounts::outside_sandbox(path, sensors)).map_err(|error| match error {
            Errno::ACCESS => format!("the dashboard may not open the folders that lead to {}", path.display()),
            Errno::NOENT | Errno::NOTDIR => "No such file or directory. \
                Give the full path of a folder on the disk, or of a device that is plugged in"
                .into(),
            _ => format!("cannot measure the disk: {}", io::Error::from(error)),
        })?;
        let used = disk.f_blocks.saturating_sub(disk.f_bfree) as f64;
        let free = disk.f_bavail as f64;
        if used + free == 0.0 {
            return Err("this file system has no size".into());
        }
        Ok(Self { percent_used: (100.0 * used / (used + free)).ceil(), free_bytes: free * disk.f_frsize as f64 })
    }
}

/// A path on the disk that `path` stands for. It is an error if that disk is not mounted, because the figures would
/// then be those of another disk.
pub fn locate(path: &Path, sensors: &Sensors) -> Result<PathBuf, NoValue> {
    let mounts = Mounts::read(sensors);
    if let Ok(metadata) = path.metadata() {
        if metadata.file_type().is_block_device() {
            return mount_point(&resolve(path), metadata.rdev(), &mounts);
        }
    }
    let target = resolve(path);
    let holder = mounts.holding(&target);
    let point = holder.map_or(Path::new("/"), |mount| &mount.point);
    for FstabEntry { folder, .. } in mounts::fstab(sensors) {
        // Only a folder on the way is resolved. Another might be a dead network mount, which would never answer.
        let is_on_the_way = path.starts_with(&folder) || target.starts_with(&folder);
        if is_on_the_way && !point.starts_with(resolve(&folder)) {
            let folder = folder.display();
            return Err(format!("{folder} is in /etc/fstab, but is not mounted. Run `sudo mount {folder}`").into());
        }
    }
    if point == Path::new("/") {
        let is_for_a_disk = target.starts_with("/mnt") || target.starts_with("/media");
        let folder = sensors.path(target.strip_prefix("/").unwrap_or(&target));
        if is_for_a_disk && folder.read_dir().is_ok_and(|mut entries| entries.next().is_none()) {
            return Err("no disk is mounted on this folder. `df` lists the disks that are mounted".into());
        }
    } else if holder.is_some_and(|mount| mount.is_unplugged(sensors)) {
        return Err("the disk has been unplugged. Check its cable and its power, and mount it again".into());
    }
    Ok(path.into())
}

/// The innermost folder on the way to `path` on which /etc/fstab says that a disk should be. This never blocks.
pub fn expected_folder(path: &Path, sensors: &Sensors) -> Option<PathBuf> {
    let on_the_way = mounts::fstab(sensors).into_iter().filter(|entry| path.starts_with(&entry.folder));
    let entry = on_the_way.max_by_key(|entry| entry.folder.as_os_str().len())?;
    (entry.should_be_mounted && entry.folder != Path::new("/")).then_some(entry.folder)
}

/// If /etc/fstab says that the disk for `path` should be mounted, and it is not there, this is its folder.
pub fn missing(path: &Path, sensors: &Sensors) -> Option<PathBuf> {
    let is_missing = |folder: &PathBuf| {
        // A share that is mounted on demand, or whose server has gone, is listed but gives an error.
        locate(folder, sensors).is_err() || statvfs(folder).is_err_and(|error| error != Errno::ACCESS)
    };
    let is_device = path.starts_with("/dev") && !path.is_dir();
    if !is_device {
        return expected_folder(path, sensors).or_else(|| expected_folder(&resolve(path), sensors)).filter(is_missing);
    }
    // Once a device has gone, nothing tells which UUID it had, so any disk that is missing may be this one.
    let may_be_it = |source: &Path| source.starts_with("/dev") && (!path.exists() || resolve(source) == resolve(path));
    let entries =
        mounts::fstab(sensors).into_iter().filter(|entry| entry.should_be_mounted && may_be_it(&entry.source));
    entries.map(|entry| entry.folder).find(is_missing)
}

fn mount_point(device_file: &Path, device: u64, mounts: &Mounts) -> Result<PathBuf, NoValue> {
    // The name alone would miss /dev/root, and the number alone would miss Btrfs, which makes up its own.
    let is_this_device = |mount: &&Mount| {
        mount.device == device || (mount.source.starts_with("/dev") && resolve(&mount.source) == device_file)
    };
    let is_uncovered = |mount: &&Mount| mounts.holding(&mount.point).is_some_and(|top| ptr::eq(top, *mount));
    let candidates = mounts.0.iter().filter(is_this_device).filter(is_uncovered);
    match candidates.min_by_key(|mount| mount.point.as_os_str().len()) {
        Some(mount) => Ok(mount.point.clone()),
        None => Err("this device is not mounted. `df` lists the devices that are".into()),
    }
}

/// Follows the links in `path`, if it exists.
fn resolve(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.into())
}

/// One mount point for each local file system that can fill up. Network file systems are left out, because a request
/// to a dead one never returns.
pub fn writable(sensors: &Sensors) -> Vec<PathBuf> {
    let mounts = Mounts::read(sensors);
    // An overlay has the figures of the disk that keeps its changes, so that disk would be reported twice.
    let upper_folder = mounts.overlay_root().and_then(Mount::upper_folder);
    let upper_device = upper_folder.and_then(|folder| mounts.holding(&folder)).map(|mount| mount.device);

    let mut disks = Vec::new();
    for mount in &mounts.0 {
        let is_root = mount.point == Path::new("/");
        let is_local = mount.source.starts_with("/dev") || mount.kind == "tmpfs";
        if mount.is_writable() && (is_root || (is_local && Some(mount.device) != upper_device)) {
            disks.push(mount);
        }
    }
    disks.sort_by_key(|mount| (mount.device, mount.point.as_os_str().len()));
    disks.dedup_by_key(|mount| mount.device);
    disks.iter().map(|mount| mount.point.clone()).collect()
}

#[cfg(test)]
mod tests {
    use nix::sys::stat::makedev;

    use super::*;
    use crate::dashboard::sources::sensors::tests::with_files;

    fn writable_in(mountinfo: &str) -> Vec<String> {
        let root = tempfile::tempdir().unwrap();
        let disks = writable(&with_files(&root, &[("proc/self/mountinfo", mountinfo)]));
        disks.iter().map(|point| point.display().to_string()).collect()
    }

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
        assert_eq!(writable_in(mountinfo), ["/var/log", "/media/My Disk", "/"]);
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
        assert_eq!(writable_in(mountinfo), ["/tmp", "/"]);
    }

    #[test]
    fn an_overlay_and_the_disk_that_keeps_its_changes_count_once() {
        for (upper, disks) in
            [("/media/root-rw/overlay", &["/", "/run"][..]), ("/hidden", &["/media/root-rw", "/", "/run"])]
        {
            let mountinfo = format!(
                "20 23 179:2 / /media/root-ro ro - ext4 /dev/mmcblk0p2 ro\n\
                21 23 0:20 / /media/root-rw rw - tmpfs tmpfs-root rw\n\
                23 1 0:21 / / rw - overlay overlayroot rw,lowerdir=/media/root-ro,upperdir={upper},workdir=/w\n\
                24 23 0:30 / /run rw - tmpfs tmpfs rw\n"
            );
            assert_eq!(writable_in(&mountinfo), disks);
        }
    }

    #[test]
    fn a_device_stands_for_the_folder_on_which_it_is_mounted() {
        let root = tempfile::tempdir().unwrap();
        let mountinfo = "\
            20 1 179:2 / / ro - ext4 /dev/root rw\n\
            21 20 179:2 /srv /var/www ro - ext4 /dev/root rw\n\
            22 20 0:44 / /pool ro - btrfs /dev/test-b1 rw\n\
            23 20 8:33 / /mnt ro - ext4 /dev/test-c1 rw\n\
            24 23 8:49 / /mnt ro - ext4 /dev/test-d1 rw\n";
        let mounts = Mounts::read(&with_files(&root, &[("proc/self/mountinfo", mountinfo)]));
        for (file, device, point) in [
            ("/dev/mmcblk0p2", makedev(179, 2), Some("/")),
            ("/dev/test-a1", makedev(8, 1), None),
            ("/dev/test-b1", makedev(8, 17), Some("/pool")),
            ("/dev/test-c1", makedev(8, 33), None),
            ("/dev/test-d1", makedev(8, 49), Some("/mnt")),
        ] {
            assert_eq!(mount_point(file.as_ref(), device, &mounts).ok(), point.map(PathBuf::from), "{file}");
        }
    }

    #[test]
    fn an_empty_folder_that_is_meant_for_a_disk_does_not_show_the_root() {
        let root = tempfile::tempdir().unwrap();
        let sensors = with_files(&root, &[("mnt/test-used/file", "")]);
        std::fs::create_dir(sensors.path("mnt/test-usb")).unwrap();
        assert!(locate("/mnt/test-usb".as_ref(), &sensors).unwrap_err().reason.contains("no disk is mounted"));
        assert!(locate("/mnt/test-used".as_ref(), &sensors).is_ok());
    }

    #[test]
    fn a_disk_is_missing_when_it_is_unmounted_or_unplugged() {
        let root = tempfile::tempdir().unwrap();
        let folder = root.path().canonicalize().unwrap();
        let fstab = format!("/dev/root / ext4\nUUID=1 {} ext4 nofail\n", folder.display());
        let unmounted = "20 1 179:2 / / ro - ext4 /dev/root rw\n";
        let mounted = |device| format!("{unmounted}21 20 {device} / {} ro - ext4 /dev/test-a1 rw\n", folder.display());
        for (mountinfo, is_missing) in [(mounted("8:1"), false), (mounted("8:17"), true), (unmounted.into(), true)] {
            let files = [("etc/fstab", &*fstab), ("proc/self/mountinfo", &mountinfo), ("sys/dev/block/8:1", "")];
            let sensors = with_files(&root, &files);
            for path in [&*folder.join("photos"), "/dev/test-a1".as_ref()] {
                assert_eq!(missing(path, &sensors), is_missing.then(|| folder.clone()), "{path:?} {mountinfo}");
            }
            assert_eq!(missing("/".as_ref(), &sensors), None);
        }
    }

    #[test]
    fn a_folder_from_fstab_has_figures_only_while_it_is_mounted() {
        let root = tempfile::tempdir().unwrap();
        let mountinfo = "20 1 179:2 / / ro - ext4 /dev/root rw\n21 20 8:1 / /no/disk/inner ro - ext4 /dev/sda1 rw\n";
        let fstab = "/dev/root / ext4\n#/dev/a /no/comment ext4\n/swap none swap\n\
            /dev/b\t/no/disk/ ext4 nofail\n/dev/sda1 /no/disk/inner ext4\nLABEL=c /no/My\\040Disk vfat\n";
        let sensors = with_files(&root, &[("proc/self/mountinfo", mountinfo), ("etc/fstab", fstab)]);
        for path in ["/no/disk", "/no/disk/photos", "/no/My Disk"] {
            assert!(locate(path.as_ref(), &sensors).unwrap_err().reason.contains("not mounted"), "{path}");
        }
        for path in ["/", "/no/comment", "/no/disk2", "/no/disk/inner/photos", "none"] {
            assert_eq!(locate(path.as_ref(), &sensors), Ok(path.into()));
        }
    }
}
