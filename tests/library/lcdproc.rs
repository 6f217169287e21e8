//! LCDproc's protocol, tick by tick, through to the simulated glass.

#[path = "lcdproc_menus.rs"]
mod menus;
#[path = "lcdproc_random.rs"]
mod random;

use lcdterm::internals::lcdproc::{ClientId, Picture, ServerState, TextDecoder};
use lcdterm::internals::{Command, Encoder, Encoding, GlassCell, KeyAction, KeyEvent, KeyMode, Size};
use serde_json::Value;

use crate::lcd::{Lcd, Setup};

struct Bench {
    server: ServerState,
    first: ClientId,
    size: Size,
    tick: i64,
    lcd: Lcd,
    shown: Option<Picture>,
}

impl Bench {
    fn new(columns: usize, rows: usize) -> Self {
        let mut server = ServerState::default();
        let lcd = Setup::sized(columns, rows).start();
        Self { first: server.connect(), server, size: Size::new(columns, rows), tick: 0, lcd, shown: None }
    }

    /// With screen `s` visible, and on it a widget for each `ID TYPE: ARGUMENTS`.
    fn showing(columns: usize, rows: usize, widgets: &[&str]) -> Self {
        let mut bench = Self::new(columns, rows);
        bench.say("hello\nscreen_add s");
        for (added, arguments) in widgets.iter().map(|widget| widget.split_once(": ").unwrap()) {
            let id = added.split(' ').next().unwrap();
            bench.obeys(&format!("widget_add s {added}\nwidget_set s {id} {arguments}"));
        }
        assert_eq!(bench.pass(1), ["listen s"]);
        bench
    }

    fn join(&mut self) -> ClientId {
        let program = self.server.connect();
        self.say_as(program, "hello");
        program
    }

    fn say_as(&mut self, program: ClientId, lines: impl AsRef<[u8]>) -> Vec<String> {
        self.server.receive(program, &[lines.as_ref(), b"\n"].concat(), self.size);
        self.heard()
    }

    fn say(&mut self, lines: impl AsRef<[u8]>) -> Vec<String> {
        self.say_as(self.first, lines)
    }

    #[track_caller]
    fn obeys(&mut self, lines: &str) {
        let replies = self.say(lines);
        assert!(!replies.is_empty() && replies.iter().all(|reply| reply == "success"), "{lines}: {replies:?}");
    }

    fn heard(&mut self) -> Vec<String> {
        let lines = self.server.take_responses().into_iter().map(|(_, reply)| reply.encode());
        lines.map(|line| String::from_utf8_lossy(&line).trim_end().to_owned()).collect()
    }

    /// Returns the events. Nothing happens but at the ticks that the server has asked for.
    fn pass(&mut self, ticks: i64) -> Vec<String> {
        self.tick += ticks;
        while let Some(due) = self.server.due().filter(|&due| due < self.tick) {
            self.server.advance(due, self.size);
        }
        self.server.advance(self.tick, self.size);
        let mut commands = Encoder::default();
        match self.server.picture() {
            Some(picture) => picture.encode(self.shown.as_ref(), &mut commands),
            None => {
                commands.add(Command::CloseLayer);
            }
        }
        self.shown = self.server.picture().cloned();
        assert_eq!(self.lcd.send_as(0, commands.bytes()), []);
        self.heard()
    }

    /// What `look` sees at this tick and the next ones.
    fn film<T>(&mut self, ticks: usize, look: impl Fn(&Lcd) -> T) -> Vec<T> {
        let frame = |_| {
            let seen = look(&self.lcd);
            self.pass(1);
            seen
        };
        (0..ticks).map(frame).collect()
    }

    fn film_text(&mut self, ticks: usize) -> Vec<String> {
        self.film(ticks, |lcd| lcd.text().join("/").trim_end_matches('/').to_owned())
    }

    fn lit_dots(&self) -> u32 {
        let dots = |sight: &GlassCell| match *sight {
            GlassCell::Custom(dots) => dots.0.iter().map(|row| row.count_ones()).sum(),
            GlassCell::Rom(b' ') => 0,
            GlassCell::Rom(0xff) => 40,
            GlassCell::Rom(code) => panic!("{code:#x} is no part of a bar"),
        };
        self.lcd.glass_cells().iter().flatten().map(dots).sum()
    }
}

fn latin_1(line: &Value) -> Vec<u8> {
    line.as_str().unwrap().chars().map(|byte| byte as u8).collect()
}

#[test]
fn every_recorded_session_goes_as_it_did_with_lcdd() {
    let cases: Vec<_> = include_str!("../data/lcdproc-cases.jsonl").lines().collect();
    assert_eq!(cases.len(), 444);
    for case in cases.into_iter().map(|line| serde_json::from_str::<Value>(line).unwrap()) {
        let (columns, rows) = case["size"].as_str().unwrap().split_once('x').unwrap();
        let mut bench = Bench::new(columns.parse().unwrap(), rows.parse().unwrap());
        for (index, line) in case["send"].as_array().unwrap().iter().enumerate() {
            let mut replies = bench.say(latin_1(line));
            replies.retain(|reply| !reply.starts_with("menuevent "));
            let wanted = case["replies"][index].as_str();
            let count = case["counts"][index].as_u64().unwrap_or(wanted.is_some().into());
            let start = wanted.unwrap_or_default().replace("text", "lcdterm");
            let matches = replies.len() as u64 == count && replies.iter().all(|reply| reply.starts_with(&start));
            assert!(matches, "{}: {line} drew {replies:?}", case["name"]);
        }
        bench.pass(1);
        if let Some(rows) = case["rows"].as_array() {
            let wanted: Vec<_> = rows.iter().map(|row| row.as_str().unwrap().trim_end().replace('#', "█")).collect();
            assert_eq!(bench.lcd.text(), wanted, "{} {}", case["size"], case["name"]);
        }
    }
}

#[test]
fn a_nul_ends_a_command_as_mmdvmhost_sends_it() {
    let mut bench = Bench::new(16, 2);
    let commands = b"hello\0screen_add s\0widget_add s w string\0widget_set s w 1 1 \"DMR Idle\"\0";
    bench.server.receive(bench.first, commands, bench.size);
    assert_eq!(bench.heard()[1..], ["success"; 3]);
    assert_eq!(bench.film_text(2)[1], "DMR Idle");
}

#[test]
fn equals_take_turns_and_a_higher_class_takes_over() {
    let mut bench = Bench::showing(16, 2, &[]);
    assert_eq!(bench.server.due(), None, "a lone screen that stands still needs no tick");
    bench.obeys("screen_add t\nscreen_set t -duration 8");
    assert!(bench.pass(31).is_empty());
    assert_eq!(bench.pass(1), ["ignore s", "listen t"]);
    assert_eq!(bench.server.due(), Some(bench.tick + 8));
    assert_eq!(bench.pass(8), ["ignore t", "listen s"]);
    bench.obeys("screen_set t -priority alert");
    assert_eq!(bench.pass(1), ["ignore s", "listen t"]);
    bench.obeys("screen_set s -priority alert");
    assert!(bench.pass(1000).is_empty(), "alerts do not rotate");
    bench.obeys("screen_del t");
    assert_eq!(bench.pass(1), ["ignore t", "listen s"]);
    bench.obeys("screen_set s -priority hidden");
    assert_eq!(bench.pass(1), ["ignore s"]);
    assert_eq!((bench.lcd.layer_count(), bench.server.due()), (0, None));
}

#[test]
fn a_dismissed_screen_returns_when_its_client_changes_it() {
    let widgets = ["a scroller: 1 1 4 1 m 1 moving", "b string: 1 2 still"];
    let changes = [
        "widget_set s b 1 2 new",
        "widget_set s a 1 1 4 1 m 1 movinG",
        "widget_del s b",
        "screen_set s -cursor on",
        "screen_set s -priority alert",
        "backlight blink",
        "screen_add t\nscreen_set t -priority alert",
    ];
    for change in changes {
        let mut bench = Bench::showing(16, 2, &widgets);
        bench.obeys("client_add_key Up");
        bench.server.dismiss();
        bench.obeys("widget_set s b 1 2 still\nscreen_set s -heartbeat off\nscreen_add u\nscreen_del u");
        assert!(bench.pass(100).is_empty(), "a client that is told `ignore` stops sending changes");
        assert_eq!((bench.lcd.layer_count(), bench.server.due()), (0, None));
        assert_eq!(bench.server.key_mode(), KeyMode::Off);
        bench.obeys(change);
        bench.pass(1);
        assert_eq!(bench.lcd.layer_count(), 1, "{change}");
    }
}

#[test]
fn a_timeout_counts_only_visible_ticks() {
    let mut bench = Bench::showing(16, 2, &[]);
    bench.pass(100);
    bench.obeys("screen_set s -timeout 10\nscreen_add t\nscreen_set t -priority alert -timeout 20");
    assert_eq!(bench.pass(20), ["ignore s", "listen t"]);
    assert_eq!(bench.pass(9), ["ignore t", "listen s"]);
    assert_eq!(bench.pass(1), ["ignore s"]);
    assert!(bench.say("screen_del s")[0].starts_with("huh? Unknown screen"));
}

#[test]
fn scrollers_move_as_their_direction_and_speed_say() {
    let film = |arguments: &str, ticks| Bench::showing(16, 2, &[&format!("w scroller: {arguments}")]).film_text(ticks);
    assert_eq!(film("1 1 3 1 h 1 abcde", 8), ["abc", "abc", "bcd", "cde", "cde", "bcd", "abc", "abc"]);
    assert_eq!(film("1 1 4 1 m 1 abcde", 8), ["abcd", "bcde", "cde", "de", "e  a", "  ab", " abc", "abcd"]);
    assert_eq!(film("1 1 2 2 v 1 abcde", 5), ["ab/cd", "ab/cd", "cd/e", "cd/e", "ab/cd"]);
    assert_eq!(film("1 1 2 1 m 2 abcde", 4), ["ab", "ab", "bc", "bc"]);
    assert_eq!(film("1 1 2 1 m -2 abcde", 3), ["ab", "cd", "e"]);
    assert_eq!(film("1 1 2 1 m 0 abcde", 2), ["ab", "ab"]);
}

#[test]
fn setting_a_scroller_again_does_not_restart_it() {
    let mut bench = Bench::showing(16, 2, &["w scroller: 1 1 2 1 m 1 abcde"]);
    bench.pass(2);
    bench.obeys("widget_set s w 1 1 2 1 m 1 ABCDE");
    bench.pass(1);
    assert_eq!(bench.lcd.text()[0], "DE");
}

#[test]
fn motion_out_of_sight_needs_no_tick() {
    let hidden = ["a scroller: 0 0 2 1 m 1 abcde", "b scroller: 1 3 2 3 h 1 abcde", "f frame: 17 1 20 1 4 9 v 1"];
    assert_eq!(Bench::showing(16, 2, &hidden).server.due(), None);
}

#[test]
fn a_long_title_rests_at_each_end() {
    let film = Bench::showing(8, 1, &["t title: abcd"]).film_text(33);
    let runs: Vec<_> = film.chunk_by(|a, b| a == b).map(|run| (run[0].as_str(), run.len())).collect();
    assert_eq!(runs, [("██ ab ██", 15), ("██ bc ██", 1), ("██ cd ██", 15), ("██ bc ██", 1), ("██ ab ██", 1)]);
}

#[test]
fn a_frame_places_clips_and_scrolls_every_kind_of_child() {
    let children = ["a string -in f: 1 1 abcdef", "b icon -in f: 2 2 PLAY", "c scroller in f: 1 3 9 3 h 0 xyz"];
    let mut bench = Bench::showing(16, 2, &[&["f frame: 3 2 5 2 3 3 v 1"][..], &children].concat());
    assert_eq!(bench.film_text(4), ["/  abc", "/   ▶", "/  xyz", "/  abc"]);
    bench.obeys("widget_del s b");
    assert_eq!(bench.film_text(4)[1..], ["/  xyz", "/  abc", ""]);
    assert!(bench.say("widget_add s d string -in a")[0].starts_with("huh?"));
}

#[test]
fn a_tall_screen_scrolls_to_its_end_in_a_turn() {
    let mut bench = Bench::showing(16, 2, &["a string: 1 1 top", "b string: 1 3 end"]);
    bench.obeys("screen_set s -hgt 3 -duration 4");
    assert_eq!(bench.film_text(5), ["top", "top", "/end", "/end", "top"]);
}

#[test]
fn bars_are_exact_to_the_dot() {
    let bars = [("hbar", "1 1", 1, 100, 8), ("vbar", "1 4", 1, 32, 5), ("pbar", "1 1 20", 10, 100, 8)];
    for (kind, place, scale, most, thickness) in bars {
        let mut bench = Bench::showing(20, 4, &[&format!("w {kind}: {place} 0")]);
        for length in -1..most + 2_i32 {
            bench.obeys(&format!("widget_set s w {place} {}", length * scale));
            bench.pass(1);
            assert_eq!(bench.lit_dots(), length.clamp(0, most) as u32 * thickness, "{kind} {length}");
        }
    }
}

#[test]
fn a_progress_bars_width_includes_its_labels() {
    assert_eq!(Bench::showing(16, 2, &["p pbar: 2 1 10 500 Vol {50}"]).lcd.text()[0], " Vol██▋  50");
}

#[test]
fn every_icon_is_a_shape_in_one_cell() {
    let names = "BLOCK_FILLED HEART_OPEN HEART_FILLED ARROW_UP ARROW_DOWN ARROW_LEFT ARROW_RIGHT CHECKBOX_OFF \
        CHECKBOX_ON CHECKBOX_GRAY ELLIPSIS STOP PAUSE PLAY PLAYR FF FR NEXT PREV rec";
    let mut seen = vec![GlassCell::Rom(b' ')];
    for name in names.split(' ') {
        let sights = Bench::showing(16, 2, &[&format!("i icon: 1 1 {name}")]).lcd.glass_cells().remove(0);
        assert!(!seen.contains(&sights[0]) && !matches!(sights[0], GlassCell::Rom(..0x7e)), "{name}");
        assert_eq!(sights[1], GlassCell::Rom(b' '));
        seen.push(sights[0]);
    }
}

#[test]
fn big_numbers_fill_the_height_and_all_fit_the_slots_at_once() {
    let widgets = ["a num: 1 2", "b num: 4 0", "c num: 7 10", "d num: 8 7", "e num: 11 11"];
    assert_eq!(Bench::showing(16, 1, &widgets).lcd.rows(), [" 2  0 : 7"]);
    assert_eq!(Bench::showing(16, 2, &widgets).lcd.text(), [" 🮀▌▐🮂▌▪ 🮂▌", "▐▂ ▐▂▌▪  ▌"]);
    let tall = Bench::showing(20, 4, &widgets).lcd;
    assert_eq!(tall.text(), [" ▀▌▐▀▌  ▀▌", " ▂▌▐ ▌▪  ▌", "▐🮂 ▐ ▌▪  ▌", "▐▄ ▐▄▌   ▌"]);
    assert!(
        tall.glass_cells().iter().flatten().all(|sight| matches!(sight, GlassCell::Custom(_) | GlassCell::Rom(b' ')))
    );
}

#[test]
fn the_heart_beats_only_when_asked_for() {
    let mut bench = Bench::showing(8, 1, &[]);
    bench.obeys("screen_set s -heartbeat on");
    assert_eq!(bench.film_text(9).iter().map(|row| row.trim()).collect::<String>(), "♥♥♥♡♡♡♡♥");
    bench.obeys("screen_set s -heartbeat open");
    bench.pass(1);
    assert_eq!((bench.lcd.text(), bench.server.due()), (vec![String::new()], None));
}

#[test]
fn the_programs_backlight_beats_the_screens() {
    let mut bench = Bench::showing(16, 2, &[]);
    let steps = [
        ("screen_set s -backlight off", 16),
        ("screen_set s -backlight toggle", 0),
        ("screen_set s -backlight blink", 2),
        ("backlight off", 16),
        ("backlight dim", 16),
        ("backlight flash", 2),
        ("backlight on", 0),
    ];
    for (line, dark) in steps {
        bench.obeys(line);
        bench.pass(1);
        assert_eq!(bench.film(16, |lcd| lcd.chip().backlight).iter().filter(|&&on| !on).count(), dark, "{line}");
    }
}

#[test]
fn the_cursor_has_its_shape_and_place() {
    let mut bench = Bench::showing(16, 2, &[]);
    for (shape, underline, blink) in [("under", true, false), ("block", false, true), ("on", true, true)] {
        bench.obeys(&format!("screen_set s -cursor {shape} -cursor_x 4 -cursor_y 2"));
        bench.pass(1);
        let cursor = bench.lcd.frame().cursor;
        assert_eq!((cursor.underline, cursor.blink), (underline, blink));
        assert_eq!(cursor.position.map(|place| (place.row, place.column)), Some((1, 3)));
    }
}

#[test]
fn a_key_goes_to_its_exclusive_holder_or_to_the_visible_sharer() {
    let mut bench = Bench::showing(16, 2, &[]);
    let other = bench.join();
    assert_eq!(bench.server.key_mode(), KeyMode::Off);
    bench.obeys("client_add_key Up");
    assert_eq!(bench.say_as(other, "client_add_key Up Left\nclient_add_key -exclusively Down"), ["success"; 2]);
    assert!(bench.say("client_add_key Enter Down")[0].starts_with("huh?"));
    assert!(bench.say("client_add_key -exclusively Left")[0].starts_with("huh?"));
    for button in ["up", "down", "left", "enter"] {
        bench.server.handle_key(&KeyEvent::new(button, KeyAction::Press));
    }
    let presses: Vec<_> = bench.server.take_responses().into_iter().map(|(to, reply)| (to, reply.encode())).collect();
    assert_eq!(presses, [(bench.first, b"key Up\n".into()), (other, b"key Down\n".into())]);
    bench.server.disconnect(other);
    bench.obeys("client_add_key -exclusively Down");
}

#[test]
fn text_is_utf_8_where_it_is_valid_and_no_byte_of_it_acts() {
    let mut bench = Bench::showing(16, 2, &["a string: 1 1 {z\u{307}ółw\u{200b}!}", "b string: 1 2 -"]);
    bench.say(b"widget_set s b 1 2 {\xe9\x1b[2J\\n\x0c\x01\x9b.}");
    bench.pass(1);
    assert_eq!(bench.lcd.text(), ["z\u{307}ółw!", "é [2J    ."]);
}

#[test]
fn the_encoding_decides_what_the_bytes_of_text_mean() {
    let shown = |encoding, text: &[u8]| {
        let mut bench = Bench::showing(16, 2, &["a string: 1 1 -"]);
        bench.server.set_decoder(TextDecoder { encoding, ..TextDecoder::default() });
        bench.say([b"widget_set s a 1 1 {", text, b"}"].concat());
        bench.pass(1);
        bench.lcd
    };
    let cases: [(_, &[u8], _); 7] = [
        (None, b"21\xdfC\xad\x80.", "21ßC- ."),
        (None, b"\xc3\xa9\x7f\x10.", "é  ."),
        (Some(Encoding::Latin1), b"\xc3\xa9\xad\x80\x1b\x10.", "Ã©-€  ."),
        (Some(Encoding::Utf8), b"\xc3\xa9 21\xdfC\x01.", "é 21ﾟC ."),
        (Some(Encoding::Raw), b"21\xdfC", "21ﾟC"),
        (Some(Encoding::Raw), b"a\x01\x0c\x1b[2J\\n.", "a   [2J ."),
        (Some(Encoding::Raw), b"\\\\~\x7f", "¥→←"),
    ];
    for (encoding, text, wanted) in cases {
        assert_eq!(shown(encoding, text).text()[0], wanted, "{encoding:?}");
    }
    let codes = [0xc3, 0xa9, 0x10, 0xff];
    assert_eq!(shown(Some(Encoding::Raw), &codes).glass_cells()[0][..4], codes.map(GlassCell::Rom));
}

#[test]
fn each_cell_of_a_wide_character_can_be_covered_or_cut_off() {
    let bench = Bench::showing(8, 1, &["a string: 1 1 ｶﾞｶﾞ123ｶﾞ", "b string: 4 1 x"]);
    assert_eq!(bench.lcd.text(), ["ｶﾞｶx123ｶ"]);
}

#[test]
fn beyond_each_limit_there_is_a_huh_and_the_session_goes_on() {
    let long = "x".repeat(7000);
    let floods: [(&dyn Fn(usize) -> String, usize); 6] = [
        (&|n| format!("screen_add {n}"), 255),
        (&|n| format!("widget_add s {n} string"), 1023),
        (&|n| format!("widget_add s f{} frame -in f{n}", n + 1), 16),
        (&|n| format!("client_add_key {n}"), 64),
        (&|n| format!("widget_add s {n} title\nwidget_set s {n} {long}"), 54),
        (&|n| format!("client_set -name x{}", "x".repeat(n * 1000)), 9),
    ];
    for (line, most) in floods {
        let mut bench = Bench::showing(16, 2, &["f0 frame: 1 1 1 1 1 1 v 0"]);
        let refused = (0..2000).position(|n| bench.say(line(n)).iter().any(|reply| reply.starts_with("huh?")));
        assert_eq!(refused, Some(most), "{:.40}", line(0));
        assert_eq!(bench.say("noop"), ["noop complete"]);
        let other = bench.join();
        assert_eq!(bench.say_as(other, "screen_add s"), ["success"]);
    }
}

#[test]
fn a_clients_text_and_requests_wake_the_backlight_but_animation_and_rotation_do_not() {
    let mut bench =
        Bench::showing(16, 2, &["w string: 1 1 old", "m scroller: 1 2 16 2 m 1 {a text that is too long to fit}"]);
    bench.lcd.screen.set_backlight_timeout(Some(std::time::Duration::from_secs(2)), bench.lcd.now);
    bench.obeys("screen_set s -heartbeat on -duration 1000");
    bench.pass(1);
    for (lines, wakes) in [
        ("widget_set s w 1 1 new", true),
        ("widget_set s w 1 1 new", false),
        ("backlight on", true),
        ("backlight on", true),
        ("screen_set s -backlight on", true),
        ("screen_add t\nwidget_add t w string\nwidget_set t w 1 1 second\nscreen_set t -backlight on", false),
        ("screen_set s -duration 2\nscreen_set t -duration 2", false),
        ("screen_add u\nscreen_set u -priority alert", true),
    ] {
        bench.lcd.pass(3.0);
        assert!(!bench.lcd.chip().backlight);
        bench.obeys(lines);
        let is_lit = bench.film(10, |lcd| lcd.chip().backlight);
        assert_eq!(is_lit[1..], [wakes; 9], "{lines}");
    }
}
