//! The test card, and what each sight of it means.

use crate::hd44780::{Geometry, Image};
use crate::types::Modes;

/// No two ROMs show the same for these.
const ROM_PROBE_CODES: [u8; 3] = [0x5c, 0xb1, 0xff];

/// Each row has its number just inside both edges, which are brackets. The first also has the telling codes.
fn codes(geometry: Geometry) -> Vec<u8> {
    let mut codes = Vec::new();
    for number in (b'1'..).take(geometry.size.rows) {
        let mut middle = vec![b'-'; geometry.size.columns - 4];
        if number == b'1' {
            middle[1..4].copy_from_slice(&ROM_PROBE_CODES);
        }
        codes.extend([&[b'[', number][..], &middle, &[number, b']']].concat());
    }
    codes
}

/// One for each controller.
pub fn images(geometry: Geometry) -> Vec<Image> {
    let image = |codes: &[u8]| Image {
        codes: codes.into(),
        modes: Modes::usual(geometry.needs_two_lines()),
        ..Image::default()
    };
    codes(geometry).chunks(geometry.part().size.cells()).map(image).collect()
}

/// The card as text, with a question mark for each code that depends on the ROM.
pub fn picture(geometry: Geometry) -> String {
    let row = |codes: &[u8]| {
        codes.iter().map(|&code| if ROM_PROBE_CODES.contains(&code) { '?' } else { code.into() }).collect::<String>()
    };
    let rows =
        Vec::from_iter(codes(geometry).chunks(geometry.size.columns).map(|codes| format!("    {}\n", row(codes))));
    format!("The test card is on the display now. It should look like this:\n\n{}", rows.concat())
}

pub fn explanation(geometry: Geometry, is_i2c: bool) -> String {
    let roms =
        Vec::from_iter(ROM_SIGHTS.iter().map(|(sight, rom)| format!("    rom = {:<8}{sight}\n", format!("{rom:?}"))))
            .concat();
    let sights = if is_i2c { SIGHTS_ON_A_BACKPACK } else { SIGHTS_ON_GPIO };
    format!(
        "{}\nThe three characters at ??? tell the ROM:\n{roms}\nIf you see instead:\n{sights}\n{SIGHTS_OF_SIZE}",
        picture(geometry)
    )
}

pub const ROM_SIGHTS: [(&str, &str); 4] = [
    ("¥ ｱ █ (yen, a Japanese letter, a block)", "a00"),
    ("\\ ± ÿ", "a02"),
    ("¢ Я █ (cent, a Russian letter, a block)", "0t"),
    ("\\, two dots and an inverse P", "0b"),
];

const SIGHTS_ON_GPIO: &str = "    \
    nothing at all       Turn the contrast (pin 3) from end to end, then check power and backlight.
    a row of blocks      It has power but hears nothing: check E, RS, D4 to D7, and that R/W is
                         grounded or set as `rw`. Blocks in every row are too much contrast.
    other characters     Data lines are swapped or loose, or it is a slow clone: try delay-scale = 2.";

const SIGHTS_ON_A_BACKPACK: &str = "    \
    nothing at all       Turn the contrast screw on the backpack from end to end.
    no light             Check the backpack's jumper, or turn `backlight-active-low` around.
    a row of blocks      It has power but hears nothing: try another `backpack`. Blocks in every
                         row are too much contrast.
    other characters     Try another `backpack`, a higher `i2c-khz`, or delay-scale = 2.";

const SIGHTS_OF_SIZE: &str = "    \
    half a row           On one row, set `layout` to the other of split and linear.
    edges out of place   `size` is wrong: count the columns and the rows.";
