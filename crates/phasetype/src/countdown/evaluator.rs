//! Finds a countdown's probabilities at a time, by the method that suits its size.

use std::cell::OnceCell;

use super::Countdown;
use super::laplace::{Inversion, Setup};
use super::point::{Estimate, Point, Wanted};
use super::state::State;
use super::stepper::Stepper;
use crate::Error;

/// Up to this many operations the [`Stepper`] is used, because it never subtracts. Beyond that the
/// Laplace transform is tried first.
const CHEAP: f64 = 2e7;

/// In fewer jumps than this, at most one transition matters.
pub(super) const INSTANT: f64 = 1e-250;

pub(super) struct Evaluator<'a> {
    countdown: &'a Countdown,
    stepper: Stepper<'a>,
    /// The last two states that were reached, with their times. A search goes on from them.
    reached: [(f64, State); 2],
    setup: &'a OnceCell<Result<Setup<'a>, Error>>,
    inversion: Option<Inversion<'a>>,
}

impl<'a> Evaluator<'a> {
    pub fn new(countdown: &'a Countdown, setup: &'a OnceCell<Result<Setup<'a>, Error>>) -> Self {
        Self {
            countdown,
            stepper: Stepper::new(&countdown.chain),
            reached: Default::default(),
            setup,
            inversion: None,
        }
    }

    /// An error if the chain is too dense to be transformed.
    pub fn setup(&self) -> Result<&'a Setup<'a>, Error> {
        let Countdown {
            chain,
            start,
            abandonment_rate,
        } = self.countdown;
        let new = || Setup::new(chain, &start.mass, *abandonment_rate);
        self.setup.get_or_init(new).as_ref().map_err(Error::clone)
    }

    /// The point at a time that is not negative, with its `wanted` part accurate. A quantile search
    /// passes its target as `compared`, and then an inexact value will do if it is clearly above or
    /// below that.
    pub fn at(&mut self, time: f64, wanted: Wanted, compared: Option<f64>) -> Result<Point, Error> {
        let Countdown {
            chain,
            start,
            abandonment_rate: rate,
        } = self.countdown;
        let is_usable = |point: &Point| {
            let Estimate { value, error } = point.get(wanted);
            match compared {
                Some(other) => {
                    point.fixes_quantile(wanted, time) || (value - other).abs() > 10.0 * error
                }
                None => point.get(wanted).is_accurate(),
            }
        };
        // The wait also ends when the request itself abandons.
        let (patient, impatient) = match rate * time {
            exponent if exponent > 0.0 => ((-exponent).exp(), -(-exponent).exp_m1()),
            _ => (1.0, 0.0),
        };
        let with_patience = |Point {
                                 below,
                                 above,
                                 density,
                             }| Point {
            below: below.affine(patient, impatient),
            above: above.affine(patient, 0.0),
            density: density.affine(patient, rate * patient * above.value),
        };
        let jumps = time * chain.jump_rate;
        if patient == 0.0 || jumps == f64::INFINITY {
            return Ok(self.point(&State::finished()));
        } else if jumps == 0.0 || (jumps < INSTANT && chain.goal > 1) {
            let mut point = self.point(start);
            point.below.value += point.density.value * time;
            return Ok(with_patience(point));
        }

        if time >= self.reached[1].0 {
            self.reached.swap(0, 1);
        }
        let (since, from) = last_before(time, &self.reached[0], start);
        let can_move = *rate == 0.0 || chain.goal <= 1;
        let mut failure = None;
        if !can_move || (chain.goal > 1 && self.stepper.cost(from, time - since) > CHEAP) {
            let error = match self.inverted(time, wanted).map(with_patience) {
                Ok(point) if is_usable(&point) => return Ok(point),
                Ok(point) => point.get(wanted).unresolved(),
                Err(error) => error,
            };
            if !can_move {
                return Err(error);
            }
            failure = Some(error);
        }
        let (since, from) = last_before(time, &self.reached[0], start);
        let moved = self.stepper.advance(from, time - since);
        let state = moved.map_err(|error| failure.unwrap_or(error))?;
        let point = self.point(&state);
        self.reached[1] = (time, state);
        Ok(with_patience(point))
    }

    fn inverted(&mut self, time: f64, wanted: Wanted) -> Result<Point, Error> {
        let (setup, start) = (self.setup()?, &self.countdown.start);
        let inversion = self.inversion.get_or_insert_with(|| Inversion::new(setup));
        let point = inversion.at(time, start.survival(), wanted)?;
        let below = point.below.affine(1.0, start.cdf());
        Ok(Point { below, ..point })
    }

    fn point(&self, state: &State) -> Point {
        Point {
            below: Estimate::exact(state.cdf()),
            above: Estimate::exact(state.survival()),
            density: Estimate::exact(self.countdown.chain.density(state)),
        }
    }
}

/// The state to go on from, and its time.
fn last_before<'s>(time: f64, reached: &'s (f64, State), start: &'s State) -> (f64, &'s State) {
    match reached {
        (since, state) if 0.0 < *since && *since <= time => (*since, state),
        _ => (0.0, start),
    }
}
