//! Times every feature through every interface, with a usual input and with one ten times as large.
//!
//! Each run has a new daemon on the fake GPIO chip. Arguments choose features by name, as in `-- Menu`.

#[allow(dead_code)]
#[path = "../tests/fake_gpiochip/shared.rs"]
mod shared;
#[allow(dead_code)]
#[path = "../tests/binary/support/mod.rs"]
mod support;

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::os::unix::process::CommandExt;
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::thread;
use std::time::Duration;

use nix::sys::signal::{SIGKILL, killpg};
use nix::unistd::Pid;

use Interface::*;
use support::*;

const RUNS: usize = 5;
/// Every input ends in this, and a run ends when the display shows it.
const END: &str = "END";

#[derive(Clone, Copy, Debug)]
enum Interface {
    Fifo,
    Socket,
    Cli,
    Python,
    DropIn,
    Lcdproc,
}

const HEADING: &str = "| FIFO | Socket | Command | Python | RPLCD drop-in | LCDproc |";
const INTERFACES: [Interface; 6] = [Fifo, Socket, Cli, Python, DropIn, Lcdproc];

/// Starts a run with an input of that size. `None` if the interface lacks the feature.
type Feature = fn(&mut Run<'_>, Interface, usize) -> Option<()>;

const FEATURES: [(&str, usize, Feature); 8] = [
    ("Text of 20 characters", 20, text),
    ("Timed text of 20 characters", 20, timed_text),
    ("Marquee of 60 characters", 60, marquee),
    ("Bar, in 10 steps", 10, bar),
    ("Stream of 1000 lines", 1000, stream),
    ("Menu of 100 items", 100, menu),
    ("Knob, 1 click", 1, knob),
    ("Dashboard of 4 files", 4, dashboard),
];

fn main() {
    let build = "build --quiet --release --example fake_gpiochip";
    assert!(Command::new(env!("CARGO")).args(build.split(' ')).status().unwrap().success());
    let wanted: Vec<_> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let mut tables = ["Time (ms)", "CPU time (ms)", "Peak memory (MB)"]
        .map(|title| format!("| {title} {HEADING}\n|{}\n", " --- |".repeat(1 + INTERFACES.len())));
    for (name, size, feature) in FEATURES {
        if !wanted.is_empty() && !wanted.iter().any(|word| name.contains(word)) {
            continue;
        }
        let row = INTERFACES.map(|way| Some([medians(feature, way, size)?, medians(feature, way, 10 * size)?]));
        for (figure, table) in tables.iter_mut().enumerate() {
            let spell = |[usual, large]: [[f64; 3]; 2]| format!("{:.1} / {:.1}", usual[figure], large[figure]);
            *table += &format!("| {name} | {} |\n", row.map(|cell| cell.map(spell).unwrap_or_default()).join(" | "));
        }
    }
    println!("Each cell has the usual input, and then one ten times as large.\n\n{}", tables.join("\n"));
}

fn medians(feature: Feature, way: Interface, size: usize) -> Option<[f64; 3]> {
    let mut runs = Vec::new();
    for _ in 0..RUNS {
        let board = Board::new(20, 4);
        let daemon = board.serve(&format!("{POLLING} --refresh 0 --greeting= --encoder 17,27 --keys enter=22"));
        board.await_buttons();
        let mut run = Run { board: &board, daemon, programs: Vec::new(), sockets: Vec::new(), start: None };
        feature(&mut run, way, size)?;
        runs.push(run.finish(way));
    }
    Some(std::array::from_fn(|figure| {
        runs.sort_by(|one, other| one[figure].total_cmp(&other[figure]));
        runs[RUNS / 2][figure]
    }))
}

/// The part that fits in a row ends in END.
fn long_text(length: usize) -> String {
    format!("{:x<length$}", format!("{END:x>20}"))
}

fn text(run: &mut Run<'_>, way: Interface, length: usize) -> Option<()> {
    let text = long_text(length);
    match way {
        Fifo | Socket => run.send(way, &text),
        Cli => run.command(&["write", "--row", "1", &text], ""),
        Python => run.python(way, &format!("lcd.write('{text}', row=1)")),
        // It wraps, so the text that stays is at the end.
        DropIn => run.python(way, &format!("lcd.write_string('{END:x>length$}')")),
        Lcdproc => run.lcdproc("widget_add s w string", &format!("widget_set s w 1 1 {text}")),
    }
    Some(())
}

fn timed_text(run: &mut Run<'_>, way: Interface, length: usize) -> Option<()> {
    let text = long_text(length);
    match way {
        Fifo | Socket => run.send(way, &own(&format!("line;row=1;for=60;text={text}"))),
        Cli => run.command(&["write", "--for", "60", &text], ""),
        Python => run.python(way, &format!("lcd.write('{text}', seconds=60)")),
        Lcdproc => {
            let screen = "screen_add t\nscreen_set t -priority alert -timeout 480 -heartbeat off";
            run.lcdproc("noop", &format!("{screen}\nwidget_add t w string\nwidget_set t w 1 1 {text}"));
        }
        DropIn => return None,
    }
    Some(())
}

/// Each rests at its start, so that the last change of the display is its first appearance.
fn marquee(run: &mut Run<'_>, way: Interface, length: usize) -> Option<()> {
    let text = long_text(length);
    match way {
        Fifo | Socket => run.send(way, &own(&format!("marquee;pause=60;text={text}"))),
        Cli => run.command(&["marquee", "--pause", "60", &text], ""),
        Python => run.python(way, &format!("lcd.marquee(1, '{text}', pause=60)")),
        Lcdproc => run.lcdproc("widget_add s w scroller", &format!("widget_set s w 1 1 20 1 m 480 {text}")),
        DropIn => return None,
    }
    Some(())
}

fn bar(run: &mut Run<'_>, way: Interface, steps: usize) -> Option<()> {
    let each = |spell: fn(usize) -> String| (0..steps).map(|step| spell(step * 100 / steps)).collect::<String>();
    match way {
        Fifo | Socket => {
            let bars = each(|percent| own(&format!("bar;percent={percent}")));
            run.send(way, &(bars + &own(&format!("bar;percent=100;text={END}"))));
        }
        Cli => {
            let script = format!(
                r#"for step in $(seq {steps}); do "$0" bar $((step * 100 / {steps})); done; exec "$0" write {END}"#
            );
            run.begin();
            run.spawn(Command::new("sh").args(["-c", &script, BINARY]));
        }
        Python => run
            .python(way, &format!("for step in range({steps}): lcd.bar(1, step * 100 / {steps})\nlcd.write('{END}')")),
        Lcdproc => run.lcdproc(
            "widget_add s b hbar\nwidget_add s w string",
            &(each(|percent| format!("widget_set s b 1 1 {percent}\n")) + &format!("widget_set s w 1 2 {END}")),
        ),
        DropIn => return None,
    }
    Some(())
}

fn stream(run: &mut Run<'_>, way: Interface, lines: usize) -> Option<()> {
    let each =
        |before: &str| (1..lines).map(|line| format!("{before}Line_{line}\n")).collect::<String>() + before + END;
    let script = |call: &str| format!("for n in range(1, {lines}): {call}(f'Line_{{n}}\\r\\n')\n{call}('{END}')");
    match way {
        Fifo | Socket => run.send(way, &each("")),
        Cli => run.command(&["write"], &(each("") + "\n")),
        Python => run.python(way, &script("lcd.write")),
        DropIn => run.python(way, &script("lcd.write_string")),
        Lcdproc => run.lcdproc("widget_add s w string", &each("widget_set s w 1 1 ")),
    }
    Some(())
}

fn menu(run: &mut Run<'_>, way: Interface, count: usize) -> Option<()> {
    let items: Vec<_> = (0..count).map(|item| format!("{END}{item}")).collect();
    let each = |spell: fn(&str) -> String| items.iter().map(|item| spell(item)).collect::<String>();
    match way {
        Socket => run.send(way, &(each(|item| own(&format!("item;text={item}"))) + &own("menu"))),
        Cli => run.command(&Vec::from_iter(["menu"].into_iter().chain(items.iter().map(String::as_str))), ""),
        Python => run.python(way, &format!("lcd.menu(f'{END}{{item}}' for item in range({count}))")),
        Lcdproc => run.lcdproc(
            "client_set -name bench",
            &(each(|item| format!("menu_add_item \"\" {item} action {item}\n")) + "menu_goto \"\""),
        ),
        Fifo | DropIn => return None,
    }
    Some(())
}

/// A program counts the clicks on the display. They come 30 ms apart, and the time counts from the last one.
fn knob(run: &mut Run<'_>, way: Interface, clicks: usize) -> Option<()> {
    let labels: Vec<_> = (1..clicks).map(|click| click.to_string()).chain([END.into()]).collect();
    match way {
        Socket => {
            let socket = run.board.send(own("keys;on"));
            answer_events(socket.try_clone().unwrap(), socket, 0x07, "key;cw", "\r", labels);
        }
        Cli => {
            let script = r#""$0" keys | for label; do read -r key; "$0" write "$label"; done"#;
            run.spawn(Command::new("sh").args(["-c", script, BINARY]).args(labels));
            assert!(wait_until(|| run.board.report()["listeners"][0] == "keys"));
        }
        Python => {
            run.python(way, &format!("for label in {labels:?}: lcd.key(); lcd.write(label, row=1)"));
            assert!(wait_until(|| run.board.report()["listeners"][0] == "keys"));
        }
        Lcdproc => {
            let socket = run.start_bridge("widget_add s w string\nclient_add_key cw");
            answer_events(socket.try_clone().unwrap(), socket, b'\n', "key cw", "\nwidget_set s w 1 1 ", labels);
        }
        Fifo | DropIn => return None,
    }
    run.begin();
    for click in 0..clicks {
        thread::sleep(Duration::from_millis(if click == 0 { 0 } else { 30 }));
        run.start = run.start.map(|(_, cpu_time)| (run.now(), cpu_time));
        run.board.turn_knob(1);
    }
    Some(())
}

/// Plays the program in a thread: after each `event`, it writes `before` and the next label.
fn answer_events<S: Read + Write + Send + 'static>(
    events: S,
    mut socket: S,
    separator: u8,
    event: &'static str,
    before: &'static str,
    labels: Vec<String>,
) {
    thread::spawn(move || {
        let events = BufReader::new(events).split(separator).map_while(Result::ok);
        let mut events = events.filter(|line| line.ends_with(event.as_bytes()));
        for label in labels {
            events.next();
            socket.write_all(format!("{before}{label}\n").as_bytes()).unwrap();
        }
        // The connection stays open until the run is over.
        events.count()
    });
}

/// From the start of the dashboard until it shows a page that has a field for each file.
fn dashboard(run: &mut Run<'_>, way: Interface, files: usize) -> Option<()> {
    let Cli = way else { return None };
    let mut page = String::new();
    for file in 0..files {
        fs::write(run.board.path(&file.to_string()), if file == 0 { END } else { "1" }).unwrap();
        page += &format!("{{file:{file}}}");
    }
    run.command(&["dashboard", "--config", "empty.toml", "--trouble", "false", "--page", &page], "");
    Some(())
}

/// One measurement. Its methods get an interface ready, call `begin`, and then send the input.
struct Run<'a> {
    board: &'a Board,
    daemon: Daemon<'a>,
    /// Each leads a process group. They are not reaped before the end, so that /proc still has their CPU time.
    programs: Vec<Running>,
    sockets: Vec<Box<dyn Write>>,
    /// The chip's clock, and the CPU time so far.
    start: Option<(Duration, Duration)>,
}

impl Run<'_> {
    fn send(&mut self, way: Interface, bytes: &str) {
        let mut writer: Box<dyn Write> = match way {
            Fifo => Box::new(File::options().write(true).open(self.board.path("fifo")).unwrap()),
            _ => Box::new(self.board.connect()),
        };
        self.begin();
        writer.write_all(bytes.as_bytes()).unwrap();
        self.sockets.push(writer);
    }

    /// The time includes starting the command, since a script does that for each call.
    fn command(&mut self, arguments: &[&str], input: &str) {
        self.begin();
        self.spawn(lcdterm().args(arguments)).0.write_all(input.as_bytes()).unwrap();
    }

    /// The script has started and connected before the time begins.
    fn python(&mut self, way: Interface, source: &str) {
        let connect = match way {
            DropIn => "from lcdterm.rplcd import CharLCD; lcd = CharLCD(); lcd.write_string(' '); lcd.home()",
            _ => "import lcdterm; lcd = lcdterm.Display()",
        };
        let script = format!("{connect}\nprint(flush=True)\ninput()\n{source}\ninput()");
        let mut python = Command::new("python3");
        python.args(["-B", "-c", &script]).env("PYTHONPATH", project("python"));
        self.spawn(&mut python).1.read_exact(&mut [0]).unwrap();
        self.begin();
        self.programs.last().unwrap().0.stdin.as_ref().unwrap().write_all(b"\n").unwrap();
    }

    fn lcdproc(&mut self, setup: &str, lines: &str) {
        let mut socket = self.start_bridge(setup);
        let mut replies = socket.try_clone().unwrap();
        thread::spawn(move || io::copy(&mut replies, &mut io::sink()));
        self.begin();
        socket.write_all(format!("{lines}\n").as_bytes()).unwrap();
    }

    /// Returns a client whose screen `s` is visible.
    fn start_bridge(&mut self, setup: &str) -> TcpStream {
        self.spawn(lcdterm().args(["lcdproc", "--listen", "127.0.0.1:0"]));
        let log = self.board.path("program.log");
        let port = || fs::read_to_string(&log).ok()?.split_once('\n')?.0.rsplit(':').next()?.parse::<u16>().ok();
        assert!(wait_until(|| port().is_some()));
        let mut socket = TcpStream::connect(("127.0.0.1", port().unwrap())).unwrap();
        socket.set_nodelay(true).unwrap();
        socket.write_all(format!("hello\nscreen_add s\nscreen_set s -heartbeat off\n{setup}\n").as_bytes()).unwrap();
        assert!(BufReader::new(&socket).lines().any(|line| line.unwrap() == "listen s"));
        socket
    }

    fn spawn(&mut self, command: &mut Command) -> (&mut ChildStdin, &mut ChildStdout) {
        command.process_group(0);
        command.env("LCDTERM_SOCKET", self.board.path("socket")).current_dir(self.board.path(""));
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        command.stderr(File::create(self.board.path("program.log")).unwrap());
        self.programs.push(Running(command.spawn().unwrap()));
        let child = &mut self.programs.last_mut().unwrap().0;
        (child.stdin.as_mut().unwrap(), child.stdout.as_mut().unwrap())
    }

    fn begin(&mut self) {
        // The daemon paces its frames only while they follow one another.
        thread::sleep(Duration::from_millis(200));
        let cpu_time = self.cpu_time();
        self.start = Some((self.now(), cpu_time));
    }

    /// The milliseconds until the last cell was stored, the milliseconds of CPU time, and the megabytes.
    fn finish(self, way: Interface) -> [f64; 3] {
        let is_shown = wait_until(|| self.board.rows().iter().any(|row| row.contains(END)));
        assert!(is_shown, "{way:?}: {:?} {:?}", self.board.rows(), fs::read_to_string(self.board.path("program.log")));
        thread::sleep(Duration::from_millis(50));
        let (start, cpu_time) = self.start.unwrap();
        let peak = |status: String| status.split_once("VmHWM:")?.1.split_whitespace().next()?.parse::<f64>().ok();
        let kilobytes: f64 = self.folders().filter_map(|at| peak(fs::read_to_string(at + "/status").ok()?)).sum();
        let times = [self.board.module().stored_at - start, self.cpu_time() - cpu_time];
        for program in &self.programs {
            let _ = killpg(Pid::from_raw(program.0.id() as i32), SIGKILL);
        }
        [times[0].as_secs_f64() * 1e3, times[1].as_secs_f64() * 1e3, kilobytes / 1e3]
    }

    fn now(&self) -> Duration {
        self.board.chip.with(|_, now| now)
    }

    fn folders(&self) -> impl Iterator<Item = String> {
        self.programs.iter().chain([&self.daemon.process]).map(|program| format!("/proc/{}", program.0.id()))
    }

    /// That of all the threads of the daemon and the programs. The commands that a shell starts are left out.
    fn cpu_time(&self) -> Duration {
        let threads = self.folders().flat_map(|folder| fs::read_dir(folder + "/task").unwrap().flatten());
        let counts = threads.filter_map(|thread| fs::read_to_string(thread.path().join("schedstat")).ok());
        Duration::from_nanos(counts.filter_map(|count| count.split(' ').next()?.parse::<u64>().ok()).sum())
    }
}
