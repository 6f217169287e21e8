//! The built-in fields.

use super::fake_systemd::fake_systemd;
use super::*;

#[test]
fn systemds_fields_wait_for_the_bus_and_follow_its_answers() {
    let board = Board::new(20, 4);
    let _processes = (board.serve(""), dashboard(&board, &["--page", r"{system}\n{failed}\n{unit:b}"]));
    board.assert_shows(&["--", "--", "--", ""]);
    let failed = fake_systemd(&board);
    board.assert_shows(&["running", "none", "--", ""]);
    failed.lock().unwrap().units.extend(["b.service", "a.mount"]);
    board.assert_shows(&["degraded", "a.mount b.service", "failed", ""]);
}

#[test]
fn the_zone_has_its_name_and_dates_follow_the_locale() {
    let board = Board::new(20, 4);
    // The least locale there can be: days with a letter beyond ASCII, in a code page that is not UTF-8.
    let list = |count| vec!["\"M<U00E4>rz\""; count].join(";");
    let source = format!(
        "LC_TIME\nabday {0}\nday {0}\nabmon {1}\nmon {1}\nd_t_fmt \"\"\nd_fmt \"%B!\"\nt_fmt \"\"\nam_pm \"\";\"\"\nEND LC_TIME\n",
        list(7),
        list(12)
    );
    let mut localedef = Command::new("localedef");
    localedef.args(["-c", "-f", "ISO-8859-1"]).arg(board.path("xx_XX"));
    let made = Outcome::of(&mut localedef, source.as_bytes());
    let has_locale = board.path("xx_XX/LC_TIME").exists();
    assert!(has_locale || made.error.contains("character map"), "{made:?}");

    let mut command = command(&board, &["--page", r"{time:%Z %z %:z}\n{date:%x}"]);
    command.env("TZ", "IST-5:30").env("LOCPATH", board.path("")).env("LC_ALL", "xx_XX");
    let _processes = (board.serve(""), Running(command.spawn().unwrap()));
    assert_becomes(|| text(&board).remove(0), "IST +0530 +05:30");
    // Without the package `locales` there is no code page to make one from.
    assert!(!has_locale || text(&board)[1] == "März!", "{:?}", text(&board));
}

#[test]
fn names_and_paths_may_be_quoted() {
    let board = Board::new(16, 2);
    let _processes = (board.serve(""), dashboard(&board, &["--page", r#"{ip:"lo"}\n{disk:"/"}"#]));
    assert!(wait_until(|| matches!(&board.rows()[..], [ip, disk] if ip == "127.0.0.1" && disk.ends_with('%'))));
}

#[test]
fn the_free_space_is_that_which_df_gives() {
    let board = Board::new(16, 2);
    let _processes = (board.serve(""), dashboard(&board, &["--page", r"{free}\n{free:/no/such}"]));
    assert!(wait_until(|| {
        let df = Outcome::of(Command::new("df").args(["-B1", "--output=avail", "/"]), b"");
        let free: f64 = df.ok().lines().last().unwrap().trim().parse().unwrap();
        let rows = board.rows();
        let shown = [("kB", 1e3), ("MB", 1e6), ("GB", 1e9), ("TB", 1e12)]
            .iter()
            .find_map(|(unit, factor)| Some(rows[0].strip_suffix(unit)?.parse::<f64>().ok()? * factor));
        shown.is_some_and(|shown| (shown / free - 1.0).abs() < 0.06) && rows[1] == "--"
    }));
}

#[test]
fn the_log_has_a_reason_for_every_field_that_shows_dashes() {
    let board = Board::new(16, 2);
    fake_systemd(&board);
    fs::write(board.path("empty"), "").unwrap();
    fs::write(board.path("words"), "offline\n").unwrap();
    let cases = [
        ("{ip:absent0}", "{ip:absent0} shows --: the interface does not exist"),
        ("{wifi:absent0}", "{wifi:absent0} shows --: the Wi-Fi interface"),
        ("{tx:absent0}", "{tx:absent0} shows --: the interface does not exist"),
        ("{disk:~/data}", "{disk:~/data} shows --: No such file or directory. Give the full path"),
        ("{disk:/proc}", "{disk:/proc} shows --: this file system has no size"),
        ("{unit:absent}", "{unit:absent.service} shows --: systemd has no such unit"),
        ("{file:empty}", "{file:empty} shows --: the line is empty"),
        ("{file:.}", "{file:.} shows --: cannot read the file"),
        ("{file max-age=0.1:words}", "{file:words} shows --: the file is older than its `max-age`"),
        ("{file key=T:words}", "{file:words} shows --: the file has no complete line with `T=`"),
        ("{file round=1:words}", "{file:words} shows --: there is no number in its text, which is \"offline\""),
        ("{bar:command:echo idle}", "{command:echo idle} shows --: there is no number"),
        ("{command:true}", "{command:true} shows --: the command printed nothing"),
    ];
    let _processes = (board.serve(""), dashboard(&board, &["--page", &cases.map(|(field, _)| field).join("\n")]));
    for (_, reason) in cases {
        assert_logs(&board, reason);
    }
}
