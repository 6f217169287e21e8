//! Names another process, for a message.

use std::fs;

/// The process ID and the first two words of its command line, as in `process 812 (lcdterm doctor)`.
pub fn describe(pid: i32) -> String {
    let line = fs::read_to_string(format!("/proc/{pid}/cmdline")).unwrap_or_default();
    let words = line.split('\0').take(2).map(|word| word.rsplit('/').next().unwrap_or_default());
    let words: Vec<_> = words.collect();
    let name = words.join(" ").trim().chars().take(40).collect::<String>().replace(char::is_control, "\u{fffd}");
    if name.is_empty() { format!("process {pid}") } else { format!("process {pid} ({name})") }
}

/// Whether this process ignores `signal`, as it does SIGHUP under `nohup`.
pub fn ignores(signal: i32) -> bool {
    let mut action = std::mem::MaybeUninit::<nix::libc::sigaction>::zeroed();
    // SAFETY: Without a new action, this only writes the current one. All zeros is also a valid action.
    unsafe {
        nix::libc::sigaction(signal, std::ptr::null(), action.as_mut_ptr());
        action.assume_init().sa_sigaction == nix::libc::SIG_IGN
    }
}
