//! The dashboard's layers: a permanent one behind the shared screen, and short ones in front of it.

use std::time::Duration;

use crate::client::{Address, Client, Error};
use crate::protocol::{Action, Command, Encoder, Encoding, KeyMode, LayerSpec, NotifyMode};
use crate::types::Color;

/// Behind the shared screen, with room for users' layers on either side.
const BACKGROUND_PRIORITY: i32 = -50;

/// The permanent layer. It remembers what it has sent, so that an unchanged page costs nothing.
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
        let layer = LayerSpec { priority: BACKGROUND_PRIORITY, ..LayerSpec::default() };
        self.client.send(open(layer).add(Command::Keys(KeyMode::Presses)).add(Command::Notify(NotifyMode::All)))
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
    let layer = LayerSpec { priority: BACKGROUND_PRIORITY, color: Some(color), ..LayerSpec::default() };
    // With `notify`, the daemon opens no layer during a shutdown, when a lost network is no trouble.
    client.send(Encoder::of(Command::Notify(NotifyMode::LayerEnd)).add(layer))?;
    Ok(client)
}

/// Shows `page` as a warning, over the shared screen and the layers of the default priority.
pub fn show_overlay(address: &Address, page: &Encoder, time: Duration) -> Result<(), Error> {
    let warning = LayerSpec { is_warning: true, lifetime: Some(time), ..LayerSpec::default() };
    Client::connect(address)?.send(open(warning).append(page))
}

/// Whether the background layer exists, and something lies over it.
pub fn is_background_covered(address: &Address) -> Result<bool, Error> {
    let report = Client::connect(address)?.report()?;
    let priorities = || report.layer_list.iter().map(|layer| layer.priority);
    // A shutdown ends all layers, and its message must not be interrupted.
    let exists = priorities().any(|priority| priority == BACKGROUND_PRIORITY);
    Ok(exists && (report.has_shared_text || priorities().any(|priority| priority > BACKGROUND_PRIORITY)))
}

fn open(layer: LayerSpec) -> Encoder {
    // The dashboard never wakes the backlight, even with a page in front of the shared screen.
    let mut commands = Encoder::of(Command::Wake(false));
    commands.add(layer);
    commands.add(Command::Encoding(Some(Encoding::Utf8)));
    commands
}
