//! The types of widget, and the arguments that `widget_set` takes for each.

use super::error::CommandError;
use super::icons;
use super::syntax::{coordinate, number};
use crate::protocol::Symbol;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WidgetType {
    String,
    Title,
    Scroller,
    Frame,
    HorizontalBar,
    VerticalBar,
    ProgressBar,
    Number,
    Icon,
}

/// Coordinates start at 1. A widget at 0 is hidden.
#[derive(Clone, Copy, PartialEq)]
pub struct Point {
    pub x: i64,
    pub y: i64,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Rectangle {
    pub corner: Point,
    pub width: i64,
    pub height: i64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ScrollMode {
    Horizontal,
    Marquee,
    Vertical,
}

#[derive(PartialEq)]
pub enum Content {
    String { at: Point, text: Box<[u8]> },
    Title { text: Box<[u8]> },
    Scroller { bounds: Rectangle, mode: ScrollMode, speed: i64, text: Box<[u8]> },
    Frame { bounds: Rectangle, rows: i64, speed: i64 },
    HorizontalBar { at: Point, dots: i64 },
    VerticalBar { at: Point, dots: i64 },
    ProgressBar { at: Point, width: i64, permille: i64, labels: [Box<[u8]>; 2] },
    Number { x: i64, digit: i64 },
    Icon { at: Point, symbol: Symbol },
}

impl WidgetType {
    pub fn parse(word: &[u8]) -> Result<Self, CommandError> {
        const USAGE: &str = "widget_add SCREEN WIDGET string|title|scroller|frame|hbar|vbar|pbar|num|icon";
        Ok(match word {
            b"string" => Self::String,
            b"title" => Self::Title,
            b"scroller" => Self::Scroller,
            b"frame" => Self::Frame,
            b"hbar" => Self::HorizontalBar,
            b"vbar" => Self::VerticalBar,
            b"pbar" => Self::ProgressBar,
            b"num" => Self::Number,
            b"icon" => Self::Icon,
            _ => return Err(CommandError::Usage(USAGE)),
        })
    }

    fn usage(self) -> CommandError {
        CommandError::Usage(match self {
            Self::String => "widget_set SCREEN WIDGET X Y TEXT",
            Self::Title => "widget_set SCREEN WIDGET TEXT",
            Self::Scroller => "widget_set SCREEN WIDGET LEFT TOP RIGHT BOTTOM h|m|v SPEED TEXT",
            Self::Frame => "widget_set SCREEN WIDGET LEFT TOP RIGHT BOTTOM WIDTH HEIGHT h|v SPEED",
            Self::HorizontalBar | Self::VerticalBar => "widget_set SCREEN WIDGET X Y DOTS",
            Self::ProgressBar => "widget_set SCREEN WIDGET X Y WIDTH PERMILLE [LABEL [LABEL]]",
            Self::Number => "widget_set SCREEN WIDGET X DIGIT",
            Self::Icon => "widget_set SCREEN WIDGET X Y ICON",
        })
    }
}

impl Content {
    pub fn parse(kind: WidgetType, arguments: &[&[u8]]) -> Result<Self, CommandError> {
        Ok(match (kind, arguments) {
            (WidgetType::String, [x, y, text]) => Self::String { at: point(x, y)?, text: (*text).into() },
            (WidgetType::Title, [text]) => Self::Title { text: (*text).into() },
            (WidgetType::Scroller, [left, top, right, bottom, mode, speed, text]) => Self::Scroller {
                bounds: rectangle(point(left, top)?, point(right, bottom)?),
                mode: match *mode {
                    b"h" => ScrollMode::Horizontal,
                    b"m" => ScrollMode::Marquee,
                    b"v" => ScrollMode::Vertical,
                    _ => return Err(kind.usage()),
                },
                speed: number(speed),
                text: (*text).into(),
            },
            (WidgetType::Frame, [left, top, right, bottom, width, height, mode @ (b"h" | b"v"), speed]) => {
                Self::Frame {
                    bounds: rectangle(point(left, top)?, point(right, bottom)?),
                    rows: point(width, height)?.y,
                    speed: if *mode == b"v" { number(speed) } else { 0 },
                }
            }
            (WidgetType::HorizontalBar, [x, y, dots]) => Self::HorizontalBar { at: point(x, y)?, dots: number(dots) },
            (WidgetType::VerticalBar, [x, y, dots]) => Self::VerticalBar { at: point(x, y)?, dots: number(dots) },
            (WidgetType::ProgressBar, [x, y, width, permille, labels @ ..]) if labels.len() <= 2 => Self::ProgressBar {
                at: point(x, y)?,
                width: coordinate(width)?,
                permille: number(permille).clamp(0, 1000),
                labels: [0, 1].map(|side| labels.get(side).copied().unwrap_or_default().into()),
            },
            (WidgetType::Number, [x, digit]) => Self::Number { x: coordinate(x)?, digit: coordinate(digit)? },
            (WidgetType::Icon, [x, y, name]) => {
                Self::Icon { at: point(x, y)?, symbol: icons::icon(name).ok_or(CommandError::UnknownIcon)? }
            }
            _ => return Err(kind.usage()),
        })
    }

    pub fn text_bytes(&self) -> usize {
        match self {
            Self::String { text, .. } | Self::Title { text } | Self::Scroller { text, .. } => text.len(),
            Self::ProgressBar { labels: [left, right], .. } => left.len() + right.len(),
            _ => 0,
        }
    }
}

fn point(x: &[u8], y: &[u8]) -> Result<Point, CommandError> {
    Ok(Point { x: coordinate(x)?, y: coordinate(y)? })
}

fn rectangle(corner: Point, opposite: Point) -> Rectangle {
    Rectangle { corner, width: opposite.x - corner.x + 1, height: opposite.y - corner.y + 1 }
}
