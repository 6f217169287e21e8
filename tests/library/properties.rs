//! Seeded properties that hold for any input.

use std::cell::RefCell;
use std::rc::Rc;

use lcdterm::internals::*;
use proptest::prelude::*;
use proptest::sample::select;

use crate::lcd::{Setup, glass_cells_of, own};
use crate::strategies::{PIECES, any_stream, seeded, setups, streams};

/// Updates that want far more than eight shapes between them.
fn crowded_updates() -> impl Strategy<Value = Vec<String>> {
    let character = select("ąćęłńśźżčřšžЖЯДЮ♥€°▃→ab\x00\x01\x02".chars().collect::<Vec<_>>());
    let update = (1..5, 1..12, prop::collection::vec(character, 0..14), 0..3, 0..32).prop_map(
        |(row, column, text, slot, dots)| {
            format!("\x1b[LG{slot}15{dots:02x};\x1b[{row};{column}H{}", String::from_iter(text))
        },
    );
    prop::collection::vec(update, 1..12)
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn bytes_cut_anywhere_give_the_same_screen(setup in setups(), bytes in any_stream(), piece in 1..9usize) {
        let (mut whole, mut cut) = (setup.start(), setup.start());
        let answers = whole.feed(0, &bytes);
        prop_assert_eq!(bytes.chunks(piece).flat_map(|bytes| cut.feed(0, bytes)).collect::<Vec<_>>(), answers);
        prop_assert_eq!(cut.frame(), whole.frame());
    }

    #[test]
    fn words_wrap_at_the_same_places_in_a_stream_and_in_a_line(text in "( {0,3}[a-zガ北]{1,11}\u{301}?){0,7} {0,9}", romanize: bool) {
        let setup = Setup { romanize, rom: Rom::A00, flow: Flow { wrap: false, scroll: true }, ..Setup::sized(8, 4) };
        let mut stream = setup.start();
        let mut line = setup.start();
        stream.send(own("wrap;words") + &text + "\nend");
        line.send(own("wrap;words") + &own(&format!("line;text={text}")) + "end");
        prop_assert_eq!(stream.frame().cells, line.frame().cells);
    }

    #[test]
    fn commands_that_are_encoded_and_parsed_again_draw_the_same(setup in setups(), bytes in any_stream()) {
        // ROM codes and other encodings are for the encoder's user to announce.
        let text = String::from_utf8_lossy(&bytes).replace("encoding;", "");
        let mut encoder = Encoder::default();
        Parser::new(Encoding::Utf8).feed(text.as_bytes(), &mut |parsed| match parsed {
            Ok(command) => _ = encoder.add(command),
            Err(Refusal::OfLayer(_)) => _ = encoder.add(LayerSpec { row: 9, ..LayerSpec::default() }),
            Err(_) => {}
        });
        let (mut first, mut second) = (setup.start(), setup.start());
        prop_assert_eq!(second.send(encoder.bytes()).frame(), first.send(text).frame());
    }

    #[test]
    fn after_any_updates_the_panel_equals_the_model(setup in setups(), updates in prop::collection::vec((0..2usize, any_stream()), 1..6)) {
        let mut lcd = setup.start();
        lcd.connect();
        for (client, bytes) in updates {
            lcd.send_as(client, bytes);
            lcd.assert_panel_is_right(&"after an update");
            lcd.pass(1.3);
            lcd.check();
            lcd.assert_panel_is_right(&"after a check");
        }
        prop_assert_eq!((lcd.chip().violations(), lcd.panel.repairs()), (vec![], 0));
    }

    #[test]
    fn a_restored_screen_looks_and_reacts_like_the_original(setup in setups(), bytes in streams(PIECES.to_vec()), next in any_stream()) {
        let (mut first, mut second) = (setup.start(), setup.start());
        // The last sequence ends the word, the character and the line ending that may be half written. Those are not saved.
        first.feed(0, [&bytes[..], b"\x1b\\\x1b[?2026l\x1b]44780;encoding;default\x07\x1b[LG6;"].concat());
        prop_assert_eq!(second.feed(0, snapshot::bytes(&first.screen, &first.clients[0].1)), []);
        for more in [&b""[..], b", next\n", &next] {
            prop_assert_eq!(second.send_as(0, more), first.send_as(0, more));
            prop_assert_eq!(second.frame(), first.frame());
            first.pass(1.3);
            second.pass(1.3);
            prop_assert_eq!(second.frame(), first.frame());
        }
    }

    #[test]
    fn a_restored_layer_looks_and_reacts_like_the_original(setup in setups(), bytes in streams(PIECES.to_vec()), word in "[a-z]{0,6}") {
        let opening = "below".to_owned() + &own("layer;column=2");
        let (mut first, mut second) = (setup.start(), Setup { flow: Flow::default(), ..setup }.start());
        // `reset` is about the shared screen.
        let bytes = String::from_utf8_lossy(&bytes).replace("reset", "");
        first.send(opening.clone() + &bytes + "\x1b\\\x1b[?2026l\x1b[LG6;" + &word);
        second.send(opening);
        prop_assert_eq!(second.feed(0, snapshot::of_client(&first.screen, &first.clients[0].1)), []);
        for more in ["", "andmore", ", next\n\x1b8x"] {
            prop_assert_eq!(second.send(more).frame(), first.send(more).frame());
        }
    }

    #[test]
    fn no_cell_ever_shows_a_wrong_shape_and_shapes_keep_their_slots(setup in setups(), updates in crowded_updates()) {
        let mut lcd = setup.start();
        let moments = Rc::new(RefCell::new(Vec::new()));
        let (seen, mut changes) = (moments.clone(), 0);
        lcd.board.state().watcher = Some(Box::new(move |chip, _| {
            if std::mem::replace(&mut changes, chip.counters.changes) != changes {
                seen.borrow_mut().push(setup.glass().rows(&chip.controller).concat());
            }
            Ok(())
        }));
        for update in updates {
            let (before, slots_before) = (lcd.glass_cells().concat(), lcd.images[0].glyphs);
            let after = lcd.send(update).glass_cells().concat();
            prop_assert_eq!(&after, &glass_cells_of(&lcd.images[0]));
            for moment in moments.take() {
                for (cell, sight) in moment.into_iter().enumerate() {
                    prop_assert!([before[cell], after[cell], GlassCell::Rom(b' ')].contains(&sight), "cell {} showed {:?}", cell, sight);
                }
            }
            for (slot, dots) in slots_before.into_iter().enumerate().filter(|(_, dots)| dots.is_some()) {
                prop_assert!(lcd.images[0].glyphs[slot] == dots || !lcd.images[0].glyphs.contains(&dots));
            }
            for (cell, sight) in lcd.frame().cells.into_iter().zip(after) {
                match (cell, sight) {
                    (Cell::Custom((_, dots)), sight) => prop_assert_eq!(sight, GlassCell::Custom(dots)),
                    (Cell::Char(character), GlassCell::Custom(dots)) => prop_assert_eq!(shapes::of(character), Some(dots)),
                    (cell, sight) => prop_assert_eq!(sight == GlassCell::Rom(b' '), cell.is_blank()),
                }
            }
        }
    }
}

#[test]
fn what_the_fuzzer_has_found_stays_mended() {
    let findings = Vec::from_iter(std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/fuzz")).unwrap());
    assert!(!findings.is_empty());
    for finding in findings {
        crate::exercise::exercise(&std::fs::read(finding.unwrap().path()).unwrap());
    }
}
