//! A client's errors. Each one names the cause and what to do about it.

use std::io;
use std::path::PathBuf;

use crate::diagnostics::Failure;
use crate::linux::DisplayName;
use crate::protocol::ErrorCode;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("{}", explain_no_daemon(.0, .1))]
    NoDaemon(Vec<PathBuf>, Vec<DisplayName>),
    #[error("{0}")]
    UnknownDisplay(String),
    #[error("{0} is not a socket. Give the path of the daemon's socket, which is in the same folder as its FIFO")]
    NotASocket(PathBuf),
    #[error(
        "no permission to use {0}. Join its group (`sudo usermod -aG lcd $USER` for the system's daemon) and log in again"
    )]
    NoPermission(PathBuf),
    #[error("cannot connect to {0}: {1}. Check --socket and LCDTERM_SOCKET")]
    CannotConnect(PathBuf, io::Error),
    #[error("the program listening at {0} is not lcdterm. Check --socket and LCDTERM_SOCKET")]
    NotLcdterm(PathBuf),
    #[error("the daemon at {0} does not answer. {1}")]
    NoAnswer(PathBuf, Owner),
    #[error("the daemon at {0} has closed the connection. {1}")]
    Closed(PathBuf, Owner),
    #[error("the daemon at {} has closed the connection, and has not come back within {} seconds. {}", .0.display(), super::TIMEOUT.as_secs(), .1)]
    NotBack(PathBuf, Owner),
    #[error("the daemon has the text, and will show it when the display is available: {0}")]
    NoDisplay(String),
    #[error("{message}")]
    Refused { code: ErrorCode, message: String },
}

/// `others` are the named displays, one of which the user may have meant.
fn explain_no_daemon(sockets: &[PathBuf], others: &[DisplayName]) -> String {
    let sockets: Vec<_> = sockets.iter().map(|path| path.to_string_lossy()).collect();
    let mut message = format!(
        "no daemon is listening at {}.\nStart one with `sudo systemctl start lcdterm`, `lcdterm serve` or `lcdterm serve --simulate`",
        sockets.join(" or ")
    );
    message += ".\nIf you have not set up the display yet, run `sudo lcdterm setup`";
    for display in others {
        message += &format!(".\nFor the display named {display}, add --display {display}");
    }
    message
}

/// Who created the socket. That decides where the user can find the daemon's log.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Owner {
    #[error("To see its log, run `journalctl -u lcdterm`")]
    Systemd,
    #[error("It was started by hand, as process {0}. Check its output for errors")]
    Process(i32),
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::Refused { code, message }
                if !matches!(code, ErrorCode::Busy | ErrorCode::Forbidden | ErrorCode::NoButtons) =>
            {
                Self::Usage(message)
            }
            _ => Self::Other(error.to_string()),
        }
    }
}
