//! The default paths of the FIFO and the socket.

use std::env;
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixDatagram;
use std::path::{Path, PathBuf};

use nix::errno::Errno;
use nix::unistd::Uid;

use super::DisplayName;

/// Where this user's daemon creates them. A simulator run by root avoids the system folder if a daemon is using it.
pub fn own_folder(display: &DisplayName, simulate: bool) -> PathBuf {
    let is_taken = || is_listening(&display.system_folder().join("socket")).unwrap_or(false);
    if Uid::effective().is_root() && !(simulate && is_taken()) {
        display.system_folder()
    } else {
        display.folder_in(user_folder())
    }
}

/// Checks without making a connection, which would make systemd start the service.
pub fn is_listening(socket: &Path) -> io::Result<bool> {
    match UnixDatagram::unbound()?.connect(socket) {
        Err(error) if error.kind() == ErrorKind::ConnectionRefused => Ok(false),
        Err(error) if error.raw_os_error() != Some(Errno::EPROTOTYPE as i32) => Err(error),
        _ => Ok(true),
    }
}

/// If root writes to /dev/lcd while the link is missing, that creates a regular file, which then receives all text.
pub fn warn_of_stray_device_file(display: &DisplayName) {
    if display.device().symlink_metadata().is_ok_and(|node| node.is_file()) {
        log::warn!(
            "{} is a regular file, so text written to it does not reach the display. Run `sudo systemctl restart lcdterm`",
            display.device().display()
        );
    }
}

/// The sockets that a display can have: that of this user's own daemon, and then the system's.
pub fn sockets(display: &DisplayName) -> Vec<PathBuf> {
    let own = trusted_user_folder().map(|folder| display.folder_in(folder));
    own.into_iter().chain([display.system_folder()]).map(|folder| folder.join("socket")).collect()
}

pub fn named_displays() -> Vec<DisplayName> {
    DisplayName::all_named(trusted_user_folder().as_slice())
}

/// Says that `display` does not exist, and which do. `None` if it does.
pub fn unknown_display(display: &DisplayName) -> Option<String> {
    let named = named_displays();
    let name = display.name()?;
    if named.contains(display) {
        return None;
    }
    let names: Vec<_> = [DisplayName::default()].iter().chain(&named).map(DisplayName::to_string).collect();
    let names = names.join(", ");
    Some(format!(
        "there is no display named {name}. The displays are: {names}. To add it, run `sudo lcdterm setup --display {name}`"
    ))
}

fn trusted_user_folder() -> Option<PathBuf> {
    Some(user_folder()).filter(|folder| !is_foreign(folder))
}

/// Whether `folder` is this user's by name, but was put in /tmp by someone else.
pub fn is_foreign(folder: &Path) -> bool {
    folder == shared_tmp_folder()
        && folder.symlink_metadata().is_ok_and(|folder| folder.uid() != Uid::effective().as_raw())
}

fn user_folder() -> PathBuf {
    // Containers, cron and su have no runtime folder.
    let runtime = env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from).filter(|folder| folder.is_absolute());
    runtime.map_or_else(shared_tmp_folder, |folder| folder.join("lcdterm"))
}

fn shared_tmp_folder() -> PathBuf {
    format!("/tmp/lcdterm-{}", Uid::effective()).into()
}
