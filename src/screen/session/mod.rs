//! One client's side of the model. It applies the client's commands, and returns what only the daemon can do.

mod drawing;
mod events;

use std::time::Instant;

use super::Screen;
use super::menu::{Draft, Menu};
use super::pen::Pen;
use super::view::SurfaceId;
use crate::protocol::{
    Action, ChangedMode, Command, Encoding, Event, KeyMode, LayerSpec, NotifyMode, Parsed, Press, Query, Refusal,
    Region, SystemChange,
};
use crate::screen::layers::{LayerId, LayerKind};
use crate::text::Flow;
use crate::types::{Position, Size};
use drawing::Drawing;

/// Where a client's bytes come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Fifo,
    Socket { pid: i32 },
}

/// What the daemon must do for a session.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    Answer(Query),
    Refuse(Refusal),
    Tell(Event),
    /// The replies that were waiting for the client's hold can go out after the next paint.
    HoldEnded,
    Wiped(Wipe),
    System(SystemChange),
    /// Release the hardware until the client disconnects.
    Lend,
    /// Act as that button, if the client may.
    Press(Box<Press>),
}

/// What a client has done to the shared screen that the FIFO must follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wipe {
    Cleared,
    Reset,
}

/// What one call to a session works on, and the effects that it has had so far.
struct Context<'a> {
    screen: &'a mut Screen,
    now: Instant,
    effects: Vec<Effect>,
}

impl<'a> Context<'a> {
    fn new(screen: &'a mut Screen, now: Instant) -> Self {
        Self { screen, now, effects: Vec::new() }
    }
}

/// The state of one client: where and how it draws, its menu, and the events that it has asked for.
///
/// The FIFO is one client, however many programs write to it.
#[derive(Debug)]
pub struct Session {
    drawing: Drawing,
    is_rehearsing: bool,
    key_mode: KeyMode,
    hotkey: Option<String>,
    /// When the hotkey acts, while its button is down.
    hotkey_due: Option<Instant>,
    awaited_alert: Option<LayerId>,
    draft: Draft,
    menu: Option<Box<Menu>>,
    notify_mode: NotifyMode,
    /// The encoding that the client has chosen instead of the setting.
    pub encoding: Option<Encoding>,
}

impl Session {
    pub fn new(screen: &Screen, flow: Flow, origin: Origin) -> Self {
        Self {
            drawing: Drawing::new(screen, flow, origin),
            is_rehearsing: false,
            key_mode: KeyMode::Off,
            hotkey: None,
            hotkey_due: None,
            awaited_alert: None,
            draft: Draft::default(),
            menu: None,
            notify_mode: NotifyMode::Off,
            encoding: None,
        }
    }

    pub fn handle(&mut self, parsed: Parsed<'_>, screen: &mut Screen, now: Instant) -> Vec<Effect> {
        let mut context = Context::new(screen, now);
        if let Err(refusal) = self.try_handle(parsed, &mut context) {
            context.effects.push(Effect::Refuse(refusal));
        }
        context.effects
    }

    pub fn origin(&self) -> Origin {
        self.drawing.origin
    }

    /// The size of the display, or of this client's layer.
    pub fn size(&self) -> Size {
        self.drawing.size
    }

    pub fn cursor(&self) -> Position {
        self.drawing.cursor()
    }

    pub fn is_holding(&self) -> bool {
        self.drawing.hold_ends().is_some()
    }

    /// When its hold ends by itself, its menu scrolls or times out, or its hotkey acts.
    pub fn deadline(&self) -> Option<Instant> {
        let menu = self.menu.as_ref().and_then(|menu| menu.deadline());
        self.drawing.hold_ends().into_iter().chain(menu).chain(self.hotkey_due).min()
    }

    pub fn meet_deadlines(&mut self, screen: &mut Screen, now: Instant) -> Vec<Effect> {
        let mut context = Context::new(screen, now);
        if self.drawing.hold_ends().is_some_and(|time| time <= now) {
            self.drawing.end_hold(&mut context);
        }
        self.meet_menu_deadline(&mut context);
        self.meet_hotkey_deadline(&mut context);
        context.effects
    }

    /// An upper bound on the bytes that are held for this client.
    pub fn memory(&self) -> usize {
        self.drawing.memory() + self.draft.memory() + self.menu.as_ref().map_or(0, |menu| menu.memory())
    }

    /// Shows its hold early, and drops its menus.
    pub fn free_memory(&mut self, screen: &mut Screen, now: Instant) -> Vec<Effect> {
        let mut context = Context::new(screen, now);
        self.drawing.show_early(&mut context);
        if self.draft.memory() > 0 {
            self.draft.refuse(Refusal::OutOfMemory);
        }
        if self.menu.is_some() {
            self.leave_layer(&mut context);
            context.effects.push(Effect::Refuse(Refusal::OutOfMemory));
        }
        context.effects
    }

    /// Follows a reload. A connection keeps the wrapping and scrolling that it began with, since its program may rely
    /// on them. The FIFO's programs come and go, so it takes `flow`.
    pub fn reload(&mut self, flow: Flow, screen: &Screen) -> Option<Effect> {
        let flow = if self.origin() == Origin::Fifo { flow } else { self.pen().default_flow };
        self.drawing.set_defaults(flow, screen.shaper);
        (self.notify_mode == NotifyMode::All).then_some(Effect::Tell(Event::Reloaded))
    }

    /// Follows a change of the display's size. It must be on the shared screen.
    pub fn resize(&mut self, screen: &mut Screen, now: Instant) {
        self.drawing.resize(&mut Context::new(screen, now));
    }

    pub fn home(&mut self) {
        self.drawing.pen.home();
    }

    /// How the FIFO's modes differ from the settings, if this is its session.
    pub fn changed_modes(&self) -> impl Iterator<Item = ChangedMode> {
        let pen = self.pen();
        let changed_modes = [
            (ChangedMode::FifoWrap, pen.wrap() != pen.default_flow.wrap.into() || pen.ellipsis),
            (ChangedMode::FifoScroll, pen.flow.scroll != pen.default_flow.scroll || pen.region != Region::default()),
            (ChangedMode::FifoEncoding, self.encoding.is_some()),
            (ChangedMode::FifoWake, !self.drawing.wakes),
        ];
        changed_modes.into_iter().filter_map(|(mode, holds)| holds.then_some(mode))
    }

    /// Called when the client disconnects.
    pub fn end(&mut self, screen: &mut Screen, now: Instant) -> Vec<Effect> {
        let mut context = Context::new(screen, now);
        self.menu = None;
        self.draft = Draft::default();
        self.withdraw_alert(context.screen);
        self.hotkey = None;
        self.hotkey_due = None;
        self.drawing.end(&mut context);
        context.effects
    }

    pub(super) fn target(&self) -> Option<SurfaceId> {
        self.drawing.target
    }

    pub(super) fn pen(&self) -> &Pen {
        &self.drawing.pen
    }

    fn try_handle(&mut self, parsed: Parsed<'_>, context: &mut Context<'_>) -> Result<(), Refusal> {
        if self.origin() == Origin::Fifo {
            if let Some(feature) = socket_feature(&parsed) {
                return Err(Refusal::NeedsSocket(feature));
            }
        }
        if matches!(parsed, Err(Refusal::OfLayer(_))) && !self.is_rehearsing {
            self.menu = None;
            self.drawing.move_to(None, context);
        }
        let command = parsed?;
        // The parser does the same, even in a rehearsal.
        if matches!(command, Command::Draw(Action::Reset) | Command::ResetAll) {
            self.encoding = None;
            self.drawing.wakes |= !self.is_rehearsing;
        }
        if self.is_rehearsing { self.rehearse(command, context) } else { self.execute(command, context) }
    }

    fn rehearse(&mut self, command: Command<'_>, context: &mut Context<'_>) -> Result<(), Refusal> {
        match command {
            Command::Query(query) => context.effects.push(Effect::Answer(query)),
            Command::Discard => self.is_rehearsing = false,
            Command::Draw(action) => self.drawing.check(&action, context.screen)?,
            _ => {}
        }
        Ok(())
    }

    fn execute(&mut self, command: Command<'_>, context: &mut Context<'_>) -> Result<(), Refusal> {
        match command {
            Command::Text(text) => self.drawing.print(text, context),
            Command::Print(text) => self.drawing.print(&text, context),
            Command::Draw(action) => self.drawing.draw(action, context)?,
            Command::Query(query) => context.effects.push(Effect::Answer(query)),
            Command::Hold(true) => self.drawing.begin_hold(context.now),
            Command::Hold(false) => self.drawing.end_hold(context),
            Command::Discard => self.drawing.discard_hold(context),
            Command::Rehearse => self.is_rehearsing = true,
            Command::OpenLayer(spec) => self.open_layer(LayerKind::of(&spec), &spec, context)?,
            Command::CloseLayer => self.leave_layer(context),
            Command::Alert(alert) => {
                let id = context.screen.open_alert(&alert, self.origin(), context.now);
                if alert.is_awaited {
                    self.withdraw_alert(context.screen);
                    self.awaited_alert = Some(id);
                }
            }
            Command::Dismiss { all } => {
                context.screen.end_layers(|layer| !layer.has_client() || (all && !layer.is_behind()));
            }
            Command::ResetAll => {
                self.drawing.discard_hold(context);
                self.drawing.pen.reset();
                context.screen.reset();
                context.screen.wake(context.now);
                context.effects.push(Effect::Wiped(Wipe::Reset));
            }
            Command::Wake(on) => self.drawing.wakes = on,
            Command::Keys(mode) => self.set_key_mode(mode, context),
            Command::Hotkey(name) => {
                self.hotkey_due.take_if(|_| name != self.hotkey);
                self.hotkey = name;
            }
            Command::Press(press) => context.effects.push(Effect::Press(press)),
            Command::MenuItem(text) => self.draft.items.push(&text),
            Command::MenuText(which, text) => self.draft.set(which, text),
            Command::OpenMenu(spec) => self.open_menu(&spec, context)?,
            Command::Notify(mode) => self.notify_mode = mode,
            Command::Lend => context.effects.push(Effect::Lend),
            Command::System(state) => context.effects.push(Effect::System(state)),
            Command::Encoding(encoding) => {
                self.encoding = encoding;
                // The FIFO's encoding is saved with the screen.
                context.screen.mark_changed().shared |= self.origin() == Origin::Fifo;
            }
            Command::StateHeader { .. } => {}
        }
        Ok(())
    }

    fn open_layer(&mut self, kind: LayerKind, spec: &LayerSpec, context: &mut Context<'_>) -> Result<(), Refusal> {
        self.menu = None;
        let id = self.drawing.open_layer(kind, spec, context)?;
        // A client that asks to be notified reopens its layer later, so it need not cover "Shutting down" now.
        if context.screen.is_shutting_down && matches!(self.notify_mode, NotifyMode::LayerEnd | NotifyMode::All) {
            context.screen.end_layers(|layer| layer.id == id);
        }
        Ok(())
    }

    fn leave_layer(&mut self, context: &mut Context<'_>) {
        self.menu = None;
        self.drawing.return_to_shared(context);
    }
}

/// Most of these last until the stream ends, and the FIFO's stream never ends. A press needs to know who sent it.
fn socket_feature(parsed: &Parsed<'_>) -> Option<&'static str> {
    match parsed {
        Ok(Command::OpenLayer(_)) | Err(Refusal::OfLayer(_)) => Some("layers"),
        Ok(Command::Keys(mode)) if *mode != KeyMode::Off => Some("buttons"),
        Ok(Command::Hotkey(Some(_))) => Some("buttons"),
        Ok(Command::Alert(alert)) if alert.is_awaited => Some("`wait`"),
        Ok(Command::MenuItem(_) | Command::MenuText(..) | Command::OpenMenu(_)) => Some("menus"),
        Ok(Command::Press(_)) => Some("`press`"),
        Ok(Command::Lend) => Some("`lend`"),
        Ok(Command::Rehearse) => Some("`rehearse`"),
        _ => None,
    }
}
