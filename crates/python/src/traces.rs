//! Packet traces, from files or arrays.

use std::path::PathBuf;
use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use traces::{DateOrder, Filter, Flaw, Reader, Recording, TimeUnit, Trace};

use crate::error::{Context, Failure, Outcome, choice};
use crate::files::{explain, open, reading, table_format};
use crate::values::{Array, Fields, Finding, Floats, columns, owned, set};
use crate::work::{self, Callback};

/// The arguments of `Trace.read`.
#[derive(Default, FromPyObject)]
#[pyo3(from_item_all)]
struct Options {
    time_column: Option<String>,
    size_column: Option<String>,
    time_unit: Option<String>,
    gaps: bool,
    date_order: Option<String>,
    separator: Option<String>,
    decimal: Option<String>,
    interface: Option<u32>,
    stream: Option<usize>,
    src: Vec<String>,
    dst: Vec<String>,
    port: Vec<u16>,
    protocol: Vec<String>,
    vlan: Vec<u16>,
    mtu: Option<u32>,
    ingress: Option<String>,
    as_captured: bool,
}

impl Options {
    fn filter(&self) -> Outcome<Filter> {
        let mut filter = Filter::new();
        for address in &self.src {
            filter = filter.with_source(address.parse().for_argument("src")?);
        }
        for address in &self.dst {
            filter = filter.with_destination(address.parse().for_argument("dst")?);
        }
        for protocol in &self.protocol {
            filter = filter.with_protocol(protocol.parse().for_argument("protocol")?);
        }
        let filter = self.port.iter().copied().fold(filter, Filter::with_port);
        Ok(self.vlan.iter().copied().fold(filter, Filter::with_vlan))
    }

    fn reader(self) -> Outcome<Reader> {
        let format = table_format(self.separator.as_deref(), self.decimal.as_deref())?;
        let mut reader = Reader::new()
            .with_format(format)
            .with_filter(self.filter()?);
        reader = set(reader, self.time_column, Reader::with_time_column);
        reader = set(reader, self.size_column, Reader::with_size_column);
        reader = set(reader, self.interface, Reader::with_interface);
        if let Some(name) = self.time_unit {
            let units = [
                ("s", TimeUnit::Seconds),
                ("ms", TimeUnit::Milliseconds),
                ("us", TimeUnit::Microseconds),
                ("ns", TimeUnit::Nanoseconds),
            ];
            reader = reader.with_time_unit(choice("time_unit", &name, &units)?);
        }
        if let Some(name) = self.date_order {
            let orders = [("dmy", DateOrder::DayFirst), ("mdy", DateOrder::MonthFirst)];
            reader = reader.with_date_order(choice("date_order", &name, &orders)?);
        }
        if let Some(bytes) = self.mtu {
            reader = reader.with_mtu(bytes).for_argument("mtu")?;
        }
        if let Some(text) = self.ingress {
            let link = text.parse::<sizing::Link>().for_argument("ingress")?;
            let rate = link.bits_per_second().ok_or("give bits a second");
            reader = reader.with_ingress(rate.for_argument("ingress")?)?;
        }
        if self.gaps {
            reader = reader.with_gaps();
        }
        Ok(match self.as_captured {
            true => reader.without_repairs(),
            false => reader,
        })
    }
}

/// The flaws of a trace, with the argument that bears on each.
pub fn flaws(findings: &[traces::Finding]) -> Vec<Finding> {
    let worded = |finding: &traces::Finding| {
        let hint = match finding.flaw() {
            _ if !finding.is_repaired() => "",
            Flaw::SeveralStreams { .. } => " (Trace.read(stream=...) keeps one)",
            Flaw::Offloaded { ingress: None, .. } => " (Trace.read(ingress=...) gives their rate)",
            _ => "",
        };
        (finding.kind(), format!("{finding}{hint}"))
    };
    findings.iter().map(worded).collect()
}

#[pyclass(frozen, module = "teletraffic_rs._native")]
pub struct Traffic {
    pub traffic: Arc<traces::Traffic>,
    /// What the reader had to assume.
    pub readings: Vec<Finding>,
}

#[pymethods]
impl Traffic {
    /// There is at least one piece.
    #[staticmethod]
    fn read(
        py: Python<'_>,
        pieces: Vec<PathBuf>,
        options: Option<Options>,
        progress: Callback<'_>,
    ) -> Outcome<Self> {
        let options = options.unwrap_or_default();
        let (stream, mut reader) = (options.stream, options.reader()?);
        work::run(py, progress, move |watch| {
            let mut readings = Vec::new();
            for path in &pieces {
                let read = reader.read(open(path, watch)?);
                reader = read.map_err(|error| explain(path, error))?;
                let new = &reader.warnings()[readings.len()..];
                readings.extend(new.iter().map(|warning| reading(path, warning)));
            }
            let repaired = reader.finish().and_then(Recording::repair);
            let mut traffic = repaired.map_err(|error| explain(&pieces[0], error))?;
            if let Some(wanted) = stream {
                let streams = traffic.streams().len();
                let only = wanted.checked_sub(1).and_then(|index| traffic.only(index));
                traffic = only.ok_or_else(|| {
                    Failure::new(format!("stream: give 1 to {streams}, not {wanted}"))
                })?;
            }
            let traffic = Arc::new(traffic);
            Ok(Self { traffic, readings })
        })
    }

    #[staticmethod]
    fn from_arrays(
        times: Floats<'_>,
        sizes: Option<PyReadonlyArray1<'_, u32>>,
        as_captured: bool,
    ) -> Outcome<Self> {
        let (py, times) = (times.py(), owned(&times));
        let sizes = sizes.map(|sizes| sizes.as_array().to_vec());
        work::run(py, None, move |_| {
            let trace = match sizes {
                Some(sizes) => Trace::new(&times, &sizes)?,
                None => Trace::from_times(&times)?,
            };
            let traffic = Arc::new(match as_captured {
                true => trace.into(),
                false => Recording::from(trace).repair()?,
            });
            let readings = Vec::new();
            Ok(Self { traffic, readings })
        })
    }

    fn findings(&self) -> Vec<Finding> {
        [self.readings.clone(), flaws(&self.traffic.findings())].concat()
    }

    fn streams<'py>(&self, py: Python<'py>) -> Outcome<Fields<'py>> {
        Ok(columns!(py, self.traffic.streams(), |stream|
            name: stream.name().unwrap_or_default(),
            packets: stream.trace().packets(),
            bytes: stream.trace().bytes(),
            duration_s: stream.trace().duration(),
        ))
    }

    fn times<'py>(&self, py: Python<'py>) -> Outcome<Array<'py>> {
        Ok(Vec::from_iter(self.only()?.times()).into_pyarray(py))
    }

    /// Wide and signed, so that sums and differences do not wrap around.
    fn sizes<'py>(&self, py: Python<'py>) -> Outcome<Option<Bound<'py, PyArray1<i64>>>> {
        let widened = |sizes: &[u32]| Vec::from_iter(sizes.iter().copied().map(i64::from));
        Ok(self
            .only()?
            .sizes()
            .map(|sizes| widened(sizes).into_pyarray(py)))
    }
}

impl Traffic {
    fn only(&self) -> Outcome<&Trace> {
        match self.traffic.streams() {
            [only] => Ok(only.trace()),
            several => Err(Failure::new(format!(
                "the trace has {} streams, which share no queue; keep one with Trace.read(stream=...)",
                several.len()
            ))),
        }
    }
}
