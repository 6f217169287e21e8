//! The whole way from bytes to the glass, on the daemon's own schedule but without its I/O.

use std::cell::RefMut;
use std::time::{Duration, Instant};

use lcdterm::internals::*;

use crate::lcd::{Setup, glass_cells_of};

pub struct Lcd {
    pub setup: Setup,
    pub screen: Screen,
    fonts: Vec<Font>,
    pub images: Vec<Image>,
    pub schedule: Schedule,
    pub panel: Panel,
    pub board: Board,
    pub now: Instant,
    pub clients: Vec<(Parser, Session)>,
    /// The events that the clients have been sent.
    pub events: Vec<(usize, Event)>,
}

impl Lcd {
    pub fn start(setup: Setup, board: Board) -> Self {
        let geometry = setup.module.geometry;
        let (mut screen, now) = (Screen::new(geometry.size, geometry.needs_two_lines()), Instant::now());
        screen.shaper = Shaper::new(setup.rom, setup.romanize);
        let (schedule, (transport, backlights)) = (Schedule::new(&mut screen, now), setup.connect(&board));
        let mut fonts = Vec::from_iter((0..geometry.controllers()).map(|_| Font::new(setup.rom)));
        let images = Font::render_parts(&mut fonts, schedule.frame());
        let panel = Panel::start(transport, backlights, setup.module, &images).unwrap();
        let mut lcd =
            Self { setup, screen, schedule, fonts, images, panel, board, now, clients: Vec::new(), events: Vec::new() };
        lcd.connect();
        lcd
    }

    pub fn connect(&mut self) -> usize {
        let origin = Origin::Socket { pid: self.clients.len() as i32 };
        self.clients.push((Parser::new(self.setup.encoding), Session::new(&self.screen, self.setup.flow, origin)));
        self.clients.len() - 1
    }

    pub fn disconnect(&mut self, client: usize) {
        self.clients[client].1.end(&mut self.screen, self.now);
        self.paint();
    }

    /// Changes the model only.
    pub fn feed(&mut self, client: usize, bytes: impl AsRef<[u8]>) -> Vec<Reply> {
        let ((parser, session), mut answers) = (&mut self.clients[client], Vec::new());
        parser.feed(bytes.as_ref(), &mut |parsed| {
            for effect in session.handle(parsed, &mut self.screen, self.now) {
                match effect {
                    Effect::Answer(Query::Cursor) => answers.push(Reply::Cursor(session.cursor())),
                    Effect::Answer(Query::Size) => answers.push(Reply::Size(session.size())),
                    Effect::Answer(_) => answers.push(Reply::Shown),
                    Effect::Refuse(refusal) => answers.push(refusal.into()),
                    Effect::Tell(event) => answers.push(Reply::Event(event)),
                    _ => {}
                }
            }
        });
        answers
    }

    pub fn send_as(&mut self, client: usize, bytes: impl AsRef<[u8]>) -> Vec<Reply> {
        let answers = self.feed(client, bytes);
        self.paint();
        answers
    }

    pub fn send(&mut self, bytes: impl AsRef<[u8]>) -> &mut Self {
        self.send_as(0, bytes);
        self
    }

    /// Returns the events that it causes.
    pub fn key(&mut self, name: &str, action: KeyAction) -> Vec<(usize, Event)> {
        let mut sessions: Vec<_> = (0..).zip(self.clients.iter_mut().map(|(_, session)| session)).collect();
        let effects = self.screen.route_key(&KeyEvent::new(name, action), &mut sessions, self.now);
        let first = self.events.len();
        for (client, effect) in effects {
            self.tell(client as usize, vec![effect]);
        }
        self.paint();
        self.events[first..].to_vec()
    }

    /// A short press.
    pub fn click(&mut self, name: &str) -> Vec<(usize, Event)> {
        [self.key(name, KeyAction::Press), self.key(name, KeyAction::Click)].concat()
    }

    fn tell(&mut self, client: usize, effects: Vec<Effect>) {
        for effect in effects {
            if let Effect::Tell(event) = effect {
                self.events.push((client, event));
            }
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.clients.iter().filter_map(|(_, session)| session.deadline()).chain(self.schedule.deadline()).min()
    }

    /// Nothing happens meanwhile but at the times that the schedule and the sessions have asked for.
    pub fn pass(&mut self, seconds: f64) {
        let end = self.now + Duration::from_secs_f64(seconds);
        while let Some(deadline) = self.deadline().filter(|&deadline| deadline <= end) {
            self.now = self.now.max(deadline);
            for client in 0..self.clients.len() {
                let effects = self.clients[client].1.meet_deadlines(&mut self.screen, self.now);
                self.tell(client, effects);
            }
            self.paint();
            assert!(self.deadline().is_none_or(|next| next > self.now), "the daemon would spin");
        }
        self.now = end;
    }

    pub fn frame(&self) -> Frame {
        self.screen.frame(self.now)
    }

    /// As for a client that waits for the display.
    pub fn paint(&mut self) {
        if let Some(changes) = self.schedule.take_if_due(&mut self.screen, true, self.now) {
            self.images = Font::render_parts(&mut self.fonts, self.schedule.frame());
            let paint = self.schedule.choose_paint(&changes, &self.screen, self.now);
            self.panel.paint(&self.images, paint).unwrap();
        }
        for client in 0..self.clients.len() {
            let effects = self.clients[client].1.notice_lost_layer(EndCause::Closed, &mut self.screen, self.now);
            self.tell(client, effects);
        }
    }

    /// A whole check, in however many parts it comes.
    pub fn check(&mut self) {
        self.panel.check().unwrap();
        while self.panel.is_mid_check() {
            self.board.sleep_until(self.board.now() + Duration::from_millis(20));
            self.panel.check().unwrap();
        }
    }

    pub fn violations(&self) -> Vec<Violation> {
        self.board.state().lcds.iter().flat_map(SimulatedLcd::violations).collect()
    }

    pub fn layer_count(&self) -> usize {
        self.screen.layers(self.now).len()
    }

    pub fn chip(&self) -> RefMut<'_, SimulatedLcd> {
        self.board.lcd()
    }

    pub fn glass_cells(&self) -> Vec<Vec<GlassCell>> {
        self.board.state().lcds.iter().flat_map(|lcd| self.setup.glass().rows(&lcd.controller)).collect()
    }

    /// The glass as a reader takes it, without trailing blanks. An unknown shape reads as ¤.
    pub fn rows(&self) -> Vec<String> {
        let rom = RomTable::new(self.setup.rom);
        let read = |glass_cell: &GlassCell| match *glass_cell {
            GlassCell::Rom(code) => rom.character(code).unwrap_or(char::REPLACEMENT_CHARACTER),
            GlassCell::Custom(dots) => shapes::recognise(dots).unwrap_or('¤'),
        };
        self.glass_cells().iter().map(|row| row.iter().map(read).collect::<String>().trim_end().to_owned()).collect()
    }

    /// What `lcdterm show` would say.
    pub fn text(&self) -> Vec<String> {
        self.fonts[0].text(&self.frame()).iter().map(|row| row.trim_end().to_owned()).collect()
    }

    /// Everything about the panel equals the last image.
    #[track_caller]
    pub fn assert_panel_is_right(&mut self, context: &dyn std::fmt::Debug) {
        for (image, &chip) in self.images.iter().zip(&self.board.state().lcds) {
            self.assert_controller_is_right(image, chip, context);
        }
    }

    #[track_caller]
    fn assert_controller_is_right(&self, image: &Image, chip: SimulatedLcd, context: &dyn std::fmt::Debug) {
        let glass = self.setup.glass();
        let controller = chip.controller;
        let is_lit = |Position { row, column }| {
            image.modes.two_lines || if glass.split { column < glass.size.columns / 2 } else { row % 2 == 0 }
        };
        let wanted = glass
            .size
            .positions()
            .zip(glass_cells_of(image))
            .map(|(position, glass_cell)| if is_lit(position) { glass_cell } else { GlassCell::Rom(b' ') });
        assert_eq!(glass.rows(&controller).concat(), Vec::from_iter(wanted), "{context:?}");
        let modes = Modes {
            display: controller.display_on,
            backlight: chip.backlight,
            brightness: image.modes.brightness,
            color: image.modes.color,
            two_lines: controller.two_lines,
            tall_font: controller.tall_font,
        };
        assert_eq!(modes, image.modes, "{context:?}");
        assert_eq!(
            (controller.cursor_on, controller.blink_on),
            (image.cursor.underline, image.cursor.blink),
            "{context:?}"
        );
        if image.cursor.is_on() {
            assert_eq!(
                glass.cursor(&controller),
                image.cursor.position.filter(|&position| is_lit(position)),
                "{context:?}"
            );
        }
        let changed_modes = [
            controller.eight_bit,
            !controller.increments,
            controller.shifts_on_entry,
            controller.shift != 0,
            chip.is_mid_byte(),
            chip.enable,
            chip.rw,
            controller.shows_no_text,
        ];
        assert_eq!(changed_modes, [false; 8], "{context:?}");
    }
}
