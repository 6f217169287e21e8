//! The meaning of lcdterm's own sequences: `ESC ] 44780 ; verb ; name=value ; ... BEL`.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use super::command::*;
use super::key::{KEY_NAME_RULE, KeyMode, is_key_name, is_knob};
use super::number::{DECIMAL_RULE, Decimal, NumberSpec};
use super::plain;
use super::refusal::Refusal;
use super::syntax::{self, MAX_TEXT, ROW_BREAK, SEAM};
use crate::types::{Color, NamedValues, Position};

const DEFAULT_ALERT: Duration = Duration::from_secs(5);
/// What people write for `text=`, often because a command has an option of that name.
const TEXT_GUESSES: [&str; 3] = ["label", "title", "message"];
const ON_OFF: [(&str, bool); 2] = [("on", true), ("off", false)];

/// `None` is a sequence that does nothing.
pub fn parse(body: &[u8], encoding: Encoding) -> Result<Option<Command<'static>>, Refusal> {
    // The text comes last and runs to the end, so it needs no quoting.
    const TEXT: &[u8] = b";text=";
    let (head, text) = match body.windows(TEXT.len()).position(|window| window == TEXT) {
        Some(start) => (&body[..start], &body[start + TEXT.len()..]),
        None => (body, &[][..]),
    };
    let head = String::from_utf8_lossy(head);
    let (verb, rest) = head.split_once(';').unwrap_or((&head, ""));
    Ok(Some(match (verb, rest) {
        ("state", _) => return Ok(None),
        ("encoding", "default") => Command::Encoding(None),
        ("encoding", _) => {
            Command::Encoding(Some(one_of("encoding", rest, &Encoding::NAMES, "utf-8, latin-1, raw or default")?))
        }
        ("system", _) => {
            let state = rest.strip_suffix(";from=systemd");
            let wanted = "booting, running, emergency, reboot or poweroff";
            Command::System(SystemChange {
                state: one_of("system", state.unwrap_or(rest), &SystemState::NAMES, wanted)?,
                is_from_systemd: state.is_some(),
            })
        }
        ("lend", _) => Command::Lend,
        ("scroll", _) => Action::Set(Switch::Scroll, is_on("scroll", rest)?).into(),
        ("ellipsis", _) => Action::Set(Switch::Ellipsis, is_on("ellipsis", rest)?).into(),
        ("keys", _) => Command::Keys(one_of("keys", rest, &KeyMode::NAMES, "on, off, all, peek or state")?),
        ("press", _) => press(rest)?,
        ("hotkey", "") => Command::Hotkey(None),
        ("hotkey", _) if is_knob(rest) => return Err(Refusal::HeldKnob),
        ("hotkey", _) => Command::Hotkey(Some(key_name("hotkey", rest)?)),
        ("wrap", _) => one_of("wrap", rest, &Wrap::NAMES, "on, off or words")?.into(),
        ("notify", _) => Command::Notify(one_of("notify", rest, &NotifyMode::NAMES, "on, off, all or ended")?),
        ("wake", _) => Command::Wake(is_on("wake", rest)?),
        ("show", _) => Query::Report.into(),
        ("snapshot", "") => Query::Snapshot.into(),
        ("snapshot", _) => one_of("snapshot", rest, &[("cursor", Query::Pen)], "cursor or nothing")?.into(),
        ("dismiss", _) => Command::Dismiss { all: rest == "all" },
        ("reset", _) => Command::ResetAll,
        ("rehearse", _) => Command::Rehearse,
        ("discard", _) => Command::Discard,
        ("leave", _) => Command::CloseLayer,
        ("layer", _) => layer(Arguments::new(verb, rest)).map_err(|refusal| Refusal::OfLayer(Box::new(refusal)))?,
        _ => {
            let command = with_arguments(Arguments::new(verb, rest), plain::decode_argument(text, encoding));
            // Any text can look like arguments, so that is blamed only if the sequence cannot work as it is.
            if verb == "big" || matches!(command, Err(Refusal::MissingArgument { .. })) {
                refuse_argument_in(text)?;
            }
            command?
        }
    }))
}

fn refuse_argument_in(text: &[u8]) -> Result<(), Refusal> {
    for pair in String::from_utf8_lossy(text).split(';').skip(1) {
        if pair.split_once('=').is_some_and(|(name, _)| is_key_name(name)) {
            return Err(Refusal::TextNotLast(shortened(pair)));
        }
    }
    Ok(())
}

fn is_on(verb: &'static str, word: &str) -> Result<bool, Refusal> {
    one_of(verb, word, &ON_OFF, "on or off")
}

fn one_of<T: Copy>(verb: &'static str, word: &str, names: &[(&str, T)], wanted: &'static str) -> Result<T, Refusal> {
    look_up(word, names).ok_or(Refusal::MissingArgument { verb, wanted })
}

fn look_up<T: Copy>(word: &str, names: &[(&str, T)]) -> Option<T> {
    names.iter().find(|(name, _)| *name == word).map(|&(_, value)| value)
}

fn key_name(verb: &'static str, name: &str) -> Result<String, Refusal> {
    if is_key_name(name) { Ok(name.into()) } else { Err(Refusal::MissingArgument { verb, wanted: KEY_NAME_RULE }) }
}

fn press(words: &str) -> Result<Command<'static>, Refusal> {
    let (name, rest) = words.split_once(';').unwrap_or((words, ""));
    let mut arguments = Arguments::new("press", rest);
    let press = Press { name: key_name("press", name)?, hold: arguments.seconds("hold", SECONDS)? };
    if press.hold.is_some() && is_knob(name) {
        return Err(Refusal::HeldKnob);
    }
    arguments.finish(Command::Press(Box::new(press)))
}

fn menu_kind(arguments: &mut Arguments<'_>) -> Result<MenuKind, Refusal> {
    Ok(match arguments.verb {
        "number" => {
            let (min, max) = (arguments.decimal("min")?, arguments.decimal("max")?);
            let step = arguments.decimal("step")?.unwrap_or(Decimal::ONE);
            let value = arguments.decimal("value")?;
            let (min, max) =
                min.zip(max).ok_or(Refusal::MissingArgument { verb: "number", wanted: "min=NUMBER and max=NUMBER" })?;
            MenuKind::Number(NumberSpec::new(min, max, step, value)?)
        }
        "input" => MenuKind::Input { is_secret: arguments.switch("secret")? },
        _ => MenuKind::List {
            selected: arguments.place("selected")?.unwrap_or(0),
            gives_reason: arguments.switch("reason")?,
        },
    })
}

fn layer(mut arguments: Arguments<'_>) -> Result<Command<'static>, Refusal> {
    let spec = LayerSpec {
        priority: arguments.number("priority", PRIORITY)?.unwrap_or(LayerSpec::default().priority),
        row: arguments.place("row")?.unwrap_or(0),
        column: arguments.place("column")?.unwrap_or(0),
        rows: arguments.count("rows")?,
        columns: arguments.count("columns")?,
        lifetime: arguments.seconds("for", SECONDS)?,
        color: arguments.color()?.flatten(),
        holds_menu: arguments.switch("menu")?,
        is_warning: arguments.switch("warning")?,
    };
    if spec.is_warning && spec.lifetime.is_none() {
        return Err(Refusal::MissingArgument { verb: "layer", wanted: "`warning` only together with `for`" });
    }
    arguments.finish(spec)
}

fn with_arguments(mut arguments: Arguments<'_>, text: Vec<Symbol>) -> Result<Command<'static>, Refusal> {
    if text.iter().filter(|&&symbol| symbol != Symbol::Char(SEAM)).count() > MAX_TEXT {
        return Err(Refusal::TextTooLong);
    }
    if let Some(name) = TEXT_GUESSES.into_iter().find(|name| arguments.values.take(name).is_some()) {
        return Err(Refusal::MeantText(name));
    }
    let command = match arguments.verb {
        "alert" => alert(&mut arguments, &text)?.into(),
        "backlight" => backlight(&mut arguments)?.into(),
        "print" => Command::Print(text),
        "item" => Command::MenuItem(text),
        "unit" => Command::MenuText(MenuText::Unit, text),
        "chars" => Command::MenuText(MenuText::Chars, text),
        "value" => Command::MenuText(MenuText::Value, text),
        "menu" | "number" | "input" => Command::from(MenuSpec {
            timeout: arguments.seconds("timeout", SECONDS)?,
            kind: menu_kind(&mut arguments)?,
            title: text,
        }),
        "region" => {
            Action::Region(Region { top: arguments.place("row")?.unwrap_or(0), rows: arguments.count("rows")? }).into()
        }
        "figure" => figure(&mut arguments)?.into(),
        "line" => line(&mut arguments, text)?.into(),
        _ => Command::from(Widget {
            kind: widget_kind(&mut arguments)?,
            row: arguments.place("row")?.unwrap_or(0),
            lifetime: arguments.seconds("for", SECONDS)?,
            text,
        }),
    };
    arguments.finish(command)
}

fn alert(arguments: &mut Arguments<'_>, text: &[Symbol]) -> Result<Alert, Refusal> {
    let parse = |value: &str| match value {
        "forever" => Some(None),
        _ => value.parse().ok().filter(|time| SECONDS.contains(time)).map(|time| Some(Duration::from_secs_f64(time))),
    };
    let wanted = || format!("a number from {} to {}, or forever", SECONDS.start(), SECONDS.end());
    Ok(Alert {
        // The decoder treats every control byte as a ROM code.
        rows: text.split(|&symbol| symbol == Symbol::Rom(ROW_BREAK)).map(<[Symbol]>::to_vec).collect(),
        lifetime: arguments.take("for", parse, wanted)?.unwrap_or(Some(DEFAULT_ALERT)),
        is_awaited: arguments.switch("wait")?,
        color: arguments.color()?.flatten(),
    })
}

fn line(arguments: &mut Arguments<'_>, text: Vec<Symbol>) -> Result<Line, Refusal> {
    let line = Line {
        row: arguments.place("row")?,
        column: arguments.place("column")?,
        max_rows: arguments.count("rows")?,
        align: arguments.choice("align", &Align::NAMES, "left, center or right")?.unwrap_or_default(),
        ellipsis: arguments.switch("ellipsis")?,
        lifetime: arguments.seconds("for", SECONDS)?,
        covers_all: arguments.switch("clear")?,
        text,
    };
    if line.column.is_some() && line.align != Align::Left {
        return Err(Refusal::MissingArgument { verb: "line", wanted: "either `column` or `align`, but not both" });
    }
    if line.covers_all && line.lifetime.is_none() {
        return Err(Refusal::MissingArgument { verb: "line", wanted: "`clear` only together with `for`" });
    }
    Ok(line)
}

fn backlight(arguments: &mut Arguments<'_>) -> Result<Action, Refusal> {
    match (arguments.number("percent", PERCENT)?, arguments.color()?) {
        (Some(percent), None) => Ok(Action::Brightness(percent.ceil() as u8)),
        (None, Some(color)) => Ok(Action::Color(color)),
        _ => {
            Err(Refusal::MissingArgument { verb: "backlight", wanted: "percent=0 to 100 or color=NAME, one at a time" })
        }
    }
}

fn figure(arguments: &mut Arguments<'_>) -> Result<Action, Refusal> {
    let row = arguments.place("row")?.unwrap_or(0);
    let column = arguments.place("column")?.unwrap_or(0);
    let columns = arguments.place("from")?.unwrap_or(column)..arguments.count("to")?.unwrap_or(column + 1);
    Ok(Action::MarkFigure { start: Position { row, column }, columns })
}

fn widget_kind(arguments: &mut Arguments<'_>) -> Result<WidgetKind, Refusal> {
    match arguments.verb {
        "marquee" => Ok(WidgetKind::Marquee {
            cells_per_second: arguments.number("speed", SPEED)?.unwrap_or(DEFAULT_SPEED),
            resume: arguments.switch("resume")?,
            pause: arguments.seconds("pause", PAUSE)?.unwrap_or_default(),
        }),
        "bar" => {
            let missing = Refusal::MissingArgument { verb: "bar", wanted: "percent=0 to 100" };
            Ok(WidgetKind::Bar { percent: arguments.number("percent", PERCENT)?.ok_or(missing)? })
        }
        "big" => Ok(WidgetKind::Big { height: arguments.count("height")?, column: arguments.place("column")? }),
        unknown => Err(Refusal::UnknownVerb(shortened(unknown))),
    }
}

/// The `name=value` pairs of a sequence. Each is removed as it is read, so that any left over can be refused.
struct Arguments<'a> {
    verb: &'a str,
    values: NamedValues<'a>,
}

impl<'a> Arguments<'a> {
    fn new(verb: &'a str, pairs: &'a str) -> Self {
        Self { verb, values: NamedValues::new(pairs.split(';')) }
    }

    fn take<T>(
        &mut self,
        name: &'static str,
        parse: impl Fn(&str) -> Option<T>,
        wanted: impl Fn() -> String,
    ) -> Result<Option<T>, Refusal> {
        let Some(value) = self.values.take(name) else { return Ok(None) };
        parse(value).map(Some).ok_or_else(|| Refusal::BadValue { name, value: shortened(value), wanted: wanted() })
    }

    fn number<T: FromStr + PartialOrd + Display>(
        &mut self,
        name: &'static str,
        range: RangeInclusive<T>,
    ) -> Result<Option<T>, Refusal> {
        let parse = |value: &str| value.parse().ok().filter(|number| range.contains(number));
        self.take(name, parse, || format!("a number from {} to {}", range.start(), range.end()))
    }

    fn decimal(&mut self, name: &'static str) -> Result<Option<Decimal>, Refusal> {
        self.take(name, |value| value.parse().ok(), || DECIMAL_RULE.into())
    }

    fn choice<T: Copy>(&mut self, name: &'static str, names: &[(&str, T)], wanted: &str) -> Result<Option<T>, Refusal> {
        self.take(name, |word| look_up(word, names), || wanted.into())
    }

    /// It is off unless it is given.
    fn switch(&mut self, name: &'static str) -> Result<bool, Refusal> {
        Ok(self.choice(name, &ON_OFF, "on or off")?.unwrap_or(false))
    }

    fn count(&mut self, name: &'static str) -> Result<Option<usize>, Refusal> {
        let parse = |value: &str| syntax::number(value.as_bytes()).filter(|&count| count > 0);
        self.take(name, parse, || "a whole number, counting from 1".into())
    }

    fn place(&mut self, name: &'static str) -> Result<Option<usize>, Refusal> {
        Ok(self.count(name)?.map(|from_one| from_one - 1))
    }

    fn seconds(&mut self, name: &'static str, range: RangeInclusive<f64>) -> Result<Option<Duration>, Refusal> {
        Ok(self.number(name, range)?.map(Duration::from_secs_f64))
    }

    /// The inner `None` is `default`.
    fn color(&mut self) -> Result<Option<Option<Color>>, Refusal> {
        let parse = |value: &str| if value == "default" { Some(None) } else { value.parse().ok().map(Some) };
        let wanted = || format!("{} or #rrggbb", Color::NAMES.map(|(name, _)| name).join(", "));
        Ok(self.take("color", parse, wanted)?.or(self.take("colour", parse, wanted)?))
    }

    /// Returns `command`, or an error if an argument was not used.
    fn finish(self, command: impl Into<Command<'static>>) -> Result<Command<'static>, Refusal> {
        match self.values.leftover() {
            Some(pair) => Err(Refusal::UnknownArgument { verb: self.verb.into(), argument: shortened(pair) }),
            None => Ok(command.into()),
        }
    }
}

fn shortened(words: &str) -> String {
    words.chars().take(24).collect()
}
