//! Local time from the C library, which knows the zones' names and the locales as `date` does.

use std::mem::MaybeUninit;
use std::ptr;

use nix::libc::{self, size_t, tm, wchar_t};

const LONGEST_TEXT: usize = 512;

// The libc crate lacks these two.
unsafe extern "C" {
    fn tzset();
    fn wcsftime(text: *mut wchar_t, room: size_t, format: *const wchar_t, time: *const tm) -> size_t;
}

thread_local! {
    /// For one thread, since `setlocale` is not safe while others run.
    // SAFETY: the name is a C string, and the locale is never freed. One that is not installed
    // gives null, for which `uselocale` changes nothing.
    static LOCALE: () = unsafe {
        libc::uselocale(libc::newlocale(libc::LC_TIME_MASK, c"".as_ptr(), ptr::null_mut()));
    };
}

pub struct LocalTime(tm);

impl LocalTime {
    /// `seconds` count from 1970. The zone is looked up each time, so that a change takes effect.
    pub fn at(seconds: u64) -> Option<Self> {
        let seconds = seconds.try_into().ok()?;
        let mut time = MaybeUninit::uninit();
        // SAFETY: nothing in the program changes the environment, and `localtime_r` has filled
        // `time` if it returns a pointer.
        unsafe {
            tzset();
            libc::localtime_r(&seconds, time.as_mut_ptr()).as_ref().copied().map(Self)
        }
    }

    /// As `strftime`, in wide characters, which are Unicode whatever the locale's code page.
    /// A text that is too long comes out empty.
    pub fn format(&self, format: &str) -> String {
        LOCALE.with(|()| ());
        let format: Vec<_> = format.chars().chain(['\0']).map(|character| character as wchar_t).collect();
        let mut text = [0; LONGEST_TEXT];
        // SAFETY: the format ends in a NUL, and the length is that of `text`.
        let length = unsafe { wcsftime(text.as_mut_ptr(), text.len(), format.as_ptr(), &self.0) };
        text[..length].iter().filter_map(|unit| char::from_u32(u32::from_ne_bytes(unit.to_ne_bytes()))).collect()
    }
}
