//! The details of this machine that a bug report needs.

use std::fs;

use crate::config::{RawSettings, dashboard};
use crate::linux::gpio::header::board_model;

pub fn describe() -> String {
    let read = |path: &str| fs::read_to_string(path).ok().map(|text| text.trim_matches(['\0', '\n']).to_owned());
    let board = board_model().or_else(|| read("/sys/class/dmi/id/product_name"));
    let release = read("/etc/os-release").unwrap_or_default();
    let system = release.lines().find_map(|line| line.strip_prefix("PRETTY_NAME=")).map(|name| name.trim_matches('"'));
    format!(
        "Version: lcdterm {} ({})\nBoard: {}\nKernel: Linux {}\nSystem: {}",
        env!("CARGO_PKG_VERSION"),
        std::env::consts::ARCH,
        board.as_deref().unwrap_or("unknown"),
        read("/proc/sys/kernel/osrelease").as_deref().unwrap_or("unknown"),
        system.unwrap_or("unknown")
    )
}

/// The dashboard's settings are left out, because people paste this in public and its commands may hold passwords.
pub fn describe_settings(raw: &RawSettings) -> String {
    let mut raw = raw.clone();
    dashboard::KEYS.iter().for_each(|key| raw.remove(key));
    let lines: String = raw.to_toml().lines().flat_map(|line| ["\n    ", line]).collect();
    format!("Settings of the display \"{}\":{}", raw.display, if lines.is_empty() { " all defaults" } else { &lines })
}
