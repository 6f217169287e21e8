//! Sends the log to standard error. `RUST_LOG` sets the level.

use std::io::Write;

use log::Level;

pub fn start() {
    let to_journal = std::env::var_os("JOURNAL_STREAM").is_some()
        && std::env::var_os("INVOCATION_ID").is_some()
        && std::env::var_os("TERM").is_none();
    env_logger::Builder::from_env(env_logger::Env::default().default_filter_or("info"))
        .format(move |out, record| {
            // The journal takes the priority from a prefix, and adds the name itself.
            let prefix = match (to_journal, record.level() <= Level::Warn) {
                (true, true) => "<4>",
                (true, false) => "",
                (false, _) => "lcdterm: ",
            };
            writeln!(out, "{prefix}{}", record.args())
        })
        .init();
}
