//! Where the diffusion is not known to be close to a real queue.
//!
//! The bounds come from comparing it with exact queues, which the compatibility tests repeat.

use std::fmt;

use crate::Queue;
use crate::holding::Holding;

/// Above `HIGH_SCV` the mean is close only from `HEAVY_LOAD` up. Above `HIGHEST_SCV` nothing was
/// checked.
const HIGH_SCV: f64 = 2.0;
const HIGHEST_SCV: f64 = 10.0;
const HEAVY_LOAD: f64 = 0.9;

/// The least capacity for SCVs up to 1, and for each unit of a larger one.
const PACKETS_PER_SCV: f64 = 3.0;

/// The fewest arrivals and services in the time, for SCVs up to 1.
const FEWEST_EVENTS: f64 = 5.0;

/// The largest [`loss_error`] at which losses were within a factor of 2.
const TOLERATED_LOSS_ERROR: f64 = 0.4;

/// A reason why the diffusion may be far from the real queue.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Warning {
    /// The load is so light for this capacity that losses depend on more than two moments.
    RareLoss,
    /// Filling the buffer by this time takes a burst so rare that it depends on more than two
    /// moments.
    EarlyLoss,
    /// The time spans fewer than five arrivals and services, or 5·SCV^1.5 for an SCV above 1.
    ShortTime,
    /// The capacity is below three times an SCV above 1, or below 3 unless arrivals are Poisson.
    SmallCapacity,
    /// An SCV is above 2 at a load below 0.9, or above 10 at any load.
    HighVariability,
    /// A holding time was set, with which arrivals, losses and departures need not balance.
    CustomHolding,
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::RareLoss => "at this load and capacity, the losses and the time until full can be off by a factor of 2 or far more",
            Self::EarlyLoss => "filling the buffer this soon is so rare that the losses until then can be off by a factor of 2 or far more",
            Self::ShortTime => "the time spans too few arrivals and services for a diffusion, so probabilities can be off by 0.1 or more",
            Self::SmallCapacity => "the capacity is too small for a diffusion with these SCVs, so probabilities can be off by 0.1 or more",
            Self::HighVariability => "such variable times are not described by their SCV alone, so the mean can be off by 20% or more",
            Self::CustomHolding => "with a holding time of your own, full and empty are shares of the diffusion's time, and were not checked against a real queue",
        })
    }
}

impl Queue {
    /// The reasons why the diffusion may be far from the real queue, even in the long run.
    pub fn warnings(&self) -> Vec<Warning> {
        in_the_long_run(self)
    }
}

fn in_the_long_run(queue: &Queue) -> Vec<Warning> {
    let (process, scv) = (queue.process(), largest_scv(queue));
    let distance = process.capacity - 1.0;
    let is_rare = process.drift < 0.0
        && queue.arrival_rate() > 0.0
        && loss_error(queue, process.steepness(), distance / process.speed())
            > TOLERATED_LOSS_ERROR;
    let is_variable = scv > HIGHEST_SCV || (scv > HIGH_SCV && queue.load() < HEAVY_LOAD);
    let is_small = process.capacity < PACKETS_PER_SCV * scv.max(1.0)
        && (scv > 1.0 || queue.arrival_scv() != 1.0);
    let is_custom = |holding: &Holding| matches!(holding, Holding::General(_));
    those_that_hold([
        (is_rare, Warning::RareLoss),
        (is_small, Warning::SmallCapacity),
        (is_variable, Warning::HighVariability),
        (
            process.holdings.iter().any(is_custom),
            Warning::CustomHolding,
        ),
    ])
}

/// The further warnings for a time of `events`, which is positive.
pub(crate) fn at_a_time(queue: &Queue, initial: f64, events: f64, has_loss: bool) -> Vec<Warning> {
    let process = queue.process();
    let speed = (process.capacity - initial) / events;
    // If the buffer may fill more slowly than the drift, the long-run warning covers the case.
    let is_early = has_loss
        && speed > process.speed()
        && loss_error(queue, (speed - process.drift) / process.variance, events)
            > TOLERATED_LOSS_ERROR;
    those_that_hold([
        (is_early, Warning::EarlyLoss),
        (
            events < FEWEST_EVENTS * largest_scv(queue).max(1.0).powf(1.5),
            Warning::ShortTime,
        ),
    ])
}

fn those_that_hold<const N: usize>(rules: [(bool, Warning); N]) -> Vec<Warning> {
    let holding = |(holds, warning): (bool, Warning)| holds.then_some(warning);
    rules.into_iter().filter_map(holding).collect()
}

/// The share of the events and the SCV, for arrivals and for services.
fn streams(queue: &Queue) -> [(f64, f64); 2] {
    [
        (
            queue.arrival_rate() / queue.total_rate(),
            queue.arrival_scv(),
        ),
        (
            queue.service_rate() / queue.total_rate(),
            queue.service_scv(),
        ),
    ]
}

fn largest_scv(queue: &Queue) -> f64 {
    let active = streams(queue).into_iter().filter(|stream| stream.0 > 0.0);
    active.fold(0.0, |largest, (_, scv)| scv.max(largest))
}

/// About the error in the logarithm of a loss that needs the law tilted by e^(`tilt`·x) for `events`.
///
/// The diffusion keeps two cumulants of the net input. For gamma times the third and fourth are
/// the rate times the SCV squared and cubed; above an SCV of 1 other shapes differ by as much.
fn loss_error(queue: &Queue, tilt: f64, events: f64) -> f64 {
    let [arrivals, services] = streams(queue);
    let total =
        |term: fn(f64) -> f64| arrivals.0 * term(arrivals.1) + services.0 * term(services.1);
    let third = (arrivals.0 * arrivals.1.powi(2) - services.0 * services.1.powi(2)).abs()
        + total(|scv| scv * (scv - 1.0).max(0.0));
    let fourth = total(|scv| scv.powi(3));
    // Unless the times are exponential, the barrier is also out of place by part of a packet.
    let offset = 0.25 * ((arrivals.1 - 1.0).abs() + (services.1 - 1.0).abs()).min(1.0);
    events * tilt.powi(3) * (third / 6.0 + fourth * tilt / 24.0) + offset * tilt
}
