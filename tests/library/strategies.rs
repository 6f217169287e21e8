//! The random input of the property tests.

use lcdterm::internals::*;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::lcd::{ROMS, Setup};

#[rustfmt::skip]
pub const PIECES: &[&str] = &[
    "\n", "\r", "\x08", "\x0c", "\t", "\x1b", "\x1b[", "\x1b[L", "\x1b]", "\x1b]44780;", "\x07", "\x1b\\", ";", "7", "99", "\x1b7", "\x1b8", "\x1bc",
    "\x1b[2;5H", "\x1b[A", "\x1b[3C", "\x1b[J", "\x1b[1J", "\x1b[1K", "\x1b[2X", "\x1b[?7h", "\x1b[?25h", "\x1b[6n", "\x1b[?2026h", "\x1b[?2026l",
    "\x1b[Lx30;", "\x1b[Ly1;", "\x1b[Ll", "\x1b[Lr", "\x1b[LL", "\x1b[LR", "\x1b[Ln", "\x1b[LN", "\x1b[LF", "\x1b[Ld", "\x1b[LB", "\x1b[L-", "\x1b[LI",
    "\x1b[LG1010203;", "\x1b[LG71f;", "\x01", "some more text", "ąćęłńśźż", "Жя♥", "e", "\u{301}", "\u{200d}", "👍", "🏽", "🇵", "\\",
    "ガ", "か", "\u{3099}", "ﾞ", "北", "한", "ש",
    "\x1b]44780;scroll;on\x07", "\x1b]44780;encoding;raw\x07", "\x1b]44780;encoding;latin-1\x07", "\x1b]44780;big;text=12\x07",
    "\x1b]44780;marquee;text=a \x0f marquee that is lóng enough to scroll anywhere\x07", "\x1b]44780;bar;percent=33\x07",
    "\x1b]44780;ellipsis;on\x07", "12345.6789", "\x1b]44780;line;column=5;text=1234567890\x07", "\x1b]44780;print;text=a\u{fdd0}[1mb\x07",
    "\x1b]44780;wrap;words\x07", "\x1b]44780;line;rows=2;text=a line that is long enough to be wrapped and cut\x07",
    "\x1b]44780;big;column=3;text=1\x07", "\x1b]44780;line;align=right;text=a line\x07", "\x1b]44780;region;row=2\x07", "\x1b]44780;reset\x07",
    "\x1b]44780;big;column=1;text=10\x07", "\x1b]44780;big;column=1;text=7\x07", "\x1b]44780;big;column=5;text=\x07", "\x1b]44780;region;rows=1\x07",
    "\x1b]44780;marquee;pause=1;text=a marquee that rests, and is long enough to scroll anywhere\x07", "\x1b]44780;backlight;color=red\x07",
];
const LAYER_PIECES: &[&str] = &[
    "\x1b]44780;layer;column=3;columns=4\x07",
    "\x1b]44780;layer;priority=-1\x07",
    "\x1b]44780;leave\x07",
    "\x1b]44780;alert;text=a b\x07",
    "\x1b]44780;dismiss\x07",
    "\x1b]44780;layer;for=2;row=1;rows=1\x07",
    "\x1b]44780;bar;percent=50;for=1\x07",
    "\x1b]44780;big;column=2;for=3;text=8\x07",
    "\x1b]44780;line;for=1;rows=2;text=timed text that is long enough to wrap\x1fand more\x07",
    "\x1b]44780;line;for=2;column=3;clear=on;text=x\x07",
    "\x1b]44780;rehearse\x07",
    "\x1b]44780;discard\x07",
    "\x1b]44780;unit;text=°C\x07\x1b]44780;number;min=-1;max=999999999.5;step=0.5;timeout=2;text=a long title\x1fof two lines\x07",
    "\x1b]44780;value;text=a text that is too long for any display to show\x07\x1b]44780;input;timeout=2;text=title\x07",
    "\x1b]44780;chars;text=ab\x07\x1b]44780;input;secret=on;timeout=2\x07",
    "\x1b]44780;hotkey;enter\x07",
    "\x1b]44780;alert;wait=on;for=1;text=awaited\x07",
    "\x1b]44780;layer;warning=on;for=1\x07",
    "\x1b]44780;keys;all\x07",
    "\x1b]44780;wake;off\x07",
    "\x1b]44780;item;text=an item that is long enough to scroll on any display\x07",
    "\x1b]44780;item;text=a\x07\x1b]44780;menu;timeout=2;selected=2\x07",
];

pub fn streams(pieces: Vec<&'static str>) -> impl Strategy<Value = Vec<u8>> {
    let piece = prop_oneof![6 => select(pieces).prop_map(Vec::from), 1 => prop::collection::vec(any::<u8>(), 1..4)];
    prop::collection::vec(piece, 0..60).prop_map(|pieces| pieces.concat())
}

pub fn any_stream() -> impl Strategy<Value = Vec<u8>> {
    streams([PIECES, LAYER_PIECES].concat())
}

pub fn setups() -> impl Strategy<Value = Setup> {
    let setups: Vec<_> = Setup::every_model_in_both_modes()
        .chain([Setup::sized(8, 1), Setup::sized(16, 4), Setup::sized(40, 2)])
        .collect();
    (select(setups), select(&ROMS[..]), any::<[bool; 3]>()).prop_map(|(setup, rom, [wrap, scroll, romanize])| Setup {
        rom,
        romanize,
        flow: Flow { wrap, scroll },
        ..setup
    })
}

pub fn seeded() -> ProptestConfig {
    ProptestConfig {
        cases: 500,
        rng_seed: RngSeed::Fixed(44780),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}
