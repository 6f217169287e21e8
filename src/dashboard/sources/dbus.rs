//! Just enough D-Bus to ask systemd a question. Running `systemctl` for each would cost many times more.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::net::UnixStream;

use nix::unistd::Uid;

use super::poller::READ_TIMEOUT;

const SYSTEM_BUS: &str = "/run/dbus/system_bus_socket";
/// The bus and systemd run on this machine, so they answer in its byte order too.
const BYTE_ORDER: u8 = if cfg!(target_endian = "little") { b'l' } else { b'B' };
const CALL: u8 = 1;
const RETURN: u8 = 2;
const ERROR: u8 = 3;
const NO_AUTO_START: u8 = 2;
const VERSION: u8 = 1;
const MAX_LENGTH: u32 = 1 << 20;

/// The destination of a call.
pub struct DbusObject {
    pub service: &'static str,
    pub path: &'static str,
    pub interface: &'static str,
}

pub enum CallArgs<'a> {
    Strings(&'a [&'a str]),
    /// An array that holds this one string.
    ListOf(&'a str),
}

/// Makes one call at a time, and must be dropped after an error, so that the next reply always belongs to the call.
pub struct DbusClient {
    socket: BufReader<UnixStream>,
    serial: u32,
}

impl DbusClient {
    pub fn connect() -> io::Result<Self> {
        let address = std::env::var("DBUS_SYSTEM_BUS_ADDRESS").unwrap_or_default();
        let path = address.strip_prefix("unix:path=").and_then(|rest| rest.split([',', ';']).next());
        let mut socket = UnixStream::connect(path.unwrap_or(SYSTEM_BUS))?;
        socket.set_read_timeout(Some(READ_TIMEOUT))?;
        socket.set_write_timeout(Some(READ_TIMEOUT))?;
        // The user's number, with each of its digits in hexadecimal ASCII.
        let user: String = Uid::effective().to_string().chars().flat_map(|digit| ['3', digit]).collect();
        socket.write_all(format!("\0AUTH EXTERNAL {user}\r\nBEGIN\r\n").as_bytes())?;

        let mut bus = Self { socket: BufReader::with_capacity(512, socket), serial: 0 };
        let mut answer = String::new();
        (&mut bus.socket).take(512).read_line(&mut answer)?;
        if !answer.starts_with("OK") {
            return Err(io::Error::other("the bus does not accept this user"));
        }
        let name = "org.freedesktop.DBus";
        let itself = DbusObject { service: name, path: "/org/freedesktop/DBus", interface: name };
        bus.call(&itself, "Hello", &CallArgs::Strings(&[]))?;
        Ok(bus)
    }

    pub fn call(&mut self, object: &DbusObject, method: &str, arguments: &CallArgs<'_>) -> io::Result<ReplyBody> {
        self.serial = self.serial.checked_add(1).unwrap_or(1);
        self.socket.get_mut().write_all(&encode(self.serial, object, method, arguments))?;
        loop {
            let mut header = self.read(16)?;
            let [_, kind, ..] = header.number()?.to_ne_bytes();
            let body_length = header.number()?;
            let _serial = header.number()?;
            let fields_length = header.number()?;
            // The header's fields are padded to eight bytes.
            self.read(fields_length.saturating_add(7) & !7)?;
            let mut body = self.read(body_length)?;
            match kind {
                RETURN => return Ok(body),
                ERROR => return Err(io::Error::other(body.string()?)),
                _ => {}
            }
        }
    }

    fn read(&mut self, length: u32) -> io::Result<ReplyBody> {
        if length > MAX_LENGTH {
            return Err(malformed());
        }
        let mut bytes = vec![0; length as usize];
        self.socket.read_exact(&mut bytes)?;
        Ok(ReplyBody { bytes, position: 0 })
    }
}

fn encode(serial: u32, object: &DbusObject, method: &str, arguments: &CallArgs<'_>) -> Vec<u8> {
    let mut body = Vec::new();
    let signature = match *arguments {
        CallArgs::Strings(strings) => {
            for string in strings {
                put_string(&mut body, string);
            }
            "s".repeat(strings.len())
        }
        CallArgs::ListOf(string) => {
            put_number(&mut body, 4 + string.len() as u32 + 1);
            put_string(&mut body, string);
            "as".into()
        }
    };
    // Each is a code and a variant, which opens with the signature of its type.
    let mut fields = Vec::new();
    for (code, kind, text) in
        [(1, b'o', object.path), (2, b's', object.interface), (3, b's', method), (6, b's', object.service)]
    {
        fields.extend([code, 1, kind, 0]);
        put_string(&mut fields, text);
        pad(&mut fields, 8);
    }
    fields.extend([8, 1, b'g', 0, signature.len() as u8]);
    fields.extend(signature.bytes());
    fields.push(0);

    let mut message = vec![BYTE_ORDER, CALL, NO_AUTO_START, VERSION];
    for number in [body.len() as u32, serial, fields.len() as u32] {
        put_number(&mut message, number);
    }
    message.extend(fields);
    pad(&mut message, 8);
    message.extend(body);
    message
}

fn pad(bytes: &mut Vec<u8>, alignment: usize) {
    bytes.resize(bytes.len().next_multiple_of(alignment), 0);
}

fn put_number(bytes: &mut Vec<u8>, number: u32) {
    pad(bytes, 4);
    bytes.extend(number.to_ne_bytes());
}

fn put_string(bytes: &mut Vec<u8>, string: &str) {
    put_number(bytes, string.len() as u32);
    bytes.extend(string.bytes());
    bytes.push(0);
}

fn malformed() -> io::Error {
    io::Error::other("the reply is malformed")
}

/// A reply's values, to be taken in the order of its signature.
pub struct ReplyBody {
    bytes: Vec<u8>,
    position: usize,
}

impl ReplyBody {
    pub fn number(&mut self) -> io::Result<u32> {
        self.position = self.position.next_multiple_of(4);
        Ok(u32::from_ne_bytes(self.take(4)?.try_into().map_err(|_| malformed())?))
    }

    /// Also reads an object path.
    pub fn string(&mut self) -> io::Result<String> {
        let length = self.number()? as usize;
        let string = String::from_utf8_lossy(self.take(length)?).into_owned();
        self.take(1)?;
        Ok(string)
    }

    pub fn string_variant(&mut self) -> io::Result<String> {
        if self.take(3)? == b"\x01s\0" { self.string() } else { Err(malformed()) }
    }

    /// An array of structures that makes up the whole reply.
    pub fn structures<T>(mut self, read: impl Fn(&mut Self) -> io::Result<T>) -> io::Result<Vec<T>> {
        self.number()?;
        let mut structures = Vec::new();
        loop {
            self.position = self.position.next_multiple_of(8);
            if self.position >= self.bytes.len() {
                return Ok(structures);
            }
            structures.push(read(&mut self)?);
        }
    }

    fn take(&mut self, length: usize) -> io::Result<&[u8]> {
        let taken = self.bytes.get(self.position..).and_then(|rest| rest.get(..length)).ok_or_else(malformed)?;
        self.position += length;
        Ok(taken)
    }
}
