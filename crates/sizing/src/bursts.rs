//! The worst bursts of a trace, and the flows that made them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use traces::{Flow, Trace};

use crate::profile::{BusyPeriod, Profile};
use crate::replay::Replay;
use crate::{Error, Link, Question};

/// The rise of one busy period in an unlimited buffer, from its first packet to its peak.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Burst {
    /// The seconds from the first packet of the recording.
    pub start: f64,
    /// The seconds until the peak.
    pub duration: f64,
    /// The packets that arrive until then.
    pub packets: usize,
    /// Their bytes.
    pub bytes: Option<u64>,
    /// The most packets in the buffer.
    pub peak_packets: usize,
    /// The most bytes in the buffer.
    pub peak_bytes: Option<u64>,
    /// The seconds that the link takes to send the peak.
    pub peak_seconds: f64,
    /// Each flow with its share of the bytes, from the largest down. Empty unless the trace was
    /// read [with flows](traces::Reader::with_flows).
    pub flows: Vec<(Flow, f64)>,
}

/// The bursts that fill the buffer of this link the most, up to `count` and from the worst down.
/// A packet that meets no other is no burst.
///
/// ```
/// use sizing::{Link, traces::Trace};
///
/// let trace = Trace::new(&[0.0, 1.0, 1.0, 1.001, 2.0], &[1000; 5])?;
/// let bursts = sizing::bursts(&trace, Link::from_bits_per_second(1e6)?, 5)?;
/// assert_eq!((bursts.len(), bursts[0].start, bursts[0].peak_bytes), (1, 1.0, Some(3000)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// The trace has no sizes and the link counts bits.
pub fn bursts(trace: &Trace, link: Link, count: usize) -> Result<Vec<Burst>, Error> {
    let cost = Question::buffer(link, 0.0)?.cost(trace)?;
    if count == 0 {
        return Ok(Vec::new());
    }
    let profile = Profile::new(&Replay::new(trace, cost, link.rate, 1.0), count);
    let periods = profile
        .highest
        .iter()
        .filter(|period| period.peak.packets > 1);
    Ok(periods
        .map(|period| Burst::new(trace, link, period))
        .collect())
}

impl Burst {
    fn new(
        trace: &Trace,
        link: Link,
        &BusyPeriod {
            first,
            fullest,
            peak,
        }: &BusyPeriod,
    ) -> Self {
        let size = |packet: usize| trace.sizes().map_or(1, |sizes| u64::from(sizes[packet]));
        let (mut bytes, mut by_flow) = (0, BTreeMap::new());
        for packet in first..=fullest {
            bytes += size(packet);
            if let Some(flow) = trace.flow(packet) {
                *by_flow.entry(flow).or_insert(0) += size(packet);
            }
        }
        let mut flows: Vec<(Flow, u64)> = by_flow.into_iter().collect();
        flows.sort_by_key(|&(_, bytes)| Reverse(bytes));
        let (ticks, per_second) = (trace.ticks(), trace.ticks_per_second() as f64);
        Self {
            start: ticks[first] as f64 / per_second,
            duration: (ticks[fullest] - ticks[first]) as f64 / per_second,
            packets: fullest + 1 - first,
            bytes: trace.sizes().map(|_| bytes),
            peak_packets: peak.packets as usize,
            peak_bytes: trace.sizes().map(|_| peak.bytes),
            peak_seconds: if link.counts_packets {
                peak.packets
            } else {
                peak.bytes
            } as f64
                / link.rate,
            flows: flows
                .into_iter()
                .map(|(flow, part)| (flow, part as f64 / bytes as f64))
                .collect(),
        }
    }
}
