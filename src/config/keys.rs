//! The name and help of every setting. Flags, file keys and the manual all come from this table.

pub struct Key {
    pub name: &'static str,
    /// `None` for a switch.
    pub value: Option<&'static str>,
    pub help: &'static str,
}

const fn setting(name: &'static str, value: &'static str, help: &'static str) -> Key {
    Key { name, value: Some(value), help }
}

const fn switch(name: &'static str, help: &'static str) -> Key {
    Key { name, value: None, help }
}

#[rustfmt::skip]
pub const SERVE: [Key; 25] = [
    setting("model", "NAME", "ac-161a, ac-162a, ac-202a, ac-204b or acm2402c: sets size, layout, timing and ROM"),
    setting("size", "COLUMNSxROWS", "Any module with one controller: 8x1 to 40x2, 16x4, 20x4 [default: 16x2]"),
    setting("layout", "LAYOUT", "split or linear, for one-row modules [default: split at 16x1]"),
    setting("chip", "CHIP", "A path, a label such as pinctrl-rp1, or auto [default: auto]"),
    switch("wait-for-chip", "Start without the chip or its lines, and take them when they are to be had"),
    setting("uapi", "VERSION", "The kernel's GPIO interface: v1, v2, or auto for v1 where it exists [default: auto]"),
    setting("rs", "LINE", "The GPIO line to RS [default: 20]"),
    setting("enable", "LINE", "The GPIO line to E [default: 21]"),
    setting("data", "D4,D5,D6,D7", "The GPIO lines to D4 to D7 [default: 6,13,19,26]"),
    setting("rw", "LINE", "The GPIO line to R/W; without it, R/W is taken to be grounded"),
    setting("logic", "LEVEL", "Required with rw. 3.3v or shifted: poll the busy flag. 5v: never read"),
    setting("delay-scale", "FACTOR", "Multiplies the waits of write-only mode, for slow clones [default: 1]"),
    setting("backlight", "LINE", "The GPIO line that switches the backlight"),
    switch("backlight-active-low", "The backlight is on while its line is low"),
    setting("fifo", "PATH", "The FIFO to make [default: fifo in /run/lcdterm for root, else in $XDG_RUNTIME_DIR/lcdterm]"),
    setting("socket", "PATH", "The socket to make [default: socket in the same folder]"),
    switch("simulate", "Run on the built-in simulated chip and draw it in the terminal"),
    setting("greeting", "TEXT", "Shown until the first client writes [default: lcdterm and the host's name]"),
    setting("farewell", "TEXT", "Shown on a stop [default: lcdterm stopped]"),
    setting("rom", "ROM", "a00, a02, 0b, 0t, or any for the codes that all four share [default: by model, else any]"),
    setting("encoding", "ENCODING", "utf-8, latin-1, or raw for ROM codes [default: utf-8]"),
    switch("wrap", "Go on in the next row at the right edge"),
    switch("scroll", "Scroll up at the bottom"),
    setting("state", "PATH", "A file from which a restart brings the screen back"),
    setting("refresh", "SECONDS", "Time between health checks; 0 turns them off [default: 2]"),
];

/// `lcdterm dashboard` reads these from the same file.
pub const DASHBOARD_PAGES: &str = "dashboard-pages";
pub const DASHBOARD_INTERVAL: &str = "dashboard-interval";

pub fn names() -> impl Iterator<Item = &'static str> {
    SERVE.iter().map(|key| key.name).chain([DASHBOARD_PAGES, DASHBOARD_INTERVAL])
}
