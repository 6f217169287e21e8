//! Preloaded into the real binary, this answers its GPIO ioctls from a simulated module.
//!
//! A chip is a file made by `shared.rs`. With `FAKE_DEV` set, that folder stands in for /dev.

mod shared;
mod uapi;

use std::ffi::{CStr, CString, c_char, c_int, c_ulong, c_void};

use nix::libc;

const GPIO_MAGIC: c_ulong = 0xb4;

/// # Safety
/// As for the C library's `ioctl`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ioctl(descriptor: c_int, request: c_ulong, argument: *mut c_void) -> c_int {
    // SAFETY: the request's number says how large the caller's argument is.
    unsafe {
        if (request >> 8) & 0xff != GPIO_MAGIC {
            return libc::syscall(libc::SYS_ioctl, descriptor, request, argument) as c_int;
        }
        let argument = std::slice::from_raw_parts_mut(argument.cast(), (request as usize >> 16) & 0x3fff);
        uapi::answer(descriptor, request as u8, argument).map_or_else(
            |errno| {
                *libc::__errno_location() = errno;
                -1
            },
            |()| 0,
        )
    }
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
