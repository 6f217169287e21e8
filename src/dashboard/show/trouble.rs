//! Watches for problems, and makes the trouble pages.

use std::time::{Duration, Instant};

use super::readings::SLOW_POLL;
use crate::config::dashboard::TroubleKind;
use crate::dashboard::sources::{Poller, Reading, Sensors, Systemd, TempUnit, disks, network};
use crate::dashboard::template::Page;
use crate::diagnostics::LogLimiter;

const FULL_PERCENT: f64 = 90.0;
/// A Pi throttles its CPU from this temperature.
const HOT_CELSIUS: f64 = 80.0;
/// Throttling holds the temperature near the limit, where the page would keep appearing and disappearing.
const COOLED_CELSIUS: f64 = 77.0;
/// The driver reports under-voltage for only two seconds, which is too short to read the page.
const UNDER_VOLTAGE_HOLD: Duration = Duration::from_secs(10);
/// More failed units than this share a row.
const MAX_UNIT_ROWS: usize = 3;

#[derive(Clone, Debug)]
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

pub struct Monitor {
    checks: Vec<Poller<Vec<Trouble>>>,
    /// Its value is `None` without a network.
    address: Option<Poller<Option<String>>>,
    checks_network: bool,
    troubles: Vec<Trouble>,
}

impl Monitor {
    pub fn new(kinds: &[TroubleKind], sensors: &Sensors) -> Self {
        let checks = kinds.iter().filter_map(|&kind| check(kind, sensors.clone())).collect();
        let sensors = sensors.clone();
        let address = move || Poller::threaded(SLOW_POLL, move || Some(network::external_address(&sensors)));
        Self {
            checks,
            address: (!kinds.is_empty()).then(address),
            checks_network: kinds.contains(&TroubleKind::Network),
            troubles: Vec::new(),
        }
    }

    pub fn is_ready(&self) -> bool {
        self.checks.iter().all(Poller::is_ready) && self.address.iter().all(Poller::is_ready)
    }

    /// Returns whether something new is wrong.
    pub fn update(&mut self, now: Instant) -> bool {
        let mut troubles = Vec::new();
        for check in &mut self.checks {
            check.update(now);
            troubles.extend(check.value().into_iter().flatten().cloned());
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
        let lines = Vec::from_iter(self.troubles.iter().map(|trouble| trouble.words.clone()));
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

/// The network needs no check of its own, because the address is polled anyway.
fn check(kind: TroubleKind, sensors: Sensors) -> Option<Poller<Vec<Trouble>>> {
    Some(match kind {
        TroubleKind::Network => return None,
        TroubleKind::Units => {
            let mut systemd = Systemd::default();
            let mut log = LogLimiter::default();
            Poller::threaded(SLOW_POLL, move || log.ok(systemd.failed_units()).map(|names| failed(&names)))
        }
        TroubleKind::Disk => Poller::threaded(2 * SLOW_POLL, move || {
            let full = |point: &String| {
                let percent = disks::percent_used(point.as_ref()).ok().filter(|&percent| percent >= FULL_PERCENT)?;
                Some(Trouble::new(point, &format!("Disk {point} {percent}% full")))
            };
            Some(disks::writable(&sensors.file("proc/self/mountinfo")).iter().filter_map(full).collect())
        }),
        TroubleKind::Heat => {
            let mut is_hot = false;
            Poller::inline(SLOW_POLL, move || {
                let celsius = sensors.celsius()?;
                is_hot = celsius >= if is_hot { COOLED_CELSIUS } else { HOT_CELSIUS };
                is_hot
                    .then(|| vec![Trouble::new("heat", &format!("Too hot: {}", TempUnit::Celsius.value(celsius).text))])
            })
        }
        TroubleKind::Power => {
            let mut last_alarm = None;
            Poller::inline(SLOW_POLL, move || {
                last_alarm = sensors.is_under_voltage().then(Instant::now).or(last_alarm);
                (last_alarm?.elapsed() < UNDER_VOLTAGE_HOLD).then(|| vec![Trouble::new("power", "Under-voltage")])
            })
        }
    })
}

/// Services are shown without `.service`, which `systemctl` does not need and a row has no room for.
fn failed(units: &[String]) -> Vec<Trouble> {
    let names = Vec::from_iter(units.iter().map(|unit| unit.strip_suffix(".service").unwrap_or(unit)));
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
        let mut monitor = Monitor::new(&[TroubleKind::Heat, TroubleKind::Power], &with_files(&root, &monitors));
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
            assert_eq!(Vec::from_iter(monitor.troubles.iter().map(|trouble| &trouble.words)), words);
        }
    }

    #[test]
    fn the_address_is_on_each_page_or_follows_them() {
        let shown = |lines: &[String], address: Option<&str>, rows| {
            let letter = |segment: &Segment| if let Segment::Text(text) = segment { text.clone() } else { panic!() };
            let text = |page: &Page| String::from_iter(page.rows.iter().map(|row| letter(&row.0[0])));
            Vec::from_iter(pages(lines, address.map(String::from).as_ref(), rows).iter().map(text)).join(" ")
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
