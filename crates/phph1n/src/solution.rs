use std::sync::OnceLock;

use phasetype::Countdown;

use crate::shares::Shares;
use crate::waiting::Wait;
use crate::{Error, Overflow, Queue, error};

/// The stationary state of a queue.
#[derive(Debug, Clone)]
pub struct Solution {
    queue: Queue,
    shares: Shares,
    wait: Wait,
    countdown: OnceLock<Result<Countdown, Error>>,
}

impl Solution {
    pub(crate) fn new(queue: Queue, shares: Shares, wait: Wait) -> Self {
        Self {
            queue,
            shares,
            wait,
            countdown: OnceLock::new(),
        }
    }

    /// The share of time with 0, 1, …, N requests present.
    ///
    /// With an infinite capacity the list ends where little is left; see
    /// [`unlisted_probability`](Self::unlisted_probability).
    pub fn probabilities(&self) -> &[f64] {
        &self.shares.probabilities
    }

    /// The share of arrivals that find 0, 1, …, N requests present.
    pub fn arrival_probabilities(&self) -> &[f64] {
        &self.shares.arrival_probabilities
    }

    /// The share of time with more requests than [`probabilities`](Self::probabilities) lists.
    ///
    /// It is 0 for a finite capacity. For an infinite one it is below 1e-16, unless that takes more
    /// than 100,000 entries, or fewer where levels have hundreds of states. All other results
    /// include this part exactly.
    pub fn unlisted_probability(&self) -> f64 {
        self.shares.unlisted_time
    }

    /// The share of arrivals that are lost; 0 when they are blocked instead.
    pub fn loss_probability(&self) -> f64 {
        let full = self.arrival_probabilities().get(self.queue.capacity());
        full.copied().unwrap_or(0.0)
    }

    /// The share of arrivals, lost ones included, that abandon while they wait.
    pub fn abandonment_probability(&self) -> f64 {
        self.abandonment_rate() / self.shares.offered_rate
    }

    /// The share of arrivals, lost ones included, that find a server idle.
    pub fn no_wait_probability(&self) -> f64 {
        let idle = self
            .arrival_probabilities()
            .iter()
            .take(self.queue.servers());
        idle.sum::<f64>().min(1.0)
    }

    /// The share of time for which the source is blocked; 0 when arrivals are lost instead.
    pub fn blocking_probability(&self) -> f64 {
        let full = self.probabilities().get(self.queue.capacity());
        match self.queue.overflow() {
            Overflow::Lost => 0.0,
            Overflow::Blocked => full.copied().unwrap_or(0.0),
        }
    }

    /// The mean share of the servers that is busy.
    pub fn utilization(&self) -> f64 {
        let servers = self.queue.servers();
        let listed = self.probabilities().iter().enumerate();
        let (busy, idle) = listed.fold((0.0, 0.0), |(busy, idle), (number, p)| {
            let serving = number.min(servers);
            (
                busy + serving as f64 * p,
                idle + (servers - serving) as f64 * p,
            )
        });
        let busy = busy + servers as f64 * self.shares.unlisted_time;
        busy / (busy + idle)
    }

    /// Requests served per unit of time.
    pub fn throughput(&self) -> f64 {
        match (self.queue.patience(), self.queue.work.distributions()) {
            // This needs no subtraction, where nearly all abandon.
            (Some(_), [service]) => {
                self.utilization() * self.queue.servers() as f64 / service.mean()
            }
            _ => self.accepted_rate() - self.abandonment_rate(),
        }
    }

    /// The mean number of requests present, those in service included.
    pub fn mean_number(&self) -> f64 {
        self.mean_above(0)
    }

    /// The mean time from an accepted request's arrival until its service begins or it abandons.
    pub fn mean_wait(&self) -> f64 {
        self.mean_above(self.queue.servers()) / self.accepted_rate()
    }

    /// The mean time from an accepted request's arrival until it leaves, served or not.
    pub fn mean_sojourn(&self) -> f64 {
        self.mean_number() / self.accepted_rate()
    }

    /// The share of all arrivals, lost and abandoning ones included, whose service begins within
    /// this time.
    ///
    /// # Errors
    ///
    /// The time is negative or NaN, or as for [`wait_quantile`](Self::wait_quantile).
    pub fn service_level(&self, within: f64) -> Result<f64, Error> {
        error::not_negative("the time of a service level", within)?;
        let served = match &self.wait {
            Wait::Constant(wait) => wait.split(within)?.0,
            _ => self.countdown()?.completed_within(within)?,
        };
        Ok((self.accepted_share() * served).min(1.0))
    }

    /// The least wait that this share of the accepted requests does not exceed. A wait ends when
    /// service begins or the request abandons.
    ///
    /// # Errors
    ///
    /// The share is not strictly between 0 and 1; the wait would start from more than
    /// [`MAX_WAITING_STATES`](crate::MAX_WAITING_STATES), or have more phases than a [`Countdown`]
    /// may; service depends on the arrival phase, and arrivals are blocked or the capacity is
    /// infinite without abandonment; or as for [`Countdown::quantile`].
    pub fn wait_quantile(&self, probability: f64) -> Result<f64, Error> {
        error::probability("the quantile's probability", probability)?;
        match &self.wait {
            Wait::Constant(wait) => wait.quantile(probability),
            _ => Ok(self.countdown()?.quantile(probability)?),
        }
    }

    /// The share of the accepted requests that wait longer than this.
    pub(crate) fn late_share(&self, time: f64) -> Result<f64, Error> {
        match &self.wait {
            Wait::Constant(wait) => Ok(wait.split(time)?.1),
            _ => Ok(self.countdown()?.survival(time)?),
        }
    }

    /// The distribution of an accepted request's wait, which has a mass at zero.
    ///
    /// ```
    /// use phph1n::{PhaseType, Queue};
    ///
    /// let gaps = PhaseType::exponential_with_mean(2.0)?;
    /// let queue = Queue::new(gaps, PhaseType::exponential_with_mean(1.0)?, 200)?;
    /// let wait = queue.solve()?.waiting_time()?;
    /// assert!((wait.quantile(0.99)? - 2.0 * f64::ln(50.0)).abs() < 1e-10);
    /// # Ok::<(), phph1n::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`wait_quantile`](Self::wait_quantile). Constant service has that and
    /// [`service_level`](Self::service_level), but its wait is not a [`Countdown`].
    pub fn waiting_time(&self) -> Result<Countdown, Error> {
        match self.countdown.get() {
            Some(known) => known.clone(),
            None => self.wait.countdown(&self.queue, &self.shares),
        }
    }

    fn countdown(&self) -> Result<&Countdown, Error> {
        let build = || self.wait.countdown(&self.queue, &self.shares);
        self.countdown
            .get_or_init(build)
            .as_ref()
            .map_err(Error::clone)
    }

    fn accepted_share(&self) -> f64 {
        let accepted = self
            .arrival_probabilities()
            .iter()
            .take(self.queue.capacity());
        accepted.sum::<f64>() + self.shares.unlisted_arrivals
    }

    fn accepted_rate(&self) -> f64 {
        self.accepted_share() * self.shares.offered_rate
    }

    fn abandonment_rate(&self) -> f64 {
        let rate = |patience| self.mean_above(self.queue.servers()) / patience;
        self.queue.patience().map_or(0.0, rate)
    }

    /// The mean number of requests beyond so many.
    fn mean_above(&self, floor: usize) -> f64 {
        let above = self.probabilities().get(floor..).unwrap_or(&[]);
        let listed = above
            .iter()
            .enumerate()
            .map(|(excess, p)| excess as f64 * p);
        let unlisted = above.len() as f64 + self.shares.unlisted_height;
        listed.sum::<f64>() + unlisted * self.shares.unlisted_time
    }
}
