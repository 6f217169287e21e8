//! Asks systemd for its state and that of its units.

use std::io;
use std::time::{Duration, Instant};

use super::dbus::{CallArgs, DbusClient, DbusObject, ReplyBody};
use super::mounts::Mounts;
use super::poller::{Poller, READ_TIMEOUT, SLOW_POLL};
use super::sensors::Sensors;
use super::value::NoValue;
use super::wildcard;

const MANAGER: DbusObject = DbusObject {
    service: "org.freedesktop.systemd1",
    path: "/org/freedesktop/systemd1",
    interface: "org.freedesktop.systemd1.Manager",
};
const PROPERTIES: DbusObject = DbusObject { interface: "org.freedesktop.DBus.Properties", ..MANAGER };
const UNIT_TYPES: [&str; 11] =
    ["service", "socket", "target", "device", "mount", "automount", "swap", "timer", "path", "slice", "scope"];
/// systemd does not answer while it reloads, nor D-Bus before it has started. On a slow board, that can take this long.
const PATIENCE: Duration = Duration::from_secs(90);

/// These stay failed after the network has come up. While it is down, there is a page for that.
const WAIT_ONLINE: [&str; 2] = ["*-wait-online", "*-wait-online@*"];
/// It fails at every boot if the root is an overlay, which cannot be mounted again with other options.
const REMOUNT: &str = "systemd-remount-fs";

/// `None` while systemd is busy, which passes by itself.
pub type Answer<T> = Option<Result<T, NoValue>>;

struct Unit {
    name: String,
    is_found: bool,
    state: String,
}

/// As for `systemctl`, a name without a type is a service's.
pub fn full_name(name: &str) -> String {
    let has_type = name.rsplit_once('.').is_some_and(|(_, ending)| UNIT_TYPES.contains(&ending));
    if has_type { name.into() } else { format!("{name}.service") }
}

/// A service's name without `.service`, which `systemctl` does not need and a row has no room for.
pub fn short_name(name: &str) -> &str {
    name.strip_suffix(".service").unwrap_or(name)
}

/// The units whose failure is no trouble, as patterns for their full or short names.
#[derive(Clone, Default, PartialEq)]
pub struct IgnoredUnits(Vec<String>);

impl IgnoredUnits {
    /// The owner's patterns add to the built-in ones.
    pub fn new(patterns: &[String], sensors: &Sensors) -> Self {
        let mut patterns = patterns.to_vec();
        patterns.extend(WAIT_ONLINE.map(String::from));
        if Mounts::read(sensors).overlay_root().is_some() {
            patterns.push(REMOUNT.into());
        }
        Self(patterns)
    }

    fn contains(&self, unit: &str) -> bool {
        self.0.iter().any(|pattern| wildcard::matches(pattern, unit) || wildcard::matches(pattern, short_name(unit)))
    }
}

/// A connection to systemd, which is opened again after an error.
#[derive(Default)]
pub struct Systemd {
    bus: Option<DbusClient>,
    silent_since: Option<Instant>,
}

impl Systemd {
    /// Asks `question` at intervals. While it returns `None`, the previous value stays.
    pub fn poll<T: Clone + Send + 'static>(
        mut question: impl FnMut(&mut Self) -> Option<T> + Send + 'static,
    ) -> Poller<T> {
        let mut systemd = Self::default();
        // The first and the last attempt can each time out three times: to connect, to say hello and to ask.
        Poller::publishing(SLOW_POLL, PATIENCE + 6 * READ_TIMEOUT, move |publisher| {
            if let Some(value) = question(&mut systemd) {
                publisher.publish(value);
            }
        })
    }

    /// As `systemctl is-system-running` prints it.
    pub fn state(&mut self) -> Answer<String> {
        let property = CallArgs::Strings(&[MANAGER.interface, "SystemState"]);
        self.ask(|bus| bus.call(&PROPERTIES, "Get", &property)?.string_variant())
    }

    pub fn failed_units(&mut self, ignored: &IgnoredUnits) -> Answer<Vec<String>> {
        self.ask(|bus| {
            let mut names: Vec<String> =
                list(bus, "ListUnitsFiltered", "failed")?.into_iter().map(|unit| unit.name).collect();
            names.retain(|name| !ignored.contains(name));
            names.sort();
            Ok(names)
        })
    }

    /// As `systemctl is-active` prints it.
    pub fn unit_state(&mut self, name: &str) -> Answer<String> {
        Some(match self.ask(|bus| Ok(list(bus, "ListUnitsByNames", name)?.pop()))? {
            Ok(Some(unit)) if unit.is_found || unit.state != "inactive" => Ok(unit.state),
            Ok(_) => Err("systemd has no such unit. `systemctl list-units --all` shows their names".into()),
            Err(error) => Err(error),
        })
    }

    fn ask<T>(&mut self, question: impl FnOnce(&mut DbusClient) -> io::Result<T>) -> Answer<T> {
        let mut bus = match self.bus.take().map_or_else(DbusClient::connect, Ok) {
            Ok(bus) => bus,
            Err(error) if is_timeout(&error) => return self.wait_or_give_up(&error, Instant::now()),
            Err(error) => {
                let advice = "Check that D-Bus is running, and that this user is in /etc/passwd";
                return Some(Err(NoValue::with_detail("cannot connect to D-Bus", format!(": {error}. {advice}"))));
            }
        };
        match question(&mut bus) {
            Ok(answer) => {
                self.bus = Some(bus);
                self.silent_since = None;
                Some(Ok(answer))
            }
            Err(error) => self.wait_or_give_up(&error, Instant::now()),
        }
    }

    fn wait_or_give_up<T>(&mut self, error: &io::Error, now: Instant) -> Answer<T> {
        if now < *self.silent_since.get_or_insert(now) + PATIENCE {
            return None;
        }
        let cause = if is_timeout(error) { String::new() } else { format!(": {error}") };
        Some(Err(NoValue::with_detail("systemd does not answer", format!("{cause}. Check `systemctl status`"))))
    }
}

fn is_timeout(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::WouldBlock
}

fn list(bus: &mut DbusClient, method: &str, argument: &str) -> io::Result<Vec<Unit>> {
    bus.call(&MANAGER, method, &CallArgs::ListOf(argument))?.structures(read_unit)
}

/// The signature is `(ssssssouso)`.
fn read_unit(body: &mut ReplyBody) -> io::Result<Unit> {
    let name = body.string()?;
    let _description = body.string()?;
    let load_state = body.string()?;
    let state = body.string()?;
    let _sub_state = body.string()?;
    let _followed = body.string()?;
    let _path = body.string()?;
    let _job = body.number()?;
    let _job_type = body.string()?;
    let _job_path = body.string()?;
    Ok(Unit { name, is_found: load_state != "not-found", state })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dashboard::sources::sensors::tests::with_files;

    fn ignored(root_kind: &str, patterns: &[&str]) -> IgnoredUnits {
        let root = tempfile::tempdir().unwrap();
        let mountinfo = format!("20 1 0:21 / / rw - {root_kind} root rw\n21 20 0:22 / /container rw - overlay a rw\n");
        let patterns: Vec<String> = patterns.iter().map(ToString::to_string).collect();
        IgnoredUnits::new(&patterns, &with_files(&root, &[("proc/self/mountinfo", &mountinfo)]))
    }

    #[test]
    fn a_failed_remount_is_harmless_only_on_an_overlay_root() {
        let is_ignored = ["overlay", "ext4"].map(|kind| ignored(kind, &[]).contains("systemd-remount-fs.service"));
        assert_eq!(is_ignored, [true, false]);
    }

    #[test]
    fn the_owners_patterns_add_to_the_built_in_ones() {
        let ignored = ignored("ext4", &["backup", "mnt-*", "a.timer", r"b\x2dc.mount"]);
        for unit in [
            "NetworkManager-wait-online.service",
            "systemd-networkd-wait-online@eth0.service",
            "backup.service",
            "mnt-usb.mount",
            "a.timer",
            r"b\x2dc.mount",
        ] {
            assert!(ignored.contains(unit), "{unit}");
        }
        for unit in ["NetworkManager.service", "backup2.service", "backup.mount", "a.service"] {
            assert!(!ignored.contains(unit), "{unit}");
        }
    }

    #[test]
    fn silence_is_reported_only_once_it_has_lasted() {
        let start = Instant::now();
        let timeout = io::ErrorKind::WouldBlock.into();
        let mut systemd = Systemd::default();
        let answers = [0, 1, 2].map(|step| systemd.wait_or_give_up::<()>(&timeout, start + step * PATIENCE / 2));
        assert!(matches!(&answers, [None, None, Some(Err(error))] if error.reason == "systemd does not answer"));
    }
}
