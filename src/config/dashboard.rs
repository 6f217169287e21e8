//! The settings of `lcdterm dashboard`, which share the daemon's configuration file.

use std::time::Duration;

use super::error::{ConfigError, Remedy};
use super::raw::RawSettings;
use super::setting::{Setting, ValueSyntax, settings};
use super::values;
use crate::types::{Color, names};

settings! {
    PAGES: String = Setting::new("dashboard-pages", "TEMPLATE", values::text).syntax(ValueSyntax::Text)
        .help(r"Your own pages, such as '{host}\n{ip}'. Repeat the flag for each page, or use a list in the configuration file");
    INTERVAL: Duration = Setting::new("dashboard-interval", "SECONDS", interval).default("5")
        .help("How long each page is shown: seconds, or a time such as 2m");
    TROUBLE: Vec<TroubleKind> = Setting::new("dashboard-trouble", "WHICH", kinds).default("true")
        .help("Which problems the dashboard shows a trouble page for: true for all, false for none, or a list from units, network, disk, heat, power, warnings");
    IGNORE_UNITS: Vec<String> = Setting::new("dashboard-ignore-units", "UNITS", unit_patterns)
        .help("Units whose failure is no trouble, such as backup or 'mnt-*.mount'. They add to the built-in ones");
    INTERRUPT: Option<Duration> = Setting::new("dashboard-interrupt", "TIME", interrupt).default("never")
        .help("How often a trouble page is shown over your own text for a few seconds: a time such as 1m, or never");
    TROUBLE_COLOR: Option<Color> = Setting::new("dashboard-trouble-color", "COLOR", |text| values::or_none(text, values::color))
        .syntax(ValueSyntax::Color).default("none")
        .help("The backlight's color while something is wrong, such as red");
}

/// Something that can go wrong, and bring up the trouble page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TroubleKind {
    Units,
    Network,
    Disk,
    Heat,
    Power,
    /// The files in the folder of warnings. Any other kind includes them, because the owner has made each one.
    Warnings,
}

names!(TroubleKind {
    Units: "units",
    Network: "network",
    Disk: "disk",
    Heat: "heat",
    Power: "power",
    Warnings: "warnings"
});

/// The dashboard parses the page templates itself, because only it knows their fields.
#[derive(Clone, Debug)]
pub struct DashboardSettings {
    pub interval: Duration,
    pub trouble: Vec<TroubleKind>,
    /// Names, which may contain wildcards.
    pub ignore_units: Vec<String>,
    pub interrupt: Option<Duration>,
    pub trouble_color: Option<Color>,
    /// The pages come from `--page`, so somebody is trying them out.
    pub is_preview: bool,
}

impl DashboardSettings {
    pub fn new(raw: &RawSettings) -> Result<Self, ConfigError> {
        Ok(Self {
            interval: raw.get(&INTERVAL)?,
            trouble: raw.get(&TROUBLE)?,
            ignore_units: raw.each(&IGNORE_UNITS.key, IGNORE_UNITS.parse)?.concat(),
            interrupt: raw.get(&INTERRUPT)?,
            trouble_color: raw.get(&TROUBLE_COLOR)?,
            is_preview: raw.is_flag(&PAGES.key),
        })
    }
}

fn interval(text: &str) -> Result<Duration, Remedy> {
    values::duration(text, 0.1..=86_400.0)
}

fn interrupt(text: &str) -> Result<Option<Duration>, Remedy> {
    values::duration_or_never(text, 1.0..=86_400.0)
}

fn kinds(text: &str) -> Result<Vec<TroubleKind>, Remedy> {
    match values::or_none(text, values::switch) {
        Ok(Some(true)) => Ok(TroubleKind::NAMES.map(|(_, kind)| kind).into()),
        Ok(_) => Ok(Vec::new()),
        Err(_) => {
            let chosen: Result<_, _> = words(text).map(|name| values::choice(name, &TroubleKind::NAMES)).collect();
            let mut chosen: Vec<_> =
                chosen.map_err(|_| "Give true, false, or a list from units, network, disk, heat, power, warnings")?;
            if !chosen.is_empty() && !chosen.contains(&TroubleKind::Warnings) {
                chosen.push(TroubleKind::Warnings);
            }
            Ok(chosen)
        }
    }
}

fn unit_patterns(text: &str) -> Result<Vec<String>, Remedy> {
    let is_allowed = |character: char| character.is_ascii_alphanumeric() || r":-_.\@*?".contains(character);
    if !words(text).all(|name| name.chars().all(is_allowed)) {
        return Err("Give each unit's name as `systemctl --failed` shows it. A * stands for any text".into());
    }
    Ok(values::or_none(text, |text| Ok(words(text).map(String::from).collect()))?.unwrap_or_default())
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split([',', ' ', '\n']).filter(|word| !word.is_empty())
}
