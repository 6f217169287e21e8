//! `lcdterm dismiss`.

use super::options::Socket;
use crate::diagnostics::Failure;
use crate::protocol::{Command, Encoder};

#[derive(clap::Args)]
pub struct Args {
    /// Also end the layers of running programs, except background layers such as the dashboard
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
