//! How problems reach the user: as a command's failure, or as a line in the log.

mod failure;
mod log_limiter;

pub use failure::Failure;
pub use log_limiter::LogLimiter;

/// Spells out the control characters in a message, which may quote anyone's text, so that none acts on the terminal.
pub fn harmless(message: &str) -> String {
    let mut text = String::new();
    for character in message.chars() {
        match character {
            '\n' | '\t' => text.push(character),
            _ if character.is_control() => text.extend(character.escape_default()),
            _ => text.push(character),
        }
    }
    text
}
