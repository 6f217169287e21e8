//! The terminfo entry, through the real tic, tput and curses.

use std::process::Command;

use crate::support::*;

fn draw(board: &Board, script: &str) {
    Outcome::of(Command::new("tic").arg("-xo").arg(board.path("terminfo")).arg(project("terminfo/lcdterm.ti")), b"")
        .ok();
    let mut shell = Command::new("sh");
    shell.args(["-ec", &format!("{{ {script}\n}} > fifo")]).current_dir(board.path(""));
    shell
        .envs([("TERM", "lcdterm"), ("LINES", "4"), ("COLUMNS", "20"), ("LC_ALL", "C.UTF-8")])
        .env("TERMINFO", board.path("terminfo"));
    Outcome::of(&mut shell, b"").ok();
}

#[test]
fn tput_moves_without_erasing() {
    let board = Board::new(20, 4);
    let _daemon = board.serve("");
    draw(&board, "printf junk; tput clear; printf abcdef; tput cub1; tput cub 2; tput cud1; printf X; tput sc; tput cup 3 18; printf YZ
        tput rc; printf W; tput home; tput ech 1; tput hpa 5; tput el; tput vpa 2; printf V; tput cnorm");
    board.assert_shows(&[" bcde", "   XW", "     V", "                  YZ"]);
    assert!(wait_until(|| board.module().controller.cursor_on));
}

#[test]
fn a_curses_program_draws_correctly_with_and_without_wrap_and_scroll() {
    for flags in ["", "--wrap --scroll"] {
        let board = Board::new(20, 4);
        let _daemon = board.serve(flags);
        draw(&board, &format!("python3 '{}'", project("tests/data/curses_window.py").display()));
        board.assert_shows(&[
            "┌──────────────────┐",
            "│second            │",
            "│third 21°C        │",
            "└──────────────────┘",
        ]);
    }
}

#[test]
fn real_ls_output_is_clean() {
    let board = Board::new(20, 4);
    let _daemon = board.serve("");
    draw(
        &board,
        "mkdir -p list/folder; ln -s folder list/link; TERM=xterm LS_COLORS='di=01;34:ln=01;36' ls --color=always list",
    );
    board.assert_shows(&["folder", "link", "", ""]);
}
