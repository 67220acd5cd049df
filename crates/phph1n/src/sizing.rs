//! From a target back to a capacity, a load or a number of servers.

use std::ops::ControlFlow;

use crate::direct::saturated_load;
use crate::progress::{self, Observer, Progress};
use crate::queue::Room;
use crate::{Error, Losses, MAX_CAPACITY, Overflow, Queue, Sizing, Target, error, search};

const LOAD_TOLERANCE: f64 = 1e-9;

impl Queue {
    /// The smallest capacity whose loss is at most `loss_target`, and at least the number of
    /// servers. The queue's own capacity plays no part.
    ///
    /// # Errors
    ///
    /// The target is not between 0 and 1, lies below the loss that an overloaded queue has at any
    /// capacity, or needs more than [`MAX_CAPACITY`]; arrivals are blocked; or a constant service
    /// sees more arrivals than [`MAX_COUNT_STATES`](crate::MAX_COUNT_STATES) allows.
    pub fn smallest_capacity(&self, loss_target: f64) -> Result<Sizing, Error> {
        self.smallest_capacity_with_progress(loss_target, progress::ignore)
    }

    /// As [`smallest_capacity`](Self::smallest_capacity), calling `observer` for every capacity
    /// that falls short, until the search jumps ahead.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`] if the observer breaks.
    pub fn smallest_capacity_with_progress(
        &self,
        loss_target: f64,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<Sizing, Error> {
        if self.overflow() == Overflow::Blocked {
            return Err(Error::NothingIsLost);
        }
        let target = error::probability("the loss target", loss_target)?;
        let floor = 1.0 - 1.0 / saturated_load(self);
        // At a load of exactly 1, rounding must not pass for a floor.
        if target <= floor && floor > 1e-12 && self.patience().is_none() {
            return Err(Error::LossFloor { target, floor });
        }
        // Even the longest line abandons only so fast.
        let abandoning = self
            .patience()
            .map(|mean| MAX_CAPACITY as f64 / mean / self.arrival_rate());
        if let Some(loss) = abandoning
            .map(|share| floor - share)
            .filter(|&loss| loss > target)
        {
            return Err(Error::CapacityAboveLimit { target, loss });
        }
        let mut losses = Losses::new(self)?;
        losses.advance_to(self.servers() - 1, &mut observer)?;
        search::smallest_capacity(losses, target, &mut observer)
    }

    /// The highest offered load at which this queue meets `target`, to a relative 1e-9. The load
    /// changes as in [`with_load`](Self::with_load).
    ///
    /// ```
    /// use phph1n::{PhaseType, Queue, Target};
    ///
    /// let time = PhaseType::exponential_with_mean(1.0)?;
    /// let queue = Queue::new(time.clone(), time, 500)?;
    /// assert!((queue.highest_load(Target::MeanSojourn(5.0))? - 0.8).abs() < 1e-8);
    /// # Ok::<(), phph1n::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The target is out of range, or has no meaning for this queue, as a loss has none with an
    /// infinite capacity; no load from 1e-12 to 1e12 meets it, or all do; or a queue that is tried
    /// cannot be built or solved, unless that is because it grows without end.
    pub fn highest_load(&self, target: Target) -> Result<f64, Error> {
        self.highest_load_with_progress(target, progress::ignore)
    }

    /// As [`highest_load`](Self::highest_load), calling `observer` along the levels. Progress
    /// starts anew for each load that is tried, usually about a dozen.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`] if the observer breaks.
    pub fn highest_load_with_progress(
        &self,
        target: Target,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<f64, Error> {
        let bound = target.bound(self)?;
        search::highest_load(bound, LOAD_TOLERANCE, |load| {
            target.measure(&self.clone().with_load(load)?, &mut observer)
        })
    }

    /// The fewest servers that meet `target` at this queue's arrival rate. Its own number of
    /// servers plays no part. A [waiting room](Self::with_waiting_room) keeps its size, so the
    /// capacity then grows with the servers.
    ///
    /// ```
    /// use phph1n::{PhaseType, Queue, Target};
    ///
    /// // A call every 18 s, of 180 s each: 80% are to be answered within 20 s.
    /// let gaps = PhaseType::exponential_with_mean(18.0)?;
    /// let calls = Queue::general(gaps, PhaseType::exponential_with_mean(180.0)?)?;
    /// assert_eq!(calls.fewest_servers(Target::ServiceLevel { share: 0.8, within: 20.0 })?, 14);
    /// // If nobody can wait, 1% may get the busy tone.
    /// assert_eq!(calls.with_waiting_room(0)?.fewest_servers(Target::Loss(0.01))?, 18);
    /// # Ok::<(), phph1n::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The target is out of range, or has no meaning for this queue; it is not met by the most
    /// servers that the capacity, the limits on states or a constant service allow; or a queue that
    /// is tried cannot be solved, unless that is because it grows too long.
    pub fn fewest_servers(&self, target: Target) -> Result<usize, Error> {
        self.fewest_servers_with_progress(target, progress::ignore)
    }

    /// As [`fewest_servers`](Self::fewest_servers), calling `observer` along the levels. Progress
    /// starts anew for each number of servers that is tried.
    ///
    /// # Errors
    ///
    /// Also [`Error::Cancelled`] if the observer breaks.
    pub fn fewest_servers_with_progress(
        &self,
        target: Target,
        mut observer: impl FnMut(Progress) -> ControlFlow<()>,
    ) -> Result<usize, Error> {
        let bound = target.bound(self)?;
        let is_plain = self.patience().is_none() && self.work.distributions().len() <= 1;
        if matches!(target, Target::MeanSojourn(_)) && is_plain && bound < self.mean_service() {
            return Err(Error::SojournBelowService {
                target: bound,
                service: self.mean_service(),
            });
        }
        let offered = self.load() * self.servers() as f64;
        let by_states = self.most_servers().max(1);
        let most = match self.room {
            Room::Capacity(capacity) => by_states.min(capacity),
            Room::Waiting(places) => by_states.min(MAX_CAPACITY - places),
            Room::Infinite => by_states,
        };
        // Fewer servers cannot do the work, whatever the times are like.
        let served = match target {
            _ if self.work.distributions().len() > 1 || self.overflow() == Overflow::Blocked => 0.0,
            _ if self.has_infinite_capacity() && is_plain => 1.0,
            Target::ServiceLevel { share, .. } => share,
            Target::Loss(loss) if is_plain => 1.0 - loss,
            Target::Abandonment(share) if self.has_infinite_capacity() => 1.0 - share,
            _ => 0.0,
        };
        let least = ((served * offered) as usize).max(1);
        let measure = |servers, observer: Observer| match target
            .measure(&self.clone().with_servers(servers)?, observer)
        {
            Err(Error::TooLong) if servers < most => Ok(f64::INFINITY),
            other => other,
        };
        let found = match least <= most {
            true => search::fewest(bound, least..=most, offered, |n| measure(n, &mut observer))?,
            false => None,
        };
        found.ok_or_else(|| match self.clone().with_servers(least.max(most + 1)) {
            Err(Error::CapacityBelowServers { capacity, .. }) => {
                Error::ServersAboveCapacity { capacity }
            }
            Err(limit) => limit,
            Ok(_) => Error::ServersAboveCapacity {
                capacity: self.capacity(),
            },
        })
    }
}
