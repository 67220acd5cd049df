//! The sizes beyond which a model is refused.

/// The largest buffer, in bytes. Listing its probabilities takes 8 bytes of memory for each.
pub const MAX_BUFFER: usize = 100_000_000;

/// The most packet sizes in a mix.
pub const MAX_SIZES: usize = 10_000;

/// The largest sum of the packet sizes of a mix, in bytes. Solving takes 8 bytes of memory for
/// each.
pub const MAX_PACKET_BYTES: usize = 100_000_000;

/// The largest product of the buffer and the number of packet sizes, which sets the time to solve.
pub const MAX_OPERATIONS: f64 = 1e10;

/// The largest capacity of the M/D/1/k queue, in packets.
pub const MAX_CAPACITY: usize = 1_000_000;

/// The largest offered load of the M/D/1/k queue.
pub const MAX_LOAD: f64 = 200.0;
