//! A scenario laid out for one length of step. Replications share it and never change it.

mod blocks;
mod links;
mod order;
mod paths;
mod timing;
mod warnings;

use std::collections::HashMap;
use std::sync::Arc;

pub(crate) use blocks::Schedule;
use blocks::{BlockPlan, GroupPlan};
pub(crate) use links::LinkPlan;
pub(crate) use paths::{Hop, Layout, TimedPath};
pub(crate) use timing::step_warning;

use crate::routing::Path;
use crate::{Error, FlowGroup, Kernel, MAX_PACKETS, MAX_STEPS, Scenario, Warning, check};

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
    /// A group takes the paths of an entry in its table's `changes`.
    Reroute {
        group: usize,
        change: usize,
    },
}

#[derive(Debug)]
pub(crate) struct Plan {
    pub scenario: Scenario,
    pub kernel: Kernel,
    pub step_s: f64,
    pub steps: u32,
    pub links: Vec<LinkPlan>,
    pub groups: Vec<GroupPlan>,
    pub blocks: Vec<BlockPlan>,
    /// The hops of every path, one path after another.
    pub hops: Arc<Vec<Hop>>,
    /// The links that some path uses, in the order in which they are stepped.
    pub order: Vec<usize>,
    /// The flows of all groups. One with transfers counts as its most connections.
    pub flows: u32,
    /// Their memory in one replication.
    pub flow_bytes: f64,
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
        let link_plan = |link| LinkPlan::new(link, scenario.packet_bytes());
        let mut plan = Self {
            scenario: scenario.clone(),
            kernel,
            step_s: 0.0,
            steps: 0,
            links: scenario
                .links()
                .iter()
                .map(link_plan)
                .collect::<Result<_, _>>()?,
            groups: Vec::new(),
            blocks: Vec::new(),
            hops: Arc::default(),
            order: Vec::new(),
            flows: 0,
            flow_bytes: 0.0,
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
        let step_s = step_s.or(scenario.parts.step_s).unwrap_or_else(|| {
            let reactive = plan.paths(|group| group.traffic.reactive());
            let shortest_s = reactive
                .map(|(_, _, round_trip_s)| round_trip_s)
                .reduce(f64::min);
            timing::default_step(scenario.duration_s(), shortest_s)
        });
        plan.step_s = check::positive("step_s", step_s)?;
        check::at_most("step_s", step_s, scenario.duration_s())?;
        let steps = (scenario.duration_s() / step_s).round();
        plan.steps = check::at_most("the number of steps", steps, MAX_STEPS as f64)? as u32;

        plan.schedule()?;
        plan.order_links();
        plan.find_feeders();
        plan.find_crowded_links();
        plan.lay_out_groups();
        check::memory(plan.flow_bytes)?;
        let paths = (scenario.groups().iter().zip(&plan.groups))
            .flat_map(|(group, planned)| planned.timed_paths.iter().map(move |path| (group, path)));
        let links = plan
            .links
            .iter()
            .filter(|link| link.small_batch > 0)
            .count();
        let warnings = [
            step_warning(paths, step_s),
            timing::route_warning(scenario),
            plan.offload_warning(),
            plan.fair_queue_warning(),
            plan.pie_warning(),
            (links > 0).then_some(Warning::CrowdsApproximated { links }),
        ];
        plan.warnings = warnings.into_iter().flatten().collect();
        Ok(plan)
    }

    pub(crate) fn layout(&self) -> Layout<'_> {
        Layout {
            links: self.scenario.links(),
            plans: &self.links,
            step_s: self.step_s,
        }
    }

    /// Every path of the `counted` groups, with its round trip.
    fn paths(
        &self,
        counted: impl Fn(&FlowGroup) -> bool,
    ) -> impl Iterator<Item = (&FlowGroup, &Path, f64)> {
        let groups = self.scenario.groups().iter().enumerate();
        let groups = groups.filter(move |(_, group)| counted(group));
        groups.flat_map(move |(index, group)| {
            let paths = self.scenario.routing.of_group(index).paths.iter();
            paths.map(move |path| (group, path, self.layout().round_trip_s(group, path)))
        })
    }

    /// The flows of the `counted` groups that cross a link at first, and their mean
    /// round trip, if there are any.
    pub(crate) fn traffic_on(
        &self,
        link: usize,
        counted: impl Fn(&FlowGroup) -> bool,
    ) -> Option<(f64, f64)> {
        let (mut flows, mut sum_s) = (0.0, 0.0);
        for (index, (group, planned)) in self.scenario.groups().iter().zip(&self.groups).enumerate()
        {
            let table = self.scenario.routing.of_group(index);
            for &path in &table.changes[0].1 {
                if table.paths[path].links.contains(&(link as u32)) && counted(group) {
                    let share = group.count as f64 * planned.timed_paths[path].probability;
                    flows += share;
                    sum_s += share * planned.timed_paths[path].round_trip_s;
                }
            }
        }
        (flows > 0.0).then(|| (flows.max(1.0), sum_s / flows))
    }

    fn order_links(&mut self) {
        let routes = self
            .paths(|_| true)
            .map(|(_, path, round_trip_s)| (&path.links[..], round_trip_s));
        self.order = order::stepping_order(&self.links, routes, self.step_s);
        // A link that no route uses comes after the others, should one ever turn to it.
        for (index, link) in self.links.iter_mut().enumerate() {
            link.position = self.order.len() + index;
        }
        for (position, &link) in self.order.iter().enumerate() {
            self.links[link].position = position;
        }
    }

    fn find_feeders(&mut self) {
        // For each link, the next link of the first path through it, and whether all paths agree.
        let mut onward = vec![None; self.links.len()];
        let mut jittered = vec![false; self.links.len()];
        for (_, path, _) in self.paths(|_| true) {
            let mut slowest_pps = f64::INFINITY;
            for (place, &link) in path.links.iter().enumerate() {
                let rate_pps = self.links[link as usize].rate_pps;
                jittered[link as usize] |= slowest_pps > 2.0 * rate_pps;
                slowest_pps = slowest_pps.min(rate_pps);
                let next = path.links.get(place + 1).copied();
                let (first, only) = onward[link as usize].get_or_insert((next, true));
                *only &= *first == next;
            }
        }
        for ((link, onward), jittered) in self.links.iter_mut().zip(onward).zip(jittered) {
            link.jittered = jittered;
            link.feeds_one_link = matches!(onward, Some((Some(_), true)));
        }
    }

    fn find_crowded_links(&mut self) {
        let endless = self
            .scenario
            .groups()
            .iter()
            .filter(|group| group.transfers.is_none());
        let large = endless.map(|group| group.count).sum::<usize>() >= links::LARGE_NETWORK;
        if !self.scenario.parts.approximate_crowds.unwrap_or(large) {
            return;
        }
        let mut crossing = vec![(0.0, f64::INFINITY); self.links.len()];
        for (group, path, round_trip_s) in self.paths(|group| group.transfers.is_none()) {
            let time_scale_s = match group.traffic.reactive() {
                true => round_trip_s,
                false => self.step_s * timing::STEPS_PER_ROUND_TRIP,
            };
            for &link in &path.links {
                let (flows, shortest_s) = &mut crossing[link as usize];
                *flows += group.count as f64 * path.probability();
                *shortest_s = shortest_s.min(time_scale_s);
            }
        }
        let links = self.links.iter_mut().zip(self.scenario.links());
        for ((plan, link), (flows, shortest_s)) in links.zip(crossing) {
            plan.set_small_batch(link, flows as usize, shortest_s, self.step_s);
        }
    }

    fn lay_out_groups(&mut self) {
        let (specs, layout) = (self.scenario.groups(), self.layout());
        let paths = |group: usize| &self.scenario.routing.of_group(group).paths;
        let schedules: Vec<_> = (specs.iter().enumerate())
            .map(|(index, group)| Schedule::new(&layout, group, paths(index)))
            .collect();
        let blocks = blocks::gather(specs, &schedules);
        let (mut groups, mut hops) = (vec![GroupPlan::default(); specs.len()], Vec::new());
        for (block, planned) in blocks.iter().enumerate() {
            let block_stop = ((self.links.len() + block) as u32, planned.schedule.lead());
            for (place, &group) in planned.groups.iter().enumerate() {
                let add_hops = |path| layout.add_hops(&specs[group], path, block_stop, &mut hops);
                groups[group].timed_paths = paths(group).iter().map(add_hops).collect();
                groups[group].place = (block, place);
            }
        }
        for (group, spec) in groups.iter_mut().zip(specs) {
            group.first_flow = self.flows;
            self.flows += spec.senders() as u32;
            self.flow_bytes += spec.senders() as f64 * spec.traffic.flows().flow_bytes() as f64;
        }
        (self.groups, self.blocks, self.hops) = (groups, blocks, hops.into());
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
        for group in 0..self.scenario.groups().len() {
            let changes = &self.scenario.routing.of_group(group).changes;
            for (change, &(at_s, _)) in changes.iter().enumerate() {
                events.push((self.step_at(at_s), Event::Reroute { group, change }));
            }
        }
        events.sort_by_key(|event| event.0);
        self.events = events;
        Ok(())
    }
}
