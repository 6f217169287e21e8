//! Generated LCDproc sessions, checked as the fuzzer checks its own.

#[path = "../../.fuzz/exercise_lcdproc.rs"]
mod exercise;

use lcdterm::internals::Size;
use lcdterm::internals::lcdproc::ServerState;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

/// In these lines, `#` stands for a number, `$` for text, `@` for an item's id and `!` for a few keys.
#[rustfmt::skip]
const SCREEN_LINES: &[&str] = &[
    "screen_add t", "screen_del t", "screen_set t -priority # -duration # -timeout #", "screen_set s -hgt # -wid # -duration #",
    "screen_set s -cursor on -cursor_x # -cursor_y # -heartbeat on", "backlight blink", "client_add_key -exclusively Up", "\0",
    "widget_add s a string -in f\nwidget_set s a # # $", "widget_add s t title\nwidget_set s t $", "widget_del s f", "widget_del s a",
    "widget_add s r scroller\nwidget_set s r # # # # h # $", "widget_add s r scroller -in g\nwidget_set s r 1 1 # # m # $",
    "widget_add s r scroller\nwidget_set s r 1 1 # # v # $", "widget_add s f frame\nwidget_set s f # 1 # # # # v #",
    "widget_add s g frame -in f\nwidget_set s g 1 # # # # # v #", "widget_add s h hbar\nwidget_set s h # # #",
    "widget_add s v vbar -in f\nwidget_set s v # # #", "widget_add s p pbar\nwidget_set s p 1 1 # # $ $",
    "widget_add s n num\nwidget_set s n # #", "widget_add s i icon\nwidget_set s i # # NEXT", "screen_add $", "$ $",
];
#[rustfmt::skip]
const MENU_LINES: &[&str] = &[
    "menu_add_item {} @ menu $", "menu_add_item @ @ menu $", "menu_add_item @ @ action $ -next @", "menu_add_item {} @ checkbox $",
    "menu_add_item {} @ ring $ -strings $ -value #", "menu_add_item {} @ slider $ -minvalue # -maxvalue # -stepsize # -mintext $",
    "menu_add_item {} @ numeric $ -value # -minvalue # -maxvalue #", "menu_add_item {} @ alpha $ -value $ -allowed_extra $ -maxlength #",
    "menu_add_item {} @ ip $", "menu_set_item {} @ -v6 true", "menu_set_item {} @ -value $", "menu_set_item {} @ -value #",
    "menu_set_item {} @ -password_char $ -minlength #", "menu_set_item {} @ -is_hidden true", "menu_set_item {} @ -prev @",
    "menu_set_item {} @ -next @", "menu_del_item {} @", "menu_goto @", "menu_goto @\n!", "menu_goto @ @\n!", "menu_set_main @",
    "!", "!", "!", "\0", "\0hello\nclient_set -name $", "client_add_key Enter",
];

fn sessions() -> impl Strategy<Value = Vec<u8>> {
    prop_oneof![sessions_of(SCREEN_LINES), sessions_of(MENU_LINES)]
}

/// Mostly well-formed lines, with numbers and text of every sort.
fn sessions_of(lines: &'static [&str]) -> impl Strategy<Value = Vec<u8>> {
    let number = select(
        &[
            "0",
            "1",
            "1",
            "2",
            "3",
            "10",
            "41",
            "-1",
            "99999999999999999999",
            "-99999999999",
            "2147483647",
            "-2147483648",
        ][..],
    );
    let pieces =
        ["some words ", "\x1b]44780;reset\x07", "\x1b[2J", "\\n", "\u{301}", "\u{200d}", "ｶ", "ﾞ", "🇵", "\u{600}"];
    let piece =
        prop_oneof![6 => select(Vec::from(pieces)).prop_map(Vec::from), 1 => any::<[u8; 2]>().prop_map(Vec::from)];
    let text = prop::collection::vec(piece, 0..8).prop_map(|pieces| [b"{", &pieces.concat()[..], b"}"].concat());
    let id = select(&["a", "a", "b", "b", "c", "d", "{}", "_quit_", "_none_"][..]);
    let keys = prop::collection::vec(0xf5..=0xff_u8, 0..12);
    let parts = (select(lines), prop::collection::vec(number, 7), prop::collection::vec(id, 3), text, keys);
    let line = parts.prop_map(|(line, mut numbers, mut ids, text, keys)| {
        let fill = |byte| match byte {
            b'#' => numbers.pop().unwrap().into(),
            b'@' => ids.pop().unwrap().into(),
            b'!' => keys.clone(),
            b'$' => text.clone(),
            _ => vec![byte],
        };
        line.bytes().chain(*b"\n").flat_map(fill).collect::<Vec<_>>()
    });
    prop::collection::vec(line, 0..40)
        .prop_map(|lines| [b"hello\nclient_set -name c\nscreen_add s\n", &lines.concat()[..]].concat())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(13666), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_session_cut_anywhere_goes_the_same_and_its_text_stays_text(choice: u8, session in sessions()) {
        exercise::exercise(&[&[choice], &session[..]].concat());
    }

    #[test]
    fn sleeping_until_the_due_tick_misses_nothing(session in sessions()) {
        let size = Size::new(16, 2);
        let [mut sleeping, mut waking] = [(); 2].map(|()| {
            let mut server = ServerState::default();
            let program = server.connect();
            server.receive(program, &session, size);
            server
        });
        for tick in 1..50 {
            if sleeping.due() == Some(tick) {
                sleeping.advance(tick, size);
            }
            waking.redraw_at_next_tick();
            waking.advance(tick, size);
            prop_assert_eq!((sleeping.picture(), sleeping.due().is_some()), (waking.picture(), waking.due().is_some()));
            prop_assert_eq!(sleeping.take_responses(), waking.take_responses());
        }
    }
}
