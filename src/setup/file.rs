//! The configuration file that setup edits.

use std::io;
use std::path::{Path, PathBuf};

use nix::errno::Errno;
use nix::unistd::{AccessFlags, Uid, access};

use super::dialogue::{cancelled, confirm, say};
use super::{gpio, wiring};
use crate::config::i2c::{BACKPACK, BUS, I2C, KHZ};
use crate::config::{ConfigError, Document, RawSettings, Settings};
use crate::dashboard;
use crate::diagnostics::Failure;
use crate::linux::atomic_file;

pub struct ConfigFile {
    pub path: PathBuf,
    document: Document,
    had_settings: bool,
}

impl ConfigFile {
    /// Fails now if the file could not be saved later.
    pub fn open(named: &Path) -> Result<Self, Failure> {
        let path = named.canonicalize().or_else(|_| std::path::absolute(named)).unwrap_or(named.into());
        let folder = path.ancestors().skip(1).find(|folder| folder.exists()).unwrap_or(&path);
        access(folder, AccessFlags::W_OK).map_err(|error| cannot_write(&path, &error.into()))?;
        let document = if path.exists() { Document::read(&path)? } else { Document::new(&path, "") };
        Ok(Self { path, document, had_settings: false })
    }

    pub fn had_no_settings(&self) -> bool {
        !self.had_settings
    }

    /// The flags come first, since they may fix the file. Only a person may decide to drop a line that is still wrong.
    pub fn merge_with(&mut self, flags: &RawSettings, is_interactive: bool) -> Result<RawSettings, Failure> {
        loop {
            let error = match self.document.settings() {
                Ok(settings) => {
                    self.had_settings = !settings.is_empty();
                    let mut raw = wiring::merge(settings, flags.clone());
                    if is_interactive {
                        gpio::ask_logic_if_missing(&mut raw)?;
                    }
                    match check(&raw, is_interactive) {
                        Ok(()) => return Ok(raw),
                        Err(error) => error,
                    }
                }
                Err(error) => error,
            };
            let line = match error.line() {
                Some(line) if is_interactive => line,
                _ => return Err(Failure::Configuration(format!("{}\nNothing was changed", sentence(&error)))),
            };
            say(&sentence(&error));
            if !confirm("Turn that line into a comment, and continue without it?", false)? {
                return Err(cancelled("the configuration has an error"));
            }
            self.document.comment_out(line);
        }
    }

    pub fn save(&self, settings: &RawSettings) -> Result<(), Failure> {
        let mut document = self.document.clone();
        document.apply(settings)?;
        // The service reads it as a user of its own.
        let outcome = atomic_file::create_folder(self.path.parent().unwrap_or(&self.path), 0o755)
            .and_then(|()| atomic_file::update_and_keep(&self.path, document.bytes()));
        let kept = outcome.map_err(|error| cannot_write(&self.path, &error))?;
        say(&format!("\nThe settings are saved in {}.", self.path.display()));
        if let Some(kept) = kept {
            say(&format!("The previous file is kept as {}.", kept.display()));
        }
        Ok(())
    }
}

/// An error in a dashboard page cannot harm the hardware, so interactive setup only warns about it.
fn check(raw: &RawSettings, is_interactive: bool) -> Result<(), ConfigError> {
    let mut complete = raw.clone();
    // These need an address, which a later question finds.
    if is_interactive && raw.get(&I2C) == Ok(None) {
        [&BUS.key, &KHZ.key, &BACKPACK.key].into_iter().for_each(|key| complete.remove(key));
    }
    if is_interactive { Settings::without_hardware(&complete) } else { Settings::new(&complete) }?;
    match dashboard::check(raw) {
        Err(error) if is_interactive => {
            say(&format!("{}\nThe dashboard shows its default pages until you fix that.", sentence(&error)))
        }
        outcome => outcome?,
    }
    Ok(())
}

fn sentence(error: &ConfigError) -> String {
    let text = error.to_string();
    if text.ends_with('?') { text } else { text + "." }
}

pub fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    let remedy = match error.raw_os_error().map(Errno::from_i32) {
        Some(Errno::EROFS) => "Make the file system writable first, for example with `sudo mount -o remount,rw /`",
        Some(Errno::EACCES | Errno::EPERM) if !Uid::effective().is_root() => "Run the same command with sudo",
        Some(Errno::ENOSPC | Errno::EDQUOT) => "Free some space on the disk",
        _ => "Check the file and its folder",
    };
    Failure::Other(format!("cannot write {}: {error}. {remedy}", path.display()))
}
