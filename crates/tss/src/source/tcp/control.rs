//! The part in which TCP variants differ, and what it is told.

use std::fmt::Debug;

use crate::MAX_PACKETS;

/// How a TCP chooses its window and its pace. [`Tcp`](crate::Tcp) does all the rest.
///
/// The value given to [`Tcp::new`](crate::Tcp::new) is the initial state, which each connection
/// clones. A call stands for many packets, so none should loop over them.
pub trait CongestionControl: Clone + Debug + Send + Sync + 'static {
    /// Whether to measure [`Acknowledgment::delivery_rate_pps`], which takes time and memory.
    const MEASURES_DELIVERY_RATE: bool = false;

    /// Whether its packets can be marked even if the group does not ask for ECN.
    const NEEDS_ECN: bool = false;

    /// Whether the [`linux`](crate::Stack::linux) stack ends its slow start by HyStart.
    const USES_HYSTART: bool = false;

    /// Names the algorithm with all its settings. Scenarios are equal, and their shards merge,
    /// only if their labels are.
    fn label(&self) -> String;

    /// Begins a connection at `time_s`, whose handshake took `round_trip_s`.
    fn on_start(&mut self, _window: &mut Window, _time_s: f64, _round_trip_s: f64) {}

    /// Takes in acknowledgments that came one after another, during recovery too.
    fn on_acknowledgment(&mut self, window: &mut Window, acknowledgment: &Acknowledgment);

    /// Responds to a loss, an ECN mark or a timeout.
    ///
    /// Losses and marks are reported once for each window of data, and a timeout that repeats is
    /// not reported again. After a timeout the TCP sets the window to one packet.
    fn on_congestion(&mut self, window: &mut Window, congestion: &Congestion);

    /// The most packets to send in a second. With `None` they leave as the window allows.
    fn pacing_rate_pps(&self) -> Option<f64> {
        None
    }
}

/// The congestion window and the slow-start threshold, in packets.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Window {
    packets: f64,
    threshold: f32,
    /// The least that `reduce_to` leaves.
    pub(super) floor: f32,
}

impl Window {
    pub(super) fn new(packets: f64) -> Self {
        Self {
            packets,
            threshold: f32::INFINITY,
            floor: 2.0,
        }
    }

    /// The packets that may be in flight. Only the whole part is used for sending.
    #[inline]
    pub fn packets(&self) -> f64 {
        self.packets
    }

    /// The window at which slow start ends. It is infinite at first.
    #[inline]
    pub fn threshold(&self) -> f64 {
        self.threshold.into()
    }

    /// Sets the window, which stays between 1 and [`MAX_PACKETS`]. NaN ends the run with an error.
    #[inline]
    pub fn set_packets(&mut self, packets: f64) {
        self.packets = packets.clamp(1.0, MAX_PACKETS as f64);
    }

    /// Sets the threshold, which stays at 2 or more.
    pub fn set_threshold(&mut self, packets: f64) {
        self.threshold = (packets as f32).max(2.0);
    }

    /// Sets both the window and the threshold, as a response to congestion does.
    ///
    /// The window stays at 2 or more, or at 1 after an ECN mark on the classic stack.
    pub fn reduce_to(&mut self, packets: f64) {
        self.set_packets(packets.clamp(self.floor.into(), f64::INFINITY));
        self.set_threshold(packets.floor());
    }

    /// Adds a packet for each of `acknowledged` while the window is below the threshold, and
    /// returns how many are left for congestion avoidance.
    #[inline]
    pub fn slow_start(&mut self, acknowledged: u64) -> f64 {
        let acknowledged = acknowledged as i64 as f64;
        if self.packets >= self.threshold() {
            return acknowledged;
        }
        let growth = acknowledged.min((self.threshold() - self.packets).ceil());
        self.set_packets(self.packets + growth);
        acknowledged - growth
    }
}

/// The acknowledgments of some packets, which came one after another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Acknowledgment {
    pub(super) first_time_s: f64,
    pub(super) first_round_trip_s: f32,
    pub(super) starts_round: bool,
    pub(super) lost: u32,
    pub(super) time_s: f64,
    pub(super) round_trip_s: f32,
    pub(super) smoothed_round_trip_s: f32,
    pub(super) delivery_rate_pps: Option<f64>,
    pub(super) packets: u32,
    pub(super) marked: u32,
    pub(super) in_flight: u32,
    pub(super) recovering: bool,
}

impl Acknowledgment {
    /// When the last of them came.
    pub fn time_s(&self) -> f64 {
        self.time_s
    }

    /// When the first of them came.
    pub fn first_time_s(&self) -> f64 {
        self.first_time_s
    }

    /// Whether these begin a new round trip.
    pub fn starts_round(&self) -> bool {
        self.starts_round
    }

    /// The packets lost since the last acknowledgments.
    pub fn lost(&self) -> u64 {
        self.lost.into()
    }

    /// The shortest round trip of any of them.
    pub fn shortest_round_trip_s(&self) -> f64 {
        self.round_trip_s.min(self.first_round_trip_s).into()
    }

    /// The packets acknowledged.
    pub fn packets(&self) -> u64 {
        self.packets.into()
    }

    /// How many of those bore an ECN mark.
    pub fn marked(&self) -> u64 {
        self.marked.into()
    }

    /// The round trip of the last of them.
    pub fn round_trip_s(&self) -> f64 {
        self.round_trip_s.into()
    }

    /// The smoothed round trip of RFC 6298.
    pub fn smoothed_round_trip_s(&self) -> f64 {
        self.smoothed_round_trip_s.into()
    }

    /// The packets acknowledged a second during the round trip of the first or of the last of
    /// these, whichever is more.
    ///
    /// It is `None` unless the control sets [`CongestionControl::MEASURES_DELIVERY_RATE`].
    pub fn delivery_rate_pps(&self) -> Option<f64> {
        self.delivery_rate_pps
    }

    /// The packets that the sender takes to be still in the network.
    pub fn in_flight(&self) -> u64 {
        self.in_flight.into()
    }

    /// Whether the TCP is still responding to a loss or a mark. Reno's window does not grow then.
    pub fn is_recovering(&self) -> bool {
        self.recovering
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Signal {
    Loss,
    Mark,
    Timeout,
}

/// A sign of congestion: a loss found from acknowledgments, an ECN mark or a timeout.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Congestion {
    pub(super) signal: Signal,
    pub(super) time_s: f64,
    pub(super) flight: f64,
}

impl Congestion {
    /// Whether it is an ECN mark.
    pub fn is_mark(&self) -> bool {
        self.signal == Signal::Mark
    }

    /// Whether the retransmission timer expired.
    pub fn is_timeout(&self) -> bool {
        self.signal == Signal::Timeout
    }

    /// When the sender learned of it.
    pub fn time_s(&self) -> f64 {
        self.time_s
    }

    /// The packets sent and not yet acknowledged, but no more than the window.
    ///
    /// A reduction starts from this and not from the window, which may not be in use (RFC 5681).
    pub fn flight(&self) -> f64 {
        self.flight
    }
}
