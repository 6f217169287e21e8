//! The status display: a client that keeps pages of vital signs in a layer behind the shared screen.
//!
//! Templates name fields, feeds keep the fields' values fresh, the pager picks what is to be seen,
//! and the layout turns that into commands.

mod bus;
mod command;

mod defaults;
mod disks;
mod feed;
mod field;
mod file;
mod graph;
mod layout;
mod network;
mod options;
mod pager;
mod readings;
mod sensors;
mod systemd;
mod template;
mod time;
mod trouble;
mod value;
mod wildcard;

use std::convert::Infallible;
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use crate::client::{self, Client};
use crate::config::dashboard::{DashboardSettings, PAGES};
use crate::config::{ConfigError, RawSettings};
use crate::diagnostics::LogLimiter;
use crate::protocol::{Action, Command, Encoder, Encoding, ErrorCode, Event, KeyMode, LayerSpec};
use crate::screen::Shaper;
use pager::{Pager, Place};
use readings::Readings;
use sensors::Sensors;
use template::Page;
use trouble::Watch;

/// Behind the shared screen, with room for users' layers on either side.
const PRIORITY: i32 = -50;
const RECONNECT: Duration = Duration::from_millis(500);
/// How long the first page waits for slow values, so that it does not open with dashes.
const FIRST_VALUES: Duration = Duration::from_millis(300);

/// Whether the dashboard would start on these settings.
pub fn check(raw: &RawSettings) -> Result<(), ConfigError> {
    Dashboard::new(raw).map(drop)
}

/// Outlasts any number of daemons, and calls `load` for each. Only its mistake ends this.
pub fn run(socket: Option<&Path>, load: impl Fn() -> Result<Dashboard, ConfigError>) -> ConfigError {
    let mut log = LogLimiter::default();
    loop {
        let Err(failure) = match Client::connect(socket) {
            Ok(client) => match load() {
                Ok(dashboard) => dashboard.show(client),
                Err(error) => return error,
            },
            Err(failure) => Err(failure),
        };
        log.warn_if_new(format!("waiting for the daemon: {failure}"));
        thread::sleep(RECONNECT);
    }
}

pub struct Dashboard {
    /// Without any, those that suit the display's size.
    pages: Vec<Page>,
    settings: DashboardSettings,
}

impl Dashboard {
    pub fn new(raw: &RawSettings) -> Result<Self, ConfigError> {
        Ok(Self { pages: raw.each(&PAGES.key, Page::parse)?, settings: DashboardSettings::new(raw)? })
    }

    fn show(self, mut client: Client) -> Result<Infallible, client::Error> {
        let layer = LayerSpec { priority: PRIORITY, ..LayerSpec::default() };
        client.send(
            Encoder::of(layer).add(Command::Encoding(Some(Encoding::Utf8))).add(Command::Keys(KeyMode::Presses)),
        )?;
        let (size, shaper) = (client.size()?, Shaper::of(&client.report()?));
        let pages = if self.pages.is_empty() { defaults::pages(size) } else { self.pages };
        let pages = Vec::from_iter(pages.into_iter().flat_map(|page| page.fit(size.rows)));

        let sensors = Sensors::new("/");
        let mut readings = Readings::new(&pages, &sensors);
        let mut watch = Watch::new(&self.settings.concerns, &sensors);
        let patience = Instant::now() + FIRST_VALUES;
        while !(readings.have_begun() && watch.has_begun()) && Instant::now() < patience {
            thread::sleep(FIRST_VALUES / 30);
        }

        let mut pager = Pager::new(pages.len(), self.settings.interval, Instant::now());
        let mut place = pager.place();
        let mut sent = Encoder::default();
        let mut time_to_read = Duration::ZERO;
        let mut log = LogLimiter::default();
        loop {
            let now = Instant::now();
            readings.update(now);
            let is_news = watch.update(now);
            let trouble = watch.pages(size.rows);
            pager.set_trouble(trouble.len(), is_news, now);
            pager.turn_if_due(time_to_read, now);
            let is_new_page = is_news || place != pager.place();
            place = pager.place();
            let page = match place {
                Place::Trouble(index) => &trouble[index],
                Place::Page(index) => &pages[index],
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
}
