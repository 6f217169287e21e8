//! One client's state: the surface that it draws on, and the changes that it is holding back.

mod keys;

use std::time::{Duration, Instant};

use super::menu::{Menu, MenuItems};
use super::pen::Pen;
use super::stack::{Screen, Target};
use super::surface::Surface;
use super::widget::{LaidOut, check_row};
use crate::protocol::{
    Action, ChangedMode, Command, Encoding, Extent, KeyMode, LayerSpec, Parsed, Query, Refusal, Switch, SystemState,
};
use crate::text::Flow;
use crate::types::{Position, Size};

const LONGEST_HOLD: Duration = Duration::from_secs(1);
/// Counts characters and sequences. A larger hold is shown early and then continues, so nothing is lost.
const LARGEST_HOLD: usize = 4096;

/// What a client has done to the shared screen that the FIFO must follow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Wipe {
    Cleared,
    Reset,
}

/// A synchronized update. Its actions are also applied to a scratch surface, so that the cursor's position is known at
/// once.
#[derive(Debug)]
struct Hold {
    ends: Instant,
    actions: Vec<Action>,
    weight: usize,
    pen: Pen,
    scratch: Surface,
}

#[derive(Debug)]
pub struct Session {
    pub(super) pen: Pen,
    target: Target,
    size: Size,
    hold: Option<Box<Hold>>,
    is_rehearsing: bool,
    key_mode: KeyMode,
    /// For the next menu.
    menu_items: MenuItems,
    menu: Option<Box<Menu>>,
    wants_notice_of_end: bool,
    /// The client has borrowed the hardware from the daemon.
    pub has_borrowed: bool,
    /// The daemon takes these two after each read.
    pub wipe: Option<Wipe>,
    pub system_state: Option<SystemState>,
    /// The encoding that the client has chosen instead of the setting.
    pub(super) encoding: Option<Encoding>,
    /// `None` for the FIFO.
    pid: Option<i32>,
}

impl Session {
    pub fn new(screen: &Screen, flow: Flow, pid: Option<i32>) -> Self {
        Self {
            pen: Pen::new(flow, screen.shaper),
            target: Target::Shared,
            size: screen.size(),
            hold: None,
            is_rehearsing: false,
            key_mode: KeyMode::Off,
            menu_items: MenuItems::default(),
            menu: None,
            wants_notice_of_end: false,
            has_borrowed: false,
            wipe: None,
            system_state: None,
            encoding: None,
            pid,
        }
    }

    /// Returns a query to the caller, because only the daemon can answer all of them.
    pub fn handle(&mut self, parsed: Parsed<'_>, screen: &mut Screen, now: Instant) -> Result<Option<Query>, Refusal> {
        let command = match parsed {
            // Each of these lasts until the stream ends, and the FIFO's stream never ends.
            Ok(Command::OpenLayer(_)) | Err(Refusal::OfLayer(_)) if self.is_fifo() => {
                return Err(Refusal::NeedsSocket("layers"));
            }
            Ok(Command::Keys(KeyMode::Presses | KeyMode::All | KeyMode::Peek)) if self.is_fifo() => {
                return Err(Refusal::NeedsSocket("buttons"));
            }
            Ok(Command::MenuItem(_) | Command::OpenMenu(_)) if self.is_fifo() => {
                return Err(Refusal::NeedsSocket("menus"));
            }
            Ok(Command::Lend) if self.is_fifo() => return Err(Refusal::NeedsSocket("`lend`")),
            Ok(Command::Rehearse) if self.is_fifo() => return Err(Refusal::NeedsSocket("`rehearse`")),
            Err(refusal @ Refusal::OfLayer(_)) if !self.is_rehearsing => {
                self.change_target(Target::Nowhere, screen.size(), screen, now);
                return Err(refusal);
            }
            parsed => parsed?,
        };
        if matches!(command, Command::Draw(Action::Reset) | Command::ResetAll) {
            self.encoding = None;
        }
        match command {
            Command::Query(query) => return Ok(Some(query)),
            Command::Discard if self.is_rehearsing => self.is_rehearsing = false,
            Command::Draw(action) if self.is_rehearsing => _ = self.check(&action, screen)?,
            _ if self.is_rehearsing => {}
            Command::Keys(mode) => self.key_mode = mode,
            Command::MenuItem(text) => self.menu_items.push(&text),
            Command::OpenMenu(spec) => self.open_menu(&spec, screen, now)?,
            Command::Notify(on) => self.wants_notice_of_end = on,
            Command::Lend => self.has_borrowed = true,
            Command::System(state) => self.system_state = Some(state),
            Command::Rehearse => self.is_rehearsing = true,
            Command::Text(text) if self.hold.is_some() => {
                text.iter().try_for_each(|&symbol| self.hold_back(Action::Print(symbol), screen, now))?;
            }
            Command::Text(text) => {
                if let Some(surface) = screen.draw_on(self.target, true) {
                    self.pen.print(text, surface, now);
                }
            }
            Command::Draw(action) if self.hold.is_some() => self.hold_back(action, screen, now)?,
            Command::Draw(action) => self.draw(&action, screen, now)?,
            Command::Hold(true) if self.hold.is_some() => {}
            Command::Hold(true) => self.hold_until(now + LONGEST_HOLD),
            Command::Hold(false) => self.release(screen, now),
            Command::Discard => self.hold = None,
            Command::OpenLayer(spec) => self.open_layer(&spec, screen, now)?,
            Command::CloseLayer => self.change_target(Target::Shared, screen.size(), screen, now),
            Command::Alert(alert) => {
                let display = screen.size();
                screen.layers.alert(&alert, display, screen.shaper, self.pid, now);
                screen.changed().wake = true;
            }
            Command::Dismiss { all } => screen.end_layers(|layer| layer.is_abandoned || (all && layer.priority >= 0)),
            Command::ResetAll => {
                self.hold = None;
                self.pen = Pen::new(self.pen.default_flow, screen.shaper);
                self.wipe = Some(Wipe::Reset);
                screen.reset();
                screen.changed().wake = true;
            }
            Command::Encoding(encoding) => {
                self.encoding = encoding;
                // The FIFO's encoding is saved with the screen.
                screen.changed().shared |= self.is_fifo();
            }
            Command::StateHeader { .. } => {}
        }
        Ok(None)
    }

    /// The size of the display, or of this client's layer.
    pub fn size(&self) -> Size {
        self.size
    }

    pub fn cursor(&self) -> Position {
        self.hold.as_ref().map_or(&self.pen, |hold| &hold.pen).place(self.size)
    }

    /// When the present hold ends by itself.
    pub fn hold_ends(&self) -> Option<Instant> {
        self.hold.as_ref().map(|hold| hold.ends)
    }

    pub fn release(&mut self, screen: &mut Screen, now: Instant) {
        for action in self.hold.take().into_iter().flat_map(|hold| hold.actions) {
            // Actions that fail were refused when they arrived, so none of them is in the hold.
            let _ = self.draw(&action, screen, now);
        }
    }

    /// Shows what a hold has kept so far. The hold goes on.
    pub fn show_early(&mut self, screen: &mut Screen, now: Instant) {
        if let Some(ends) = self.hold_ends() {
            self.release(screen, now);
            self.hold_until(ends);
        }
    }

    /// An upper bound on the bytes that are held for this client.
    pub fn memory(&self) -> usize {
        let hold = self.hold.as_ref().map_or(0, |hold| hold.weight * 4 * size_of::<Action>());
        hold + self.menu_items.memory() + self.menu.as_ref().map_or(0, |menu| menu.items.memory())
    }

    pub fn is_fifo(&self) -> bool {
        self.pid.is_none()
    }

    pub fn home(&mut self) {
        self.pen.home();
    }

    /// How the FIFO's modes differ from the settings, if this is its session.
    pub fn changed_modes(&self) -> impl Iterator<Item = ChangedMode> {
        let Pen { flow, default_flow, top, .. } = self.pen;
        let changed_modes = [
            (ChangedMode::FifoWrap, self.pen.wrap() != default_flow.wrap.into()),
            (ChangedMode::FifoScroll, flow.scroll != default_flow.scroll || top != 0),
            (ChangedMode::FifoEncoding, self.encoding.is_some()),
        ];
        changed_modes.into_iter().filter_map(|(mode, holds)| holds.then_some(mode))
    }

    /// Called when the client disconnects.
    pub fn end(&mut self, screen: &mut Screen, now: Instant) {
        self.release(screen, now);
        self.menu = None;
        if let Target::Layer(id) = std::mem::replace(&mut self.target, Target::Nowhere) {
            screen.layers.abandon(id);
            screen.changed();
        }
    }

    /// Refuses an action that does not fit, before anything is changed. For a widget, returns its layout.
    fn check(&self, action: &Action, screen: &Screen) -> Result<Option<LaidOut>, Refusal> {
        match action {
            Action::Region(row) => check_row(*row, self.size)?,
            Action::Line(line) => check_row(line.row.unwrap_or(0), self.size)?,
            Action::Widget(widget) => {
                let widget = LaidOut::new(widget, self.size, screen.shaper)?;
                let fits = self.target == Target::Shared || screen.layers.have_room(widget.cells());
                return if fits { Ok(Some(widget)) } else { Err(Refusal::LayersFull) };
            }
            _ => {}
        }
        Ok(None)
    }

    fn draw(&mut self, action: &Action, screen: &mut Screen, now: Instant) -> Result<(), Refusal> {
        let widget = self.check(action, screen)?;
        let is_shared = self.target == Target::Shared;
        let at_home = self.pen.position == Position::default();
        let clears = match action {
            Action::Clear | Action::Initialise | Action::Reset => true,
            Action::EraseScreen(extent) => at_home && *extent == Extent::ToEnd,
            _ => false,
        };
        if clears {
            screen.changed().cleared |= *action == Action::Clear;
            screen.changed().initialise |= is_shared && *action == Action::Initialise;
            if is_shared {
                self.wipe = self.wipe.max(Some(Wipe::Cleared));
            }
        }
        if is_shared
            && matches!(action, Action::Brightness(_) | Action::Color(_) | Action::Set(Switch::Backlight, true))
        {
            screen.changed().wake = true;
        }
        let prepares = matches!(
            action,
            Action::Define { .. }
                | Action::Color(_)
                | Action::Region(_)
                | Action::WrapWords
                | Action::Set(Switch::Wrap | Switch::Scroll, _)
        );
        if let Some(surface) = screen.draw_on(self.target, !prepares) {
            if let Some(widget) = widget {
                widget.draw(surface, now);
            }
            self.pen.apply(action, surface, now);
        }
        Ok(())
    }

    fn hold_until(&mut self, ends: Instant) {
        let pen = self.pen.clone();
        let scratch = Surface::new(self.size);
        self.hold = Some(Box::new(Hold { ends, actions: Vec::new(), weight: 0, pen, scratch }));
    }

    fn hold_back(&mut self, action: Action, screen: &mut Screen, now: Instant) -> Result<(), Refusal> {
        self.check(&action, screen)?;
        let Some(hold) = &mut self.hold else { return Ok(()) };
        hold.pen.apply(&action, &mut hold.scratch, now);
        hold.weight += match &action {
            Action::Widget(widget) => 1 + widget.text.len(),
            Action::Line(line) => 1 + line.text.len(),
            _ => 1,
        };
        hold.actions.push(action);
        if hold.weight > LARGEST_HOLD {
            self.show_early(screen, now);
        }
        Ok(())
    }

    fn open_layer(&mut self, spec: &LayerSpec, screen: &mut Screen, now: Instant) -> Result<(), Refusal> {
        self.change_target(Target::Nowhere, screen.size(), screen, now);
        let display = screen.size();
        let layer = screen.layers.open(spec, display, self.pid, now)?;
        self.change_target(Target::Layer(layer.id), layer.surface.size, screen, now);
        // The layer's end must be scheduled, even if it is never drawn on.
        screen.changed();
        // A client that asks to be notified reopens its layer later, so it need not cover "Shutting down" now.
        if screen.is_shutting_down && self.wants_notice_of_end {
            screen.end_layers(|layer| Target::Layer(layer.id) == self.target);
        }
        Ok(())
    }

    /// A client has at most one layer. A hold carries over to the new surface.
    fn change_target(&mut self, target: Target, size: Size, screen: &mut Screen, now: Instant) {
        let hold_ends = self.hold_ends();
        self.release(screen, now);
        if let Target::Layer(id) = self.target {
            screen.end_layers(|layer| layer.id == id);
        }
        self.menu = None;
        self.pen.start_over();
        self.target = target;
        self.size = size;
        if let Some(ends) = hold_ends {
            self.hold_until(ends);
        }
    }
}
