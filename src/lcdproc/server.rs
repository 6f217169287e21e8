//! The state of all clients, screens and menus. It turns bytes, keys and ticks into responses and a picture. No I/O.

use std::collections::BTreeMap;
use std::time::Duration;

use super::client::ClientState;
use super::ids::{ClientId, Serial};
use super::keys::KeyTable;
use super::memory;
use super::menus::Menus;
use super::picture::{Activity, Picture};
use super::screens::{ClientScreen, Rotation, VisibleScreen, draw};
use super::text::TextDecoder;
use super::wire::{ClientCommand, CommandError, MenuCommand, MenuEvent, Response, ScreenOption};
use crate::protocol::{KeyEvent, KeyMode};
use crate::types::Size;

/// LCDproc's unit of time.
pub const TICK: Duration = Duration::from_millis(125);

/// All that the bridge knows. Commands and keys change it at once, but the picture is drawn only in `advance`, at the
/// tick that `due` names. Responses collect until they are taken.
#[derive(Default)]
pub struct ServerState {
    decoder: TextDecoder,
    clients: BTreeMap<ClientId, ClientState>,
    keys: KeyTable,
    menus: Menus,
    /// The last button that was pressed, unless a client got it. Only its click, hold and repeats reach the menus.
    menu_button: Option<String>,
    serial: Serial,
    visible: Option<VisibleScreen>,
    picture: Option<Picture>,
    activity: Activity,
    /// The screen in the last picture, and its revision then.
    drawn: Option<(Serial, u64)>,
    tick: i64,
    due: Option<i64>,
    responses: Vec<(ClientId, Response)>,
}

impl ServerState {
    pub fn set_decoder(&mut self, decoder: TextDecoder) {
        if decoder != self.decoder {
            self.decoder = decoder;
            self.menus.decoder = decoder;
            self.redraw_at_next_tick();
        }
    }

    pub fn set_buttons(&mut self, buttons: &[String]) {
        self.menus.has_right_button = buttons.iter().any(|button| button == "right");
    }

    pub fn connect(&mut self) -> ClientId {
        let id = ClientId(self.serial.next());
        self.clients.insert(id, ClientState::default());
        id
    }

    pub fn disconnect(&mut self, id: ClientId) {
        self.keys.release_all(id);
        self.menus.remove_client(id);
        self.responses.extend(self.menus.take_events());
        if self.clients.remove(&id).is_some_and(|client| client.memory() > 0) {
            self.redraw_at_next_tick();
        }
    }

    /// Returns false after the client has sent `bye`.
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

    /// A key goes to the client that has reserved it, and otherwise to the menus.
    pub fn handle_key(&mut self, key: &KeyEvent) {
        let mut is_for_menus = self.menu_button.as_ref() == Some(&key.name);
        if key.action.begins_press() {
            let reservation = self.keys.recipient(&key.name, self.visible_owner());
            is_for_menus = reservation.is_none();
            if let Some(held) = reservation {
                self.responses.push((held.holder, Response::Key(held.key.clone())));
            }
            if !key.is_knob() {
                self.menu_button = if is_for_menus { Some(key.name.clone()) } else { None };
            }
        }
        if !is_for_menus {
            return;
        }
        let has_changed = self.menus.handle_key(key);
        if !has_changed {
            return;
        }
        for (id, event) in self.menus.take_events() {
            // An edit can make a value longer.
            if let (Some(client), Response::Menu(_, MenuEvent::Update(_))) = (self.clients.get_mut(&id), &event) {
                client.menu_memory = self.menus.memory(id);
            }
            self.responses.push((id, event));
        }
        self.redraw_now();
    }

    /// Closes the menu and hides the visible screen, because the user has ended their layer.
    pub fn dismiss(&mut self) {
        self.menus.close();
        self.responses.extend(self.menus.take_events());
        self.rotate();
        let revision = self.visible_screen().map(|(_, screen)| screen.revision);
        if let Some(visible) = &mut self.visible {
            visible.dismissed_at = revision;
        }
        self.picture = None;
        self.redraw_at_next_tick();
    }

    pub fn key_mode(&self) -> KeyMode {
        let has_reservations = self.keys.active(self.visible_owner()).next().is_some();
        match (self.menus.is_available(), has_reservations) {
            // It waits only for the key that opens the menus, so the dashboard keeps its buttons.
            (true, false) if self.picture.is_none() => KeyMode::Peek,
            (true, _) => KeyMode::All,
            (false, true) => KeyMode::Presses,
            (false, false) => KeyMode::Off,
        }
    }

    pub fn take_responses(&mut self) -> Vec<(ClientId, Response)> {
        std::mem::take(&mut self.responses)
    }

    /// The open menu or the visible screen, as it was at the last tick.
    pub fn picture(&self) -> Option<&Picture> {
        self.picture.as_ref()
    }

    /// The next tick at which something changes.
    pub fn due(&self) -> Option<i64> {
        self.due
    }

    /// Changes wait for the next tick, so that the lines of one update are seen together.
    pub fn redraw_at_next_tick(&mut self) {
        self.due = Some(self.tick + 1);
    }

    /// The user should not have to wait for the next tick to see what a key or a client has done.
    pub fn redraw_now(&mut self) {
        self.due = Some(self.tick);
    }

    /// Moves the clock to `tick`. Call this before any new input. Ticks before [`ServerState::due`] may be skipped.
    pub fn advance(&mut self, tick: i64, display: Size) {
        self.age_visible_screen(tick - self.tick);
        self.menus.pass_time(TICK * u32::try_from(tick - self.tick).unwrap_or(u32::MAX));
        self.tick = tick;
        if self.due.is_none_or(|due| due > tick) {
            return;
        }
        let turn_left = self.rotate();
        self.count_edit();
        if let Some((picture, still_for)) = self.menus.draw(display) {
            self.picture = Some(Picture { is_menu: true, activity: self.activity, ..picture });
            self.due = still_for.map(|time| tick + time.as_nanos().div_ceil(TICK.as_nanos()).max(1) as i64);
            return;
        }
        let Some((client, screen)) = self.visible_screen() else {
            self.picture = None;
            self.due = None;
            return;
        };
        let (picture, mut still_for) = draw(screen, client.backlight, display, self.decoder);
        let life_left = screen.expiry.map(|expiry| expiry - screen.age);
        if self.is_dismissed() {
            self.picture = None;
            still_for = None;
        } else {
            self.picture = Some(Picture { activity: self.activity, ..picture });
        }
        self.due = [turn_left, still_for, life_left].into_iter().flatten().min().map(|ticks| tick + ticks.max(1));
    }

    fn execute(&mut self, id: ClientId, words: &[Vec<u8>], display: Size) -> Result<(), CommandError> {
        let words: Vec<_> = words.iter().map(Vec::as_slice).collect();
        let in_use: usize = self.clients.values().map(ClientState::memory).sum();
        let Some(client) = self.clients.get_mut(&id) else { return Ok(()) };
        let [verb, arguments @ ..] = words.as_slice() else { return Ok(()) };
        let room = memory::room(client.memory(), in_use);
        let command = ClientCommand::parse(verb, arguments)?;
        let asks_for_light = asks_for_light(&command, id, self.visible.as_ref());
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
            ClientCommand::SetName(name) => client.set_name(name),
            ClientCommand::Menu(command) => {
                // A button that is already down must not choose anything in the menu that opens.
                if matches!(command, MenuCommand::Goto { .. }) {
                    self.menu_button = None;
                }
                self.menus.execute(id, client.name.as_deref(), command, room)?;
                if self.menus.is_open() {
                    self.activity.edits += 1;
                }
                client.menu_memory = self.menus.memory(id);
                self.responses.extend(self.menus.take_events());
            }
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
                responses.clear();
                for option in options {
                    responses.push(match option.and_then(|option| screen.set(option, display)) {
                        Ok(()) => Response::Success,
                        Err(error) => Response::Huh(error),
                    });
                }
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
            client.update_screen_memory();
            if asks_for_light {
                self.activity.light_requests += 1;
            }
            self.redraw_at_next_tick();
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
            self.drawn = None;
        }
    }

    /// A client has made an edit if the visible screen has changed, or has replaced one that can no longer have a turn.
    fn count_edit(&mut self) {
        let current = self.visible_screen().map(|(_, screen)| (screen.serial, screen.revision));
        if let (Some(drawn), Some(current)) = (self.drawn, current) {
            let is_rotation = drawn.0 != current.0 && self.rotation().contains(drawn.0);
            if drawn != current && !is_rotation {
                self.activity.edits += 1;
            }
        }
        self.drawn = current;
    }

    /// An open menu covers all screens.
    fn rotation(&self) -> Rotation<'_> {
        let mut screens = Vec::new();
        if !self.menus.is_open() {
            for (&id, client) in &self.clients {
                screens.extend(client.screens.iter().map(|screen| (id, screen)));
            }
        }
        Rotation::among(screens)
    }

    /// Chooses the visible screen, and returns the ticks until its turn ends.
    fn rotate(&mut self) -> Option<i64> {
        let rotation = self.rotation();
        let visible = rotation.next_visible(self.visible.as_ref());
        let turn_left = visible.as_ref().and_then(|visible| rotation.ticks_left(visible));
        self.switch_to(visible);
        turn_left
    }

    fn switch_to(&mut self, next: Option<VisibleScreen>) {
        if self.visible.as_ref().map(|visible| visible.screen) != next.as_ref().map(|visible| visible.screen) {
            if let Some(old) = self.visible.take() {
                self.responses.push((old.owner, Response::Ignore(old.name)));
            }
            if let Some(new) = &next {
                self.responses.push((new.owner, Response::Listen(new.name.clone())));
            }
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
        if self.is_dismissed() || self.menus.is_open() {
            return None;
        }
        self.visible.as_ref().map(|visible| visible.owner)
    }
}

/// Whether a command sets the backlight of the visible screen.
fn asks_for_light(command: &ClientCommand<'_>, id: ClientId, visible: Option<&VisibleScreen>) -> bool {
    let Some(visible) = visible.filter(|visible| visible.owner == id) else { return false };
    match command {
        ClientCommand::Backlight(_) => true,
        ClientCommand::SetScreen(name, options) => {
            **name == *visible.name && options.iter().any(|option| matches!(option, Ok(ScreenOption::Backlight(_))))
        }
        _ => false,
    }
}
