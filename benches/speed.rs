//! Bus time and calls for a repaint, on the simulator's clock, and input throughput on the real one.

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use lcdterm::internals::*;

const SIZE: Size = Size::new(20, 4);
/// One address and 80 characters.
const BYTES: u32 = 81;
const KERNEL_WAITS: Duration = Duration::from_micros(165);
const REPAINTS: u32 = 26;

fn main() -> Result<(), Box<dyn Error>> {
    let model = MODELS.iter().find(|model| model.size == SIZE).ok_or("no 20x4 model")?;
    let limit = model.timing.nominal(Work::Data) * BYTES;
    println!(
        "A full repaint of the {} on the simulator's clock. The datasheet's limit is {:.2} ms.\n",
        model.name,
        milliseconds(limit)
    );
    println!("| One call | Busy flag | Calls | Write-only | Calls | Fixed waits of 165 us | Calls |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for (name, nanoseconds) in [("0.4 us (Pi 5)", 400), ("1.5 us (Pi 4)", 1500), ("15 us (Pi Zero)", 15_000)] {
        let board = || {
            let board = Board::new(SimulatedLcd::new(Speed::of(Some(model.name))), 1);
            board.state().call_time = Duration::from_nanos(nanoseconds);
            board
        };
        let results = [
            repaint(board(), model, Access::ReadWrite)?,
            repaint(board(), model, Access::WriteOnly)?,
            baseline(board())?,
        ];
        println!(
            "| {name} | {} |",
            results.map(|(time, calls)| format!("{:.2} ms | {calls}", milliseconds(time))).join(" | ")
        );
    }

    println!(
        "\nThe same through an I2C backpack. The last column is the bus time of one check, which runs every `refresh` seconds.\n"
    );
    println!("| Backpack | Clock | Full repaint | One cell | A check |\n| --- | --- | --- | --- | --- |");
    for backpack in BACKPACKS.iter().filter(|board| !["mjkdz", "lcdproc", "mcp23008"].contains(&board.name)) {
        for khz in [100, 400, 1000] {
            let times = backpack_times(backpack, khz, model)?.map(|time| format!("{:.1} ms", milliseconds(time)));
            println!("| `{}` | {khz} kHz | {} |", backpack.name, times.join(" | "));
        }
    }

    println!("\nA 16x2 with built-in I2C.\n\n| Clock | Full repaint |\n| --- | --- |");
    for khz in [100, 400] {
        println!("| {khz} kHz | {:.1} ms |", milliseconds(built_in_i2c(khz)?));
    }

    println!("\nInput through the parser onto the screen, on this machine.\n");
    println!("| Input | 10 MB | 100 MB |\n| --- | --- | --- |");
    let mut random = vec![0; 1 << 20];
    fastrand::Rng::with_seed(1).fill(&mut random);
    for (name, sample) in [
        ("log lines", &b"Dec 20 12:00:01 pi sshd[811]: session opened\n"[..]),
        ("frames with gotos and color", b"\x0c\x1b[1;32mTemp\x1b[m 21.5\x1b[Lx0y1;Load 0.42\x1b[K"),
        ("Polish and Russian", "Zażółć gęślą\nПривет, мир\n".as_bytes()),
        ("emoji and combining marks", "👍🏽 e\u{301} 日本語\n".as_bytes()),
        ("random bytes", &random),
    ] {
        println!("| {name} | {:.0} MB/s | {:.0} MB/s |", throughput(sample, 10), throughput(sample, 100));
    }
    Ok(())
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1e3
}

fn page(seed: u32) -> [Image; 1] {
    let codes = (seed..).take(SIZE.cells()).map(|number| b'A' + (number % 26) as u8).collect();
    [Image { codes, modes: Modes::usual(true), ..Image::default() }]
}

fn module(model: &Model, access: Access) -> Module {
    let geometry = Geometry { size: SIZE, layout: Layout::Linear };
    Module { controller: &HD44780, font_table: 0, geometry, timing: model.timing, access, delay_scale: 1.0 }
}

fn check_timing(board: &Board) -> Result<(), String> {
    board.lcd().violations().first().map_or(Ok(()), |violation| Err(format!("{violation:?}")))
}

/// The times for a full repaint and for a single cell, and the bus time of a check.
fn backpack_times(backpack: &Backpack, khz: u32, model: &Model) -> Result<[Duration; 3], Box<dyn Error>> {
    let (board, wiring) = (Board::new(SimulatedLcd::new(Speed::of(Some(model.name))), 1), backpack.wiring());
    board.mount(backpack.chip, (&wiring).into(), khz);
    let module = module(model, if wiring.line(&Pin::Rw).is_some() { Access::ReadWrite } else { Access::WriteOnly });
    let port = PortHandle::new(Box::new(board.clone()), backpack.chip, wiring, Light::FULL, None);
    let mut panel = Panel::start(Box::new(Expander::new(port, module, khz)), Vec::new(), module, &page(0))?;
    let mut update = |images: &[Image]| {
        let start = board.now();
        panel.update(images).map(|()| board.lcd().stored_at - start)
    };
    let mut images = page(1);
    let full = update(&images)?;
    images[0].codes[30] = b'*';
    let cell = update(&images)?;

    let bus_time = || board.state().expander.map(|expander| expander.traffic.bus_time).unwrap_or_default();
    let before = bus_time();
    panel.check()?;
    while panel.is_mid_check() {
        panel.check()?;
    }
    check_timing(&board)?;
    Ok([full, cell, bus_time() - before])
}

/// The time until the last cell of a full repaint is stored.
fn built_in_i2c(khz: u32) -> Result<Duration, Box<dyn Error>> {
    let model = &MODELS[1];
    let module =
        Module { geometry: Geometry { size: model.size, layout: Layout::Linear }, ..module(model, Access::WriteOnly) };
    let board = Board::new(SimulatedLcd::new(Speed::of(None)), 1);
    board.use_built_in_i2c(None, khz);
    let module = Module { controller: &AIP31068, ..module };
    let transport = Aip31068::new(Box::new(BoardDevice(board.clone(), 0x3e)), module, khz);
    let mut panel = Panel::start(Box::new(transport), Vec::new(), module, &page(0))?;
    let start = board.now();
    panel.update(&page(1))?;
    check_timing(&board)?;
    Ok(board.lcd().stored_at - start)
}

/// The mean time from the start of an update until the controller has stored the last cell, and the mean calls.
fn repaint(mut board: Board, model: &Model, access: Access) -> Result<(Duration, u64), Box<dyn Error>> {
    let module = module(model, access);
    let mut panel = Panel::start(Box::new(GpioBus::new(board.clone(), module)), Vec::new(), module, &page(0))?;
    let (mut time, first_call) = (Duration::ZERO, board.state().calls);
    for seed in 1..=REPAINTS {
        let start = board.now() + Duration::from_secs(1);
        board.sleep_until(start);
        panel.update(&page(seed))?;
        time += board.lcd().stored_at - start;
    }
    check_timing(&board)?;
    Ok((time / REPAINTS, (board.state().calls - first_call) / u64::from(REPAINTS)))
}

/// The same bytes with the fewest calls that write them, and the kernel driver's waits for each.
fn baseline(mut board: Board) -> std::io::Result<(Duration, u64)> {
    for _ in 0..BYTES {
        for nibble in [4, 1] {
            board.drive_data(nibble)?;
            board.set_enable(0, true)?;
            board.set_enable(0, false)?;
        }
        board.sleep_until(board.now() + KERNEL_WAITS);
    }
    Ok((board.now(), board.state().calls))
}

fn throughput(sample: &[u8], megabytes: usize) -> f64 {
    let block = sample.repeat((1_000_000 / sample.len()).max(1));
    let mut screen = Screen::new(SIZE, true);
    let (mut parser, mut session) = (
        Parser::new(Encoding::Utf8),
        Session::new(&screen, Flow { wrap: true, scroll: true }, Origin::Socket { pid: 1 }),
    );
    let start = Instant::now();
    for _ in 0..megabytes {
        parser.feed(&block, &mut |command| drop(black_box(session.handle(command, &mut screen, start))));
    }
    black_box(screen.frame(start));
    (block.len() * megabytes) as f64 / 1e6 / start.elapsed().as_secs_f64()
}
