//! The whole way from bytes to the glass, on the daemon's own schedule but without its I/O.

use std::cell::RefMut;
use std::time::{Duration, Instant};

use lcdterm::internals::*;

pub const BOTH_MODES: [Access; 2] = [Access::ReadWrite, Access::WriteOnly];
pub const ROMS: [Rom; 5] = [Rom::Any, Rom::A00, Rom::A02, Rom::B0, Rom::T0];

#[derive(Clone, Copy, Debug)]
pub struct Setup {
    pub module: Module,
    pub speed: Speed,
    pub rom: Rom,
    pub encoding: Encoding,
    pub flow: Flow,
    pub romanize: bool,
    /// With the bus's clock in kHz.
    pub backpack: Option<(&'static Backpack, u32)>,
    /// An AiP31068: its LED driver, and the bus's clock.
    pub built_in_i2c: Option<(Option<&'static LedDriver>, u32)>,
}

impl Setup {
    pub fn sized(columns: usize, rows: usize) -> Self {
        let layout = if (columns, rows) == (16, 1) { Layout::Split } else { Layout::Linear };
        let geometry = Geometry { size: Size::new(columns, rows), layout };
        Self {
            module: Module {
                family: Family::Hd44780,
                geometry,
                timing: Timing::GENERIC,
                access: Access::ReadWrite,
                delay_scale: 1.0,
            },
            speed: Speed::of(None),
            rom: Rom::A00,
            encoding: Encoding::Utf8,
            flow: Flow::default(),
            romanize: false,
            backpack: None,
            built_in_i2c: None,
        }
    }

    pub fn model(model: &Model, access: Access) -> Self {
        let sized = Self::sized(model.size.columns, model.size.rows);
        Self {
            module: Module { timing: model.timing, access, ..sized.module },
            speed: Speed::of(Some(model.name)),
            ..sized
        }
    }

    pub fn every_model_in_both_modes() -> impl Iterator<Item = Self> {
        MODELS.iter().flat_map(|model| BOTH_MODES.map(|access| Self::model(model, access)))
    }

    pub fn glass(self) -> Glass {
        Glass { size: self.module.geometry.part().size, split: self.module.geometry.layout == Layout::Split }
    }

    pub fn oled(self) -> Self {
        Self {
            module: Module { family: Family::Ws0010 { font_table: 0 }, timing: Timing::WS0010, ..self.module },
            ..self
        }
    }

    /// R/W is grounded on some boards, and on any that has a second E.
    pub fn behind(self, board: &'static Backpack, khz: u32) -> Self {
        let mut setup = Self { backpack: Some((board, khz)), ..self };
        if setup.bits(board).line(&Pin::Rw).is_none() {
            setup.module.access = Access::WriteOnly;
        }
        setup
    }

    pub fn with_built_in_i2c(self, driver: Option<&'static LedDriver>, khz: u32) -> Self {
        Self { built_in_i2c: Some((driver, khz)), module: Module { access: Access::WriteOnly, ..self.module }, ..self }
    }

    fn bits(self, board: &Backpack) -> Wiring<u8> {
        let second = |(pin, bit)| {
            (if pin == Pin::Rw && self.module.geometry.controllers() == 2 { Pin::Enable(1) } else { pin }, bit)
        };
        Wiring { wires: board.wiring().wires.into_iter().map(second).collect(), ..board.wiring() }
    }

    pub fn board(self) -> Board {
        let lcd =
            if self.module.family == Family::Hd44780 { SimulatedLcd::new(self.speed) } else { SimulatedLcd::ws0010() };
        let board = Board::new(lcd, self.module.geometry.controllers());
        if let Some((backpack, khz)) = self.backpack {
            board.mount(backpack.chip, (&self.bits(backpack)).into(), khz);
        }
        if let Some((driver, khz)) = self.built_in_i2c {
            board.use_built_in_i2c(driver.map(|driver| driver.address), khz);
        }
        board
    }

    pub fn connect(self, board: &Board) -> (Box<dyn Transport>, Vec<Box<dyn Backlight>>) {
        if let Some((driver, khz)) = self.built_in_i2c {
            let device = |address| Box::new(BoardDevice(board.clone(), address));
            let backlight = |driver: &'static LedDriver| -> Box<dyn Backlight> {
                let default_color = driver.usually_has_color.then_some(Color::WHITE);
                Box::new(LedBacklight { bus: device(driver.address), driver, default_color })
            };
            return (Box::new(Aip31068::new(device(0x3e), self.module, khz)), Vec::from_iter(driver.map(backlight)));
        }
        let Some((backpack, khz)) = self.backpack else {
            return (Box::new(GpioBus::new(board.clone(), self.module)), vec![Box::new(board.clone())]);
        };
        let port = PortHandle::new(
            Box::new(board.clone()),
            backpack.chip,
            self.bits(backpack),
            Light::FULL,
            Some(Color::WHITE).filter(|_| backpack.name == "adafruit-plate"),
        );
        (Box::new(Expander::new(port.clone(), self.module, khz)), vec![Box::new(port)])
    }

    pub fn start(self) -> Lcd {
        self.start_on(self.board())
    }

    pub fn start_on(self, board: Board) -> Lcd {
        let geometry = self.module.geometry;
        let (mut screen, now) = (Screen::new(geometry.size, geometry.needs_two_lines()), Instant::now());
        screen.shaper = Shaper::new(self.rom, self.romanize);
        let (schedule, (transport, backlights)) = (Schedule::new(&mut screen, None, now), self.connect(&board));
        let mut fonts = Vec::from_iter((0..geometry.controllers()).map(|_| Font::new(self.rom)));
        let images = Font::render_parts(&mut fonts, schedule.frame());
        let panel = Panel::start(transport, backlights, self.module, &images).unwrap();
        let mut lcd = Lcd { setup: self, screen, schedule, fonts, images, panel, board, now, clients: Vec::new() };
        lcd.connect();
        lcd
    }
}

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
}

impl Lcd {
    pub fn connect(&mut self) -> usize {
        self.clients.push((Parser::new(self.setup.encoding), Session::new(&self.screen, self.setup.flow, Some(1))));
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
            answers.push(match session.handle(parsed, &mut self.screen, self.now) {
                Ok(None) => return,
                Ok(Some(Query::Cursor)) => Reply::Cursor(session.cursor()),
                Ok(Some(Query::Size)) => Reply::Size(session.size()),
                Ok(Some(_)) => Reply::Shown,
                Err(refusal) => refusal.into(),
            })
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

    /// Nothing happens meanwhile but at the times that the schedule has asked for.
    pub fn pass(&mut self, seconds: f64) {
        let end = self.now + Duration::from_secs_f64(seconds);
        while let Some(deadline) = self.schedule.deadline().filter(|&deadline| deadline <= end) {
            self.now = self.now.max(deadline);
            self.paint();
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
            let show = if changes.initialise { Panel::initialise } else { Panel::update };
            show(&mut self.panel, &self.images).unwrap();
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

pub fn glass_cells_of(image: &Image) -> Vec<GlassCell> {
    let glass_cell = |&code| {
        Slot::shown_by(code).map_or(GlassCell::Rom(code), |slot| GlassCell::Custom(image.glyphs[slot.index()].unwrap()))
    };
    image.codes.iter().map(glass_cell).collect()
}

/// Fills a display with letters, differently for each seed.
pub fn full_page(size: Size, seed: usize) -> Vec<String> {
    let letter = |row: usize, column: usize| char::from(b'A' + ((seed + 7 * row + column) % 26) as u8);
    (0..size.rows).map(|row| (0..size.columns).map(|column| letter(row, column)).collect()).collect()
}

pub fn own(body: &str) -> String {
    format!("\x1b]44780;{body}\x07")
}

#[track_caller]
pub fn assert_refused(answers: &[Reply], words: &str) {
    assert!(
        matches!(answers, [Reply::Error { message, .. }] if message.contains(words)),
        "{answers:?} does not say {words:?}"
    );
}
