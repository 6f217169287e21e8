//! Where the FIFO and the socket are when nobody says otherwise.

use std::env;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use nix::unistd::Uid;

const SYSTEM_FOLDER: &str = "/run/lcdterm";

/// Where a daemon of this user makes them.
pub fn own_folder() -> PathBuf {
    if Uid::effective().is_root() { SYSTEM_FOLDER.into() } else { user_folder() }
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
