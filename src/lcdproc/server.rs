//! All clients and their screens: bytes, presses and ticks in, replies and a picture out. No I/O.

use std::collections::BTreeMap;
use std::sync::Once;

use super::client::ClientState;
use super::ids::{ClientId, Serial};
use super::keys::KeyTable;
use super::picture::Picture;
use super::screens::{ClientScreen, Rotation, VisibleScreen, draw};
use super::text::TextDecoder;
use super::wire::{ClientCommand, CommandError, Response};
use crate::types::Size;

/// For screens and widgets, in bytes. One client cannot take it all.
const MAX_TOTAL_MEMORY: usize = 1024 * 1024;
const MAX_CLIENT_MEMORY: usize = 384 * 1024;

#[derive(Default)]
pub struct ServerState {
    decoder: TextDecoder,
    clients: BTreeMap<ClientId, ClientState>,
    keys: KeyTable,
    serial: Serial,
    visible: Option<VisibleScreen>,
    picture: Option<Picture>,
    tick: i64,
    due: Option<i64>,
    responses: Vec<(ClientId, Response)>,
}

impl ServerState {
    pub fn set_decoder(&mut self, decoder: TextDecoder) {
        if decoder != self.decoder {
            self.decoder = decoder;
            self.changed();
        }
    }

    pub fn connect(&mut self) -> ClientId {
        let id = ClientId(self.serial.next());
        self.clients.insert(id, ClientState::default());
        id
    }

    pub fn disconnect(&mut self, id: ClientId) {
        self.keys.release_all(id);
        if self.clients.remove(&id).is_some_and(|client| !client.screens.is_empty()) {
            self.changed();
        }
    }

    /// Not after its `bye`.
    pub fn is_connected(&self, id: ClientId) -> bool {
        self.clients.contains_key(&id)
    }

    pub fn receive(&mut self, id: ClientId, bytes: &[u8], display: Size) {
        for &byte in bytes {
            let Some(line) = self.clients.get_mut(&id).and_then(|client| client.lines.push(byte)) else { continue };
            if let Err(error) = line.and_then(|words| self.execute(id, &words, display)) {
                self.responses.push((id, Response::Huh(error)));
            }
        }
    }

    pub fn press(&mut self, button: &str) {
        if let Some(held) = self.keys.recipient(button, self.visible_owner()) {
            self.responses.push((held.holder, Response::Key(held.key.clone())));
        }
    }

    /// Hides the visible screen, because the user has ended its layer.
    pub fn dismiss(&mut self) {
        let revision = self.visible_screen().map(|(_, screen)| screen.revision);
        if let Some(visible) = &mut self.visible {
            visible.dismissed_at = revision;
        }
        self.picture = None;
    }

    pub fn wants_keys(&self) -> bool {
        self.keys.active(self.visible_owner()).next().is_some()
    }

    pub fn take_responses(&mut self) -> Vec<(ClientId, Response)> {
        std::mem::take(&mut self.responses)
    }

    /// The visible screen as it was at the last tick.
    pub fn picture(&self) -> Option<&Picture> {
        self.picture.as_ref()
    }

    /// The tick at which something changes, if anything will.
    pub fn due(&self) -> Option<i64> {
        self.due
    }

    /// Changes wait for the next tick, so that the lines of one update are seen together.
    pub fn changed(&mut self) {
        self.due = Some(self.tick + 1);
    }

    /// Lets time pass. The ticks before [`ServerState::due`] may be left out, but it must be called before new input.
    pub fn advance(&mut self, tick: i64, display: Size) {
        self.age_visible_screen(tick - self.tick);
        self.tick = tick;
        if self.due.is_none_or(|due| due > tick) {
            return;
        }
        let all = self.clients.iter().flat_map(|(&id, client)| client.screens.iter().map(move |screen| (id, screen)));
        let rotation = Rotation::among(all);
        let visible = rotation.next_visible(self.visible.as_ref());
        let turn_left = visible.as_ref().and_then(|visible| rotation.ticks_left(visible));
        self.switch_to(visible);

        let Some((client, screen)) = self.visible_screen() else {
            self.picture = None;
            self.due = None;
            return;
        };
        let (picture, still_for) = draw(screen, client.backlight, display, self.decoder);
        let life_left = screen.expiry.map(|expiry| expiry - screen.age);
        let is_dismissed = self.is_dismissed();
        let still_for = still_for.filter(|_| !is_dismissed);
        self.picture = (!is_dismissed).then_some(picture);
        self.due = [turn_left, still_for, life_left].into_iter().flatten().min().map(|ticks| tick + ticks.max(1));
    }

    fn execute(&mut self, id: ClientId, words: &[Vec<u8>], display: Size) -> Result<(), CommandError> {
        let words = Vec::from_iter(words.iter().map(Vec::as_slice));
        let in_use: usize = self.clients.values().map(|client| client.memory).sum();
        let Some(client) = self.clients.get_mut(&id) else { return Ok(()) };
        let [verb, arguments @ ..] = words.as_slice() else { return Ok(()) };
        let room = MAX_TOTAL_MEMORY.saturating_sub(in_use).min(MAX_CLIENT_MEMORY.saturating_sub(client.memory));
        let command = ClientCommand::parse(verb, arguments)?;
        let mut responses = vec![Response::Success];
        match command {
            ClientCommand::Hello => {
                client.has_greeted = true;
                responses = vec![Response::Greeting(display)];
            }
            _ if !client.has_greeted => return Err(CommandError::NoHello),
            ClientCommand::Bye => {
                self.disconnect(id);
                return Ok(());
            }
            ClientCommand::Noop => responses = vec![Response::Noop],
            ClientCommand::Info => responses = vec![Response::Info],
            ClientCommand::Ignored => {}
            ClientCommand::Menu => mention_menus(),
            ClientCommand::AddKeys(sharing, keys) => self.keys.reserve(id, sharing, keys)?,
            ClientCommand::DeleteKeys(keys) => self.keys.release(id, keys),
            ClientCommand::Backlight(change) => client.change_backlight(change),
            ClientCommand::AddScreen(name) => client.add_screen(self.serial.next(), name, room)?,
            ClientCommand::DeleteScreen(name) => {
                let serial = client.screen(name)?.serial;
                client.delete_screen(serial);
            }
            ClientCommand::SetScreen(name, options) => {
                let screen = client.screen(name)?;
                let results = options.into_iter().map(|option| screen.set(option?, display));
                responses = results.map(|result| result.err().map_or(Response::Success, Response::Huh)).collect();
            }
            ClientCommand::AddWidget { screen, widget, kind, frame } => {
                client.screen(screen)?.add_widget(widget, kind, frame, room)?;
            }
            ClientCommand::SetWidget { screen, widget, arguments } => {
                client.screen(screen)?.set_widget(widget, arguments, room)?;
            }
            ClientCommand::DeleteWidget { screen, widget } => client.screen(screen)?.delete_widget(widget)?,
        }
        if responses.contains(&Response::Success) {
            client.update_memory();
            self.changed();
        }
        self.responses.extend(responses.into_iter().map(|response| (id, response)));
        Ok(())
    }

    fn age_visible_screen(&mut self, ticks: i64) {
        let Some(VisibleScreen { owner, screen: serial, .. }) = self.visible else { return };
        let Some(client) = self.clients.get_mut(&owner) else { return };
        let Some(screen) = client.screens.iter_mut().find(|screen| screen.serial == serial) else { return };
        screen.age += ticks;
        if screen.expiry.is_some_and(|expiry| expiry <= screen.age) {
            client.delete_screen(serial);
        }
    }

    fn switch_to(&mut self, next: Option<VisibleScreen>) {
        if self.visible.as_ref().map(|visible| visible.screen) != next.as_ref().map(|visible| visible.screen) {
            self.responses.extend(self.visible.take().map(|visible| (visible.owner, Response::Ignore(visible.name))));
            self.responses.extend(next.clone().map(|visible| (visible.owner, Response::Listen(visible.name))));
        }
        self.visible = next;
    }

    fn visible_screen(&self) -> Option<(&ClientState, &ClientScreen)> {
        let visible = self.visible.as_ref()?;
        let client = self.clients.get(&visible.owner)?;
        Some((client, client.screens.iter().find(|screen| screen.serial == visible.screen)?))
    }

    fn is_dismissed(&self) -> bool {
        let dismissed_at = self.visible.as_ref().and_then(|visible| visible.dismissed_at);
        self.visible_screen().is_some_and(|(_, screen)| dismissed_at == Some(screen.revision))
    }

    fn visible_owner(&self) -> Option<ClientId> {
        self.visible.as_ref().filter(|_| !self.is_dismissed()).map(|visible| visible.owner)
    }
}

fn mention_menus() {
    static MENTIONED: Once = Once::new();
    MENTIONED.call_once(|| log::info!("a program has a menu. Menus are answered, and not shown"));
}
