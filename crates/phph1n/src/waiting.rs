//! The waiting time: the rest of one service, then whole ones for the others who are ahead.

use phasetype::{Countdown, Transition};

use crate::level::{Level, carry, nonzero};
use crate::{Error, MAX_WAITING_STATES, Overflow, error};

/// For an arrival that finds 0, 1, … requests, the distribution of its step up. Only as many are
/// kept as a waiting time may start from.
#[derive(Debug, Clone)]
pub(crate) struct Found {
    ups: usize,
    shares: Vec<f64>,
}

impl Found {
    pub(crate) fn new(capacity: usize, ups: usize) -> Self {
        Self {
            ups,
            shares: vec![0.0; capacity.min(MAX_WAITING_STATES / ups) * ups],
        }
    }

    pub(crate) fn set(&mut self, number: usize, ups: &[f64], total: f64) {
        let row = self
            .shares
            .get_mut(number * self.ups..(number + 1) * self.ups);
        if let Some(row) = row.filter(|_| total > 0.0) {
            row.iter_mut()
                .zip(ups)
                .for_each(|(share, flow)| *share = flow / total);
        }
    }

    /// The wait of arrivals that find each number of requests in proportion to `accepted`.
    pub(crate) fn waiting_time(
        &self,
        level: &Level,
        accepted: &[f64],
        overflow: Overflow,
    ) -> Result<Countdown, Error> {
        let Level {
            arrivals, service, ..
        } = level;
        // The arrival phase only has to be followed where it decides how services start.
        let is_modulated = service
            .starts
            .chunks(arrivals.phases)
            .any(|row| row.iter().any(|&share| share != row[0]));
        if is_modulated && overflow == Overflow::Blocked {
            return Err(Error::WaitDependsOnBlocking);
        }
        let regimes = if is_modulated { arrivals.phases } else { 1 };
        let phases = service.phases() * regimes;
        let rows = accepted
            .iter()
            .rposition(|&share| share > 0.0)
            .map_or(1, |last| last + 1);
        error::states(
            "the waiting time",
            rows * phases.max(self.ups),
            MAX_WAITING_STATES,
        )?;

        let total: f64 = accepted.iter().sum();
        let mut start = vec![0.0; rows * phases];
        for ((row, shares), share) in start
            .chunks_mut(phases)
            .zip(self.shares.chunks(self.ups))
            .zip(accepted)
        {
            for (states, restarts) in row
                .chunks_mut(regimes)
                .zip(shares.chunks(arrivals.restarts))
            {
                match states {
                    [only] => *only = restarts.iter().sum(),
                    _ => carry(&arrivals.restarting, restarts, states),
                }
                states.iter_mut().for_each(|state| *state *= share / total);
            }
        }
        let (hidden, completions) = server(level, regimes);
        Ok(Countdown::new(phases, &hidden, &completions, &start)?)
    }
}

/// The hidden transitions and the completions of a busy server, over service phase and regime.
fn server(level: &Level, regimes: usize) -> (Vec<Transition>, Vec<Transition>) {
    let Level {
        arrivals, service, ..
    } = level;
    let link = |from: (usize, usize), to: (usize, usize), rate| Transition {
        from: from.0 * regimes + from.1,
        to: to.0 * regimes + to.1,
        rate,
    };
    let (mut hidden, mut completions) = (Vec::new(), Vec::new());
    for regime in 0..regimes {
        hidden.extend(
            service
                .transitions
                .iter()
                .map(|t| link((t.from, regime), (t.to, regime), t.rate)),
        );
        let starts: Vec<f64> = service
            .starts
            .iter()
            .copied()
            .skip(regime)
            .step_by(arrivals.phases)
            .collect();
        for (from, exit_rate) in nonzero(&service.exit_rates) {
            completions.extend(
                nonzero(&starts)
                    .map(|(to, share)| link((from, regime), (to, regime), exit_rate * share)),
            );
        }
    }
    if regimes > 1 {
        let with_arrival = arrivals.emitting.iter().map(|t| Transition {
            to: arrivals.restarting[t.to].to,
            ..*t
        });
        for t in arrivals
            .hidden
            .iter()
            .copied()
            .chain(with_arrival)
            .filter(|t| t.from != t.to)
        {
            hidden.extend(
                (0..service.phases()).map(|phase| link((phase, t.from), (phase, t.to), t.rate)),
            );
        }
    }
    (hidden, completions)
}
