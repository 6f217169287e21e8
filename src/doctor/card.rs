//! The test card, and what each sight of it means.

use crate::hd44780::{Geometry, Image};
use crate::units::Modes;

/// No two ROMs show the same for these.
const TELLING_CODES: [u8; 3] = [0x5c, 0xb1, 0xff];

/// Each row has its number just inside both edges, which are brackets. The first also has the telling codes.
pub fn image(geometry: Geometry) -> Image {
    let mut codes = Vec::new();
    for number in (b'1'..).take(geometry.size.rows) {
        let mut middle = vec![b'-'; geometry.size.columns - 4];
        if number == b'1' {
            middle[1..4].copy_from_slice(&TELLING_CODES);
        }
        codes.extend([&[b'[', number][..], &middle, &[number, b']']].concat());
    }
    let modes = Modes { display: true, backlight: true, two_lines: geometry.needs_two_lines(), tall_font: false };
    Image { codes, modes, ..Image::default() }
}

/// The card as text, with a question mark for each code that depends on the ROM.
pub fn explanation(geometry: Geometry) -> String {
    let row = |codes: &[u8]| {
        codes.iter().map(|&code| if TELLING_CODES.contains(&code) { '?' } else { code.into() }).collect::<String>()
    };
    let rows: String =
        image(geometry).codes.chunks(geometry.size.columns).map(|codes| format!("    {}\n", row(codes))).collect();
    format!("The test card is on the display now. It should look like this:\n\n{rows}\n{SIGHTS}")
}

const SIGHTS: &str = "\
The three characters at ??? tell the ROM:
    ¥ ｱ █                               rom = \"a00\"
    \\ ± ÿ                               rom = \"a02\"
    ¢ Я █                               rom = \"0t\"
    \\, two dots and an inverse P        rom = \"0b\"

If you see instead:
    nothing at all       Turn the contrast (pin 3) from end to end, then check power and backlight.
    a row of blocks      It has power but hears nothing: check E, RS, D4 to D7, and that R/W is
                         grounded or set as `rw`. Blocks in every row are too much contrast.
    half a row           On one row, set `layout` to the other of split and linear.
    edges out of place   `size` is wrong: count the columns and the rows.
    other characters     Data lines are swapped or loose, or it is a slow clone: try delay-scale = 2.";
