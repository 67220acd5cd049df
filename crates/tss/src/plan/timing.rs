//! The length of the step, and delays in steps.

use super::{FEW_LANES, LanePlan, Plan};
use crate::{FlowGroup, Warning, random};

/// The dissertation's step.
const LONGEST_DEFAULT_STEP_S: f64 = 0.05;
/// TCP's pauses after a loss last tens of milliseconds, and the queues that they cause are lost in
/// a longer step.
const LONGEST_REACTIVE_STEP_S: f64 = 0.025;
const STEPS_PER_ROUND_TRIP: f64 = 4.0;
const FEWEST_STEPS_PER_ROUND_TRIP: f64 = 3.0;
const LONGEST_STRIDE: f64 = 8.0;
const FEWEST_DEFAULT_STEPS: f64 = 100.0;
const MOST_DEFAULT_STEPS: f64 = 1e7;

impl Plan {
    fn group_of(&self, lane: &LanePlan) -> &FlowGroup {
        &self.scenario.groups()[self.bundles[lane.bundle as usize].groups[0]]
    }

    fn reactive_lanes(&self) -> impl Iterator<Item = &LanePlan> {
        self.lanes
            .iter()
            .filter(|lane| self.group_of(lane).traffic.reactive())
    }

    fn quickest_lane(&self) -> Option<&LanePlan> {
        self.reactive_lanes()
            .min_by(|a, b| a.round_trip_s.total_cmp(&b.round_trip_s))
    }

    pub(super) fn default_step(&self) -> f64 {
        let duration_s = self.scenario.duration_s();
        let resolving_s = self.quickest_lane().map_or(f64::INFINITY, |lane| {
            (lane.round_trip_s / STEPS_PER_ROUND_TRIP).min(LONGEST_REACTIVE_STEP_S)
        });
        let step_s = resolving_s
            .min(LONGEST_DEFAULT_STEP_S)
            .min(duration_s / FEWEST_DEFAULT_STEPS);
        // A whole number of steps in a second keeps round times on step boundaries.
        (1.0 / (1.0 / step_s - 1e-9).ceil()).max(duration_s / MOST_DEFAULT_STEPS)
    }

    /// The stride and phase of each bundle by its first group, or `None` if every stride is 1.
    ///
    /// The step suits the shortest round trip. A bundle with a longer one can be stepped less
    /// often, if its links are all so crowded that they do not feel the detail of its sending.
    pub(super) fn rhythms(&self) -> Option<Vec<(u32, u32)>> {
        let mut widths = vec![0; self.links.len()];
        self.lane_links
            .iter()
            .for_each(|&link| widths[link as usize] += 1);
        let mut rhythms = vec![(1, 0); self.seats.len()];
        for bundle in &self.bundles {
            let (group, lanes) = (
                &self.scenario.groups()[bundle.groups[0]],
                &self.lanes[bundle.lanes.clone()],
            );
            let crowded = lanes
                .iter()
                .flat_map(|lane| self.links_of(lane))
                .all(|&link| widths[link as usize] > FEW_LANES);
            if crowded && group.traffic.reactive() && group.transfers.is_none() {
                let strides = lanes
                    .iter()
                    .map(|lane| lane.round_trip_s / FEWEST_STEPS_PER_ROUND_TRIP / self.step_s);
                let stride = (strides.fold(LONGEST_STRIDE, f64::min) as u32).max(1);
                let phase = (random::hash(format_args!("{}", group.name)) >> 8) % u64::from(stride);
                rhythms[bundle.groups[0]] = (stride, phase as u32);
            }
        }
        rhythms.iter().any(|rhythm| rhythm.0 > 1).then_some(rhythms)
    }

    /// For each hop, the whole steps since its lane left the link before. The return takes
    /// whatever is left of the round trip, so that rounding does not change it.
    pub(super) fn assign_lags(&mut self) -> Vec<u32> {
        let mut position = vec![0; self.links.len()];
        self.order
            .iter()
            .enumerate()
            .for_each(|(index, &link)| position[link] = index);
        // What takes longer than the run never arrives, and needs no longer history.
        let never = f64::from(self.steps) + 1.0;

        let mut lags = vec![0; self.lane_links.len()];
        for lane in &mut self.lanes {
            let hops = lane.hops.start as usize..lane.hops.end as usize;
            let links = &self.lane_links[hops.clone()];
            let forced =
                |hop: usize| position[links[hop - 1] as usize] > position[links[hop] as usize];
            let queued_s: f64 = links.iter().map(|&l| self.links[l as usize].held_s()).sum();
            // Acknowledgments wait half a stride for their bundle, and its packets half for their
            // turn.
            let elsewhere =
                queued_s / self.step_s + f64::from(self.bundles[lane.bundle as usize].stride - 1);
            let total = lane.round_trip_s / self.step_s - elsewhere;

            let mut reserved = (1..links.len()).filter(|&hop| forced(hop)).count() as f64;
            let (mut elapsed, mut spent) = (0.0, 0.0);
            for hop in 1..links.len() {
                elapsed += self.links[links[hop - 1] as usize].fixed_s / self.step_s;
                let least = f64::from(u8::from(forced(hop)));
                reserved -= least;
                let lag = (elapsed.min(total - 1.0 - reserved) - spent + 1e-9)
                    .floor()
                    .max(least)
                    .min(never);
                lags[hops.start + hop] = lag as u32;
                spent += lag;
            }
            lane.return_steps = (total - spent).max(1.0).min(never);
            lane.round_trip_steps = spent + lane.return_steps + elsewhere;
        }
        lags
    }

    pub(super) fn warn(&mut self) {
        let mut warnings = Vec::new();
        let stretch = |lane: &LanePlan| lane.round_trip_steps * self.step_s / lane.round_trip_s;
        if let Some(lane) = self
            .quickest_lane()
            .filter(|lane| self.step_s > lane.round_trip_s / FEWEST_STEPS_PER_ROUND_TRIP)
        {
            let (group, round_trip_s) = (self.group_of(lane).name.clone(), lane.round_trip_s);
            warnings.push(Warning::StepTooLong {
                group,
                step_s: self.step_s,
                round_trip_s,
            });
        } else if let Some(lane) = self
            .reactive_lanes()
            .max_by(|a, b| stretch(a).total_cmp(&stretch(b)))
            && stretch(lane) > 1.05
        {
            let (group, round_trip_s) = (self.group_of(lane).name.clone(), lane.round_trip_s);
            warnings.push(Warning::RoundTripStretched {
                group,
                round_trip_s,
                stretched_s: round_trip_s * stretch(lane),
            });
        }

        let routing = &self.scenario.routing;
        let cut_off = self
            .scenario
            .groups()
            .iter()
            .zip(&routing.itinerary_of_group)
            .filter_map(|(group, &index)| {
                let (at_s, _) = routing.itineraries[index]
                    .changes
                    .iter()
                    .find(|change| change.1.is_empty())?;
                (*at_s < self.scenario.duration_s()).then_some((*at_s, &group.name))
            });
        if let Some((at_s, group)) = cut_off.min_by(|a, b| a.0.total_cmp(&b.0)) {
            warnings.push(Warning::NoRoute {
                group: group.clone(),
                at_s,
            });
        }
        self.warnings = warnings;
    }
}
