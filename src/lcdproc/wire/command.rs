//! Parses the words of a line into a command.

use super::error::CommandError;
use super::menu::MenuCommand;
use super::options::{BacklightChange, ScreenOption};
use super::syntax::Word;
use super::widget::WidgetType;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sharing {
    Exclusive,
    Shared,
}

/// `Ignored` is valid and changes nothing. Each option of `SetScreen` gets a response of its own.
/// The arguments of `SetWidget` are parsed later, because their meaning depends on the widget's type.
pub enum ClientCommand<'a> {
    Hello,
    Bye,
    Noop,
    Info,
    Ignored,
    SetName(Word<'a>),
    Menu(MenuCommand<'a>),
    Backlight(BacklightChange),
    AddKeys(Sharing, &'a [Word<'a>]),
    DeleteKeys(&'a [Word<'a>]),
    AddScreen(Word<'a>),
    DeleteScreen(Word<'a>),
    SetScreen(Word<'a>, Vec<Result<ScreenOption, CommandError>>),
    AddWidget { screen: Word<'a>, widget: Word<'a>, kind: WidgetType, frame: Option<Word<'a>> },
    SetWidget { screen: Word<'a>, widget: Word<'a>, arguments: &'a [Word<'a>] },
    DeleteWidget { screen: Word<'a>, widget: Word<'a> },
}

const USAGES: [&str; 16] = [
    "client_set -name NAME",
    "output on|off|NUMBER",
    "backlight on|off|toggle|blink|flash",
    "client_add_key [-shared|-exclusively] KEY...",
    "client_del_key KEY...",
    "screen_add SCREEN",
    "screen_del SCREEN",
    "screen_set SCREEN -OPTION VALUE...",
    "widget_add SCREEN WIDGET TYPE [-in FRAME]",
    "widget_set SCREEN WIDGET ARGUMENT...",
    "widget_del SCREEN WIDGET",
    "menu_add_item MENU ID TYPE [TEXT] [-OPTION VALUE]...",
    "menu_set_item MENU ID -OPTION VALUE...",
    "menu_del_item MENU ID",
    "menu_goto ID [PREV]",
    "menu_set_main ID",
];

impl<'a> ClientCommand<'a> {
    pub fn parse(command: Word<'_>, arguments: &'a [Word<'a>]) -> Result<Self, CommandError> {
        if let Some(menu_command) = MenuCommand::parse(command, arguments) {
            return Ok(Self::Menu(menu_command));
        }
        Ok(match (command, arguments) {
            (b"hello", _) => Self::Hello,
            (b"bye", _) => Self::Bye,
            (b"noop", _) => Self::Noop,
            (b"info", _) => Self::Info,
            (b"sleep", _) => return Err(CommandError::Sleep),
            (b"client_set", [b"name" | b"-name", name]) => Self::SetName(name),
            (b"output", [b"on" | b"off" | [b'0'..=b'9', ..] | [b'-' | b'+', b'0'..=b'9', ..]]) => Self::Ignored,
            (b"backlight", [word]) => BacklightChange::parse(word).map_or(Self::Ignored, Self::Backlight),
            (b"client_add_key", [b"-exclusively", _, ..]) => Self::AddKeys(Sharing::Exclusive, &arguments[1..]),
            (b"client_add_key", [b"-shared", _, ..]) => Self::AddKeys(Sharing::Shared, &arguments[1..]),
            (b"client_add_key", [key, ..]) if !key.starts_with(b"-") => Self::AddKeys(Sharing::Shared, arguments),
            (b"client_del_key", [_, ..]) => Self::DeleteKeys(arguments),
            (b"screen_add", [screen]) => Self::AddScreen(screen),
            (b"screen_del", [screen]) => Self::DeleteScreen(screen),
            (b"screen_set", [screen, options @ ..]) if !options.is_empty() => {
                Self::SetScreen(screen, options.chunks(2).map(ScreenOption::parse).collect())
            }
            (b"widget_add", [screen, widget, kind] | [screen, widget, kind, b"in" | b"-in", _]) => {
                Self::AddWidget { screen, widget, kind: WidgetType::parse(kind)?, frame: arguments.get(4).copied() }
            }
            (b"widget_set", [screen, widget, arguments @ ..]) => Self::SetWidget { screen, widget, arguments },
            (b"widget_del", [screen, widget]) => Self::DeleteWidget { screen, widget },
            _ => {
                let usage =
                    USAGES.into_iter().find(|usage| usage.split(' ').next().map(str::as_bytes) == Some(command));
                return Err(usage.map_or(CommandError::UnknownCommand, CommandError::Usage));
            }
        })
    }
}
