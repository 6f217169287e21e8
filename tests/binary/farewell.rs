//! What the backlight does once the daemon has stopped.

use nix::sys::signal::Signal;

use crate::support::*;

#[test]
fn a_backlight_that_is_off_stays_off_and_an_empty_farewell_is_dark() {
    for (farewell, switch, is_lit) in [("", "on", true), ("", "off", false), ("--farewell=", "on", false)] {
        let board = Board::new(16, 2);
        let flags = format!("--state state --keys enter=22 {farewell}");
        let mut daemon = board.serve(&flags);
        board.await_buttons();
        board.run(&["backlight", switch]).ok();
        // The press that chooses "Shut down" flashes the backlight.
        board.click(22);
        assert!(wait_until(|| board.module().backlight));
        daemon.process.stop(Signal::SIGTERM);
        assert_eq!(board.module().backlight, is_lit, "{flags} {switch}");
        Outcome::of(&mut board.command("power-off", &flags), b"").ok();
        assert_eq!(board.module().backlight, is_lit, "{flags} {switch}");
        assert_eq!(board.rows()[0], if farewell.is_empty() { "Safe to unplug" } else { "" });
    }
}
