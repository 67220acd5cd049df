use std::sync::Arc;

use crate::flow::{Flow, NO_FLOW};
use crate::{Error, MAX_PACKETS};

/// No time is this many ticks from the first, so that sums and differences of times fit.
pub(crate) const MAX_TICKS: i64 = 1 << 62;

/// At least one packet, in order of time.
///
/// Times are whole [ticks](Self::ticks), so that two events at one instant are exactly equal.
#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    pub(crate) ticks: Vec<i64>,
    pub(crate) ticks_per_second: u64,
    /// Empty in a trace of times alone.
    pub(crate) sizes: Vec<u32>,
    /// Indices into `flow_table`; empty if flows were not read.
    pub(crate) flows: Vec<u32>,
    pub(crate) flow_table: Arc<[Flow]>,
    pub(crate) holes: Option<Holes>,
}

/// How idle holes are closed: a gap of `shortest` ticks or more counts as `closed` ticks.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Holes {
    pub shortest: i64,
    pub closed: i64,
}

impl Trace {
    /// A trace of these times in seconds and sizes in bytes, sorted by time.
    ///
    /// Times are rounded to about 15 digits of the largest, but no more coarsely than to a
    /// nanosecond.
    ///
    /// ```
    /// let trace = traces::Trace::new(&[0.1, 0.2, 0.1 + 0.2], &[1500, 64, 1500])?;
    /// assert_eq!(trace.gaps().collect::<Vec<_>>(), [0.1, 0.1]);
    /// # Ok::<(), traces::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The lengths differ, a size is 0, or as for [`from_times`](Self::from_times).
    pub fn new(times: &[f64], sizes: &[u32]) -> Result<Self, Error> {
        if times.len() != sizes.len() {
            return Err(Error::Lengths {
                times: times.len(),
                sizes: sizes.len(),
            });
        }
        if let Some(index) = sizes.iter().position(|&size| size == 0) {
            return Err(Error::ZeroSize {
                packet: index as u64 + 1,
            });
        }
        Self::from_seconds(times, sizes)
    }

    /// A trace of times alone.
    ///
    /// # Errors
    ///
    /// There are no times or more than [`MAX_PACKETS`], or one is not finite or lies more than a
    /// century from the earliest.
    pub fn from_times(times: &[f64]) -> Result<Self, Error> {
        Self::from_seconds(times, &[])
    }

    fn from_seconds(times: &[f64], sizes: &[u32]) -> Result<Self, Error> {
        if times.len() > MAX_PACKETS {
            return Err(too_many_packets());
        }
        if let Some(&value) = times.iter().find(|time| !time.is_finite()) {
            return Err(Error::OutOfRange {
                what: "a time",
                expected: "finite",
                value,
            });
        }
        let first = times
            .iter()
            .copied()
            .reduce(f64::min)
            .ok_or(Error::NoPackets)?;
        if let Some(index) = times
            .iter()
            .position(|time| (time - first) * 1e9 >= MAX_TICKS as f64)
        {
            return Err(Error::TimeOutOfRange {
                packet: index as u64 + 1,
            });
        }
        let longest = times
            .iter()
            .fold(0.0_f64, |longest, time| longest.max(time.abs()));
        let ticks_per_second = resolution(longest);
        let tick = |time: &f64| ((time - first) * ticks_per_second as f64).round() as i64;
        let mut trace = Self {
            ticks: times.iter().map(tick).collect(),
            ticks_per_second,
            sizes: sizes.to_vec(),
            flows: Vec::new(),
            flow_table: Arc::new([]),
            holes: None,
        };
        trace.sort();
        Ok(trace)
    }

    /// The number of packets.
    pub fn packets(&self) -> usize {
        self.ticks.len()
    }

    /// The size of each packet; `None` in a trace of times alone.
    #[inline]
    pub fn sizes(&self) -> Option<&[u32]> {
        Some(&self.sizes[..]).filter(|sizes| !sizes.is_empty())
    }

    /// The sum of the sizes.
    pub fn bytes(&self) -> Option<u64> {
        Some(self.sizes()?.iter().copied().map(u64::from).sum())
    }

    /// The time of each packet from the first of the recording, with idle holes left open.
    pub fn ticks(&self) -> &[i64] {
        &self.ticks
    }

    /// The ticks in a second: a billion, or a higher power of ten for finer times.
    pub fn ticks_per_second(&self) -> u64 {
        self.ticks_per_second
    }

    /// The seconds between successive packets. An idle hole that was closed counts as a mean gap.
    pub fn gaps(&self) -> impl ExactSizeIterator<Item = f64> + Clone + '_ {
        self.gap_ticks().map(|gap| self.seconds(gap))
    }

    /// The seconds from the first packet to each, as the sum of the [`gaps`](Self::gaps).
    pub fn times(&self) -> impl Iterator<Item = f64> + Clone + '_ {
        let later = self.gap_ticks().scan(0, |time, gap| {
            *time += gap;
            Some(self.seconds(*time))
        });
        std::iter::once(0.0).chain(later)
    }

    /// The last of the [`times`](Self::times). It may be zero.
    pub fn duration(&self) -> f64 {
        self.seconds(match self.holes {
            Some(_) => self.gap_ticks().sum(),
            None => self.ticks[self.packets() - 1] - self.ticks[0],
        })
    }

    /// The flow of the packet with this index, if [flows were read](crate::Reader::with_flows)
    /// and it has IP addresses.
    pub fn flow(&self, packet: usize) -> Option<Flow> {
        let index = *self.flows.get(packet).filter(|&&index| index != NO_FLOW)?;
        Some(self.flow_table[index as usize])
    }

    #[inline]
    pub(crate) fn seconds(&self, ticks: i64) -> f64 {
        ticks as f64 / self.ticks_per_second as f64
    }

    pub(crate) fn gap_ticks(&self) -> impl ExactSizeIterator<Item = i64> + Clone + '_ {
        self.ticks
            .windows(2)
            .map(|pair| self.closed_gap(pair[1] - pair[0]))
    }

    /// The ticks that a gap counts as once idle holes are closed.
    #[inline]
    pub(crate) fn closed_gap(&self, gap: i64) -> i64 {
        match self.holes {
            Some(holes) if gap >= holes.shortest => holes.closed,
            _ => gap,
        }
    }

    /// Sorts by time, keeping the order of equal times. Returns the former index of each packet,
    /// unless all were in order.
    pub(crate) fn sort(&mut self) -> Option<Vec<u32>> {
        if self.ticks.is_sorted() {
            return None;
        }
        let mut order: Vec<u32> = (0..self.packets() as u32).collect();
        order.sort_by_key(|&packet| self.ticks[packet as usize]);
        self.ticks.sort_unstable();
        reorder(&mut self.sizes, &order);
        reorder(&mut self.flows, &order);
        Some(order)
    }
}

/// Puts the column in this order, unless it is empty.
pub(crate) fn reorder<T: Copy>(column: &mut Vec<T>, order: &[u32]) {
    if !column.is_empty() {
        *column = order
            .iter()
            .map(|&packet| column[packet as usize])
            .collect();
    }
}

/// The ticks in a second for times up to `longest`. Digits past the fifteenth are the rounding
/// errors of the program that made the times, and would decide ties at random.
pub(crate) fn resolution(longest: f64) -> u64 {
    let mut finer = (10..=18).rev().map(|power| 10_u64.pow(power));
    finer
        .find(|&ticks| longest * ticks as f64 <= 1e15)
        .unwrap_or(1_000_000_000)
}

pub(crate) fn too_many_packets() -> Error {
    Error::TooMany {
        what: "packets",
        limit: MAX_PACKETS,
    }
}
