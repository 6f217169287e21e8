//! What `bar`, `marquee` and `big` have in common.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use super::options::{Socket, Wake, seconds};
use crate::diagnostics::Failure;
use crate::protocol::{Command, Encoding, Symbol, Widget, WidgetKind};

#[derive(clap::Args)]
pub struct WidgetOptions {
    /// Show it for this long, such as 10 (seconds) or 2m. The text that it covered then comes back
    #[arg(long = "for", value_name = "TIME", value_parser = seconds, allow_negative_numbers = true)]
    lifetime: Option<Duration>,
    #[command(flatten)]
    wake: Wake,
    #[command(flatten)]
    socket: Socket,
}

impl WidgetOptions {
    /// Asks the daemon to lay out `text` in `row`, which counts from 1.
    pub fn draw(&self, kind: WidgetKind, row: usize, text: &OsStr) -> Result<(), Failure> {
        let text = text.as_bytes();
        let widget = Widget { kind, row: row - 1, text: Symbol::one_line(text), lifetime: self.lifetime };
        self.socket.run(self.wake.commands().add(Command::Encoding(Encoding::guess(text))).add(widget))
    }
}
