//! The first passage to the upper barrier.

use crate::Queue;
use crate::barrier::Barrier;
use crate::entry::Occupation;
use crate::error::{Error, check_argument, check_probability};
use crate::holding::Holding;
use crate::integrals::{convolved_exponentials, decay_integral};
use crate::process::{Process, SHORTEST_TIME, Side};
use crate::root::bisect;

/// The inversion squares 1/t, which underflows for far longer times. Only the wait for a rare
/// overflow lasts this long, and it is exponential from here on.
const LONGEST_TIME: f64 = 1e60;

/// The law of the time until a [`Queue`] is first full, spells at empty included.
///
/// It is zero for a queue that starts full. With no arrivals it may be infinite.
#[derive(Debug, Clone)]
pub struct OverflowTime {
    queue: Queue,
    /// The queue's process with an absorbing upper barrier.
    absorbed: Process,
    initial: f64,
}

impl Queue {
    /// The law of the time until a queue that starts at `initial` is first full.
    ///
    /// With SCVs well below 1 it is nearer to the real queue's first loss, which comes later.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidInitial`] for a level out of range.
    pub fn overflow_time(&self, initial: f64) -> Result<OverflowTime, Error> {
        self.check_initial(initial)?;
        Ok(OverflowTime::new(self.clone(), initial))
    }
}

impl OverflowTime {
    fn new(queue: Queue, initial: f64) -> Self {
        let mut absorbed = queue.process().clone();
        absorbed.holdings[Side::Full as usize] = Holding::Exponential { rate: 0.0 };
        Self {
            queue,
            absorbed,
            initial,
        }
    }

    /// The mean, in closed form. It is infinite beyond the range of `f64`.
    pub fn mean(&self) -> f64 {
        self.moments()[0] / self.queue.total_rate()
    }

    /// The variance, in closed form. It is infinite beyond the range of `f64`.
    pub fn variance(&self) -> f64 {
        self.moments()[1] / self.queue.total_rate() / self.queue.total_rate()
    }

    /// The density at `time`.
    ///
    /// # Errors
    ///
    /// [`Error::NotANumber`] if `time` is NaN.
    pub fn pdf(&self, time: f64) -> Result<f64, Error> {
        check_argument(time)?;
        Ok(self.at(time).entry_rate * self.queue.total_rate())
    }

    /// The probability of having been full by `time`, accurate however small.
    ///
    /// # Errors
    ///
    /// [`Error::NotANumber`] if `time` is NaN.
    pub fn cdf(&self, time: f64) -> Result<f64, Error> {
        check_argument(time)?;
        Ok(self.at(time).probability)
    }

    /// The probability of not having been full by `time`.
    ///
    /// # Errors
    ///
    /// [`Error::NotANumber`] if `time` is NaN.
    pub fn survival(&self, time: f64) -> Result<f64, Error> {
        Ok(1.0 - self.cdf(time)?)
    }

    /// The time by which the queue has been full with the given probability.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidProbability`] outside [0, 1]; [`Error::OverflowTooRare`] when no finite time
    /// will do.
    pub fn quantile(&self, probability: f64) -> Result<f64, Error> {
        check_probability(probability)?;
        let time = bisect(f64::INFINITY, |time| {
            self.at(time).probability >= probability
        });
        if time.is_infinite() || (probability == 1.0 && time > 0.0) {
            return Err(Error::OverflowTooRare);
        }
        Ok(time)
    }

    fn at(&self, time: f64) -> Occupation {
        let certain = Occupation {
            probability: 1.0,
            ..Occupation::default()
        };
        let events = time * self.queue.total_rate();
        if time >= 0.0 && self.initial == self.absorbed.capacity {
            return certain;
        }
        if events < SHORTEST_TIME {
            return Occupation::default();
        }
        let barrier = Barrier::new(&self.absorbed, Side::Full, self.initial);
        if !barrier.is_upstream() && events >= barrier.settling_time() {
            return certain;
        }
        let until = events.min(LONGEST_TIME);
        let mut seen = barrier.occupation(until, self.queue.nodes());
        if until < events {
            let rate = Self::new(self.queue.clone(), 0.0).moments()[0].recip();
            let exponent = if rate > 0.0 {
                rate * (events - until)
            } else {
                0.0
            };
            seen.probability -= (1.0 - seen.probability) * (-exponent).exp_m1();
            seen.entry_rate = rate * (1.0 - seen.probability);
        }
        seen
    }

    /// Mean and variance, in the unit of the process.
    ///
    /// With z = 2β/v, the mean is the integral from x₀ to K of an n with n′ + zn = 2/v, whose
    /// integral over (0, 1) is the mean hold at empty. The variance is the same with 2n² for
    /// 2/v and the hold's variance for its mean. Both are sums of convolved exponentials.
    fn moments(&self) -> [f64; 2] {
        let Process {
            drift,
            variance,
            capacity,
            ..
        } = self.absorbed;
        if self.initial == capacity {
            return [0.0; 2];
        }
        let holding = self.absorbed.holding(Side::Empty);
        let z = 2.0 * drift / variance;
        let integral = |multiples: &[f64], x: f64| {
            let mut rates = [0.0; 5];
            let rates = &mut rates[..=multiples.len()];
            for (rate, multiple) in rates.iter_mut().zip(multiples) {
                *rate = -z * multiple;
            }
            rates.sort_by(f64::total_cmp);
            convolved_exponentials(rates, x)
        };
        // The solution for a source, whose terms are (factor, multiples of −z with the last 1).
        let solve = |hold: f64, source: &[(f64, &[f64])]| {
            let driven = |x| {
                source
                    .iter()
                    .map(|(factor, term)| factor * integral(term, x))
                    .sum::<f64>()
            };
            let free = (hold - driven(1.0)) / decay_integral(z, 1.0);
            let ahead = (-z * self.initial).exp() * decay_integral(z, capacity - self.initial);
            (free, free * ahead + driven(capacity) - driven(self.initial))
        };
        let (mean, spread);
        if z.abs() < 1.0 {
            let source = 2.0 / variance;
            let (free, total) = solve(holding.mean(), &[(source, &[0.0, 1.0])]);
            let squared: [(f64, &[f64]); 3] = [
                (2.0 * free * free, &[2.0, 1.0]),
                (4.0 * free * source, &[1.0, 2.0, 1.0]),
                (4.0 * source * source, &[0.0, 1.0, 2.0, 1.0]),
            ];
            (mean, spread) = (total, solve(holding.deviation().powi(2), &squared).1);
        } else {
            [mean, spread] = self.steep_moments(z);
        }
        // Only ∞ − ∞ gives NaN here.
        [mean, spread].map(|moment| {
            if moment.is_nan() {
                f64::INFINITY
            } else {
                moment.max(0.0)
            }
        })
    }

    /// The same for |z| ≥ 1, where the sums above would cancel. Here n = 1/β + a·g, with g the
    /// exponential e^(−zx) scaled to a unit integral over (0, 1).
    fn steep_moments(&self, z: f64) -> [f64; 2] {
        let Process {
            drift, capacity, ..
        } = self.absorbed;
        let holding = self.absorbed.holding(Side::Empty);
        let (initial, steepness) = (self.initial, z.abs());
        // g and x·g at a point; g is largest at 0 for z > 0, and is anchored at 1 otherwise.
        let anchor = if z > 0.0 { 0.0 } else { 1.0 };
        let g = |x: f64| (-z * (x - anchor)).exp() / decay_integral(steepness, 1.0);
        let between =
            |primitive: &dyn Fn(f64) -> f64, from: f64, to: f64| primitive(to) - primitive(from);
        let visits = between(&|x| -g(x) / z, initial, capacity);
        let a = holding.mean() - drift.recip();
        let mean = (capacity - initial) / drift + a * visits;
        // A primitive of 2/(zβ²) + (4a/β)·x·g − (2a²/z)·g², which solves the variance's equation.
        let driven = |x: f64| {
            2.0 * x / (z * drift * drift) - 4.0 * a / drift * g(x) * (x + z.recip()) / z
                + (a * g(x) / z).powi(2)
        };
        let free = holding.deviation().powi(2) - between(&driven, 0.0, 1.0);
        [mean, between(&driven, initial, capacity) + free * visits]
    }
}
