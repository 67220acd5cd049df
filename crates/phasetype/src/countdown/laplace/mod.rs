//! A countdown's probabilities from its Laplace transform.
//!
//! Moving the state through time costs the counts times the jumps. One point of the transform
//! costs only the counts, however stiff the phases are, and a few hundred points are enough. The
//! sum over them subtracts, so each result comes with an estimate of its error.

mod contour;
mod lanes;
mod resolvent;
mod transform;
mod walk;

use std::cell::OnceCell;
use std::f64::consts::{LN_2, TAU};

use num_complex::Complex64;

use self::contour::Contour;
use self::lanes::Lanes;
use self::transform::{BATCH, Transform};
use self::walk::{Kind, Rates, Walk};
use super::chain::Chain;
use super::point::{Estimate, Point, Wanted};
use crate::{Error, MAX_OPERATIONS};

/// The relative error that an inversion aims for.
const TOLERANCE: f64 = 1e-12;

/// The fewest and the most terms of an inversion.
const FEWEST_TERMS: usize = 128;
const MOST_TERMS: usize = 1 << 18;

/// What an [`Inversion`] borrows.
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
        while walk.level < walked && walk.step().is_ok() {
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

/// The part of a countdown that does not start at zero.
pub(super) struct Inversion<'a> {
    setup: &'a Setup<'a>,
    density: Transform<'a>,
    survival: OnceCell<Transform<'a>>,
}

impl<'a> Inversion<'a> {
    pub fn new(setup: &'a Setup) -> Self {
        Self {
            setup,
            density: Transform::of_density(&setup.rates, setup.start, 0.0),
            survival: OnceCell::new(),
        }
    }

    /// The probability that the counts end within this time, and before an exponential time that
    /// has the rate of abandonment.
    pub fn before_abandoning(setup: &Setup, time: f64) -> Result<Estimate, Error> {
        let rates = &setup.rates;
        let transform = Transform::of_density(rates, setup.start, rates.abandonment);
        let time = time * rates.chain.jump_rate;
        Ok(invert(&transform, &Contour::new(&transform, time), time)?.0)
    }

    /// The two tails, which add up to `total`, and the density.
    pub fn at(&self, time: f64, total: f64, wanted: Wanted) -> Result<Point, Error> {
        let Setup { rates, start } = self.setup;
        let (jump_rate, time) = (rates.chain.jump_rate, time * rates.chain.jump_rate);
        let survival = self
            .survival
            .get_or_init(|| Transform::of_survival(rates, start));
        let (early, late) = (
            Contour::new(&self.density, time),
            Contour::new(survival, time),
        );
        let by = |is_early: bool| -> Result<Point, Error> {
            let (tail, slope) = match is_early {
                true => invert(&self.density, &early, time)?,
                false => invert(survival, &late, time)?,
            };
            let rest = Estimate {
                value: (total - tail.value).max(0.0),
                error: tail.error + f64::EPSILON * total,
            };
            let (below, above, sign) = if is_early {
                (tail, rest, 1.0)
            } else {
                (rest, tail, -1.0)
            };
            let density = Estimate {
                value: (sign * slope.value * jump_rate).max(0.0),
                error: slope.error * jump_rate,
            };
            Ok(Point {
                below,
                above,
                density,
            })
        };
        // The smaller tail takes fewer terms and gives both accurately. Its bound can mislead.
        let is_early = early.bound() < late.bound();
        let point = by(is_early)?;
        let is_derived = wanted
            == if is_early {
                Wanted::Above
            } else {
                Wanted::Below
            };
        if is_derived && point.get(wanted).value < 0.01 * total {
            let direct = by(!is_early)?;
            if direct.get(wanted).error < point.get(wanted).error {
                return Ok(direct);
            }
        }
        Ok(point)
    }
}

/// The function and its slope, by the trapezoid rule along the contour. The terms are faded out
/// smoothly, which removes the ringing of corners at other times; more are taken until the width
/// of the fade no longer matters.
fn invert(
    transform: &Transform,
    contour: &Contour,
    time: f64,
) -> Result<(Estimate, Estimate), Error> {
    if contour.is_zero() {
        return Ok((Estimate::exact(0.0), Estimate::exact(0.0)));
    }
    let Some((line, period)) = contour.line() else {
        let unknown = |error| Estimate { value: 0.0, error };
        return Ok((unknown(contour.bound().exp()), unknown(f64::INFINITY)));
    };
    let point = |k: usize| Complex64::new(line.sigma, TAU * k as f64 / period);
    // Each level adds its rounding to the next.
    let rounding = f64::EPSILON * (4.0 + line.mean_level + (line.sigma * time).abs());
    let mut terms: Vec<Complex64> = Vec::new();
    let mut length = FEWEST_TERMS
        .max((28.0 * period / time) as usize)
        .min(MOST_TERMS);
    loop {
        while terms.len() < length {
            let points: [_; BATCH] = std::array::from_fn(|lane| point(terms.len() + lane));
            let values = transform.at(line.sigma, points.map(|s| s.im), line.exponent);
            terms.extend(points.iter().zip(values).map(|(s, value)| {
                let term = value * Complex64::cis(s.im * time);
                // Times are in periods here, so that nothing overflows.
                if transform.is_of_density() {
                    term / (s * period)
                } else {
                    term
                }
            }));
            let operations = transform.operations.get();
            if operations > MAX_OPERATIONS {
                return Err(Error::TooMuchWork { operations });
            }
        }
        let sum = |factor: &dyn Fn(usize) -> Complex64| {
            let faded = |length: usize| -> f64 {
                let fade = |k: usize| libm::erfc(11.8 * (k as f64 / length as f64 - 0.5));
                let term = |k: usize| (terms[k] * factor(k)).re;
                term(0) + (1..length).map(|k| fade(k) * term(k)).sum::<f64>()
            };
            let sizes = (0..terms.len()).map(|k| (terms[k] * factor(k)).l1_norm());
            let value = faded(terms.len());
            (
                value,
                (value - faded(terms.len() * 3 / 4)).abs(),
                rounding * sizes.sum::<f64>(),
            )
        };
        let tail = sum(&|_| Complex64::ONE);
        if tail.1 <= TOLERANCE * tail.0 + tail.2 || length >= MOST_TERMS {
            let unit = if transform.is_of_density() {
                0.0
            } else {
                period.ln()
            };
            let scale = line.sigma * time + line.exponent as f64 * LN_2 - unit;
            let root = (scale / 2.0).exp();
            let estimate = |(value, change, noise): (f64, f64, f64)| Estimate {
                value: value * root * root,
                error: (change + noise) * root * root,
            };
            return Ok((
                estimate((tail.0.max(0.0), tail.1, tail.2)),
                estimate(sum(&point)),
            ));
        }
        length = terms.len() * 4 / 3;
    }
}
