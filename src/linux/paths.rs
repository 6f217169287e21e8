//! Where the FIFO and the socket are when nobody says otherwise.

use std::env;
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::os::unix::net::UnixDatagram;
use std::path::{Path, PathBuf};

use nix::errno::Errno;
use nix::unistd::Uid;

const SYSTEM_FOLDER: &str = "/run/lcdterm";

/// Where a daemon of this user makes them. Root's simulator leaves the system's to a daemon that has them.
pub fn own_folder(simulate: bool) -> PathBuf {
    let is_taken = || is_listening(&Path::new(SYSTEM_FOLDER).join("socket")).unwrap_or(false);
    if Uid::effective().is_root() && !(simulate && is_taken()) { SYSTEM_FOLDER.into() } else { user_folder() }
}

/// Whether `path` leads into the folder that the service uses.
pub fn is_systems(path: &Path) -> bool {
    path.canonicalize().is_ok_and(|path| path.parent() == Some(Path::new(SYSTEM_FOLDER)))
}

/// Finds out without a connection, which would make systemd start the service.
pub fn is_listening(socket: &Path) -> io::Result<bool> {
    match UnixDatagram::unbound()?.connect(socket) {
        Err(error) if error.kind() == ErrorKind::ConnectionRefused => Ok(false),
        Err(error) if error.raw_os_error() != Some(Errno::EPROTOTYPE as i32) => Err(error),
        _ => Ok(true),
    }
}

/// Root's `echo` makes a regular file there while the link is gone, which then swallows all text.
pub fn warn_of_stray_device_file() {
    if Path::new("/dev/lcd").symlink_metadata().is_ok_and(|node| node.is_file()) {
        log::warn!(
            "/dev/lcd is a regular file, so text that is written there goes nowhere. Run `sudo systemctl restart lcdterm`"
        );
    }
}

/// The sockets that a client tries, in order.
pub fn sockets(given: Option<&Path>) -> Vec<PathBuf> {
    let named = given
        .map(PathBuf::from)
        .or_else(|| env::var_os("LCDTERM_SOCKET").filter(|path| !path.is_empty()).map(PathBuf::from));
    let own = || Some(user_folder()).filter(|folder| !is_foreign(folder));
    named.map_or_else(
        || own().into_iter().chain([SYSTEM_FOLDER.into()]).map(|folder| folder.join("socket")).collect(),
        |path| vec![path],
    )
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
