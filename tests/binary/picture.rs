//! The README's picture, filmed from the simulated chip. `LCDTERM_REGENERATE=1 cargo test picture` writes it anew.

use std::collections::HashMap;
use std::fs;
use std::process::Stdio;

use lcdterm::internals::{Dots, GlassCell, Rom, RomTable, shapes};

use crate::support::*;

const COLUMNS: usize = 20;
const ROWS: usize = 4;
const GREEN: [u8; 3] = [0xa0, 0xe0, 0x10];
const RED: [u8; 3] = [0xff, 0, 0];

/// The default page of a 20x4 and a clock. Files stand in for the host, so that every run shows the same.
const PAGES: [&str; 2] = [
    "{host}{gap}{time}\n{network}{gap}{temp}\nload {load}{gap}up {uptime}\nmem {mem}{gap}disk {disk}",
    "{big:time}\n{gap}{date}{gap}\ncpu {bar:cpu} {cpu}",
];
const VALUES: [(&str, &str); 10] = [
    ("host", "raspberrypi"),
    ("time", "14:05"),
    ("date", "2026-03-01"),
    ("network", "192.168.1.20"),
    ("temp", "48°C"),
    ("load", "0.42"),
    ("uptime", "3d04h"),
    ("cpu", "62%"),
    ("mem", "31%"),
    ("disk", "18%"),
];

#[test]
fn the_picture_in_the_readme_is_what_the_display_shows() {
    let board = Board::new(COLUMNS, ROWS).with_built_in_i2c(Some(0x62), 400);
    let _daemon = board.serve_with_knob(&format!("--backlight-i2c 0x62 --backlight-color {}", hex(GREEN)));
    let mut film = Film { board: &board, frames: Vec::new() };

    let mut pages = PAGES.map(String::from);
    for (field, value) in VALUES {
        fs::write(board.path(field), value).unwrap();
        let file = format!("file:{}", board.path(field).display());
        for before in ['{', ':'] {
            pages = pages.map(|page| page.replace(&format!("{before}{field}}}"), &format!("{before}{file}}}")));
        }
    }
    let _dashboard = dashboard(&board, &["--interval", "1h", "--page", &pages[0], "--page", &pages[1]]);
    let status = ["raspberrypi    14:05", "192.168.1.20    48°C", "load 0.42   up 3d04h", "mem 31%     disk 18%"];
    film.shoot(&["dashboard"], 3000, GREEN, status);
    board.turn_knob(1);
    let clock = ["  🮂█  █▂█▪█🮂█ █🮀🮀", "  ▂█▂   █▪█▂█ ▂▂█", "     2026-03-01", "cpu ███████▍     62%"];
    film.shoot(&["dashboard"], 2500, GREEN, clock);

    // An alert that lasts an hour cannot end before it has been seen.
    let alert = ["alert", "--color", "red", "⚠ Door open", "Garage, 14:05"];
    board.run(&[&alert[..], &["--for", "1h"]].concat()).ok();
    film.shoot(&alert, 2500, RED, ["⚠ Door open", "Garage, 14:05", "", ""]);
    board.run(&["dismiss"]).ok();

    // On a busy machine a click can last so long that it means "back". The scene is then shot again.
    let before_menu = film.frames.len();
    let mut choice = String::new();
    assert!(wait_until(|| {
        film.frames.truncate(before_menu);
        choice = choose_from_menu(&mut film);
        !choice.is_empty()
    }));
    let write = ["write", &format!("♪ Playing {}", choice.trim_end())];
    board.run(&write).ok();
    film.shoot(&write, 2000, GREEN, ["♪ Playing Jazz", "", "", ""]);

    assert_current("docs/display.svg", svg(&film.frames).as_bytes());
}

/// Returns what the menu printed.
fn choose_from_menu(film: &mut Film) -> String {
    let command = ["menu", "--title", "Radio", "News", "Rock", "Jazz", "Classical"];
    let mut menu = Running(film.board.client(&command).stdout(Stdio::piped()).spawn().unwrap());
    for (detents, milliseconds, rows) in [
        (0, 1300, ["Radio", ">News", " Rock", " Jazz              ↓"]),
        (1, 600, ["Radio", " News", ">Rock", " Jazz              ↓"]),
        (1, 600, ["Radio", " News", " Rock", ">Jazz              ↓"]),
        (1, 900, ["Radio", " Rock              ↑", " Jazz", ">Classical"]),
        (-1, 1200, ["Radio", " Rock              ↑", ">Jazz", " Classical"]),
    ] {
        film.board.turn_knob(detents);
        film.shoot(&command, milliseconds, GREEN, rows);
    }
    film.board.click(22);
    assert!(wait_until(|| menu.0.try_wait().unwrap().is_some()));
    std::io::read_to_string(menu.0.stdout.take().unwrap()).unwrap()
}

struct Frame {
    caption: String,
    milliseconds: u32,
    light: [u8; 3],
    cells: Vec<GlassCell>,
}

struct Film<'a> {
    board: &'a Board,
    frames: Vec<Frame>,
}

impl Film<'_> {
    /// Waits until the glass reads as `rows` in that light, and keeps what it held at that moment.
    #[track_caller]
    fn shoot(&mut self, command: &[&str], milliseconds: u32, light: [u8; 3], rows: [&str; ROWS]) {
        let rom = RomTable::new(Rom::A00);
        let read = |cell: &GlassCell| match *cell {
            GlassCell::Rom(code) => rom.character(code),
            GlassCell::Custom(dots) => shapes::recognise(dots),
        };
        let text = |row: &[GlassCell]| row.iter().map(|cell| read(cell).unwrap_or('¤')).collect::<String>();
        let mut cells = Vec::new();
        let look = || {
            let module = self.board.module();
            cells = self.board.glass.rows(&module.controller).concat();
            (module.controller.display_on, module.backlight_levels, cells.chunks(COLUMNS).map(text).collect::<Vec<_>>())
        };
        assert_becomes(look, (true, Some(light), rows.map(|row| format!("{row:COLUMNS$}")).to_vec()));
        let quote = |word: &&str| if word.contains(' ') { format!(" '{word}'") } else { format!(" {word}") };
        let caption = format!("lcdterm{}", command.iter().map(quote).collect::<String>());
        self.frames.push(Frame { caption, milliseconds, light, cells });
    }
}

/// The simulator knows a ROM character only by its code.
fn rom_dots() -> HashMap<u8, Dots> {
    let file = fs::read_to_string(project("tests/data/a00-dots.txt")).unwrap();
    let lines = file.lines().filter(|line| !line.is_empty() && !line.starts_with("//"));
    let lines: Vec<Vec<&str>> = lines.map(|line| line.split_whitespace().collect()).collect();
    let mut rom = HashMap::new();
    for band in lines.chunks(1 + Dots::ROWS) {
        for (index, code) in band[0].iter().enumerate() {
            let dots = Dots(std::array::from_fn(|row| Dots::parse_row(band[1 + row][index]).unwrap()));
            rom.insert(u8::from_str_radix(code, 16).unwrap(), dots);
        }
    }
    rom
}

fn hex([red, green, blue]: [u8; 3]) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// A dot is 4 units wide, and they are 5 apart.
fn outline(dots: Dots) -> String {
    let places = (0..Dots::ROWS).flat_map(|row| (0..Dots::COLUMNS).map(move |column| (row, column)));
    let lit = places.filter(|&(row, column)| dots.0[row] & (0b10000 >> column) != 0);
    lit.map(|(row, column)| format!("M{} {}h4v4h-4z", 5 * column, 5 * row)).collect()
}

/// Each frame is visible for its share of one CSS animation. Without animation, the first one stays.
fn svg(frames: &[Frame]) -> String {
    let rom = rom_dots();
    let mut shapes = Vec::new();
    let mut place = |(index, dots): (usize, Dots)| {
        if !shapes.contains(&dots) {
            shapes.push(dots);
        }
        let shape = shapes.iter().position(|&shape| shape == dots).unwrap();
        format!(r##"<use href="#s{shape}" x="{}" y="{}"/>"##, 33 + 30 * (index % COLUMNS), 33 + 45 * (index / COLUMNS))
    };
    let unlit: String = (0..COLUMNS * ROWS).map(|index| place((index, Dots([0b11111; Dots::ROWS])))).collect();

    let total: u32 = frames.iter().map(|frame| frame.milliseconds).sum();
    let percent = |time: u32| f64::from(time) * 100.0 / f64::from(total);
    let (mut style, mut body, mut start) = (String::new(), String::new(), 0);
    for (number, frame) in frames.iter().enumerate() {
        let (from, to) = (percent(start), percent(start + frame.milliseconds));
        start += frame.milliseconds;
        style += &format!(
            "#f{number}{{animation:f{number} {total}ms step-end infinite}}\
             @keyframes f{number}{{{from:.2}%{{visibility:visible}}{to:.2}%,to{{visibility:hidden}}}}\n"
        );
        let dots = frame.cells.iter().map(|cell| match *cell {
            GlassCell::Rom(code) => rom[&code],
            GlassCell::Custom(dots) => dots,
        });
        let lit: String = dots.enumerate().filter(|&(_, dots)| dots != Dots::default()).map(&mut place).collect();
        let visibility = if number == 0 { "visible" } else { "hidden" };
        // The glass makes the light paler.
        let (light, caption) = (hex(frame.light.map(|level| 85 + level / 3 * 2)), &frame.caption);
        body += &format!(
            r##"<g id="f{number}" visibility="{visibility}">
<rect x="17" y="17" width="626" height="206" rx="6" fill="{light}"/><use href="#unlit"/>
<g fill="#14180f">{lit}</g>
<text x="20" y="252" fill="#e6edf3"><tspan fill="#8b949e">$</tspan> {caption}</text>
</g>
"##
        );
    }
    let path = |(number, &dots)| format!("<path id=\"s{number}\" d=\"{}\"/>\n", outline(dots));
    let paths: String = shapes.iter().enumerate().map(path).collect();
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="660" height="272" viewBox="0 0 660 272">
<!-- Generated by `LCDTERM_REGENERATE=1 cargo test picture`. -->
<title>A simulated 20x4 display shows the dashboard, a red alert and a menu</title>
<style>
text{{font:15px ui-monospace,Menlo,Consolas,"DejaVu Sans Mono",monospace}}
@media (prefers-reduced-motion:no-preference){{
{style}}}
</style>
<defs>
{paths}<g id="unlit" fill-opacity=".07">{unlit}</g>
</defs>
<rect x="1" y="1" width="658" height="270" rx="14" fill="#1f2328" stroke="#59636e" stroke-width="2"/>
{body}</svg>
"##
    )
}
