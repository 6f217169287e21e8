//! The mounted file systems, as the rest of the system sees them outside the service's sandbox.

use std::path::{Path, PathBuf};

use nix::sys::stat::{major, makedev, minor};

use super::sensors::Sensors;

/// The service has its own empty copies of these folders.
pub const PRIVATE_FOLDERS: [&str; 2] = ["/tmp", "/var/tmp"];
/// Its unit mounts the real ones below this folder.
const HOST_ROOT: &str = "/run/lcd-host";

/// One line of /proc/self/mountinfo.
pub struct Mount {
    pub device: u64,
    pub point: PathBuf,
    pub kind: String,
    pub source: PathBuf,
    /// The file system's own options, not the mount's: every mount is read-only in the sandbox.
    options: String,
}

impl Mount {
    fn parse(line: &str) -> Option<Self> {
        let (mount, file_system) = line.split_once(" - ")?;
        let mount: Vec<&str> = mount.split(' ').collect();
        let file_system: Vec<&str> = file_system.split(' ').collect();
        let [_, _, device, _, point, ..] = mount[..] else { return None };
        let [kind, source, options, ..] = file_system[..] else { return None };
        let (major, minor) = device.split_once(':')?;
        Some(Self {
            device: makedev(major.parse().ok()?, minor.parse().ok()?),
            point: unescape(point),
            kind: kind.into(),
            source: unescape(source),
            options: options.into(),
        })
    }

    pub fn is_writable(&self) -> bool {
        self.options.starts_with("rw")
    }

    /// A disk can stay mounted after it has been unplugged, and then still gives its last figures.
    pub fn is_unplugged(&self, sensors: &Sensors) -> bool {
        let devices = sensors.path("sys/dev/block");
        let (major, minor) = (major(self.device), minor(self.device));
        // A file system without a single device has the major number 0.
        major != 0 && devices.exists() && !devices.join(format!("{major}:{minor}")).exists()
    }

    /// The folder in which an overlay keeps its changes.
    pub fn upper_folder(&self) -> Option<PathBuf> {
        self.options.split(',').find_map(|option| option.strip_prefix("upperdir=")).map(unescape)
    }
}

/// Every mount, with the oldest first.
pub struct Mounts(pub Vec<Mount>);

impl Mounts {
    pub fn read(sensors: &Sensors) -> Self {
        let mut mounts: Vec<Mount> = sensors.file("proc/self/mountinfo").lines().filter_map(Mount::parse).collect();
        let host_root = Path::new(HOST_ROOT);
        if mounts.iter().any(|mount| mount.point == host_root) {
            mounts.retain(|mount| mount.point != host_root && private_folder(&mount.point).is_none());
            for mount in &mut mounts {
                if let Ok(rest) = mount.point.strip_prefix(host_root) {
                    mount.point = Path::new("/").join(rest);
                }
            }
        }
        Self(mounts)
    }

    /// The mount that holds `path`. Of several mounts on one folder, the newest covers the others.
    pub fn holding(&self, path: &Path) -> Option<&Mount> {
        let on_the_way = self.0.iter().filter(|mount| path.starts_with(&mount.point));
        on_the_way.max_by_key(|mount| mount.point.as_os_str().len())
    }

    /// The root file system, if it is an overlay, as raspi-config can make it.
    pub fn overlay_root(&self) -> Option<&Mount> {
        self.holding(Path::new("/")).filter(|root| root.kind == "overlay")
    }
}

/// One line of /etc/fstab.
pub struct FstabEntry {
    /// With `UUID=` and the like turned into the link that udev makes.
    pub source: PathBuf,
    pub folder: PathBuf,
    /// It is not just there for `mount` to find.
    pub should_be_mounted: bool,
}

/// Without swap space.
pub fn fstab(sensors: &Sensors) -> Vec<FstabEntry> {
    let mut entries = Vec::new();
    for line in sensors.file("etc/fstab").lines() {
        let mut words = line.split_whitespace();
        let (Some(source), Some(folder)) = (words.next(), words.next()) else { continue };
        if source.starts_with('#') || !folder.starts_with('/') {
            continue;
        }
        let source = match source.split_once('=') {
            Some((tag, name)) => format!("/dev/disk/by-{}/{}", tag.to_lowercase(), name.trim_matches('"')),
            None => source.into(),
        };
        let options: Vec<&str> = words.nth(1).unwrap_or_default().split(',').collect();
        let should_be_mounted = !options.contains(&"noauto") || options.contains(&"x-systemd.automount");
        entries.push(FstabEntry { source: unescape(&source), folder: unescape(folder), should_be_mounted });
    }
    entries
}

/// Whether this process is the dashboard service.
pub fn is_in_sandbox(sensors: &Sensors) -> bool {
    outside_sandbox("/tmp".as_ref(), sensors) != Path::new("/tmp")
}

/// Which of the service's private folders holds `path`.
pub fn private_folder(path: &Path) -> Option<&'static str> {
    PRIVATE_FOLDERS.into_iter().find(|folder| path.starts_with(folder))
}

/// Where this process finds what the rest of the system calls `path`.
pub fn outside_sandbox(path: &Path, sensors: &Sensors) -> PathBuf {
    if let Some(folder) = private_folder(path) {
        let real_folder = sensors.path(&HOST_ROOT[1..]).join(&folder[1..]);
        if real_folder.exists() {
            return real_folder.join(path.strip_prefix(folder).unwrap_or(path));
        }
    }
    path.into()
}

/// The kernel and /etc/fstab both write these characters in octal.
fn unescape(text: &str) -> PathBuf {
    text.replace("\\040", " ").replace("\\011", "\t").replace("\\012", "\n").replace("\\134", "\\").into()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dashboard::sources::sensors::tests::with_files;

    #[test]
    fn a_private_folder_is_found_where_the_unit_has_mounted_it() {
        let root = tempfile::tempdir().unwrap();
        let sensors = with_files(&root, &[("run/lcd-host/tmp/a", "")]);
        let found = ["/tmp/a", "/tmpfs", "/var/tmp"].map(|path| outside_sandbox(path.as_ref(), &sensors));
        assert_eq!(found, [root.path().join("run/lcd-host/tmp/a"), "/tmpfs".into(), "/var/tmp".into()]);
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
