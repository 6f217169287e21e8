//! Where one client draws, and the changes that it is holding back.

use std::time::{Duration, Instant};

use super::{Context, Effect, Origin, Wipe};
use crate::protocol::{Action, Extent, LayerSpec, Refusal, Switch, Symbol};
use crate::screen::Screen;
use crate::screen::layers::{LayerId, LayerKind};
use crate::screen::pen::Pen;
use crate::screen::surface::Surface;
use crate::screen::view::SurfaceId;
use crate::screen::widget::{LaidOut, check_column, check_row};
use crate::text::{Flow, Shaper};
use crate::types::{Position, Size};

const LONGEST_HOLD: Duration = Duration::from_secs(1);
/// Counts characters and sequences. A larger hold is shown early and then continues, so nothing is lost.
const LARGEST_HOLD: usize = 4096;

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

/// The half of a session that draws: its cursor, the surface that it draws on, and its hold.
#[derive(Debug)]
pub(super) struct Drawing {
    pub origin: Origin,
    pub pen: Pen,
    /// `None` after its layer was refused, so that what was meant for the layer does not reach the shared screen.
    pub target: Option<SurfaceId>,
    pub size: Size,
    /// Whether it has written any text on its target.
    pub has_text: bool,
    /// Whether what it draws wakes the backlight.
    pub wakes: bool,
    hold: Option<Box<Hold>>,
}

impl Drawing {
    pub fn new(screen: &Screen, flow: Flow, origin: Origin) -> Self {
        let pen = Pen::new(flow, screen.shaper);
        Self {
            origin,
            pen,
            target: Some(SurfaceId::Shared),
            size: screen.size(),
            has_text: false,
            wakes: true,
            hold: None,
        }
    }

    pub fn set_defaults(&mut self, flow: Flow, shaper: Shaper) {
        self.pen.set_defaults(flow, shaper);
        if let Some(hold) = &mut self.hold {
            hold.pen.set_defaults(flow, shaper);
        }
    }

    pub fn resize(&mut self, context: &mut Context<'_>) {
        self.size = context.screen.size();
        self.pen.fit(self.size);
        self.end_hold(context);
    }

    pub fn layer(&self) -> Option<LayerId> {
        if let Some(SurfaceId::Layer(id)) = self.target { Some(id) } else { None }
    }

    pub fn cursor(&self) -> Position {
        self.hold.as_ref().map_or(&self.pen, |hold| &hold.pen).place(self.size)
    }

    pub fn memory(&self) -> usize {
        self.hold.as_ref().map_or(0, |hold| hold.weight * 4 * size_of::<Action>())
    }

    pub fn print(&mut self, text: &[Symbol], context: &mut Context<'_>) {
        if self.hold.is_some() {
            for &symbol in text {
                self.hold_back(Action::Print(symbol), context);
            }
        } else if let Some(surface) = self.surface(context.screen, true) {
            self.has_text = true;
            self.pen.print(text, surface, context.now);
        }
    }

    pub fn draw(&mut self, action: Action, context: &mut Context<'_>) -> Result<(), Refusal> {
        if self.hold.is_none() {
            return self.apply(&action, context);
        }
        self.check(&action, context.screen)?;
        self.hold_back(action, context);
        Ok(())
    }

    pub fn check(&self, action: &Action, screen: &Screen) -> Result<(), Refusal> {
        self.lay_out(action, screen).map(drop)
    }

    /// When the present hold ends by itself.
    pub fn hold_ends(&self) -> Option<Instant> {
        self.hold.as_ref().map(|hold| hold.ends)
    }

    pub fn begin_hold(&mut self, now: Instant) {
        if self.hold.is_none() {
            self.hold_until(now + LONGEST_HOLD);
        }
    }

    pub fn end_hold(&mut self, context: &mut Context<'_>) {
        if self.hold.is_some() {
            self.release(context);
            context.effects.push(Effect::HoldEnded);
        }
    }

    pub fn discard_hold(&mut self, context: &mut Context<'_>) {
        if self.hold.take().is_some() {
            context.effects.push(Effect::HoldEnded);
        }
    }

    /// Shows what a hold has kept so far. The hold goes on.
    pub fn show_early(&mut self, context: &mut Context<'_>) {
        if let Some(ends) = self.hold_ends() {
            self.release(context);
            self.hold_until(ends);
        }
    }

    pub fn open_layer(
        &mut self,
        kind: LayerKind,
        spec: &LayerSpec,
        context: &mut Context<'_>,
    ) -> Result<LayerId, Refusal> {
        self.move_to(None, context);
        let display = context.screen.size();
        let id = context.screen.layers.open(kind, spec, display, self.origin, context.now)?.id;
        self.move_to(Some(SurfaceId::Layer(id)), context);
        // The layer's end must be scheduled, even if it is never drawn on.
        context.screen.mark_changed();
        // Its color is seen at once.
        self.record(context.screen, false);
        Ok(id)
    }

    pub fn return_to_shared(&mut self, context: &mut Context<'_>) {
        self.move_to(Some(SurfaceId::Shared), context);
    }

    /// Ends the client's layer, because it has at most one. A hold carries over to the new surface.
    pub fn move_to(&mut self, target: Option<SurfaceId>, context: &mut Context<'_>) {
        let hold_ends = self.hold_ends();
        self.release(context);
        if let Some(id) = self.layer() {
            context.screen.end_layers(|layer| layer.id == id);
        }
        self.pen.start_over();
        self.target = target;
        self.has_text = false;
        let layer = self.layer().and_then(|id| context.screen.layers.get(id));
        self.size = layer.map_or(context.screen.size(), |layer| layer.surface.size);
        if let Some(ends) = hold_ends {
            self.hold_until(ends);
        }
    }

    /// Returns to the shared screen, but leaves the layer as it is for `time`.
    pub fn leave_layer_for(&mut self, time: Duration, context: &mut Context<'_>) {
        self.show_early(context);
        if let Some(layer) = self.layer().and_then(|id| context.screen.layers.get_mut(id)) {
            layer.ends = Some(context.now + time);
        }
        self.abandon_layer(context);
        self.return_to_shared(context);
    }

    pub fn end(&mut self, context: &mut Context<'_>) {
        self.end_hold(context);
        self.abandon_layer(context);
    }

    fn abandon_layer(&mut self, context: &mut Context<'_>) {
        if let Some(id) = self.layer() {
            context.screen.layers.abandon(id);
            context.screen.mark_changed();
        }
        self.target = None;
    }

    /// Tells the screen that this client is changing its surface, unless the client does not want that to be noticed.
    pub fn record(&self, screen: &mut Screen, visibly: bool) {
        match self.target {
            Some(target) if self.wakes => screen.record_drawing(target, visibly),
            _ => {}
        }
    }

    fn surface<'a>(&self, screen: &'a mut Screen, visibly: bool) -> Option<&'a mut Surface> {
        self.record(screen, visibly);
        screen.draw_on(self.target?, visibly)
    }

    /// Refuses an action that does not fit, before anything is changed. For a widget or timed text, returns its layout.
    fn lay_out(&self, action: &Action, screen: &Screen) -> Result<Option<LaidOut>, Refusal> {
        match action {
            Action::Region(region) => check_row(region.top + region.rows.unwrap_or(1) - 1, self.size)?,
            Action::MarkFigure { start, .. } => check_row(start.row, self.size)?,
            Action::Line(line) => {
                check_row(line.row.unwrap_or(0), self.size)?;
                check_column(line.column.unwrap_or(0), self.size)?;
                if line.lifetime.is_some() {
                    return LaidOut::timed_line(line, &self.pen, self.size, screen.shaper).map(Some);
                }
            }
            Action::Widget(widget) => {
                let laid_out = LaidOut::widget(widget, self.size, screen.shaper)?;
                let needs_layer = self.target != Some(SurfaceId::Shared) || widget.lifetime.is_some();
                if needs_layer && !screen.layers.have_room(laid_out.cells()) {
                    return Err(Refusal::LayersFull);
                }
                return Ok(Some(laid_out));
            }
            _ => {}
        }
        Ok(None)
    }

    fn apply(&mut self, action: &Action, context: &mut Context<'_>) -> Result<(), Refusal> {
        let widget = match (self.lay_out(action, context.screen)?, action.lifetime()) {
            (Some(widget), Some(lifetime)) => return self.show_timed(widget, lifetime, context),
            (widget, _) => widget,
        };
        let is_shared = self.target == Some(SurfaceId::Shared);
        let clears = match action {
            Action::Clear | Action::Initialise | Action::Reset => true,
            Action::EraseScreen(Extent::ToEnd) => self.pen.position == Position::default(),
            _ => false,
        };
        if clears {
            let changes = context.screen.mark_changed();
            changes.cleared |= *action == Action::Clear;
            changes.initialise |= is_shared && *action == Action::Initialise;
            if is_shared {
                context.effects.push(Effect::Wiped(Wipe::Cleared));
            }
        }
        if let Some(surface) = self.surface(context.screen, !only_prepares(action)) {
            self.has_text |= matches!(action, Action::Print(_) | Action::Line(_) | Action::Widget(_));
            if let Some(widget) = widget {
                widget.draw(surface, context.now);
            }
            self.pen.apply(action, surface, context.now);
        }
        let asks_for_light = matches!(action, Action::Brightness(1..) | Action::Set(Switch::Backlight, true));
        match self.target {
            Some(target) if asks_for_light && self.wakes => context.screen.ask_for_light(target, context.now),
            _ => {}
        }
        Ok(())
    }

    /// Its rows and columns count from the corner of this client's layer, and it has that layer's custom
    /// characters.
    fn show_timed(&self, widget: LaidOut, lifetime: Duration, context: &mut Context<'_>) -> Result<(), Refusal> {
        let screen = &mut *context.screen;
        let (corner, glyphs) = match self.layer().and_then(|id| screen.layers.get(id)) {
            Some(layer) => (layer.corner, layer.surface.glyphs),
            None if self.target == Some(SurfaceId::Shared) => Default::default(),
            None => return Ok(()),
        };
        let shown = widget.show_for(lifetime, corner, self.origin, screen, context.now)?;
        let Some(layer) = shown.and_then(|id| screen.layers.get_mut(id)) else { return Ok(()) };
        layer.surface.glyphs = glyphs;
        let id = SurfaceId::Layer(layer.id);
        if self.wakes {
            screen.record_drawing(id, true);
        }
        Ok(())
    }

    fn hold_until(&mut self, ends: Instant) {
        let pen = self.pen.clone();
        let scratch = Surface::new(self.size);
        self.hold = Some(Box::new(Hold { ends, actions: Vec::new(), weight: 0, pen, scratch }));
    }

    fn hold_back(&mut self, action: Action, context: &mut Context<'_>) {
        let Some(hold) = &mut self.hold else { return };
        hold.pen.apply(&action, &mut hold.scratch, context.now);
        hold.weight += match &action {
            Action::Widget(widget) => 1 + widget.text.len(),
            Action::Line(line) => 1 + line.text.len(),
            _ => 1,
        };
        hold.actions.push(action);
        if hold.weight > LARGEST_HOLD {
            self.show_early(context);
        }
    }

    fn release(&mut self, context: &mut Context<'_>) {
        let Some(hold) = self.hold.take() else { return };
        for action in hold.actions {
            // Each was checked when it arrived, but the layers may have filled up since.
            if let Err(refusal) = self.apply(&action, context) {
                context.effects.push(Effect::Refuse(refusal));
            }
        }
    }
}

/// Whether a new layer still covers nothing after `action`.
fn only_prepares(action: &Action) -> bool {
    matches!(
        action,
        Action::Define { .. }
            | Action::Color(_)
            | Action::Region(_)
            | Action::WrapWords
            | Action::Set(Switch::Wrap | Switch::Scroll | Switch::Ellipsis, _)
    )
}
