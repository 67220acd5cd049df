//! The oracle: every state listed, and the whole generator eliminated.

use std::collections::HashMap;

use phph1n::phasetype::nalgebra::{DMatrix, DVector};
use phph1n::{ArrivalProcess, GeneralPhaseType, Overflow, PhaseType};

/// The number present, the arrival phase, and for each busy server in the order in which they
/// began, its service and its phase. Servers are not pooled, as the solver pools them.
type State = (usize, usize, Vec<(usize, usize)>);

#[derive(Debug, Clone)]
pub struct Model {
    pub process: ArrivalProcess,
    /// One distribution, or one for each arrival phase.
    pub services: Vec<GeneralPhaseType>,
    pub servers: usize,
    pub patience: Option<f64>,
    pub capacity: usize,
    pub overflow: Overflow,
}

pub struct FullChain {
    pub probabilities: Vec<f64>,
    pub arrival_probabilities: Vec<f64>,
    pub throughput: f64,
    pub abandonment_probability: f64,
    pub states: Vec<(State, f64)>,
    /// The states that accepted arrivals lead to, each with its share of all arrivals.
    entered: Vec<(State, f64)>,
}

/// The queue with one server and no abandonment.
pub fn solve(
    process: &ArrivalProcess,
    services: &[PhaseType],
    capacity: usize,
    overflow: Overflow,
) -> FullChain {
    let model = Model {
        process: process.clone(),
        services: services.iter().cloned().map(Into::into).collect(),
        servers: 1,
        patience: None,
        capacity,
        overflow,
    };
    model.solve()
}

impl Model {
    /// The state, after an idle server has taken a waiting request if there are both.
    fn started(&self, state: State, rate: f64) -> Vec<(State, f64)> {
        if state.2.len() == state.0.min(self.servers) {
            return vec![(state, rate)];
        }
        let kind = state.1 % self.services.len();
        let starts = self.services[kind].initial().iter().enumerate();
        let busy = |first| [&state.2[..], &[(kind, first)]].concat();
        starts
            .map(|(first, share)| ((state.0, state.1, busy(first)), rate * share))
            .collect()
    }

    fn is_running(&self, state: &State) -> bool {
        state.0 < self.capacity || self.overflow == Overflow::Lost
    }

    fn arrivals(&self, state: &State) -> Vec<(State, f64)> {
        let arrivals = self.process.arrival_transitions().iter();
        let number = self.capacity.min(state.0 + 1);
        (arrivals.filter(|t| t.from == state.1 && self.is_running(state)))
            .flat_map(|t| self.started((number, t.to, state.2.clone()), t.rate))
            .collect()
    }

    /// All moves but arrivals, when so many requests may abandon.
    fn moves(&self, state: &State, impatient: usize) -> Vec<(State, f64)> {
        let (number, phase, busy) = state;
        let hidden = self.process.hidden_transitions().iter();
        let mut moves: Vec<_> = (hidden.filter(|t| t.from == *phase && self.is_running(state)))
            .map(|t| ((*number, t.to, busy.clone()), t.rate))
            .collect();
        for (server, &(kind, serving)) in busy.iter().enumerate() {
            let (service, mut busy) = (&self.services[kind], busy.clone());
            for t in service.transitions().iter().filter(|t| t.from == serving) {
                busy[server].1 = t.to;
                moves.push(((*number, *phase, busy.clone()), t.rate));
            }
            busy.remove(server);
            moves.extend(self.started((number - 1, *phase, busy), service.exit_rates()[serving]));
        }
        if let Some(mean) = self.patience.filter(|_| impatient > 0) {
            moves.push(((number - 1, *phase, busy.clone()), impatient as f64 / mean));
        }
        moves
    }

    pub fn solve(&self) -> FullChain {
        // The empty queue in the phase from which most arrivals come is recurrent.
        let flows = self.process.arrival_transitions().iter();
        let likeliest =
            flows.max_by_key(|t| (self.process.probabilities()[t.from] * t.rate).to_bits());
        let waiting = |state: &State| state.0 - state.2.len();
        let (states, rates) = explore(vec![(0, likeliest.unwrap().from, Vec::new())], |state| {
            [self.arrivals(state), self.moves(state, waiting(state))].concat()
        });
        let shares = stationary(states.len(), &rates);

        let (mut probabilities, mut arrivals) =
            (vec![0.0; self.capacity + 1], vec![0.0; self.capacity + 1]);
        let (mut entered, mut throughput, mut abandoning) = (Vec::new(), 0.0, 0.0);
        for (state, share) in states.iter().zip(&shares) {
            probabilities[state.0] += share;
            for (next, rate) in self.arrivals(state) {
                arrivals[state.0] += share * rate;
                entered.extend(
                    (state.0 < self.capacity && rate > 0.0).then_some((next, share * rate)),
                );
            }
            let exit_rates = state
                .2
                .iter()
                .map(|&(kind, phase)| self.services[kind].exit_rates()[phase]);
            throughput += share * exit_rates.sum::<f64>();
            abandoning += self
                .patience
                .map_or(0.0, |mean| share * waiting(state) as f64 / mean);
        }
        let offered: f64 = arrivals.iter().sum();
        FullChain {
            probabilities,
            arrival_probabilities: arrivals.iter().map(|flow| flow / offered).collect(),
            throughput,
            abandonment_probability: abandoning / offered,
            states: states.into_iter().zip(shares).collect(),
            entered: entered
                .into_iter()
                .map(|(state, flow)| (state, flow / offered))
                .collect(),
        }
    }

    /// The shares of all arrivals that have begun service, and that still wait, at this time after
    /// they came. One request is followed with a matrix exponential; later ones are left out.
    pub fn follow(&self, chain: &FullChain, time: f64) -> (f64, f64) {
        let is_served = |state: &State| state.0 <= self.servers;
        let free = Self {
            overflow: Overflow::Lost,
            ..self.clone()
        };
        let (states, rates) = explore(
            chain.entered.iter().map(|entry| entry.0.clone()).collect(),
            |state| {
                let passing = self
                    .process
                    .arrival_transitions()
                    .iter()
                    .filter(|t| t.from == state.1);
                let passing = passing.map(|t| ((state.0, t.to, state.2.clone()), t.rate));
                match is_served(state) {
                    true => Vec::new(),
                    false => passing
                        .chain(free.moves(state, state.0 - self.servers - 1))
                        .collect(),
                }
            },
        );
        let served = DVector::from_iterator(
            states.len(),
            states.iter().map(|state| f64::from(is_served(state))),
        );
        let waiting = served.map(|served| 1.0 - served);
        let mut generator =
            DMatrix::from_diagonal(&(&waiting * -self.patience.map_or(0.0, f64::recip)));
        for (from, to, rate) in rates {
            generator[(from, to)] += rate;
            generator[(from, from)] -= rate;
        }
        let mut start = DVector::zeros(states.len());
        for (state, share) in &chain.entered {
            start[states.iter().position(|other| other == state).unwrap()] += share;
        }
        let reached = (generator * time).exp().tr_mul(&start);
        (reached.dot(&served), reached.dot(&waiting))
    }
}

/// All states that can be reached, and the rates between them.
fn explore(
    roots: Vec<State>,
    moves: impl Fn(&State) -> Vec<(State, f64)>,
) -> (Vec<State>, Vec<(usize, usize, f64)>) {
    let (mut states, mut places, mut rates) = (Vec::new(), HashMap::new(), Vec::new());
    let mut place = |state: State, states: &mut Vec<State>| {
        *places.entry(state.clone()).or_insert_with(|| {
            states.push(state);
            states.len() - 1
        })
    };
    roots
        .into_iter()
        .for_each(|root| _ = place(root, &mut states));
    let mut from = 0;
    while from < states.len() {
        for (state, rate) in moves(&states[from]).into_iter().filter(|step| step.1 > 0.0) {
            rates.push((from, place(state, &mut states), rate));
        }
        from += 1;
    }
    (states, rates)
}

pub fn stationary(size: usize, entries: &[(usize, usize, f64)]) -> Vec<f64> {
    let mut rates = vec![vec![0.0; size]; size];
    entries
        .iter()
        .for_each(|&(from, to, rate)| rates[from][to] += rate);
    for last in (1..size).rev() {
        let onward = rates[last][..last].to_vec();
        let pivot: f64 = onward.iter().sum();
        for row in rates[..last].iter_mut().filter(|row| row[last] > 0.0) {
            row[last] /= pivot;
            (0..last).for_each(|to| row[to] += row[last] * onward[to]);
        }
    }
    let mut shares = vec![1.0];
    for state in 1..size {
        let inflows = shares.iter().zip(&rates);
        shares.push(inflows.map(|(share, row)| share * row[state]).sum());
    }
    let total: f64 = shares.iter().sum();
    shares.iter().map(|share| share / total).collect()
}
