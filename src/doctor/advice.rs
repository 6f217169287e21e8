//! A diagnosis in the user's terms.

use std::time::Duration;

use super::{Diagnosis, LARGER_DELAY_SCALE};
use crate::hd44780::{Address, Timing, Work};
use crate::transport::{Pin, Wiring};

/// The datasheets allow up to 350 kHz, and the fastest clones are under twice that.
const IMPOSSIBLE_KHZ: f64 = 1000.0;

pub enum Verdict {
    Good(String),
    /// The fault and, on a second line, its remedy.
    Faulty(String),
}

/// `wiring` holds the name to print for each line.
pub fn describe(diagnosis: Diagnosis, wiring: &Wiring<String>, timing: Timing, is_shifted: bool) -> Verdict {
    let line = |pin: Pin| wiring.line(&pin).map_or("", String::as_str);
    Verdict::Faulty(match diagnosis {
        Diagnosis::Healthy(home) => {
            return Verdict::Good(format!(
                "Bus and memory: good.{}",
                home.map(|home| speed(home, timing)).unwrap_or_default()
            ));
        }
        Diagnosis::RwOpen => format!(
            "R/W (display pin 5) is open (not connected), so the display and the Pi both drive the data lines at every pulse.\n\
             Switch the power off now. Connect R/W to {}, or connect it to ground and remove `rw`",
            line(Pin::Rw)
        ),
        Diagnosis::RsOpen => format!(
            "RS (display pin 4) is open (not connected), so the display treats instructions as text.\nCheck the wire from {} to pin 4",
            line(Pin::Rs)
        ),
        Diagnosis::NoAnswer if is_shifted => "no display answers through the level shifter.\n\
            Check that its LV side has 3.3 V, its HV side 5 V, and both sides ground. A TXB0108 cannot carry the display's answers: \
            use BSS138 boards, or set logic = \"5v\" to only write. Then check the display's power (pins 1 and 2), E (pin 6) and R/W (pin 5). If R/W is grounded, remove `rw`"
            .into(),
        Diagnosis::NeedsLongerDelays => format!(
            "the display answers only with longer delays, so its wires are too long or its controller is very slow.\n\
             Keep the wires under 30 cm, or set delay-scale = {LARGER_DELAY_SCALE}"
        ),
        Diagnosis::NoAnswer => "no display answers, or R/W is not connected to its line.\n\
            Check power (pins 1 and 2), E (pin 6) and R/W (pin 5). If R/W is grounded, remove `rw`"
            .into(),
        Diagnosis::Stuck { low, high } => {
            let stuck = (0..4).filter(|bit| ((low | high) >> bit) & 1 == 1).map(|bit| {
                let level = if (high >> bit) & 1 == 1 { "high" } else { "low" };
                format!("D{} (display pin {}, {}) is stuck {level}", 4 + bit, 11 + bit, line(Pin::Data(4 + bit)))
            });
            stuck.collect::<Vec<_>>().join(", and ") + ".\nLook for a loose wire or a solder bridge there"
        }
        Diagnosis::WrongOrder(order) => {
            // With eight data lines, D0 to D3 stay as they are.
            let unused = (0..4).map(Pin::Data).filter(|pin| wiring.line(pin).is_some());
            let pins = unused.chain(order.map(|index| Pin::Data(4 + index as u8)));
            let lines: Vec<_> = pins.map(|pin| line(pin).trim_start_matches("GPIO").trim_start_matches("bit ")).collect();
            let lines = lines.join(",");
            format!(
                "the data lines are wired in a different order.\nThis order works: --data {lines} (in the configuration file: data = [{lines}])"
            )
        }
        Diagnosis::NoRegisterSelect => {
            format!(
                "the display treats text as instructions, so the RS signal does not reach it.\nCheck the wire from {} to pin 4",
                line(Pin::Rs)
            )
        }
        Diagnosis::BadMemory { address, written, read } => {
            let memory = if matches!(address, Address::Cgram(_)) { "custom character" } else { "text" };
            format!(
                "{memory} memory at address {:02x} reads {read:02x} after {written:02x} was written.\n\
                 Shorten the wires and check the power supply. If the error remains, the display is damaged",
                address.counter()
            )
        }
        Diagnosis::NoOrderWorks => "the display answers, but its answers are wrong for every order of the data lines.\n\
            Check that the lines go to D4 to D7 (pins 11 to 14), that no two touch, and that RS, R/W and E are not mixed up"
            .into(),
    })
}

/// An instruction finishes before a slow board can start to read, so its time is calculated from the time of Home.
fn speed(home: Duration, timing: Timing) -> String {
    let stretch = home.div_duration_f64(timing.nominal(Work::ClearOrHome));
    let khz = f64::from(timing.oscillator_khz) / stretch;
    if khz > IMPOSSIBLE_KHZ {
        return format!(
            "\nSpeed: unknown. The busy flag was low {} us after Home, which is impossibly fast, because Home takes about {:.1} ms.\n\
             The flag comes late or never, as on an ST7066U or a VFD. lcdterm notices that by itself, and waits by the clock.",
            home.as_micros(),
            f64::from(timing.clear_us) / 1e3
        );
    }
    let slowness = f64::from(Timing::SLOWEST_KHZ) / khz;
    let advice = format!(
        "\nThat is slower than the datasheet allows. This is no problem while lcdterm reads the busy flag. In write-only mode, set delay-scale = {:.1}.",
        slowness + 0.05
    );
    format!(
        "\nSpeed: an instruction takes {:.0} us and Home {:.2} ms, which corresponds to an oscillator of {khz:.0} kHz.{}",
        f64::from(timing.instruction_us) * stretch,
        home.as_secs_f64() * 1e3,
        if slowness > 1.02 { &advice } else { "" }
    )
}
