//! The doctor's diagnoses, for every fault of each kind.

use std::time::Duration;

use lcdterm::internals::*;

use crate::lcd::Setup;

/// `wired` says which line really leads to each data pin.
fn diagnose(board: &Board, module: Module, wired: [usize; 4]) -> Result<Diagnosis, Fault> {
    let module = Module { timing: patient(module.timing), ..module };
    let wires = Reordered { transport: Box::new(GpioBus::new(board.clone(), module)), order: wired };
    examine(&mut Reordered { transport: Box::new(wires), order: AS_CONFIGURED }, &module)
}

/// Once on a module fresh from power-on, and once on one that a daemon left in 4-bit mode.
#[track_caller]
fn assert_diagnosis(expected: Diagnosis, order: [usize; 4], fault: impl Fn(&mut Cable)) {
    let setup = Setup::sized(16, 2);
    for eight_bit in [true, false] {
        let board = Board::new(SimulatedLcd::new(setup.speed), 1);
        board.lcd().controller.eight_bit = eight_bit;
        fault(&mut board.lcd().cable);
        assert_eq!(diagnose(&board, setup.module, order).unwrap(), expected);
    }
}

#[test]
fn a_healthy_module_is_timed_and_no_rule_is_broken() {
    for khz in [270, 190, 50] {
        let setup = Setup::sized(16, 2);
        let board = Board::new(SimulatedLcd::new(setup.speed.at_khz(khz)), 1);
        let Ok(Diagnosis::Healthy(Some(home))) = diagnose(&board, setup.module, AS_CONFIGURED) else {
            panic!("at {khz} kHz")
        };
        assert!(home.abs_diff(board.lcd().speed.clear) < Duration::from_micros(4));
        assert_eq!(board.lcd().violations(), []);
    }
}

#[test]
fn no_module_and_a_grounded_rw_give_no_answer_however_the_lines_float() {
    for floating in 0..16 {
        assert_diagnosis(Diagnosis::NoAnswer, [0, 1, 2, 3], |wires| {
            *wires = Cable { plugged: false, floating, ..*wires }
        });
        assert_diagnosis(Diagnosis::NoAnswer, [0, 1, 2, 3], |wires| {
            *wires = Cable { rw_grounded: true, floating, ..*wires }
        });
    }
}

#[test]
fn one_or_two_stuck_lines_are_named_with_their_levels() {
    for (low, high) in (0..16u8).flat_map(|low| (0..16u8).map(move |high| (low, high))) {
        if low & high == 0 && matches!((low | high).count_ones(), 1 | 2) {
            assert_diagnosis(Diagnosis::Stuck { low, high }, [0, 1, 2, 3], |wires| {
                (wires.stuck_low, wires.stuck_high) = (low, high)
            });
        }
    }
}

#[test]
fn every_wrong_order_of_the_data_lines_is_undone() {
    let orders = (0..256).map(|number| [0, 2, 4, 6].map(|shift| (number >> shift) & 3));
    let wrong: Vec<[usize; 4]> =
        orders.filter(|order| (0..4).all(|line| order.contains(&line)) && !order.is_sorted()).collect();
    assert_eq!(wrong.len(), 23);
    for order in wrong {
        let inverse = [0, 1, 2, 3].map(|pin| order.iter().position(|&to| to == pin).unwrap());
        assert_diagnosis(Diagnosis::WrongOrder(inverse), order, |_| {});
    }
}

#[test]
fn the_second_line_of_an_oled_is_tested_although_its_counter_does_not_jump_there() {
    let setup = Setup::sized(20, 4).oled();
    assert!(matches!(diagnose(&setup.board(), setup.module, AS_CONFIGURED), Ok(Diagnosis::Healthy(_))));
    let board = setup.board();
    board.state().watcher = Some(Box::new(|chip, _| {
        chip.controller.ddram[0x67] |= 0x10;
        Ok(())
    }));
    assert!(matches!(
        diagnose(&board, setup.module, AS_CONFIGURED),
        Ok(Diagnosis::BadMemory { address: Address::Ddram(0x67), .. })
    ));
}

#[test]
fn a_bad_memory_cell_is_found() {
    let setup = Setup::sized(16, 2);
    let board = Board::new(SimulatedLcd::new(setup.speed), 1);
    board.state().watcher = Some(Box::new(|chip, _| {
        chip.controller.ddram[0x45] |= 0x10;
        Ok(())
    }));
    assert!(matches!(
        diagnose(&board, setup.module, AS_CONFIGURED),
        Ok(Diagnosis::BadMemory { address: Address::Ddram(0x45), .. })
    ));
}

#[test]
fn even_the_doctors_tests_cannot_read_where_that_is_forbidden() {
    let setup = Setup::model(&MODELS[1], Access::WriteOnly);
    let board = Board::new(SimulatedLcd::new(setup.speed), 1);
    assert!(diagnose(&board, setup.module, AS_CONFIGURED).is_err());
    assert_eq!(board.lcd().counters.exposures, 0);
}

#[test]
fn what_its_calls_cost_is_not_counted_as_the_controllers_time() {
    let setup = Setup::sized(16, 2);
    let board = setup.board();
    board.state().call_time = Duration::from_micros(15);
    let Ok(Diagnosis::Healthy(Some(home))) = diagnose(&board, setup.module, AS_CONFIGURED) else { panic!() };
    assert!(home.abs_diff(setup.speed.clear) < setup.speed.clear / 50, "{home:?}");
}

#[test]
fn an_open_rw_or_rs_is_named_and_no_data_line_is_blamed() {
    assert_diagnosis(Diagnosis::RwOpen, AS_CONFIGURED, |wires| wires.rw_open = true);
    assert_diagnosis(Diagnosis::RsOpen, AS_CONFIGURED, |wires| wires.rs_open = true);
    assert_diagnosis(Diagnosis::NoRegisterSelect, AS_CONFIGURED, |wires| wires.rs_grounded = true);
}

#[test]
fn a_backpack_and_an_oled_are_tested_as_any_module_is() {
    let plain = Setup::sized(16, 2);
    let backpacks = Backpack::boards()
        .map(|board| plain.behind(board, 100))
        .filter(|setup| setup.module.access == Access::ReadWrite);
    let faults: [(fn(&mut Cable), _); 4] = [
        (|_| {}, None),
        (|wires| wires.stuck_low = 2, Some(Diagnosis::Stuck { low: 2, high: 0 })),
        (|wires| wires.rw_open = true, Some(Diagnosis::RwOpen)),
        (|wires| wires.rw_grounded = true, Some(Diagnosis::NoAnswer)),
    ];
    for (setup, (fault, expected)) in
        backpacks.chain([plain.oled()]).flat_map(|setup| faults.map(|fault| (setup, fault)))
    {
        let board = setup.board();
        fault(&mut board.lcd().cable);
        let diagnosis =
            examine(&mut Reordered { transport: setup.connect(&board).0, order: AS_CONFIGURED }, &setup.module)
                .unwrap();
        assert_eq!(
            Some(diagnosis).filter(|diagnosis| !matches!(diagnosis, Diagnosis::Healthy(_))),
            expected,
            "{setup:?}"
        );
        assert!(expected.is_some() || board.lcd().violations().is_empty(), "{setup:?}");
    }
}
