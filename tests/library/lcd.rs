//! The displays that the tests run on, and the checks that several files make of them.

use std::time::Duration;

use lcdterm::internals::*;

pub use crate::daemon::Lcd;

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
                controller: &HD44780,
                font_table: 0,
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
        Self { module: Module { controller: &WS0010, timing: Timing::WS0010, ..self.module }, ..self }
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
        Self {
            built_in_i2c: Some((driver, khz)),
            module: Module { controller: &AIP31068, access: Access::WriteOnly, ..self.module },
            ..self
        }
    }

    fn bits(self, board: &Backpack) -> Wiring<u8> {
        let second = |(pin, bit)| {
            (if pin == Pin::Rw && self.module.geometry.controllers() == 2 { Pin::Enable(1) } else { pin }, bit)
        };
        Wiring { wires: board.wiring().wires.into_iter().map(second).collect(), ..board.wiring() }
    }

    pub fn board(self) -> Board {
        let lcd = SimulatedLcd::of(self.module.controller.name, self.speed);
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
                Box::new(LedBacklight {
                    bus: device(driver.address),
                    driver,
                    default_color,
                    current: LedCurrent::at_most(10.0).unwrap(),
                })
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
            (backpack.name == "adafruit-plate").then_some(Color::WHITE),
        );
        (Box::new(Expander::new(port.clone(), self.module, khz)), vec![Box::new(port)])
    }

    pub fn start(self) -> Lcd {
        self.start_on(self.board())
    }

    pub fn start_on(self, board: Board) -> Lcd {
        Lcd::start(self, board)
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

#[track_caller]
pub fn assert_shows_full_pages(lcd: &mut Lcd) {
    let setup = lcd.setup;
    for seed in 0..3 {
        let page = full_page(setup.module.geometry.size, seed);
        assert_eq!(lcd.send(format!("\x0c{}", page.join("\n"))).rows(), page, "{setup:?}");
    }
    lcd.send("\x1b[Hé");
    lcd.check();
    lcd.assert_panel_is_right(&setup);
    assert_eq!(lcd.violations(), [], "{setup:?}");
    assert_eq!(
        (lcd.panel.is_reading(), lcd.panel.repairs()),
        (setup.module.access == Access::ReadWrite, 0),
        "{setup:?}"
    );
}

/// Returns for how long the check kept the daemon from its clients.
pub fn next_check(lcd: &mut Lcd) -> Duration {
    let due = lcd.board.now() + Duration::from_secs(2);
    lcd.board.sleep_until(due);
    let mut longest_part = Duration::ZERO;
    loop {
        let start = lcd.board.now();
        lcd.panel.check().unwrap();
        longest_part = longest_part.max(lcd.board.now() - start);
        if !lcd.panel.is_mid_check() {
            return longest_part;
        }
    }
}
