//! Trouble pages, and the unit that raises an alert.

use super::fake_systemd::fake_systemd;
use super::*;

#[test]
fn a_failed_unit_interrupts_by_name_until_it_is_mended() {
    let board = Board::new(16, 2);
    let failed = fake_systemd(&board);
    let _processes =
        (board.serve(""), dashboard(&board, &["--page", "mine", "--interval", "1h", "--trouble", "units"]));
    board.assert_shows(&["mine", ""]);
    failed.lock().unwrap().push("backup.service");
    assert_becomes(|| board.rows().remove(0), "FAILED backup");
    failed.lock().unwrap().clear();
    board.assert_shows(&["mine", ""]);
}

#[test]
fn the_on_failure_unit_raises_an_alert() {
    let board = Board::new(16, 2);
    let _daemon = board.serve("");
    let unit = fs::read_to_string(project("systemd/lcdterm-alert@.service")).unwrap();
    let line = unit.lines().find_map(|line| line.strip_prefix("ExecStart=/usr/bin/lcdterm ")).unwrap();
    let line = line.replace("/run/lcdterm/socket", board.path("socket").to_str().unwrap());
    for name in ["backup.service", "-.mount"] {
        board.run(&Vec::from_iter(line.replace("%i", name).split(' '))).ok();
        assert_eq!(board.rows(), ["FAILED", name]);
    }
}
