//! The current values of the fields on all pages. They are also updated while other pages
//! are shown, so that rates and graphs have no holes.

use std::mem;
use std::time::{Duration, Instant};

use super::field_log::FieldLog;
use super::history::History;
use crate::dashboard::sources::disks::Space;
use crate::dashboard::sources::{
    FAST_POLL, Fifos, IgnoredUnits, Poller, ReadResult, Reading, SLOW_POLL, Sensors, Systemd, network,
};
use crate::dashboard::template::{Field, Graph, Page, Segment};

const NO_ADDRESS: &str = "the interface does not exist or has no address. `ip address` lists the interfaces";
const NO_INTERFACE: &str = "the interface does not exist. `ip address` lists the interfaces";
const NO_SIGNAL: &str = "the Wi-Fi interface does not exist or is not connected. `ip address` lists the interfaces";
const HUNG: &str = "reading it takes too long. Check the device or the network mount that it comes from";

/// It outlasts a reload, so that a field that has not changed keeps its value, its graph and its FIFO.
#[derive(Default)]
pub struct Readings {
    fields: Vec<PolledField>,
    histories: Vec<(Graph, History)>,
    /// File fields that are no longer shown. They keep their FIFOs open until the new fields have opened theirs.
    retired: Vec<PolledField>,
    fifos: Fifos,
    ignored: IgnoredUnits,
}

struct PolledField {
    field: Field,
    poller: Poller<ReadResult>,
    /// Whether a bar or a graph needs its number.
    is_drawn: bool,
    log: FieldLog,
}

impl Readings {
    /// Starts the fields that are new, and stops those that are gone. A field that is used twice is read once.
    pub fn follow(&mut self, pages: &[Page], ignored: &IgnoredUnits, sensors: &Sensors) {
        let segments = || pages.iter().flat_map(Page::segments);
        let mut old_histories = mem::take(&mut self.histories);
        for polled in mem::take(&mut self.fields) {
            let is_outdated = polled.field == Field::Failed && self.ignored != *ignored;
            if !is_outdated && pages.iter().flat_map(Page::fields).any(|field| *field == polled.field) {
                self.fields.push(polled);
            } else if matches!(polled.field, Field::File(_)) {
                self.retired.push(polled);
            }
        }
        self.ignored = ignored.clone();

        for segment in segments() {
            let Some(field) = segment.field() else { continue };
            if self.find(field).is_none() {
                let poller = start(field.clone(), ignored.clone(), sensors.clone(), &self.fifos);
                self.fields.push(PolledField {
                    field: field.clone(),
                    poller,
                    is_drawn: false,
                    log: FieldLog::default(),
                });
            }
            let (Segment::Graph(graph), Some(polled)) = (segment, self.find(field)) else { continue };
            if self.history(graph).is_none() {
                let history = match old_histories.iter().position(|(old, _)| old.has_values_of(graph)) {
                    Some(index) => old_histories.swap_remove(index).1,
                    None => History::new(graph.every.unwrap_or(polled.poller.interval())),
                };
                self.histories.push((graph.clone(), history));
            }
        }
        for polled in &mut self.fields {
            polled.is_drawn = segments().filter_map(Segment::gauge).any(|gauge| gauge.field == polled.field);
        }
    }

    pub fn are_ready(&self) -> bool {
        self.fields.iter().all(|polled| polled.poller.is_ready())
    }

    pub fn update(&mut self, now: Instant) {
        for polled in &mut self.fields {
            polled.poller.update(now);
            polled.log_problems(now);
            for (_, history) in self.histories.iter_mut().filter(|(graph, _)| graph.gauge.field == polled.field) {
                history.record(polled.value().and_then(Reading::number), now);
            }
        }
        let mut files = self.fields.iter().filter(|polled| matches!(polled.field, Field::File(_)));
        if files.all(|polled| polled.poller.is_ready() || polled.poller.is_hung(now)) {
            self.retired.clear();
        }
    }

    pub fn value(&self, field: &Field) -> Option<&Reading> {
        self.find(field)?.value()
    }

    pub fn graph(&self, graph: &Graph, width: usize) -> Option<String> {
        self.history(graph)?.draw(&graph.gauge, width)
    }

    fn history(&self, graph: &Graph) -> Option<&History> {
        self.histories.iter().find(|(known, _)| known.has_values_of(graph)).map(|(_, history)| history)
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
        let Self { field, poller, is_drawn, log } = self;
        match poller.value() {
            Some(Err(error)) => log.no_value(field, error, now),
            Some(Ok(Reading { number: Err(error), .. })) if *is_drawn => log.no_value(field, error, now),
            Some(Ok(Reading { remark: Some(remark), .. })) => log.remark(field, remark, now),
            None if poller.is_hung(now) => log.no_value(field, &HUNG.into(), now),
            _ => {}
        }
    }
}

/// A poller has no value only while its first one is on the way, so every lasting `--` has a reason.
/// Addresses and the Wi-Fi signal get a thread, because a network driver can block them for seconds.
fn start(field: Field, ignored: IgnoredUnits, sensors: Sensors, fifos: &Fifos) -> Poller<ReadResult> {
    let text = |text: String| Reading::text(&text);
    match field {
        Field::Host => inline(SLOW_POLL, "there is no hostname", move || network::host_name().map(text)),
        Field::Ip(name) => Poller::threaded(SLOW_POLL, move || {
            network::address(name.as_deref(), &sensors).map(text).ok_or(NO_ADDRESS.into())
        }),
        Field::Network => Poller::threaded(SLOW_POLL, move || {
            Ok(network::external_address(&sensors).map_or(Reading::text(network::OFFLINE), text))
        }),
        Field::Wifi(name) => {
            Poller::threaded(SLOW_POLL, move || network::signal(name.as_deref(), &sensors).ok_or(NO_SIGNAL.into()))
        }
        Field::Traffic(direction, name) => {
            rate(NO_INTERFACE, move |last| network::traffic(direction, name.as_deref(), &sensors, last, Instant::now()))
        }
        Field::Time(format) => inline(Duration::ZERO, "the clock is invalid", move || format.now().map(text)),
        Field::Uptime => inline(SLOW_POLL, "cannot read /proc/uptime", move || sensors.uptime()),
        Field::Temperature(unit) => {
            inline(SLOW_POLL, "there is no sensor in /sys/class/thermal", move || Some(unit.value(sensors.celsius()?)))
        }
        Field::Cpu => rate("cannot read /proc/stat", move |last| sensors.cpu_usage(last)),
        Field::Load => inline(SLOW_POLL, "cannot read /proc/loadavg", move || sensors.load()),
        Field::Memory => inline(SLOW_POLL, "cannot read /proc/meminfo", move || sensors.memory()),
        Field::Disk(path) => {
            Poller::threaded(SLOW_POLL, move || Ok(Reading::percent(Space::of(&path, &sensors)?.percent_used)))
        }
        Field::Free(path) => {
            Poller::threaded(SLOW_POLL, move || Ok(Reading::bytes(Space::of(&path, &sensors)?.free_bytes)))
        }
        Field::System => Systemd::poll(move |systemd| Some(systemd.state()?.map(text))),
        Field::Failed => Systemd::poll(move |systemd| {
            let join = |names: Vec<String>| if names.is_empty() { "none".into() } else { names.join(" ") };
            Some(systemd.failed_units(&ignored)?.map(join).map(text))
        }),
        Field::Unit(name) => Systemd::poll(move |systemd| Some(systemd.unit_state(&name)?.map(text))),
        Field::File(file) => file.start(fifos),
        Field::Command(command) => command.start(),
    }
}

/// For what the kernel answers at once. `reason` explains a missing answer.
fn inline(every: Duration, reason: &'static str, read: impl Fn() -> Option<Reading> + 'static) -> Poller<ReadResult> {
    Poller::inline(every, move || Some(read().ok_or_else(|| reason.into())))
}

/// For the difference between two counts. `read` keeps the last count in its argument, and `reason` explains why there
/// is none.
fn rate<T: 'static>(
    reason: &'static str,
    read: impl Fn(&mut Option<T>) -> Option<Reading> + 'static,
) -> Poller<ReadResult> {
    let mut last = None;
    Poller::inline(FAST_POLL, move || {
        let rate = read(&mut last);
        if last.is_some() { rate.map(Ok) } else { Some(Err(reason.into())) }
    })
}
