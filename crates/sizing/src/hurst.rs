use traces::Trace;

/// The packets in an interval, at least.
const PACKETS_PER_INTERVAL: usize = 32;
const MOST_INTERVALS: usize = 1 << 14;

/// Whittle's fit to the bytes, or else the packets, in equal intervals of the trace; `None` if it
/// is too short or too even.
///
/// A Hurst parameter well above 0.5 says that a longer capture will hold longer bursts.
pub fn hurst(trace: &Trace) -> Option<fbm::Fit> {
    fit(trace, MOST_INTERVALS)
}

/// Whether the trace is long-range dependent, beyond doubt, on the scale of a hundredth of its
/// length. Bursts much shorter than that do not show there.
pub(crate) fn varies_slowly(trace: &Trace) -> bool {
    fit(trace, 128).is_some_and(|fit| fit.hurst().mean() - fit.hurst().ci95() > 0.55)
}

fn fit(trace: &Trace, most_intervals: usize) -> Option<fbm::Fit> {
    let intervals =
        most_intervals.min(1 << (trace.packets() / PACKETS_PER_INTERVAL).checked_ilog2()?);
    let duration = Some(trace.duration()).filter(|&duration| duration > 0.0)?;
    let per_second = intervals as f64 / duration;
    let (sizes, mut amounts) = (trace.sizes().unwrap_or_default(), vec![0_u64; intervals]);
    for (packet, time) in trace.times().enumerate() {
        let interval = ((time * per_second) as u32 as usize).min(intervals - 1);
        amounts[interval] += sizes.get(packet).map_or(1, |&size| size.into());
    }
    let amounts: Vec<f64> = amounts.into_iter().map(|amount| amount as f64).collect();
    fbm::Fit::whittle(&amounts).ok()
}
