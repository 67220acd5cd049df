//! The slowest link at which a loss meets its target.

use crate::Error;

/// Loads are tried between this and its reciprocal.
const HEAVIEST_LOAD: f64 = 1e12;

pub(crate) enum Bound {
    Found(f64),
    /// Even the slowest link meets the target.
    Any,
    /// Not even this fastest one does.
    None(f64),
}

/// A rate that meets the target, within a relative `tolerance` of one that does not. The search
/// begins at `start`, for traffic that would just fill the rate `offered`.
///
/// `excess` gives the loss at a rate over the target: infinite if it is only known to miss, and 0
/// if it is only known to meet.
pub(crate) fn lowest_rate(
    start: f64,
    offered: f64,
    tolerance: f64,
    excess: &mut dyn FnMut(f64) -> Result<f64, Error>,
) -> Result<Bound, Error> {
    let (slowest, fastest) = (offered / HEAVIEST_LOAD, offered * HEAVIEST_LOAD);
    let (mut rate, mut stride) = (start, 1.4_f64);
    // The ends of the bracket, each with the logarithm of its excess.
    let (mut missed, mut met) = (None, None);
    let (mut slow, mut fast) = loop {
        let end = (rate, excess(rate)?.ln());
        *(if end.1 <= 0.0 { &mut met } else { &mut missed }) = Some(end);
        rate = match (missed, met) {
            (Some(slow), Some(fast)) => break (slow, fast),
            (Some(_), _) if rate >= fastest => return Ok(Bound::None(fastest)),
            (Some(_), _) => fastest.min(rate * stride),
            _ if rate <= slowest => return Ok(Bound::Any),
            _ => slowest.max(rate / stride),
        };
        stride *= stride;
    };

    // Secants through the last two trials, where the logarithm of the loss is nearly a line in
    // the rate. A step that leaves the bracket or gains too little is replaced by bisection.
    let (mut earlier, mut last) = (slow, fast);
    let mut steps = [f64::INFINITY; 2];
    while fast.0 > slow.0 * (1.0 + tolerance) {
        let secant = last.0 - last.1 * (last.0 - earlier.0) / (last.1 - earlier.1);
        let trusts_secant = earlier.1.is_finite()
            && (slow.0..=fast.0).contains(&secant)
            && (secant - last.0).abs() < 0.5 * steps[0];
        // Aiming a little past the root closes the bracket from the other side.
        let margin = 0.45 * tolerance * slow.0;
        let rate = if trusts_secant {
            (secant + margin.copysign(last.1))
                .max(slow.0 + margin)
                .min(fast.0 - margin)
        } else {
            (slow.0 * fast.0).sqrt()
        };
        steps = [steps[1], (rate - last.0).abs()];
        (earlier, last) = (last, (rate, excess(rate)?.ln()));
        *(if last.1 <= 0.0 { &mut fast } else { &mut slow }) = last;
    }
    Ok(Bound::Found(fast.0))
}
