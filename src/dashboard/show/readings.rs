//! The present values of the fields that the pages name. They are kept fresh while other pages
//! show, so that rates and graphs have no holes.

use std::time::{Duration, Instant};

use super::history::History;
use crate::dashboard::sources::{Feed, Sensors, Systemd, Value, disks, network};
use crate::dashboard::template::{Field, Graph, Page, Piece};

const OFTEN: Duration = Duration::from_secs(1);
/// For what changes slowly, or costs more to read.
pub const SELDOM: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Readings {
    feeds: Vec<(Field, Feed<Value>)>,
    histories: Vec<(Graph, History)>,
}

impl Readings {
    /// A field that is named twice is read once.
    pub fn new(pages: &[Page], sensors: &Sensors) -> Self {
        let mut readings = Self::default();
        for piece in pages.iter().flat_map(|page| &page.rows).flat_map(|row| &row.0) {
            if let Some(field) = piece.field().filter(|field| readings.feed(field).is_none()) {
                readings.feeds.push((field.clone(), start(field.clone(), sensors.clone())));
            }
            if let Piece::Graph(graph) = piece {
                let every = graph.every.or(readings.feed(&graph.gauge.field).map(Feed::interval));
                readings.histories.push((graph.clone(), History::new(every.unwrap_or(OFTEN))));
            }
        }
        readings
    }

    pub fn have_begun(&self) -> bool {
        self.feeds.iter().all(|(_, feed)| feed.has_begun())
    }

    pub fn update(&mut self, now: Instant) {
        for (field, feed) in &mut self.feeds {
            feed.update(now);
            for (_, history) in self.histories.iter_mut().filter(|(graph, _)| graph.gauge.field == *field) {
                history.record(feed.value().and_then(|value| value.number), now);
            }
        }
    }

    pub fn value(&self, field: &Field) -> Option<&Value> {
        self.feed(field)?.value()
    }

    pub fn graph(&self, graph: &Graph, width: usize) -> Option<String> {
        self.histories.iter().find(|(known, _)| known == graph)?.1.draw(&graph.gauge, width)
    }

    fn feed(&self, field: &Field) -> Option<&Feed<Value>> {
        self.feeds.iter().find(|(known, _)| known == field).map(|(_, feed)| feed)
    }
}

/// Addresses and the signal get a thread, since a network driver can hold their lock for seconds.
fn start(field: Field, sensors: Sensors) -> Feed<Value> {
    let text = |text: String| Value::text(&text);
    let mut systemd = Systemd::default();
    match field {
        Field::Host => Feed::inline(SELDOM, move || network::host_name().map(text)),
        Field::Ip(name) => Feed::threaded(SELDOM, move || network::address(name.as_deref(), &sensors).map(text)),
        Field::Network => Feed::threaded(SELDOM, move || {
            Some(network::outward_address(&sensors).map_or(Value::text(network::OFFLINE), text))
        }),
        Field::Wifi(name) => Feed::threaded(SELDOM, move || network::signal(name.as_deref(), &sensors)),
        Field::Traffic(direction, name) => {
            let mut last = None;
            Feed::inline(OFTEN, move || {
                network::traffic(direction, name.as_deref(), &sensors, &mut last, Instant::now())
            })
        }
        Field::Time(format) => Feed::inline(Duration::ZERO, move || format.now().map(text)),
        Field::Uptime => Feed::inline(SELDOM, move || sensors.uptime()),
        Field::Temperature(degrees) => Feed::inline(SELDOM, move || Some(degrees.value(sensors.celsius()?))),
        Field::Processor => {
            let mut last = None;
            Feed::inline(OFTEN, move || sensors.processor(&mut last))
        }
        Field::Load => Feed::inline(SELDOM, move || sensors.load()),
        Field::Memory => Feed::inline(SELDOM, move || sensors.memory()),
        Field::Disk(path) => Feed::threaded(SELDOM, move || disks::percent_used(&path).map(Value::percent)),
        Field::System => Feed::threaded(SELDOM, move || systemd.state().map(text)),
        Field::Failed => Feed::threaded(SELDOM, move || {
            systemd.failed_units().map(|names| if names.is_empty() { "none".into() } else { names.join(" ") }).map(text)
        }),
        Field::Unit(name) => Feed::threaded(SELDOM, move || systemd.unit_state(&name).map(text)),
        Field::File(file) => file.feed(),
        Field::Command(command) => command.feed(),
    }
}
