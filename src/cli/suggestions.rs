//! Suggests the right command or option for a likely guess. clap only suggests names with a similar spelling.

use clap::error::{ContextKind, ErrorKind};

/// Each entry has the subcommands that it applies to ("" if the guess is a subcommand), the guesses, and the
/// suggestion.
const SUGGESTIONS: &[(&str, &[&str], &str)] = &[
    ("", &["status", "state", "info", "health", "read", "get"], "lcdterm show"),
    ("", &["print", "echo", "text", "say", "send", "display"], "lcdterm write"),
    ("", &["cls", "erase", "blank"], "lcdterm clear"),
    ("", &["light", "brightness", "dim", "color", "colour", "on", "off"], "lcdterm backlight"),
    ("", &["notify", "message", "popup"], "lcdterm alert"),
    ("", &["scroll", "ticker"], "lcdterm marquee"),
    ("", &["progress"], "lcdterm bar"),
    ("", &["char", "character", "custom", "define", "icon"], "lcdterm glyph"),
    ("", &["button", "buttons"], "lcdterm keys"),
    ("", &["ls", "displays"], "lcdterm list"),
    ("", &["install", "init", "config", "configure", "detect", "scan"], "sudo lcdterm setup"),
    ("", &["test", "diagnose"], "sudo lcdterm doctor"),
    ("", &["run", "daemon"], "lcdterm serve"),
    ("", &["simulate", "simulator", "demo"], "lcdterm serve --simulate"),
    ("", &["start"], "sudo systemctl start lcdterm"),
    ("", &["stop"], "sudo systemctl stop lcdterm"),
    ("", &["restart"], "sudo systemctl restart lcdterm"),
    ("", &["reload"], "sudo systemctl reload lcdterm"),
    ("", &["log", "logs"], "journalctl -u lcdterm"),
    ("", &["version"], "lcdterm --version"),
    ("write", &["--center", "--centre", "--centered", "--centred", "--middle"], "--align center"),
    ("write", &["--left"], "--align left"),
    ("write", &["--right"], "--align right"),
    ("write", &["--col", "--column", "--pos", "--position"], "--at ROW,COL"),
    ("write", &["--word-wrap", "--wordwrap", "--words"], "--wrap=words"),
    ("write", &["--no-wrap", "--nowrap"], "--wrap=no"),
    ("write", &["--no-scroll"], "--scroll=no"),
    ("write marquee bar big menu", &["--color", "--colour"], "lcdterm backlight COLOR"),
    ("write marquee bar big", &["--line"], "--row N"),
    ("write alert marquee bar big", &["--time", "--timeout", "--duration", "--seconds"], "--for TIME"),
    ("menu keys", &["--for", "--wait"], "--timeout TIME"),
    ("bar", &["--text", "--title"], "--label TEXT"),
];

/// A message to print instead of clap's, if `error` is about one of the guesses.
pub fn explain(error: &clap::Error, subcommand: &str) -> Option<String> {
    let (context, scope, problem) = match error.kind() {
        ErrorKind::InvalidSubcommand => (ContextKind::InvalidSubcommand, "", "there is no command".into()),
        ErrorKind::UnknownArgument => (ContextKind::InvalidArg, subcommand, format!("`{subcommand}` has no option")),
        _ => return None,
    };
    let guess = error.get(context)?.to_string();
    let (_, _, meant) = SUGGESTIONS
        .iter()
        .find(|(scopes, guesses, _)| scopes.split(' ').any(|name| name == scope) && guesses.contains(&&*guess))?;
    Some(format!("{problem} `{guess}`. Did you mean `{meant}`?"))
}
