//! What the fuzzer does with one input for the LCDproc bridge. `cargo test` does the same with generated ones.

use lcdterm::internals::lcdproc::{Picture, ServerState, TextDecoder};
use lcdterm::internals::{Command, Encoder, Encoding, KeyAction, KeyEvent, Parser, Shaper, Size, Symbol};

const FIRST_KEY: u8 = 0xf5;
const KEYS: [(&str, &[KeyAction]); 10] = [
    ("up", &[KeyAction::Press, KeyAction::Click]),
    ("down", &[KeyAction::Press, KeyAction::Click]),
    ("left", &[KeyAction::Press, KeyAction::Click]),
    ("right", &[KeyAction::Press, KeyAction::Click]),
    ("enter", &[KeyAction::Press, KeyAction::Click]),
    ("escape", &[KeyAction::Press, KeyAction::Click]),
    ("enter", &[KeyAction::Press, KeyAction::Hold]),
    ("up", &[KeyAction::Press, KeyAction::Repeat, KeyAction::Repeat]),
    ("cw", &[KeyAction::Press]),
    ("enter", &[KeyAction::Wake]),
];

/// The first byte chooses the display, its buttons, the text settings and where the rest is cut.
/// At each zero byte, time passes and the other client speaks. A byte from 0xf5, which is never UTF-8, is a key.
pub fn exercise(input: &[u8]) {
    let [choice, bytes @ ..] = input else { return };
    let size = [Size::new(8, 1), Size::new(16, 2), Size::new(20, 4), Size::new(40, 4)][usize::from(choice & 3)];
    let shaper = Shaper { has_kana: choice & 4 != 0, romanize: choice & 8 != 0 };
    let encoding =
        [None, Some(Encoding::Utf8), Some(Encoding::Latin1), Some(Encoding::Raw)][usize::from(choice >> 4 & 3)];
    let run = |piece: usize| {
        let mut server = ServerState::default();
        server.set_decoder(TextDecoder { encoding, shaper });
        server.set_buttons(&Vec::from_iter((choice & 64 != 0).then(|| "right".into())));
        let clients = [server.connect(), server.connect()];
        let mut pictures = Vec::new();
        for (index, speech) in bytes.split(|&byte| byte == 0).take(64).enumerate() {
            for part in speech.split_inclusive(|&byte| byte >= FIRST_KEY) {
                let (text, key) = part.split_at(part.iter().take_while(|&&byte| byte < FIRST_KEY).count());
                text.chunks(piece).for_each(|piece| server.receive(clients[index % 2], piece, size));
                if let [key] = key {
                    press(&mut server, *key, size);
                    pictures.extend(server.picture().cloned());
                }
            }
            for _ in 0..3 {
                let Some(tick) = server.due() else { break };
                server.advance(tick, size);
                pictures.extend(server.picture().cloned());
            }
            server.handle_key(&KeyEvent::new("up", KeyAction::Press));
        }
        (server.take_responses(), pictures)
    };

    let whole = run(usize::MAX);
    assert_eq!(run(1 + usize::from(choice >> 2)), whole);
    let (replies, pictures) = whole;
    for line in replies.iter().map(|(_, reply)| reply.encode()) {
        assert_eq!(line.iter().position(|byte| b"\r\n".contains(byte)), Some(line.len() - 1));
    }
    pictures.iter().for_each(|picture| check_that_text_stays_text(picture, shaper));
}

/// The one byte past the last key stands for `lcdterm dismiss --all`.
fn press(server: &mut ServerState, key: u8, size: Size) {
    match KEYS.get(usize::from(key - FIRST_KEY)) {
        Some((name, actions)) => actions.iter().for_each(|&action| server.handle_key(&KeyEvent::new(name, action))),
        None => server.dismiss(),
    }
    if let Some(tick) = server.due() {
        server.advance(tick, size);
    }
}

/// The daemon must read from a picture the commands of a blank one, and text that fills each row.
fn check_that_text_stays_text(picture: &Picture, shaper: Shaper) {
    let mut blank = picture.clone();
    blank.rows.iter_mut().for_each(Vec::clear);
    let (commands, text) = as_the_daemon_reads(picture);
    let (own_commands, _) = as_the_daemon_reads(&blank);
    assert_eq!(commands, own_commands);
    assert_eq!(shaper.shape(&text), picture.rows.concat());
    assert_eq!(picture.rows.len(), picture.size.rows);
    assert!(picture.cursor.position.is_none_or(|at| at.row < picture.size.rows && at.column < picture.size.columns));
    assert!(picture.rows.iter().all(|row| row.len() == picture.size.columns), "{picture:?}");
}

fn as_the_daemon_reads(picture: &Picture) -> (Vec<String>, Vec<Symbol>) {
    let mut encoder = Encoder::default();
    picture.encode(None, &mut encoder);
    let mut commands = Vec::new();
    let mut text = Vec::new();
    Parser::new(Encoding::Raw).feed(encoder.bytes(), &mut |parsed| match parsed.unwrap() {
        Command::Text(symbols) => text.extend(symbols),
        // ROM codes are sent in another encoding. A wrong one would show in the text.
        Command::Encoding(_) => {}
        command => commands.push(format!("{command:?}")),
    });
    (commands, text)
}
