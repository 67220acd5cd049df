//! The sizes beyond which a queue is refused.

/// The largest finite capacity of a queue, and the end of a search for one.
pub const MAX_CAPACITY: usize = 10_000_000;

/// The largest product of arrival phases and service phases with renewal arrivals.
pub const MAX_LEVEL_STATES: usize = 1 << 18;

/// The largest product of arrival phases and service phases with modulated arrivals.
pub const MAX_MODULATED_STATES: usize = 1 << 12;

/// With several servers, abandonment or a cyclic distribution: the largest product of the arrival
/// phases and the ways to spread all servers over the service phases.
pub const MAX_BUSY_STATES: usize = 1 << 11;

/// The same product, summed over every number of busy servers from none to all.
pub const MAX_SERVER_STATES: usize = 1 << 18;

/// With constant service: the most arrivals that one service can see, down to a chance of 1e-305,
/// times the arrival phases.
pub const MAX_COUNT_STATES: usize = 1 << 15;

/// The most numbers that the iteration may keep: twice the capacity times the summed phases. It
/// also bounds those kept for the levels of a queue with constant service.
pub const MAX_ITERATION_VALUES: usize = 1 << 27;

/// The most states that a waiting-time distribution may start from: requests found times phases.
pub const MAX_WAITING_STATES: usize = 1 << 24;

/// The ways to spread so many servers over so many phases; `usize::MAX` if there are more.
pub(crate) fn ways(servers: usize, phases: usize) -> usize {
    let (fewer, more) = (servers.min(phases - 1), servers.max(phases - 1));
    (1..=fewer)
        .try_fold(1_usize, |ways, k| {
            Some(ways.checked_mul(more.checked_add(k)?)? / k)
        })
        .unwrap_or(usize::MAX)
}

/// Whether a queue with these servers and phases keeps both limits on its states.
pub(crate) fn fits(servers: usize, arrival_phases: usize, service_phases: usize) -> bool {
    // Idle servers count as being in one more phase.
    ways(servers, service_phases) <= MAX_BUSY_STATES / arrival_phases
        && ways(servers, service_phases + 1) <= MAX_SERVER_STATES / arrival_phases
}

/// The last of 1 to `most` that fits, if all before it do; 0 if none does.
pub(crate) fn last_fitting(most: usize, fits: impl Fn(usize) -> bool) -> usize {
    (1..=most).take_while(|&count| fits(count)).count()
}
