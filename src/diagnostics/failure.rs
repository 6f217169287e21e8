//! How a command fails: a message that names cause and remedy, and an exit status.

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Configuration(String),
    #[error("{0}")]
    Other(String),
    /// The answer is no, as when the user backs out of a menu. Nothing is printed.
    #[error("")]
    Quiet,
}

impl Failure {
    pub fn exit_status(&self) -> u8 {
        match self {
            Self::Usage(_) => 2,
            // EX_CONFIG, on which the systemd units do not restart.
            Self::Configuration(_) => 78,
            Self::Other(_) | Self::Quiet => 1,
        }
    }
}
