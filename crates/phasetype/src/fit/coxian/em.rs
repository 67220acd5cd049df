//! EM for a Coxian distribution, sped up by quasi-Newton steps.
//!
//! Plain EM takes many thousands of steps here. But its counts also give the gradient, and the
//! curvature that it assumes is a good first guess for BFGS to improve on.

use std::cell::Cell;

use nalgebra::{DMatrix, DVector};

use super::expectation::{Counts, Forward};
use super::grid::Grid;
use super::series::{Phase, Series};

/// The most that a step changes an angle or the logarithm of a rate.
const LONGEST_STEP: f64 = 2.0;
/// How many lengths are tried for one step.
const TRIALS: usize = 12;
/// The gains of single steps vary, so [`Model::gain`] sums about this many.
const MEMORY: f64 = 4.0;
/// The gain that a new model is credited with. It fades below the tolerance in about thirty steps,
/// which BFGS needs to learn the curvature.
const FIRST_GAIN: f64 = 1e-3;

/// A series under improvement, with what the E step found for it.
#[derive(Debug, Clone)]
pub(super) struct Model {
    pub series: Series,
    pub log_likelihood: f64,
    /// By how much the last few steps raised it; infinite at a start.
    pub gain: f64,
    counts: Vec<Counts>,
    /// The estimate of the negated inverse Hessian; `None` calls for a plain EM step.
    inverse: Option<DMatrix<f64>>,
}

pub(super) struct Em<'a> {
    pub grid: &'a Grid,
    /// The highest rate that a phase may have.
    fastest: f64,
    work: Cell<u64>,
    /// Asked before each step, with the work so far.
    may_go_on: &'a dyn Fn(u64) -> bool,
}

impl<'a> Em<'a> {
    pub(crate) fn new(grid: &'a Grid, fastest: f64, may_go_on: &'a dyn Fn(u64) -> bool) -> Self {
        Self {
            grid,
            fastest,
            work: Cell::new(0),
            may_go_on,
        }
    }

    pub(crate) fn work(&self) -> u64 {
        self.work.get()
    }

    /// The E step, if the log-likelihood is above `least`.
    pub(crate) fn expect(&self, mut series: Series, least: f64) -> Option<Model> {
        for phase in &mut series.phases {
            phase.rate = phase.rate.min(self.fastest);
        }
        let forward = Forward::new(&series, self.grid);
        self.work.update(|work| work + forward.work());
        let log_likelihood = Some(forward.log_likelihood()).filter(|&value| value > least)?;
        let counts = forward.counts();
        let is_finite = counts
            .iter()
            .all(|counts| (counts.time + counts.visits()).is_finite());
        is_finite.then_some(Model {
            series,
            log_likelihood,
            gain: f64::INFINITY,
            counts,
            inverse: None,
        })
    }

    /// The M step. Its result has the mean of the samples, unless a rate is at its limit.
    pub(crate) fn maximize(&self, model: &Model) -> Series {
        let phase = |(old, counts): (&Phase, &Counts)| {
            let rate = Some(counts.visits() / counts.time).filter(|rate| *rate > 0.0);
            Phase::new(
                rate.unwrap_or(old.rate).min(self.fastest),
                counts.onward,
                counts.exits,
            )
        };
        Series {
            phases: model
                .series
                .phases
                .iter()
                .zip(&model.counts)
                .map(phase)
                .collect(),
        }
    }

    /// Runs until steps gain less than `tolerance`, or for `steps`.
    pub(crate) fn converge(&self, model: &mut Model, steps: usize, tolerance: f64) {
        for _ in 0..steps {
            if model.gain < tolerance || !(self.may_go_on)(self.work()) {
                return;
            }
            let Some(mut next) = self
                .quasi_newton_step(model)
                .or_else(|| self.plain_step(model))
            else {
                model.gain = 0.0;
                return;
            };
            next.gain = (next.log_likelihood - model.log_likelihood)
                + model.gain.min(FIRST_GAIN) * (1.0 - 1.0 / MEMORY);
            *model = next;
        }
    }

    fn plain_step(&self, model: &Model) -> Option<Model> {
        let mut next = self.expect(self.maximize(model), model.log_likelihood)?;
        // BFGS starts from the curvature that EM assumes: that of the likelihood if every visit to
        // a phase were observed.
        let pair = |counts: &Counts| [1.0, 0.25].map(|share| share / counts.visits().max(1e-12));
        let diagonal = DVector::from_vec(next.counts.iter().flat_map(pair).collect());
        next.inverse = Some(DMatrix::from_diagonal(&diagonal));
        Some(next)
    }

    /// A step of BFGS, of a length that meets Wolfe's conditions if one is found.
    fn quasi_newton_step(&self, model: &mut Model) -> Option<Model> {
        let mut inverse = model.inverse.take()?;
        let start = model.series.coordinates();
        let gradient = self.gradient(model, &start);
        let direction = &inverse * &gradient;
        let slope =
            Some(gradient.dot(&direction)).filter(|slope| slope.is_normal() && *slope > 0.0)?;
        let longest = LONGEST_STEP / direction.amax();
        let (mut length, mut too_long, mut found) = (longest.min(1.0), false, None);
        for _ in 0..TRIALS {
            let end = &start + &direction * length;
            let least = model.log_likelihood + 1e-4 * length * slope;
            if let Some(next) = self.expect(Series::at(&end), least) {
                let change = &gradient - self.gradient(&next, &end);
                let has_flattened = change.dot(&direction) > 0.1 * slope;
                found = Some((next, end, change));
                if has_flattened || too_long || length == longest {
                    break;
                }
                length = longest.min(4.0 * length);
            } else if found.is_some() {
                break;
            } else {
                (length, too_long) = (length / 3.0, true);
            }
        }
        let (mut next, end, change) = found?;
        let step = &end - start;
        let curvature = step.dot(&change);
        if curvature > 0.0 {
            let pulled = &inverse * &change / curvature;
            let half = &step * (0.5 * (1.0 + change.dot(&pulled)) / curvature) - pulled;
            inverse.ger(1.0, &half, &step, 1.0);
            inverse.ger(1.0, &step, &half, 1.0);
        }
        // `Series::coordinates` gives angles in the first quadrant. One that has left it comes back
        // mirrored, so its signs in the inverse flip too.
        for index in (1..end.len())
            .step_by(2)
            .filter(|&index| end[index].tan() < 0.0)
        {
            inverse.row_mut(index).neg_mut();
            inverse.column_mut(index).neg_mut();
        }
        next.inverse = Some(inverse);
        Some(next)
    }

    /// The gradient of the log-likelihood by the model's `coordinates`.
    fn gradient(&self, model: &Model, coordinates: &DVector<f64>) -> DVector<f64> {
        DVector::from_fn(coordinates.len(), |index, _| {
            let (rate, counts) = (model.series.phases[index / 2].rate, model.counts[index / 2]);
            if index % 2 == 0 {
                let slope = counts.visits() - rate * counts.time;
                if rate < self.fastest {
                    slope
                } else {
                    slope.min(0.0)
                }
            } else if counts.onward > 0.0 {
                let tangent = coordinates[index].tan();
                2.0 * (counts.onward / tangent - counts.exits * tangent)
            } else {
                0.0
            }
        })
    }
}
