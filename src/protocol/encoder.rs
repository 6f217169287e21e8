//! Encodes commands as bytes, for the clients and for the state file.

use std::time::Duration;

use super::command::{
    Action, Command, Encoding, Extent, LayerSpec, MenuKind, MenuSpec, Query, Region, Switch, Symbol, Widget, WidgetKind,
};
use super::kernel;
use super::syntax::{OSC_PREFIX, ROW_BREAK, own_sequence};

/// Collects the bytes of commands. The parser gives the same commands back.
#[derive(Clone, Debug, Default)]
pub struct Encoder {
    bytes: Vec<u8>,
}

impl From<Vec<u8>> for Encoder {
    /// Takes commands that are already encoded.
    fn from(bytes: Vec<u8>) -> Self {
        Self { bytes }
    }
}

impl Encoder {
    /// Starts with one command.
    pub fn of<'a>(command: impl Into<Command<'a>>) -> Self {
        let mut encoder = Self::default();
        encoder.add(command);
        encoder
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn append(&mut self, other: &Self) -> &mut Self {
        self.bytes.extend(&other.bytes);
        self
    }

    pub fn add<'a>(&mut self, command: impl Into<Command<'a>>) -> &mut Self {
        match command.into() {
            Command::Text(text) => self.text(text),
            Command::Print(text) => self.extension_with_text("print", &text),
            Command::Draw(action) => self.action(action),
            Command::Query(Query::Shown) => self.push("\x1b[5n"),
            Command::Query(Query::ShownOrMissing) => self.push("\x1b[5;1n"),
            Command::Query(Query::Cursor) => self.push("\x1b[6n"),
            Command::Query(Query::Size) => self.push("\x1b[18t"),
            Command::Query(Query::Report) => self.extension("show"),
            Command::Query(Query::Snapshot) => self.extension("snapshot"),
            Command::Query(Query::Pen) => self.extension("snapshot;cursor"),
            Command::Hold(on) => self.private_mode(2026, on),
            Command::Discard => self.extension("discard"),
            Command::OpenLayer(spec) => self.layer(&spec),
            Command::CloseLayer => self.extension("leave"),
            Command::Alert(alert) => {
                let options = part(";color=", alert.color) + &switch("wait", alert.is_awaited);
                let time = alert.lifetime.map_or("forever".into(), |time| time.as_secs_f64().to_string());
                let head = format!("alert;for={time}{options}");
                self.extension_with_text(&head, &alert.rows.join(&Symbol::Rom(ROW_BREAK)));
            }
            Command::Dismiss { all } => self.extension(if all { "dismiss;all" } else { "dismiss" }),
            Command::Keys(mode) => self.extension(&format!("keys;{}", mode.name())),
            Command::Hotkey(name) => self.extension(&format!("hotkey{}", part(";", name))),
            Command::Press(press) => self.extension(&format!("press;{}{}", press.name, seconds(";hold=", press.hold))),
            Command::MenuItem(text) => self.extension_with_text("item", &text),
            Command::MenuText(which, text) => self.extension_with_text(which.name(), &text),
            Command::OpenMenu(spec) => self.menu(&spec),
            Command::Notify(mode) => self.extension(&format!("notify;{}", mode.name())),
            Command::Wake(on) => self.extension(if on { "wake;on" } else { "wake;off" }),
            Command::Lend => self.extension("lend"),
            Command::System(change) => {
                let from = if change.is_from_systemd { ";from=systemd" } else { "" };
                self.extension(&format!("system;{}{from}", change.state.name()));
            }
            Command::Rehearse => self.extension("rehearse"),
            Command::ResetAll => self.extension("reset"),
            Command::Encoding(encoding) => {
                self.extension(&format!("encoding;{}", encoding.map_or("default", Encoding::name)));
            }
            Command::StateHeader { size, check } => {
                self.extension(&format!("state;format=1;size={size};check={check:08x}"));
            }
        }
        self
    }

    fn action(&mut self, action: Action) {
        match action {
            Action::Print(symbol) => self.text(&[symbol]),
            Action::Newline { .. } => self.push("\n"),
            Action::CarriageReturn => self.push("\r"),
            Action::Backspace => self.push("\x08"),
            Action::Clear => self.push("\x0c"),
            Action::Goto { row: None, column: None } | Action::MoveTo { row: None, column: None } => {}
            Action::Goto { row, column } => self.push(&format!("\x1b[L{}{};", part("x", column), part("y", row))),
            Action::MoveTo { row: Some(row), column: None } => self.csi(row + 1, 'd'),
            Action::MoveTo { row: None, column: Some(column) } => self.csi(column + 1, 'G'),
            Action::MoveTo { row: Some(row), column: Some(column) } => {
                self.push(&format!("\x1b[{};{}H", row + 1, column + 1));
            }
            Action::MoveBy { rows, columns } => {
                for (steps, back, forth) in [(rows, 'A', 'B'), (columns, 'D', 'C')] {
                    if steps != 0 {
                        self.csi(steps.unsigned_abs(), if steps < 0 { back } else { forth });
                    }
                }
            }
            Action::SaveCursor => self.push("\x1b7"),
            Action::RestoreCursor => self.push("\x1b8"),
            Action::EraseScreen(Extent::All) => self.push("\x1b[1J\x1b[J"),
            Action::EraseScreen(extent) => self.csi(extent as usize, 'J'),
            Action::EraseRow(extent) => self.csi(extent as usize, 'K'),
            Action::EraseCells(count) => self.csi(count, 'X'),
            Action::Define { slot, dots, rows } => {
                let hex: String = dots.0.iter().take(rows).map(|row| format!("{row:02x}")).collect();
                self.push(&format!("\x1b[LG{}{hex};", slot.code()));
            }
            Action::Set(switch, on) => self.set(switch, on),
            Action::WrapWords => self.extension("wrap;words"),
            Action::StepLeft => self.push("\x1b[Ll"),
            Action::StepRight => self.push("\x1b[Lr"),
            Action::Brightness(percent) => self.extension(&format!("backlight;percent={percent}")),
            Action::Color(Some(color)) => self.extension(&format!("backlight;color={color}")),
            Action::Color(None) => self.extension("backlight;color=default"),
            Action::FlashBacklight => self.push("\x1b[L*"),
            Action::ShiftLeft => self.push("\x1b[LL"),
            Action::ShiftRight => self.push("\x1b[LR"),
            Action::Initialise => self.push("\x1b[LI"),
            Action::Reset => self.push("\x1bc"),
            Action::Region(Region { top, rows }) => {
                self.extension(&format!("region;row={}{}", top + 1, part(";rows=", rows)))
            }
            Action::Line(line) => {
                let rows = place(";row=", line.row) + &place(";column=", line.column) + &part(";rows=", line.max_rows);
                let timing = seconds(";for=", line.lifetime) + &switch("clear", line.covers_all);
                let head =
                    format!("line;align={}{rows}{timing}{}", line.align.name(), switch("ellipsis", line.ellipsis));
                self.extension_with_text(&head, &line.text);
            }
            Action::Widget(widget) => self.widget(&widget),
            Action::MarkFigure { start, columns } => {
                let start = format!("row={};column={}", start.row + 1, start.column + 1);
                self.extension(&format!("figure;{start};from={};to={}", columns.start + 1, columns.end));
            }
        }
    }

    fn set(&mut self, switch: Switch, on: bool) {
        match kernel::letter(switch, on) {
            Some(letter) => self.push(&format!("\x1b[L{letter}")),
            None if switch == Switch::Wrap => self.private_mode(7, on),
            None if switch == Switch::Ellipsis => self.extension(if on { "ellipsis;on" } else { "ellipsis;off" }),
            None => self.extension(if on { "scroll;on" } else { "scroll;off" }),
        }
    }

    fn layer(&mut self, spec: &LayerSpec) {
        let place = format!("priority={};row={};column={}", spec.priority, spec.row + 1, spec.column + 1);
        let extent = part(";rows=", spec.rows) + &part(";columns=", spec.columns);
        let lifetime = seconds(";for=", spec.lifetime);
        let color = part(";color=", spec.color);
        let kind = switch("menu", spec.holds_menu) + &switch("warning", spec.is_warning);
        self.extension(&format!("layer;{place}{extent}{lifetime}{color}{kind}"));
    }

    fn menu(&mut self, spec: &MenuSpec) {
        let head = match spec.kind {
            MenuKind::List { selected, gives_reason } => {
                format!("menu;selected={}{}", selected + 1, switch("reason", gives_reason))
            }
            MenuKind::Number(number) => {
                let [min, max, step, value] =
                    [number.min, number.max, number.step, number.value].map(|part| number.format(part));
                format!("number;min={min};max={max};step={step};value={value}")
            }
            MenuKind::Input { is_secret } => format!("input{}", switch("secret", is_secret)),
        };
        self.extension_with_text(&(head + &seconds(";timeout=", spec.timeout)), &spec.title);
    }

    fn widget(&mut self, widget: &Widget) {
        let row = widget.row + 1;
        let head = match widget.kind {
            WidgetKind::Marquee { cells_per_second, resume, pause } => {
                let pause = pause.as_secs_f64();
                format!("marquee;row={row};speed={cells_per_second};pause={pause}{}", switch("resume", resume))
            }
            WidgetKind::Bar { percent } => format!("bar;row={row};percent={percent}"),
            WidgetKind::Big { height, column } => {
                format!("big;row={row}{}{}", part(";height=", height), place(";column=", column))
            }
        };
        self.extension_with_text(&(head + &seconds(";for=", widget.lifetime)), &widget.text);
    }

    fn extension_with_text(&mut self, head: &str, text: &[Symbol]) {
        self.push(&format!("\x1b]{OSC_PREFIX}{head};text="));
        let start = self.bytes.len();
        self.text(text);
        // 0x07 would end the sequence; 0x0f shows the same custom character.
        for byte in self.bytes[start..].iter_mut().filter(|byte| **byte == 0x07) {
            *byte = 0x0f;
        }
        self.push("\x07");
    }

    /// Writes characters as UTF-8, and ROM codes unchanged. A symbol never becomes a control byte.
    fn text(&mut self, text: &[Symbol]) {
        for &symbol in text {
            match symbol {
                Symbol::Char('\0'..='\x1f' | '\x7f') | Symbol::Rom(0x00..=0x0f | 0x1b) => self.push("?"),
                Symbol::Char(character) => self.push(character.encode_utf8(&mut [0; 4])),
                Symbol::Rom(code) => self.bytes.push(code),
                Symbol::Custom(slot) => self.bytes.push(slot.code()),
            }
        }
    }

    fn extension(&mut self, body: &str) {
        self.push(&own_sequence(body));
    }

    fn csi(&mut self, number: usize, letter: char) {
        self.push(&format!("\x1b[{number}{letter}"));
    }

    fn private_mode(&mut self, mode: usize, on: bool) {
        self.push(&format!("\x1b[?{mode}{}", if on { 'h' } else { 'l' }));
    }

    fn push(&mut self, sequence: &str) {
        self.bytes.extend(sequence.bytes());
    }
}

/// An argument that may be left out.
fn part(prefix: &str, value: Option<impl std::fmt::Display>) -> String {
    value.map(|value| format!("{prefix}{value}")).unwrap_or_default()
}

fn seconds(prefix: &str, time: Option<Duration>) -> String {
    part(prefix, time.map(|time| time.as_secs_f64()))
}

fn place(prefix: &str, from_zero: Option<usize>) -> String {
    part(prefix, from_zero.map(|place| place + 1))
}

fn switch(name: &str, is_on: bool) -> String {
    if is_on { format!(";{name}=on") } else { String::new() }
}
