//! The byte protocol: bytes into requests, and requests and answers into bytes. No I/O.

mod csi;
mod decoder;
pub mod encode;
mod extension;
mod kernel;
mod parser;
mod reply;
mod request;

pub use decoder::Encoding;
pub use extension::{DEFAULT_SPEED, PERCENT, SECONDS, SPEED};
pub use parser::Parser;
pub use reply::{Mode, Reply, Report};
pub use request::{Action, Alert, Extent, LayerSpec, Query, Request, Switch, Symbol, Widget, WidgetKind};

/// Starts every sequence of lcdterm's own, after `ESC ]`. Terminals ignore an OSC whose number they do not know.
const FAMILY: &str = "44780;";
