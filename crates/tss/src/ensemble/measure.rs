//! Time averages of one replication, as differences between two snapshots.

use crate::{FlowState, LinkState, Simulation};

/// The values kept for each link, in the order stored.
#[derive(Clone, Copy)]
pub(super) enum LinkMeasure {
    MeanQueue,
    StdQueue,
    Utilization,
    LossRatio,
    MarkRatio,
    Throughput,
    QueueingDelay,
}

/// The values kept for each group, in the order stored, after those of all links.
#[derive(Clone, Copy)]
pub(super) enum GroupMeasure {
    Goodput,
    LossRatio,
    Window,
    RoundTrip,
    Timeouts,
    Completions,
    CompletionTime,
}

pub(super) const PER_LINK: usize = LinkMeasure::QueueingDelay as usize + 1;
pub(super) const PER_GROUP: usize = GroupMeasure::CompletionTime as usize + 1;

/// Zero where there is nothing to divide by, as for the losses of an idle link.
pub(super) fn ratio(numerator: f64, denominator: f64) -> f64 {
    if denominator > 0.0 {
        numerator / denominator
    } else {
        0.0
    }
}

/// A group's running sums of what the engine does not total itself.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Sampled {
    pub samples: f64,
    pub active: f64,
    pub window: f64,
    pub round_trip_s: f64,
    pub completed: f64,
    pub completion_s: f64,
}

impl Sampled {
    pub(super) fn add(&mut self, state: &FlowState) {
        self.samples += 1.0;
        self.active += state.active() as f64;
        self.window += state.totals.window_sum;
        self.round_trip_s += state.round_trip_s * state.active() as f64;
    }
}

#[derive(Clone)]
pub(super) struct Snapshot {
    step: u32,
    links: Vec<LinkState>,
    groups: Vec<(FlowState, Sampled)>,
}

impl Snapshot {
    pub(super) fn new(
        simulation: &Simulation,
        step: u32,
        links: usize,
        sampled: &[Sampled],
    ) -> Self {
        Self {
            step,
            links: (0..links).map(|link| *simulation.link_at(link)).collect(),
            groups: simulation
                .all_groups()
                .into_iter()
                .zip(sampled.iter().copied())
                .collect(),
        }
    }

    /// Every measure from `self` to `end`. One that is undefined, as the mean of no transfers, is
    /// `None`.
    pub(super) fn until(&self, end: &Self, step_s: f64) -> Vec<Option<f64>> {
        let steps = end.step - self.step;
        let links = self
            .links
            .iter()
            .zip(&end.links)
            .flat_map(|(a, b)| link_measures(a, b, steps, step_s));
        let groups = self
            .groups
            .iter()
            .zip(&end.groups)
            .flat_map(|(a, b)| group_measures(a, b, f64::from(steps) * step_s));
        links.map(Some).chain(groups).collect()
    }
}

fn link_measures(start: &LinkState, end: &LinkState, steps: u32, step_s: f64) -> [f64; PER_LINK] {
    let change = |total: fn(&LinkState) -> u64| (total(end) - total(start)) as f64;
    let (arrivals, departures) = (change(LinkState::arrivals), change(LinkState::departures));
    let sum = u128::from(end.queue_sum - start.queue_sum);
    let spread = u128::from(steps) * (end.queue_square_sum - start.queue_square_sum) - sum * sum;
    let steps = f64::from(steps);
    [
        sum as f64 / steps,
        (spread as f64).sqrt() / steps,
        ratio(departures, change(LinkState::service)),
        ratio(change(LinkState::lost), arrivals).min(1.0),
        ratio(change(LinkState::marked), arrivals),
        departures / (steps * step_s),
        // Little's law.
        ratio(sum as f64 * step_s, departures),
    ]
}

fn group_measures(
    start: &(FlowState, Sampled),
    end: &(FlowState, Sampled),
    duration_s: f64,
) -> [Option<f64>; PER_GROUP] {
    let change =
        |total: fn(&FlowState) -> u64| total(&end.0).saturating_sub(total(&start.0)) as f64;
    let sampled = |sum: fn(&Sampled) -> f64| sum(&end.1) - sum(&start.1);
    let (lost, active, completed) = (
        change(FlowState::lost),
        sampled(|s| s.active),
        sampled(|s| s.completed),
    );
    let flow_seconds = ratio(active, sampled(|s| s.samples)) * duration_s;
    [
        Some((end.0.delivered_by_now() - start.0.delivered_by_now()).max(0.0) / duration_s),
        Some(ratio(lost, lost + change(FlowState::acknowledged))),
        (active > 0.0).then(|| sampled(|s| s.window) / active),
        (active > 0.0).then(|| sampled(|s| s.round_trip_s) / active),
        (active > 0.0).then(|| change(FlowState::timeouts) / flow_seconds),
        Some(completed / duration_s),
        (completed > 0.0).then(|| sampled(|s| s.completion_s) / completed),
    ]
}
