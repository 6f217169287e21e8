//! Unicode on every ROM, judged by the dots on the glass.

use lcdterm::internals::*;
use unicode_normalization::UnicodeNormalization;

use crate::lcd::{Lcd, ROMS, Setup, own};

fn on(rom: Rom) -> Lcd {
    Setup { rom, ..Setup::sized(20, 4) }.start()
}

fn picture(rows: [&str; 8]) -> GlassCell {
    GlassCell::Custom(Dots(rows.map(|row| Dots::parse_row(row).unwrap())))
}

/// Whether a cell shows `character` itself, on any module that `rom` may stand for.
fn shows(sight: GlassCell, character: char, rom: Rom) -> bool {
    let modules = if rom == Rom::Any { &ROMS[1..] } else { &[rom] };
    match sight {
        GlassCell::Rom(code) => modules.iter().all(|&rom| RomTable::new(rom).code(character) == Some(code)),
        GlassCell::Custom(dots) => shapes::of(character) == Some(dots),
    }
}

#[test]
fn real_words_show_as_written_on_every_rom_however_they_are_spelt() {
    for rom in ROMS {
        for text in ["21.5°C", "Zażółć gęślą", "Größe", "Привет, мир", r"C:\tmp ~5", "{İğş|ı}", "Ελλάδα", "Ґанок її"]
        {
            let sights = on(rom).send(text).glass_cells();
            for (&sight, character) in sights[0].iter().zip(text.chars()) {
                assert!(shows(sight, character, rom), "{character} is {sight:?} on {rom:?}");
            }
            let decomposed: String = text.nfd().collect();
            let mut lcd = on(rom);
            assert_eq!(lcd.send(&decomposed).glass_cells(), sights);
            assert_eq!(lcd.text()[0], decomposed);
        }
    }
}

#[test]
fn the_roms_own_glyph_comes_first() {
    let first = |rom, text: &str| on(rom).send(text).glass_cells()[0][0];
    let ring = picture([".##..", "#..#.", "#..#.", ".##..", ".....", ".....", ".....", "....."]);
    assert_eq!(
        ROMS.map(|rom| first(rom, "°")),
        [ring, GlassCell::Rom(0xdf), GlassCell::Rom(0xb0), GlassCell::Rom(0xb2), ring]
    );
    let backslash = picture([".....", "#....", ".#...", "..#..", "...#.", "....#", ".....", "....."]);
    assert_eq!(
        ROMS.map(|rom| first(rom, "\\")),
        [backslash, backslash, GlassCell::Rom(0x5c), GlassCell::Rom(0x5c), backslash]
    );
    assert_eq!(first(Rom::T0, "Ж"), GlassCell::Rom(0xa3));
    assert_eq!(first(Rom::A00, "g"), GlassCell::Rom(b'g'));
    assert_eq!(first(Rom::Any, "ż"), picture([".....", "..#..", ".....", "####.", "..#..", ".#...", "####.", "....."]));
}

#[test]
fn an_emoji_with_a_modifier_is_one_visible_cell() {
    for rom in ROMS {
        for emoji in ["👍🏽", "👨‍👩‍👧‍👦", "🇵🇱", "北"] {
            let mut lcd = on(rom);
            assert_eq!(lcd.send(format!("a{emoji}b")).rows()[0], "a?b");
            assert_eq!(lcd.text()[0], format!("a{emoji}b"));
        }
        assert!(shows(on(rom).send("❤\u{fe0f}").glass_cells()[0][0], '❤', rom));
    }
}

#[test]
fn of_twelve_accented_letters_eight_get_slots_and_the_rest_lose_their_accent() {
    for rom in ROMS {
        let (text, plain) = ("ąćęłńśźżčřšž", "acelnszzcrsz");
        let sights = on(rom).send(text).glass_cells().remove(0);
        for ((&sight, letter), plain) in sights.iter().zip(text.chars()).zip(plain.bytes()) {
            assert!(shows(sight, letter, rom) || sight == GlassCell::Rom(plain), "{letter} is {sight:?} on {rom:?}");
        }
        assert_eq!(sights.iter().filter(|sight| matches!(sight, GlassCell::Custom(_))).count(), 8);
    }
}

#[test]
fn a_ninth_letter_takes_no_slot_from_the_screen_and_gets_one_when_there_is_room() {
    let mut lcd = on(Rom::Any);
    let before = lcd.send("\nąćęłńśźż").images[0].glyphs;
    assert_eq!(lcd.send("\x1b[Hčč").rows()[..2], ["cc", "ąćęłńśźż"]);
    assert_eq!(lcd.images[0].glyphs, before);
    assert_eq!(lcd.send("\x1b[2;1H ").rows()[..2], ["čč", " ćęłńśźż"]);
}

#[test]
fn letters_with_the_best_fallback_give_way() {
    assert_eq!(on(Rom::Any).send("ąćęłńśźż").send("♥Ж").rows()[0], "ąćęłńśzz♥Ж");
}

#[test]
fn custom_characters_on_screen_always_win_and_unseen_ones_cost_nothing() {
    let mut lcd = on(Rom::Any);
    lcd.send((0..8).map(|slot| format!("\x1b[LG{slot}15151515151515{slot:02x};")).collect::<String>());
    assert_eq!(lcd.send("ЖЯłą♥°é€").rows()[0], "ЖЯłą♥°é€");
    assert_eq!(lcd.send("\n\x00\x01\x02\x03\x04\x05\x06\x07").rows()[..2], ["*Rla*oeE", "¤¤¤¤¤¤¤¤"]);
}

#[test]
fn characters_without_a_shape_get_a_look_alike_or_a_visible_replacement() {
    assert_eq!(on(Rom::Any).send("“a”–b’\u{a0}Ａế\u{200b}ƀ\u{85}≮").rows()[0], "\"a\"-b' Aêb??");
}

#[test]
fn every_promised_character_has_a_glyph_of_its_own_on_every_rom() {
    let ranges = ['!'..='~', 'À'..='ſ', 'А'..='я', 'Α'..='Ρ', 'Σ'..='ώ', '▁'..='▏', '←'..='↙'];
    for character in ranges
        .into_iter()
        .flatten()
        .chain("ЂђЉљЊњЋћЏџЈјЃѓЌќЅѕƠơƯưЁёҐґЄєІіЇїΆΈΉΊΌΎΏΐ€£°±µΩ²³×…♥✓✗♪▶▀─│┌┐└┘├┤┬┴┼".chars())
    {
        for rom in ROMS {
            let in_rom = RomTable::new(rom).code(character).is_some();
            assert!(
                in_rom || shapes::of(character).is_some_and(|dots| dots != Dots::default()),
                "{character} on {rom:?}"
            );
        }
    }
}

#[test]
fn no_two_latin_letters_share_a_shape() {
    // Ð and Đ are the same letterform.
    let letters: Vec<_> = ('À'..='ſ').filter(|&letter| letter != 'Đ').collect();
    for (index, &letter) in letters.iter().enumerate() {
        assert_eq!(letters[..index].iter().find(|&&other| shapes::of(other) == shapes::of(letter)), None, "{letter}");
    }
}

#[test]
fn bytes_that_are_not_utf8_are_rom_codes() {
    let bytes = b"\xdfC\xe0\x80\x80\xed\xa0\x80\xf0\x9f!";
    assert_eq!(on(Rom::A00).send(bytes).glass_cells()[0][..bytes.len()], bytes.map(GlassCell::Rom));
}

#[test]
fn the_other_encodings_read_bytes_their_own_way() {
    let with = |encoding| Setup { encoding, ..Setup::sized(16, 2) }.start().send(b"\xe9\xc3\xa9\\").rows().remove(0);
    assert_eq!(with(Encoding::Latin1), "éÃ©\\");
    assert_eq!(with(Encoding::Raw), "\u{fffd}ﾃｩ¥");
}

#[test]
fn latin_1_reads_the_upper_controls_as_windows_does() {
    let mut lcd = Setup { encoding: Encoding::Latin1, ..Setup::sized(16, 2) }.start();
    assert_eq!(lcd.send(b"\x80 \x93\x8a\x9c\x94\x85").text()[0], "€ “Šœ”…");
    assert_eq!(lcd.send(b"\r\x81").glass_cells()[0][0], GlassCell::Rom(0x81));
}

#[test]
fn kana_take_their_mark_in_a_second_cell_however_they_are_spelt() {
    let cases = [("ガス", "ｶﾞｽ"), ("ｶﾞｽ", "ｶﾞｽ"), ("ぱんだ、きゃっ。", "ﾊﾟﾝﾀﾞ､ｷｬｯ｡"), ("ヴァー3ヶ", "ｳﾞｧｰ3ｹ"), ("か゛", "ｶﾞ")];
    for (text, shown) in cases {
        assert_eq!(on(Rom::A00).send(text).rows()[0], shown);
        assert_eq!(on(Rom::A00).send(text.nfd().collect::<String>()).rows()[0], shown);
        assert_eq!(on(Rom::A00).send(text).text()[0], text);
    }
    for kana in ('ぁ'..='ゖ').chain('ァ'..='ヺ').chain('ｦ'..='ﾟ') {
        let row = on(Rom::A00).send(kana.to_string()).rows().remove(0);
        assert!(row.chars().all(|shown| matches!(shown, 'ｦ'..='ﾟ')), "{kana} is {row}");
        assert_eq!(row.chars().count(), kana.nfd().count());
    }
    assert_eq!(on(Rom::Any).send("ガス!").rows()[0], "??!");
}

fn romanizing(rom: Rom) -> Lcd {
    Setup { rom, romanize: true, ..Setup::sized(16, 2) }.start()
}

#[test]
fn romanize_spells_out_only_what_has_no_shape() {
    for (text, shown) in [
        ("北京, 北京2", "Bei Jing, Bei Ji"),
        ("안녕 하세요", "annyeong haseyo"),
        ("שלום", "shlvm"),
        ("مرحبا ٣", "mrHba 3"),
        ("ガス ｶﾞｽ ぱん", "gasu gasu pan"),
        ("Жди é Ω ♥", "Жди é Ω ♥"),
    ] {
        assert_eq!(romanizing(Rom::Any).send(text).rows()[0], shown);
        assert_eq!(romanizing(Rom::Any).send(text.nfd().collect::<String>()).rows()[0], shown);
    }
    assert_eq!(romanizing(Rom::A00).send("ガス 5円 北").rows()[0], "ｶﾞｽ 5円 Bei");
}

#[test]
fn a_mark_finds_its_letter_after_a_wrap_has_scrolled_it() {
    let mut lcd = Setup { flow: Flow { wrap: true, scroll: true }, ..romanizing(Rom::Any).setup }.start();
    assert_eq!(lcd.send("\x1b[2;16Hカ\u{3099}").rows(), [format!("{:>16}", "g"), "a".into()]);
}

#[test]
fn alignment_alerts_and_marquees_count_cells() {
    let shown = |body| romanizing(Rom::A00).send(own(body)).rows();
    assert_eq!(shown("line;align=right;text=ガス北京")[0], "     ｶﾞｽBei Jing");
    assert_eq!(shown("line;align=center;text=北京")[0], "    Bei Jing");
    assert_eq!(shown("alert;text=月亮代表我的心"), ["Yue Liang Dai", "Biao Wo De Xin"]);
    let mut lcd = romanizing(Rom::A00);
    lcd.send(own("marquee;speed=1;text=月亮代表我的心")).pass(3.5);
    assert_eq!(lcd.rows()[0], "ue Liang Dai Bia");
}

#[test]
fn a_marquee_that_romanize_makes_too_long_is_still_saved() {
    let (mut first, mut second) = (romanizing(Rom::Any), romanizing(Rom::Any));
    first.send(own(&format!("marquee;text={}", "北京".repeat(2000))));
    assert_eq!(second.send(snapshot::bytes(&first.screen, &first.clients[0].1)).rows()[0], "Bei Jing Bei Jin");
}

#[test]
fn vietnamese_keeps_the_marks_that_have_a_shape() {
    assert_eq!(on(Rom::Any).send("ệ ế ặ ư ợ ữ ạ ả Ệ").rows()[0], "ê ê ă ư ơ ư ạ ả Ê");
}

#[test]
fn signs_emoji_and_digits_get_a_twin() {
    for (text, shown) in [
        ("„№₽₴", "\"№₽₴"),
        ("✅❌⚠\u{fe0f}⬆➡🎵", "✓✗⚠↑→♪"),
        ("～（Ａ１）！　【x】〜。", "~(A1)! [x]~."),
        ("٠٩۴५๓৭၄𝟗①؟", "094537491?"),
        ("⭐🙂🔴⬅⇒╔━₹", "★☺●←→┌─₹"),
        ("🟢🟡🔴", "✓○●"),
    ] {
        assert_eq!(on(Rom::Any).send(text).rows()[0], shown);
    }
}

#[test]
fn every_listed_character_shows_as_something() {
    let table = include_str!("../../src/font/stand_ins.txt").lines().filter(|line| !line.starts_with("//"));
    for character in table.flat_map(str::chars).filter(|character| !"?❓❔؟".contains(*character)) {
        assert_ne!(on(Rom::A00).send(character.to_string()).rows()[0], "?", "{character}");
    }
}

/// What a reader takes for a letter without thinking, beside its own shape and that of its other case.
const LOOKS: &str = "вB кK мM нH тT зЗ3 ьЬb бБ6 чЧ4 гГr пПn иu ИN шw ШW УY ёe їi йи щш ъь ґг єe \
    αάa εέe ηήn ιίϊi όo υύu ωώw κk νv ρp τT χx βB γy ζZ ςc άα έε ήη ίι ύυ ώω Άa ΈE «»\" —- °o";

#[test]
fn everyday_sentences_read_right_on_the_default_rom() {
    let looks_like = |letter: char, sight| {
        let groups = LOOKS.split_whitespace().filter(|group| group.contains(letter));
        let forms = groups.filter_map(|group| group.chars().last()).chain(letter.to_uppercase());
        forms.chain(letter.to_lowercase()).any(|form| shows(sight, form, Rom::Any))
    };
    let mut misread = Vec::new();
    for sentence in include_str!("../data/sentences.txt").lines() {
        let mut lcd = Setup { rom: Rom::Any, flow: Flow { wrap: true, scroll: false }, ..Setup::sized(20, 4) }.start();
        let sights = lcd.send(sentence).glass_cells().concat();
        let wrong = sentence.chars().zip(sights).filter(|&(letter, sight)| !looks_like(letter, sight));
        misread.extend(wrong.map(|(letter, _)| (letter, sentence)));
    }
    assert_eq!(misread, []);
}

#[test]
fn a_capital_shares_its_small_letters_slot_when_they_run_out() {
    assert_eq!(on(Rom::Any).send("Дд жлфцыэю").rows()[0].to_lowercase().matches('д').count(), 2);
    assert_eq!(on(Rom::A02).send("♡✓✗★◆□○▪ дождь").rows()[0], "♡✓✗★◆□○▪ ДoЖДb");
}
