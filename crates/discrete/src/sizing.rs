use crate::error::require;
use crate::queue::largest_buffer;
use crate::{Arrivals, Error, Queue};

/// The ripples in the loss of a mix stay well within this factor.
const RIPPLE: f64 = 10.0;

/// The most states times sizes to spend on trying buffers one by one: a fraction of a second.
const SCAN_BUDGET: f64 = 1e8;

/// A buffer that meets a loss target.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sizing {
    buffer: usize,
    loss_probability: f64,
}

impl Sizing {
    /// The waiting room, in bytes.
    pub fn buffer(&self) -> usize {
        self.buffer
    }

    /// The loss at that buffer.
    pub fn loss_probability(&self) -> f64 {
        self.loss_probability
    }
}

impl Queue {
    /// The smallest buffer, in bytes, that loses at most a share `loss_target` of the packets. The
    /// queue's own buffer plays no part.
    ///
    /// With a mix of sizes the loss can rise a little where one more byte lets a large packet in.
    /// The buffers below the first answer are therefore tried one by one, as long as that takes a
    /// fraction of a second. For buffers of many packets it would not, and the result is then one
    /// that meets the target where a byte less does not.
    ///
    /// ```
    /// let queue = discrete::Queue::new(discrete::Arrivals::new(0.9, 1500)?, 0)?;
    /// assert_eq!(queue.smallest_buffer(1e-6)?.buffer() / 1500, 56); // packets
    /// # Ok::<(), discrete::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless 0 < `loss_target` < 1, and [`Error::Unreachable`] if no buffer within the limits is
    /// enough, as when an overload alone loses more.
    pub fn smallest_buffer(&self, loss_target: f64) -> Result<Sizing, Error> {
        let buffer = smallest_buffer(self.arrivals(), loss_target)?;
        Ok(Sizing {
            buffer,
            loss_probability: loss(self.arrivals(), buffer)?,
        })
    }
}

fn loss(arrivals: &Arrivals, buffer: usize) -> Result<f64, Error> {
    Ok(Queue::new(arrivals.clone(), buffer)?
        .solve()?
        .loss_probability())
}

fn smallest_buffer(arrivals: &Arrivals, loss_target: f64) -> Result<usize, Error> {
    let loss = |buffer| loss(arrivals, buffer);
    let search = Search {
        loss: &loss,
        least: arrivals.sizes()[0].0 - 1,
        settled: 16 * arrivals.largest(),
        // An overload loses fewest packets if they are all of the largest size.
        floor: (1.0 - arrivals.load().recip()) * arrivals.mean_packet_bytes()
            / arrivals.largest() as f64,
        limit: largest_buffer(arrivals),
        load: arrivals.load(),
    };
    let found = search.smallest(loss_target)?;
    let sizes = arrivals.sizes().len();
    if sizes == 1 {
        return Ok(found);
    }
    let first = search.bisect(search.least, found, RIPPLE * loss_target)?;
    if (found - first) as f64 * found as f64 * sizes as f64 <= SCAN_BUDGET {
        for buffer in first..found {
            if loss(buffer)? <= loss_target {
                return Ok(buffer);
            }
        }
    }
    Ok(found)
}

/// The search for the least size at which a falling loss meets a target.
pub(crate) struct Search<'a> {
    pub(crate) loss: &'a dyn Fn(usize) -> Result<f64, Error>,
    /// Below this size everything is lost.
    pub(crate) least: usize,
    /// From this size on, the logarithm of the loss is convex.
    pub(crate) settled: usize,
    /// No size loses less than this.
    pub(crate) floor: f64,
    pub(crate) limit: usize,
    pub(crate) load: f64,
}

impl Search<'_> {
    pub(crate) fn smallest(&self, target: f64) -> Result<usize, Error> {
        require(
            target > 0.0 && target < 1.0,
            Error::InvalidTarget { target },
        )?;
        let unreachable = Error::Unreachable {
            target,
            load: self.load,
            limit: self.limit,
        };
        require(
            self.load <= 1.0 || target >= self.floor,
            unreachable.clone(),
        )?;
        let (mut low, mut high) = (self.least, self.least.min(self.limit));
        let mut last: Option<(usize, f64)> = None;
        loop {
            let loss = (self.loss)(high)?;
            if loss <= target {
                return self.bisect(low, high, target);
            }
            require(high < self.limit, unreachable.clone())?;
            // A convex curve stays above its secant, so a hopeless search can stop early.
            if let Some((size, earlier)) = last.filter(|&(size, _)| size >= self.settled) {
                let slope = (earlier / loss).ln() / (high - size) as f64;
                let best_gain = slope * (self.limit - high) as f64;
                require(best_gain >= (loss / target).ln(), unreachable.clone())?;
            }
            last = Some((high, loss));
            (low, high) = (high + 1, (2 * high + 1).min(self.limit));
        }
    }

    /// The least size from `low` on that meets `target`, given that `high` does.
    fn bisect(&self, mut low: usize, mut high: usize, target: f64) -> Result<usize, Error> {
        while low < high {
            let middle = low.midpoint(high);
            if (self.loss)(middle)? <= target {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        Ok(high)
    }
}
