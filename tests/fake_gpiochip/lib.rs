//! Preloaded into the real binary, this answers its GPIO and I2C calls from a simulated module.
//!
//! A chip is a file made by `shared.rs`. With `FAKE_DEV` set, that folder stands in for /dev.

mod i2c;
// Only the tests create its faults.
#[allow(dead_code)]
mod shared;
mod uapi;

use std::ffi::{CStr, CString, c_char, c_int, c_ulong, c_void};

use nix::libc;

const GPIO_MAGIC: c_ulong = 0xb4;
const I2C_SLAVE: c_ulong = 0x0703;
const I2C_RDWR: c_ulong = 0x0707;

/// # Safety
/// As for the C library's `ioctl`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ioctl(descriptor: c_int, request: c_ulong, argument: *mut c_void) -> c_int {
    // SAFETY: the request's number says how large the caller's argument is.
    unsafe {
        if request == I2C_SLAVE {
            return with_errno(i2c::choose(descriptor, argument as u8).map(|()| 0)) as c_int;
        }
        if request == I2C_RDWR {
            // Only a register's address, and then a read of one byte.
            let [write, read] = &**argument.cast::<*const [i2c::Message; 2]>();
            assert_eq!([write.flags, write.length, read.flags, read.length], [0, 1, 1, 1]);
            let byte = i2c::write(write.address as u8, &[*write.buffer]).and_then(|_| i2c::read(read.address as u8));
            return with_errno(byte.map(|byte| read.buffer.write(byte)).map(|()| 2)) as c_int;
        }
        if (request >> 8) & 0xff != GPIO_MAGIC {
            return libc::syscall(libc::SYS_ioctl, descriptor, request, argument) as c_int;
        }
        let argument = std::slice::from_raw_parts_mut(argument.cast(), (request as usize >> 16) & 0x3fff);
        with_errno(uapi::answer(descriptor, request as u8, argument).map(|()| 0)) as c_int
    }
}

/// # Safety
/// As for the C library's `write`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn write(descriptor: c_int, bytes: *const u8, length: usize) -> isize {
    // SAFETY: the caller has that many bytes there.
    unsafe {
        match i2c::address(descriptor) {
            Some(address) => with_errno(i2c::write(address, std::slice::from_raw_parts(bytes, length))),
            None => libc::syscall(libc::SYS_write, descriptor, bytes, length) as isize,
        }
    }
}

/// # Safety
/// As for the C library's `read`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn read(descriptor: c_int, bytes: *mut u8, length: usize) -> isize {
    // SAFETY: the caller has room for that many bytes there.
    unsafe {
        match i2c::address(descriptor).filter(|_| length > 0) {
            Some(address) => with_errno(i2c::read(address).map(|byte| bytes.write(byte)).map(|()| 1)),
            None => libc::syscall(libc::SYS_read, descriptor, bytes, length) as isize,
        }
    }
}

/// # Safety
/// As for the C library's `close`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn close(descriptor: c_int) -> c_int {
    i2c::forget(descriptor);
    uapi::release(descriptor);
    // SAFETY: the caller owns the descriptor.
    unsafe { libc::syscall(libc::SYS_close, descriptor) as c_int }
}

fn with_errno(outcome: Result<usize, i32>) -> isize {
    // SAFETY: the C library gives each thread a place for it.
    outcome.inspect_err(|&errno| unsafe { *libc::__errno_location() = errno }).map_or(-1, |count| count as isize)
}

/// # Safety
/// As for the C library's `opendir`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn opendir(path: *const c_char) -> *mut c_void {
    // SAFETY: that is the real function's signature.
    unsafe {
        let real: unsafe extern "C" fn(*const c_char) -> *mut c_void =
            std::mem::transmute(libc::dlsym(libc::RTLD_NEXT, c"opendir".as_ptr()));
        real(redirected(CStr::from_ptr(path)).as_ptr())
    }
}

/// # Safety
/// As for the C library's `realpath`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn realpath(path: *const c_char, resolved: *mut c_char) -> *mut c_char {
    // SAFETY: that is the real function's signature.
    unsafe {
        let real: unsafe extern "C" fn(*const c_char, *mut c_char) -> *mut c_char =
            std::mem::transmute(libc::dlsym(libc::RTLD_NEXT, c"realpath".as_ptr()));
        real(redirected(CStr::from_ptr(path)).as_ptr(), resolved)
    }
}

fn redirected(path: &CStr) -> CString {
    let inside = path
        .to_str()
        .ok()
        .and_then(|path| path.strip_prefix("/dev"))
        .filter(|rest| rest.is_empty() || rest.starts_with("/gpiochip"));
    let fake = inside.and_then(|rest| CString::new(std::env::var("FAKE_DEV").ok()? + rest).ok());
    fake.unwrap_or_else(|| path.into())
}
