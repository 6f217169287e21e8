//! The calls of i2c-dev. A transfer takes as long as it would on the bus.

use std::path::Path;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};
use std::time::Duration;

use lcdterm::internals::{SimulatedExpander, SimulatedLcd};
use nix::libc::{EAGAIN, EBUSY, ENOTTY, ENXIO, EOPNOTSUPP, EREMOTEIO, ETIMEDOUT};
use nix::unistd::{getpid, gettid};

use crate::shared::{BusFault, Shared};

static BUS: OnceLock<Shared> = OnceLock::new();
/// By descriptor, and 0 for any other file. No lock, since a signal handler calls `write` too.
static ADDRESSES: [AtomicU8; 1024] = [const { AtomicU8::new(0) }; 1024];

#[repr(C)]
pub struct Message {
    pub address: u16,
    pub flags: u16,
    pub length: u16,
    pub buffer: *mut u8,
}

pub fn choose(descriptor: i32, address: u8) -> Result<(), i32> {
    // Opened only once: closing the file again would let go of the daemon's lock on it.
    let open = || Shared::open(Path::new(&format!("/proc/self/fd/{descriptor}")), None);
    let bus = BUS.get().copied().or_else(open).ok_or(ENOTTY)?;
    BUS.get_or_init(|| bus)
        .with(|state, _| state.errno.or((state.address_of_kernel_driver == address).then_some(EBUSY)))
        .map_or(Ok(()), Err)?;
    ADDRESSES[descriptor as usize].store(address, Relaxed);
    Ok(())
}

pub fn address(descriptor: i32) -> Option<u8> {
    ADDRESSES.get(descriptor as usize).map(|address| address.load(Relaxed)).filter(|&address| address != 0)
}

pub fn forget(descriptor: i32) {
    if let Some(address) = ADDRESSES.get(descriptor as usize) {
        address.store(0, Relaxed);
    }
}

pub fn write(address: u8, bytes: &[u8]) -> Result<usize, i32> {
    transfer(address, Some(bytes), |expander, now, lcds| expander.write(now, bytes, lcds).then_some(0))
        .map(|_| bytes.len())
}

pub fn read(address: u8) -> Result<u8, i32> {
    transfer(address, None, SimulatedExpander::read)
}

fn transfer(
    address: u8,
    written: Option<&[u8]>,
    work: impl FnOnce(&mut SimulatedExpander, &mut Duration, &mut [SimulatedLcd]) -> Option<u8>,
) -> Result<u8, i32> {
    if BUS.get().unwrap().with(|state, _| state.is_smbus_only) {
        return Err(EOPNOTSUPP);
    }
    match BUS.get().unwrap().with(|state, _| state.bus_fault) {
        Some(BusFault::SdaLow) => return Ok(0),
        Some(BusFault::SdaLowOnPi5) => return Err(EAGAIN),
        Some(fault) => {
            BUS.get().unwrap().with(|state, _| state.timeouts[usize::from(gettid() != getpid())] += 1);
            if fault == BusFault::SclLow {
                return Err(ETIMEDOUT);
            }
            std::thread::sleep(Duration::from_millis(830));
            return Err(ENXIO);
        }
        None => {}
    }
    let (outcome, time) = BUS.get().unwrap().with(|state, start| {
        let mut end = start;
        state.reserved_probes += u32::from(!(0x08..=0x77).contains(&address));
        let outcome = match state.backpack {
            Some((own, mut expander)) if own == address => {
                let outcome = state.with_controllers(|lcds| work(&mut expander, &mut end, lcds));
                state.backpack = Some((own, expander));
                outcome
            }
            _ if state.neighbour.0 == address => {
                state.neighbour.1 += written.map_or(0, <[u8]>::len);
                Some(0xff)
            }
            _ => state.aip31068.as_mut().filter(|display| display.has_address(address)).and_then(|display| {
                display.reads += u32::from(written.is_none());
                display.write(&mut end, address, written?, &mut state.module).then_some(0)
            }),
        };
        (outcome, end - start)
    });
    std::thread::sleep(time);
    outcome.ok_or(EREMOTEIO)
}
