//! Formats the daemon's report for a person to read.

use std::io::{self, IsTerminal};

use crate::diagnostics::harmless;
use crate::linux::{advice, process};
use crate::protocol::{BacklightControl, ChangedMode, LayerReport, LayerRole, Report};
use crate::window::{boxed, in_common_fonts};

const MANY_CONNECTIONS: usize = 8;

/// The rows in a box.
pub fn picture(report: &Report) -> String {
    let on_terminal = io::stdout().is_terminal();
    let shown = |character| printable(if on_terminal { in_common_fonts(character) } else { character });
    let rows = report.rows.iter().map(|row| row.chars().map(shown).collect());
    boxed(rows, report.columns, "").join("\n")
}

pub fn everything(report: &Report) -> String {
    let mut lines = vec![health(report)];
    if !report.stand_ins.is_empty() {
        let characters: String = report.stand_ins.join(" ").chars().map(printable).collect();
        lines.push(format!(
            "stand-ins are in use for: {characters}\nThis text needs more than the display's eight custom characters, so similar characters are shown instead"
        ));
    }
    if !report.missing.is_empty() {
        let characters: String = report.missing.join(" ").chars().map(printable).collect();
        let remedy =
            if report.romanize { "" } else { ". To spell out other scripts in Latin letters, set `romanize = true`" };
        lines.push(format!("shown as ? on the display: {characters}\nThe display has no such characters{remedy}"));
    }
    if !report.modes.is_empty() {
        let modes: Vec<_> = report.modes.iter().map(|&mode| describe_mode(mode)).collect();
        lines.push(format!("modes: {}. To undo them, run `lcdterm reset`", modes.join("; ")));
    }
    lines.extend(report.layer_list.iter().map(layer));
    let heavy_users = report.processes.iter().filter(|process| process.connections >= MANY_CONNECTIONS);
    lines.extend(
        heavy_users.map(|user| format!("{} holds {} connections", process::describe(user.pid), user.connections)),
    );
    // The picture is the user's text, which must stay as it is.
    format!("{}\n{}", picture(report), harmless(&advice::adapt(&lines.join("\n"))))
}

fn describe_mode(mode: ChangedMode) -> &'static str {
    match mode {
        ChangedMode::DisplayOff => "the display is off",
        ChangedMode::OneLine => "one-line mode, which leaves part of the display dark",
        ChangedMode::TwoLines => "two-line mode, which makes this display faint",
        ChangedMode::TallFont => "the tall font",
        ChangedMode::Shifted => "the display is shifted sideways",
        ChangedMode::Cursor => "the cursor is on",
        ChangedMode::FifoWrap => "the FIFO's wrapping differs from the setting",
        ChangedMode::FifoScroll => "the FIFO's scrolling differs from the setting",
        ChangedMode::FifoEncoding => "the FIFO's encoding differs from the setting",
        ChangedMode::FifoWake => "the FIFO's text does not wake the backlight",
    }
}

fn layer(layer: &LayerReport) -> String {
    let LayerReport { priority, row, column, rows, columns, .. } = layer;
    let what = match layer.kind {
        LayerRole::Client => format!("layer of {columns}x{rows} at {row},{column}, priority {priority}"),
        LayerRole::Timed => format!("timed layer of {columns}x{rows} at {row},{column}, priority {priority}"),
        LayerRole::Warning => "warning".into(),
        LayerRole::Menu => "menu".into(),
        LayerRole::ClosedMenu => "picture of a closed menu".into(),
        LayerRole::Alert => "alert".into(),
    };
    // The daemon's sandbox hides other processes from it, so their names are looked up here.
    let owner = match layer.pid {
        Some(pid) if layer.connected => process::describe(pid),
        Some(pid) => format!("process {pid}"),
        None => "the FIFO".into(),
    };
    let left = layer.seconds_left.map(|seconds| format!(", {seconds} s left")).unwrap_or_default();
    format!("{what}, from {owner}{left}")
}

pub fn health(report: &Report) -> String {
    let rom = report.rom.name();
    let Report { repairs, clients, layers, .. } = report;
    let on = |on| if on { "on" } else { "off" };
    let chip = report.chip.as_ref().map(|chip| format!(" on {chip}")).unwrap_or_default();
    let mut problems: Vec<_> = report.problem.iter().chain(&report.mistake).collect();
    problems.dedup();
    let problem: String = problems.into_iter().flat_map(|problem| ["\nproblem: ", problem]).collect();
    let mut backlight = match report.backlight_control {
        // The daemon has never reached the hardware, so the backlight is as something else left it.
        _ if report.chip.is_none() => "unknown".into(),
        BacklightControl::None => "not controlled".into(),
        BacklightControl::Pwm if report.backlight => format!("{}%", report.brightness),
        _ => String::from(on(report.backlight)),
    };
    if report.backlight {
        backlight.extend(report.color.iter().map(|color| format!(" ({color})")));
    }
    format!(
        "{}{chip}, ROM {rom}, display {}, backlight {backlight}\nrepairs: {repairs}, clients: {clients}, layers: {layers}{problem}",
        report.mode.description(report.i2c),
        on(report.display),
    )
}

/// Shows a custom character as its slot's number in subscript, and keeps control characters away from the terminal.
fn printable(character: char) -> char {
    let custom = "₀₁₂₃₄₅₆₇".chars().nth(character as usize);
    custom.unwrap_or(if character.is_control() { char::REPLACEMENT_CHARACTER } else { character })
}
