//! The input of a distribution, with its numbers checked. Cycles and dead ends are checked later.

use crate::transition::{self, Transition};
use crate::{Error, ROUNDING_TOLERANCE, check};

/// What both kinds of distribution are built from.
pub(crate) struct Parts {
    pub initial: Vec<f64>,
    pub exit_rates: Vec<f64>,
    /// Sorted by origin, and none has a rate of zero.
    pub transitions: Vec<Transition>,
}

impl Parts {
    /// Taking exit rates as given keeps the small ones exact.
    pub(crate) fn new(
        initial: Vec<f64>,
        exit_rates: Vec<f64>,
        mut transitions: Vec<Transition>,
    ) -> Result<Self, Error> {
        check::phases(initial.len())?;
        transitions.retain(|entry| entry.rate != 0.0);
        transitions.sort_by_key(|entry| (entry.from, entry.to));
        Ok(Self {
            initial: check::normalized("the initial probabilities", initial)?,
            exit_rates,
            transitions,
        })
    }

    pub(crate) fn from_generator(
        initial: &[f64],
        generator: &[impl AsRef<[f64]>],
    ) -> Result<Self, Error> {
        let phases = check::phases(initial.len())?;
        check::square("the generator", phases, generator)?;
        let rates = (0..phases)
            .map(|phase| -generator[phase].as_ref()[phase])
            .collect();
        let onward = transition::entries(generator).filter(|entry| entry.from != entry.to);
        Self::from_rates(initial, rates, onward.collect())
    }

    pub(crate) fn from_branching(
        initial: &[f64],
        rates: &[f64],
        branching: &[impl AsRef<[f64]>],
    ) -> Result<Self, Error> {
        let phases = check::phases(initial.len())?;
        check::length("the rates", phases, rates.len())?;
        check::square("the branching matrix", phases, branching)?;
        let mut onward = Vec::new();
        for Transition {
            from,
            to,
            rate: value,
        } in transition::entries(branching)
        {
            if !(0.0..=1.0 + ROUNDING_TOLERANCE).contains(&value) {
                return Err(Error::InvalidProbability { value });
            }
            onward.push(Transition::new(from, to, value * rates[from]));
        }
        let mut sums = branching.iter().map(|row| row.as_ref().iter().sum::<f64>());
        if let Some(sum) = sums.find(|&sum| sum > 1.0 + ROUNDING_TOLERANCE) {
            return Err(Error::ProbabilitySum {
                what: "a phase's branching probabilities",
                sum,
            });
        }
        Self::from_rates(initial, rates.to_vec(), onward)
    }

    /// Finds the exit rates as what the transitions leave of each phase's rate.
    fn from_rates(
        initial: &[f64],
        rates: Vec<f64>,
        mut onward: Vec<Transition>,
    ) -> Result<Self, Error> {
        let phases = rates.len();
        for (phase, &rate) in rates.iter().enumerate() {
            check::rate(phase, rate)?;
        }
        for entry in &onward {
            entry.checked(phases)?;
        }
        let outflow = transition::outflow(phases, &onward);
        let mut exit_rates = vec![0.0; phases];
        let mut shrink = vec![1.0; phases];
        for (phase, &rate) in rates.iter().enumerate() {
            let exit = rate - outflow[phase];
            let noise = rate * check::summation_error(transition::leaving(&onward, phase).len());
            if exit > noise {
                exit_rates[phase] = exit;
            } else if exit < -rate * ROUNDING_TOLERANCE {
                return Err(Error::RowSum { phase, sum: -exit });
            } else if exit < -noise {
                shrink[phase] = rate / outflow[phase];
            }
        }
        onward
            .iter_mut()
            .for_each(|entry| entry.rate *= shrink[entry.from]);
        Self::new(initial.to_vec(), exit_rates, onward)
    }

    /// Makes phase `i` phase `places[i]`.
    pub(crate) fn renumber(&mut self, places: &[usize]) {
        for values in [&mut self.initial, &mut self.exit_rates] {
            for (&place, value) in places.iter().zip(values.clone()) {
                values[place] = value;
            }
        }
        for entry in &mut self.transitions {
            (entry.from, entry.to) = (places[entry.from], places[entry.to]);
        }
        self.transitions.sort_by_key(|entry| (entry.from, entry.to));
    }
}
