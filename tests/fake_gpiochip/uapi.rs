//! The GPIO ioctls of uAPI v1 and v2. Numbers, sizes and offsets are those of <linux/gpio.h>.

use std::collections::BTreeMap;
use std::ffi::CString;
use std::path::Path;
use std::sync::Mutex;
use std::time::Duration;

use nix::libc::{self, EBUSY, EINVAL, ENOTTY, EPERM};

use crate::shared::{Holder, LINES, Shared, State, name};

static REQUESTS: Mutex<BTreeMap<i32, (Shared, Vec<usize>)>> = Mutex::new(BTreeMap::new());

/// `Some` makes lines outputs at those levels, `None` inputs.
type Config = Option<u64>;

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

/// Returns the descriptor of a new request, whose lines it has put in `lines`.
fn on_chip(
    state: &mut State,
    now: Duration,
    number: u8,
    argument: &mut [u8],
    lines: &mut Vec<usize>,
) -> Result<Option<i32>, i32> {
    let (count_at, consumer_at, descriptor_at, config) = match (number, argument.len()) {
        (0x01, 68) => {
            put(argument, 0, &name("gpiochip"));
            put(argument, 32, &state.label);
            put(argument, 64, &(LINES as u32).to_ne_bytes());
            return Ok(None);
        }
        (0x02, 72) => return describe(state, argument, [0, 4, 40]),
        (0x05, 256) => return describe(state, argument, [64, 72, 32]),
        (0x03, 364) => (356, 324, 360, v1_config(&argument[256..])?),
        (0x07, 592) => (560, 256, 588, v2_config(&argument[288..])?),
        _ => return Err(EINVAL),
    };
    lines.extend((0..word(argument, count_at)).map(|index| word(argument, 4 * index)));
    for &line in &*lines {
        holder(state, line)?.map_or(Ok(()), |_| Err(EBUSY))?;
    }
    state.claims += 1;
    // SAFETY: the name is a valid C string.
    let descriptor =
        unsafe { libc::memfd_create(CString::new(format!("request-{}.", state.claims)).unwrap().as_ptr(), 0) };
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
        (0x09, 64) => configure(state, now, lines, Some(packed(argument))),
        (0x0f, 16) => configure(state, now, lines, Some(quad(argument, 0))),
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
    [offset_at, flags_at, consumer_at]: [usize; 3],
) -> Result<Option<i32>, i32> {
    let line = word(argument, offset_at);
    let holder = holder(state, line)?;
    let output = if flags_at == 4 { 2 } else { 8 };
    put(argument, flags_at, &[u8::from(holder.is_some()) | (u8::from(state.outputs[line]) * output)]);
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
        1 => Ok(None),
        2 => Ok(Some(packed(&config[4..68]))),
        _ => Err(EINVAL),
    }
}

fn v2_config(config: &[u8]) -> Result<Config, i32> {
    const OUTPUT_VALUES: usize = 2;
    match (quad(config, 0), word(config, 8), word(config, 32)) {
        (4, 0, _) => Ok(None),
        (8, 1, OUTPUT_VALUES) => Ok(Some(quad(config, 40) & quad(config, 48))),
        _ => Err(EINVAL),
    }
}

fn configure(state: &mut State, now: Duration, lines: &[usize], config: Config) {
    for (index, &line) in lines.iter().enumerate() {
        (state.outputs[line], state.levels[line]) =
            (config.is_some(), config.is_some_and(|levels| (levels >> index) & 1 == 1));
    }
    let State { levels, outputs, data, .. } = *state;
    let nibble = packed(&data.map(|line| levels[line].into())) as u8;
    state.module.set_control(now, levels[state.rs], levels[state.rw]);
    // Lines that nobody has asked for yet are no concern of the module's.
    if data.iter().any(|line| lines.contains(line)) {
        state.module.set_data(now, outputs[data[0]].then_some(nibble));
    }
    state.module.set_enable(now, levels[state.enable]);
    state.module.backlight = levels[state.backlight];
}

fn sense(state: &mut State, now: Duration, lines: &[usize]) -> Vec<u8> {
    let read = |&line: &usize| match state.data.iter().position(|&data| data == line) {
        Some(bit) => (state.module.sample(now) >> bit) & 1,
        None => state.levels[line].into(),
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
