//! `lcdterm dismiss`.

use super::options::Socket;
use crate::diagnostics::Failure;
use crate::protocol::{Command, Encoder};

#[derive(clap::Args)]
pub struct Args {
    /// Also end the layers of programs that are still running, but not those in the background, such as the dashboard
    #[arg(long)]
    all: bool,
    #[command(flatten)]
    socket: Socket,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        self.socket.run(&Encoder::of(Command::Dismiss { all: self.all }))
    }
}
