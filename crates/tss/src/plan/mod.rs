//! A scenario laid out for one length of step. Replications share it and never change it.
//!
//! Flows with the same source, route and return delay form a *bundle*. Each way that a bundle
//! can take is a *lane*, and links see lanes, not flows: one column of counts for each.

mod bundles;
mod order;
mod timing;
mod wiring;

use std::collections::HashMap;

pub(crate) use bundles::{BundlePlan, LanePlan, PoolPlan, Seat};
pub(crate) use wiring::{Inflow, LinkPlan};

use crate::{Error, Kernel, MAX_PACKETS, MAX_STATE_BYTES, MAX_STEPS, Scenario, Warning, check};

/// At a link with more lanes than this, no single one shapes the queue.
pub(crate) const FEW_LANES: usize = 64;

/// A scheduled change.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Event {
    Rate {
        link: usize,
        rate_pps: f64,
    },
    Up {
        link: usize,
        up: bool,
    },
    /// A bundle moves to an entry of its itinerary's changes.
    Reroute {
        bundle: usize,
        change: usize,
    },
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub scenario: Scenario,
    pub kernel: Kernel,
    pub step_s: f64,
    pub steps: u32,
    pub pools: Vec<PoolPlan>,
    pub bundles: Vec<BundlePlan>,
    pub lanes: Vec<LanePlan>,
    /// The links of every lane, one lane after another.
    pub lane_links: Vec<u32>,
    pub seats: Vec<Seat>,
    pub links: Vec<LinkPlan>,
    /// The links that carry a lane, in the order in which they are stepped.
    pub order: Vec<usize>,
    pub output_cells: usize,
    /// Sorted by step.
    pub events: Vec<(u32, Event)>,
    pub warnings: Vec<Warning>,
    link_indices: HashMap<String, usize>,
    group_indices: HashMap<String, usize>,
}

impl Plan {
    pub(crate) fn new(
        scenario: &Scenario,
        step_s: Option<f64>,
        kernel: Kernel,
    ) -> Result<Self, Error> {
        let mut plan = Self {
            scenario: scenario.clone(),
            kernel,
            step_s: 0.0,
            steps: 0,
            pools: Vec::new(),
            bundles: Vec::new(),
            lanes: Vec::new(),
            lane_links: Vec::new(),
            seats: Vec::new(),
            links: Vec::new(),
            order: Vec::new(),
            output_cells: 0,
            events: Vec::new(),
            warnings: Vec::new(),
            link_indices: scenario
                .links()
                .iter()
                .map(|link| link.name())
                .zip(0..)
                .collect(),
            group_indices: scenario
                .groups()
                .iter()
                .map(|group| group.name.clone())
                .zip(0..)
                .collect(),
        };
        plan.links = LinkPlan::all(scenario)?;
        plan.bundle_flows(|_| (1, 0));

        let step_s = step_s
            .or(scenario.parts.step_s)
            .unwrap_or_else(|| plan.default_step());
        plan.step_s = check::positive("step_s", step_s)?;
        check::at_most("step_s", step_s, scenario.duration_s())?;
        let steps = (scenario.duration_s() / step_s).round();
        plan.steps = check::at_most("the number of steps", steps, MAX_STEPS as f64)? as u32;

        if let Some(rhythms) = plan.rhythms() {
            plan.bundle_flows(|group| rhythms[group]);
        }
        plan.schedule()?;
        plan.order = order::stepping_order(&plan);
        let lags = plan.assign_lags();
        plan.wire(&lags);
        check::at_most(
            "the memory of a replication in bytes",
            plan.state_bytes(),
            MAX_STATE_BYTES as f64,
        )?;
        plan.warn();
        Ok(plan)
    }

    /// The step boundary nearest to `time_s`.
    pub(crate) fn step_at(&self, time_s: f64) -> u32 {
        (time_s / self.step_s).round() as u32
    }

    pub(crate) fn link_index(&self, link: &str) -> Result<usize, Error> {
        self.link_indices
            .get(link)
            .copied()
            .ok_or_else(|| Error::UnknownLink { link: link.into() })
    }

    pub(crate) fn group_index(&self, group: &str) -> Result<usize, Error> {
        self.group_indices
            .get(group)
            .copied()
            .ok_or_else(|| Error::UnknownGroup {
                group: group.into(),
            })
    }

    pub(crate) fn links_of(&self, lane: &LanePlan) -> &[u32] {
        &self.lane_links[lane.hops.start as usize..lane.hops.end as usize]
    }

    /// Checks that a rate fits the counts of one step.
    pub(crate) fn check_rate(&self, rate_pps: f64) -> Result<f64, Error> {
        check::at_most("rate_pps", rate_pps, MAX_PACKETS as f64 / self.step_s)
    }

    fn schedule(&mut self) -> Result<(), Error> {
        let mut events = Vec::new();
        for (link, spec) in self.scenario.links().iter().enumerate() {
            for &(at_s, rate) in [(0.0, spec.rate)].iter().chain(&spec.rate_schedule) {
                let rate_pps = rate
                    .pps(self.scenario.packet_bytes())
                    .and_then(|pps| self.check_rate(pps));
                let rate_pps = rate_pps.map_err(|error| error.in_link(spec.name()))?;
                events.push((self.step_at(at_s), Event::Rate { link, rate_pps }));
            }
            for &(start_s, stop_s) in &spec.outages {
                events.push((self.step_at(start_s), Event::Up { link, up: false }));
                events.extend(
                    stop_s.map(|stop_s| (self.step_at(stop_s), Event::Up { link, up: true })),
                );
            }
        }
        for (bundle, planned) in self.bundles.iter().enumerate() {
            let changes = &self.scenario.routing.itineraries[planned.itinerary].changes;
            for (change, &(at_s, _)) in changes.iter().enumerate() {
                events.push((self.step_at(at_s), Event::Reroute { bundle, change }));
            }
        }
        events.sort_by_key(|event| event.0);
        self.events = events;
        Ok(())
    }

    fn state_bytes(&self) -> f64 {
        const HEADER_CELLS: f64 = 3.0;
        let history = |rows: usize, columns: usize| rows as f64 * (columns as f64 + HEADER_CELLS);
        let links = self
            .links
            .iter()
            .map(|link| history(link.rows, link.width()));
        let bundles = self
            .bundles
            .iter()
            .map(|bundle| history(bundle.rows, bundle.flows.len()));
        let lines = self.lanes.iter().map(|lane| lane.return_steps);
        let cells = links.chain(bundles).chain(lines).sum::<f64>() + self.output_cells as f64;
        let flows = self
            .scenario
            .groups()
            .iter()
            .map(|g| g.senders() as f64 * g.traffic.flow_bytes() as f64);
        4.0 * cells + flows.sum::<f64>()
    }
}
