//! The emulated Pi: commands go in through its serial port, and everything comes out through QEMU's trace.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::display::Display;
use crate::header::Header;

const GPIO_REGISTERS: std::ops::Range<u32> = 0x3f20_0000..0x3f20_1000;
/// The mini UART's data register.
const SERIAL_OUTPUT: u32 = 0x3f21_5040;
/// This only ends a test that has failed, so it allows for a very busy machine.
const PATIENCE: Duration = Duration::from_secs(600);

enum Event {
    Gpio { register: u32, value: u32 },
    Serial(u8),
}

/// The serial port's output is read from the same trace as the pins. So when a command has ended, the header and
/// the display are exactly as they were at that moment on the Pi, however far QEMU has run ahead.
pub struct Pi {
    pub header: Header,
    pub display: Display,
    qemu: Child,
    events: Receiver<Event>,
    /// What the current command has printed.
    output: Vec<u8>,
}

impl Pi {
    /// Returns when the Pi takes commands. `files` are in their working directory.
    pub fn boot(files: &[&Path]) -> Self {
        let mut qemu = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/pi/boot"))
            .arg(concat!(env!("CARGO_TARGET_TMPDIR"), "/pi"))
            .args(files)
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let trace = BufReader::new(qemu.stderr.take().unwrap());
        let (sender, events) = mpsc::sync_channel(1000);
        thread::spawn(move || {
            for line in trace.lines().map_while(Result::ok) {
                let event = match parse_write(&line) {
                    Some((SERIAL_OUTPUT, value)) => Event::Serial(value as u8),
                    Some((address, value)) if GPIO_REGISTERS.contains(&address) => {
                        Event::Gpio { register: address - GPIO_REGISTERS.start, value }
                    }
                    Some(_) => continue,
                    None => {
                        eprintln!("{line}");
                        continue;
                    }
                };
                if sender.send(event).is_err() {
                    break;
                }
            }
        });
        let mut pi = Self { header: Header::new(), display: Display::new(), qemu, events, output: Vec::new() };
        pi.finish_command();
        pi
    }

    /// Starts a shell command as root, and does not wait for it.
    pub fn start(&mut self, command: &str) {
        println!("# {command}");
        writeln!(self.qemu.stdin.as_ref().unwrap(), "{command}").unwrap();
    }

    /// Runs a shell command as root, which must succeed, and returns what it printed.
    #[track_caller]
    pub fn run(&mut self, command: &str) -> String {
        self.start(command);
        let (output, status) = self.finish_command();
        if status != 0 {
            self.start("journalctl --no-pager --lines 60");
            self.finish_command();
            panic!("`{command}` exited with {status}");
        }
        output
    }

    #[track_caller]
    pub fn wait_until(&mut self, wanted: &str, condition: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !condition(self) {
            let why = match self.step(deadline) {
                Ok(()) => continue,
                Err(RecvTimeoutError::Timeout) => "the time ran out",
                Err(RecvTimeoutError::Disconnected) => "QEMU ended",
            };
            let output = String::from_utf8_lossy(&self.output);
            panic!("{why} while waiting for {wanted}. The display shows {:?}.\n{output}", self.display.rows());
        }
    }

    #[track_caller]
    pub fn assert_shows(&mut self, rows: [&str; 2]) {
        self.wait_until(&format!("{rows:?}"), |pi| pi.display.rows() == rows);
        println!("The display shows {rows:?}");
    }

    /// Follows the pins until the Pi has switched itself off.
    pub fn await_power_off(&mut self) {
        let deadline = Instant::now() + PATIENCE;
        loop {
            match self.step(deadline) {
                Ok(()) => {}
                Err(RecvTimeoutError::Timeout) => panic!("the Pi did not power off"),
                Err(RecvTimeoutError::Disconnected) => break,
            }
        }
        assert!(self.qemu.wait().unwrap().success());
    }

    fn step(&mut self, deadline: Instant) -> Result<(), RecvTimeoutError> {
        // The daemon's periodic refresh never lets the trace fall silent.
        let left = deadline.checked_duration_since(Instant::now()).ok_or(RecvTimeoutError::Timeout)?;
        match self.events.recv_timeout(left)? {
            Event::Serial(byte) => self.output.push(byte),
            Event::Gpio { register, value } => {
                self.header.write(register, value);
                self.display.follow(&self.header);
            }
        }
        Ok(())
    }

    /// Waits for the line with which the Pi's shell reports an exit status.
    fn finish_command(&mut self) -> (String, i32) {
        self.wait_until("the command to end", |pi| split_status(&pi.output).is_some());
        let (output, status) = split_status(&self.output).unwrap();
        self.output.clear();
        if !output.is_empty() {
            println!("{output}");
        }
        (output, status)
    }
}

impl Drop for Pi {
    fn drop(&mut self) {
        let _ = self.qemu.kill();
        let _ = self.qemu.wait();
    }
}

fn split_status(output: &[u8]) -> Option<(String, i32)> {
    let text = String::from_utf8_lossy(output.strip_suffix(b"\n")?);
    let (printed, status) = text.rsplit_once("@exit ")?;
    Some((printed.trim().into(), status.parse().ok()?))
}

/// The address and the value in a line such as
/// `memory_region_ops_write cpu 0 mr 0x55d0 addr 0x3f20001c value 0x200000 size 4 name 'bcm2835_gpio'`.
fn parse_write(line: &str) -> Option<(u32, u32)> {
    let (_, fields) = line.split_once("memory_region_ops_write ")?;
    let field = |name: &str| {
        let digits = fields.split_once(name)?.1.split(' ').next()?;
        u64::from_str_radix(digits, 16).ok()
    };
    Some((field(" addr 0x")? as u32, field(" value 0x")? as u32))
}
