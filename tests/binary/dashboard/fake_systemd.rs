//! A D-Bus server that answers as systemd does.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::sync::{Arc, Mutex};
use std::thread;

use crate::support::Board;

#[derive(Default)]
pub struct Failed {
    pub units: Vec<&'static str>,
    /// How many calls have been answered.
    pub calls: usize,
    /// How many of the next questions about units get no answer, as during a reload.
    pub unanswered: usize,
}

/// A bus on which systemd knows only the units that have failed.
pub fn fake_systemd(board: &Board) -> Arc<Mutex<Failed>> {
    let listener = UnixListener::bind(board.path("bus")).unwrap();
    let failed = Arc::new(Mutex::new(Failed::default()));
    let shared = Arc::clone(&failed);
    thread::spawn(move || {
        for socket in listener.incoming().flatten() {
            let failed = Arc::clone(&shared);
            thread::spawn(move || answer_calls(&socket, &failed));
        }
    });
    failed
}

fn answer_calls(mut socket: &UnixStream, failed: &Mutex<Failed>) -> io::Result<()> {
    let put = |body: &mut Vec<u8>, text: &str| {
        body.resize(body.len().next_multiple_of(4), 0);
        body.extend((text.len() as u32).to_le_bytes().into_iter().chain(text.bytes()).chain([0]));
    };
    let mut calls = BufReader::new(socket);
    (&mut calls).lines().map_while(Result::ok).find(|line| line == "BEGIN");
    socket.write_all(b"OK 0123\r\n")?;
    loop {
        let mut header = [0; 16];
        calls.read_exact(&mut header)?;
        let length = |at: usize| u32::from_le_bytes(header[at..at + 4].try_into().unwrap()) as usize;
        let mut call = vec![0; length(12).next_multiple_of(8) + length(4)];
        calls.read_exact(&mut call)?;

        let call = String::from_utf8_lossy(&call);
        let mut failed = failed.lock().unwrap();
        if failed.unanswered > 0 && call.contains("ListUnits") {
            failed.unanswered -= 1;
            continue;
        }
        failed.calls += 1;
        let mut body = Vec::new();
        if call.contains("SystemState") {
            body.extend(b"\x01s\0");
            put(&mut body, if failed.units.is_empty() { "running" } else { "degraded" });
        } else if call.contains("ListUnits") {
            body.resize(8, 0);
            for name in failed.units.iter().filter(|&name| call.contains("Filtered") || call.contains(name)) {
                body.resize(body.len().next_multiple_of(8), 0);
                [name, "A unit", "loaded", "failed", "failed", "", "/unit"]
                    .iter()
                    .for_each(|text| put(&mut body, text));
                body.resize(body.len().next_multiple_of(4) + 4, 0);
                ["", "/"].iter().for_each(|text| put(&mut body, text));
            }
            let array = body.len() as u32 - 8;
            body[..4].copy_from_slice(&array.to_le_bytes());
        }
        // A signal comes first, and must be passed over.
        socket.write_all(b"l\x04\x00\x01\0\0\0\0\x01\0\0\0\0\0\0\0")?;
        socket.write_all(
            &[b"l\x02\x00\x01", &(body.len() as u32).to_le_bytes()[..], &[1, 0, 0, 0, 0, 0, 0, 0], &body].concat(),
        )?;
    }
}
