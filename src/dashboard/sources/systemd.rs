//! Asks systemd for its state and that of its units.

use std::io;

use super::dbus::{CallArgs, DbusClient, DbusObject, ReplyBody};
use super::value::NoValue;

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
}

impl Systemd {
    /// As `systemctl is-system-running` prints it.
    pub fn state(&mut self) -> Result<String, NoValue> {
        let property = CallArgs::Strings(&[MANAGER.interface, "SystemState"]);
        self.ask(|bus| bus.call(&PROPERTIES, "Get", &property)?.string_variant())
    }

    pub fn failed_units(&mut self) -> Result<Vec<String>, NoValue> {
        let mut names = Vec::from_iter(self.list("ListUnitsFiltered", "failed")?.into_iter().map(|unit| unit.name));
        names.sort();
        Ok(names)
    }

    /// As `systemctl is-active` prints it.
    pub fn unit_state(&mut self, name: &str) -> Result<String, NoValue> {
        let unit = self.list("ListUnitsByNames", name)?.pop().filter(|unit| unit.is_found || unit.state != "inactive");
        Ok(unit.ok_or("systemd has no such unit. `systemctl list-units --all` shows their names")?.state)
    }

    fn list(&mut self, method: &str, argument: &str) -> Result<Vec<Unit>, NoValue> {
        self.ask(|bus| bus.call(&MANAGER, method, &CallArgs::ListOf(argument))?.structures(read_unit))
    }

    fn ask<T>(&mut self, question: impl FnOnce(&mut DbusClient) -> io::Result<T>) -> Result<T, NoValue> {
        let explain = |error| NoValue {
            reason: "cannot ask systemd about its units".into(),
            detail: format!(": {error}. Check that D-Bus is running, and that this user is in /etc/passwd"),
        };
        let mut bus = self.bus.take().map_or_else(DbusClient::connect, Ok).map_err(explain)?;
        let answer = question(&mut bus).map_err(explain)?;
        self.bus = Some(bus);
        Ok(answer)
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
