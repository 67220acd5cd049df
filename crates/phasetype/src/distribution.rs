use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::transition::{self, Transition};
use crate::{Error, ROUNDING_TOLERANCE, check};

/// An acyclic phase-type distribution.
///
/// Phases are kept so that every transition leads to a later one. Input that is in
/// such an order keeps it; other input is renumbered.
///
/// ```
/// use phasetype::PhaseType;
///
/// let two_steps = PhaseType::new(&[0.0, 1.0], &[[-4.0, 0.0], [2.0, -2.0]])?;
/// assert_eq!(two_steps.mean(), 0.75);
/// assert_eq!(two_steps.rates(), [2.0, 4.0]);
/// # Ok::<(), phasetype::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct PhaseType {
    initial: Vec<f64>,
    rates: Vec<f64>,
    exit_rates: Vec<f64>,
    transitions: Vec<Transition>,
}

impl PhaseType {
    /// The distribution with this initial vector and generator, in any phase order.
    ///
    /// The diagonal holds each phase's rate, negated. What a row's other entries
    /// leave of that rate is the rate of exit.
    ///
    /// # Errors
    ///
    /// The sizes differ, a rate is negative, the phases form a cycle, or a sum is off by
    /// more than [`ROUNDING_TOLERANCE`].
    pub fn new(initial: &[f64], generator: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let phases = check::phases(initial.len())?;
        check::square("the generator", phases, generator)?;
        let rates = (0..phases)
            .map(|phase| -generator[phase].as_ref()[phase])
            .collect();
        let onward = transition::entries(generator).filter(|entry| entry.from != entry.to);
        Self::from_rates(initial, rates, onward.collect())
    }

    /// The distribution with these phase rates and branching probabilities, as Brandwajn
    /// and Begin write it.
    ///
    /// `branching[i][j]` is the probability that phase `j` follows phase `i`. What a row
    /// leaves of 1 is the probability of exit.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn from_branching(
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
        Self::from_parts(initial.to_vec(), exit_rates, onward)
    }

    /// Every constructor ends here. Taking exit rates as given keeps the small ones exact.
    pub(crate) fn from_parts(
        initial: Vec<f64>,
        exit_rates: Vec<f64>,
        mut transitions: Vec<Transition>,
    ) -> Result<Self, Error> {
        let phases = check::phases(initial.len())?;
        let mut initial = check::normalized("the initial probabilities", initial)?;
        let mut exit_rates = exit_rates;
        transitions.retain(|entry| entry.rate != 0.0);
        transitions.sort_by_key(|entry| (entry.from, entry.to));
        if transitions.iter().any(|entry| entry.to <= entry.from) {
            let order = forward_order(phases, &transitions)?;
            let mut place = vec![0; phases];
            order
                .iter()
                .enumerate()
                .for_each(|(new, &old)| place[old] = new);
            initial = order.iter().map(|&old| initial[old]).collect();
            exit_rates = order.iter().map(|&old| exit_rates[old]).collect();
            for entry in &mut transitions {
                (entry.from, entry.to) = (place[entry.from], place[entry.to]);
            }
            transitions.sort_by_key(|entry| (entry.from, entry.to));
        }
        let mut rates = transition::outflow(phases, &transitions);
        for (phase, rate) in rates.iter_mut().enumerate() {
            *rate = check::rate(phase, *rate + exit_rates[phase])?;
        }
        Ok(Self {
            initial,
            rates,
            exit_rates,
            transitions,
        })
    }

    /// The number of phases.
    pub fn phases(&self) -> usize {
        self.initial.len()
    }

    /// The probability of starting in each phase.
    pub fn initial(&self) -> &[f64] {
        &self.initial
    }

    /// The rate at which each phase is left, for another phase or for the exit.
    pub fn rates(&self) -> &[f64] {
        &self.rates
    }

    /// The rate of exit from each phase.
    pub fn exit_rates(&self) -> &[f64] {
        &self.exit_rates
    }

    /// The moves between phases, sorted by origin. Each leads to a later phase.
    pub fn transitions(&self) -> &[Transition] {
        &self.transitions
    }

    /// The generator, an upper triangular matrix, by rows.
    pub fn generator(&self) -> Vec<Vec<f64>> {
        transition::generator(&self.rates, &self.transitions)
    }

    /// The same phases, entered in proportion to `weights`.
    pub(crate) fn restarted(&self, weights: Vec<f64>) -> Self {
        let total: f64 = weights.iter().sum();
        let initial = weights.into_iter().map(|weight| weight / total).collect();
        Self {
            initial,
            ..self.clone()
        }
    }

    pub(crate) fn leaving(&self, phase: usize) -> &[Transition] {
        transition::leaving(&self.transitions, phase)
    }
}

/// The phases in an order in which every transition leads forward (Kahn's method).
fn forward_order(phases: usize, sorted: &[Transition]) -> Result<Vec<usize>, Error> {
    let mut waiting_for = vec![0_usize; phases];
    sorted.iter().for_each(|entry| waiting_for[entry.to] += 1);
    let mut ready: BinaryHeap<_> = (0..phases)
        .filter(|&phase| waiting_for[phase] == 0)
        .map(Reverse)
        .collect();
    let mut order = Vec::with_capacity(phases);
    while let Some(Reverse(phase)) = ready.pop() {
        order.push(phase);
        for entry in transition::leaving(sorted, phase) {
            waiting_for[entry.to] -= 1;
            if waiting_for[entry.to] == 0 {
                ready.push(Reverse(entry.to));
            }
        }
    }
    match waiting_for.iter().position(|&count| count > 0) {
        None => Ok(order),
        Some(stuck) => Err(Error::Cycle {
            phases: cycle_behind(stuck, &waiting_for, sorted),
        }),
    }
}

/// Every phase that still waits does so for another that waits, so walking back must loop.
fn cycle_behind(mut phase: usize, waiting_for: &[usize], transitions: &[Transition]) -> Vec<usize> {
    let mut source = vec![0; waiting_for.len()];
    for entry in transitions
        .iter()
        .filter(|entry| waiting_for[entry.from] > 0)
    {
        source[entry.to] = entry.from;
    }
    let mut walked = Vec::new();
    loop {
        if let Some(start) = walked.iter().position(|&seen| seen == phase) {
            let mut cycle = walked.split_off(start);
            cycle[1..].reverse();
            return cycle;
        }
        walked.push(phase);
        phase = source[phase];
    }
}
