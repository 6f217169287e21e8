//! A board with a simulated module on it, and the daemon that drives it.

use std::env;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use lcdterm::internals::{
    Controller, ExpanderChip, Glass, GlassCell, Rom, RomTable, SimulatedAip31068, SimulatedExpander, SimulatedLcd,
    Size, Speed, Traces, shapes,
};
use serde_json::Value;
use tempfile::TempDir;

use super::{BINARY, Outcome, PATIENCE, Running, assert_answer, assert_becomes, lcdterm, wait_until};
use crate::shared::{LINES, Shared, State, name};

pub const USUAL_LINES: &str = "--rs 20 --enable 21 --data 6,13,19,26";
pub const USUAL_WIRING: &str = "rs = 20\nenable = 21\ndata = [6, 13, 19, 26]\n";
pub const POLLING: &str = "--rw 16 --logic shifted";
pub const KNOB: &str = "--encoder 17,27 --keys enter=22";
pub const BOTH_MODES: [&str; 2] = [POLLING, ""];

/// A folder that stands in for /dev and /run, with one chip and its module in it.
pub struct Board {
    folder: TempDir,
    pub chip: Shared,
    size: Size,
    /// What each controller drives.
    pub glass: Glass,
}

impl Board {
    pub fn new(columns: usize, rows: usize) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let chip = add_chip(&folder.path().join("gpiochip0"), "pinctrl-bcm2711");
        fs::write(folder.path().join("empty.toml"), "").unwrap();
        // A 40x4 has its second E on line 22.
        let controllers = (columns * rows).div_ceil(80);
        chip.with(|state, _| state.lower = (controllers == 2).then_some((22, state.module)));
        Self {
            folder,
            chip,
            size: Size::new(columns, rows),
            glass: Glass { size: Size::new(columns, rows / controllers), split: (columns, rows) == (16, 1) },
        }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// Runs in this folder, so that flags can name its files.
    pub fn prepare(&self, command: &mut Command) {
        let library = Path::new(BINARY).with_file_name("examples/libfake_gpiochip.so");
        assert!(library.exists(), "build {library:?} first: cargo build --examples");
        if env::var_os("LCDTERM_TEST_RUNNER").is_some() {
            command.env("QEMU_SET_ENV", format!("LD_PRELOAD={}", library.display()));
        } else {
            command.env("LD_PRELOAD", library);
        }
        command.env("FAKE_DEV", self.folder.path()).current_dir(self.folder.path());
    }

    /// `serve` or `doctor`. Later flags beat these defaults.
    pub fn command(&self, subcommand: &str, flags: &str) -> Command {
        let mut command = lcdterm();
        self.prepare(&mut command);
        command.arg(subcommand).args("--config empty.toml --fifo fifo --socket socket".split(' '));
        if self.chip.with(|state, _| state.backpack.is_some()) {
            command.args("--i2c 0x27 --i2c-bus ./gpiochip0".split(' '));
        } else if self.chip.with(|state, _| state.aip31068.is_some()) {
            command.args("--controller aip31068 --i2c-bus ./gpiochip0".split(' '));
        } else {
            command.args(["--backlight", "12"]);
            if !flags.contains("--config") && !flags.contains("--i2c ") {
                command.args(USUAL_LINES.split(' '));
            }
            self.ground_rw_unless(flags.contains("--rw ") && !flags.contains("--rw none"));
        }
        if !flags.contains("--model") && !flags.contains("--config") {
            command.args(["--size", &self.size.to_string()]);
        }
        command.args(flags.split_whitespace());
        command
    }

    pub fn ground_rw_unless(&self, is_wired: bool) {
        self.chip.with(|state, _| {
            state.with_controllers(|lcds| lcds.iter_mut().for_each(|lcd| lcd.cable.rw_grounded |= !is_wired))
        });
    }

    /// Moves the module behind an expander at 0x27.
    pub fn mount(self, (chip, traces): (ExpanderChip, Traces)) -> Self {
        self.chip.with(|state, _| {
            state.backpack =
                Some((0x27, state.with_controllers(|lcds| SimulatedExpander::new(chip, traces, 100, lcds))))
        });
        self
    }

    /// Makes the module an AiP31068, with an LED driver at that address.
    pub fn with_built_in_i2c(self, led_driver: Option<u8>, khz: u32) -> Self {
        self.chip.with(|state, _| state.aip31068 = Some(SimulatedAip31068::new(led_driver, khz, &mut state.module)));
        self
    }

    pub fn with_expander(&self, event: impl FnOnce(&mut SimulatedExpander, &mut [SimulatedLcd], Duration)) {
        self.chip.with(|state, now| {
            let (address, mut expander) = state.backpack.unwrap();
            state.with_controllers(|lcds| event(&mut expander, lcds, now));
            state.backpack = Some((address, expander));
        });
    }

    /// Sets a button's line as its contact does, with the edge that the kernel would tell of.
    pub fn set_button(&self, line: usize, down: bool) {
        self.set_button_earlier(line, down, Duration::ZERO);
    }

    /// The same, but the edge's timestamp is `age` ago.
    pub fn set_button_earlier(&self, line: usize, down: bool, age: Duration) {
        let (request, has_v1, now) = self.chip.with(|state, now| {
            state.pressed[line] = down;
            state.is_read_since_move[line] = false;
            (state.holders[line].unwrap().serial, state.has_v1, now - age)
        });
        // In both versions an event begins with its time and its kind, which is 2 for a falling edge.
        let mut event = [&(now.as_nanos() as u64).to_ne_bytes()[..], &(1 + u32::from(down)).to_ne_bytes()].concat();
        event.resize(if has_v1 { 16 } else { 48 }, 0);
        fs::write(self.path(&format!("request-{request}.")), event).unwrap();
    }

    /// Waits until the daemon has seen every button at rest. One that is down before that is not a press.
    #[track_caller]
    pub fn await_buttons(&self) {
        assert!(wait_until(|| self.chip.with(|state, _| {
            let mut inputs = (0..LINES).filter(|&line| state.pull_ups[line]).peekable();
            inputs.peek().is_some() && inputs.all(|line| state.is_read_since_move[line])
        })));
    }

    /// Turns an encoder on lines 17 and 27 by so many detents, with a bounce at every edge.
    pub fn turn_knob(&self, detents: i32) {
        let lines = if detents > 0 { [17, 27] } else { [27, 17] };
        for down in [true, false].repeat(detents.unsigned_abs() as usize) {
            for line in lines {
                [down, !down, down].into_iter().for_each(|down| self.set_button(line, down));
            }
        }
    }

    /// Presses a button and releases it, each time until the daemon has read the settled contact.
    pub fn click(&self, line: usize) {
        for down in [true, false] {
            self.set_button(line, down);
            assert!(wait_until(|| self.chip.with(|state, _| state.is_read_since_move[line])));
        }
    }

    pub fn serve(&self, flags: &str) -> Daemon<'_> {
        self.start(&mut self.command("serve", flags))
    }

    pub fn serve_with_knob(&self, flags: &str) -> Daemon<'_> {
        let daemon = self.serve(&format!("{KNOB} {flags}"));
        self.await_buttons();
        daemon
    }

    /// The command for a daemon that uses its own simulator, and not this board's chip.
    pub fn simulator(&self) -> Command {
        let mut command = lcdterm();
        command.args("serve --simulate --config empty.toml --fifo fifo --socket socket".split(' '));
        command.current_dir(self.path(""));
        command
    }

    /// A command for which the board's folder stands in for /etc and for the user's runtime folder.
    pub fn as_machine(&self, line: &str) -> Command {
        let mut command = lcdterm();
        self.prepare(&mut command);
        command.args(line.split_whitespace()).env("LCDTERM_ETC", self.path("")).env("XDG_RUNTIME_DIR", self.path(""));
        command
    }

    /// The paths are given, because root's daemon would otherwise use /run.
    pub fn serve_named(&self, name: &str, flags: &str) -> Running {
        let folder = format!("lcdterm/displays/{name}");
        let line = format!("serve --display {name} --fifo {folder}/fifo --socket {folder}/socket {flags}");
        let daemon = Running(self.as_machine(&line).stdout(Stdio::null()).spawn().unwrap());
        let show = format!("show --display {name}");
        assert!(wait_until(|| Outcome::of(&mut self.as_machine(&show), b"").status == Some(0)));
        daemon
    }

    pub fn start(&self, command: &mut Command) -> Daemon<'_> {
        let log = File::options().create(true).append(true).open(self.path("log")).unwrap();
        let daemon = Daemon { board: self, process: Running(command.stderr(log).spawn().unwrap()) };
        let answers =
            |mut socket: UnixStream| socket.write_all(b"\x1b[6n").and_then(|()| socket.read_exact(&mut [0; 6]));
        assert!(wait_until(|| UnixStream::connect(self.path("socket")).and_then(answers).is_ok()), "{}", self.log());
        daemon
    }

    pub fn refusal(&self, flags: &str) -> Outcome {
        Outcome::of(&mut self.command("serve", flags), b"")
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.path("log")).unwrap()
    }

    pub fn module(&self) -> SimulatedLcd {
        self.chip.with(|state, _| state.module)
    }

    pub fn mark(&self) {
        self.chip.with(|state, _| state.module.mark());
    }

    /// The glass as a reader takes it, without trailing blanks. An unknown shape reads as ¤.
    pub fn rows(&self) -> Vec<String> {
        let rom = RomTable::new(Rom::A00);
        let rows_of = |controller: Controller| {
            let read = |sight: &GlassCell| match *sight {
                _ if !controller.display_on || controller.shows_no_text => ' ',
                GlassCell::Rom(code) => rom.character(code).unwrap_or(char::REPLACEMENT_CHARACTER),
                GlassCell::Custom(dots) => shapes::recognise(dots).unwrap_or('¤'),
            };
            Vec::from_iter(
                self.glass
                    .rows(&controller)
                    .iter()
                    .map(|row| row.iter().map(read).collect::<String>().trim_end().to_owned()),
            )
        };
        self.chip
            .with(|state, _| state.with_controllers(|lcds| lcds.to_vec()))
            .iter()
            .flat_map(|lcd| rows_of(lcd.controller))
            .collect()
    }

    #[track_caller]
    pub fn assert_shows(&self, rows: &[&str]) {
        assert_becomes(|| self.rows(), rows);
    }

    /// Opens the FIFO, writes and closes it, as a shell does.
    pub fn echo(&self, bytes: impl AsRef<[u8]>) {
        File::options().write(true).open(self.path("fifo")).unwrap().write_all(bytes.as_ref()).unwrap();
    }

    pub fn connect(&self) -> UnixStream {
        let socket = UnixStream::connect(self.path("socket")).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        socket
    }

    /// Returns when `bytes` are on the glass, with the connection still open.
    #[track_caller]
    pub fn send(&self, bytes: impl AsRef<[u8]>) -> UnixStream {
        let mut socket = self.connect();
        assert_answer(&mut socket, [bytes.as_ref(), b"\x1b[5n"].concat(), "\x1b[0n");
        socket
    }

    pub fn client(&self, arguments: &[&str]) -> Command {
        let mut command = lcdterm();
        command.args(arguments).env("LCDTERM_SOCKET", self.path("socket"));
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        Outcome::of(&mut self.client(arguments), b"")
    }

    /// Starts a client that waits, such as a menu.
    pub fn spawn(&self, arguments: &[&str], input: &[u8]) -> Running {
        let mut client = Running(self.client(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap());
        client.0.stdin.take().unwrap().write_all(input).unwrap();
        client
    }

    pub fn report(&self) -> Value {
        serde_json::from_str(&self.run(&["show", "--json"]).ok()).unwrap()
    }
}

pub fn add_chip(path: &Path, label: &str) -> Shared {
    let state = State {
        label: name(label),
        has_v1: true,
        errno: None,
        calls: 0,
        v2_calls: 0,
        claims: 0,
        holders: [None; LINES],
        levels: [false; LINES],
        outputs: [false; LINES],
        rs: 20,
        rw: 16,
        enable: 21,
        data: [6, 13, 19, 26],
        backlight: 12,
        module: SimulatedLcd::new(Speed::of(Some("ac-204b"))),
        lower: None,
        names: std::array::from_fn(|line| name(&format!("GPIO{line}"))),
        pull_ups: [false; LINES],
        pull_downs: [false; LINES],
        has_pull_downs: true,
        pressed: [false; LINES],
        is_read_since_move: [false; LINES],
        has_interrupts: true,
        backpack: None,
        aip31068: None,
        neighbour: (0, 0),
        address_of_kernel_driver: 0,
        is_smbus_only: false,
        bus_fault: None,
        timeouts: [0; 2],
        reserved_probes: 0,
        released_as: [0; LINES],
    };
    Shared::open(path, Some(state)).unwrap()
}

pub struct Daemon<'a> {
    board: &'a Board,
    pub process: Running,
}

impl Drop for Daemon<'_> {
    /// Killed between two ioctls, so that it cannot take the chip's lock with it.
    fn drop(&mut self) {
        self.board.chip.with(|_, _| {
            let _ = self.process.0.kill();
            let _ = self.process.0.wait();
        });
    }
}

/// The boards' traces, as their makers give them: RS, R/W, E, D4 to D7, and the light.
pub fn backpack(name: &str) -> (ExpanderChip, Traces) {
    let (chip, rs, rw, enable, data, light, light_active_low) = match name {
        "pcf8574" => (ExpanderChip::Pcf8574, 0, Some(1), 2, [4, 5, 6, 7], 3, false),
        "mjkdz" => (ExpanderChip::Pcf8574, 6, Some(5), 4, [0, 1, 2, 3], 7, true),
        "lcdproc" => (ExpanderChip::Pcf8574, 4, Some(5), 6, [0, 1, 2, 3], 7, true),
        "adafruit" => (ExpanderChip::Mcp23008, 1, None, 2, [3, 4, 5, 6], 7, false),
        "adafruit-plate" => (ExpanderChip::Mcp23017, 15, Some(14), 13, [12, 11, 10, 9], 6, true),
        _ => panic!("{name}"),
    };
    (
        chip,
        Traces {
            rs: Some(rs),
            rw,
            enables: [Some(enable), None],
            data: data.map(Some),
            light: Some(light),
            green_and_blue: (name == "adafruit-plate").then_some([7, 8]),
            light_active_low,
        },
    )
}
