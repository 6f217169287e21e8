//! What holds while several clients, the buttons, the clock and reloads act in any order.

use std::time::Duration;

use lcdterm::internals::*;
use proptest::prelude::*;
use proptest::sample::select;

use crate::lcd::{Lcd, Setup, own};
use crate::strategies::{any_stream, seeded, setups};

const CLIENTS: usize = 3;

#[derive(Clone, Debug)]
enum Step {
    Send(usize, Vec<u8>),
    /// The client disconnects, and another takes its number.
    Replace(usize),
    Key(&'static str, KeyAction),
    Click(&'static str),
    Pass(f64),
    Reload {
        timeout: Option<u64>,
        romanize: bool,
    },
}

fn steps(send: impl Strategy<Value = Step> + 'static) -> impl Strategy<Value = Vec<Step>> {
    use KeyAction::{Click, Hold, Press, Release, Repeat};
    let name = || select(&["enter", "enter", "down", "escape"][..]);
    let step = prop_oneof![
        6 => send,
        1 => (0..CLIENTS).prop_map(Step::Replace),
        2 => (name(), select(&[Press, Press, Click, Hold, Repeat, Release][..])).prop_map(|(name, action)| Step::Key(name, action)),
        3 => name().prop_map(Step::Click),
        2 => select(&[0.1, 0.3, 1.1, 5.0][..]).prop_map(Step::Pass),
        1 => (prop::option::of(1..4u64), any::<bool>()).prop_map(|(timeout, romanize)| Step::Reload { timeout, romanize }),
    ];
    prop::collection::vec(step, 1..40)
}

fn any_steps() -> impl Strategy<Value = Vec<Step>> {
    steps((0..CLIENTS, any_stream()).prop_map(|(client, bytes)| Step::Send(client, bytes)))
}

/// Each client draws only its own letter, so the glass tells who can be seen.
fn letter(client: usize) -> char {
    char::from(b'A' + client as u8)
}

/// Client 0 draws a menu of its own, as the LCDproc bridge does.
fn labelled_steps() -> impl Strategy<Value = Vec<Step>> {
    let places = select(&["", "rows=1", "row=2", "column=9", "columns=8"][..]);
    let priorities = select(&[-50, 0, 1, 100][..]);
    steps((0..CLIENTS, 0..8, places, priorities).prop_map(|(client, kind, place, priority)| {
        let letter = letter(client).to_string();
        let fill = "\x1b[?7h".to_owned() + &letter.repeat(32);
        let bytes = match kind {
            0 => own(&format!("item;text={letter}0")) + &own(&format!("item;text={letter}1")) + &own("menu;timeout=3"),
            1 => own("alert;for=1;text=!"),
            2 => own("dismiss"),
            _ if client == 0 => own("layer;priority=100;menu=on") + &own("keys;all") + &fill,
            3 | 4 => own(&format!("layer;priority={priority};for=4;{place}")) + &fill,
            5 => own(&format!("layer;priority={priority};{place}")) + &own("keys;peek") + &fill,
            _ => own(&format!("layer;priority={priority};{place}")) + &own("keys;on") + &fill,
        };
        Step::Send(client, (own("keys;off") + &bytes).into())
    }))
}

struct Run {
    lcd: Lcd,
    /// Each client's index in `lcd`.
    clients: [usize; CLIENTS],
}

impl Run {
    fn new(setup: Setup) -> Self {
        let mut lcd = setup.start();
        Self { clients: [(); CLIENTS].map(|()| lcd.connect()), lcd }
    }

    fn take(&mut self, step: &Step) {
        let lcd = &mut self.lcd;
        match *step {
            Step::Send(client, ref bytes) => _ = lcd.send_as(self.clients[client], bytes),
            Step::Replace(client) => {
                lcd.disconnect(self.clients[client]);
                self.clients[client] = lcd.connect();
            }
            Step::Key(name, action) => _ = lcd.key(name, action),
            Step::Click(name) => _ = lcd.click(name),
            Step::Pass(seconds) => lcd.pass(seconds),
            Step::Reload { timeout, romanize } => {
                lcd.screen.shaper.romanize = romanize;
                lcd.screen.set_backlight_timeout(timeout.map(Duration::from_secs), lcd.now);
                for (_, session) in &mut lcd.clients {
                    session.reload(Flow { wrap: romanize, scroll: !romanize }, &lcd.screen);
                }
                lcd.paint();
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn only_something_visible_acts_on_a_press(steps in labelled_steps()) {
        let mut run = Run::new(Setup::sized(16, 2));
        for step in steps {
            let glass = run.lcd.rows().concat();
            let was_lit = run.lcd.chip().backlight;
            run.lcd.events.clear();
            run.take(&step);
            for (index, event) in &run.lcd.events {
                let client = run.clients.iter().position(|known| known == index).unwrap();
                let letter = letter(client);
                match event {
                    Event::MenuClosed(Some(item)) => {
                        prop_assert!(glass.contains(&format!(">{letter}{item}")), "{glass:?}");
                        prop_assert!(was_lit || !matches!(step, Step::Click(_)));
                    }
                    Event::Key(_) if client == 0 => prop_assert_eq!(&glass, &"A".repeat(32)),
                    Event::Key(_) => prop_assert!(glass.contains(letter), "{letter} in {glass:?}"),
                    _ => {}
                }
            }
        }
    }

    /// `Lcd::pass` checks every deadline that it meets.
    #[test]
    fn no_deadline_stays_in_the_past_and_the_panel_follows(setup in setups(), steps in any_steps()) {
        let mut run = Run::new(setup);
        for step in &steps {
            run.take(step);
            run.lcd.pass(0.0);
            prop_assert_eq!(run.lcd.schedule.frame(), &run.lcd.frame());
        }
        run.lcd.assert_panel_is_right(&"at the end");
    }

    #[test]
    fn a_reload_changes_nothing_that_is_seen_and_the_backlight_always_goes_off_in_the_end(steps in any_steps()) {
        let mut run = Run::new(Setup::sized(20, 4));
        for step in &steps {
            let before = (run.lcd.frame().cells, run.lcd.screen.layers(run.lcd.now));
            run.take(step);
            if matches!(step, Step::Reload { .. }) {
                prop_assert_eq!((run.lcd.frame().cells, run.lcd.screen.layers(run.lcd.now)), before);
            }
        }
        run.take(&Step::Reload { timeout: Some(1), romanize: false });
        run.lcd.pass(7.0);
        prop_assert!(!run.lcd.chip().backlight);
    }
}

proptest! {
    // Each case takes many more steps.
    #![proptest_config(ProptestConfig { cases: 60, ..seeded() })]

    #[test]
    fn memory_stays_within_the_limits_and_nothing_is_left_after_a_clear(steps in any_steps()) {
        let mut run = Run::new(Setup::sized(20, 4));
        let blank = format!("{:?}", run.lcd.screen).len();
        for step in steps.iter().cycle().take(150) {
            // Without paints, nothing is tidied up between the steps.
            match step {
                Step::Send(client, bytes) => _ = run.lcd.feed(run.clients[*client], bytes),
                Step::Replace(_) | Step::Key(..) => run.take(step),
                _ => {}
            }
            let layers = run.lcd.screen.layers(run.lcd.now);
            let alerts = layers.iter().filter(|layer| layer.alert).count();
            prop_assert!(alerts <= 64 && layers.len() - alerts <= 64);
            prop_assert!(run.lcd.clients.iter().all(|(_, session)| session.memory() <= 5 << 20));
        }
        (0..CLIENTS).for_each(|client| run.take(&Step::Replace(client)));
        run.lcd.send(own("dismiss;all") + "\x0c");
        prop_assert!(run.lcd.clients.iter().all(|(_, session)| session.memory() == 0));
        // Custom characters, switches and the buttons that are down stay.
        let left = format!("{:?}", run.lcd.screen);
        prop_assert!(left.len() < blank + 500, "{left}");
    }
}
