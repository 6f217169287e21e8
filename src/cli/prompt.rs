//! What `menu`, `number` and `input` have in common.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

use super::options::{Socket, rows_of, seconds};
use super::{arguments, keys};
use crate::client::Client;
use crate::diagnostics::Failure;
use crate::linux::text_file;
use crate::protocol::{Command, Encoder, Encoding, Event, MenuKind, MenuSpec, ROW_BREAK, Symbol, strip_sequences};

/// The display shows at most this many characters of an item or of a line of the title.
const LONGEST_LABEL: usize = 256;

#[derive(clap::Args)]
pub struct Prompt {
    /// A heading. If it has two lines, it uses two rows where there is room
    #[arg(long, value_name = "TEXT", value_parser = arguments::text(), allow_hyphen_values = true)]
    title: Option<OsString>,
    /// Close if no button is pressed for this long, such as 10 (seconds) or 2m
    #[arg(long, value_name = "TIME", value_parser = seconds)]
    timeout: Option<Duration>,
    /// After a timeout, print this and exit with status 0
    #[arg(long, value_name = "TEXT", value_parser = arguments::text(), allow_hyphen_values = true)]
    default: Option<OsString>,
    #[command(flatten)]
    socket: Socket,
}

impl Prompt {
    /// Fails if nobody could answer on this display.
    pub fn connect(&self) -> Result<Client, Failure> {
        let mut client = self.socket.connect()?;
        keys::require_button(&client.persist(|client, _| client.report())?, Some("enter"))?;
        if self.default.is_some() && self.timeout.is_none() {
            log::warn!("--default has no effect, because the menu never times out. Add --timeout");
        }
        Ok(client)
    }

    /// Opens the menu after sending its `content`, and prints the answer. `item` gives what to print for a list's item.
    pub fn ask(
        &self,
        mut client: Client,
        content: &Encoder,
        kind: MenuKind,
        item: impl Fn(usize) -> Option<Vec<u8>>,
    ) -> Result<(), Failure> {
        let title: Vec<_> = rows_of(self.title.as_slice()).into_iter().map(label).collect();
        let mut commands = Encoder::of(Command::Encoding(Some(Encoding::Utf8)));
        commands.append(content).add(MenuSpec {
            kind,
            title: title.join(&Symbol::Rom(ROW_BREAK)),
            timeout: self.timeout,
        });
        let answer = client.persist(|client, _| {
            client.send(&commands)?;
            client.wait_for(|event| match event {
                Event::MenuClosed(index) => Some(index.and_then(&item)),
                Event::Value(text) => Some(Some(text.into_bytes())),
                Event::MenuTimedOut => Some(self.default.as_ref().map(|text| text.as_bytes().to_vec())),
                _ => None,
            })
        })?;
        super::print(answer.ok_or(Failure::Quiet)?)
    }
}

pub fn label(text: &[u8]) -> Vec<Symbol> {
    let label: String = text_file::decode(&strip_sequences(text)).chars().take(LONGEST_LABEL).collect();
    Symbol::one_line(label)
}
