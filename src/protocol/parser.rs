//! Finds where sequences begin and end. What they mean is in `csi`, `kernel` and `extension`.

use super::command::{Action, Command, Encoding, Symbol};
use super::decoder::Decoder;
use super::refusal::Refusal;
use super::syntax::{MAX_OWN_SEQUENCE, OSC_PREFIX};
use super::{csi, extension, kernel};

/// A command, or the error in one of lcdterm's own sequences.
pub type Parsed<'a> = Result<Command<'a>, Refusal>;

/// The most bytes that are kept of one sequence. A longer one is skipped to its end.
const MAX_SEQUENCE: usize = 4096;
const LONGEST_RUN: usize = 128;

const BEL: u8 = 0x07;
const FORM_FEED: u8 = 0x0c;
const CANCEL: u8 = 0x18;
const SUBSTITUTE: u8 = 0x1a;
const ESC: u8 = 0x1b;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Ground,
    Escape,
    /// As in `ESC ( B`.
    EscapeIntermediate,
    Csi,
    /// After `ESC [ L`.
    Kernel,
    /// In a kernel sequence that ends with a semicolon.
    KernelArgument,
    /// In an OSC sequence that is one of lcdterm's own, or could still turn out to be.
    OwnString,
    /// In any other OSC, DCS, APC, PM or SOS.
    ForeignString,
    /// After an ESC in one of lcdterm's own sequences. A backslash now ends the sequence.
    OwnStringEscape,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SequenceEnd {
    After(usize),
    NotYet,
    /// The byte at this index cannot be part of it.
    BrokenAt(usize),
}

/// Turns a stream of bytes into commands. The bytes may arrive cut at any point.
#[derive(Clone, Debug)]
pub struct Parser {
    state: State,
    sequence: Vec<u8>,
    /// Text that has been decoded and not yet passed on.
    text: Vec<Symbol>,
    decoder: Decoder,
    default_encoding: Encoding,
}

impl Parser {
    pub fn new(encoding: Encoding) -> Self {
        Self {
            state: State::Ground,
            sequence: Vec::new(),
            text: Vec::new(),
            decoder: Decoder::new(encoding),
            default_encoding: encoding,
        }
    }

    pub fn feed(&mut self, bytes: &[u8], emit: &mut impl FnMut(Parsed<'_>)) {
        for &byte in bytes {
            match self.state {
                State::Ground => self.ground(byte, emit),
                State::OwnString | State::ForeignString => self.string(byte, emit),
                State::OwnStringEscape if byte == b'\\' => self.dispatch_own(emit),
                // Any other sequence can continue only with printable ASCII.
                _ if !matches!(byte, 0x20..=0x7e) => self.abort(byte, emit),
                State::Escape | State::OwnStringEscape => self.escape(byte, emit),
                State::EscapeIntermediate if byte >= 0x30 => self.state = State::Ground,
                State::EscapeIntermediate => {}
                State::Csi => self.csi(byte, emit),
                State::Kernel => self.kernel(byte, emit),
                State::KernelArgument => self.kernel_argument(byte, emit),
            }
        }
        self.emit_text(emit);
    }

    /// `chosen` is the encoding that the stream has chosen for itself, if any.
    pub fn set_encoding(&mut self, default: Encoding, chosen: Option<Encoding>) {
        self.default_encoding = default;
        self.decoder.encoding = chosen.unwrap_or(default);
    }

    /// Whether the bytes so far end inside a sequence or a character.
    pub fn is_unfinished(&self) -> bool {
        self.is_in_sequence() || self.decoder.is_mid_character()
    }

    pub fn is_in_sequence(&self) -> bool {
        self.state != State::Ground
    }

    /// The size of the sequence buffer, in bytes.
    pub fn memory(&self) -> usize {
        self.sequence.capacity()
    }

    /// Frees the sequence buffer. If one of lcdterm's own sequences is unfinished, it is refused and skipped to its
    /// end.
    pub fn free_memory(&mut self, emit: &mut impl FnMut(Parsed<'_>)) {
        if self.state == State::OwnString {
            self.state = State::ForeignString;
            emit(Err(Refusal::OutOfMemory));
        }
        if matches!(self.state, State::Ground | State::ForeignString) {
            self.sequence = Vec::new();
        }
    }

    /// How the sequence ends that `bytes` starts with. The first byte must be ESC.
    pub fn measure(bytes: &[u8]) -> SequenceEnd {
        let mut parser = Self::new(Encoding::Raw);
        for (index, &byte) in bytes.iter().enumerate() {
            let in_string = matches!(parser.state, State::OwnString | State::ForeignString);
            parser.feed(&[byte], &mut |_| {});
            match byte {
                _ if parser.is_in_sequence() => {}
                0x20..=0x7e => return SequenceEnd::After(index + 1),
                BEL if in_string => return SequenceEnd::After(index + 1),
                _ => return SequenceEnd::BrokenAt(index),
            }
        }
        SequenceEnd::NotYet
    }

    /// Drops an unfinished sequence. An unfinished character is printed as ROM codes.
    pub fn give_up(&mut self, emit: &mut impl FnMut(Parsed<'_>)) {
        self.state = State::Ground;
        self.decoder.flush(&mut |symbol| self.text.push(symbol));
        self.emit_text(emit);
    }

    #[inline(always)]
    fn ground(&mut self, byte: u8, emit: &mut impl FnMut(Parsed<'_>)) {
        if matches!(byte, 0x08 | b'\n' | FORM_FEED | b'\r' | ESC) {
            return self.control(byte, emit);
        }
        self.decoder.feed(if byte == b'\t' { b' ' } else { byte }, &mut |symbol| self.text.push(symbol));
        if self.text.len() >= LONGEST_RUN {
            self.emit_text(emit);
        }
    }

    fn emit_text(&mut self, emit: &mut impl FnMut(Parsed<'_>)) {
        if !self.text.is_empty() {
            emit(Ok(Command::Text(&self.text)));
            self.text.clear();
        }
    }

    #[inline(never)]
    fn control(&mut self, byte: u8, emit: &mut impl FnMut(Parsed<'_>)) {
        self.give_up(emit);
        if byte == ESC {
            self.state = State::Escape;
            return;
        }
        let action = match byte {
            b'\n' => Action::Newline { joins_return: self.decoder.encoding != Encoding::Raw },
            b'\r' => Action::CarriageReturn,
            FORM_FEED => Action::Clear,
            _ => Action::Backspace,
        };
        emit(Ok(action.into()));
    }

    fn abort(&mut self, byte: u8, emit: &mut impl FnMut(Parsed<'_>)) {
        self.state = State::Ground;
        if !matches!(byte, CANCEL | SUBSTITUTE) {
            self.ground(byte, emit);
        }
    }

    fn escape(&mut self, byte: u8, emit: &mut impl FnMut(Parsed<'_>)) {
        self.sequence.clear();
        self.state = match byte {
            b'[' => State::Csi,
            b']' => State::OwnString,
            b'P' | b'X' | b'^' | b'_' => State::ForeignString,
            0x20..=0x2f => State::EscapeIntermediate,
            _ => State::Ground,
        };
        match byte {
            b'7' => emit(Ok(Action::SaveCursor.into())),
            b'8' => emit(Ok(Action::RestoreCursor.into())),
            b'c' => {
                self.decoder.encoding = self.default_encoding;
                emit(Ok(Action::Reset.into()));
            }
            _ => {}
        }
    }

    fn csi(&mut self, byte: u8, emit: &mut impl FnMut(Parsed<'_>)) {
        if byte == b'L' && self.sequence.is_empty() {
            self.state = State::Kernel;
        } else if byte < 0x40 {
            self.keep(byte);
        } else if self.finish() {
            csi::dispatch(&self.sequence, byte, &mut |command| emit(Ok(command)));
        }
    }

    fn kernel(&mut self, byte: u8, emit: &mut impl FnMut(Parsed<'_>)) {
        if kernel::takes_argument(byte) {
            self.state = State::KernelArgument;
            self.keep(byte);
        } else {
            self.state = State::Ground;
            if let Some(action) = kernel::plain(byte) {
                emit(Ok(action.into()));
            }
        }
    }

    fn kernel_argument(&mut self, byte: u8, emit: &mut impl FnMut(Parsed<'_>)) {
        if byte != b';' {
            self.keep(byte);
        } else if self.finish() {
            if let Some(action) = kernel::with_argument(&self.sequence) {
                emit(Ok(action.into()));
            }
        }
    }

    fn string(&mut self, byte: u8, emit: &mut impl FnMut(Parsed<'_>)) {
        let own = self.state == State::OwnString;
        match byte {
            BEL if own => self.dispatch_own(emit),
            BEL => self.state = State::Ground,
            ESC if own => self.state = State::OwnStringEscape,
            ESC | b'\n' | b'\r' | FORM_FEED | CANCEL | SUBSTITUTE => self.abort(byte, emit),
            _ if !own => {}
            _ if OSC_PREFIX.as_bytes().get(self.sequence.len()).is_some_and(|&due| due != byte) => {
                self.state = State::ForeignString;
            }
            _ if self.sequence.len() == MAX_OWN_SEQUENCE => {
                self.state = State::ForeignString;
                emit(Err(Refusal::SequenceTooLong));
            }
            _ => self.sequence.push(byte),
        }
    }

    fn dispatch_own(&mut self, emit: &mut impl FnMut(Parsed<'_>)) {
        self.state = State::Ground;
        let Some(body) = self.sequence.strip_prefix(OSC_PREFIX.as_bytes()) else { return };
        let Some(parsed) = extension::parse(body, self.decoder.encoding).transpose() else { return };
        match parsed {
            Ok(Command::Encoding(Some(encoding))) => self.decoder.encoding = encoding,
            Ok(Command::Encoding(None) | Command::ResetAll) => self.decoder.encoding = self.default_encoding,
            _ => {}
        }
        emit(parsed);
    }

    /// Keeps one byte more than the limit, which marks the sequence as too long.
    fn keep(&mut self, byte: u8) {
        if self.sequence.len() <= MAX_SEQUENCE {
            self.sequence.push(byte);
        }
    }

    /// Ends the sequence, and says whether all of it was kept.
    fn finish(&mut self) -> bool {
        self.state = State::Ground;
        self.sequence.len() <= MAX_SEQUENCE
    }
}
