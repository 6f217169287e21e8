//! Errors in the settings, and `lcdterm check`.

use super::*;

#[test]
fn a_misspelt_field_is_an_error_at_start() {
    Board::new(16, 2).run(&["dashboard", "--page", "{uptme}"]).assert_fails(78, &["{uptme}", "Did you mean {uptime}"]);
}

#[test]
fn with_keep_going_an_error_is_logged_and_the_next_daemon_brings_the_fixed_file() {
    let board = Board::new(20, 4);
    let serve = || board.serve("--config daemon.toml --size 20x4");
    fs::write(board.path("daemon.toml"), USUAL_WIRING).unwrap();
    let _dashboard = dashboard(&board, &["--keep-going"]);
    for (file, logged) in [("dashboard-pages = ['{uptme}']", "Did you mean {uptime}"), ("not toml", "line 1")] {
        fs::write(board.path("empty.toml"), file).unwrap();
        let _daemon = serve();
        assert_logs(&board, logged);
        assert!(wait_until(|| board.rows()[2].starts_with("load ")));
    }
    fs::write(board.path("empty.toml"), "dashboard-pages = ['fixed']").unwrap();
    let daemon = serve();
    board.assert_shows(&["fixed", "", "", ""]);
    fs::write(board.path("empty.toml"), "sise = 3").unwrap();
    drop(daemon);
    let _daemon = serve();
    assert_logs(&board, "sise");
    board.assert_shows(&["fixed", "", "", ""]);
}

#[test]
fn check_covers_the_templates_and_the_trouble_setting() {
    let board = Board::new(16, 2);
    for (file, words) in [
        ("dashboard-pages = ['{file age=1:a}']", "max-age"),
        ("dashboard-trouble = ['x']", "heat"),
        ("dashboard-interrupt = true", "or never"),
        ("dashboard-ignore-units = ['/etc/a.service']", "systemctl --failed"),
        (r#"dashboard-pages = ["{host}\n{tmep}"]"#, r#"cannot be "{host}\n{tmep}""#),
    ] {
        fs::write(board.path("empty.toml"), file).unwrap();
        Outcome::of(&mut board.command("check", ""), b"").assert_fails(78, &["line 1", words]);
    }
}

#[test]
fn an_error_in_a_list_is_reported_in_its_own_line() {
    let board = Board::new(16, 2);
    for list in [
        "['a',\n 'b',\n '{tmep}']",
        "[\n 'a', 'b',\n '{tmep}', 'c',\n]",
        "[ # pages\n\n \"a\\n{tmep}\",\n 'b']",
        "['''a\nb''',\n'{tmep}']",
        "[\"\"\"\n{host}\n{tmep}\n{ip}\"\"\"]",
        "'''{command:echo\n1}\n{tmep}'''",
    ] {
        // The second file is not valid TOML, so the lenient parser reads it.
        for first_line in ["size = '16x2'", "size = 16x2"] {
            fs::write(board.path("empty.toml"), format!("{first_line}\ndashboard-pages = {list}\n")).unwrap();
            Outcome::of(&mut board.command("check", ""), b"").assert_fails(78, &["line 4:", "{temp}"]);
        }
    }
}

#[test]
fn an_option_after_the_colon_gets_a_warning_and_the_other_fields_are_still_shown() {
    let board = Board::new(16, 2);
    let check = |page: &str| {
        fs::write(board.path("empty.toml"), format!("dashboard-pages = ['{page}']")).unwrap();
        Outcome::of(&mut board.command("check", ""), b"")
    };
    fs::write(board.path("a round=1"), "1").unwrap();
    let real_name = check("{file:a round=1}");
    assert!(real_name.status == Some(0) && !real_name.error.contains("option"), "{real_name:?}");
    // A reload runs `check`, and every release has reloaded such pages.
    for (page, example) in [
        ("{command:uptime every=5}", "{command every=5:LINE}"),
        ("{graph:rx:eth0 max=5}", "{graph max=5:FIELD}"),
        ("mine {file:/x round=1}", "{file round=1:PATH}"),
    ] {
        let outcome = check(page);
        assert!(outcome.status == Some(0) && outcome.error.contains(example), "{outcome:?}");
    }

    let _processes = (board.serve(""), dashboard(&board, &[]));
    board.assert_shows(&["mine --", ""]);
    assert_logs(&board, "{file round=1:PATH}");
}

#[test]
fn check_sums_up_the_settings_and_warns_of_what_the_service_cannot_read() {
    let board = Board::new(16, 2);
    let check = || Outcome::of(&mut board.command("check", ""), b"");
    let defaults = "Dashboard: the default pages, 5 s per page; \
        trouble pages for units, network, disk, heat, power, warnings, never shown over your text";
    assert!(check().ok().contains(defaults));

    let settings = "dashboard-pages = ['{file:/tmp/a} {bar:file:/tmp/a}', '{file:/proc/1/environ}']\n\
        dashboard-trouble = ['heat']\ndashboard-interrupt = '1m'\ndashboard-trouble-color = 'red'";
    fs::write(board.path("empty.toml"), settings).unwrap();
    let outcome = check();
    assert_eq!(outcome.error.matches("{file:/tmp/a}: the dashboard service has its own /tmp").count(), 1);
    assert!(outcome.error.contains("who cannot read /proc/1/environ"), "{outcome:?}");
    assert!(outcome.ok().contains(
        "2 pages, 5 s per page; trouble pages for heat, warnings, shown over your text every 60 s; the backlight turns red"
    ));
}

#[test]
fn the_examples_in_the_docs_pass_the_check_without_a_warning() {
    let board = Board::new(16, 2);
    let docs = ["docs/dashboard.md", "docs/reference/dashboard.md"]
        .map(|page| fs::read_to_string(project(page)).unwrap())
        .concat();
    // The default pages have a test of their own.
    let before_defaults = docs.split("\n## The default pages").next().unwrap();
    let examples: Vec<_> =
        before_defaults.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    assert!(examples.len() >= 5);
    for example in examples {
        fs::write(board.path("empty.toml"), example).unwrap();
        let outcome = Outcome::of(&mut board.command("check", ""), b"");
        assert!(outcome.status == Some(0) && !outcome.error.contains("dashboard service"), "{example}{outcome:?}");
    }
}
