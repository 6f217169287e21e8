//! The buttons of an Adafruit plate, while the display on the same expander is repainted.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;
use std::{io, thread};

use lcdterm::internals::*;

use crate::lcd::Setup;

const UP: u16 = 1 << 3;

type Event = fn(&mut SimulatedExpander, &mut [SimulatedLcd], Duration);

/// Each event happens after so many more writes, and is followed by enough time for the buttons to be due.
#[derive(Clone)]
struct Bus(Board, Rc<RefCell<Vec<(u32, Event)>>>);

impl I2c for Bus {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let mut events = self.1.borrow_mut();
        match events.first_mut() {
            Some((0, _)) => {
                let state = &mut *self.0.state();
                events.remove(0).1(state.expander.as_mut().unwrap(), &mut state.lcds, state.clock);
                thread::sleep(SETTLING);
            }
            Some((writes, _)) => *writes -= 1,
            None => {}
        }
        self.0.write(bytes)
    }

    fn read(&mut self) -> io::Result<u8> {
        self.0.read()
    }

    fn sleep(&mut self, time: Duration) {
        self.0.sleep(time);
    }
}

/// Each change of the buttons during one repaint, as the number of those that are down.
fn changes_during_a_repaint(pressed: u16, events: &[(u32, Event)]) -> Vec<usize> {
    let plate = BACKPACKS.iter().find(|board| board.name == "adafruit-plate").unwrap();
    let setup = Setup::sized(20, 4).behind(plate, 100);
    let bus = Bus(setup.board(), Rc::default());
    bus.0.state().expander.as_mut().unwrap().pressed = pressed;
    let mut port = PortHandle::new(Box::new(bus.clone()), plate.chip, plate.wiring(), Light::FULL, None);
    let page =
        |first: u8| [Image { codes: (first..first + 80).collect(), modes: Modes::usual(true), ..Image::default() }];
    let transport = Box::new(Expander::new(port.clone(), setup.module, 100));
    let mut panel = Panel::start(transport, Vec::new(), setup.module, &page(32)).unwrap();
    assert_eq!(port.states().unwrap().len(), 1);
    bus.1.replace(events.to_vec());
    panel.update(&page(33)).unwrap();
    assert!(bus.1.borrow().is_empty());
    port.states().unwrap().iter().map(|down| down.iter().filter(|&&is_down| is_down).count()).collect()
}

#[test]
fn a_press_that_begins_and_ends_within_one_repaint_is_seen() {
    let events: [(u32, Event); 2] = [(4, |chip, _, _| chip.pressed = UP), (6, |chip, _, _| chip.pressed = 0)];
    assert_eq!(changes_during_a_repaint(0, &events), [1, 0]);
}

#[test]
fn a_reset_at_any_point_of_a_repaint_neither_releases_a_held_button_nor_presses_another() {
    for writes in 0..16 {
        let reset: Event = |chip, lcds, now| chip.reset(now, lcds);
        assert_eq!(
            changes_during_a_repaint(UP, &[(writes, reset), (3, |_, _, _| {})]),
            [0; 0],
            "after {writes} writes"
        );
    }
}
