//! A GPIO chip with a simulated module on it, in a file that a test and a daemon both map.

use std::fs::File;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use lcdterm::internals::{SimulatedAip31068, SimulatedExpander, SimulatedLcd};
use nix::libc;
use nix::sys::mman::{MapFlags, ProtFlags, mmap};

pub const LINES: usize = 54;

/// Who holds a line: a process's descriptor or, with a `pid` of 0, a driver that never lets go.
#[derive(Clone, Copy)]
pub struct Holder {
    pub name: [u8; 32],
    pub pid: u32,
    pub descriptor: i32,
    pub serial: u64,
}

#[derive(Clone, Copy)]
pub struct State {
    pub label: [u8; 32],
    pub has_v1: bool,
    /// While set, every ioctl fails with it.
    pub errno: Option<i32>,
    pub calls: u64,
    pub v2_calls: u64,
    pub claims: u64,
    pub holders: [Option<Holder>; LINES],
    pub levels: [bool; LINES],
    pub outputs: [bool; LINES],
    /// The line that each pin of the module is wired to.
    pub rs: usize,
    pub rw: usize,
    pub enable: usize,
    pub data: [usize; 4],
    pub backlight: usize,
    pub module: SimulatedLcd,
    /// A 40x4's second controller, with the line to its E.
    pub lower: Option<(usize, SimulatedLcd)>,
    pub names: [[u8; 32]; LINES],
    pub pull_ups: [bool; LINES],
    /// As on a Pi, a pull-down stays when its line is released.
    pub pull_downs: [bool; LINES],
    /// A kernel before 5.5 refuses a pull-down.
    pub has_pull_downs: bool,
    pub pressed: [bool; LINES],
    /// The daemon reads a button's level once it has settled.
    pub is_read_since_move: [bool; LINES],
    pub has_interrupts: bool,
    /// The same file is an I2C bus too. With this, the module is behind an expander at that address.
    pub backpack: Option<(u8, SimulatedExpander)>,
    /// With this, the module speaks I2C itself.
    pub aip31068: Option<SimulatedAip31068>,
    /// Another device on the bus, and how many bytes have been written to it.
    pub neighbour: (u8, usize),
    pub address_of_kernel_driver: u8,
    pub is_smbus_only: bool,
    pub bus_fault: Option<BusFault>,
    /// The transfers that have timed out: those of a process's main thread, and the others.
    pub timeouts: [u32; 2],
    /// The transfers to addresses that the I2C specification reserves.
    pub reserved_probes: u32,
    /// For each line, how many requests had been released before its own, and then one.
    pub released_as: [u32; LINES],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BusFault {
    /// Every address acknowledges, and reads as zero.
    SdaLow,
    /// Every transfer times out, here without the wait.
    SclLow,
    /// A Pi 5's controller loses the arbitration.
    SdaLowOnPi5,
    /// On an i2c-gpio bus, every transfer takes 0.83 s and then finds no device.
    SclLowInSoftware,
}

impl State {
    pub fn with_controllers<T>(&mut self, work: impl FnOnce(&mut [SimulatedLcd]) -> T) -> T {
        let mut both = Vec::from_iter([self.module].into_iter().chain(self.lower.map(|(_, lower)| lower)));
        let result = work(&mut both);
        self.module = both[0];
        self.lower = self.lower.map(|(line, _)| (line, both[1]));
        result
    }
}

#[repr(C)]
pub struct Mapped {
    locked: AtomicBool,
    state: State,
}

#[derive(Clone, Copy)]
pub struct Shared(*mut Mapped);

// SAFETY: the mapping is never removed, and the state is reached only under its lock.
unsafe impl Send for Shared {}
unsafe impl Sync for Shared {}

impl Shared {
    /// With `initial`, the file is made.
    pub fn open(path: &Path, initial: Option<State>) -> Option<Self> {
        let size = size_of::<Mapped>();
        let file = File::options().read(true).write(true).create(initial.is_some()).open(path).ok()?;
        if initial.is_some() {
            file.set_len(size as u64).ok()?;
        } else if file.metadata().ok()?.len() != size as u64 {
            return None;
        }
        let protection = ProtFlags::PROT_READ | ProtFlags::PROT_WRITE;
        // SAFETY: the file is as long as `Mapped`, and was written as one here or by the test.
        unsafe {
            let mapped: *mut Mapped =
                mmap(None, NonZeroUsize::new(size)?, protection, MapFlags::MAP_SHARED, Some(&file), 0).ok()?.cast();
            if let Some(state) = initial {
                mapped.write(Mapped { locked: AtomicBool::new(false), state });
            }
            Some(Self(mapped))
        }
    }

    /// `work` also gets the time on the clock that both processes share.
    pub fn with<T>(self, work: impl FnOnce(&mut State, Duration) -> T) -> T {
        // SAFETY: see `Send` above; `time` is a valid timespec to write to.
        unsafe {
            while (*self.0).locked.swap(true, Ordering::Acquire) {
                std::thread::yield_now();
            }
            let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
            libc::clock_gettime(libc::CLOCK_MONOTONIC, &mut time);
            let result = work(&mut (*self.0).state, Duration::new(time.tv_sec as u64, time.tv_nsec as u32));
            (*self.0).locked.store(false, Ordering::Release);
            result
        }
    }
}

pub fn name(text: &str) -> [u8; 32] {
    std::array::from_fn(|index| text.as_bytes().get(index).copied().unwrap_or(0))
}
