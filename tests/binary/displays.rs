//! Several displays on one machine, each with a name.

use std::fs;

use serde_json::Value;

use crate::support::*;

fn run(board: &Board, line: &str) -> Outcome {
    Outcome::of(&mut board.as_machine(line), b"")
}

fn configure(board: &Board, name: &str, settings: &str) {
    fs::create_dir_all(board.path("lcdterm.d")).unwrap();
    fs::write(board.path(&format!("lcdterm.d/{name}.toml")), settings).unwrap();
}

#[test]
fn each_command_goes_to_the_display_that_it_names() {
    let board = Board::new(20, 4).mount(backpack("pcf8574"));
    configure(&board, "shed", "size = '20x4'\ni2c = 0x27\ni2c-bus = './gpiochip0'");
    let _daemons = [board.serve_named("shed", ""), board.serve_named("desk", "--simulate")];
    run(&board, "write --display shed one").ok();
    run(&board, "--display=shed write --row 2 two").ok();
    Outcome::of(board.as_machine("write --row 3 three").env("LCDTERM_DISPLAY", "shed"), b"").ok();
    Outcome::of(board.as_machine("--display desk write other").env("LCDTERM_DISPLAY", "shed"), b"").ok();
    assert_eq!(board.rows(), ["one", "two", "three", ""]);
    assert!(run(&board, "show --display desk").ok().contains("other"));

    let list: Value = serde_json::from_str(&run(&board, "list --json").ok()).unwrap();
    let shed = list.as_array().unwrap().iter().find(|entry| entry["name"] == "shed").unwrap();
    assert_eq!(
        (&shed["size"], &shed["health"], &shed["device"]),
        (&"20x4".into(), &"ok".into(), &"/dev/lcd-shed".into())
    );
    assert!(run(&board, "list").ok().lines().any(|line| line.starts_with("shed") && line.contains("0x27")));
    assert!(run(&board, "doctor --display shed").ok().contains("released the display"));
}

#[test]
fn an_error_in_one_file_touches_no_other_display() {
    let board = Board::new(16, 2);
    configure(&board, "good", USUAL_WIRING);
    configure(&board, "bad", "sise = '20x4'");
    run(&board, "check --display good").ok();
    run(&board, "check --display bad").assert_fails(78, &["bad.toml", "line 1"]);
    assert!(run(&board, "list --display bad").ok().contains("line 1"));
}

#[test]
fn an_unknown_name_is_answered_with_those_that_exist_and_an_unsafe_one_is_refused() {
    let board = Board::new(16, 2);
    configure(&board, "shed", USUAL_WIRING);
    for line in ["write x", "show", "check", "doctor", "serve", "list", "menu a", "dashboard", "setup --remove"] {
        let outcome = run(&board, &format!("{line} --display shad"));
        assert!(outcome.status != Some(0) && outcome.error.contains("default, shed"), "{line}: {outcome:?}");
    }
    for name in ["../x", "a/b", ".", "a@b", "a.b", "-x", "%i", "schüppe", "", "a_name_that_is_far_too_long"] {
        run(&board, &format!("setup --yes --display={name}")).assert_fails(2, &["letters"]);
    }
    Outcome::of(board.as_machine("show").env("LCDTERM_DISPLAY", "../x"), b"").assert_fails(2, &["LCDTERM_DISPLAY"]);
    assert_eq!(board.chip.with(|state, _| state.claims), 0);
}

#[test]
fn setup_refuses_what_another_display_has() {
    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    fs::write(board.path("lcdterm.toml"), USUAL_WIRING).unwrap();
    run(&board, "setup --yes --display shed --i2c 0x27 --i2c-bus ./gpiochip0").ok();
    assert!(fs::read_to_string(board.path("lcdterm.d/shed.toml")).unwrap().contains("0x27"));
    let with_typo = fs::read_to_string(board.path("lcdterm.d/shed.toml")).unwrap() + "sise = 1\n";
    configure(&board, "shed", &with_typo);
    for (flags, words) in [
        ("--i2c 0x27 --i2c-bus ./gpiochip0", ["0x27", "the display named shed"]),
        ("--rs 25 --enable 24 --data 23,17,18,26", ["GPIO26", "the default display"]),
    ] {
        run(&board, &format!("setup --yes --display desk {flags}")).assert_fails(78, &words);
    }
    assert!(!board.path("lcdterm.d/desk.toml").exists());
    assert_eq!(board.chip.with(|state, _| state.claims), 0);
}

#[test]
fn setup_asks_whether_to_change_the_display_or_to_add_another() {
    let board = Board::new(16, 2).mount(backpack("pcf8574"));
    fs::write(board.path("lcdterm.toml"), USUAL_WIRING).unwrap();
    let answers = "2 a/b default shed 1 yes  yes 1 1 ".replace(' ', "\n");
    let dialogue = Outcome::of(&mut board.as_machine("setup --i2c-bus ./gpiochip0"), answers.as_bytes()).ok();
    assert!(dialogue.contains("Add another display") && dialogue.contains("serve --display shed"), "{dialogue}");
    assert_eq!(fs::read_to_string(board.path("lcdterm.toml")).unwrap(), USUAL_WIRING);
    assert_eq!(run(&board, "list --names").ok(), "default\nshed\n");

    run(&board, "setup --remove --display shed").ok();
    assert_eq!(run(&board, "list --names").ok(), "default\n");
    assert!(board.path("lcdterm.d/shed.toml.removed").exists());

    configure(&board, "shed", "# The second");
    run(&board, "setup --remove --display shed").ok();
    let kept =
        ["", ".2"].map(|end| fs::read_to_string(board.path(&format!("lcdterm.d/shed.toml.removed{end}"))).unwrap());
    assert!(kept[0].contains("i2c") && kept[1] == "# The second", "{kept:?}");
}
