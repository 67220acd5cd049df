//! Markovian arrival processes.

mod gaps;
mod statistics;

pub use self::gaps::Gaps;
use crate::transition::{self, Transition};
use crate::{
    Error, GeneralPhaseType, MAX_PROCESS_PHASES, PhaseType, ROUNDING_TOLERANCE, check, elimination,
};

/// A Markovian arrival process (MAP): a Markov chain, some of whose transitions bring an
/// arrival. The phase carries memory from one gap to the next, so gaps can be correlated.
///
/// ```
/// use phasetype::ArrivalProcess;
///
/// // Poisson arrivals at rate 9 or 1, in spells that last 100 on average.
/// let bursty = ArrivalProcess::mmpp(&[[-0.01, 0.01], [0.01, -0.01]], &[9.0, 1.0])?;
/// assert!((bursty.rate() - 5.0).abs() < 1e-12);
/// assert!((bursty.index_of_dispersion(f64::INFINITY)? - 321.0).abs() < 1e-9);
/// # Ok::<(), phasetype::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct ArrivalProcess {
    hidden: Vec<Transition>,
    arrivals: Vec<Transition>,
    stationary: Vec<f64>,
}

impl ArrivalProcess {
    /// The process with these rates of transition without an arrival (`D₀`) and with one (`D₁`).
    ///
    /// The diagonal of `hidden` holds the negated sum of the rest of its row in both matrices.
    ///
    /// # Errors
    ///
    /// The sizes differ, there are no phases or more than [`MAX_PROCESS_PHASES`], a rate is
    /// negative, a phase's total rate or the arrival rate is outside [`MIN_RATE`](crate::MIN_RATE)
    /// to [`MAX_RATE`](crate::MAX_RATE), a row does not balance, arrivals can stop for good, or the
    /// long run depends on where the chain starts.
    pub fn new(
        hidden: &[impl AsRef<[f64]>],
        arrivals: &[impl AsRef<[f64]>],
    ) -> Result<Self, Error> {
        let phases = checked_phases(hidden.len())?;
        check::square("the hidden rates", phases, hidden)?;
        check::square("the arrival rates", phases, arrivals)?;
        let process = Self::from_transitions(
            phases,
            off_diagonal(hidden),
            transition::entries(arrivals).collect(),
        )?;
        check_diagonal(hidden, &process.rates())?;
        Ok(process)
    }

    /// The Poisson process of this rate.
    ///
    /// # Errors
    ///
    /// The rate is not positive, or beyond the limits on rates.
    pub fn poisson(rate: f64) -> Result<Self, Error> {
        Self::mmpp(&[[0.0]], &[rate])
    }

    /// The Markov-modulated Poisson process: arrivals come at `rates[i]` while the chain with
    /// this generator is in phase `i`.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn mmpp(generator: &[impl AsRef<[f64]>], rates: &[f64]) -> Result<Self, Error> {
        let phases = checked_phases(rates.len())?;
        check::square("the generator", phases, generator)?;
        let arrivals = rates
            .iter()
            .enumerate()
            .map(|(phase, &rate)| Transition::new(phase, phase, rate));
        let process = Self::from_transitions(phases, off_diagonal(generator), arrivals.collect())?;
        check_diagonal(generator, &transition::outflow(phases, &process.hidden))?;
        Ok(process)
    }

    /// The process whose gaps are independent and have this distribution.
    ///
    /// # Errors
    ///
    /// It has more than [`MAX_PROCESS_PHASES`] phases.
    pub fn renewal(gaps: &PhaseType) -> Result<Self, Error> {
        gaps.as_ref().renewal_process()
    }

    pub(crate) fn from_transitions(
        phases: usize,
        mut hidden: Vec<Transition>,
        mut arrivals: Vec<Transition>,
    ) -> Result<Self, Error> {
        for list in [&mut hidden, &mut arrivals] {
            list.iter()
                .try_for_each(|entry| entry.checked(phases).map(drop))?;
            list.retain(|entry| entry.rate > 0.0);
            list.sort_by_key(|entry| (entry.from, entry.to));
        }
        transition::check_counting(phases, &hidden, &arrivals)?;
        let all = [&hidden[..], &arrivals].concat();
        let stationary = elimination::stationary(transition::dense(phases, &all));
        let likeliest = (0..phases)
            .max_by(|&i, &j| stationary[i].total_cmp(&stationary[j]))
            .unwrap_or(0);
        if let Some(from) =
            transition::first_cut_off((0..phases).map(|i| i == likeliest).collect(), &all)
        {
            return Err(Error::Disconnected {
                from,
                to: likeliest,
            });
        }
        let process = Self {
            hidden,
            arrivals,
            stationary,
        };
        check::rate(likeliest, process.rate()).map_err(|_| Error::OutOfRange {
            what: "the arrival rate",
        })?;
        Ok(process)
    }

    /// The process with every gap multiplied by `factor`.
    ///
    /// # Errors
    ///
    /// The factor is not positive, or takes a rate beyond its limits.
    pub fn scaled(&self, factor: f64) -> Result<Self, Error> {
        check::positive("the scale factor", factor)?;
        let slowed = |list: &[Transition]| {
            list.iter()
                .map(|t| Transition {
                    rate: t.rate / factor,
                    ..*t
                })
                .collect()
        };
        Self::from_transitions(self.phases(), slowed(&self.hidden), slowed(&self.arrivals))
    }

    /// The same process in another unit of time, so that the mean gap is `mean`.
    ///
    /// # Errors
    ///
    /// As for [`scaled`](Self::scaled).
    pub fn with_mean(&self, mean: f64) -> Result<Self, Error> {
        self.scaled(check::positive("the mean", mean)? * self.rate())
    }

    /// The number of phases.
    pub fn phases(&self) -> usize {
        self.stationary.len()
    }

    /// The transitions that bring no arrival, sorted by origin.
    pub fn hidden_transitions(&self) -> &[Transition] {
        &self.hidden
    }

    /// The transitions that bring an arrival, sorted by origin. They may keep the phase.
    pub fn arrival_transitions(&self) -> &[Transition] {
        &self.arrivals
    }

    /// The matrices that [`new`](Self::new) takes: `D₀` and `D₁`, by rows.
    pub fn matrices(&self) -> (Vec<Vec<f64>>, Vec<Vec<f64>>) {
        let hidden = transition::generator(&self.rates(), &self.hidden);
        (hidden, transition::dense(self.phases(), &self.arrivals))
    }

    /// The share of time spent in each phase.
    pub fn probabilities(&self) -> &[f64] {
        &self.stationary
    }

    /// The share of arrivals that leave the process in each phase.
    pub fn arrival_probabilities(&self) -> Vec<f64> {
        let (rate, mut shares) = (self.rate(), vec![0.0; self.phases()]);
        for t in &self.arrivals {
            shares[t.to] += self.stationary[t.from] * t.rate / rate;
        }
        shares
    }

    /// Arrivals per unit of time, in the long run.
    pub fn rate(&self) -> f64 {
        self.arrivals
            .iter()
            .map(|t| self.stationary[t.from] * t.rate)
            .sum()
    }

    /// The rate of all transitions out of each phase.
    fn rates(&self) -> Vec<f64> {
        transition::outflow(self.phases(), self.hidden.iter().chain(&self.arrivals))
    }
}

impl GeneralPhaseType {
    /// The arrival process whose gaps are independent and have this distribution.
    ///
    /// # Errors
    ///
    /// It has more than [`MAX_PROCESS_PHASES`] phases.
    pub fn renewal_process(&self) -> Result<ArrivalProcess, Error> {
        let phases = checked_phases(self.phases())?;
        let mut arrivals = Vec::new();
        for (from, exit) in self.exit_rates().iter().enumerate() {
            let starts = self.initial().iter().enumerate();
            arrivals.extend(starts.map(|(to, start)| Transition::new(from, to, exit * start)));
        }
        ArrivalProcess::from_transitions(phases, self.transitions().to_vec(), arrivals)
    }
}

fn checked_phases(phases: usize) -> Result<usize, Error> {
    if phases > MAX_PROCESS_PHASES {
        return Err(Error::TooManyPhases {
            phases,
            limit: MAX_PROCESS_PHASES,
        });
    }
    check::phases(phases)
}

fn off_diagonal(rows: &[impl AsRef<[f64]>]) -> Vec<Transition> {
    transition::entries(rows)
        .filter(|entry| entry.from != entry.to)
        .collect()
}

/// The diagonal is only checked: the sum of the other rates is the more accurate of the two.
fn check_diagonal(rows: &[impl AsRef<[f64]>], outflow: &[f64]) -> Result<(), Error> {
    for (phase, (row, rate)) in rows.iter().zip(outflow).enumerate() {
        let sum = row.as_ref()[phase] + rate;
        if !(sum.abs() <= ROUNDING_TOLERANCE * rate) {
            return Err(Error::RowSum { phase, sum });
        }
    }
    Ok(())
}
