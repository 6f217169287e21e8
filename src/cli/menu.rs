//! `lcdterm menu`.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Read};
use std::mem;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use super::prompt::{Prompt, label};
use super::{arguments, stdin};
use crate::diagnostics::Failure;
use crate::linux::text_file::{self, Ending, LineReader};
use crate::protocol::{Command, Encoder, MAX_MENU_ITEMS, MenuKind, Refusal};

/// Far above the limit on a menu's text, because items can be longer than their labels.
const LARGEST_INPUT: u64 = 64 << 20;

#[derive(clap::Args)]
#[command(after_help = "To move, press up or down, or turn the knob. To choose, press enter. \
    To go back, press escape or left, or hold enter for a second. \
    If the user goes back or the menu times out, nothing is printed and the exit status is 1. To tell the two apart, use --default.")]
pub struct Args {
    /// Open the menu at this item, or with --index at the item with this number. If none matches, it opens at the first
    #[arg(long, value_name = "ITEM", value_parser = arguments::text(), allow_hyphen_values = true)]
    selected: Option<OsString>,
    /// Print the item's number, counting from 1, instead of its text
    #[arg(long)]
    index: bool,
    #[command(flatten)]
    prompt: Prompt,
    /// The items to choose from [default: the lines of standard input]
    #[arg(value_name = "ITEM", value_parser = arguments::text(), allow_negative_numbers = true)]
    items: Vec<OsString>,
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let client = self.prompt.connect()?;
        if self.index && self.selected.as_ref().is_some_and(|item| !item.as_bytes().iter().all(u8::is_ascii_digit)) {
            log::warn!("with --index, --selected takes the item's number, so the menu opens at the first item");
        }
        let items: Vec<Vec<u8>> = if self.items.is_empty() {
            read_items()?
        } else {
            self.items.into_iter().map(OsString::into_vec).collect()
        };

        if items.iter().any(|item| std::str::from_utf8(item).is_err()) {
            log::warn!(
                "an item is not UTF-8, so it is shown with `?`. Convert the items first, for example with `iconv -f windows-1252 -t utf-8 -o NEW FILE`"
            );
        }
        let mut commands = Encoder::default();
        for item in &items {
            commands.add(Command::MenuItem(label(item)));
        }
        // What the menu prints for each item, and so what --selected takes.
        let result =
            |index: usize| if self.index { (index + 1).to_string().into_bytes() } else { items[index].clone() };
        let selected = self.selected.and_then(|item| (0..items.len()).find(|&index| result(index) == item.as_bytes()));
        let kind = MenuKind::List { selected: selected.unwrap_or(0), gives_reason: true };
        self.prompt.ask(client, &commands, kind, |index| (index < items.len()).then(|| result(index)))
    }
}

/// Reads one item from each line that is not blank, and keeps its bytes unchanged.
fn read_items() -> Result<Vec<Vec<u8>>, Failure> {
    if io::stdin().is_terminal() {
        log::info!("type one item on each line, and then press Ctrl-D");
    }
    let mut input = io::stdin().take(LARGEST_INPUT);
    let mut lines = LineReader::new(&mut input).map_err(stdin::unreadable)?;
    let mut items = Vec::new();
    let mut item = Vec::new();
    while items.len() <= MAX_MENU_ITEMS {
        let piece = lines.next_line().map_err(stdin::unreadable)?;
        if let Some((text, ending)) = &piece {
            item.extend(text);
            if *ending == Ending::None {
                continue;
            }
        }
        let line = mem::take(&mut item);
        if !text_file::decode(&line).trim().is_empty() {
            items.push(line);
        }
        if piece.is_none() {
            break;
        }
    }
    drop(lines);
    if items.len() > MAX_MENU_ITEMS || input.limit() == 0 {
        return Err(Failure::Usage(Refusal::MenuTooLong.to_string()));
    }
    Ok(items)
}
