//! Times the real daemon on the fake GPIO chip: a simple script, and one client while others flood the daemon.

#[allow(dead_code)]
#[path = "../tests/fake_gpiochip/shared.rs"]
mod shared;
#[allow(dead_code)]
#[path = "../tests/binary/support/mod.rs"]
mod support;

use std::io::{self, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

use support::*;

const SCRIPT: &str = "import time, lcdterm
lcd, times = lcdterm.Display(), []
lcd.wrap(True)
for letter in 'abcdefghi':
    time.sleep(0.3)
    start = time.perf_counter()
    for _ in range(80): lcd.write(letter)
    times.append(time.perf_counter() - start)
print(f'{sorted(times)[4] * 1000:.0f} ms', end='')";

fn main() {
    let build = "build --quiet --release --example fake_gpiochip";
    assert!(Command::new(env!("CARGO")).args(build.split(' ')).status().unwrap().success());

    println!("| 80 Python calls of one letter | Median of nine |\n| --- | --- |");
    // The service keeps its state file in memory, under /run.
    let memory = tempfile::tempdir_in("/dev/shm").unwrap();
    let in_memory = format!("{POLLING} --state {}/state", memory.path().display());
    let on_disk = format!("{POLLING} --state state");
    for (name, flags) in [
        ("Write-only", ""),
        ("With reads", POLLING),
        ("With reads, and a state file in memory", &in_memory),
        ("With reads, and a state file on disk", &on_disk),
    ] {
        let board = Board::new(20, 4);
        let _daemon = board.serve(flags);
        let mut python = Command::new("python3");
        python.args(["-B", "-c", SCRIPT]).current_dir(project("python")).env("LCDTERM_SOCKET", board.path("socket"));
        println!("| {name} | {} |", Outcome::of(&mut python, b"").ok());
    }

    println!("\n| Flood | Connections | Another client's slowest update of 50 | RssAnon |\n| --- | --- | --- | --- |");
    let blank_marquee = own(&format!("marquee;text={}", " ".repeat(4000)));
    for (name, flood) in [
        ("Log lines", String::from("a line of a log, 1\nand then another\n")),
        ("Blank marquees", blank_marquee + &own("show")),
        ("Queries", own("show")),
        ("Alerts", own(&format!("alert;text={}", "long ".repeat(800)))),
        ("Initialising", "\x1b[LI\x1b[5n".into()),
    ] {
        for connections in [4, 250] {
            let (slowest, kilobytes) = among_floods(&Board::new(20, 4), POLLING, &flood, connections);
            println!("| {name} | {connections} | {} ms | {:.1} MB |", slowest.as_millis(), kilobytes as f64 / 1e3);
        }
    }
}

/// One thread writes to each flooding connection in turn, and reads their answers.
fn among_floods(board: &Board, flags: &str, flood: &str, connections: usize) -> (Duration, u64) {
    let daemon = board.serve(flags);
    let (sockets, block) =
        (Vec::from_iter((0..connections).map(|_| board.connect())), flood.repeat(1 + 16_000 / flood.len()));
    let write_block = |mut socket: &UnixStream| {
        socket.set_nonblocking(true)?;
        let _ = io::copy(&mut socket, &mut io::sink());
        socket.write(block.as_bytes())
    };
    thread::scope(|scope| {
        scope.spawn(|| {
            while !sockets
                .iter()
                .map(write_block)
                .any(|outcome| outcome.is_err_and(|error| error.kind() != io::ErrorKind::WouldBlock))
            {
                thread::sleep(Duration::from_micros(200));
            }
        });
        let update = |number| {
            thread::sleep(Duration::from_millis(23));
            let start = Instant::now();
            board.send(format!("\x1b[4H{number}"));
            start.elapsed()
        };
        let figures = ((0..50).map(update).max().unwrap_or_default(), daemon.process.status("RssAnon"));
        sockets[0].shutdown(Shutdown::Both).unwrap();
        figures
    })
}
