//! Which batches lose the packets that find the buffer full: those arriving at that moment.
//!
//! A *stream* is a batch between its first and last packet. Where arrivals have jitter their exact
//! order means little, so a few losses are deferred, and the queue later picks them at random among
//! its latest arrivals.

use rand::RngExt;

use super::ends::Ends;
use super::level::{Level, Service};
use super::upstream::ConstantLinks;
use crate::batch::Batch;
use crate::random::Stream;

/// Up to this many losses at a time are drawn one by one. More are shared in proportion.
const MOST_DRAWS: u64 = 16;

/// Where the scan of a step has got to: the end at `position`.
pub(super) struct ScanPoint<'a> {
    pub ends: &'a Ends,
    pub position: usize,
    /// The time of the end before, and the rate of arrivals less service since then.
    pub since: f64,
    pub rise: f64,
    /// The packets of the step's small batches.
    pub small: f64,
    pub batches: &'a [Batch],
    pub constant: &'a ConstantLinks,
    pub service: &'a Service,
}

/// A batch between its two ends.
#[derive(Debug, Clone, Copy)]
struct Arriving {
    batch: usize,
    began: f64,
    rate: f64,
    /// Its share of a loss, before that is scaled.
    weight: f64,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Overflow {
    /// How many ends have been looked at, and how many streams they leave.
    seen: usize,
    streams: usize,
    /// Those streams. Ones that have ended are removed only when a packet is next lost.
    arriving: Vec<Arriving>,
    ended: Vec<bool>,
    /// The rate that comes from each link of this one's own rate.
    from_same_rate: Vec<(u32, f64)>,
    /// Each batch's losses, and the packets ahead of the first. Empty if there are none.
    losses: Vec<(u32, u32)>,
    small_lost: u64,
    /// The turns of the losses that were deferred.
    pub deferred: Vec<f64>,
}

impl Overflow {
    /// Loses what the streams overflowed since the last end, and returns the backlog.
    #[inline(never)]
    pub(super) fn before_end(
        &mut self,
        backlog: f64,
        at: &ScanPoint<'_>,
        level: &mut Level,
        rng: &mut Stream,
    ) -> f64 {
        self.catch_up(at);
        // Whole packets take the backlog half a packet above the stream's straight line.
        let limit = at.service.buffer + if self.streams > 0 { 0.5 } else { 1.0 };
        self.take_from_streams(backlog - limit, at, level, rng);
        backlog.min(limit)
    }

    /// Loses what does not fit of the packets that arrive at an end, and returns the backlog.
    #[inline(never)]
    pub(super) fn at_end(&mut self, backlog: f64, at: &ScanPoint<'_>, level: &mut Level) -> f64 {
        let end = at.ends.get(at.position).1.unwrap_or_default();
        let (batch, opens) = (&at.batches[end / 2], at.ends.change(end).1 > 0.0);
        let limit = at.service.buffer + if opens { 0.5 } else { 1.0 };
        let mut lost = level.overflow((backlog - limit).max(0.0));
        // No jitter changes the order within one sender's burst, so that loses its tail.
        let is_burst = at.ends.change(end).0 > 2.0;
        if !is_burst && self.defer(lost, 0.0, at, level) {
            lost = 0;
        } else if at.service.can_overflow(batch) {
            lost = self.assign(
                end / 2,
                lost,
                if opens { 0 } else { batch.packets },
                at.batches,
            );
        }
        level.unassigned += lost as f64;
        backlog.min(limit)
    }

    /// Shares an overflow of `over` since the last end among the streams, by their rates.
    #[inline(never)]
    pub(super) fn take_from_streams(
        &mut self,
        over: f64,
        at: &ScanPoint<'_>,
        level: &mut Level,
        rng: &mut Stream,
    ) {
        let lost = if over > 0.0 { level.overflow(over) } else { 0 };
        if lost == 0 {
            return;
        }
        let now = at.ends.get(at.position).0;
        let full_for = (over / at.rise.max(0.0)).min(now - at.since);
        if self.defer(
            lost,
            full_for * (1.0 - rng.random::<f64>() / lost as f64),
            at,
            level,
        ) {
            return;
        }
        self.catch_up(at);
        let total = self.weigh(at);
        let few = lost <= MOST_DRAWS.min(2 * self.arriving.len() as u64);
        let (draws, each) = if few { (lost, 1) } else { (1, lost) };
        let mut left = 0;
        for _ in 0..draws {
            let (mut position, mut taken) = (rng.random::<f64>(), 0);
            for place in 0..self.arriving.len() {
                let stream = self.arriving[place];
                position += each as f64 * stream.weight / total;
                if position >= (taken + 1) as f64 && taken < each {
                    let own = (position as u64).min(each) - taken;
                    let first = now - full_for * (1.0 - rng.random::<f64>() / own as f64);
                    let ahead = ((first - stream.began) * stream.rate + 0.5) as u32;
                    left += self.assign(stream.batch, own, ahead, at.batches);
                    taken += own;
                }
            }
            *if at.small > 0.0 {
                &mut self.small_lost
            } else {
                &mut left
            } += each - taken;
        }
        level.unassigned += left as f64;
    }

    /// Defers a few losses that began this long `ago`, and tells whether it did.
    fn defer(&mut self, lost: u64, ago: f64, at: &ScanPoint<'_>, level: &Level) -> bool {
        if lost > MOST_DRAWS || at.small > 0.0 || !at.service.jittered {
            return false;
        }
        let now = at.ends.get(at.position).0;
        let turn =
            |ago: f64| level.served + at.service.packets * (now - ago) + at.service.buffer + 1.0;
        self.deferred
            .extend((0..lost).map(|index| turn(ago * (index + 1) as f64 / lost as f64)));
        true
    }

    /// Finds the streams that are arriving.
    fn catch_up(&mut self, at: &ScanPoint<'_>) {
        if self.seen == 0 {
            self.ended.clear();
            self.ended.resize(at.batches.len(), false);
        }
        for (time, end) in (self.seen..at.position).map(|position| at.ends.get(position)) {
            let end = end.unwrap_or_default();
            let (batch, rate) = (end / 2, at.ends.change(end).1);
            if rate < 0.0 {
                (self.streams, self.ended[batch]) = (self.streams - 1, true);
            } else if rate > 0.0 {
                self.streams += 1;
                self.arriving.push(Arriving {
                    batch,
                    began: time,
                    rate,
                    weight: rate,
                });
            }
        }
        self.seen = at.position;
    }

    /// Weighs each stream by its chance of finding the last place taken, and returns the sum.
    ///
    /// A packet finds it taken only if another has arrived since the last departure. That other
    /// cannot be from the same link, if that link has the same constant rate as this one.
    fn weigh(&mut self, at: &ScanPoint<'_>) -> f64 {
        let can_overflow = |stream: &Arriving| at.service.can_overflow(&at.batches[stream.batch]);
        self.arriving
            .retain(|stream| !self.ended[stream.batch] && can_overflow(stream));
        let mut all = at.small;
        self.from_same_rate.clear();
        for stream in &self.arriving {
            all += stream.rate;
            let link = at.batches[stream.batch].spaced_by;
            if at.constant.rates_pps.get(link as usize) == Some(&at.service.upstream.own_rate_pps) {
                match self
                    .from_same_rate
                    .iter_mut()
                    .find(|feeder| feeder.0 == link)
                {
                    Some(feeder) => feeder.1 += stream.rate,
                    None => self.from_same_rate.push((link, stream.rate)),
                }
            }
        }
        let mut total = at.small;
        for stream in &mut self.arriving {
            let link = at.batches[stream.batch].spaced_by;
            let own = self.from_same_rate.iter().find(|feeder| feeder.0 == link);
            stream.weight =
                stream.rate * own.map_or(1.0, |feeder| (1.0 - feeder.1 / all).max(1e-6));
            total += stream.weight;
        }
        total
    }

    /// Notes that a batch loses `lost` packets, and returns how many of them it does not have.
    fn assign(&mut self, batch: usize, lost: u64, ahead: u32, batches: &[Batch]) -> u64 {
        self.losses.resize(batches.len(), (0, u32::MAX));
        let losses = &mut self.losses[batch];
        let taken = lost.min((batches[batch].packets - losses.0).into());
        *losses = (losses.0 + taken as u32, losses.1.min(ahead));
        lost - taken
    }

    /// Ends a step: takes the losses out of the batches. Returns their number, and that of the
    /// losses that fall on the small batches.
    #[inline]
    pub(super) fn settle(&mut self, batches: &mut [Batch], rng: &mut Stream) -> (u64, u64) {
        let mut total = 0;
        for (batch, &(lost, ahead)) in batches.iter_mut().zip(&self.losses) {
            if lost > 0 {
                batch.lose(lost, ahead, rng);
                total += u64::from(lost);
            }
        }
        (self.seen, self.streams) = (0, 0);
        self.arriving.clear();
        self.losses.clear();
        (total, std::mem::take(&mut self.small_lost))
    }
}
