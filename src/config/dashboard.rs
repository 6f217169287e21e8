//! The settings of `lcdterm dashboard`, which stand in the same file.

use std::time::Duration;

use super::error::{ConfigError, Remedy};
use super::raw::RawSettings;
use super::setting::{Setting, ValueSyntax, settings};
use super::values;

settings! {
    PAGES: String = Setting::new("dashboard-pages", "TEMPLATE", values::text).syntax(ValueSyntax::Text)
        .help(r"Pages of your own, such as '{host}\n{ip}': a flag for each, or a list in the file");
    INTERVAL: Duration = Setting::new("dashboard-interval", "SECONDS", interval).default("5").help("Time for each page");
    TROUBLE: Vec<TroubleKind> = Setting::new("dashboard-trouble", "WHICH", kinds).default("true")
        .help("Show a page while something is wrong: true, false, or some of units, network, disk, heat, power");
}

/// Something that can go wrong, and bring up the trouble page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TroubleKind {
    Units,
    Network,
    Disk,
    Heat,
    Power,
}

impl TroubleKind {
    const NAMES: [(&str, Self); 5] = [
        ("units", Self::Units),
        ("network", Self::Network),
        ("disk", Self::Disk),
        ("heat", Self::Heat),
        ("power", Self::Power),
    ];
}

/// The pages' templates are left to the dashboard, which knows their fields.
#[derive(Clone, Debug)]
pub struct DashboardSettings {
    pub interval: Duration,
    pub trouble: Vec<TroubleKind>,
}

impl DashboardSettings {
    pub fn new(raw: &RawSettings) -> Result<Self, ConfigError> {
        Ok(Self { interval: raw.get(&INTERVAL)?, trouble: raw.get(&TROUBLE)? })
    }
}

fn interval(text: &str) -> Result<Duration, Remedy> {
    values::duration(text, 0.1..=86_400.0)
}

fn kinds(text: &str) -> Result<Vec<TroubleKind>, Remedy> {
    match values::or_none(text, values::switch) {
        Ok(Some(true)) => Ok(TroubleKind::NAMES.map(|(_, kind)| kind).into()),
        Ok(_) => Ok(Vec::new()),
        Err(_) => {
            let names = text.split([',', ' ', '\n']).filter(|name| !name.is_empty());
            let chosen: Result<_, _> = names.map(|name| values::choice(name, &TroubleKind::NAMES)).collect();
            chosen.map_err(|_| "Give true, false, or some of units, network, disk, heat, power".into())
        }
    }
}
