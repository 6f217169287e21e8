//! Each input is tried as a page, as a shell command and as a file's text. No command is run, and no file is read.

#![no_main]

use lcdterm::internals::dashboard::*;
use lcdterm::internals::{Rom, Shaper, Size};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let text = decode(input);
    page(&text);
    for command in commands(&text) {
        assert!(command.program().is_none_or(|program| !program.contains('/')));
    }
    number(&text);
    for separator in [None, Some(',')] {
        let column = Some(Column { index: Some(1), separator });
        let _ = Conversion { column, decimals: Some(1), ..Conversion::default() }.apply(&text);
    }
});

fn page(template: &str) {
    let Ok(page) = Page::parse(template) else { return };
    for field in page.fields() {
        assert!(!field.to_string().contains(char::is_control), "the log would carry {field:?}");
        field.misplaced_option();
    }
    for size in [Size::new(8, 1), Size::new(20, 4)] {
        let parts = page.clone().fit(size.rows);
        assert_eq!(parts.iter().map(|part| part.rows.len()).sum::<usize>(), page.rows.len());
        for part in parts {
            draw(&part, size, Shaper::new(Rom::A00, true), &Readings::default());
        }
    }
}

/// `round` and a bar must find the same number.
fn number(line: &str) {
    let conversion = Conversion { decimals: Some(2), ..Conversion::default() };
    let Ok(converted) = conversion.apply(line) else { return };
    assert!(!converted.text.contains(char::is_control));
    assert_eq!(converted.number(), Conversion::default().apply(line).unwrap().number());
}
