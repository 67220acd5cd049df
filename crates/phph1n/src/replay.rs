//! A recorded trace, sent through the queue packet by packet.

use crate::{Error, MAX_CAPACITY, Sizing, error, search};

const LOAD_TOLERANCE: f64 = 1e-6;

/// How far apart, relative to their size, two equal times can come out.
const ROUNDING: f64 = f64::EPSILON;

/// How many capacities in a row must miss a target before smaller ones are not tried. With mixed
/// sizes, one more place can admit a long packet and so lose more short ones.
const MISSES_IN_A_ROW: usize = 12;

/// A trace and the link that serves it.
///
/// The link starts empty. A packet that arrives just as another leaves finds that place free, and
/// two times that differ only by the rounding of floating point count as one.
///
/// ```
/// // Three packets of 1,000 bytes at once, on a link of 1,000 bytes a second.
/// let (times, sizes) = ([0.0, 0.0, 0.0, 9.0], [1000.0; 4]);
/// let replay = phph1n::Replay::new(&times, &sizes, 1000.0)?;
/// assert_eq!(replay.run(2)?.lost(), 1);
/// assert_eq!(replay.smallest_capacity(0.01)?.capacity(), 3);
/// # Ok::<(), phph1n::Error>(())
/// ```
#[derive(Debug, Clone, Copy)]
pub struct Replay<'a> {
    times: &'a [f64],
    sizes: &'a [f64],
    rate: f64,
    total_size: f64,
}

/// What a replay at one capacity gave.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ReplayOutcome {
    packets: usize,
    lost: usize,
    total_wait: f64,
    longest_wait: f64,
}

impl ReplayOutcome {
    /// The number of packets lost.
    pub fn lost(&self) -> usize {
        self.lost
    }

    /// The share of packets lost.
    pub fn loss_probability(&self) -> f64 {
        self.lost as f64 / self.packets as f64
    }

    /// The mean time from an accepted packet's arrival to the start of its service.
    pub fn mean_wait(&self) -> f64 {
        self.total_wait / (self.packets - self.lost) as f64
    }

    /// The longest such time.
    pub fn longest_wait(&self) -> f64 {
        self.longest_wait
    }
}

impl<'a> Replay<'a> {
    /// Packets with these arrival times and sizes, on a link that sends `rate` units of size per
    /// unit of time.
    ///
    /// # Errors
    ///
    /// The trace is empty, the lists differ in length, times decrease, a size is negative, a value
    /// is not finite, all sizes are 0, or as for [`with_rate`](Self::with_rate).
    pub fn new(times: &'a [f64], sizes: &'a [f64], rate: f64) -> Result<Self, Error> {
        if times.is_empty() || times.len() != sizes.len() {
            return Err(Error::TraceLength {
                times: times.len(),
                sizes: sizes.len(),
            });
        }
        let is_bad = |index: &usize| {
            !((times[*index] - times[0]).is_finite()
                && times[*index] >= times[index.saturating_sub(1)])
        };
        if let Some(index) = (0..times.len()).find(is_bad) {
            return Err(Error::InvalidTime {
                index,
                time: times[index],
            });
        }
        if let Some(index) = sizes
            .iter()
            .position(|size| !(*size >= 0.0 && size.is_finite()))
        {
            return Err(Error::InvalidSize {
                index,
                size: sizes[index],
            });
        }
        Self {
            times,
            sizes,
            rate,
            total_size: sizes.iter().sum(),
        }
        .with_rate(rate)
    }

    /// The same trace on a link of another rate.
    ///
    /// # Errors
    ///
    /// The rate is not positive and finite, or the time to send the trace overflows or underflows.
    pub fn with_rate(self, rate: f64) -> Result<Self, Error> {
        let busy_time = self.total_size / error::positive("the link rate", rate)?;
        error::positive("the time to send all packets", busy_time)?;
        error::positive(
            "the total of all waits",
            busy_time * self.times.len() as f64,
        )?;
        Ok(Self { rate, ..self })
    }

    /// The offered load: the time to send all packets, over the time from the first to the last.
    /// It is infinite if they all come at once.
    pub fn load(&self) -> f64 {
        self.total_size / self.rate / (self.times[self.times.len() - 1] - self.times[0])
    }

    /// Sends the trace through a queue of this capacity, counting the packet in service.
    ///
    /// # Errors
    ///
    /// The capacity is 0 or above [`MAX_CAPACITY`].
    pub fn run(&self, capacity: usize) -> Result<ReplayOutcome, Error> {
        let (mut total_wait, mut longest_wait) = (0.0, 0.0);
        let lost = self.lost(error::capacity(capacity)?, usize::MAX, |wait| {
            total_wait += wait;
            longest_wait = wait.max(longest_wait);
        });
        Ok(ReplayOutcome {
            packets: self.times.len(),
            lost,
            total_wait,
            longest_wait,
        })
    }

    /// The wait that this share of the accepted packets does not exceed.
    ///
    /// # Errors
    ///
    /// The capacity is out of range, or the probability is not between 0 and 1.
    pub fn wait_quantile(&self, capacity: usize, probability: f64) -> Result<f64, Error> {
        error::probability("the quantile's probability", probability)?;
        let mut waits = Vec::with_capacity(self.times.len());
        self.lost(error::capacity(capacity)?, usize::MAX, |wait| {
            waits.push(wait)
        });
        let rank = (probability * waits.len() as f64).ceil() as usize;
        Ok(*waits.select_nth_unstable_by(rank - 1, f64::total_cmp).1)
    }

    /// The smallest capacity that loses at most `loss_target` of the packets.
    ///
    /// A replay's loss does not fall strictly with capacity. The search bisects, then tries
    /// smaller capacities until twelve in a row miss the target.
    ///
    /// # Errors
    ///
    /// The target is not between 0 and 1, or needs more than [`MAX_CAPACITY`].
    pub fn smallest_capacity(&self, loss_target: f64) -> Result<Sizing, Error> {
        let target = error::probability("the loss target", loss_target)?;
        let packets = self.times.len() as f64;
        let give_up_after = (target * packets) as usize + 1;
        let meets = |capacity| self.lost(capacity, give_up_after, drop) as f64 / packets <= target;
        let (mut missing, mut capacity) = (0, 1);
        while !meets(capacity) {
            if capacity == MAX_CAPACITY {
                return Err(Error::CapacityAboveLimit {
                    target,
                    loss: self.run(capacity)?.loss_probability(),
                });
            }
            (missing, capacity) = (capacity, MAX_CAPACITY.min(4 * capacity));
        }
        while capacity - missing > 1 {
            let middle = missing.midpoint(capacity);
            *(if meets(middle) {
                &mut capacity
            } else {
                &mut missing
            }) = middle;
        }
        while let Some(smaller) = (1..capacity)
            .rev()
            .take(MISSES_IN_A_ROW)
            .find(|&smaller| meets(smaller))
        {
            capacity = smaller;
        }
        Ok(Sizing {
            capacity,
            loss_probability: self.run(capacity)?.loss_probability(),
        })
    }

    /// The highest offered load, reached by changing the link's rate, at which this capacity
    /// loses at most `loss_target` of the packets.
    ///
    /// # Errors
    ///
    /// An argument is out of range, all packets come at once, or no load or every load meets
    /// the target.
    pub fn highest_load(&self, capacity: usize, loss_target: f64) -> Result<f64, Error> {
        let target = error::probability("the loss target", loss_target)?;
        let offered_rate = self.rate * error::positive("the trace's load", self.load())?;
        search::highest_load(target, LOAD_TOLERANCE, |load| {
            Ok(self
                .with_rate(offered_rate / load)?
                .run(capacity)?
                .loss_probability())
        })
    }

    /// Counts losses, stopping once they pass `limit`, and reports each accepted packet's wait.
    fn lost(&self, capacity: usize, limit: usize, mut accepted: impl FnMut(f64)) -> usize {
        // There is room if the packet accepted `capacity` places earlier has left.
        let mut departures = vec![0.0; capacity.min(self.times.len())];
        let (mut oldest, mut free_at, mut lost) = (0, 0.0, 0);
        // Departures count from the start of their busy period, so that roundings do not add up.
        let (mut busy_since, mut busy_size) = (0.0, 0.0);
        for (stamp, size) in self.times.iter().zip(self.sizes) {
            let time = stamp - self.times[0];
            let latest = time + ROUNDING * (stamp.abs() + time);
            if departures[oldest] > latest {
                lost += 1;
                if lost > limit {
                    break;
                }
                continue;
            }
            if free_at <= latest {
                (busy_since, busy_size, free_at) = (time, 0.0, time);
            }
            accepted(free_at - time);
            busy_size += size;
            free_at = busy_since + busy_size / self.rate;
            departures[oldest] = free_at;
            oldest = if oldest + 1 == departures.len() {
                0
            } else {
                oldest + 1
            };
        }
        lost
    }
}
