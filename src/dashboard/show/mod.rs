//! Shows the pages: the pager picks one, and the layout turns it and the current values into commands.

mod field_log;
mod history;
mod layout;
mod pager;
mod readings;
mod trouble;

use std::convert::Infallible;
use std::thread;
use std::time::{Duration, Instant};

use super::sources::{Sensors, time};
use super::template::{Page, defaults};
use crate::client::{self, Client};
use crate::config::dashboard::DashboardSettings;
use crate::diagnostics::LogLimiter;
use crate::protocol::{Action, Command, Encoder, Encoding, ErrorCode, Event, KeyMode, LayerSpec};
use crate::screen::Shaper;
use pager::{PageIndex, Pager};
use readings::Readings;
use trouble::Monitor;

/// Behind the shared screen, with room for users' layers on either side.
const PRIORITY: i32 = -50;
/// How long the first page waits for slow values, so that it does not open with dashes.
const STARTUP_WAIT: Duration = Duration::from_millis(300);

pub fn run(pages: Vec<Page>, settings: &DashboardSettings, mut client: Client) -> Result<Infallible, client::Error> {
    let layer = LayerSpec { priority: PRIORITY, ..LayerSpec::default() };
    client
        .send(Encoder::of(layer).add(Command::Encoding(Some(Encoding::Utf8))).add(Command::Keys(KeyMode::Presses)))?;
    let size = client.size()?;
    let shaper = Shaper::of(&client.report()?);
    let pages = if pages.is_empty() { defaults::pages(size) } else { pages };
    let pages = Vec::from_iter(pages.into_iter().flat_map(|page| page.fit(size.rows)));

    let sensors = Sensors::new("/");
    let mut readings = Readings::new(&pages, &sensors);
    let mut monitor = Monitor::new(&settings.trouble, &sensors);
    let deadline = Instant::now() + STARTUP_WAIT;
    while !(readings.are_ready() && monitor.is_ready()) && Instant::now() < deadline {
        thread::sleep(STARTUP_WAIT / 30);
    }

    let mut pager = Pager::new(pages.len(), settings.interval, Instant::now());
    let mut index = pager.current();
    let mut sent = Encoder::default();
    let mut time_to_read = Duration::ZERO;
    let mut log = LogLimiter::default();
    loop {
        let now = Instant::now();
        readings.update(now);
        let is_new = monitor.update(now);
        let trouble = monitor.pages(size.rows);
        pager.set_trouble(trouble.len(), is_new, now);
        pager.turn_if_due(time_to_read, now);
        let is_new_page = is_new || index != pager.current();
        index = pager.current();
        let page = match index {
            PageIndex::Trouble(index) => &trouble[index],
            PageIndex::Page(index) => &pages[index],
        };
        let drawing = layout::draw(page, size, shaper, &readings);
        time_to_read = drawing.time_to_read;
        if is_new_page || drawing.commands.bytes() != sent.bytes() {
            let mut update = Encoder::of(Command::Hold(true));
            if is_new_page {
                // Its long rows scroll from their beginning.
                update.add(Action::Clear);
            }
            client.send(update.append(&drawing.commands).add(Command::Hold(false)))?;
            sent = drawing.commands;
        }

        let turn = pager.next_turn(time_to_read);
        match client.wait(turn.saturating_duration_since(Instant::now()).min(time::until_next_second())) {
            Ok(Some(Event::Key(key))) => pager.press(&key.name, Instant::now()),
            Ok(_) => {}
            // Big digits that the daemon cannot draw leave the plain text that lies under them.
            Err(client::Error::Refused { code: ErrorCode::Invalid | ErrorCode::NoRoom, message }) => {
                log.warn_if_new(format!("showing plain text: {message}"));
            }
            Err(failure) => return Err(failure),
        }
    }
}
