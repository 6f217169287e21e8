//! A connection to the daemon, as the subcommands use it.

use std::io::{self, BufRead, BufReader, ErrorKind, Write};
use std::os::unix::fs::FileTypeExt;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::failure::Failure;
use crate::paths;
use crate::protocol::{Mode, Reply, Report, encode};
use crate::units::Size;

/// Long enough for systemd to restart the daemon on a slow board.
const PATIENCE: Duration = Duration::from_secs(10);
const LONGEST_REPLY: usize = 64 * 1024;

pub struct Client {
    socket: BufReader<UnixStream>,
    path: PathBuf,
    /// Once the daemon has answered, what it refuses is the request and not the connection.
    is_admitted: bool,
}

impl Client {
    pub fn connect(given: Option<&Path>) -> Result<Self, Failure> {
        let candidates = paths::sockets(given);
        for path in &candidates {
            let connected = UnixStream::connect(path).and_then(|socket| {
                socket.set_read_timeout(Some(PATIENCE))?;
                socket.set_write_timeout(Some(PATIENCE))?;
                Ok(socket)
            });
            let place = path.display();
            return Err(Failure::Other(match connected {
                Ok(socket) => {
                    return Ok(Self { socket: BufReader::new(socket), path: path.clone(), is_admitted: false });
                }
                Err(_) if path.metadata().is_ok_and(|node| !node.file_type().is_socket()) => {
                    format!("{place} is not a socket. Give the daemon's socket, which lies beside its FIFO")
                }
                Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::ConnectionRefused) => continue,
                Err(error) if error.kind() == ErrorKind::PermissionDenied => format!(
                    "no permission to use {place}. Join its group (`sudo usermod -aG lcd $USER` for the system's daemon) and log in again"
                ),
                Err(error) => format!("cannot connect to {place}: {error}. Check --socket and LCDTERM_SOCKET"),
            }));
        }
        let tried = candidates.iter().map(|path| path.display().to_string()).collect::<Vec<_>>().join(" or ");
        Err(Failure::Other(format!(
            "no daemon is listening at {tried}.\nStart one with `sudo systemctl start lcdterm`, `lcdterm serve` or `lcdterm serve --simulate`"
        )))
    }

    pub fn send(&mut self, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
        let Err(error) = self.socket.get_mut().write_all(bytes.as_ref()) else { return Ok(()) };
        // A daemon that hangs up may have said why.
        let reason = if error.kind() == ErrorKind::BrokenPipe { self.receive().err() } else { None };
        Err(reason.unwrap_or_else(|| self.lost(&error)))
    }

    pub fn size(&mut self) -> Result<Size, Failure> {
        self.send(encode::ASK_SIZE)?;
        match self.receive()? {
            Reply::Size(size) => Ok(size),
            _ => Err(self.stranger()),
        }
    }

    pub fn report(&mut self) -> Result<Report, Failure> {
        self.send(encode::own("show"))?;
        self.receive_report()
    }

    /// Sends the last bytes, and returns when all is on the glass or with the first refusal.
    pub fn finish(&mut self, bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
        self.send([bytes.as_ref(), encode::own("show").as_bytes(), encode::ASK_SHOWN.as_bytes()].concat())?;
        if let Report { mode: Mode::Waiting, problem, .. } = self.receive_report()? {
            return Err(Failure::Other(format!(
                "the daemon has the text, and will show it when it gets the display back: {}",
                problem.unwrap_or_default()
            )));
        }
        if self.receive()? == Reply::Shown { Ok(()) } else { Err(self.stranger()) }
    }

    /// Waits for `time`, but fails as soon as the daemon leaves or refuses something.
    pub fn idle(&mut self, time: Duration) -> Result<(), Failure> {
        let timeout = |client: &Self, time| {
            client.socket.get_ref().set_read_timeout(Some(time)).map_err(|error| client.lost(&error))
        };
        timeout(self, time.max(Duration::from_millis(1)))?;
        let silent = self
            .socket
            .fill_buf()
            .is_err_and(|error| matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted));
        timeout(self, PATIENCE)?;
        if silent { Ok(()) } else { self.receive().map(drop) }
    }

    fn receive_report(&mut self) -> Result<Report, Failure> {
        match self.receive()? {
            Reply::Report(report) => Ok(*report),
            _ => Err(self.stranger()),
        }
    }

    fn receive(&mut self) -> Result<Reply, Failure> {
        let mut bytes = Vec::new();
        while !Reply::is_complete(&bytes) && bytes.len() < LONGEST_REPLY {
            let mut byte = [0];
            io::Read::read_exact(&mut self.socket, &mut byte).map_err(|error| self.lost(&error))?;
            bytes.extend(byte);
        }
        match Reply::decode(&bytes) {
            Some(Reply::Error(reason)) if self.is_admitted => Err(Failure::Usage(reason)),
            Some(Reply::Error(reason)) => Err(Failure::Other(reason)),
            reply => reply.inspect(|_| self.is_admitted = true).ok_or_else(|| self.stranger()),
        }
    }

    fn lost(&self, error: &io::Error) -> Failure {
        let what = if error.kind() == ErrorKind::WouldBlock { "does not answer" } else { "has closed the connection" };
        Failure::Other(format!("the daemon at {} {what}. See its log (`journalctl -u lcdterm`)", self.path.display()))
    }

    fn stranger(&self) -> Failure {
        Failure::Other(format!(
            "what answers at {} is not lcdterm. Check --socket and LCDTERM_SOCKET",
            self.path.display()
        ))
    }
}
