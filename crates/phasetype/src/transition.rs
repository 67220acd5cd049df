use crate::{Error, check};

/// A move of a Markov chain from one phase to another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Transition {
    /// The phase that is left.
    pub from: usize,
    /// The phase that is entered.
    pub to: usize,
    /// How often the move is made per unit of time spent in `from`.
    pub rate: f64,
}

impl Transition {
    pub(crate) fn new(from: usize, to: usize, rate: f64) -> Self {
        Self { from, to, rate }
    }

    pub(crate) fn checked(self, phases: usize) -> Result<Self, Error> {
        let Self { from, to, rate } = self;
        if from.max(to) >= phases {
            return Err(Error::UnknownPhase {
                phase: from.max(to),
                phases,
            });
        }
        if !(rate >= 0.0 && rate.is_finite()) {
            return Err(Error::InvalidTransitionRate { from, to, rate });
        }
        Ok(self)
    }
}

/// The nonzero entries of a square matrix, row by row.
pub(crate) fn entries(rows: &[impl AsRef<[f64]>]) -> impl Iterator<Item = Transition> {
    let all = rows.iter().enumerate().flat_map(|(from, row)| {
        let row = row.as_ref().iter().enumerate();
        row.map(move |(to, &rate)| Transition { from, to, rate })
    });
    all.filter(|entry| entry.rate != 0.0)
}

/// The square matrix that has these entries.
pub(crate) fn dense(phases: usize, entries: &[Transition]) -> Vec<Vec<f64>> {
    let mut rows = vec![vec![0.0; phases]; phases];
    for entry in entries {
        rows[entry.from][entry.to] += entry.rate;
    }
    rows
}

/// The matrix that has these entries, and the negated `rates` on its diagonal.
pub(crate) fn generator(rates: &[f64], entries: &[Transition]) -> Vec<Vec<f64>> {
    let mut rows = dense(rates.len(), entries);
    for (phase, rate) in rates.iter().enumerate() {
        rows[phase][phase] = -rate;
    }
    rows
}

/// The summed rate out of each phase.
pub(crate) fn outflow<'a>(
    phases: usize,
    entries: impl IntoIterator<Item = &'a Transition>,
) -> Vec<f64> {
    let mut rates = vec![0.0; phases];
    for entry in entries {
        rates[entry.from] += entry.rate;
    }
    rates
}

/// The part of a list, sorted by origin, that leaves `phase`.
pub(crate) fn leaving(sorted: &[Transition], phase: usize) -> &[Transition] {
    let rest = &sorted[sorted.partition_point(|t| t.from < phase)..];
    &rest[..rest.partition_point(|t| t.from == phase)]
}

/// Whether every entry leads to a later phase.
pub(crate) fn lead_forward(entries: &[Transition]) -> bool {
    entries.iter().all(|entry| entry.from < entry.to)
}

/// The first phase from which no path leads to a phase marked in `goals`.
pub(crate) fn first_cut_off<'a>(
    mut goals: Vec<bool>,
    entries: impl IntoIterator<Item = &'a Transition>,
) -> Option<usize> {
    let mut sources = vec![Vec::new(); goals.len()];
    for entry in entries.into_iter().filter(|entry| entry.rate > 0.0) {
        sources[entry.to].push(entry.from);
    }
    let mut open: Vec<usize> = (0..goals.len()).filter(|&phase| goals[phase]).collect();
    while let Some(phase) = open.pop() {
        for &source in &sources[phase] {
            if !std::mem::replace(&mut goals[source], true) {
                open.push(source);
            }
        }
    }
    goals.iter().position(|reaches| !reaches)
}

/// Checks that a chain's rates are within their limits and that it never stops counting.
pub(crate) fn check_counting(
    phases: usize,
    hidden: &[Transition],
    counted: &[Transition],
) -> Result<(), Error> {
    let counts = outflow(phases, counted)
        .iter()
        .map(|&rate| rate > 0.0)
        .collect();
    if let Some(phase) = first_cut_off(counts, hidden) {
        return Err(Error::NeverCounts { phase });
    }
    let rates = outflow(phases, hidden.iter().chain(counted));
    rates
        .into_iter()
        .enumerate()
        .try_for_each(|(phase, rate)| check::rate(phase, rate).map(drop))
}
