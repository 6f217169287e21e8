//! From an installed package to a working display: asks, tests, writes the configuration and starts the service.

mod dialogue;
mod sight;
mod wiring;

use std::path::Path;

use nix::sys::signal::{SigSet, Signal};
use nix::unistd::{AccessFlags, access};

use crate::config::i2c::{BACKPACK, I2C};
use crate::config::wiring::{LINE_KEYS, SIMULATE};
use crate::config::{self, DEFAULT_FILE, RawSettings, Settings, edit};
use crate::diagnostics::Failure;
use crate::doctor::{HardwareLease, backpack};
use crate::hardware::{self, Connector};
use crate::linux::atomic_file::{self, Survives};
use crate::linux::systemd;
use crate::types::Light;
use dialogue::say;

const DASHBOARD: &str = "lcdterm-dashboard.service";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    Ask,
    /// The flags say it all.
    Silent,
}

pub fn run(flags: RawSettings, file: Option<&Path>, manner: Manner) -> Result<(), Failure> {
    let named = file.unwrap_or(Path::new(DEFAULT_FILE));
    let path = named.canonicalize().or_else(|_| std::path::absolute(named)).unwrap_or(named.into());
    let folder = path.parent().unwrap_or(&path);
    if let Err(error) = access(folder, AccessFlags::W_OK) {
        return Err(Failure::Other(format!(
            "cannot write {}: {}. Run `sudo lcdterm setup`",
            path.display(),
            error.desc()
        )));
    }
    let (text, before) = read_usable_lines(&path)?;
    let mut kept = before.clone();
    if flags.is_given(&I2C.key) && flags.get(&I2C)?.is_some() != kept.get(&I2C)?.is_some() {
        wiring::forget_wiring(&mut kept, flags.get(&I2C)?.is_some());
    }
    let raw = config::merge(kept, flags);

    let settings = if manner == Manner::Ask { wiring::settle(raw)? } else { Settings::new(&raw)? };
    hardware::check(&settings)?;
    let lease = HardwareLease::take(&settings);
    drop(Connector::new(&settings).connect(Light::FULL)?);
    let mut after = if manner == Manner::Ask { sight::settle(settings)? } else { with_board_found(settings)? }.raw;
    after.remove(&SIMULATE.key);

    // From here on, Ctrl-C would leave it half done.
    let _ = SigSet::from_iter([Signal::SIGINT]).thread_block();
    // The service reads it as a user of its own.
    atomic_file::replace(&path, edit::apply(&text, &before, &after).as_bytes(), 0o644, Survives::PowerCut).map_err(
        |error| Failure::Other(format!("cannot write {}: {error}. Check that the disk has room", path.display())),
    )?;
    say(&format!("\nThe settings are in {}.", path.display()));
    let outcome = if named == Path::new(DEFAULT_FILE) && systemd::is_running() {
        start_service()
    } else {
        say(&format!("Start the daemon with: lcdterm serve --config {}", path.display()));
        Ok(())
    };
    drop(lease);
    outcome
}

/// A line that is wrong in itself is turned into a comment, so that setup can mend a file too.
fn read_usable_lines(path: &Path) -> Result<(String, RawSettings), Failure> {
    let mut text = if path.exists() { config::read_text(path)? } else { String::new() };
    loop {
        let error = match config::parse(&text, path).and_then(|raw| Settings::new(&raw).map(|_| raw)) {
            Ok(raw) => return Ok((text, raw)),
            Err(error) => error,
        };
        text = edit::comment_out(&text, error.line().ok_or(error.clone())?);
        say(&format!("{error}\nThat line will be turned into a comment."));
    }
}

/// If no board and no bit is given, reading may tell which it is.
fn with_board_found(settings: Settings) -> Result<Settings, Failure> {
    let is_described = LINE_KEYS.iter().chain([&BACKPACK.key]).any(|key| settings.raw.is_given(key));
    match if is_described { None } else { backpack::other_board(&settings) } {
        Some(board) => Ok(backpack::with_board(&settings, board)?),
        None => Ok(settings),
    }
}

fn start_service() -> Result<(), Failure> {
    let units = [systemd::SERVICE, DASHBOARD];
    if ![&["--quiet", "enable"][..], &["restart"]].iter().all(|verb| systemd::systemctl(&[verb, &units[..]].concat())) {
        return Err(Failure::Other(
            "the settings are saved, but the service did not start. See `systemctl status lcdterm`".into(),
        ));
    }
    say("The service is running, and starts at every boot. The display shows this Pi's name and address.");
    say(
        "To write to it without sudo, run `sudo usermod -aG lcd $USER` and log in again. Then try: lcdterm alert Hello",
    );
    Ok(())
}
