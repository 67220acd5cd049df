use crate::queue::largest_buffer;
use crate::search::{Search, Trial};
use crate::{Arrivals, Error, Queue, growth};

/// A limit on the levels times sizes spent on trying buffers that are just too small for one of the
/// sizes. It comes to a fraction of a second.
const SCAN_BUDGET: f64 = 5e7;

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
    /// The search jumps ahead by the rate at which the loss decays, so it solves only a few queues.
    ///
    /// With a mix of sizes the loss can rise where one more byte lets a larger packet in, so the
    /// last buffer that shuts out each size is tried too. With hundreds of sizes and a target of
    /// several percent that would take long, and the result is then one that meets the target
    /// where a byte less does not.
    ///
    /// ```
    /// let queue = discrete::Queue::new(discrete::Arrivals::new(0.9, 1500)?, 0)?;
    /// assert_eq!(queue.smallest_buffer(1e-6)?.buffer() / 1500, 56); // packets
    /// # Ok::<(), discrete::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Unless 0 < `loss_target` < 1, and [`Error::Unreachable`] if no buffer within the limits is
    /// enough, as when an overload alone loses more.
    pub fn smallest_buffer(&self, loss_target: f64) -> Result<Sizing, Error> {
        let (buffer, loss_probability) = smallest_buffer(self.arrivals(), loss_target)?;
        Ok(Sizing {
            buffer,
            loss_probability,
        })
    }
}

fn loss(arrivals: &Arrivals, buffer: usize) -> Result<f64, Error> {
    Ok(Queue::new(arrivals.clone(), buffer)?
        .solve()?
        .loss_probability())
}

fn smallest_buffer(arrivals: &Arrivals, loss_target: f64) -> Result<Trial, Error> {
    let loss = |buffer| loss(arrivals, buffer);
    let search = Search {
        loss: &loss,
        least: arrivals.sizes()[0].0 - 1,
        packet: arrivals.largest(),
        growth: growth::slotted(arrivals, usize::MAX),
        // An overload loses fewest packets if they are all of the largest size.
        floor: (1.0 - arrivals.load().recip()) * arrivals.mean_packet_bytes()
            / arrivals.largest() as f64,
        limit: largest_buffer(arrivals),
        load: arrivals.load(),
    };
    let found = search.smallest(loss_target);
    let end = match found {
        Ok((buffer, _)) => buffer,
        // Under overload a buffer that shuts the large packets out can lose the fewest.
        Err(Error::Unreachable { .. }) if loss_target >= search.floor => search.limit,
        Err(_) => return found,
    };
    // The loss is taken to rise from a minimum only where a size begins to fit. That is not proved,
    // but a property test checks it on random mixes.
    let (mut shut_out, mut spent) = (1.0, 0.0);
    for (fitting, pair) in (1..).zip(arrivals.sizes().windows(2)) {
        let limit = pair[1].0 - 2;
        shut_out -= pair[0].1;
        if limit >= end || spent > SCAN_BUDGET {
            break;
        }
        // What is shut out is lost. The margin is for rounding in the shares.
        if shut_out <= loss_target + 1e-9 {
            if loss(limit)? <= loss_target {
                return Search { limit, ..search }.smallest(loss_target);
            }
            spent += limit as f64 * f64::from(fitting);
        }
    }
    found
}
