//! How problems reach the user: as a command's failure, or as a line in the log.

mod failure;
mod log_limiter;

pub use failure::Failure;
pub use log_limiter::LogLimiter;
