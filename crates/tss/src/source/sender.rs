//! What every kind of sender does, and where it puts its packets.

use std::fmt::Debug;
use std::ops::Range;

use crate::batch::Batch;
use crate::bounds::Bounds;
use crate::random::Stream;
use crate::{Error, MAX_PACKETS};

/// Two batches of a flow are joined if that moves no packet by more than this share of its packets
/// in flight. It bounds the batches that a flow has in flight, whatever the rate.
const JOINING_SHARE: f64 = 0.25;

/// The steps for which senders are run.
#[derive(Debug, Clone)]
pub(crate) struct Period {
    pub steps: Range<u64>,
    pub step_s: f64,
    /// When those begin and end.
    pub start_s: f64,
    pub end_s: f64,
    /// Whether there is a route. Without one, what is sent is lost at the link that is down.
    pub routed: bool,
    /// The round trip with empty queues.
    pub round_trip_s: f64,
    /// The round trip of the group's latest packets, which a new connection's handshake would
    /// measure.
    pub latest_round_trip_s: f64,
}

/// The sending end of one flow.
pub(super) trait Sender: Clone + Debug + Send + Sync + 'static {
    /// A copy that begins at `start_s` with `packets` to send, or without end.
    fn open(&self, start_s: f64, packets: Option<u64>, rng: Stream) -> Self;

    /// Takes in a batch that has come back.
    fn receive(&mut self, batch: &Batch, outlet: &mut Outlet<'_>);

    /// Does what falls due before `until_s`, once the period's batches have been received.
    fn wake(&mut self, period: &Period, until_s: f64, outlet: &mut Outlet<'_>);

    /// When something next falls due without an acknowledgment.
    fn wake_s(&self) -> f64;

    /// When the last of its packets was acknowledged, if that has happened.
    fn finished_s(&self) -> Option<f64> {
        None
    }

    /// The memory that it holds from the start, beyond its own size.
    fn heap_bytes(&self) -> usize {
        0
    }

    /// Reads from all parts of its state, to bring them into the cache.
    fn prefetch(&self) -> u64 {
        0
    }

    fn window(&self) -> f64;
    fn duplicates(&self) -> u64;
    fn timeouts(&self) -> u64;

    fn set_rate(&mut self, _rate_pps: f64) -> bool {
        false
    }
}

/// What the flows of a group send in one period.
#[derive(Debug, Clone, Default)]
pub(crate) struct Outbox {
    pub batches: Vec<Batch>,
    pub ecn: bool,
    /// Batches may always be joined if that moves no packet by more than this many places.
    pub join_tolerance: f64,
    /// The smallest buffer on the path.
    pub least_buffer: u32,
    /// Why a sender could not go on.
    pub error: Option<Error>,
}

/// One flow's access to the outbox.
pub(super) struct Outlet<'a> {
    pub outbox: &'a mut Outbox,
    pub flow: u32,
    /// Where the flow's latest batch is in the outbox, if it is still there.
    pub latest: &'a mut u32,
    pub in_flight: &'a mut u32,
}

/// Packets to send, evenly spaced from `first_s` to `last_s`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Burst {
    pub packets: u32,
    pub first_s: f64,
    pub last_s: f64,
    /// Retransmissions cannot be marked (RFC 3168, 6.1.5).
    pub retransmission: bool,
}

impl Outlet<'_> {
    /// Sends packets whose times are exact. They join the flow's latest batch if they can.
    #[inline(always)]
    pub(super) fn send(&mut self, burst: Burst) {
        let (ecn, outbox) = (self.markable(burst), &mut *self.outbox);
        if let Some(latest) = outbox.batches.get_mut(*self.latest as usize)
            && (latest.flow, latest.ecn, latest.clocked) == (self.flow, ecn, true)
            && can_join(
                latest,
                &burst,
                (f64::from(*self.in_flight) * JOINING_SHARE).at_least(outbox.join_tolerance),
            )
            && u64::from(*self.in_flight) + u64::from(burst.packets) <= MAX_PACKETS
        {
            latest.packets += burst.packets;
            latest.intact = latest.packets;
            latest.last_s = latest.last_s.at_least(burst.last_s);
            *self.in_flight += burst.packets;
        } else {
            self.push(burst, true, 0.0);
        }
    }

    /// Keeps the next packets from joining the latest batch.
    pub(super) fn end_batch(&mut self) {
        *self.latest = u32::MAX;
    }

    /// Sends packets of which only the rate and the variability of the gaps are known.
    pub(super) fn spread(&mut self, burst: Burst, scv: f64) {
        self.push(burst, false, scv as f32);
    }

    #[cold]
    pub(super) fn fail(&mut self, error: Error) {
        self.outbox.error.get_or_insert(error);
    }

    #[inline]
    fn markable(&self, burst: Burst) -> bool {
        self.outbox.ecn && !burst.retransmission
    }

    #[inline(always)]
    fn push(&mut self, burst: Burst, clocked: bool, scv: f32) {
        let in_flight = u64::from(*self.in_flight) + u64::from(burst.packets);
        if in_flight > MAX_PACKETS {
            return self.fail(Error::TooLarge {
                what: "the number of packets in flight",
                value: in_flight as f64,
                limit: MAX_PACKETS as f64,
            });
        }
        *self.in_flight += burst.packets;
        *self.latest = self.outbox.batches.len() as u32;
        self.outbox.batches.push(Batch {
            first_s: burst.first_s,
            last_s: burst.last_s,
            packets: burst.packets,
            intact: burst.packets,
            flow: self.flow,
            scv,
            ecn: self.markable(burst),
            clocked,
            ..Batch::default()
        });
    }
}

/// Whether spacing both evenly would move no packet by more than `tolerance` places.
#[inline]
fn can_join(batch: &Batch, burst: &Burst, tolerance: f64) -> bool {
    let (ahead, span_s) = (f64::from(batch.packets), burst.last_s - batch.first_s);
    let gaps = ahead + f64::from(burst.packets) - 1.0;
    let moved = |place: f64, time_s: f64| ((time_s - batch.first_s) * gaps - place * span_s).abs();
    moved(ahead - 1.0, batch.last_s).at_least(moved(ahead, burst.first_s)) <= tolerance * span_s
}
