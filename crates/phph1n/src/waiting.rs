//! The waiting time with phase-type service: it lasts until so many of those ahead have left that
//! a server is free.

use phasetype::{Countdown, Transition};

use crate::chain::{Chain, Pool, carry, nonzero};
use crate::matrix::Matrix;
use crate::shares::Shares;
use crate::{Error, MAX_WAITING_STATES, Overflow, Queue, constant, error};

/// What a solver keeps so that the waiting time can be found later.
#[derive(Debug, Clone)]
pub(crate) enum Wait {
    Counts(Found),
    Ages(Ages),
    Constant(Box<constant::Wait>),
}

impl Wait {
    pub fn countdown(&self, queue: &Queue, shares: &Shares) -> Result<Countdown, Error> {
        let found = &shares.arrival_probabilities;
        let accepted = &found[..found.len().min(queue.capacity())];
        let (served, waiting) = accepted.split_at(accepted.len().min(queue.servers()));
        let served: f64 = served.iter().sum();
        let countdown = match self {
            Self::Counts(found) => found.countdown(queue, served, waiting)?,
            Self::Ages(ages) => {
                let waiting = waiting.iter().sum::<f64>() + shares.unlisted_arrivals;
                ages.countdown(&Chain::new(queue), served, waiting)?
            }
            Self::Constant(_) => {
                return Err(Error::NotAvailable {
                    what: "a phase-type waiting time",
                    with: "constant service; ask for quantiles or service levels",
                });
            }
        };
        Ok(match queue.patience() {
            Some(mean) => countdown.with_patience(mean)?,
            None => countdown,
        })
    }
}

/// For an arrival that finds all servers busy and 0, 1, … requests waiting, the distribution of its
/// step up. Only as many are kept as a waiting time may start from.
#[derive(Debug, Clone)]
pub(crate) struct Found {
    servers: usize,
    ups: usize,
    shares: Vec<f64>,
}

impl Found {
    pub fn new(servers: usize, top: usize, ups: usize) -> Self {
        let rows = top.saturating_sub(servers).min(MAX_WAITING_STATES / ups);
        Self {
            servers,
            ups,
            shares: vec![0.0; rows * ups],
        }
    }

    pub fn set(&mut self, number: usize, ups: &[f64], total: f64) {
        let row = number.checked_sub(self.servers);
        let row = row.and_then(|row| self.shares.get_mut(row * self.ups..(row + 1) * self.ups));
        if let Some(row) = row.filter(|_| total >= f64::MIN_POSITIVE) {
            let factor = 1.0 / total;
            row.iter_mut()
                .zip(ups)
                .for_each(|(share, flow)| *share = flow * factor);
        }
    }

    /// The wait of arrivals that are `served` at once or find 0, 1, … requests `waiting`, in
    /// proportion to these weights.
    fn countdown(&self, queue: &Queue, served: f64, waiting: &[f64]) -> Result<Countdown, Error> {
        let chain = Chain::new(queue);
        let (arrivals, pool) = (&chain.arrivals, chain.pool(chain.servers));
        // The arrival phase only has to be followed where it decides how services start.
        let is_modulated = chain.service.is_modulated();
        if is_modulated && queue.overflow() == Overflow::Blocked && !queue.has_infinite_capacity() {
            return Err(Error::WaitDependsOnBlocking);
        }
        let arrival_phases = if is_modulated { arrivals.phases } else { 1 };
        let phases = pool.states() * arrival_phases;
        let last = waiting.iter().rposition(|&share| share > 0.0);
        let rows = last.map_or(0, |last| last + 1);
        let states = rows * phases.max(self.ups);
        error::states("the waiting time", states, MAX_WAITING_STATES)?;

        let total = served + waiting.iter().sum::<f64>();
        let mut start = vec![0.0; (rows + 1) * phases];
        start[0] = served / total;
        let rows = start[phases..].chunks_mut(phases);
        for ((row, shares), share) in rows.zip(self.shares.chunks(self.ups)).zip(waiting) {
            if *share == 0.0 {
                continue;
            }
            for (states, restarts) in row
                .chunks_mut(arrival_phases)
                .zip(shares.chunks(arrivals.restarts))
            {
                match states {
                    [only] => *only = restarts.iter().sum(),
                    _ => carry(&arrivals.restarting, restarts, states),
                }
                states.iter_mut().for_each(|state| *state *= share / total);
            }
        }
        let (hidden, completions) = busy_servers(&chain, &pool, arrival_phases);
        Ok(Countdown::new(phases, &hidden, &completions, &start)?)
    }
}

/// The hidden transitions and the completions of servers that stay busy, over their state and
/// the arrival phase.
fn busy_servers(
    chain: &Chain,
    pool: &Pool,
    arrival_phases: usize,
) -> (Vec<Transition>, Vec<Transition>) {
    let link = |from: (usize, usize), to: (usize, usize), rate| Transition {
        from: from.0 * arrival_phases + from.1,
        to: to.0 * arrival_phases + to.1,
        rate,
    };
    let (mut hidden, mut completions) = (Vec::new(), Vec::new());
    for arrival_phase in 0..arrival_phases {
        let moves = pool.transitions.iter();
        hidden.extend(moves.map(|t| link((t.from, arrival_phase), (t.to, arrival_phase), t.rate)));
        for ending in pool.members.iter().filter(|member| member.exit_rate > 0.0) {
            for next in pool.members_with(ending.others) {
                let rate = ending.exit_rate * chain.service.starts_in(next.phase)[arrival_phase];
                if rate > 0.0 {
                    completions.push(link(
                        (ending.state, arrival_phase),
                        (next.state, arrival_phase),
                        rate,
                    ));
                }
            }
        }
    }
    if arrival_phases > 1 {
        let changes = [chain.arrivals.hidden.clone(), chain.arrivals.with_arrival()].concat();
        for t in changes.iter().filter(|t| t.from != t.to) {
            hidden.extend(
                (0..pool.states()).map(|state| link((state, t.from), (state, t.to), t.rate)),
            );
        }
    }
    (hidden, completions)
}

/// With an infinite capacity the wait is itself phase-type (Sengupta). While all servers are busy,
/// follow the age of the request that last entered service. It passes the age x upward, in each
/// kind of step up, at the rates `entries · exp(K x)`, where K adds to the servers' own rates those
/// of an `ending` followed by an arrival.
#[derive(Debug, Clone)]
pub(crate) struct Ages {
    /// The steps up that make all servers busy.
    pub entries: Vec<f64>,
    /// For each of those: the step down that next frees a server, and the mean number of requests
    /// that have to wait before then.
    pub ending: Matrix,
    pub waiters: Vec<f64>,
}

impl Ages {
    fn countdown(&self, chain: &Chain, served: f64, waiting: f64) -> Result<Countdown, Error> {
        if chain.service.is_modulated() {
            return Err(Error::NotAvailable {
                what: "the distribution of the wait",
                with: "an infinite capacity and service that depends on the arrival phase",
            });
        }
        let (arrivals, pool) = (&chain.arrivals, chain.pool(chain.servers));
        let (restarts, phases) = (arrivals.restarts, self.waiters.len());
        let mut refill = Matrix::zeros(self.ending.columns(), phases);
        for (member, t) in pool
            .members
            .iter()
            .flat_map(|m| arrivals.emitting.iter().map(move |t| (m, t)))
        {
            let place = (
                member.others * arrivals.phases + t.from,
                member.state * restarts + t.to,
            );
            refill[place] += t.rate * chain.service.starts_in(member.phase)[0];
        }
        let mut rates = Matrix::product(&self.ending, &refill);
        let exit_rates = rates.row_sums();
        for (t, restart) in pool
            .transitions
            .iter()
            .flat_map(|t| (0..restarts).map(move |r| (t, r)))
        {
            rates[(t.from * restarts + restart, t.to * restarts + restart)] += t.rate;
        }

        // Weighting each state by its waiters turns K into the generator of a chain.
        let (mut hidden, mut exits) = (Vec::new(), Vec::new());
        let mut start = vec![0.0; 2 * phases];
        for (from, &waiters) in self.waiters.iter().enumerate() {
            let link = |to, rate: f64| Transition { from, to, rate };
            if waiters < 1e-290 {
                exits.push(link(0, pool.rates[from / restarts]));
                continue;
            }
            let onward = nonzero(rates.row(from)).filter(|&(to, _)| to != from);
            hidden.extend(onward.map(|(to, rate)| link(to, rate * (self.waiters[to] / waiters))));
            exits.push(link(0, exit_rates[from] / waiters));
            start[phases + from] = self.entries[from] * waiters;
        }
        let all: f64 = start.iter().sum();
        start
            .iter_mut()
            .filter(|_| all > 0.0)
            .for_each(|share| *share = *share / all * waiting);
        start[0] = served;
        Ok(Countdown::new(phases, &hidden, &exits, &start)?)
    }
}
