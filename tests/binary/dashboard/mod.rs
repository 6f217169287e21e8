//! `lcdterm dashboard` beside the real daemon, and the unit that raises an alert.

mod commands;
mod fake_systemd;
mod fields;
mod files;
mod pages;
mod settings;
mod trouble;

use std::fs::{self, File};
use std::process::Command;

use crate::support::{dashboard_command as command, *};

/// A configuration with only this page.
fn one_page(page: &str) -> String {
    format!("dashboard-pages = [{page:?}]")
}

/// The rows as they were written, whatever the glass can show of them.
fn text(board: &Board) -> Vec<String> {
    board.report()["rows"].as_array().unwrap().iter().map(|row| row.as_str().unwrap().trim_end().into()).collect()
}

fn log(board: &Board) -> String {
    fs::read_to_string(board.path("dashboard.log")).unwrap()
}

#[track_caller]
fn assert_logs(board: &Board, words: &str) {
    assert!(wait_until(|| log(board).contains(words)), "{words:?} is not in {}", log(board));
}
