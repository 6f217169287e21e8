//! uAPI v2, for kernels that are built without v1.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd};

use gpiocdev_uapi::v2::{
    self, LineConfig, LineEdgeEvent, LineEdgeEventKind, LineFlags, LineRequest, LineValues, Offsets,
};

use super::uapi::{Device, Edge, Group, LineInfo, Usage, WatchedLine, consumer};

const PULLED_UP: LineFlags = LineFlags::INPUT.union(LineFlags::BIAS_PULL_UP);

pub struct V2(pub File);

struct Request {
    file: File,
    mask: u64,
}

fn config(usage: Usage, mask: u64) -> LineConfig {
    let (flags, levels) = match usage {
        Usage::Output(levels) => (LineFlags::OUTPUT, Some(levels)),
        Usage::PulledDownOutput => (LineFlags::OUTPUT | LineFlags::BIAS_PULL_DOWN, Some(0)),
        Usage::Input => (LineFlags::INPUT, None),
        Usage::PulledUp => (PULLED_UP, None),
    };
    let mut config = LineConfig { flags, ..Default::default() };
    if let Some(levels) = levels {
        config.add_values(&LineValues { bits: u64::from(levels) & mask, mask });
    }
    config
}

fn io_error(error: v2::Error) -> io::Error {
    match error {
        v2::Error::Os(errno) => io::Error::from_raw_os_error(errno.0),
        other => io::Error::other(other),
    }
}

impl V2 {
    fn request(&self, offsets: &[u32], config: impl FnOnce(u64) -> LineConfig) -> io::Result<Box<Request>> {
        let mask = (1 << offsets.len()) - 1;
        let request = LineRequest {
            offsets: Offsets::from_slice(offsets),
            num_lines: offsets.len() as u32,
            consumer: consumer().as_str().into(),
            config: config(mask),
            ..Default::default()
        };
        Ok(Box::new(Request { file: v2::get_line(&self.0, request).map_err(io_error)?, mask }))
    }
}

impl Device for V2 {
    fn info(&self, offset: u32) -> io::Result<LineInfo> {
        let info = v2::get_line_info(&self.0, offset).map_err(io_error)?;
        let holder = info.flags.contains(LineFlags::USED).then(|| String::from(&info.consumer));
        Ok(LineInfo { name: String::from(&info.name), holder })
    }

    fn claim(&self, offsets: &[u32], usage: Usage) -> io::Result<Box<dyn Group>> {
        Ok(self.request(offsets, |mask| config(usage, mask))?)
    }

    fn watch(&self, offset: u32) -> io::Result<Box<dyn WatchedLine>> {
        let flags = PULLED_UP | LineFlags::EDGE_RISING | LineFlags::EDGE_FALLING;
        Ok(self.request(&[offset], |_| LineConfig { flags, ..Default::default() })?)
    }
}

impl AsFd for Request {
    fn as_fd(&self) -> BorrowedFd<'_> {
        self.file.as_fd()
    }
}

impl WatchedLine for Request {
    fn is_high(&self) -> io::Result<bool> {
        Ok(self.get()? != 0)
    }

    fn read_edge(&mut self) -> io::Result<Edge> {
        let mut buffer = [0; size_of::<LineEdgeEvent>() / 8];
        let length = v2::read_event(&self.file, &mut buffer).map_err(io_error)?;
        let event = LineEdgeEvent::from_slice(&buffer[..length]).map_err(io_error)?;
        Ok(Edge { is_rising: event.kind == LineEdgeEventKind::RisingEdge as u32, timestamp_ns: event.timestamp_ns })
    }
}

impl Group for Request {
    fn set(&self, levels: u8) -> io::Result<()> {
        v2::set_line_values(&self.file, &LineValues { bits: u64::from(levels) & self.mask, mask: self.mask })
            .map_err(io_error)
    }

    fn get(&self) -> io::Result<u8> {
        let mut values = LineValues { bits: 0, mask: self.mask };
        v2::get_line_values(&self.file, &mut values).map_err(io_error)?;
        Ok(values.bits as u8)
    }

    fn make_inputs(&self) -> io::Result<()> {
        v2::set_line_config(&self.file, config(Usage::Input, self.mask)).map_err(io_error)
    }

    fn make_outputs(&self, levels: u8) -> io::Result<()> {
        v2::set_line_config(&self.file, config(Usage::Output(levels), self.mask)).map_err(io_error)
    }
}
