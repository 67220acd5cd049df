//! The highest load at which a rising measure meets its target.

use crate::Error;

/// Loads are tried between this and its reciprocal.
const HEAVIEST_LOAD: f64 = 1e12;

/// A load that meets `target`, within a relative `tolerance` of one that does not.
pub(crate) fn highest_load(
    target: f64,
    tolerance: f64,
    mut measure: impl FnMut(f64) -> Result<f64, Error>,
) -> Result<f64, Error> {
    let mut load: f64 = 0.5;
    let mut stride: f64 = 1.5;
    // The ends of the bracket, each with the logarithm of its measure over the target.
    let (mut met, mut missed) = (None, None);
    let ((mut low, mut under), (mut high, mut over)) = loop {
        let value = measure(load)?;
        *(if value <= target {
            &mut met
        } else {
            &mut missed
        }) = Some((load, (value / target).ln()));
        load = match (met, missed) {
            (Some(low), Some(high)) => break (low, high),
            (Some(_), None) if load >= HEAVIEST_LOAD => {
                return Err(Error::TargetCeiling {
                    target,
                    ceiling: value,
                });
            }
            (Some(_), None) => HEAVIEST_LOAD.min(load * stride),
            _ if load <= 1.0 / HEAVIEST_LOAD => {
                return Err(Error::TargetFloor {
                    target,
                    floor: value,
                });
            }
            _ => (1.0 / HEAVIEST_LOAD).max(load / stride),
        };
        stride *= stride;
    };

    // The Illinois rule on logarithms, where loss is nearly a straight line.
    let mut low_moved_last = None;
    for trial in 1.. {
        let width = (high / low).ln();
        if width <= tolerance {
            break;
        }
        let secant = under / (under - over);
        let margin = 0.5 * tolerance / width;
        // Every fourth trial halves the bracket, which bounds the work on a measure with steps.
        let share = if secant.is_finite() && trial % 4 != 0 {
            secant.clamp(margin, 1.0 - margin)
        } else {
            0.5
        };
        let load = low * (share * width).exp();
        let value = measure(load)?;
        let is_met = value <= target;
        let fading = if low_moved_last.replace(is_met) == Some(is_met) {
            0.5
        } else {
            1.0
        };
        if is_met {
            (low, under, over) = (load, (value / target).ln(), over * fading);
        } else {
            (high, over, under) = (load, (value / target).ln(), under * fading);
        }
    }
    Ok(low)
}
