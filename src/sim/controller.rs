//! The controller's registers and memory, and what each byte does to them.

use std::time::Duration;

/// Execution times.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Speed {
    pub instruction: Duration,
    pub data: Duration,
    pub clear: Duration,
    pub oscillator_khz: u32,
    pub power_on: Duration,
}

impl Speed {
    /// The datasheet's times for a model. Any other module gets those of the KS0066U.
    pub fn of(model: Option<&str>) -> Self {
        let (instruction, data, clear, oscillator_khz) = match model {
            Some("ac-204b") => (37, 37, 1520, 270),
            Some("acm2402c") => (40, 46, 1640, 250),
            _ => (39, 43, 1530, 270),
        };
        let [instruction, data, clear] = [instruction, data, clear].map(Duration::from_micros);
        Self { instruction, data, clear, oscillator_khz, power_on: Duration::from_millis(40) }
    }

    /// The same controller with another oscillator.
    pub fn at_khz(self, oscillator_khz: u32) -> Self {
        let [instruction, data, clear] =
            [self.instruction, self.data, self.clear].map(|time| time * self.oscillator_khz / oscillator_khz);
        Self { instruction, data, clear, oscillator_khz, ..self }
    }

    pub(super) fn period(self) -> Duration {
        Duration::from_millis(1) / self.oscillator_khz
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Controller {
    pub ddram: [u8; 128],
    pub cgram: [u8; 64],
    pub address: u8,
    pub in_cgram: bool,
    /// How far the display has been shifted to the left.
    pub shift: u8,
    pub increments: bool,
    pub shifts_on_entry: bool,
    pub display_on: bool,
    pub cursor_on: bool,
    pub blink_on: bool,
    pub eight_bit: bool,
    pub two_lines: bool,
    pub tall_font: bool,
    pub is_ws0010: bool,
    /// A WS0010's choice of ROM.
    pub font_table: u8,
    /// A WS0010 in graphics mode or with its converter off.
    pub shows_no_text: bool,
    /// What a data read returns. Setting the address or reading loads it; a write does not.
    pub(super) prefetched: Option<u8>,
}

impl Controller {
    /// After the internal reset. CGRAM is undefined then, so it holds junk.
    pub fn powered_on() -> Self {
        Self {
            ddram: [b' '; 128],
            cgram: std::array::from_fn(|index| (index * index + 21) as u8),
            address: 0,
            in_cgram: false,
            shift: 0,
            increments: true,
            shifts_on_entry: false,
            display_on: false,
            cursor_on: false,
            blink_on: false,
            eight_bit: true,
            two_lines: false,
            tall_font: false,
            is_ws0010: false,
            font_table: 0,
            shows_no_text: false,
            prefetched: None,
        }
    }

    pub(super) fn execute(&mut self, instruction: u8) {
        let bit = |number: u8| instruction & (1 << number) != 0;
        match instruction {
            0x00 => {}
            0x01 => {
                self.ddram.fill(b' ');
                self.increments = true;
                self.execute(0x02);
            }
            0x02..=0x03 => *self = Self { address: 0, in_cgram: false, shift: 0, prefetched: None, ..*self },
            0x04..=0x07 => *self = Self { increments: bit(1), shifts_on_entry: bit(0), ..*self },
            0x08..=0x0f => *self = Self { display_on: bit(2), cursor_on: bit(1), blink_on: bit(0), ..*self },
            0x13 | 0x17 | 0x1b | 0x1f if self.is_ws0010 => self.shows_no_text = bit(3) || !bit(2),
            0x10..=0x17 => {
                self.move_address(bit(2));
                self.prefetch();
            }
            0x18..=0x1f => self.shift_display(!bit(2)),
            0x20..=0x3f => {
                // Only its run of zeros takes a WS0010 out of 4-bit mode.
                self.eight_bit = bit(4) && (self.eight_bit || !self.is_ws0010);
                self.two_lines = bit(3);
                self.tall_font = bit(2);
                self.font_table = if self.is_ws0010 { instruction & 3 } else { 0 };
            }
            0x40..=0xff => {
                self.in_cgram = !bit(7);
                self.address = instruction & if self.in_cgram { 0x3f } else { 0x7f };
                self.prefetch();
            }
        }
    }

    /// Returns whether memory changed.
    pub(super) fn write(&mut self, byte: u8) -> bool {
        let changed = std::mem::replace(self.addressed(), byte) != byte;
        self.prefetched = None;
        self.move_address(self.increments);
        if self.shifts_on_entry && !self.in_cgram {
            self.shift_display(self.increments);
        }
        changed
    }

    pub(super) fn finish_read(&mut self) {
        self.move_address(self.increments);
        self.prefetch();
    }

    fn prefetch(&mut self) {
        self.prefetched = Some(*self.addressed());
    }

    fn addressed(&mut self) -> &mut u8 {
        let address = usize::from(self.address);
        if self.in_cgram { &mut self.cgram[address % 64] } else { &mut self.ddram[address] }
    }

    fn move_address(&mut self, up: bool) {
        let jumps: &[(u8, u8)] = match (self.in_cgram, self.two_lines) {
            (true, _) => &[(0x3f, 0x00)],
            // Each of its lines has 64 cells, so the counter runs from one into the other without a jump.
            (false, true) if self.is_ws0010 => &[],
            (false, true) => &[(0x27, 0x40), (0x67, 0x00)],
            (false, false) => &[(0x4f, 0x00)],
        };
        let jump = jumps.iter().find_map(|&(end, start)| {
            let (from, to) = if up { (end, start) } else { (start, end) };
            (self.address == from).then_some(to)
        });
        self.address = jump.unwrap_or(self.address.wrapping_add_signed(if up { 1 } else { -1 }) & 0x7f);
    }

    fn shift_display(&mut self, left: bool) {
        self.shift = (self.shift + if left { 1 } else { 79 }) % 80;
    }
}
