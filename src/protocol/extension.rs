//! The meaning of lcdterm's own sequences: `ESC ] 44780 ; verb ; name=value ; ... BEL`.

use std::fmt::Display;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::Duration;

use super::encode::{ROW_BREAK, SEAM};
use super::{Action, Alert, Encoding, LayerSpec, Query, Request, Switch, Symbol, Widget, WidgetKind};

const PRIORITY: RangeInclusive<i32> = -100..=100;
pub const SECONDS: RangeInclusive<f64> = 0.01..=86_400.0;
pub const SPEED: RangeInclusive<f64> = 0.1..=30.0;
pub const PERCENT: RangeInclusive<f64> = 0.0..=100.0;
pub const DEFAULT_SPEED: f64 = 4.0;
const DEFAULT_ALERT_SECONDS: f64 = 5.0;

/// The most code points and ROM codes in the text of a sequence. Seams do not count, so that
/// whatever was accepted is accepted again from a snapshot.
pub const MAX_TEXT: usize = 4096;

pub enum Extension {
    Request(Request<'static>),
    /// `None` goes back to the daemon's setting.
    Encoding(Option<Encoding>),
    Remark,
}

pub fn parse(body: &[u8], encoding: Encoding) -> Result<Extension, String> {
    // The text comes last and runs to the end, so it needs no quoting.
    const TEXT: &[u8] = b";text=";
    let (head, text) = match body.windows(TEXT.len()).position(|window| window == TEXT) {
        Some(start) => (&body[..start], &body[start + TEXT.len()..]),
        None => (body, &[][..]),
    };
    let head = String::from_utf8_lossy(head);
    let (verb, arguments) = head.split_once(';').unwrap_or((&head, ""));
    let request = match (verb, arguments) {
        ("state", _) => return Ok(Extension::Remark),
        ("encoding", "default") => return Ok(Extension::Encoding(None)),
        ("encoding", name) => {
            let known = Encoding::NAMES.iter().find(|(known, _)| *known == name);
            let (_, encoding) = known.ok_or("`encoding` takes utf-8, latin-1, raw or default")?;
            return Ok(Extension::Encoding(Some(*encoding)));
        }
        ("scroll", "on" | "off") => Action::Set(Switch::Scroll, arguments == "on").into(),
        ("scroll", _) => return Err("`scroll` takes on or off".into()),
        ("show", _) => Request::Query(Query::Report),
        ("dismiss", _) => Request::Dismiss,
        ("discard", _) => Request::Discard,
        ("leave", _) => Request::CloseLayer,
        _ => {
            let mut arguments =
                Arguments { verb, unread: arguments.split(';').filter(|pair| !pair.is_empty()).collect() };
            let request = with_named_arguments(&mut arguments, encoding.decode(text));
            match request.and_then(|request| arguments.finish().map(|()| request)) {
                Ok(request) => request,
                // What the client draws next is meant for its layer, so it must not reach the shared screen.
                Err(reason) if verb == "layer" => Request::OpenLayer(Err(reason)),
                Err(reason) => return Err(reason),
            }
        }
    };
    Ok(Extension::Request(request))
}

fn with_named_arguments(arguments: &mut Arguments<'_>, text: Vec<Symbol>) -> Result<Request<'static>, String> {
    if text.iter().filter(|&&symbol| symbol != Symbol::Char(SEAM)).count() > MAX_TEXT {
        return Err(format!("the text is longer than {MAX_TEXT} characters. Shorten it"));
    }
    let kind = match arguments.verb {
        "layer" => {
            return Ok(Request::OpenLayer(Ok(Box::new(LayerSpec {
                priority: arguments.number("priority", PRIORITY)?.unwrap_or(1),
                row: arguments.place("row")?,
                column: arguments.place("column")?,
                rows: arguments.count("rows")?,
                columns: arguments.count("columns")?,
                lifetime: arguments.number("for", SECONDS)?.map(Duration::from_secs_f64),
            }))));
        }
        "alert" => {
            let lifetime = Duration::from_secs_f64(arguments.number("for", SECONDS)?.unwrap_or(DEFAULT_ALERT_SECONDS));
            // The decoder takes every control byte for a ROM code.
            let rows = text.split(|&symbol| symbol == Symbol::Rom(ROW_BREAK)).map(<[Symbol]>::to_vec).collect();
            return Ok(Request::Alert(Box::new(Alert { rows, lifetime })));
        }
        "marquee" => {
            WidgetKind::Marquee { cells_per_second: arguments.number("speed", SPEED)?.unwrap_or(DEFAULT_SPEED) }
        }
        "bar" => {
            WidgetKind::Bar { percent: arguments.number("percent", PERCENT)?.ok_or("`bar` needs percent=0 to 100")? }
        }
        "big" => WidgetKind::Big { height: arguments.count("height")? },
        unknown => {
            return Err(format!(
                "unknown verb {}. The verbs are layer, leave, alert, dismiss, discard, marquee, bar, big, scroll, encoding and show",
                quoted(unknown)
            ));
        }
    };
    Ok(Action::Widget(Box::new(Widget { kind, row: arguments.place("row")?, text })).into())
}

struct Arguments<'a> {
    verb: &'a str,
    unread: Vec<&'a str>,
}

impl<'a> Arguments<'a> {
    fn take(&mut self, name: &str) -> Option<&'a str> {
        let value = |pair: &'a str| pair.strip_prefix(name)?.strip_prefix('=');
        let index = self.unread.iter().position(|pair| value(pair).is_some())?;
        value(self.unread.remove(index))
    }

    fn number<T: FromStr + PartialOrd + Display>(
        &mut self,
        name: &str,
        range: RangeInclusive<T>,
    ) -> Result<Option<T>, String> {
        let Some(value) = self.take(name) else { return Ok(None) };
        let number = value.parse().ok().filter(|number| range.contains(number));
        number.map(Some).ok_or_else(|| {
            format!("`{name}` cannot be {}. Give a number from {} to {}", quoted(value), range.start(), range.end())
        })
    }

    fn count(&mut self, name: &str) -> Result<Option<usize>, String> {
        let Some(value) = self.take(name) else { return Ok(None) };
        let count = super::parser::number(value.as_bytes()).filter(|&count| count > 0);
        count
            .map(Some)
            .ok_or_else(|| format!("`{name}` cannot be {}. Give a whole number, counting from 1", quoted(value)))
    }

    fn place(&mut self, name: &str) -> Result<usize, String> {
        Ok(self.count(name)?.map_or(0, |from_one| from_one - 1))
    }

    fn finish(&self) -> Result<(), String> {
        match self.unread.first() {
            Some(pair) => {
                Err(format!("`{}` does not take {}. Check its spelling, and give it once", self.verb, quoted(pair)))
            }
            None => Ok(()),
        }
    }
}

/// A client's words, short and harmless enough for a reply or the log.
fn quoted(words: &str) -> String {
    format!("{:?}", words.chars().take(24).collect::<String>())
}
