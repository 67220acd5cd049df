//! A trace's traffic over time.

use traces::Trace;

use crate::error::Error;
use crate::output::plot::{Axis, Panel, Series};
use crate::output::{Cell, cells, format_number};

/// The most intervals that a trace is cut into.
const MAX_INTERVALS: usize = 10_000_000;

/// The packets and bytes of each whole interval. A last, partial one would understate the rate.
pub(super) struct Intervals {
    pub interval: f64,
    has_sizes: bool,
    counts: Vec<(u64, u64)>,
}

impl Intervals {
    pub fn new(trace: &Trace, interval: Option<f64>) -> Result<Self, Error> {
        let interval = interval.unwrap_or_else(|| round_interval(trace));
        // The nudge keeps a packet at 0.3 s out of the interval that ends there.
        let index = |time: f64| (time / interval * (1.0 + 4.0 * f64::EPSILON)) as usize;
        let intervals = index(trace.duration());
        if intervals > MAX_INTERVALS {
            let least = format_number(trace.duration() / MAX_INTERVALS as f64 * 1.001);
            let problem = format!("the trace would have more than {MAX_INTERVALS} intervals");
            return Err(
                Error::argument("--interval", problem).remedy(format!("give at least {least}"))
            );
        }
        let mut counts = vec![(0, 0); intervals];
        for (packet, time) in trace.times().enumerate() {
            if let Some((packets, bytes)) = counts.get_mut(index(time)) {
                *packets += 1;
                *bytes += trace.sizes().map_or(0, |sizes| sizes[packet].into());
            }
        }
        Ok(Self {
            interval,
            has_sizes: trace.sizes().is_some(),
            counts,
        })
    }

    /// Dividing gives 0.3 where multiplying gives 0.30000000000000004.
    fn start(&self, index: usize) -> f64 {
        index as f64 / self.interval.recip()
    }

    /// Bits a second, or without sizes packets a second.
    pub fn rates(&self) -> impl Iterator<Item = f64> {
        let amount =
            |&(packets, bytes): &(u64, u64)| if self.has_sizes { 8 * bytes } else { packets };
        self.counts
            .iter()
            .map(move |count| amount(count) as f64 / self.interval)
    }

    pub fn rows(&self) -> impl Iterator<Item = [Cell; 4]> {
        let rows = self.counts.iter().zip(self.rates()).enumerate();
        rows.map(|(index, (&(packets, bytes), rate))| {
            cells![
                self.start(index),
                packets,
                self.has_sizes.then_some(bytes),
                self.has_sizes.then_some(rate)
            ]
        })
    }

    /// `mean_rate` is in the unit of the [`rates`](Self::rates).
    pub fn panel(&self, mean_rate: Option<f64>) -> Panel {
        let (label, unit) = if self.has_sizes {
            ("rate (Mbps)", 1e6)
        } else {
            ("rate (packets/s)", 1.0)
        };
        let rates = self.rates().chain(self.rates().last()).enumerate();
        let steps = Series::steps(rates.map(|(index, rate)| (self.start(index), rate / unit)));
        Panel::new(Axis::linear("time (s)"), Axis::linear(label).including(0.0))
            .with(steps.label(format!("over {} s", format_number(self.interval))))
            .with(
                Series::horizontal(mean_rate.unwrap_or(f64::NAN) / unit)
                    .label("mean")
                    .color(1),
            )
    }
}

/// The least of 1, 2 or 5 times a power of ten that gives at most 1000 intervals, of 10 packets on average.
fn round_interval(trace: &Trace) -> f64 {
    if trace.duration() == 0.0 {
        return 1.0;
    }
    let least = trace.duration() / (trace.packets() as f64 / 10.0).clamp(3.0, 1000.0);
    let exponent = least.log10().floor();
    let round = [1, 2, 5, 10]
        .into_iter()
        .filter_map(|factor| format!("{factor}e{exponent}").parse().ok());
    round
        .into_iter()
        .find(|&interval| interval >= least)
        .unwrap_or(least)
}
