//! Byte streams, each with what Linux 6.1's hd44780 driver showed for it on a simulated panel.

use lcdterm::internals::{Encoding, GlassCell};
use serde_json::{Value, json};

use crate::lcd::{Lcd, Setup};

fn appearance(lcd: &mut Lcd) -> Value {
    let (sights, chip) = (lcd.glass_cells(), *lcd.chip());
    let code = |sight: &GlassCell| if let GlassCell::Rom(code) = *sight { char::from(code) } else { '\0' };
    let hex = |sight: &GlassCell| {
        if let GlassCell::Custom(dots) = sight { Some(dots.0.map(|row| format!("{row:02x}")).concat()) } else { None }
    };
    json!({
        "rows": Vec::from_iter(sights.iter().map(|row| row.iter().map(code).collect::<String>())),
        "dots": Vec::from_iter(sights.iter().flatten().filter_map(hex)),
        "display": u8::from(chip.controller.display_on),
        "cursor": u8::from(chip.controller.cursor_on),
        "blink": u8::from(chip.controller.blink_on),
        "backlight": u8::from(chip.backlight),
    })
}

#[test]
fn every_recorded_case_looks_as_it_did_under_the_kernel() {
    let cases: Vec<Value> =
        include_str!("../data/kernel-cases.jsonl").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(cases.len(), 104);
    for case in cases {
        let (columns, rows) = case["size"].as_str().unwrap().split_once('x').unwrap();
        let encoding = if case["raw"] == true { Encoding::Raw } else { Encoding::Utf8 };
        let mut lcd = Setup { encoding, ..Setup::sized(columns.parse().unwrap(), rows.parse().unwrap()) }.start();
        lcd.send(Vec::from_iter(case["input"].as_str().unwrap().chars().map(|byte| byte as u8)));
        assert_eq!(appearance(&mut lcd), case["expected"], "{} {}", case["size"], case["name"]);
    }
}
