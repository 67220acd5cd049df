use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::parts::Parts;
use crate::transition::{self, Transition};
use crate::{Error, GeneralPhaseType};

/// An acyclic phase-type distribution.
///
/// Phases are kept so that every transition leads to a later one. Input that is in
/// such an order keeps it; other input is renumbered, though
/// [`generator_matrix`](Self::generator_matrix) and its like still give the caller's order.
/// For phases that form cycles, use [`GeneralPhaseType`].
///
/// ```
/// use phasetype::PhaseType;
///
/// let two_steps = PhaseType::new(&[0.0, 1.0], &[[-4.0, 0.0], [2.0, -2.0]])?;
/// assert_eq!(two_steps.mean(), 0.75);
/// assert_eq!(two_steps.rates(), [2.0, 4.0]);
/// # Ok::<(), phasetype::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct PhaseType {
    general: GeneralPhaseType,
    /// Where each of the caller's phases is kept; empty if none moved.
    places: Vec<usize>,
}

/// Compares the phases as they are kept, whatever order they were given in.
impl PartialEq for PhaseType {
    fn eq(&self, other: &Self) -> bool {
        self.general == other.general
    }
}

impl PhaseType {
    /// The distribution with this initial vector and generator, in any phase order.
    ///
    /// The diagonal holds each phase's rate, negated. What a row's other entries
    /// leave of that rate is the rate of exit.
    ///
    /// # Errors
    ///
    /// The sizes differ, there are no phases or more than [`MAX_PHASES`](crate::MAX_PHASES), a rate
    /// or probability is negative, a phase's rate is outside [`MIN_RATE`](crate::MIN_RATE) to
    /// [`MAX_RATE`](crate::MAX_RATE), the phases form a cycle, or a sum is off by more than
    /// [`ROUNDING_TOLERANCE`](crate::ROUNDING_TOLERANCE).
    pub fn new(initial: &[f64], generator: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        Self::ordered(Parts::from_generator(initial, generator)?)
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
        Self::ordered(Parts::from_branching(initial, rates, branching)?)
    }

    pub(crate) fn from_parts(
        initial: Vec<f64>,
        exit_rates: Vec<f64>,
        transitions: Vec<Transition>,
    ) -> Result<Self, Error> {
        Self::ordered(Parts::new(initial, exit_rates, transitions)?)
    }

    /// Every constructor ends here.
    fn ordered(mut parts: Parts) -> Result<Self, Error> {
        let mut places = Vec::new();
        if !transition::lead_forward(&parts.transitions) {
            let order = forward_order(parts.initial.len(), &parts.transitions)?;
            places.resize(order.len(), 0);
            for (new, &old) in order.iter().enumerate() {
                places[old] = new;
            }
            parts.renumber(&places);
        }
        Ok(Self {
            general: GeneralPhaseType::from_parts(parts)?,
            places,
        })
    }

    /// The number of phases.
    pub fn phases(&self) -> usize {
        self.general.phases()
    }

    /// The probability of starting in each phase.
    pub fn initial(&self) -> &[f64] {
        self.general.initial()
    }

    /// The rate at which each phase is left, for another phase or for the exit.
    pub fn rates(&self) -> &[f64] {
        self.general.rates()
    }

    /// The rate of exit from each phase.
    pub fn exit_rates(&self) -> &[f64] {
        self.general.exit_rates()
    }

    /// The moves between phases, sorted by origin. Each leads to a later phase.
    pub fn transitions(&self) -> &[Transition] {
        self.general.transitions()
    }

    /// The generator, an upper triangular matrix, by rows.
    pub fn generator(&self) -> Vec<Vec<f64>> {
        self.general.generator()
    }

    /// Another distribution on the same phases, whose transitions still lead forward.
    pub(crate) fn on_same_phases(&self, general: GeneralPhaseType) -> Self {
        Self {
            general,
            places: self.places.clone(),
        }
    }

    /// The number of the phase that the caller gave as number `given`.
    pub(crate) fn place(&self, given: usize) -> usize {
        self.places.get(given).copied().unwrap_or(given)
    }

    pub(crate) fn leaving(&self, phase: usize) -> &[Transition] {
        self.general.leaving(phase)
    }
}

/// The phases are numbered as in [`PhaseType::initial`].
impl From<PhaseType> for GeneralPhaseType {
    fn from(acyclic: PhaseType) -> Self {
        acyclic.general
    }
}

/// The phases are numbered as in [`PhaseType::initial`].
impl AsRef<GeneralPhaseType> for PhaseType {
    fn as_ref(&self) -> &GeneralPhaseType {
        &self.general
    }
}

/// Fails with [`Error::Cycle`] if a phase can be visited twice.
impl TryFrom<GeneralPhaseType> for PhaseType {
    type Error = Error;

    fn try_from(general: GeneralPhaseType) -> Result<Self, Error> {
        Self::ordered(general.into_parts())
    }
}

impl GeneralPhaseType {
    /// The same distribution, renumbered so that every transition leads to a later phase. That
    /// makes moments, transforms and queues much faster. With cycles it is returned as it is.
    #[must_use]
    pub fn in_forward_order(self) -> Self {
        PhaseType::try_from(self.clone()).map_or(self, Into::into)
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

/// A cycle among the phases that could not be ordered. Each has a predecessor among them, so
/// walking back from one must repeat a phase.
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
