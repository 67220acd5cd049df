//! Moments and correlation of the stationary process.

use super::ArrivalProcess;
use crate::dense::{self, Rows, dot, row_times, times_column};
use crate::elimination::Factors;
use crate::{Error, check, moments, transition};

impl ArrivalProcess {
    /// The mean gap between arrivals.
    pub fn mean(&self) -> f64 {
        1.0 / self.rate()
    }

    /// The variance of a gap.
    pub fn variance(&self) -> f64 {
        self.scv() * self.mean().powi(2)
    }

    /// The squared coefficient of variation of a gap.
    pub fn scv(&self) -> f64 {
        // The mean time to the next arrival from a random instant is E[X²] / (2 E[X]).
        let mut times = self.stationary.clone();
        self.until_arrival().solve(&mut times);
        let residual: f64 = times.iter().sum();
        2.0 * residual * self.rate() - 1.0
    }

    /// The raw moment `E[X^order]` of a gap.
    ///
    /// # Errors
    ///
    /// The moment, or a lower one, overflows or underflows.
    pub fn moment(&self, order: u32) -> Result<f64, Error> {
        let factors = self.until_arrival();
        moments::raw(self.arrival_probabilities(), order, |weights| {
            factors.solve(weights)
        })
    }

    /// The correlation between gaps that are 1, 2, 3, … arrivals apart, without end.
    pub fn autocorrelations(&self) -> impl Iterator<Item = f64> + use<> {
        let (rate, scv, factors) = (self.rate(), self.scv(), self.until_arrival());
        let arrivals = transition::dense(self.phases(), &self.arrivals);
        // Weighting the first gap by its length is the same as starting at a random instant.
        let mut times = self.stationary.clone();
        factors.solve(&mut times);
        std::iter::repeat_with(move || {
            times = row_times(&times, &arrivals);
            // This is 1 but for rounding, which would otherwise add up over the lags.
            let total: f64 = times.iter().sum();
            factors.solve(&mut times);
            (times.iter().sum::<f64>() * rate - total) / scv
        })
    }

    /// The index of dispersion for counts: the variance over the mean of the number of
    /// arrivals in a window of this length. An infinite window gives the limit.
    ///
    /// # Errors
    ///
    /// The window is not positive.
    pub fn index_of_dispersion(&self, window: f64) -> Result<f64, Error> {
        const LONGEST_IN_JUMPS: f64 = 1e120;
        check::positive(
            "the window",
            if window == f64::INFINITY { 1.0 } else { window },
        )?;
        let fastest = self.rates().into_iter().fold(0.0, f64::max);
        let (mut length, mut doublings) = (window.min(LONGEST_IN_JUMPS / fastest), 0);
        while length * fastest > f64::EPSILON {
            length /= 2.0;
            doublings += 1;
        }
        let mut counts = Counts::in_an_instant(self, length);
        (0..doublings).for_each(|_| counts.double(&self.stationary));
        Ok(counts.dispersion)
    }

    /// The factors that turn starting probabilities into the mean time in each phase until the next
    /// arrival.
    fn until_arrival(&self) -> Factors<f64> {
        let exit_rates = transition::outflow(self.phases(), &self.arrivals);
        Factors::new(exit_rates, &self.hidden)
    }
}

/// The count of arrivals in a window, with what is needed to join two windows into one of twice the
/// length.
struct Counts {
    mean: f64,
    dispersion: f64,
    /// The phase at the window's end, by the phase at its start.
    passage: Rows,
    /// Whether squaring `passage` no longer changes it.
    is_mixed: bool,
    /// The count minus its mean: its expectation on each last phase, and given each first phase.
    excess_ending: Vec<f64>,
    excess_starting: Vec<f64>,
}

impl Counts {
    /// A window too short for two transitions.
    fn in_an_instant(process: &ArrivalProcess, length: f64) -> Self {
        let phases = process.phases();
        let mut passage =
            transition::dense(phases, &[&process.hidden[..], &process.arrivals].concat());
        for (phase, row) in passage.iter_mut().enumerate() {
            row.iter_mut().for_each(|rate| *rate *= length);
            row[phase] = 1.0;
        }
        let mean = process.rate() * length;
        Self {
            mean,
            dispersion: 1.0,
            passage,
            is_mixed: false,
            excess_ending: process
                .arrival_probabilities()
                .iter()
                .map(|share| share * mean)
                .collect(),
            excess_starting: transition::outflow(phases, &process.arrivals)
                .iter()
                .map(|rate| rate * length)
                .collect(),
        }
    }

    fn double(&mut self, stationary: &[f64]) {
        // Both excesses should average to zero. Otherwise their rounding error would double each
        // time.
        let drift: f64 = self.excess_ending.iter().sum();
        self.excess_ending
            .iter_mut()
            .zip(stationary)
            .for_each(|(excess, share)| *excess -= drift * share);
        let drift = dot(stationary, &self.excess_starting);
        self.excess_starting
            .iter_mut()
            .for_each(|excess| *excess -= drift);

        self.dispersion += dot(&self.excess_ending, &self.excess_starting) / self.mean;
        self.mean *= 2.0;
        let carried = row_times(&self.excess_ending, &self.passage);
        self.excess_ending
            .iter_mut()
            .zip(carried)
            .for_each(|(excess, more)| *excess += more);
        let carried = times_column(&self.passage, &self.excess_starting);
        self.excess_starting
            .iter_mut()
            .zip(carried)
            .for_each(|(excess, more)| *excess += more);

        if !self.is_mixed {
            let squared: Rows = self
                .passage
                .iter()
                .map(|row| dense::normalized(row_times(row, &self.passage)))
                .collect();
            let mut entries = squared.iter().flatten().zip(self.passage.iter().flatten());
            self.is_mixed = entries.all(|(new, old)| (new - old).abs() <= 1e-13 * new);
            self.passage = squared;
        }
    }
}
