//! The law in the long run, in closed form.

use rand::distr::Distribution;
use rand::{Rng, RngExt};

use crate::error::{Error, check_argument, check_listable, check_probability};
use crate::integrals::{decay_integral, decay_moments};
use crate::process::{Process, Side};
use crate::root::bisect;

/// The stationary law of a [`Queue`](crate::Queue).
///
/// Besides its two atoms, the level is the sum of a uniform variable on (0, 1) and an
/// exponential one cut off at K − 1, with density in proportion to e^(2βx/v). The holding times
/// count through their means alone.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Stationary {
    capacity: f64,
    /// Depths are measured from this barrier, so that every exponential decays.
    downstream: Side,
    steepness: f64,
    /// The masses at the downstream barrier, between the two, and at the upstream one.
    near: f64,
    between: f64,
    far: f64,
}

impl Stationary {
    pub(crate) fn new(process: &Process) -> Self {
        let downstream = process.downstream();
        let (steepness, inner) = (process.steepness(), process.capacity - 1.0);
        // Times spent per jump from the downstream barrier.
        let near = process.holding(downstream).mean();
        let between = 2.0 / process.variance * decay_integral(steepness, inner);
        let far = process.holding(downstream.opposite()).mean() * (-steepness * inner).exp();
        let total = near + between + far;
        Self {
            capacity: process.capacity,
            downstream,
            steepness,
            near: if near.is_finite() { near / total } else { 1.0 },
            between: between / total,
            far: far / total,
        }
    }

    /// The share of the time that the queue is empty.
    pub fn empty_probability(&self) -> f64 {
        self.atom(Side::Empty)
    }

    /// The share of the arrivals that find the queue full, and are lost.
    ///
    /// It is the real queue's share of the time full only for Poisson arrivals. With equal rates,
    /// SCVs of 0.05 and a capacity of 20 it is 0.0026, while the time full is 0.0151.
    #[doc(alias = "loss_probability")]
    pub fn full_probability(&self) -> f64 {
        self.atom(Side::Full)
    }

    /// The mean level.
    pub fn mean(&self) -> f64 {
        let depth = self.between * self.inner_moments()[0] + self.far * self.capacity;
        self.depth(depth)
    }

    /// The variance of the level.
    pub fn variance(&self) -> f64 {
        let [mean, variance] = self.inner_moments();
        self.between * (variance + self.near * mean * mean)
            + self.far
                * (self.near * self.capacity.powi(2)
                    + self.between * (self.capacity - mean).powi(2))
    }

    /// The density between the barriers, which leaves out the two atoms.
    ///
    /// # Errors
    ///
    /// [`Error::NotANumber`] if `x` is NaN.
    pub fn pdf(&self, x: f64) -> Result<f64, Error> {
        check_argument(x)?;
        let (from, to) = self.cell_below(self.depth(x));
        if !(from < to) {
            return Ok(0.0);
        }
        let mass = (-self.steepness * from).exp() * decay_integral(self.steepness, to - from);
        Ok(self.scale() * mass)
    }

    /// The probability of a level of at most `x`.
    ///
    /// # Errors
    ///
    /// [`Error::NotANumber`] if `x` is NaN.
    pub fn cdf(&self, x: f64) -> Result<f64, Error> {
        check_argument(x)?;
        Ok(self.split(x)[0])
    }

    /// The probability of a level above `x`, accurate however small.
    ///
    /// # Errors
    ///
    /// [`Error::NotANumber`] if `x` is NaN.
    pub fn survival(&self, x: f64) -> Result<f64, Error> {
        check_argument(x)?;
        Ok(self.split(x)[1])
    }

    /// The least level at which the distribution function reaches `probability`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidProbability`] outside [0, 1].
    pub fn quantile(&self, probability: f64) -> Result<f64, Error> {
        check_probability(probability)?;
        Ok(bisect(self.capacity, |x| {
            let [below, above] = self.split(x);
            if probability < 0.5 {
                below >= probability
            } else {
                above <= 1.0 - probability
            }
        }))
    }

    /// The probabilities of 0 to K whole packets, by the rule of
    /// [`Solution::probabilities`](crate::Solution::probabilities).
    ///
    /// # Errors
    ///
    /// [`Error::TooManyToList`] above [`MAX_LISTED_CAPACITY`](crate::MAX_LISTED_CAPACITY).
    pub fn probabilities(&self) -> Result<Vec<f64>, Error> {
        let capacity = self.capacity as usize;
        check_listable(capacity)?;
        // The uniform and the rounding spread each unit cell of the exponential over three counts.
        let [zeroth, first, second] = decay_moments(self.steepness);
        let shares = [
            0.5 * (zeroth + second) - first,
            0.5 * zeroth + first - second,
            0.5 * second,
        ];
        let scale = self.scale();
        let mut masses = vec![0.0; capacity + 1];
        for cell in 0..capacity - 1 {
            let density = scale * (-self.steepness * cell as f64).exp();
            for (mass, share) in masses[cell..].iter_mut().zip(shares) {
                *mass += density * share;
            }
        }
        masses[0] += self.near;
        masses[capacity] += self.far;
        if self.downstream == Side::Full {
            masses.reverse();
        }
        Ok(masses)
    }

    pub(crate) fn atom(&self, side: Side) -> f64 {
        if side == self.downstream {
            self.near
        } else {
            self.far
        }
    }

    /// The depth of a level, or the level of a depth.
    fn depth(&self, x: f64) -> f64 {
        match self.downstream {
            Side::Empty => x,
            Side::Full => self.capacity - x,
        }
    }

    /// The exponential's density at zero, times the mass between the barriers.
    fn scale(&self) -> f64 {
        if self.between == 0.0 {
            return 0.0;
        }
        self.between / decay_integral(self.steepness, self.capacity - 1.0)
    }

    /// The values of the exponential from which the uniform can reach `depth`.
    fn cell_below(&self, depth: f64) -> (f64, f64) {
        ((depth - 1.0).max(0.0), depth.min(self.capacity - 1.0))
    }

    /// The mean and variance of the depth between the barriers.
    fn inner_moments(&self) -> [f64; 2] {
        let inner = self.capacity - 1.0;
        let [zeroth, first, second] = decay_moments(self.steepness * inner);
        let mean = first / zeroth;
        [
            inner * mean + 0.5,
            inner * inner * (second / zeroth - mean * mean) + 1.0 / 12.0,
        ]
    }

    /// P(X ≤ x) and P(X > x), each as a sum of positive terms.
    fn split(&self, x: f64) -> [f64; 2] {
        if x < 0.0 {
            return [0.0, 1.0];
        }
        if x >= self.capacity {
            return [1.0, 0.0];
        }
        let (rate, depth) = (self.steepness, self.depth(x));
        let (from, to) = self.cell_below(depth);
        let width = (to - from).max(0.0);
        // An exponential of from + u stays short of the depth with probability depth − from − u.
        let [zeroth, first, _] = decay_moments(rate * width);
        let cell = (-rate * from).exp() * width;
        let reach = depth - from;
        let shallower = decay_integral(rate, from) + cell * (reach * zeroth - width * first);
        let deeper = (-rate * to).exp() * decay_integral(rate, self.capacity - 1.0 - to)
            + cell * ((1.0 - reach) * zeroth + width * first);
        let near = (self.near + self.scale() * shallower).min(1.0);
        let far = (self.far + self.scale() * deeper).min(1.0);
        match self.downstream {
            Side::Empty => [near, far],
            Side::Full => [far, near],
        }
    }
}

/// Draws a level. It is exactly 0 or the capacity when the queue is empty or full.
impl Distribution<f64> for Stationary {
    fn sample<R: Rng + ?Sized>(&self, rng: &mut R) -> f64 {
        let rank = rng.random::<f64>() - self.near;
        if rank < 0.0 {
            return self.depth(0.0);
        }
        if rank >= self.between {
            return self.depth(self.capacity);
        }
        let area = rank / self.scale();
        let exponential = if self.steepness > 0.0 {
            -(-self.steepness * area).ln_1p() / self.steepness
        } else {
            area
        };
        self.depth(exponential.min(self.capacity - 1.0) + rng.random::<f64>())
    }
}
