//! The chain of several busy servers. They are alike, so its state only counts the servers in
//! each phase.

use phasetype::Transition;

use super::service::ServicePhases;
use crate::limits::ways;

/// The ways to spread fewer than all servers over the phases.
///
/// They are sorted by the servers in phase 1 or later, then by those in phase 2 or later, and so
/// on. So a move to a later phase leads to a later state, and a state's number does not depend on
/// the servers in phase 0, which lets one list serve every number of busy servers.
#[derive(Debug, Clone)]
pub(super) struct Spreads {
    /// By state and phase: the servers in that phase or a later one. Phase 0 is left at 0.
    later: Vec<usize>,
    /// By state and phase: the state with one more server in that phase.
    joined: Vec<usize>,
}

impl Spreads {
    pub fn new(servers: usize, phases: usize) -> Self {
        let states = ways(servers - 1, phases);
        let mut this = Self {
            later: Vec::with_capacity(states * phases),
            joined: Vec::with_capacity(states * phases),
        };
        let mut later = vec![0; phases];
        for state in 0..states {
            this.later.extend(&later);
            this.joined.push(state);
            let mut joined = state;
            for (phase, &count) in later.iter().enumerate().skip(1) {
                joined += ways(count, phases - phase);
                this.joined.push(joined);
            }
            let can_grow = |&phase: &usize| phase == 1 || later[phase] < later[phase - 1];
            if let Some(phase) = (1..phases).rfind(can_grow) {
                later[phase] += 1;
                later[phase + 1..].fill(0);
            }
        }
        this
    }
}

/// One server that is in `phase` while its pool is in `state`. The others are in the state
/// `others` of the pool with one server fewer.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Member {
    pub state: usize,
    pub phase: usize,
    pub others: usize,
    /// The rate at which it, or any server in the same phase, ends its service.
    pub exit_rate: f64,
}

#[derive(Debug, Clone)]
pub(crate) struct Pool {
    /// The rate of leaving each state.
    pub rates: Vec<f64>,
    /// Between states, without the end of a service, sorted by origin.
    pub transitions: Vec<Transition>,
    /// Sorted by `others` and then by phase.
    pub members: Vec<Member>,
    /// The number of states of the pool with one server fewer.
    pub smaller: usize,
}

impl Pool {
    pub(super) fn new(spreads: &Spreads, service: &ServicePhases, busy: usize) -> Self {
        let phases = service.phases();
        let smaller = busy.checked_sub(1).map_or(0, |fewer| ways(fewer, phases));
        let mut pool = Self {
            rates: vec![0.0; ways(busy, phases)],
            transitions: Vec::with_capacity(smaller * service.transitions.len()),
            members: Vec::with_capacity(smaller * phases),
            smaller,
        };
        for others in 0..smaller {
            let joined = &spreads.joined[others * phases..][..phases];
            let later = |phase: usize| match phase {
                0 => busy - 1,
                _ if phase == phases => 0,
                _ => spreads.later[others * phases + phase],
            };
            let alike = |phase: usize| (later(phase) - later(phase + 1) + 1) as f64;
            for (phase, &state) in joined.iter().enumerate() {
                pool.rates[state] += alike(phase) * service.rates[phase];
                pool.members.push(Member {
                    state,
                    phase,
                    others,
                    exit_rate: alike(phase) * service.exit_rates[phase],
                });
            }
            pool.transitions
                .extend(service.transitions.iter().map(|t| Transition {
                    from: joined[t.from],
                    to: joined[t.to],
                    rate: alike(t.from) * t.rate,
                }));
        }
        pool.transitions.sort_by_key(|t| t.from);
        pool
    }

    pub fn states(&self) -> usize {
        self.rates.len()
    }

    /// The members whose other servers are in the state `others`, one for each phase.
    pub fn members_with(&self, others: usize) -> &[Member] {
        let phases = self.members.len() / self.smaller;
        &self.members[others * phases..][..phases]
    }
}
