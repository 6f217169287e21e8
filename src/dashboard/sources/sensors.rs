//! Reads temperature, load, memory and uptime from /proc and /sys.

use std::fs;
use std::path::{Path, PathBuf};

use super::value::Reading;
use crate::types::names;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TempUnit {
    Celsius,
    Fahrenheit,
}

names!(TempUnit { Celsius: "C", Fahrenheit: "F" });

impl TempUnit {
    pub fn value(self, celsius: f64) -> Reading {
        let number = match self {
            Self::Celsius => celsius,
            Self::Fahrenheit => celsius * 1.8 + 32.0,
        };
        Reading::numeric(number, format!("{number:.0}°{}", self.name()))
    }
}

/// The time of all CPU cores since boot.
#[derive(Clone, Copy)]
pub struct CpuTicks {
    idle: f64,
    all: f64,
}

/// Reads the system's files. Tests give it a folder of their own as the root.
#[derive(Clone)]
pub struct Sensors {
    root: PathBuf,
}

impl Sensors {
    pub fn new(root: impl Into<PathBuf>) -> Self {
        Self { root: root.into() }
    }

    /// `path` is relative to the root.
    pub fn path(&self, path: impl AsRef<Path>) -> PathBuf {
        self.root.join(path)
    }

    /// Empty if it cannot be read.
    pub fn file(&self, path: impl AsRef<Path>) -> String {
        String::from_utf8_lossy(&fs::read(self.path(path)).unwrap_or_default()).into_owned()
    }

    /// The temperature of the CPU's thermal zone, or else of the first zone.
    pub fn celsius(&self) -> Option<f64> {
        let mut zones = self.folder("sys/class/thermal");
        zones.sort_by_cached_key(|zone| {
            let kind = self.file(zone.join("type"));
            (!["cpu", "soc", "pkg"].iter().any(|word| kind.contains(word)), zone.clone())
        });
        zones.iter().find_map(|zone| Some(self.first_number(zone.join("temp"))? / 1000.0))
    }

    /// Whether a Pi's supply voltage was too low in the two seconds before its driver last asked the firmware.
    pub fn is_under_voltage(&self) -> bool {
        self.folder("sys/class/hwmon").iter().any(|monitor| {
            self.file(monitor.join("name")).trim() == "rpi_volt"
                && self.first_number(monitor.join("in0_lcrit_alarm")) == Some(1.0)
        })
    }

    pub fn load(&self) -> Option<Reading> {
        let load = self.first_number("proc/loadavg")?;
        let decimals = if load < 10.0 { 2 } else { 1 };
        Some(Reading::numeric(load, format!("{load:.decimals$}")))
    }

    /// The use of all cores since `last`.
    pub fn cpu_usage(&self, last: &mut Option<CpuTicks>) -> Option<Reading> {
        let stat = self.file("proc/stat");
        // User, nice, system, idle, iowait, irq, softirq and steal. The guests' time is in the first two.
        let times: Vec<f64> = stat.split_whitespace().skip(1).take(8).map_while(|time| time.parse().ok()).collect();
        let now = CpuTicks { idle: times.get(3..5)?.iter().sum(), all: times.iter().sum() };
        let before = last.replace(now).filter(|before| now.all > before.all)?;
        // The kernel lets iowait run backwards.
        let idle = ((now.idle - before.idle) / (now.all - before.all)).clamp(0.0, 1.0);
        Some(Reading::percent(100.0 * (1.0 - idle)))
    }

    pub fn memory(&self) -> Option<Reading> {
        let text = self.file("proc/meminfo");
        let kilobytes = |name| {
            text.lines().find_map(|line| line.strip_prefix(name)?.split_whitespace().next()?.parse::<f64>().ok())
        };
        let total = kilobytes("MemTotal:").filter(|&total| total > 0.0)?;
        Some(Reading::percent(100.0 * (total - kilobytes("MemAvailable:")?) / total))
    }

    pub fn uptime(&self) -> Option<Reading> {
        self.first_number("proc/uptime").map(|seconds| Reading::text(&uptime(seconds as u64)))
    }

    fn first_number(&self, path: impl AsRef<Path>) -> Option<f64> {
        self.file(path).split_whitespace().next()?.parse().ok()
    }

    fn folder(&self, path: &str) -> Vec<PathBuf> {
        fs::read_dir(self.path(path)).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
    }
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
pub mod tests {
    use super::*;

    /// Sensors that read `files`, which are written under `root`.
    pub fn with_files(root: &tempfile::TempDir, files: &[(&str, &str)]) -> Sensors {
        for (path, text) in files {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        Sensors::new(root.path())
    }

    #[test]
    fn the_kernels_files_become_short_figures() {
        let root = tempfile::tempdir().unwrap();
        let sensors = with_files(
            &root,
            &[
                ("proc/loadavg", "0.42 0.30 0.10 1/90 777\n"),
                ("proc/uptime", "273900.55 1000.00\n"),
                ("proc/meminfo", "MemTotal:  1000 kB\nMemFree:  100 kB\nMemAvailable:  750 kB\n"),
                ("sys/class/thermal/thermal_zone0/type", "battery\n"),
                ("sys/class/thermal/thermal_zone0/temp", "20000\n"),
                ("sys/class/thermal/thermal_zone1/type", "cpu-thermal\n"),
                ("sys/class/thermal/thermal_zone1/temp", "48686\n"),
            ],
        );
        let [celsius, fahrenheit] = TempUnit::NAMES.map(|(_, degrees)| Some(degrees.value(sensors.celsius()?)));
        assert_eq!(
            [sensors.load(), sensors.uptime(), sensors.memory(), celsius, fahrenheit].map(|value| value.unwrap().text),
            ["0.42", "3d04h", "25%", "49°C", "120°F"]
        );
    }

    #[test]
    fn processor_use_is_that_since_the_last_reading() {
        let root = tempfile::tempdir().unwrap();
        let mut last = None;
        let mut read = |stat| with_files(&root, &[("proc/stat", stat)]).cpu_usage(&mut last).map(|value| value.text);
        assert_eq!(read("cpu  900 0 100 1000 0 0 0 0 0 0\ncpu0 1 1 1 1\n"), None);
        assert_eq!(read("cpu  920 0 105 1070 5 0 0 0 20 0\ncpu0 1 1 1 1\n").unwrap(), "25%");
    }

    #[test]
    fn uptime_keeps_to_six_cells() {
        assert_eq!([59, 3660, 86_399, 8_639_999, 8_640_000].map(uptime), ["0m", "1h01m", "23h59m", "99d23h", "100d"]);
    }
}
