//! The rate that a trace offers, and whether an overload lasts.
//!
//! A replay meets any target in a large enough buffer, because the trace ends. That is the answer
//! for one burst, and no answer for traffic that would go on.

use std::cell::OnceCell;

use traces::Trace;

use crate::link::Cost;

/// The seconds that an overload may last and still be a burst: at any load, and at a steep one.
const BURST_SECONDS: [f64; 2] = [0.1, 0.5];
const STEEP_LOAD: f64 = 2.0;

/// A load within this of 1 is 1 but for rounding.
const ROUNDING: f64 = 1e-12;

/// The mean work of a packet over the mean gap; `None` if all packets come at once.
pub(crate) fn mean_rate(trace: &Trace, cost: Cost) -> Option<f64> {
    let (packets, duration) = (trace.packets() as f64, trace.duration());
    (duration > 0.0).then(|| total_work(trace, cost) / packets * (packets - 1.0) / duration)
}

fn total_work(trace: &Trace, cost: Cost) -> f64 {
    let sum = |sizes: &[u32]| sizes.iter().map(|&size| cost.of(size)).sum();
    trace.sizes().map_or(trace.packets() as u64, sum) as f64
}

pub(crate) struct Offered<'a> {
    trace: &'a Trace,
    cost: Cost,
    scale: f64,
    /// Work a second, after scaling.
    pub rate: f64,
    /// The same outside the busiest burst of each length.
    rates_outside: [OnceCell<f64>; 2],
}

impl<'a> Offered<'a> {
    /// A trace without a duration of its own is taken to have this one.
    pub fn new(trace: &'a Trace, cost: Cost, scale: f64, duration: f64) -> Self {
        let rate = mean_rate(trace, cost).unwrap_or_else(|| total_work(trace, cost) / duration);
        Self {
            trace,
            cost,
            scale,
            rate: scale * rate,
            rates_outside: Default::default(),
        }
    }

    /// The share of the work that a link of this rate loses in any buffer, if the traffic goes on.
    pub fn floor(&self, link_rate: f64) -> f64 {
        let load = self.rate / link_rate;
        if load <= 1.0 + ROUNDING {
            return 0.0;
        }
        let kind = usize::from(load >= STEEP_LOAD);
        let outside =
            self.rates_outside[kind].get_or_init(|| self.rate_outside(BURST_SECONDS[kind]));
        // It is a burst only if the rest fits the link and has at most half the rate. Leaving out
        // the busiest stretch lowers the rate of any traffic a little.
        let is_lasting = *outside > link_rate || *outside > 0.5 * self.rate;
        if is_lasting { 1.0 - 1.0 / load } else { 0.0 }
    }

    /// The rate without the busiest stretch of this length; 0 if that is all of the trace.
    fn rate_outside(&self, seconds: f64) -> f64 {
        let rest = self.trace.duration() - seconds;
        if rest <= 0.0 {
            return 0.0;
        }
        let work = |packet| self.cost.of_packet(self.trace, packet);
        let mut leaving = self.trace.times().enumerate().peekable();
        let (mut inside, mut busiest) = (0, 0);
        for (packet, time) in self.trace.times().enumerate() {
            inside += work(packet);
            while let Some((left, _)) = leaving.next_if(|&(_, earlier)| earlier < time - seconds) {
                inside -= work(left);
            }
            busiest = busiest.max(inside);
        }
        self.scale * (total_work(self.trace, self.cost) - busiest as f64) / rest
    }
}
