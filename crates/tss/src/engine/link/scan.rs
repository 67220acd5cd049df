//! Follows a queue through one step in order of time, for batches whose times are known.
//!
//! Each batch arrives as half a packet at either end and an even stream between them, which is
//! what whole packets at even gaps come to on average. Between two ends the backlog then moves in
//! a straight line. Time runs from 0 to 1 over the step.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::ends::Ends;
use super::level::{Level, Service};
use super::overflow::{Overflow, ScanPoint};
use super::upstream::ConstantLinks;
use crate::batch::Batch;
use crate::bounds::Bounds;
use crate::kernel::{self, Step};
use crate::random::Stream;

#[derive(Debug, Clone, Default)]
pub(super) struct Scan {
    ends: Ends,
    pub overflow: Overflow,
}

/// The input of one scan.
pub(super) struct Arrivals<'a> {
    pub batches: &'a mut [Batch],
    /// Two for each batch, to be filled in: the service that is due before each of its ends.
    pub turns: &'a mut [f64],
    /// The variance of the step's arrivals less its service.
    pub variance: f64,
    pub constant: &'a ConstantLinks,
}

impl Scan {
    /// Moves `level` to the end of the step, and gives the batches that are not small their turns
    /// and their losses. Returns those losses, and the ones that fall on the small batches.
    #[inline]
    pub(super) fn run(
        &mut self,
        level: &mut Level,
        arrivals: Arrivals<'_>,
        service: &Service,
        rng: &mut Stream,
    ) -> (u64, u64) {
        let small = self.ends.sort(arrivals.batches, service);
        let (ends, overflow) = (&self.ends, &mut self.overflow);
        let mut noise = Noise {
            variance: arrivals.variance,
            so_far: 0.0,
        };
        // Up to here no packet can overflow. `Overflow` knows the exact limit.
        let safe = service.buffer + 0.5;
        let (mut backlog, mut now, mut rise) = (level.backlog, 0.0, small - service.packets);
        for position in 0..=ends.len() {
            let (time, end) = ends.get(position);
            let point = |rise: f64| ScanPoint {
                ends,
                position,
                since: now,
                rise,
                small,
                batches: arrivals.batches,
                constant: arrivals.constant,
                service,
            };
            if noise.variance == 0.0 {
                backlog = (backlog + rise * (time - now)).at_least(0.0);
            } else {
                let over;
                (backlog, over) = noise.advance(backlog, (now, time), rise, service, rng);
                overflow.take_from_streams(over, &point(rise), level, rng);
            }
            if backlog > safe {
                backlog = overflow.before_end(backlog, &point(rise), level, rng);
            }
            let Some(end) = end else { break };
            arrivals.turns[end] = level.served + service.packets * time + backlog;
            let (packets, rate) = ends.change(end);
            backlog += packets;
            if backlog > safe {
                backlog = overflow.at_end(backlog, &point(rise), level);
            }
            (now, rise) = (time, rise + rate);
        }
        level.backlog = backlog;
        overflow.settle(arrivals.batches, rng)
    }
}

/// The random part of arrivals less service, which is a Brownian bridge over the step.
struct Noise {
    variance: f64,
    so_far: f64,
}

impl Noise {
    /// The backlog at the second of two times, and what overflowed on the way.
    #[inline(never)]
    fn advance(
        &mut self,
        backlog: f64,
        (from, to): (f64, f64),
        rise: f64,
        service: &Service,
        rng: &mut Stream,
    ) -> (f64, f64) {
        let (span, rate) = (to - from, rise + service.packets);
        if span == 0.0 || backlog == 0.0 && rate < 1e-9 {
            return (backlog, 0.0);
        }
        let (variance, share) = (self.variance * span, span / (1.0 - from));
        let deviation = (variance * (1.0 - share)).max(0.0).sqrt();
        let change = deviation * rng.sample::<f64, _>(StandardNormal) - self.so_far * share;
        self.so_far += change;
        let (arrivals, limit) = (rate * span + change, service.buffer + 1.0);
        let step = Step {
            held: backlog.min(limit),
            limit,
            arrivals: arrivals.max(0.0),
            arrival_scv: 0.0,
            service: service.packets * span + (-arrivals).max(0.0),
            mean_service: service.mean * span,
            service_scv: 0.0,
        };
        let outcome = kernel::bridge_with_variance(&step, variance, rng);
        (outcome.held, outcome.lost + backlog - step.held)
    }
}
