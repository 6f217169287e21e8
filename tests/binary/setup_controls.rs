//! Setup's questions about the knob and the buttons, with a user who turns and presses them when asked.

use std::fs::{self, File};
use std::io::Write;
use std::process::Stdio;

use crate::support::*;

struct Conversation<'a> {
    board: &'a Board,
    setup: Running,
    /// How much of setup's output has been answered.
    seen: usize,
}

impl<'a> Conversation<'a> {
    /// Answers the questions about a display with the usual GPIO wiring, and accepts the offer of controls.
    fn start(board: &'a Board, settings: &str) -> Self {
        board.ground_rw_unless(false);
        fs::write(board.path("lcd.toml"), format!("backlight = 'none'\n{settings}")).unwrap();
        let mut command = lcdterm();
        board.prepare(&mut command);
        command.args("setup --config lcd.toml --socket socket".split(' ')).stdin(Stdio::piped());
        let setup = Running(command.stdout(File::create(board.path("dialogue")).unwrap()).spawn().unwrap());
        let mut conversation = Self { board, setup, seen: 0 };
        conversation.answer("How is the display connected", "2\n\n3\n\nyes\n1\n5\nyes");
        conversation
    }

    #[track_caller]
    fn expect(&mut self, words: &str) {
        let output = || fs::read_to_string(self.board.path("dialogue")).unwrap();
        assert!(wait_until(|| output()[self.seen..].contains(words)), "{words:?} is not in {}", output());
        self.seen += output()[self.seen..].find(words).unwrap() + words.len();
    }

    #[track_caller]
    fn answer(&mut self, question: &str, answer: &str) {
        self.expect(question);
        writeln!(self.setup.0.stdin.as_ref().unwrap(), "{answer}").unwrap();
    }

    #[track_caller]
    fn press(&mut self, line: usize) {
        self.expect("Press that button now");
        self.board.set_button(line, true);
        self.expect("That button works");
        self.board.chip.with(|state, _| state.pressed[line] = false);
    }

    /// Moves the two lines in turn, with a bounce each time, and then presses Enter.
    #[track_caller]
    fn turn(&mut self, lines: [usize; 2], transitions: usize) {
        self.expect("Turn the knob clockwise by 5 clicks");
        for line in lines.into_iter().cycle().take(transitions) {
            let down = !self.board.chip.with(|state, _| state.pressed[line]);
            [down, !down, down].into_iter().for_each(|down| self.board.set_button(line, down));
        }
        self.answer("", "");
    }

    /// The settings of the knob and the buttons.
    fn finish(mut self) -> Vec<String> {
        self.expect("The settings are saved");
        assert!(self.setup.0.wait().unwrap().success());
        let mut settings = in_force(self.board);
        settings.retain(|line| line.starts_with("keys") || line.starts_with("encoder"));
        settings.sort();
        settings
    }
}

#[test]
fn the_knobs_direction_and_steps_come_from_turning_it() {
    for (lines, transitions, expected) in [
        ([17, 27], 20, &["encoder = \"17,27\""][..]),
        ([27, 17], 16, &["encoder = \"27,17\""]),
        ([27, 17], 10, &["encoder = \"27,17\"", "encoder-steps = 2"]),
        ([17, 27], 5, &["encoder = \"17,27\"", "encoder-steps = 1"]),
    ] {
        let board = Board::new(16, 2);
        let mut setup = Conversation::start(&board, "");
        setup.answer("CLK and DT", "17,27");
        setup.turn(lines, transitions);
        if transitions == 16 {
            setup.expect("Setup counted 4 clicks");
        }
        setup.answer("that chooses", "\n\n\n");
        setup.expect("no button can choose");
        assert_eq!(setup.finish(), expected);
    }
}

#[test]
fn each_button_is_pressed_and_only_the_lines_that_were_named_are_requested() {
    let board = Board::new(16, 2);
    let mut setup = Conversation::start(&board, "");
    setup.answer("CLK and DT", "17,27");
    setup.turn([17, 27], 0);
    setup.answer("did not seem to turn", "");
    setup.answer("that chooses", "21");
    setup.answer("given twice", "15");
    setup.answer("serial console", "no\npin15");
    setup.press(22);
    setup.answer("moves up", "23");
    setup.answer("If nothing happens", "");
    setup.answer("connects GPIO23 (pin 16) to ground", "2\n5");
    setup.press(5);
    setup.answer("moves down", "\n");
    assert_eq!(setup.finish(), ["keys = [\"enter=pin15\", \"up=5\"]"]);
    let (holders, outputs) = board.chip.with(|state, _| (state.holders, state.outputs));
    let inputs: Vec<_> = (0..28).filter(|&line| holders[line].is_some() && !outputs[line]).collect();
    assert_eq!(inputs, [5, 17, 22, 23, 27]);
}

#[test]
fn the_controls_of_a_running_daemon_are_borrowed_and_offered_as_the_defaults() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("--encoder 17,27 --keys mute=24");
    let mut setup = Conversation::start(&board, "encoder = [17, 27]\nencoder-steps = 2\nkeys = ['mute=24']\n");
    setup.answer("[17,27]", "");
    setup.turn([17, 27], 20);
    setup.answer("that chooses", "\n\n\n");
    setup.answer("the button named mute", "");
    setup.press(24);
    assert_eq!(setup.finish(), ["encoder = [17, 27]", "encoder-steps = 4", "keys = ['mute=24']"]);
}
