//! Searches for the point at which a measure just meets its target.

use std::ops::RangeInclusive;

use crate::progress::{self, Observer};
use crate::{Error, Losses, MAX_CAPACITY};

/// A capacity that meets a loss target.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Sizing {
    pub(crate) capacity: usize,
    pub(crate) loss_probability: f64,
}

impl Sizing {
    /// The capacity, counting the requests in service.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The loss at that capacity.
    pub fn loss_probability(&self) -> f64 {
        self.loss_probability
    }
}

/// The first capacity still to come in `losses` that loses at most `target`. When it skips
/// capacities, it assumes that the loss falls as the capacity grows.
pub(crate) fn smallest_capacity(
    mut losses: Losses,
    target: f64,
    observer: Observer,
) -> Result<Sizing, Error> {
    /// Capacities up to this are all tried, which costs less than jumping does.
    const WALKED: usize = 256;
    /// Beyond that, every so many are tried until the curve can jump.
    const STRIDE: usize = 64;
    let (first, mut least) = (losses.capacity(), 1.0);
    let (mut stride, mut found) = (1, None);
    while stride > 0 && losses.len() > 0 {
        let behind = (stride > 1).then(|| losses.clone());
        let loss_probability = losses.nth(stride.min(losses.len()) - 1).unwrap_or(0.0);
        let capacity = losses.capacity();
        if loss_probability <= target {
            found = Some(Sizing {
                capacity,
                loss_probability,
            });
            losses = behind.unwrap_or(losses);
        } else {
            least = loss_probability;
            progress::report(observer, capacity, MAX_CAPACITY)?;
        }
        stride = match found {
            Some(_) => stride / 2,
            None if capacity < first + WALKED => 1,
            None if losses.can_jump() => capacity.next_power_of_two(),
            None => STRIDE,
        };
    }
    found.ok_or(Error::CapacityAboveLimit {
        target,
        loss: least,
    })
}

/// The least number of `servers` at which a falling measure meets `target`, if any does. The
/// answer tends to lie within a few square roots of the `offered` load.
pub(crate) fn fewest(
    target: f64,
    servers: RangeInclusive<usize>,
    offered: f64,
    mut measure: impl FnMut(usize) -> Result<f64, Error>,
) -> Result<Option<usize>, Error> {
    // All below `low` miss the target, and `high` meets it or is out of range.
    let (mut low, mut high) = (*servers.start(), servers.end() + 1);
    let mut stride = (0.5 * offered.sqrt()).max(1.0) as usize;
    let mut trial = (offered as usize)
        .saturating_add(stride)
        .clamp(low, high - 1);
    while low < high {
        let is_met = measure(trial)? <= target;
        if is_met {
            high = trial;
        } else {
            low = trial + 1;
        }
        let middle = low.midpoint(high);
        trial = match is_met {
            true => middle.max(high.saturating_sub(stride)),
            false => middle.min(trial + stride),
        };
        stride = stride.saturating_mul(2).min(MAX_CAPACITY);
    }
    Ok(servers.contains(&high).then_some(high))
}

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
