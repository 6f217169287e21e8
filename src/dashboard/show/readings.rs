//! The current values of the fields on all pages. They are also updated while other pages
//! are shown, so that rates and graphs have no holes.

use std::time::{Duration, Instant};

use super::field_log::FieldLog;
use super::history::History;
use crate::dashboard::sources::{NoValue, Poller, ReadResult, Reading, Sensors, Systemd, disks, network};
use crate::dashboard::template::{Field, Graph, Page, Segment};

const FAST_POLL: Duration = Duration::from_secs(1);
/// For what changes slowly, or costs more to read.
pub const SLOW_POLL: Duration = Duration::from_secs(2);

const NO_ADDRESS: &str = "the interface does not exist or has no address. `ip address` lists the interfaces";
const NO_INTERFACE: &str = "the interface does not exist. `ip address` lists the interfaces";
const NO_SIGNAL: &str = "the Wi-Fi interface does not exist or is not connected. `ip address` lists the interfaces";
const HUNG: &str = "reading it takes too long. Check the device or the network mount that it comes from";

#[derive(Default)]
pub struct Readings {
    fields: Vec<PolledField>,
    histories: Vec<(Graph, History)>,
}

struct PolledField {
    field: Field,
    poller: Poller<ReadResult>,
    /// Whether its number is converted, or drawn as a bar or a graph.
    needs_number: bool,
    log: FieldLog,
}

impl Readings {
    /// A field that is used twice is read once.
    pub fn new(pages: &[Page], sensors: &Sensors) -> Self {
        let segments = || pages.iter().flat_map(Page::segments);
        let mut readings = Self::default();
        for segment in segments() {
            if let Some(field) = segment.field().filter(|field| readings.find(field).is_none()) {
                let is_drawn = segments().filter_map(Segment::gauge).any(|gauge| gauge.field == *field);
                readings.fields.push(PolledField {
                    field: field.clone(),
                    poller: start(field.clone(), sensors.clone()),
                    needs_number: is_drawn || field.is_converted(),
                    log: FieldLog::default(),
                });
            }
            if let Segment::Graph(graph) = segment {
                let every = graph.every.or(readings.find(&graph.gauge.field).map(|polled| polled.poller.interval()));
                readings.histories.push((graph.clone(), History::new(every.unwrap_or(FAST_POLL))));
            }
        }
        readings
    }

    pub fn are_ready(&self) -> bool {
        self.fields.iter().all(|polled| polled.poller.is_ready())
    }

    pub fn update(&mut self, now: Instant) {
        for polled in &mut self.fields {
            polled.poller.update(now);
            polled.log_problems(now);
            for (_, history) in self.histories.iter_mut().filter(|(graph, _)| graph.gauge.field == polled.field) {
                history.record(polled.value().and_then(|value| value.number), now);
            }
        }
    }

    pub fn value(&self, field: &Field) -> Option<&Reading> {
        self.find(field)?.value()
    }

    pub fn graph(&self, graph: &Graph, width: usize) -> Option<String> {
        self.histories.iter().find(|(known, _)| known == graph)?.1.draw(&graph.gauge, width)
    }

    fn find(&self, field: &Field) -> Option<&PolledField> {
        self.fields.iter().find(|polled| polled.field == *field)
    }
}

impl PolledField {
    fn value(&self) -> Option<&Reading> {
        self.poller.value()?.as_ref().ok()
    }

    fn log_problems(&mut self, now: Instant) {
        let Self { field, poller, needs_number, log } = self;
        match poller.value() {
            Some(Err(error)) => log.no_value(field, error, now),
            Some(Ok(Reading { number: None, text, .. })) if *needs_number => {
                log.no_value(field, &NoValue::no_number(text), now);
            }
            Some(Ok(Reading { ambiguity: Some(ambiguity), .. })) if *needs_number => {
                log.ambiguous_number(field, ambiguity);
            }
            None if poller.is_hung(now) => log.no_value(field, &HUNG.into(), now),
            _ => {}
        }
    }
}

/// A poller gives `None` only while its first value is on the way, so every lasting `--` has a reason.
/// Addresses and the Wi-Fi signal get a thread, because a network driver can block them for seconds.
fn start(field: Field, sensors: Sensors) -> Poller<ReadResult> {
    let text = |text: String| Reading::text(&text);
    let or = |reading: Option<Reading>, reason: &str| Some(reading.ok_or_else(|| reason.into()));
    let mut systemd = Systemd::default();
    match field {
        Field::Host => Poller::inline(SLOW_POLL, move || or(network::host_name().map(text), "there is no hostname")),
        Field::Ip(name) => {
            Poller::threaded(SLOW_POLL, move || or(network::address(name.as_deref(), &sensors).map(text), NO_ADDRESS))
        }
        Field::Network => Poller::threaded(SLOW_POLL, move || {
            Some(Ok(network::external_address(&sensors).map_or(Reading::text(network::OFFLINE), text)))
        }),
        Field::Wifi(name) => {
            Poller::threaded(SLOW_POLL, move || or(network::signal(name.as_deref(), &sensors), NO_SIGNAL))
        }
        Field::Traffic(direction, name) => {
            let mut last = None;
            Poller::inline(FAST_POLL, move || {
                let rate = network::traffic(direction, name.as_deref(), &sensors, &mut last, Instant::now());
                if last.is_some() { rate.map(Ok) } else { Some(Err(NO_INTERFACE.into())) }
            })
        }
        Field::Time(format) => {
            Poller::inline(Duration::ZERO, move || or(format.now().map(text), "the clock is invalid"))
        }
        Field::Uptime => Poller::inline(SLOW_POLL, move || or(sensors.uptime(), "cannot read /proc/uptime")),
        Field::Temperature(unit) => Poller::inline(SLOW_POLL, move || {
            or(sensors.celsius().map(|celsius| unit.value(celsius)), "there is no sensor in /sys/class/thermal")
        }),
        Field::Cpu => {
            let mut last = None;
            Poller::inline(FAST_POLL, move || {
                let usage = sensors.cpu_usage(&mut last);
                if last.is_some() { usage.map(Ok) } else { Some(Err("cannot read /proc/stat".into())) }
            })
        }
        Field::Load => Poller::inline(SLOW_POLL, move || or(sensors.load(), "cannot read /proc/loadavg")),
        Field::Memory => Poller::inline(SLOW_POLL, move || or(sensors.memory(), "cannot read /proc/meminfo")),
        Field::Disk(path) => {
            Poller::threaded(SLOW_POLL, move || Some(disks::percent_used(&path).map(Reading::percent)))
        }
        Field::System => Poller::threaded(SLOW_POLL, move || Some(systemd.state().map(text))),
        Field::Failed => Poller::threaded(SLOW_POLL, move || {
            let join = |names: Vec<String>| if names.is_empty() { "none".into() } else { names.join(" ") };
            Some(systemd.failed_units().map(join).map(text))
        }),
        Field::Unit(name) => Poller::threaded(SLOW_POLL, move || Some(systemd.unit_state(&name).map(text))),
        Field::File(file) => file.start(),
        Field::Command(command) => command.start(),
    }
}
