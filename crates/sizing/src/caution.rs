use std::fmt::{self, Display};

use crate::FEWEST_LOSSES;

/// What an answer cannot be relied on for. It displays as one sentence.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Caution {
    /// The trace is too short to show the loss, and its replay was continued.
    #[non_exhaustive]
    Extrapolated {
        /// The packets of the trace.
        packets: usize,
    },
    /// The trace is too short to show the loss, and has too few bursts to continue its replay.
    #[non_exhaustive]
    TooFewBursts {
        /// The packets of the trace.
        packets: usize,
    },
    /// The rate varies slowly, or the highest bursts lie far apart. Bursts then grow faster with
    /// their rarity than the continuation assumes.
    SelfSimilar,
    /// The traffic was sped up or slowed down.
    Scaled,
    /// The traffic is one burst above the link's rate.
    #[non_exhaustive]
    Burst {
        /// The offered load.
        load: f64,
    },
    /// The traffic overloads the link for good.
    #[non_exhaustive]
    Overload {
        /// The share of the traffic that any buffer loses.
        floor: f64,
    },
    /// The link is so full that a little more traffic would overload it.
    #[non_exhaustive]
    NearlyFull {
        /// The offered load.
        load: f64,
    },
    /// The buffer holds the trace on any link, so the link was set by the traffic's mean rate.
    HoldsAll,
    /// Some packets are longer than any Ethernet frame.
    #[non_exhaustive]
    LargePackets {
        /// The bytes of the largest.
        largest: u32,
    },
}

impl Display for Caution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let too_short = |packets: usize| {
            let least = (FEWEST_LOSSES as f64 / packets as f64).min(1.0);
            format!(
                "the loss is too small for this trace, whose {packets} packets cannot show one below {least:.1e}"
            )
        };
        match *self {
            Self::Extrapolated { packets } => write!(
                f,
                "{}, so the answer is extrapolated from its highest bursts; capture more traffic to confirm it",
                too_short(packets)
            ),
            Self::TooFewBursts { packets } => write!(
                f,
                "{}, and it has too few bursts to extrapolate from, so the answer holds for this trace alone",
                too_short(packets)
            ),
            Self::SelfSimilar => f.write_str(
                "the traffic looks self-similar, so a long run of it may need several times the buffer that is extrapolated here",
            ),
            Self::Scaled => f.write_str(
                "the answer is extrapolated to another load by changing the trace's speed, which keeps its bursts the same number of packets",
            ),
            Self::Burst { load } => write!(
                f,
                "the trace offers {load:.2} times the link's rate, for so short a time that it is taken for one burst; the answer holds only if the link has time to drain before the next"
            ),
            Self::Overload { floor } => write!(
                f,
                "the traffic is faster than the link, so in the long run any buffer loses at least {floor:.3e} of it"
            ),
            Self::NearlyFull { load } => write!(
                f,
                "at a load of {load:.3}, a tenth more traffic would overload the link, and no buffer is safe against that"
            ),
            Self::HoldsAll => f.write_str(
                "the buffer holds this trace on any link, so the link is the one that the traffic would just fill",
            ),
            Self::LargePackets { largest } => write!(
                f,
                "sizes of up to {largest} bytes are beyond any Ethernet frame, and each is taken for one packet"
            ),
        }
    }
}
