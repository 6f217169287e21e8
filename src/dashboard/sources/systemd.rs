//! Asks systemd for its state and that of its units.

use std::io;

use super::dbus::{CallArgs, DbusClient, DbusObject, ReplyBody};
use crate::diagnostics::LogLimiter;

const MANAGER: DbusObject = DbusObject {
    service: "org.freedesktop.systemd1",
    path: "/org/freedesktop/systemd1",
    interface: "org.freedesktop.systemd1.Manager",
};
const PROPERTIES: DbusObject = DbusObject { interface: "org.freedesktop.DBus.Properties", ..MANAGER };
const UNIT_TYPES: [&str; 11] =
    ["service", "socket", "target", "device", "mount", "automount", "swap", "timer", "path", "slice", "scope"];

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

#[derive(Default)]
pub struct Systemd {
    bus: Option<DbusClient>,
    log: LogLimiter,
}

impl Systemd {
    /// As `systemctl is-system-running` prints it.
    pub fn state(&mut self) -> Option<String> {
        let property = CallArgs::Strings(&[MANAGER.interface, "SystemState"]);
        self.ask(|bus| bus.call(&PROPERTIES, "Get", &property)?.string_variant())
    }

    pub fn failed_units(&mut self) -> Option<Vec<String>> {
        let mut names = Vec::from_iter(self.list("ListUnitsFiltered", "failed")?.into_iter().map(|unit| unit.name));
        names.sort();
        Some(names)
    }

    /// As `systemctl is-active` prints it.
    pub fn unit_state(&mut self, name: &str) -> Option<String> {
        let unit = self.list("ListUnitsByNames", name)?.pop().filter(|unit| unit.is_found || unit.state != "inactive");
        let unknown = || format!("systemd has no unit {name}. `systemctl list-units --all` shows their names");
        self.log.ok(unit.map(|unit| unit.state).ok_or_else(unknown))
    }

    fn list(&mut self, method: &str, argument: &str) -> Option<Vec<Unit>> {
        self.ask(|bus| bus.call(&MANAGER, method, &CallArgs::ListOf(argument))?.structures(read_unit))
    }

    fn ask<T>(&mut self, question: impl FnOnce(&mut DbusClient) -> io::Result<T>) -> Option<T> {
        let answer = self.bus.take().map_or_else(DbusClient::connect, Ok).and_then(|mut bus| {
            let answer = question(&mut bus)?;
            self.bus = Some(bus);
            Ok(answer)
        });
        let explain = |error| {
            format!(
                "cannot ask systemd about its units: {error}. Check that D-Bus runs, and that this user is in /etc/passwd"
            )
        };
        self.log.ok(answer.map_err(explain))
    }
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
