use crate::limits::{
    MAX_BUFFER, MAX_CAPACITY, MAX_LOAD, MAX_OPERATIONS, MAX_PACKET_BYTES, MAX_SIZES,
};

/// Why a model or a question was refused.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its fields hold")]
pub enum Error {
    /// The load is negative, not a number, or more than one packet a slot can offer.
    #[error("the load must be from 0 to {most}, which is one packet in every slot, not {load:?}")]
    InvalidLoad {
        /// The load that was given.
        load: f64,
        /// The mean packet size.
        most: f64,
    },
    /// A probability lies outside [0, 1].
    #[error("a probability must be from 0 to 1, not {value:?}")]
    InvalidProbability { value: f64 },
    /// A packet is empty, or the sizes add up to more than [`MAX_PACKET_BYTES`].
    #[error(
        "packet sizes must be at least 1 byte and sum to at most {MAX_PACKET_BYTES}, not {bytes}"
    )]
    InvalidPacketBytes { bytes: usize },
    /// The weight of a packet size is negative or not finite.
    #[error("the weight of a packet size must be finite and not negative, not {value:?}")]
    InvalidWeight { value: f64 },
    /// A mix has no size with a positive weight, or more than [`MAX_SIZES`] sizes.
    #[error("a mix needs 1 to {MAX_SIZES} packet sizes with a positive weight, not {sizes}")]
    SizeCount { sizes: usize },
    /// The buffer is above [`MAX_BUFFER`].
    #[error("the buffer must be at most {MAX_BUFFER} bytes, not {buffer}")]
    InvalidBuffer { buffer: usize },
    /// The buffer times the number of sizes is above [`MAX_OPERATIONS`].
    #[error(
        "{sizes} packet sizes times a buffer of {buffer} bytes is above the limit of {MAX_OPERATIONS}"
    )]
    TooMuchWork {
        /// The number of packet sizes.
        sizes: usize,
        /// The buffer, in bytes.
        buffer: usize,
    },
    /// The load of the continuous queue is negative, not a number, or above [`MAX_LOAD`].
    #[error("the load of the continuous queue must be from 0 to {MAX_LOAD}, not {load:?}")]
    InvalidContinuousLoad { load: f64 },
    /// The capacity of the continuous queue is 0 or above [`MAX_CAPACITY`].
    #[error("the capacity must be 1 to {MAX_CAPACITY} packets, not {capacity}")]
    InvalidCapacity { capacity: usize },
    /// The loss target lies outside (0, 1).
    #[error("the loss target must be above 0 and below 1, not {target:?}")]
    InvalidTarget { target: f64 },
    /// No size within the limits meets the loss target.
    #[error("no size up to {limit} brings the loss down to {target:?} at a load of {load}")]
    Unreachable {
        /// The loss target.
        target: f64,
        /// The offered load.
        load: f64,
        /// The largest buffer or capacity that can be solved.
        limit: usize,
    },
    /// A delay was asked for, but no such packet is ever admitted.
    #[error("no such packet is ever admitted, so there is no delay")]
    NothingAdmitted,
    /// A delay was asked for a size that the mix does not have.
    #[error("the mix has no packets of {bytes} bytes")]
    UnknownSize { bytes: usize },
    /// A delay to evaluate the distribution at is not a number.
    #[error("the delay must be a number, not NaN")]
    NotANumber,
}

pub(crate) fn require(holds: bool, otherwise: Error) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(otherwise) }
}
