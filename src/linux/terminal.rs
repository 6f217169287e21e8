//! What the kernel knows of a terminal.

use std::os::fd::{AsFd, AsRawFd};

use nix::libc;
use nix::unistd::{getpgrp, tcgetpgrp};

use crate::types::Size;

nix::ioctl_read_bad!(get_window_size, libc::TIOCGWINSZ, libc::winsize);

/// A serial line does not know its size, so 80x24 is assumed.
pub fn window_size(terminal: impl AsFd) -> Size {
    let mut size = libc::winsize { ws_row: 0, ws_col: 0, ws_xpixel: 0, ws_ypixel: 0 };
    // SAFETY: the descriptor is open, and the kernel writes no more than a `winsize`.
    let _ = unsafe { get_window_size(terminal.as_fd().as_raw_fd(), &mut size) };
    let or = |known: u16, usual| if known == 0 { usual } else { known.into() };
    Size::new(or(size.ws_col, 80), or(size.ws_row, 24))
}

/// Whether another job is in the terminal's foreground.
pub fn is_in_background(terminal: impl AsFd) -> bool {
    tcgetpgrp(terminal.as_fd().as_raw_fd()).is_ok_and(|group| group != getpgrp() && group.as_raw() != 0)
}
