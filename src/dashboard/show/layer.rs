//! The dashboard's layers: a permanent one behind the shared screen, and short ones in front of it.

use std::time::Duration;

use crate::client::{Address, Client, Error};
use crate::protocol::{Action, Align, Command, Encoder, Encoding, KeyMode, LayerSpec, Line, Query, Symbol};
use crate::types::{Color, Size};

/// Behind the shared screen, with room for users' layers on either side.
const BACKGROUND_PRIORITY: i32 = -50;
/// The lowest that covers the shared screen. Alerts, and layers with the default priority, stay in front.
const OVERLAY_PRIORITY: i32 = 0;

pub struct Background {
    pub client: Client,
    sent: Encoder,
}

impl Background {
    pub fn open(client: Client) -> Result<Self, Error> {
        let mut background = Self { client, sent: Encoder::default() };
        background.reopen()?;
        Ok(background)
    }

    pub fn reopen(&mut self) -> Result<(), Error> {
        self.sent = Encoder::default();
        self.client
            .send(open(BACKGROUND_PRIORITY, None).add(Command::Keys(KeyMode::Presses)).add(Command::Notify(true)))
    }

    /// Sends `page` unless the layer already shows it.
    pub fn draw(&mut self, page: Encoder, is_new_page: bool) -> Result<(), Error> {
        if is_new_page || page.bytes() != self.sent.bytes() {
            let mut update = Encoder::of(Command::Hold(true));
            if is_new_page {
                // Its long rows scroll from their beginning.
                update.add(Action::Clear);
            }
            self.client.send(update.append(&page).add(Command::Hold(false)))?;
            self.sent = page;
        }
        Ok(())
    }
}

/// Colors the backlight, whatever text is in view, until the client is dropped.
pub fn open_tint(address: &Address, color: Color) -> Result<Client, Error> {
    let mut client = Client::connect(address)?;
    client.send(&Encoder::of(LayerSpec {
        priority: BACKGROUND_PRIORITY,
        color: Some(color),
        ..LayerSpec::default()
    }))?;
    Ok(client)
}

/// Shows `page` over the shared screen, and disconnects. A layer that no client holds does not take the
/// buttons from the program below it, and `lcdterm dismiss` ends it.
pub fn show_overlay(address: &Address, page: &Encoder, time: Duration) -> Result<(), Error> {
    Client::connect(address)?.send(open(OVERLAY_PRIORITY, Some(time)).append(page))
}

/// Whether the background layer exists, and something hides all or part of it.
///
/// The daemon reports only what is visible. So this fills a layer just above the background, asks for a
/// report, and closes the layer. That is one short write, which the daemon handles between two paints.
pub fn is_background_covered(address: &Address, size: Size) -> Result<bool, Error> {
    let filled = "~".repeat(size.columns);
    let mut probe = open(BACKGROUND_PRIORITY + 1, None);
    for row in 0..size.rows {
        probe.add(Line { row: Some(row), max_rows: None, align: Align::Left, text: Symbol::one_line(&filled) });
    }
    let mut client = Client::connect(address)?;
    client.send(probe.add(Query::Report).add(Command::CloseLayer))?;
    // The first report to arrive is the one that the probe asked for.
    let report = client.report()?;
    // A shutdown ends all layers, and its message must not be interrupted.
    let exists = report.layer_list.iter().any(|layer| layer.priority == BACKGROUND_PRIORITY);
    Ok(exists && report.rows.iter().any(|row| *row != filled))
}

fn open(priority: i32, lifetime: Option<Duration>) -> Encoder {
    let mut commands = Encoder::of(LayerSpec { priority, lifetime, ..LayerSpec::default() });
    commands.add(Command::Encoding(Some(Encoding::Utf8)));
    commands
}
