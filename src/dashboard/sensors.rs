//! Reads the host's vital signs from /proc, /sys and system calls.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use nix::sys::statvfs::statvfs;

use super::network;

#[derive(Clone, Debug)]
pub enum Field {
    Host,
    /// Of one interface, or of the one that leads outside.
    Ip(Option<String>),
    /// In a strftime format.
    Time(String),
    Temperature,
    Load,
    Memory,
    Disk(PathBuf),
    Uptime,
}

pub struct Sensors<'a> {
    /// The folder that holds proc and sys.
    root: &'a Path,
}

impl<'a> Sensors<'a> {
    pub fn new(root: &'a Path) -> Self {
        Self { root }
    }

    pub fn read(&self, field: &Field) -> Option<String> {
        match field {
            Field::Host => Some(nix::unistd::gethostname().ok()?.to_string_lossy().split('.').next()?.into()),
            Field::Ip(interface) => {
                network::address(interface.as_deref(), &self.file("proc/net/route").unwrap_or_default())
            }
            Field::Time(format) => {
                let mut text = String::new();
                write!(text, "{}", chrono::Local::now().format(format)).ok().map(|()| text)
            }
            Field::Temperature => Some(format!("{:.0}°C", self.millidegrees()? / 1000.0)),
            Field::Load => {
                self.first_number("proc/loadavg").map(|load| format!("{load:.*}", if load < 10.0 { 2 } else { 1 }))
            }
            Field::Memory => self.memory(),
            Field::Disk(path) => disk(path),
            Field::Uptime => self.first_number("proc/uptime").map(|seconds| uptime(seconds as u64)),
        }
    }

    fn file(&self, path: impl AsRef<Path>) -> Option<String> {
        fs::read_to_string(self.root.join(path)).ok()
    }

    fn first_number(&self, path: impl AsRef<Path>) -> Option<f64> {
        self.file(path)?.split_whitespace().next()?.parse().ok()
    }

    /// The zone that is named for the processor, else the first.
    fn millidegrees(&self) -> Option<f64> {
        let entries = fs::read_dir(self.root.join("sys/class/thermal")).ok()?;
        let mut zones: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
        zones.sort_by_cached_key(|zone| {
            let kind = self.file(zone.join("type")).unwrap_or_default();
            (!["cpu", "soc", "pkg"].iter().any(|word| kind.contains(word)), zone.clone())
        });
        zones.iter().find_map(|zone| self.first_number(zone.join("temp")))
    }

    fn memory(&self) -> Option<String> {
        let text = self.file("proc/meminfo")?;
        let kilobytes = |name| {
            text.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse::<f64>().ok())
        };
        let total = kilobytes("MemTotal:").filter(|&total| total > 0.0)?;
        Some(format!("{:.0}%", 100.0 * (total - kilobytes("MemAvailable:")?) / total))
    }
}

/// As df counts it: rounded up, and without the blocks that are reserved for root.
fn disk(path: &Path) -> Option<String> {
    let disk = statvfs(path).ok()?;
    let used = disk.blocks().saturating_sub(disk.blocks_free()) as f64;
    let usable = used + disk.blocks_available() as f64;
    (usable > 0.0).then(|| format!("{}%", (100.0 * used / usable).ceil()))
}

fn uptime(seconds: u64) -> String {
    match (seconds / 86_400, seconds / 3600 % 24, seconds / 60 % 60) {
        (0, 0, minutes) => format!("{minutes}m"),
        (0, hours, minutes) => format!("{hours}h{minutes:02}m"),
        (days @ ..100, hours, _) => format!("{days}d{hours:02}h"),
        (days, ..) => format!("{days}d"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kernels_files_become_short_figures() {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in [
            ("proc/loadavg", "0.42 0.30 0.10 1/90 777\n"),
            ("proc/uptime", "273900.55 1000.00\n"),
            ("proc/meminfo", "MemTotal:  1000 kB\nMemFree:  100 kB\nMemAvailable:  750 kB\n"),
            ("sys/class/thermal/thermal_zone0/type", "battery\n"),
            ("sys/class/thermal/thermal_zone0/temp", "20000\n"),
            ("sys/class/thermal/thermal_zone1/type", "cpu-thermal\n"),
            ("sys/class/thermal/thermal_zone1/temp", "48686\n"),
        ] {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        let read = |field| Sensors::new(root.path()).read(&field).unwrap();
        assert_eq!(
            [Field::Load, Field::Uptime, Field::Memory, Field::Temperature].map(read),
            ["0.42", "3d04h", "25%", "49°C"]
        );
    }

    #[test]
    fn uptime_keeps_to_six_cells() {
        assert_eq!([59, 3660, 86_399, 8_639_999, 8_640_000].map(uptime), ["0m", "1h01m", "23h59m", "99d23h", "100d"]);
    }
}
