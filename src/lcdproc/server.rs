//! All programs and their screens: bytes, presses and ticks in, replies and a picture out. No I/O.

use std::collections::BTreeMap;
use std::sync::Once;

use super::ids::{ProgramId, Serial};
use super::keys::Keys;
use super::picture::Picture;
use super::program::Program;
use super::screens::{Rotation, Screen, Turn, draw};
use super::wire::{Mistake, Reply, Request};
use crate::screen::Shaper;
use crate::types::Size;

/// For screens and widgets, in bytes. One program cannot take it all.
const MEMORY_FOR_ALL: usize = 1024 * 1024;
const MEMORY_FOR_ONE: usize = 384 * 1024;

#[derive(Default)]
pub struct Server {
    /// The daemon's.
    pub shaper: Shaper,
    programs: BTreeMap<ProgramId, Program>,
    keys: Keys,
    serial: Serial,
    turn: Option<Turn>,
    picture: Option<Picture>,
    tick: i64,
    due: Option<i64>,
    replies: Vec<(ProgramId, Reply)>,
}

impl Server {
    pub fn connect(&mut self) -> ProgramId {
        let id = ProgramId(self.serial.next());
        self.programs.insert(id, Program::default());
        id
    }

    pub fn disconnect(&mut self, id: ProgramId) {
        self.keys.release_all(id);
        if self.programs.remove(&id).is_some_and(|program| !program.screens.is_empty()) {
            self.changed();
        }
    }

    /// Not after its `bye`.
    pub fn is_connected(&self, id: ProgramId) -> bool {
        self.programs.contains_key(&id)
    }

    pub fn receive(&mut self, id: ProgramId, bytes: &[u8], display: Size) {
        for &byte in bytes {
            let Some(line) = self.programs.get_mut(&id).and_then(|program| program.lines.push(byte)) else { continue };
            if let Err(mistake) = line.and_then(|words| self.obey(id, &words, display)) {
                self.replies.push((id, Reply::Huh(mistake)));
            }
        }
    }

    pub fn press(&mut self, button: &str) {
        if let Some(held) = self.keys.recipient(button, self.visible_owner()) {
            self.replies.push((held.holder, Reply::Key(held.key.clone())));
        }
    }

    pub fn wants_keys(&self) -> bool {
        self.keys.in_force(self.visible_owner()).next().is_some()
    }

    pub fn take_replies(&mut self) -> Vec<(ProgramId, Reply)> {
        std::mem::take(&mut self.replies)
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

    /// Lets time pass. The ticks before [`Server::due`] may be left out, but it must be called before new input.
    pub fn advance(&mut self, tick: i64, display: Size) {
        self.age_visible_screen(tick - self.tick);
        self.tick = tick;
        if self.due.is_none_or(|due| due > tick) {
            return;
        }
        let all =
            self.programs.iter().flat_map(|(&id, program)| program.screens.iter().map(move |screen| (id, screen)));
        let rotation = Rotation::among(all);
        let turn = rotation.go_on(self.turn.as_ref());
        let turn_left = turn.as_ref().and_then(|turn| rotation.ticks_left(turn));
        self.hand_over(turn);

        let Some((program, screen)) = self.visible() else {
            self.picture = None;
            self.due = None;
            return;
        };
        let (picture, still_for) = draw(screen, program.light, display, self.shaper);
        let life_left = screen.expiry.map(|expiry| expiry - screen.age);
        self.picture = Some(picture);
        self.due = [turn_left, still_for, life_left].into_iter().flatten().min().map(|ticks| tick + ticks.max(1));
    }

    fn obey(&mut self, id: ProgramId, words: &[Vec<u8>], display: Size) -> Result<(), Mistake> {
        let words = Vec::from_iter(words.iter().map(Vec::as_slice));
        let in_use: usize = self.programs.values().map(|program| program.memory).sum();
        let (Some(program), [command, arguments @ ..]) = (self.programs.get_mut(&id), words.as_slice()) else {
            return Ok(());
        };
        let room = MEMORY_FOR_ALL.saturating_sub(in_use).min(MEMORY_FOR_ONE.saturating_sub(program.memory));
        let request = Request::parse(command, arguments)?;
        let mut replies = vec![Reply::Success];
        match request {
            Request::Hello => {
                program.has_greeted = true;
                replies = vec![Reply::Greeting(display)];
            }
            _ if !program.has_greeted => return Err(Mistake::NoHello),
            Request::Bye => {
                self.disconnect(id);
                return Ok(());
            }
            Request::Noop => replies = vec![Reply::Noop],
            Request::Info => replies = vec![Reply::Info],
            Request::Nothing => {}
            Request::Menu => mention_menus(),
            Request::AddKeys(sharing, keys) => self.keys.reserve(id, sharing, keys)?,
            Request::DeleteKeys(keys) => self.keys.release(id, keys),
            Request::Backlight(change) => change.apply(&mut program.light),
            Request::AddScreen(name) => program.add_screen(self.serial.next(), name, room)?,
            Request::DeleteScreen(name) => {
                let serial = program.screen(name)?.serial;
                program.delete_screen(serial);
            }
            Request::SetScreen(name, settings) => {
                let screen = program.screen(name)?;
                let outcomes = settings.into_iter().map(|setting| screen.set(setting?, display));
                replies = outcomes.map(Reply::from).collect();
            }
            Request::AddWidget { screen, widget, kind, frame } => {
                program.screen(screen)?.add_widget(widget, kind, frame, room)?;
            }
            Request::SetWidget { screen, widget, arguments } => {
                program.screen(screen)?.set_widget(widget, arguments, room)?;
            }
            Request::DeleteWidget { screen, widget } => program.screen(screen)?.delete_widget(widget)?,
        }
        if replies.contains(&Reply::Success) {
            program.weigh();
            self.changed();
        }
        self.replies.extend(replies.into_iter().map(|reply| (id, reply)));
        Ok(())
    }

    fn age_visible_screen(&mut self, ticks: i64) {
        let Some(Turn { owner, screen: serial, .. }) = self.turn else { return };
        let Some(program) = self.programs.get_mut(&owner) else { return };
        let Some(screen) = program.screens.iter_mut().find(|screen| screen.serial == serial) else { return };
        screen.age += ticks;
        if screen.expiry.is_some_and(|expiry| expiry <= screen.age) {
            program.delete_screen(serial);
        }
    }

    fn hand_over(&mut self, next: Option<Turn>) {
        if self.turn.as_ref().map(|turn| turn.screen) != next.as_ref().map(|turn| turn.screen) {
            self.replies.extend(self.turn.take().map(|turn| (turn.owner, Reply::Ignore(turn.name))));
            self.replies.extend(next.clone().map(|turn| (turn.owner, Reply::Listen(turn.name))));
        }
        self.turn = next;
    }

    fn visible(&self) -> Option<(&Program, &Screen)> {
        let turn = self.turn.as_ref()?;
        let program = self.programs.get(&turn.owner)?;
        Some((program, program.screens.iter().find(|screen| screen.serial == turn.screen)?))
    }

    fn visible_owner(&self) -> Option<ProgramId> {
        self.turn.as_ref().map(|turn| turn.owner)
    }
}

fn mention_menus() {
    static MENTIONED: Once = Once::new();
    MENTIONED.call_once(|| log::info!("a program has a menu. Menus are answered, and not shown"));
}
