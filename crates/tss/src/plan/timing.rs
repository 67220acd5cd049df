//! The default length of the step, and the warnings about steps and lost routes.

use super::paths::TimedPath;
use crate::{FlowGroup, Scenario, Warning};

/// The dissertation's step.
const LONGEST_DEFAULT_STEP_S: f64 = 0.05;
/// Queues are read at the ends of steps, and a longer step would miss the brief changes that TCP's
/// pauses cause.
const LONGEST_REACTIVE_STEP_S: f64 = 0.025;
pub(super) const STEPS_PER_ROUND_TRIP: f64 = 4.0;
const FEWEST_STEPS_PER_ROUND_TRIP: f64 = 3.0;
const FEWEST_DEFAULT_STEPS: f64 = 100.0;
const MOST_DEFAULT_STEPS: f64 = 1e7;
/// A round trip that is simulated this much too long draws a warning.
const MOST_STRETCH: f64 = 0.05;

/// `round_trip_s` is the shortest of any source that reacts to feedback.
pub(super) fn default_step(duration_s: f64, round_trip_s: Option<f64>) -> f64 {
    let resolving_s = round_trip_s.map_or(f64::INFINITY, |round_trip_s| {
        (round_trip_s / STEPS_PER_ROUND_TRIP).min(LONGEST_REACTIVE_STEP_S)
    });
    let step_s = resolving_s
        .min(LONGEST_DEFAULT_STEP_S)
        .min(duration_s / FEWEST_DEFAULT_STEPS);
    // A whole number of steps in a second keeps round times on step boundaries.
    (1.0 / (1.0 / step_s - 1e-9).ceil()).max(duration_s / MOST_DEFAULT_STEPS)
}

/// Whether the step is too long for any of these paths.
pub(crate) fn step_warning<'a>(
    paths: impl Iterator<Item = (&'a FlowGroup, &'a TimedPath)> + Clone,
    step_s: f64,
) -> Option<Warning> {
    let reactive = paths.filter(|(group, _)| group.traffic.reactive());
    let (group, path) = reactive
        .clone()
        .min_by(|a, b| a.1.round_trip_s.total_cmp(&b.1.round_trip_s))?;
    if step_s > path.round_trip_s / FEWEST_STEPS_PER_ROUND_TRIP {
        return Some(Warning::StepTooLong {
            group: group.name.clone(),
            step_s,
            round_trip_s: path.round_trip_s,
        });
    }
    let stretch = |path: &TimedPath| path.stretch_s / path.round_trip_s;
    let (group, path) = reactive.max_by(|a, b| stretch(a.1).total_cmp(&stretch(b.1)))?;
    (stretch(path) > MOST_STRETCH).then(|| Warning::RoundTripStretched {
        group: group.name.clone(),
        round_trip_s: path.round_trip_s,
        stretched_s: path.round_trip_s + path.stretch_s,
    })
}

/// The first group that the scenario's outages leave without a route.
pub(super) fn route_warning(scenario: &Scenario) -> Option<Warning> {
    let cut_off = scenario
        .groups()
        .iter()
        .enumerate()
        .filter_map(|(index, group)| {
            let mut changes = scenario.routing.of_group(index).changes.iter();
            let (at_s, _) = changes.find(|change| change.1.is_empty())?;
            (*at_s < scenario.duration_s()).then_some((*at_s, &group.name))
        });
    let (at_s, group) = cut_off.min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(Warning::NoRoute {
        group: group.clone(),
        at_s,
    })
}
