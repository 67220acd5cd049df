//! The queue at one time.

use std::sync::OnceLock;

use rand::Rng;
use rand::distr::Distribution;

use crate::barrier::{Barrier, UNDERFLOW};
use crate::entry::Occupation;
use crate::error::{Error, check_argument, check_listable, check_probability, check_time};
use crate::gaussian::standard_cdf;
use crate::process::{SHORTEST_TIME, Side};
use crate::transient::{Method, Transient};
use crate::{Queue, Stationary, Warning, warning, wave};

/// Rounding grows with the standard deviation of the free Gaussian over the capacity. At this ratio
/// it nears 1e-7.
const MOST_CROSSINGS: f64 = 1e4;

/// A tail below this has fewer than five correct digits on the solution's contours, so it gets its
/// own.
const FAR_TAIL: f64 = 1e-5;

/// The law of a [`Queue`] at one time, and what it has lost until then.
///
/// Only [`probabilities`](Self::probabilities), [`warnings`](Self::warnings) and
/// [`error_estimate`](Self::error_estimate) allocate. The default value is an empty queue at time
/// zero, for [`Queue::solve_into`] to fill.
#[derive(Debug, Clone)]
pub struct Solution {
    queue: Queue,
    initial: f64,
    time: f64,
    law: Law,
    /// In use when `law` says so, and otherwise kept for its storage.
    transient: Transient,
    /// Worked out on first use, since they need contours of their own. Indexed by `Side`.
    occupations: [OnceLock<Occupation>; 2],
}

#[derive(Debug, Clone, Copy)]
enum Law {
    Start,
    Transient,
    Stationary(Stationary),
}

impl Default for Solution {
    fn default() -> Self {
        Self {
            queue: Queue::placeholder(),
            initial: 0.0,
            time: 0.0,
            law: Law::Start,
            transient: Transient::default(),
            occupations: Default::default(),
        }
    }
}

impl Solution {
    pub(crate) fn set_up(
        &mut self,
        queue: &Queue,
        initial: f64,
        time: f64,
        method: Method,
    ) -> Result<(), Error> {
        queue.check_initial(initial)?;
        check_time(time)?;
        self.queue.clone_from(queue);
        (self.initial, self.time) = (initial, time);
        self.occupations = Default::default();
        self.law = Law::Start;

        let (process, events) = (queue.process(), self.events());
        if events < SHORTEST_TIME {
            return Ok(());
        }
        let downstream = self.barrier(process.downstream());
        // The first test is cheap, and spares most calls the second.
        if !matches!(method, Method::Named(_))
            && process.speed() * events + (process.variance * events).sqrt()
                >= downstream.approach()
            && events >= downstream.settling_time()
        {
            self.law = Law::Stationary(queue.stationary());
            return Ok(());
        }
        let crossings = (process.variance * events).sqrt() / process.capacity;
        let has_no_drift = process.steepness() * process.capacity * MOST_CROSSINGS < 1.0;
        if (crossings > MOST_CROSSINGS && has_no_drift) || events > 1e60 {
            return Err(Error::TimeTooLong { time });
        }
        self.transient.set_up(process, initial, events, method)?;
        self.law = Law::Transient;
        Ok(())
    }

    /// The probability that the queue is empty at this time. An arrival finds it empty with another
    /// probability, unless arrivals are Poisson.
    ///
    /// A barrier that is seldom reached gets its tiny probability with relative accuracy. One
    /// that the process has been at and left reads zero once it falls to 1e-10 of its peak.
    pub fn empty_probability(&self) -> f64 {
        self.atom(Side::Empty)
    }

    /// The probability that an arrival at this time finds the queue full, and is lost.
    ///
    /// It is the diffusion's mass at the upper barrier, as accurate as
    /// [`empty_probability`](Self::empty_probability). Unless arrivals are Poisson, the real queue
    /// is full at this time with another probability, which the diffusion does not give.
    #[doc(alias = "loss_probability")]
    pub fn full_probability(&self) -> f64 {
        self.atom(Side::Full)
    }

    /// The expected time spent empty since the start.
    pub fn expected_time_empty(&self) -> f64 {
        self.occupation(Side::Empty).time_held
    }

    /// The expected time since the start that the diffusion has spent at the upper barrier.
    ///
    /// It is the losses over the arrival rate, and the real queue's time full only for Poisson
    /// arrivals.
    pub fn expected_time_full(&self) -> f64 {
        self.occupation(Side::Full).time_held
    }

    /// The expected number of packets lost since the start: the arrival rate times the time full.
    pub fn expected_losses(&self) -> f64 {
        self.queue.arrival_rate() * self.expected_time_full()
    }

    /// The mean level.
    pub fn mean(&self) -> f64 {
        match &self.law {
            Law::Start => self.initial,
            Law::Transient => self.transient.moments()[0],
            Law::Stationary(law) => law.mean(),
        }
    }

    /// The variance of the level.
    pub fn variance(&self) -> f64 {
        match &self.law {
            Law::Start => 0.0,
            Law::Transient => self.transient.moments()[1],
            Law::Stationary(law) => law.variance(),
        }
    }

    /// The density between the barriers.
    ///
    /// It leaves out the atoms: those at the barriers, and at time zero the start.
    ///
    /// # Errors
    ///
    /// [`Error::NotANumber`] if `x` is NaN.
    pub fn pdf(&self, x: f64) -> Result<f64, Error> {
        check_argument(x)?;
        match &self.law {
            Law::Stationary(law) => law.pdf(x),
            Law::Transient if x > 0.0 && x < self.capacity() => Ok(self.transient.pdf(x)),
            _ => Ok(0.0),
        }
    }

    /// The probability of a level of at most `x`.
    ///
    /// Below the start and the drift's path, a tiny value keeps its relative accuracy.
    ///
    /// # Errors
    ///
    /// [`Error::NotANumber`] if `x` is NaN.
    pub fn cdf(&self, x: f64) -> Result<f64, Error> {
        check_argument(x)?;
        let value = match &self.law {
            Law::Start => return Ok(f64::from(x >= self.initial)),
            _ if x < 0.0 || x >= self.capacity() => return Ok(f64::from(x > 0.0)),
            _ if x == 0.0 => return Ok(self.empty_probability()),
            Law::Stationary(law) => law.cdf(x)?,
            Law::Transient => self.transient.cdf(x),
        };
        Ok(self.refined_tail(value, Side::Empty, x))
    }

    /// The probability of a level above `x`.
    ///
    /// Above the start and the drift's path, a tiny value keeps its relative accuracy.
    ///
    /// # Errors
    ///
    /// [`Error::NotANumber`] if `x` is NaN.
    pub fn survival(&self, x: f64) -> Result<f64, Error> {
        let is_inside = x >= 0.0 && x < self.capacity();
        let value = match &self.law {
            Law::Stationary(law) if is_inside => law.survival(x)?,
            Law::Transient if is_inside => self.transient.survival(x),
            _ => return Ok(1.0 - self.cdf(x)?),
        };
        Ok(self.refined_tail(value, Side::Full, x))
    }

    /// The least level at which the distribution function reaches `probability`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidProbability`] outside [0, 1].
    pub fn quantile(&self, probability: f64) -> Result<f64, Error> {
        check_probability(probability)?;
        match &self.law {
            Law::Start => Ok(self.initial),
            Law::Transient => Ok(self.transient.quantile(probability)),
            Law::Stationary(law) => law.quantile(probability),
        }
    }

    /// The probabilities of 0 to K whole packets.
    ///
    /// A level n + u counts as n + 1 with probability u and otherwise as n, which keeps the
    /// mean. So the first and last entries exceed the probabilities of empty and full by a
    /// share of the mass within one packet of the barrier.
    ///
    /// # Errors
    ///
    /// [`Error::TooManyToList`] above [`MAX_LISTED_CAPACITY`](crate::MAX_LISTED_CAPACITY).
    pub fn probabilities(&self) -> Result<Vec<f64>, Error> {
        let capacity = self.queue.capacity();
        check_listable(capacity)?;
        match &self.law {
            Law::Start => Ok((0..=capacity)
                .map(|n| (1.0 - (n as f64 - self.initial).abs()).max(0.0))
                .collect()),
            Law::Transient => Ok(self.transient.probabilities()),
            Law::Stationary(law) => law.probabilities(),
        }
    }

    /// The reasons why the diffusion may be far from the real queue: [`Queue::warnings`], and
    /// those of this start and time.
    ///
    /// ```
    /// use diffusion::{Queue, Warning};
    ///
    /// let solution = Queue::new(0.5, 1.0, 1.0, 1.0, 100)?.solve(0.0, 1000.0)?;
    /// assert_eq!(solution.warnings(), [Warning::RareLoss]);
    /// # Ok::<(), diffusion::Error>(())
    /// ```
    pub fn warnings(&self) -> Vec<Warning> {
        let mut warnings = self.queue.warnings();
        if !matches!(self.law, Law::Start) {
            // A loss of zero cannot be off by a factor, and one warning about losses is enough.
            let has_loss = self.full_probability() > 0.0 && !warnings.contains(&Warning::RareLoss);
            warnings.extend(warning::at_a_time(
                &self.queue,
                self.initial,
                self.events(),
                has_loss,
            ));
        }
        warnings
    }

    /// An estimate of the largest error that the inversion leaves in the distribution function.
    ///
    /// It solves again with the default method and twice the terms, and compares the two across
    /// the distribution. Check it after [`Queue::with_inverter`]. It does not measure how far
    /// the diffusion is from a real queue.
    ///
    /// # Errors
    ///
    /// Those of [`Queue::solve`], when the default method cannot solve this case.
    pub fn error_estimate(&self) -> Result<f64, Error> {
        let mut check = Self::default();
        check.set_up(&self.queue, self.initial, self.time, Method::Refined)?;
        let mut error = (self.full_probability() - check.full_probability()).abs();
        for rank in 0..=32 {
            let probability = f64::from(rank) / 32.0;
            for x in [check.quantile(probability)?, self.quantile(probability)?] {
                error = error.max((self.cdf(x)? - check.cdf(x)?).abs());
            }
        }
        Ok(error)
    }

    fn capacity(&self) -> f64 {
        self.queue.process().capacity
    }

    /// The time in the unit of the process.
    fn events(&self) -> f64 {
        (self.time * self.queue.total_rate()).min(1e300)
    }

    fn barrier(&self, side: Side) -> Barrier<'_> {
        Barrier::new(self.queue.process(), side, self.initial)
    }

    /// `value` is the mass between `x` and the barrier at `side`. Where it is tiny because the
    /// process has hardly got there, this inverts again for that level alone.
    fn refined_tail(&self, value: f64, side: Side, x: f64) -> f64 {
        if value > FAR_TAIL || self.queue.nodes().is_some() {
            return value;
        }
        let (process, events) = (self.queue.process(), self.events());
        let free = process.free(self.initial, events);
        let depth = |level| process.distance(side, level);
        let farthest = process.capacity.min(UNDERFLOW / process.steepness());
        let settled =
            process.settling_time(self.barrier(process.downstream()).approach() + 2.0 * farthest);
        if depth(x) >= depth(self.initial).min(depth(free.mean())) || events >= settled {
            return value;
        }
        let [near, far] = [side, side.opposite()]
            .map(|side| wave::tail(self.barrier(side), events, process.distance(side, x)));
        (standard_cdf(-free.score(x).abs()) + near - far).clamp(0.0, 1.0)
    }

    fn atom(&self, side: Side) -> f64 {
        let wave = self.transient.wave(side);
        match &self.law {
            Law::Transient if wave.touches_barrier() => wave.probability(),
            Law::Stationary(law) if self.events() >= self.barrier(side).settling_time() => {
                law.atom(side)
            }
            _ => self.occupation(side).probability,
        }
    }

    /// With the time held in the caller's unit.
    fn occupation(&self, side: Side) -> &Occupation {
        self.occupations[side as usize].get_or_init(|| {
            let barrier = self.barrier(side);
            let (events, rate) = (self.events(), self.queue.total_rate());
            if let Law::Start = self.law {
                let probability =
                    f64::from(self.queue.process().distance(side, self.initial) == 0.0);
                return Occupation {
                    probability,
                    time_held: probability * self.time,
                    entry_rate: 0.0,
                };
            }
            let named = self.queue.nodes();
            let until = if named.is_some() {
                events
            } else {
                events.min(barrier.settling_time())
            };
            let mut seen = barrier.occupation(until, named);
            seen.time_held /= rate;
            if until < events {
                seen.probability = self.queue.stationary().atom(side);
                seen.time_held += seen.probability * (self.time - until / rate);
            }
            seen.time_held = seen.time_held.min(self.time);
            seen
        })
    }
}

/// Draws a level. It is exactly 0 or the capacity when the queue is empty or full.
impl Distribution<f64> for Solution {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        match &self.law {
            Law::Start => self.initial,
            Law::Transient => self.transient.sample(rng),
            Law::Stationary(law) => law.sample(rng),
        }
    }
}
