//! The size of the bursts that Linux hands to segmentation offload.

/// The packets in 64 KB.
const LARGEST: u32 = 45;
/// A burst holds what the connection sends in this time, and is not held back for longer.
pub(super) const BURST_S: f64 = 1.0 / 1024.0;
/// Past slow start, the rate that sizes a burst is this many windows in a round trip.
pub(crate) const PACING_GAIN: f64 = 1.2;

/// The packets in a burst at this sending rate. As in Linux, short round trips get more.
pub(crate) fn burst_packets(rate_pps: f64, least_round_trip_s: f64) -> u32 {
    let halvings = (least_round_trip_s / 512e-6) as u32;
    let for_short_paths = LARGEST.checked_shr(halvings).unwrap_or(0);
    ((rate_pps * BURST_S) as u32)
        .saturating_add(for_short_paths)
        .clamp(2, LARGEST)
}
