//! A trace's traffic over time.

use traces::Trace;

use crate::{Error, MAX_INTERVALS};

/// The traffic of one interval of a trace.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Interval {
    /// The seconds from the first packet.
    pub start: f64,
    /// The packets that arrive in it.
    pub packets: u64,
    /// Their bytes; `None` for a trace of times alone.
    pub bytes: Option<u64>,
    /// Bits a second, or for a trace of times alone packets a second.
    pub rate: f64,
}

/// The traffic of each whole interval of so many seconds. A last, partial one is left out, since
/// it would understate the rate.
///
/// ```
/// let trace = sizing::traces::Trace::new(&[0.0, 0.05, 0.1, 0.25], &[1000; 4])?;
/// let rates: Vec<f64> = sizing::intervals(&trace, 0.1)?.map(|interval| interval.rate).collect();
/// assert_eq!(rates, [160e3, 80e3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// The length is not above 0 and finite, or the trace has more than [`MAX_INTERVALS`] of them.
pub fn intervals(
    trace: &Trace,
    seconds: f64,
) -> Result<impl ExactSizeIterator<Item = Interval> + Clone + use<>, Error> {
    if !(seconds > 0.0 && seconds.is_finite()) {
        return Err(Error::InvalidInterval { seconds });
    }
    // Rounding up a little keeps a packet at 0.3 s out of the interval that ends there.
    let index = |time: f64| (time / seconds * (1.0 + 4.0 * f64::EPSILON)) as usize;
    if index(trace.duration()) > MAX_INTERVALS {
        return Err(Error::TooManyIntervals { seconds });
    }
    let mut counts = vec![(0, 0); index(trace.duration())];
    for (packet, time) in trace.times().enumerate() {
        if let Some((packets, bytes)) = counts.get_mut(index(time)) {
            *packets += 1;
            *bytes += trace.sizes().map_or(0, |sizes| sizes[packet].into());
        }
    }
    // Shared, so that a clone of the iterator copies nothing.
    let (counts, has_sizes) = (std::sync::Arc::new(counts), trace.sizes().is_some());
    Ok((0..counts.len()).map(move |index| {
        let (packets, bytes): (u64, u64) = counts[index];
        Interval {
            // Dividing gives 0.3 where multiplying gives 0.30000000000000004.
            start: index as f64 / seconds.recip(),
            packets,
            bytes: has_sizes.then_some(bytes),
            rate: (if has_sizes { 8 * bytes } else { packets }) as f64 / seconds,
        }
    }))
}
