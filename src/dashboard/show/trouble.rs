//! Watches for problems, and makes the trouble pages.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::config::dashboard::TroubleKind;
use crate::dashboard::sources::disks::{self, Space};
use crate::dashboard::sources::{
    FAST_POLL, IgnoredUnits, Poller, Reading, SLOW_POLL, Sensors, Systemd, TempUnit, network, systemd, warnings,
};
use crate::dashboard::template::{Field, Page};
use crate::diagnostics::LogLimiter;

const FULL_PERCENT: f64 = 90.0;
/// A Pi throttles its CPU from this temperature.
const HOT_CELSIUS: f64 = 80.0;
/// Throttling holds the temperature near the limit, where the page would keep appearing and disappearing.
const COOLED_CELSIUS: f64 = 77.0;
/// The driver reports under-voltage for only two seconds, which is too short to read the page.
const UNDER_VOLTAGE_HOLD: Duration = Duration::from_secs(10);
/// A disk that has to spin up takes far less than this to answer.
const DISK_PATIENCE: Duration = Duration::from_secs(60);
/// More failed units than this share a row.
const MAX_UNIT_ROWS: usize = 3;

#[derive(Clone, Debug, PartialEq)]
struct Trouble {
    /// Stays the same while a number in the text changes.
    subject: String,
    words: String,
}

impl Trouble {
    fn new(subject: &str, words: &str) -> Self {
        Self { subject: subject.into(), words: Reading::text(words).text }
    }
}

/// Polls each kind of trouble that the owner has chosen, and keeps the list of what is wrong, with the newest first.
/// It outlasts a reload, so that a check remembers what it has seen.
#[derive(Default)]
pub struct Monitor {
    checks: Vec<RunningCheck>,
    warnings: PathBuf,
    /// Every trouble page shows the address. Its value is `None` without a network.
    address: Option<Poller<Option<String>>>,
    checks_network: bool,
    troubles: Vec<Trouble>,
}

/// Something to watch, with all that is needed to watch it.
#[derive(PartialEq)]
enum Check {
    Units(IgnoredUnits),
    Disks,
    /// That the disk in a field is there, if /etc/fstab says that it should be.
    Mounted(PathBuf),
    Heat,
    Power,
    Warnings(PathBuf),
}

struct RunningCheck {
    check: Check,
    poller: Poller<Vec<Trouble>>,
    /// What it means if the check never finishes.
    if_hung: Vec<Trouble>,
}

impl Check {
    fn start(self, sensors: Sensors) -> RunningCheck {
        let mut if_hung = Vec::new();
        let poller = match &self {
            Self::Units(ignored) => check_units(ignored.clone()),
            Self::Disks => check_disks(sensors),
            Self::Mounted(path) => {
                if_hung.extend(disks::expected_folder(path, &sensors).as_deref().map(missing_disk));
                check_mounted(path.clone(), sensors)
            }
            Self::Heat => check_heat(sensors),
            Self::Power => check_power(sensors),
            Self::Warnings(folder) => check_warnings(folder.clone()),
        };
        RunningCheck { check: self, poller, if_hung }
    }
}

impl Monitor {
    pub fn new(warnings: &Path) -> Self {
        Self { warnings: warnings.into(), ..Self::default() }
    }

    /// Starts the checks that are new, and stops those that are gone. Whatever is wrong counts as new again.
    pub fn follow(&mut self, kinds: &[TroubleKind], pages: &[Page], ignored: &IgnoredUnits, sensors: &Sensors) {
        let mut wanted = Vec::new();
        for kind in kinds {
            match kind {
                TroubleKind::Units => wanted.push(Check::Units(ignored.clone())),
                TroubleKind::Network => {}
                TroubleKind::Disk => {
                    wanted.push(Check::Disks);
                    for field in pages.iter().flat_map(Page::fields) {
                        if let Field::Disk(path) | Field::Free(path) = field {
                            wanted.push(Check::Mounted(path.clone()));
                        }
                    }
                }
                TroubleKind::Heat => wanted.push(Check::Heat),
                TroubleKind::Power => wanted.push(Check::Power),
                TroubleKind::Warnings => wanted.push(Check::Warnings(self.warnings.clone())),
            }
        }
        self.checks.retain(|running| wanted.contains(&running.check));
        for check in wanted {
            if !self.checks.iter().any(|running| running.check == check) {
                self.checks.push(check.start(sensors.clone()));
            }
        }
        if kinds.is_empty() {
            self.address = None;
        } else if self.address.is_none() {
            let sensors = sensors.clone();
            self.address = Some(Poller::threaded(SLOW_POLL, move || network::external_address(&sensors)));
        }
        self.checks_network = kinds.contains(&TroubleKind::Network);
        self.troubles.clear();
    }

    pub fn is_ready(&self) -> bool {
        self.checks.iter().all(|running| running.poller.is_ready()) && self.address.iter().all(Poller::is_ready)
    }

    /// Returns whether something new is wrong.
    pub fn update(&mut self, now: Instant) -> bool {
        let mut troubles = Vec::new();
        for RunningCheck { poller, if_hung, .. } in &mut self.checks {
            poller.update(now);
            let found = if poller.is_hung(now) { Some(&*if_hung) } else { poller.value() };
            for trouble in found.into_iter().flatten() {
                // Two fields can show the same disk.
                if !troubles.contains(trouble) {
                    troubles.push(trouble.clone());
                }
            }
        }
        if let Some(address) = &mut self.address {
            address.update(now);
            if self.checks_network && address.value() == Some(&None) {
                troubles.push(Trouble::new("network", network::OFFLINE));
            }
        }
        // What is new goes to the front, where it is seen first. The others keep their order.
        let known = |trouble: &Trouble| self.troubles.iter().position(|known| known.subject == trouble.subject);
        troubles.sort_by_key(known);
        let is_new = troubles.first().is_some_and(|first| known(first).is_none());
        self.troubles = troubles;
        is_new
    }

    pub fn pages(&self, display_rows: usize) -> Vec<Page> {
        let lines: Vec<String> = self.troubles.iter().map(|trouble| trouble.words.clone()).collect();
        pages(&lines, self.address.as_ref().and_then(|address| address.value()?.as_ref()), display_rows)
    }
}

/// The address is what the owner needs next, so each page ends with it. On one row it has a page of its own.
fn pages(lines: &[String], address: Option<&String>, display_rows: usize) -> Vec<Page> {
    if display_rows == 1 && !lines.is_empty() {
        return lines.iter().chain(address).map(|line| Page::plain([line])).collect();
    }
    let room = (display_rows - usize::from(address.is_some())).max(1);
    lines.chunks(room).map(|lines| Page::plain(lines.iter().chain(address))).collect()
}

fn check_units(ignored: IgnoredUnits) -> Poller<Vec<Trouble>> {
    let mut log = LogLimiter::default();
    Systemd::poll(move |systemd| {
        let units = log.ok(systemd.failed_units(&ignored)?).unwrap_or_default();
        Some(failed(&units))
    })
}

fn check_disks(sensors: Sensors) -> Poller<Vec<Trouble>> {
    Poller::threaded(2 * SLOW_POLL, move || {
        let mut troubles = Vec::new();
        for point in disks::writable(&sensors) {
            let Ok(Space { percent_used, .. }) = Space::at(&point, &sensors) else { continue };
            if percent_used >= FULL_PERCENT {
                let point = point.to_string_lossy();
                troubles.push(Trouble::new(&point, &format!("Disk {point} {percent_used}% full")));
            }
        }
        troubles
    })
}

fn check_mounted(path: PathBuf, sensors: Sensors) -> Poller<Vec<Trouble>> {
    Poller::publishing(SLOW_POLL, DISK_PATIENCE, move |publisher| {
        publisher.publish(Vec::from_iter(disks::missing(&path, &sensors).as_deref().map(missing_disk)));
    })
}

fn missing_disk(folder: &Path) -> Trouble {
    let words = format!("Disk {} missing", folder.display());
    Trouble::new(&words, &words)
}

fn check_warnings(folder: PathBuf) -> Poller<Vec<Trouble>> {
    let mut log = LogLimiter::default();
    Poller::threaded(FAST_POLL, move || {
        let found = warnings::read(&folder).or_else(|error| {
            let remedy = match error.kind() {
                // Without the package, there is no such folder, and nobody has asked for it.
                ErrorKind::NotFound if folder == Path::new(warnings::DEFAULT_FOLDER) => return Ok(Vec::new()),
                ErrorKind::PermissionDenied => "Join the group lcd",
                _ => "Create the folder, or correct --warnings",
            };
            Err(format!("cannot read the warnings in {}: {error}. {remedy}", folder.display()))
        });
        let mut troubles = Vec::new();
        for (name, text) in log.ok(found).unwrap_or_default() {
            if text.contains(char::REPLACEMENT_CHARACTER) {
                log.warn_if_new("a warning shows ?, because its text is not UTF-8");
            }
            troubles.push(Trouble::new(&format!("warning {name}"), &text));
        }
        troubles
    })
}

fn check_heat(sensors: Sensors) -> Poller<Vec<Trouble>> {
    let mut limit = HOT_CELSIUS;
    Poller::inline(SLOW_POLL, move || {
        let celsius = sensors.celsius()?;
        if celsius < limit {
            limit = HOT_CELSIUS;
            return None;
        }
        limit = COOLED_CELSIUS;
        Some(vec![Trouble::new("heat", &format!("Too hot: {}", TempUnit::Celsius.value(celsius).text))])
    })
}

fn check_power(sensors: Sensors) -> Poller<Vec<Trouble>> {
    let mut last_alarm = None;
    Poller::inline(SLOW_POLL, move || {
        if sensors.is_under_voltage() {
            last_alarm = Some(Instant::now());
        }
        if last_alarm?.elapsed() >= UNDER_VOLTAGE_HOLD {
            return None;
        }
        Some(vec![Trouble::new("power", "Under-voltage")])
    })
}

fn failed(units: &[String]) -> Vec<Trouble> {
    let names: Vec<&str> = units.iter().map(|unit| systemd::short_name(unit)).collect();
    if names.len() > MAX_UNIT_ROWS {
        return vec![Trouble::new(&units.concat(), &format!("{} FAILED: {}", names.len(), names.join(" ")))];
    }
    units.iter().zip(names).map(|(unit, name)| Trouble::new(unit, &format!("FAILED {name}"))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dashboard::sources::sensors::tests::with_files;
    use crate::dashboard::template::Segment;

    #[test]
    fn heat_and_power_are_news_once_and_heat_ends_when_it_has_cooled() {
        let root = tempfile::tempdir().unwrap();
        let mut now = Instant::now();
        let monitors = [
            ("sys/class/hwmon/hwmon0/name", "other\n"),
            ("sys/class/hwmon/hwmon0/in0_lcrit_alarm", "1\n"),
            ("sys/class/hwmon/hwmon1/name", "rpi_volt\n"),
        ];
        let mut monitor = Monitor::default();
        monitor.follow(
            &[TroubleKind::Heat, TroubleKind::Power],
            &[],
            &IgnoredUnits::default(),
            &with_files(&root, &monitors),
        );
        for (millidegrees, alarm, is_new, words) in [
            ("79000", "0", false, &[][..]),
            ("82000", "0", true, &["Too hot: 82°C"]),
            ("78000", "0", false, &["Too hot: 78°C"]),
            ("76000", "0", false, &[]),
            ("85000", "0", true, &["Too hot: 85°C"]),
            ("85000", "1", true, &["Under-voltage", "Too hot: 85°C"]),
        ] {
            let zone = ("sys/class/thermal/thermal_zone0/temp", millidegrees);
            with_files(&root, &[zone, ("sys/class/hwmon/hwmon1/in0_lcrit_alarm", alarm)]);
            now += SLOW_POLL;
            assert_eq!(monitor.update(now), is_new, "{millidegrees}");
            assert_eq!(monitor.troubles.iter().map(|trouble| &trouble.words).collect::<Vec<_>>(), words);
        }
    }

    #[test]
    fn a_disk_that_pages_show_is_missing_once_and_only_if_fstab_mounts_it() {
        let root = tempfile::tempdir().unwrap();
        let fstab = "/dev/a /no/data ext4 nofail\n/dev/b /no/backup ext4 noauto\n/dev/c /no/unshown ext4 nofail\n";
        let sensors =
            with_files(&root, &[("etc/fstab", fstab), ("proc/self/mountinfo", "20 1 0:9 / / ro - ext4 a ro\n")]);
        let page = Page::parse("{disk:/no/data}{bar max=9:free:/no/data/photos}{disk:/no/backup}{disk}").unwrap();
        let mut monitor = Monitor::default();
        monitor.follow(&[TroubleKind::Disk], &[page], &IgnoredUnits::default(), &sensors);
        while !monitor.is_ready() {
            std::thread::yield_now();
        }
        monitor.update(Instant::now());
        monitor.troubles.retain(|trouble| !trouble.words.ends_with("full"));
        assert_eq!(monitor.troubles, [missing_disk("/no/data".as_ref())]);
    }

    #[test]
    fn the_address_is_on_each_page_or_follows_them() {
        let shown = |lines: &[String], address: Option<&str>, rows| {
            let letter = |segment: &Segment| if let Segment::Text(text) = segment { text.clone() } else { panic!() };
            let text = |page: &Page| page.rows.iter().map(|row| letter(&row.0[0])).collect::<String>();
            pages(lines, address.map(String::from).as_ref(), rows).iter().map(text).collect::<Vec<_>>().join(" ")
        };
        let lines = ["a", "b"].map(String::from);
        assert_eq!([1, 2, 4].map(|rows| shown(&lines, Some("@"), rows)), ["a b @", "a@ b@", "ab@"]);
        assert_eq!([1, 2].map(|rows| shown(&lines, None, rows)), ["a b", "ab"]);
        assert_eq!([1, 2].map(|rows| shown(&[], Some("@"), rows)), ["", ""]);
    }

    #[test]
    fn many_failed_units_share_a_row() {
        let units = ["a.service", "b.mount", "c.service", "d.service"].map(String::from);
        assert_eq!(failed(&units)[0].words, "4 FAILED: a b.mount c d");
    }
}
