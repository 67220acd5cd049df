//! A countdown's probabilities from its Laplace transform.
//!
//! Moving the state through time takes work in proportion to the counts times the jumps. One point
//! of the transform takes work in proportion to the counts alone, and a few hundred points are
//! enough. The sum over them subtracts, so each result comes with an estimate of its error.
//!
//! A *level* is a number of counts still to go.

mod contour;
mod lanes;
mod resolvent;
mod series;
mod transform;
mod walk;

use self::contour::Contour;
use self::lanes::Lanes;
use self::series::{FEWEST_TERMS, Series};
use self::transform::Transform;
use self::walk::{Kind, Rates, Walk};
use super::chain::Chain;
use super::point::{Estimate, Point, Wanted};
use crate::Error;

/// A tail that may be below this gets an inversion of its own, since 1 minus the other tail would
/// lose digits.
const SMALL_TAIL: f64 = 1e-3;

/// What all inversions of one countdown share.
pub(super) struct Setup<'a> {
    rates: Rates<'a>,
    /// The probabilities of starting with counts to go, the most first.
    start: &'a [f64],
}

impl<'a> Setup<'a> {
    /// An error if the chain is too dense.
    pub fn new(chain: &'a Chain, start: &'a [f64], abandonment_rate: f64) -> Result<Self, Error> {
        let operations = (FEWEST_TERMS * chain.phases.pow(3)) as f64;
        let rates = Rates::new(chain, abandonment_rate / chain.jump_rate)
            .ok_or(Error::TooMuchWork { operations })?;
        Ok(Self { rates, start })
    }

    /// The probability that the counts end within this time, and before an exponential time that
    /// has the rate of abandonment.
    pub fn before_abandoning(&self, time: f64) -> Result<Estimate, Error> {
        let rates = &self.rates;
        let mut side = Side::new(Transform::of_density(rates, self.start, rates.abandonment));
        let time = time * rates.chain.jump_rate;
        side.prepare(time);
        Ok(side.at(time)?.0)
    }

    /// About how long so many counts take.
    pub fn typical_time(&self, counts: usize) -> f64 {
        /// After so many counts, each takes as long as the one before.
        const SETTLED: usize = 1000;
        let walked = if self.rates.abandonment > 0.0 {
            counts
        } else {
            counts.min(SETTLED)
        };
        let mut walk = Walk::new(&self.rates, Kind::Survival, Lanes::<1>::ZERO);
        let (mut mean, mut rise) = (0.0, 0.0);
        while walk.level < walked && walk.step().is_some() {
            let least = walk
                .values
                .iter()
                .map(|value| value.re[0])
                .fold(f64::INFINITY, f64::min);
            rise = least * lanes::power_of_two(walk.exponent) - mean;
            mean += rise;
        }
        (mean + rise * (counts - walked) as f64) / self.rates.chain.jump_rate
    }
}

/// The lower or the upper tail, with the series that inverts it near the last time asked for.
struct Side<'a> {
    transform: Transform<'a>,
    /// An upper bound on the tail.
    bound: f64,
    series: Option<Series>,
}

impl<'a> Side<'a> {
    fn new(transform: Transform<'a>) -> Self {
        Self {
            transform,
            bound: 1.0,
            series: None,
        }
    }

    fn serves(&self, time: f64) -> bool {
        self.series
            .as_ref()
            .is_some_and(|series| series.serves(time))
    }

    fn period(&self) -> f64 {
        self.series.as_ref().map_or(f64::INFINITY, Series::period)
    }

    fn prepare(&mut self, time: f64) {
        if !self.serves(time) {
            let contour = Contour::new(&self.transform, time);
            let line = contour.line().filter(|_| !contour.is_zero());
            self.bound = contour.bound().exp();
            self.series = line.map(Series::new);
        }
    }

    /// The tail and its slope.
    fn at(&mut self, time: f64) -> Result<(Estimate, Estimate), Error> {
        let unknown = |error| Estimate { value: 0.0, error };
        match &mut self.series {
            Some(series) => series.at(&self.transform, time),
            None if self.bound == 0.0 => Ok((unknown(0.0), unknown(0.0))),
            None => Ok((unknown(self.bound), unknown(f64::INFINITY))),
        }
    }
}

/// Inverts the distribution of a countdown, leaving out its mass at time zero.
pub(super) struct Inversion<'a> {
    jump_rate: f64,
    /// The tail below a time, and that above it.
    sides: [Side<'a>; 2],
    /// The side that was used last.
    side: usize,
}

impl<'a> Inversion<'a> {
    pub fn new(Setup { rates, start }: &'a Setup) -> Self {
        let transforms = [
            Transform::of_density(rates, start, 0.0),
            Transform::of_survival(rates, start),
        ];
        Self {
            jump_rate: rates.chain.jump_rate,
            sides: transforms.map(Side::new),
            side: 0,
        }
    }

    /// The two tails, which add up to `total`, and the density.
    pub fn at(&mut self, time: f64, total: f64, wanted: Wanted) -> Result<Point, Error> {
        let time = time * self.jump_rate;
        if !self.sides[self.side].serves(time) {
            self.sides.iter_mut().for_each(|side| side.prepare(time));
            // Either tail gives both, and a shorter period takes fewer terms.
            let [below, above] = &self.sides;
            self.side = usize::from(match below.bound.min(above.bound) < SMALL_TAIL * total {
                true => above.bound < below.bound,
                false => above.period() < below.period(),
            });
        }
        let point = self.by_side(time, total)?;
        // The side was chosen by bounds, which can be far too high. If the wanted value is small
        // after all and came from a subtraction, try the other side.
        let Estimate { value, error } = point.get(wanted);
        let is_derived = wanted != [Wanted::Below, Wanted::Above][self.side];
        let is_small = if wanted == Wanted::Density {
            error > 1e-7 * value
        } else {
            value < SMALL_TAIL * total
        };
        if !(is_derived && is_small) {
            return Ok(point);
        }
        self.side = 1 - self.side;
        self.sides[self.side].prepare(time);
        let other = self.by_side(time, total).ok();
        Ok(other
            .filter(|other| other.get(wanted).error < error)
            .unwrap_or(point))
    }

    fn by_side(&mut self, time: f64, total: f64) -> Result<Point, Error> {
        let (tail, slope) = self.sides[self.side].at(time)?;
        let rest = Estimate {
            value: (total - tail.value).max(0.0),
            error: tail.error + f64::EPSILON * total,
        };
        let (below, above, sign) = if self.side == 0 {
            (tail, rest, 1.0)
        } else {
            (rest, tail, -1.0)
        };
        let density = Estimate {
            value: (sign * slope.value * self.jump_rate).max(0.0),
            error: slope.error * self.jump_rate,
        };
        Ok(Point {
            below,
            above,
            density,
        })
    }
}
