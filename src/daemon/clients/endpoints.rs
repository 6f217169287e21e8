//! Creates the FIFO and the socket, or takes them from systemd. On exit, it removes what it created.

use std::fs::{self, DirBuilder, File, FileType, Metadata, OpenOptions, Permissions};
use std::io::{self, ErrorKind};
use std::os::fd::{AsRawFd, OwnedFd};
use std::os::unix::fs::{DirBuilderExt, FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt};
use std::os::unix::net::UnixListener;
use std::path::{Path, PathBuf};

use nix::errno::Errno;
use nix::fcntl::{FcntlArg, FlockArg, OFlag, fcntl, flock};
use nix::sys::stat::{Mode, umask};
use nix::unistd::{Uid, mkfifo};

use crate::config::TerminalSettings;
use crate::diagnostics::Failure;
use crate::linux::paths;
use crate::linux::{DisplayName, systemd};

const SOCKET_MODE: u32 = 0o660;
/// The group may not read it, because a second reader would take text away from the daemon.
const FIFO_MODE: u32 = 0o620;
const STICKY: u32 = 0o1000;

pub struct Endpoints {
    pub fifo: File,
    pub socket: UnixListener,
    pub created: CreatedPaths,
}

#[derive(Default)]
pub struct CreatedPaths {
    /// The paths to remove on exit, in reverse order.
    nodes: Vec<(PathBuf, Metadata)>,
    locked_folders: Vec<File>,
}

impl Endpoints {
    pub fn open(settings: &TerminalSettings, inherited: &[File]) -> Result<Self, Failure> {
        let mut created = CreatedPaths::default();
        let of_kind = |is_it: fn(&FileType) -> bool| {
            inherited
                .iter()
                .find(|file| file.metadata().is_ok_and(|node| is_it(&node.file_type())))
                .map(File::try_clone)
        };
        let socket = match of_kind(FileType::is_socket) {
            Some(file) => file.map(|file| UnixListener::from(OwnedFd::from(file))),
            None => created.socket(&settings.socket),
        };
        let socket = socket.map_err(|error| explain("socket", &settings.socket, &error))?;
        let fifo = of_kind(FileType::is_fifo).unwrap_or_else(|| created.fifo(&settings.fifo));
        let fifo = fifo.map_err(|error| explain("fifo", &settings.fifo, &error))?;
        for descriptor in [fifo.as_raw_fd(), socket.as_raw_fd()] {
            fcntl(descriptor, FcntlArg::F_SETFL(OFlag::O_NONBLOCK)).map_err(|error| {
                Failure::Other(format!("cannot use the FIFO or the socket: {error}. Check the socket units"))
            })?;
        }
        Ok(Self { fifo, socket, created })
    }
}

impl CreatedPaths {
    fn socket(&mut self, path: &Path) -> io::Result<UnixListener> {
        if let Ok(existing) = fs::symlink_metadata(path) {
            match paths::is_listening(path) {
                Ok(true) => return Err(ErrorKind::AddrInUse.into()),
                _ if !existing.file_type().is_socket() => return Err(ErrorKind::AlreadyExists.into()),
                Ok(false) => fs::remove_file(path)?,
                Err(error) => return Err(error),
            }
        }
        self.make(path, SOCKET_MODE, || UnixListener::bind(path))
    }

    fn fifo(&mut self, path: &Path) -> io::Result<File> {
        let open =
            |reading| OpenOptions::new().read(reading).write(true).custom_flags(OFlag::O_NONBLOCK.bits()).open(path);
        let existing = fs::metadata(path).ok();
        match &existing {
            Some(existing) if !existing.file_type().is_fifo() => return Err(ErrorKind::AlreadyExists.into()),
            Some(_) if belongs_to_service(path) => return Err(ErrorKind::AddrInUse.into()),
            // Reuse it, because writers may be waiting on it.
            Some(_) => {}
            None => self.make(path, FIFO_MODE, || Ok(mkfifo(path, Mode::from_bits_truncate(FIFO_MODE))?))?,
        }
        // Opening it for writing alone succeeds only while someone reads it.
        let other_reader = open(false).ok();
        // Open it for writing too, so that the daemon does not see end-of-file when a writer closes it.
        let fifo = open(true)?;
        // The lock distinguishes another daemon from any other reader.
        if flock(fifo.as_raw_fd(), FlockArg::LockExclusiveNonblock) == Err(Errno::EWOULDBLOCK) {
            return Err(ErrorKind::AddrInUse.into());
        }
        if other_reader.is_some() {
            log::warn!(
                "another program is reading {}, so some text will be lost. Find that program with `fuser -v`, and stop it",
                path.display()
            );
        }
        // If a killed daemon seems to have left this FIFO behind, remove it on exit.
        if existing
            .is_some_and(|existing| existing.mode() & 0o777 == FIFO_MODE && existing.uid() == Uid::effective().as_raw())
        {
            self.remember(path);
        }
        self.protect_from_tmpfiles(path);
        Ok(fifo)
    }

    /// systemd-tmpfiles does not clean up a locked folder, or a file in /tmp itself that has the sticky bit.
    fn protect_from_tmpfiles(&mut self, path: &Path) {
        let Ok(folder) = File::open(path.with_file_name(".")) else { return };
        if folder.metadata().is_ok_and(|folder| folder.mode() & STICKY != 0) {
            let _ = fs::metadata(path)
                .and_then(|node| fs::set_permissions(path, Permissions::from_mode(node.mode() | STICKY)));
        } else if flock(folder.as_raw_fd(), FlockArg::LockSharedNonblock).is_ok() {
            self.locked_folders.push(folder);
        }
    }

    fn make<T>(&mut self, path: &Path, mode: u32, create: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
        let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
        let folders: Vec<_> = path.ancestors().skip(1).take_while(is_missing).collect();
        for folder in folders.into_iter().rev() {
            DirBuilder::new().mode(0o755).create(folder)?;
            self.remember(folder);
        }
        if path.ancestors().any(paths::is_foreign) {
            return Err(ErrorKind::PermissionDenied.into());
        }
        // Set the mode with the umask, so that the node never exists with wider permissions.
        let usual = umask(Mode::from_bits_truncate(0o777 & !mode));
        let created = create();
        umask(usual);
        created.inspect(|_| self.remember(path))
    }

    fn remember(&mut self, path: &Path) {
        match fs::symlink_metadata(path) {
            Ok(node) if !node.is_symlink() => self.nodes.push((path.to_owned(), node)),
            _ => {}
        }
    }
}

impl Drop for CreatedPaths {
    fn drop(&mut self) {
        for (path, ours) in self.nodes.iter().rev() {
            let identity = |node: &Metadata| (node.dev(), node.ino(), node.file_type());
            // systemd takes over a FIFO that it finds.
            let is_taken_over = ours.file_type().is_fifo() && belongs_to_service(path);
            if !is_taken_over && fs::symlink_metadata(path).is_ok_and(|there| identity(&there) == identity(ours)) {
                // A folder stays if something else has been put in it.
                let _ = if ours.is_dir() { fs::remove_dir(path) } else { fs::remove_file(path) };
            }
        }
    }
}

fn belongs_to_service(path: &Path) -> bool {
    service_of(path).is_some()
}

fn service_of(path: &Path) -> Option<DisplayName> {
    DisplayName::of_system_path(path)
        .filter(|display| systemd::is_active(&[&display.unit(systemd::SOCKET), &display.unit(systemd::FIFO)]))
}

fn explain(setting: &str, path: &Path, error: &io::Error) -> Failure {
    let service = service_of(path);
    let path = path.display();
    if let (ErrorKind::AddrInUse, Some(display)) = (error.kind(), service) {
        let units = [systemd::SERVICE, systemd::SOCKET, systemd::FIFO].map(|unit| display.unit(unit)).join(" ");
        return Failure::Other(format!(
            "{path} is in use: it belongs to the lcdterm service. Set `fifo` and `socket` to other paths, or run `sudo systemctl stop {units}`"
        ));
    }
    Failure::Other(match error.kind() {
        ErrorKind::AddrInUse => format!(
            "{path} is in use: another daemon is already running there. Stop it, or set `{setting}` to another path"
        ),
        ErrorKind::AlreadyExists => {
            format!("{path} exists and is not a {setting}. Move it, or set `{setting}` to another path")
        }
        ErrorKind::InvalidInput => {
            format!("{path} is too long for a {setting}. Set `{setting}` to a path under 108 bytes")
        }
        _ => format!(
            "cannot create the {setting} {path}: {error}. Set `{setting}` to a path in a folder that you can write to"
        ),
    })
}
