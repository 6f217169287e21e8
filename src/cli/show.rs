//! `lcdterm show`.

use super::options::Socket;
use crate::client::describe;
use crate::diagnostics::Failure;
use crate::linux::{DisplayName, paths};

#[derive(clap::Args)]
pub struct Args {
    /// Print the result as one line of JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    socket: Socket,
}

impl Args {
    pub fn run(self, display: &DisplayName) -> Result<(), Failure> {
        paths::warn_of_stray_device_file(display);
        let report = self.socket.connect()?.report()?;
        super::print(&if self.json { report.to_json() } else { describe::everything(&report) })
    }
}
