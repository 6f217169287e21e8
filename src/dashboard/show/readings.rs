//! The present values of the fields that the pages name. They are kept fresh while other pages
//! show, so that rates and graphs have no holes.

use std::time::{Duration, Instant};

use super::history::History;
use crate::dashboard::sources::{Poller, Reading, Sensors, Systemd, disks, network};
use crate::dashboard::template::{Field, Graph, Page, Segment};

const FAST_POLL: Duration = Duration::from_secs(1);
/// For what changes slowly, or costs more to read.
pub const SLOW_POLL: Duration = Duration::from_secs(2);

#[derive(Default)]
pub struct Readings {
    pollers: Vec<(Field, Poller<Reading>)>,
    histories: Vec<(Graph, History)>,
}

impl Readings {
    /// A field that is named twice is read once.
    pub fn new(pages: &[Page], sensors: &Sensors) -> Self {
        let mut readings = Self::default();
        for segment in pages.iter().flat_map(|page| &page.rows).flat_map(|row| &row.0) {
            if let Some(field) = segment.field().filter(|field| readings.poller(field).is_none()) {
                readings.pollers.push((field.clone(), start(field.clone(), sensors.clone())));
            }
            if let Segment::Graph(graph) = segment {
                let every = graph.every.or(readings.poller(&graph.gauge.field).map(Poller::interval));
                readings.histories.push((graph.clone(), History::new(every.unwrap_or(FAST_POLL))));
            }
        }
        readings
    }

    pub fn are_ready(&self) -> bool {
        self.pollers.iter().all(|(_, poller)| poller.is_ready())
    }

    pub fn update(&mut self, now: Instant) {
        for (field, poller) in &mut self.pollers {
            poller.update(now);
            for (_, history) in self.histories.iter_mut().filter(|(graph, _)| graph.gauge.field == *field) {
                history.record(poller.value().and_then(|value| value.number), now);
            }
        }
    }

    pub fn value(&self, field: &Field) -> Option<&Reading> {
        self.poller(field)?.value()
    }

    pub fn graph(&self, graph: &Graph, width: usize) -> Option<String> {
        self.histories.iter().find(|(known, _)| known == graph)?.1.draw(&graph.gauge, width)
    }

    fn poller(&self, field: &Field) -> Option<&Poller<Reading>> {
        self.pollers.iter().find(|(known, _)| known == field).map(|(_, poller)| poller)
    }
}

/// Addresses and the signal get a thread, since a network driver can hold their lock for seconds.
fn start(field: Field, sensors: Sensors) -> Poller<Reading> {
    let text = |text: String| Reading::text(&text);
    let mut systemd = Systemd::default();
    match field {
        Field::Host => Poller::inline(SLOW_POLL, move || network::host_name().map(text)),
        Field::Ip(name) => Poller::threaded(SLOW_POLL, move || network::address(name.as_deref(), &sensors).map(text)),
        Field::Network => Poller::threaded(SLOW_POLL, move || {
            Some(network::external_address(&sensors).map_or(Reading::text(network::OFFLINE), text))
        }),
        Field::Wifi(name) => Poller::threaded(SLOW_POLL, move || network::signal(name.as_deref(), &sensors)),
        Field::Traffic(direction, name) => {
            let mut last = None;
            Poller::inline(FAST_POLL, move || {
                network::traffic(direction, name.as_deref(), &sensors, &mut last, Instant::now())
            })
        }
        Field::Time(format) => Poller::inline(Duration::ZERO, move || format.now().map(text)),
        Field::Uptime => Poller::inline(SLOW_POLL, move || sensors.uptime()),
        Field::Temperature(degrees) => Poller::inline(SLOW_POLL, move || Some(degrees.value(sensors.celsius()?))),
        Field::Cpu => {
            let mut last = None;
            Poller::inline(FAST_POLL, move || sensors.cpu_usage(&mut last))
        }
        Field::Load => Poller::inline(SLOW_POLL, move || sensors.load()),
        Field::Memory => Poller::inline(SLOW_POLL, move || sensors.memory()),
        Field::Disk(path) => Poller::threaded(SLOW_POLL, move || disks::percent_used(&path).map(Reading::percent)),
        Field::System => Poller::threaded(SLOW_POLL, move || systemd.state().map(text)),
        Field::Failed => Poller::threaded(SLOW_POLL, move || {
            systemd.failed_units().map(|names| if names.is_empty() { "none".into() } else { names.join(" ") }).map(text)
        }),
        Field::Unit(name) => Poller::threaded(SLOW_POLL, move || systemd.unit_state(&name).map(text)),
        Field::File(file) => file.start(),
        Field::Command(command) => command.start(),
    }
}
