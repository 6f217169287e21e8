//! What the fuzzer does with one input. `cargo test` does the same with the inputs that were kept.

use std::time::{Duration, Instant};

use lcdterm::internals::*;

/// The first byte chooses the display, the settings and where the rest is cut.
pub fn exercise(input: &[u8]) {
    let [choice, bytes @ ..] = input else { return };
    let bit = |number: u8| (choice >> number) & 1 == 1;
    let size = [Size::new(8, 1), Size::new(16, 2), Size::new(20, 4), Size::new(40, 2)][usize::from(choice & 3)];
    let encoding = if bit(2) { Encoding::Raw } else { Encoding::Utf8 };
    let now = Instant::now();
    let run = |bytes: &[u8], piece: usize| {
        let mut screen = Screen::new(size, size.rows > 1);
        screen.shaper = Shaper { has_kana: bit(5), romanize: bit(6) };
        let (mut parser, mut session) = (
            Parser::new(encoding),
            Session::new(&screen, Flow { wrap: bit(3), scroll: bit(4) }, Origin::Socket { pid: 1 }),
        );
        let mut answers = Vec::new();
        let mut handle = |parsed: Parsed<'_>| {
            let effects = session.handle(parsed, &mut screen, now);
            answers.extend(effects.into_iter().map(|effect| (effect, session.cursor(), session.size())));
        };
        bytes.chunks(piece).for_each(|piece| parser.feed(piece, &mut handle));
        parser.give_up(&mut handle);
        session.end(&mut screen, now);
        (screen, session, answers)
    };

    let (whole, session, answers) = run(bytes, usize::MAX);
    let (cut, _, cut_answers) = run(bytes, 1 + usize::from(choice >> 5));
    let frame = whole.frame(now + Duration::from_secs(2));
    assert_eq!((&frame, &answers), (&cut.frame(now + Duration::from_secs(2)), &cut_answers));
    assert!(whole.next_change(now).is_none_or(|time| time > now));

    let image = Font::render_parts(&mut [Font::new(Rom::Any)], &frame).remove(0);
    assert!(
        image.codes.iter().filter_map(|&code| Slot::shown_by(code)).all(|slot| image.glyphs[slot.index()].is_some())
    );
    for (effect, ..) in answers {
        if let Effect::Refuse(refusal) = effect {
            let reason = refusal.to_string();
            assert!(!reason.contains(char::is_control), "a reply or the log would carry {reason:?}");
        }
    }
    if whole.layers(now).is_empty() {
        let (restored, ..) = run(&snapshot::bytes(&whole, &session), usize::MAX);
        assert_eq!(restored.frame(now + Duration::from_secs(2)), frame);
    }
}
