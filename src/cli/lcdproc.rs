//! `lcdterm lcdproc`.

use std::io::{self, ErrorKind};
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};

use super::options::Socket;
use crate::diagnostics::Failure;
use crate::linux::systemd;
use crate::protocol::Encoding;
use crate::{config, lcdproc};

const PORT: u16 = 13666;
const NOTES: &str = "This command replaces LCDd, so that clients such as lcdproc and lcdexec run unchanged. \
    To open their menus, press the escape button, or hold enter for a second.\n\n\
    The protocol has no authentication. Anyone who can reach the address can draw on the display and read its buttons.";

#[derive(clap::Args)]
#[command(after_help = NOTES)]
pub struct Args {
    /// The address and port to listen on. Use 0.0.0.0 to accept clients on other machines
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:13666", value_parser = address)]
    listen: SocketAddr,
    /// The encoding of the clients' text: utf-8, latin-1, or raw for the display's ROM codes.
    /// By default, text is UTF-8 if it is valid UTF-8, and Latin-1 otherwise
    #[arg(long, value_name = "NAME", value_parser = config::encoding)]
    encoding: Option<Encoding>,
    #[command(flatten)]
    socket: Socket,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let (listener, address) = listen(self.listen).map_err(|error| explain(self.listen, &error))?;
        log::info!("serving LCDproc's protocol on {address}");
        if !address.ip().is_loopback() {
            log::warn!(
                "the protocol has no authentication: anyone who can reach {address} can use the display and its buttons"
            );
        }
        systemd::ready();
        lcdproc::serve(listener, self.socket.address(), self.encoding)
    }
}

/// The host or the port may be left out.
fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let text = text.trim().replace("localhost", "127.0.0.1");
    let host_alone = |_| text.trim_matches(['[', ']']).parse().map(|host: IpAddr| (host, PORT).into());
    let port_alone = |_| text.trim_start_matches(':').parse().map(|port: u16| (Ipv4Addr::LOCALHOST, port).into());
    text.parse()
        .or_else(host_alone)
        .or_else(port_alone)
        .or(Err("Use a numeric IP address and a port up to 65535, such as 127.0.0.1:13666"))
}

fn listen(address: SocketAddr) -> io::Result<(TcpListener, SocketAddr)> {
    let listener = TcpListener::bind(address)?;
    listener.set_nonblocking(true)?;
    let address = listener.local_addr()?;
    Ok((listener, address))
}

fn explain(address: SocketAddr, error: &io::Error) -> Failure {
    match error.kind() {
        ErrorKind::AddrInUse => Failure::Configuration(format!(
            "{address} is in use, most likely by LCDd or by another `lcdterm lcdproc`.\n\
             Stop LCDd with `sudo systemctl disable --now lcdproc` (on some systems, `LCDd`), \
             or choose another port with --listen"
        )),
        ErrorKind::PermissionDenied => Failure::Configuration(format!(
            "no permission to listen on {address}. Choose a port above 1023 with --listen"
        )),
        // The address may appear when the network comes up, so exit with a status that systemd retries.
        _ => Failure::Other(format!(
            "cannot listen on {address}: {error}. Use one of this computer's addresses with --listen"
        )),
    }
}
