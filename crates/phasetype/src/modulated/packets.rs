//! The trace in units of its own means, and the measures by which its packets are grouped.

use std::ops::Range;

use super::clusters::Point;
use crate::{Error, check};

/// All packets but the first, each with the gap before it, in mean gaps and mean sizes.
pub(super) struct Packets<'a> {
    times: &'a [f64],
    pub sizes: &'a [f64],
    pub mean_gap: f64,
    pub mean_size: f64,
}

impl<'a> Packets<'a> {
    pub fn new(times: &'a [f64], sizes: &'a [f64]) -> Result<Self, Error> {
        check::length("the sizes", times.len(), sizes.len())?;
        check::samples(sizes, 2)?;
        sizes
            .iter()
            .try_for_each(|&size| check::positive("a packet's size", size).map(drop))?;
        times
            .windows(2)
            .try_for_each(|pair| check::not_negative("a gap", pair[1] - pair[0]).map(drop))?;
        let count = (times.len() - 1) as f64;
        let mean_gap =
            check::positive("the trace's duration", times[times.len() - 1] - times[0])? / count;
        let mean_size = check::positive("the total size", sizes[1..].iter().sum())? / count;
        if !(mean_gap.is_normal() && mean_size.is_normal()) {
            return Err(Error::OutOfRange {
                what: "the trace's mean gap or size",
            });
        }
        Ok(Self {
            times,
            sizes: &sizes[1..],
            mean_gap,
            mean_size,
        })
    }

    pub fn gap(&self, packet: usize) -> f64 {
        self.time(packet..packet + 1)
    }

    pub fn size(&self, packet: usize) -> f64 {
        self.sizes[packet] / self.mean_size
    }

    pub fn time(&self, packets: Range<usize>) -> f64 {
        (self.times[packets.end] - self.times[packets.start]) / self.mean_gap
    }

    pub fn work(&self, packets: Range<usize>) -> f64 {
        self.sizes[packets].iter().sum::<f64>() / self.mean_size
    }

    /// For each packet, the backlog that a link of `multiple` times the mean rate would have before
    /// it, and the same with time reversed.
    pub fn bursts(&self, multiple: f64) -> Vec<Point> {
        let mut points = vec![[0.0; 2]; self.sizes.len()];
        let (per_size, per_time) = (1.0 / self.mean_size, multiple / self.mean_gap);
        let excess = |packet: usize| {
            self.sizes[packet] * per_size - (self.times[packet + 1] - self.times[packet]) * per_time
        };
        // The cube root lets a burst of 20 packets count beside one of 2,000.
        let compressed = |depth: f64| {
            if depth > 0.0 {
                3.0 * ((1.0 + depth as f32).cbrt() - 1.0)
            } else {
                0.0
            }
        };
        let mut depth: f64 = 0.0;
        for (packet, point) in points.iter_mut().enumerate() {
            point[0] = compressed(depth);
            depth = (depth + excess(packet)).max(0.0);
        }
        depth = 0.0;
        for (packet, point) in points.iter_mut().enumerate().rev() {
            depth = (depth + excess(packet)).max(0.0);
            point[1] = compressed(depth);
        }
        points
    }

    /// For each packet, the rate of its neighbours over the mean rate.
    pub fn local_rates(&self) -> Vec<Point> {
        const NEIGHBOURS: usize = 16;
        const HIGHEST_RATE: f64 = 16.0;
        /// At this weight Poisson noise moves a point by about 1, far too little to cause a change
        /// of regime.
        const WEIGHT: f32 = 12.0;
        let point = |packet: usize| {
            let window =
                packet.saturating_sub(NEIGHBOURS)..self.sizes.len().min(packet + NEIGHBOURS);
            let rate = (self.work(window.clone()) / self.time(window)).min(HIGHEST_RATE);
            [WEIGHT * (rate as f32).sqrt(), 0.0]
        };
        (0..self.sizes.len()).map(point).collect()
    }
}
