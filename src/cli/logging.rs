//! Sends the log to standard error. `RUST_LOG` sets the level.

use std::io::{self, Write};
use std::os::fd::AsRawFd;

use log::Level;
use nix::sys::stat::fstat;

use crate::diagnostics::harmless;
use crate::linux::advice;
use crate::window;

pub fn start() {
    let to_journal = is_journal();
    env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("info"))
        .format(move |out, record| {
            // The journal takes the priority from a prefix, and adds the name itself.
            let prefix = match (to_journal, record.level() <= Level::Warn) {
                (true, true) => "<4>",
                (true, false) => "",
                (false, _) => "lcdterm: ",
            };
            let line = format!("{prefix}{}", harmless(&advice::adapt(&record.args().to_string())));
            if window::take_log_line(&line) { Ok(()) } else { writeln!(out, "{line}") }
        })
        .init();
}

/// A program inherits `JOURNAL_STREAM` even if its standard error is redirected, so compare the two.
fn is_journal() -> bool {
    let stream = fstat(io::stderr().as_raw_fd()).map(|stream| format!("{}:{}", stream.st_dev, stream.st_ino));
    stream.is_ok_and(|stream| std::env::var("JOURNAL_STREAM") == Ok(stream))
}
