//! Size limits, each checked before anything is allocated for it.

/// The most flows in a scenario. A group with transfers counts as its `max_concurrent`.
pub const MAX_FLOWS: u64 = 10_000_000;

/// The most links in a scenario.
pub const MAX_LINKS: usize = 1_000_000;

/// The most steps in one replication.
pub const MAX_STEPS: u64 = 1_000_000_000;

/// The most packets in a buffer, sent by a link in one step, or in flight for one flow.
pub const MAX_PACKETS: u64 = 1_000_000_000;

/// The most routes into which splitting or equal costs may divide one group.
pub const MAX_ROUTES: usize = 1024;

/// The most hops on all equal-cost routes together.
pub const MAX_EQUAL_COST_HOPS: u64 = 50_000_000;

/// The most size classes of one group's transfers.
pub const MAX_SIZE_CLASSES: usize = 1000;

/// The most memory, in bytes, that the state of one replication may take.
pub const MAX_STATE_BYTES: u64 = 3_000_000_000;

/// The most replications in an ensemble.
pub const MAX_REPLICATIONS: u64 = 1_000_000_000;

/// The most threads that an ensemble may be given.
pub const MAX_THREADS: usize = 1024;

/// The most recorded values: probes × times × (1 + sample paths).
pub const MAX_SERIES_VALUES: u64 = 5_000_000;

/// The largest squared coefficient of variation of gaps or service times.
pub const MAX_SCV: f64 = 1e6;

/// The longest duration, delay or time to send one packet, in seconds.
pub const MAX_SECONDS: f64 = 1e18;
