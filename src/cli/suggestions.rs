//! Suggests the right command or option for a likely guess. clap only suggests names with a similar spelling.

use clap::error::{ContextKind, ErrorKind};

/// Each entry has the subcommands that it applies to ("" if the guess stands in place of one), the guesses, and the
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
    ("", &["edit", "entry", "prompt", "ask", "password"], "lcdterm input"),
    ("", &["slider", "spin", "value"], "lcdterm number"),
    ("", &["ls", "displays"], "lcdterm list"),
    ("", &["install", "init", "config", "configure", "detect", "scan"], "sudo lcdterm setup"),
    ("", &["test", "diagnose"], "sudo lcdterm doctor"),
    ("", &["run", "daemon"], "lcdterm serve"),
    ("", &["simulate", "--simulate", "simulator", "demo"], "lcdterm serve --simulate"),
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
    ("write marquee bar big", &["--line", "-r"], "--row N"),
    ("write alert marquee bar big", &["--time", "--timeout", "--duration", "--seconds"], "--for TIME"),
    ("write alert marquee bar big", &["--size"], "lcdterm serve --size COLUMNSxROWS"),
    ("clear", &["--row", "--line"], "lcdterm write --row N ''"),
    ("menu number input keys", &["--for", "--wait"], "--timeout TIME"),
    ("bar", &["--text", "--title"], "--label TEXT"),
];

/// What an argument that a subcommand has no place for was probably meant to be.
const EXTRA_ARGUMENTS: &[(&str, &str)] = &[
    ("marquee big", "Put quotes around text that has spaces"),
    ("bar", "Give the label as --label TEXT"),
    ("dashboard", "Give a page as --page TEMPLATE"),
    ("dismiss", "To end layers too, give --all. To choose a display, give --display NAME"),
    ("show clear reset list keys check doctor setup", "To choose a display, give --display NAME"),
];

/// A message to print instead of clap's, if `error` is about one of the guesses. `first` is the first argument.
pub fn explain(error: &clap::Error, first: &str) -> Option<String> {
    let context = match error.kind() {
        ErrorKind::InvalidSubcommand => ContextKind::InvalidSubcommand,
        ErrorKind::UnknownArgument => ContextKind::InvalidArg,
        _ => return None,
    };
    let guess = error.get(context)?.to_string();
    let is_in_place_of_subcommand = context == ContextKind::InvalidSubcommand || first.starts_with('-');
    let subcommand = if is_in_place_of_subcommand { "" } else { first };
    let applies = |subcommands: &str| subcommands.split(' ').any(|name| name == subcommand);
    if !subcommand.is_empty() && !guess.starts_with('-') {
        let (_, remedy) = EXTRA_ARGUMENTS.iter().find(|(subcommands, _)| applies(subcommands))?;
        return Some(format!("`{guess}` is one argument too many for `{subcommand}`. {remedy}"));
    }
    let (_, _, meant) =
        SUGGESTIONS.iter().find(|(subcommands, guesses, _)| applies(subcommands) && guesses.contains(&&*guess))?;
    let problem =
        if subcommand.is_empty() { "there is no command".into() } else { format!("`{subcommand}` has no option") };
    Some(format!("{problem} `{guess}`. Did you mean `{meant}`?"))
}
