//! The GPIO ioctls of uAPI v1 and v2. Numbers, sizes and offsets are those of <linux/gpio.h>.

use std::collections::BTreeMap;
use std::ffi::CString;
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use lcdterm::internals::SimulatedLcd;
use nix::libc::{self, EBUSY, EINVAL, ENOTTY, ENXIO, EPERM};

use crate::shared::{Holder, LINES, Shared, State, name};

static REQUESTS: Mutex<BTreeMap<i32, (Shared, Vec<usize>)>> = Mutex::new(BTreeMap::new());

#[derive(Clone, Copy, PartialEq)]
enum Config {
    Outputs(u64),
    LowWithPullDown,
    Inputs,
    PulledUp,
    Watched,
}

pub fn answer(descriptor: i32, number: u8, argument: &mut [u8]) -> Result<(), i32> {
    let mut requests = REQUESTS.lock().unwrap();
    let is_for_chip = matches!(number, 0x01..=0x07);
    let chip = || Some((Shared::open(Path::new(&format!("/proc/self/fd/{descriptor}")), None)?, Vec::new()));
    let (shared, mut lines) = if is_for_chip { chip() } else { requests.get(&descriptor).cloned() }.ok_or(ENOTTY)?;
    let claimed = shared.with(|state, now| {
        let is_v2 = matches!(number, 0x05 | 0x07 | 0x0d..=0x0f);
        state.calls += 1;
        state.v2_calls += u64::from(is_v2);
        state.errno.map_or(Ok(()), Err)?;
        if !is_v2 && number != 0x01 && !state.has_v1 {
            return Err(EINVAL);
        }
        if is_for_chip {
            on_chip(state, now, number, argument, &mut lines)
        } else {
            on_lines(state, now, number, argument, &lines).map(|()| None)
        }
    })?;
    requests.extend(claimed.map(|descriptor| (descriptor, (shared, lines))));
    Ok(())
}

pub fn release(descriptor: i32) {
    // `answer` closes files too, and has the lock then.
    let Some((shared, lines)) = REQUESTS.try_lock().ok().and_then(|mut requests| requests.remove(&descriptor)) else {
        return;
    };
    shared.with(|state, _| {
        let turn = state.released_as.iter().max().unwrap() + 1;
        lines.iter().for_each(|&line| state.released_as[line] = turn);
    });
}

/// Returns the descriptor of a new request, whose lines it has put in `lines`.
fn on_chip(
    state: &mut State,
    now: Duration,
    number: u8,
    argument: &mut [u8],
    lines: &mut Vec<usize>,
) -> Result<Option<i32>, i32> {
    let (count, consumer_at, descriptor_at, config) = match (number, argument.len()) {
        (0x01, 68) => {
            put(argument, 0, &name("gpiochip"));
            put(argument, 32, &state.label);
            put(argument, 64, &(LINES as u32).to_ne_bytes());
            return Ok(None);
        }
        (0x02, 72) => return describe(state, argument, [0, 4, 8, 40]),
        (0x05, 256) => return describe(state, argument, [64, 72, 0, 32]),
        (0x04, 48) if (word(argument, 4), word(argument, 8)) == (0x21, 3) => (1, 12, 44, Config::Watched),
        (0x03, 364) => (word(argument, 356), 324, 360, v1_config(&argument[256..])?),
        (0x07, 592) => (word(argument, 560), 256, 588, v2_config(&argument[288..])?),
        _ => return Err(EINVAL),
    };
    lines.extend((0..count).map(|index| word(argument, 4 * index)));
    for &line in &*lines {
        holder(state, line)?.map_or(Ok(()), |_| Err(EBUSY))?;
    }
    if config == Config::Watched && !state.has_interrupts {
        return Err(ENXIO);
    }
    if config == Config::LowWithPullDown && !state.has_pull_downs {
        return Err(EINVAL);
    }
    state.claims += 1;
    // A FIFO, so that a test can make it readable as an edge does.
    let path = format!("{}/request-{}.", std::env::var("FAKE_DEV").unwrap(), state.claims);
    let path = CString::new(path).unwrap();
    // SAFETY: the path is a valid C string.
    let descriptor = unsafe {
        libc::mkfifo(path.as_ptr(), 0o600);
        libc::open(path.as_ptr(), libc::O_RDWR | libc::O_CLOEXEC)
    };
    let name = argument[consumer_at..][..32].try_into().unwrap();
    for &line in &*lines {
        state.holders[line] = Some(Holder { name, pid: std::process::id(), descriptor, serial: state.claims });
    }
    put(argument, descriptor_at, &descriptor.to_ne_bytes());
    configure(state, now, lines, config);
    Ok(Some(descriptor))
}

fn on_lines(state: &mut State, now: Duration, number: u8, argument: &mut [u8], lines: &[usize]) -> Result<(), i32> {
    let all = (1 << lines.len()) - 1;
    match (number, argument.len()) {
        (0x0e | 0x0f, 16) if quad(argument, 8) != all => return Err(EINVAL),
        (0x09 | 0x0f, _) if lines.iter().any(|&line| !state.outputs[line]) => return Err(EPERM),
        (0x09, 64) => configure(state, now, lines, Config::Outputs(packed(argument))),
        (0x0f, 16) => configure(state, now, lines, Config::Outputs(quad(argument, 0))),
        (0x0a, 84) => configure(state, now, lines, v1_config(argument)?),
        (0x0d, 272) => configure(state, now, lines, v2_config(argument)?),
        (0x08, 64) => put(argument, 0, &sense(state, now, lines)),
        (0x0e, 16) => put(argument, 0, &packed(&sense(state, now, lines)).to_ne_bytes()),
        _ => return Err(EINVAL),
    }
    Ok(())
}

/// In both versions, bit 0 of the flags means "in use".
fn describe(
    state: &State,
    argument: &mut [u8],
    [offset_at, flags_at, name_at, consumer_at]: [usize; 4],
) -> Result<Option<i32>, i32> {
    let line = word(argument, offset_at);
    let holder = holder(state, line)?;
    let output = if flags_at == 4 { 2 } else { 8 };
    put(argument, flags_at, &[u8::from(holder.is_some()) | (u8::from(state.outputs[line]) * output)]);
    put(argument, name_at, &state.names[line]);
    put(argument, consumer_at, &holder.map_or([0; 32], |holder| holder.name));
    Ok(None)
}

/// A line is let go when its descriptor is closed, which /proc shows.
fn holder(state: &State, line: usize) -> Result<Option<Holder>, i32> {
    Ok(state.holders.get(line).ok_or(EINVAL)?.filter(|Holder { pid, descriptor, serial, .. }| {
        let target = std::fs::read_link(format!("/proc/{pid}/fd/{descriptor}")).unwrap_or_default();
        *pid == 0 || target.to_string_lossy().contains(&format!("request-{serial}."))
    }))
}

fn v1_config(config: &[u8]) -> Result<Config, i32> {
    match word(config, 0) {
        1 => Ok(Config::Inputs),
        0x42 if config[4] == 0 => Ok(Config::LowWithPullDown),
        0x21 => Ok(Config::PulledUp),
        2 => Ok(Config::Outputs(packed(&config[4..68]))),
        _ => Err(EINVAL),
    }
}

fn v2_config(config: &[u8]) -> Result<Config, i32> {
    const OUTPUT_VALUES: usize = 2;
    match (quad(config, 0), word(config, 8), word(config, 32)) {
        (4, 0, _) => Ok(Config::Inputs),
        (0x208, 1, OUTPUT_VALUES) if quad(config, 40) == 0 => Ok(Config::LowWithPullDown),
        (0x104, 0, _) => Ok(Config::PulledUp),
        (0x134, 0, _) => Ok(Config::Watched),
        (8, 1, OUTPUT_VALUES) => Ok(Config::Outputs(quad(config, 40) & quad(config, 48))),
        _ => Err(EINVAL),
    }
}

fn configure(state: &mut State, now: Duration, lines: &[usize], config: Config) {
    for (index, &line) in lines.iter().enumerate() {
        state.outputs[line] = matches!(config, Config::Outputs(_) | Config::LowWithPullDown);
        state.pull_downs[line] |= config == Config::LowWithPullDown;
        state.levels[line] = matches!(config, Config::Outputs(levels) if (levels >> index) & 1 == 1);
        state.pull_ups[line] = matches!(config, Config::PulledUp | Config::Watched);
    }
    if state.backpack.is_some() || state.aip31068.is_some() {
        return;
    }
    let (levels, outputs, data, rs, rw) = (state.levels, state.outputs, state.data, state.rs, state.rw);
    let nibble = packed(&data.map(|line| levels[line].into())) as u8;
    let lower = state.lower.as_mut().map(|(enable, lower)| (*enable, lower));
    for (enable, module) in [(state.enable, &mut state.module)].into_iter().chain(lower) {
        module.set_control(now, levels[rs], levels[rw]);
        // Lines that nobody has asked for yet are no concern of the module's.
        if data.iter().any(|line| lines.contains(line)) {
            module.set_data(now, outputs[data[0]].then_some(nibble));
        }
        module.cable.rs_open = !outputs[rs];
        module.cable.rw_open = !outputs[rw];
        module.set_enable(now, levels[enable]);
        module.backlight = levels[state.backlight];
    }
}

/// A button without a pull-up always reads low.
fn sense(state: &mut State, now: Duration, lines: &[usize]) -> Vec<u8> {
    state.is_read_since_move[lines[0]] = true;
    let read = |&line: &usize| match state.data.iter().position(|&data| data == line) {
        Some(bit) => (state.with_controllers(|lcds| SimulatedLcd::sample_shared(lcds, now)) >> bit) & 1,
        None => (state.levels[line] || (state.pull_ups[line] && !state.pressed[line])).into(),
    };
    lines.iter().map(read).collect()
}

fn packed(values: &[u8]) -> u64 {
    values.iter().rev().fold(0, |bits, &value| (bits << 1) | u64::from(value != 0))
}

fn word(bytes: &[u8], at: usize) -> usize {
    u32::from_ne_bytes(bytes[at..][..4].try_into().unwrap()) as usize
}

fn quad(bytes: &[u8], at: usize) -> u64 {
    u64::from_ne_bytes(bytes[at..][..8].try_into().unwrap())
}

fn put(bytes: &mut [u8], at: usize, value: &[u8]) {
    bytes[at..][..value.len()].copy_from_slice(value);
}
