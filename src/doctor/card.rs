//! The test card, and what it means if it looks wrong.

use crate::config::wiring::Interface;
use crate::hd44780::{Geometry, Image};
use crate::types::{Modes, Rom};

/// No two ROMs show the same for these.
const ROM_PROBE_CODES: [u8; 3] = [0x5c, 0xb1, 0xff];

/// Each row starts and ends with a bracket and its number. The first row also has the codes that identify the ROM.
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
    let rows: Vec<_> =
        codes(geometry).chunks(geometry.size.columns).map(|codes| format!("    {}\n", row(codes))).collect();
    format!("The test card is on the display now. It should look like this:\n\n{}", rows.concat())
}

pub fn explanation(geometry: Geometry, interface: &Interface) -> String {
    let roms = ROM_SAMPLES.map(|(look, rom)| format!("    rom = {:<8}{look}\n", format!("{:?}", rom.name()))).concat();
    let symptoms = match interface {
        Interface::Gpio => SYMPTOMS_ON_GPIO,
        Interface::Backpack(backpack) if backpack.may_be.is_some() => SYMPTOMS_AT_A_SHARED_ADDRESS,
        Interface::Backpack(_) => SYMPTOMS_ON_A_BACKPACK,
        Interface::BuiltIn { .. } => SYMPTOMS_WITH_BUILT_IN_I2C,
    };
    format!(
        "{}\nThe three characters in place of ??? tell you how to set `rom`:\n{roms}\nIf you see something else:\n{symptoms}\n{SYMPTOMS_OF_SIZE}",
        picture(geometry)
    )
}

pub const ROM_SAMPLES: [(&str, Rom); 4] = [
    ("¥ ｱ █ (a yen sign, a Japanese letter and a block)", Rom::A00),
    ("\\ ± ÿ (a backslash, a plus-minus sign and a y with two dots)", Rom::A02),
    ("¢ Я █ (a cent sign, a Russian letter and a block)", Rom::T0),
    ("A backslash, two dots, and a light P on a dark block", Rom::B0),
];

const SYMPTOMS_ON_GPIO: &str = "    \
    nothing at all       Turn the contrast (display pin 3) through its whole range. Then check the power, and that
                         you gave GPIO numbers and not header pin numbers.
    no backlight         Check its resistor and its wires. If a transistor switches it, set `backlight`.
    a row of blocks      The display has power but gets no signals. Check E, RS and D4 to D7, and
                         that R/W is grounded or set as `rw`.
    blocks in every row  The contrast is too high.
    other characters     Data lines are swapped or loose. Or the wires are long, or the controller is slow: try delay-scale = 3.";

const SYMPTOMS_ON_A_BACKPACK: &str = "    \
    nothing at all       Turn the contrast screw on the backpack through its whole range.
    no backlight         Check the backpack's jumper, or change `backlight-active-low`.
    a row of blocks      The display has power but gets no signals. Try another `backpack`.
    blocks in every row  The contrast is too high.
    other characters     Try another `backpack`, a higher `i2c-khz`, or delay-scale = 2.";

const SYMPTOMS_AT_A_SHARED_ADDRESS: &str = "    \
    anything else        The display probably has built-in I2C, and no backpack. Run `sudo lcdterm setup`,
                         or set `controller` as the warning above says.";

const SYMPTOMS_WITH_BUILT_IN_I2C: &str = "    \
    nothing at all       Check the power supply. A Grove v4 or older needs 5 V and a level shifter.
    no backlight         Check `backlight-i2c`. If the backlight has only one color, set
                         `backlight-color` to none.
    missing characters   Try a higher `i2c-khz`, or delay-scale = 2.";

const SYMPTOMS_OF_SIZE: &str = "    \
    half a row           On a one-row display, change `layout` between split and linear.
    edges out of place   `size` is wrong. Count the columns and the rows.";
