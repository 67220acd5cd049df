//! Changing a simulation between steps.

use std::mem::discriminant;
use std::ops::Range;
use std::sync::Arc;

use rand::Rng;

use super::group::Group;
use super::simulation::Simulation;
use crate::plan::{Schedule, TimedPath, step_warning};
use crate::routing::{self, Path};
use crate::{Error, FlowGroup, MAX_FLOWS, Warning, check};

impl Simulation {
    /// Lets the simulation go on past the scenario's duration, for as long as it is stepped.
    #[must_use]
    pub fn without_end(mut self) -> Self {
        self.endless = true;
        self
    }

    /// Changes a link's rate until its next scheduled change.
    ///
    /// # Errors
    ///
    /// If there is no such link, or the rate is not from one packet in
    /// [`MAX_SECONDS`](crate::MAX_SECONDS) to [`MAX_PACKETS`](crate::MAX_PACKETS) in a step.
    pub fn set_link_rate(&mut self, link: &str, rate_pps: f64) -> Result<(), Error> {
        let index = self.plan.link_index(link)?;
        self.network.links[index].state.rate_pps =
            self.plan.check_rate(check::link_rate(rate_pps)?)?;
        Ok(())
    }

    /// Takes a link down or brings it back, until its next scheduled change.
    ///
    /// As in an [outage](crate::Link::with_outage), it loses what it holds and what reaches it, and
    /// flows on shortest routes go round it.
    ///
    /// # Errors
    ///
    /// If there is no such link, or the new routes pass [`MAX_ROUTES`](crate::MAX_ROUTES) or
    /// [`MAX_EQUAL_COST_HOPS`](crate::MAX_EQUAL_COST_HOPS).
    pub fn set_link_up(&mut self, link: &str, up: bool) -> Result<(), Error> {
        let index = self.plan.link_index(link)?;
        if std::mem::replace(&mut self.network.links[index].state.up, up) == up {
            return Ok(());
        }
        self.find_routes(0..self.group_count())
    }

    /// Changes the rate of each of a group's flows, if their source has one, as [`Udp`](crate::Udp)
    /// does.
    ///
    /// # Errors
    ///
    /// If there is no such group, its source has no rate, or the rate is not from zero to
    /// [`MAX_PACKETS`](crate::MAX_PACKETS) in a step.
    pub fn set_flow_rate(&mut self, group: &str, rate_pps: f64) -> Result<(), Error> {
        let index = self.group_index(group)?;
        self.plan
            .check_rate(check::non_negative("rate_pps", rate_pps)?)?;
        let changed = self.group_mut(index).flows.set_rate(rate_pps);
        changed.then_some(()).ok_or_else(|| Error::NoRate {
            group: group.into(),
        })
    }

    /// Starts a flow of a group now, as a new connection that runs until it is stopped. If the
    /// flow was running, its connection ends.
    ///
    /// # Errors
    ///
    /// If there is no such flow, or the group has transfers, which start by themselves.
    pub fn start_flow(&mut self, group: &str, index: usize) -> Result<(), Error> {
        let found = self.group_of_flow(group, index)?;
        let now_s = self.next_period_s(found);
        let state = self.group_mut(found);
        if state.workload.is_some() {
            return Err(conflict_with_transfers("start_flow").in_group(group));
        }
        let label = state.rng.next_u64();
        let rng = state.rng.child(label);
        state.flows.open(index, now_s..f64::INFINITY, None, rng);
        Ok(())
    }

    /// Stops a flow of a group now. What it has in flight still arrives.
    ///
    /// # Errors
    ///
    /// If there is no such flow, or the group has transfers, which end by themselves.
    pub fn stop_flow(&mut self, group: &str, index: usize) -> Result<(), Error> {
        let found = self.group_of_flow(group, index)?;
        let now_s = self.time_s();
        let state = self.group_mut(found);
        if state.workload.is_some() {
            return Err(conflict_with_transfers("stop_flow").in_group(group));
        }
        state.flows.stop(index, now_s);
        Ok(())
    }

    /// Stops all of a group's flows now. With transfers no more arrive, and those under way finish.
    ///
    /// # Errors
    ///
    /// If there is no such group.
    pub fn stop_group(&mut self, group: &str) -> Result<(), Error> {
        let found = self.group_index(group)?;
        let (now_s, count) = (self.time_s(), self.spec(found).count);
        let state = self.group_mut(found);
        match &mut state.workload {
            Some(workload) => workload.last_arrival_s = workload.last_arrival_s.min(now_s),
            None => (0..count).for_each(|flow| state.flows.stop(flow, now_s)),
        }
        Ok(())
    }

    /// Adds a group of flows, which start at their own time or now, whichever is later.
    ///
    /// The step stays as it is. If it is too long for the group, that joins the
    /// [warnings](Self::warnings).
    ///
    /// # Errors
    ///
    /// If the scenario could not have been built with the group, or its flows would pass
    /// [`MAX_STATE_BYTES`](crate::MAX_STATE_BYTES). The simulation is then unchanged. While links
    /// are down, routing the group can also fail as in [`set_link_up`](Self::set_link_up).
    pub fn add_group(&mut self, group: FlowGroup) -> Result<(), Error> {
        group
            .validate()
            .map_err(|error| error.in_group(&group.name))?;
        if self.group_index(&group.name).is_ok() {
            let (kind, name) = ("flow group", group.name);
            return Err(Error::Duplicate { kind, name });
        }
        let first_flow = self.plan.flows + self.changes.as_ref().map_or(0, |changes| changes.flows);
        let flows = f64::from(first_flow) + group.senders() as f64;
        check::at_most("the number of flows", flows, MAX_FLOWS as f64)?;
        let bytes = group.senders() as f64 * group.traffic.flows().flow_bytes() as f64;
        self.check_memory(bytes)?;
        let (parts, all_up) = (
            &self.plan.scenario.parts,
            vec![true; self.network.links.len()],
        );
        let paths = routing::paths_now(
            &parts.nodes,
            &parts.links,
            [&group].into_iter(),
            all_up,
            true,
        )?;

        let index = self.group_count();
        let changes = self.changes.get_or_insert_default();
        changes.flows += group.senders() as u32;
        changes.flow_bytes += bytes;
        changes.group_indices.insert(group.name.clone(), index);
        changes.groups.push(group);
        self.add_block(Schedule::EVERY_STEP);
        let timed = self.timed_path(index, &paths[0][0]);
        let (spec, block) = (self.spec(index), self.place(index).0);
        let group = Group::new(
            spec,
            (0, first_flow),
            timed,
            (self.time_s(), self.plan.scenario.packet_bytes()),
            &self.rng,
        );
        let senders = spec.senders();
        self.blocks[block].add(group, index, senders);
        self.find_routes(index..index + 1)
    }

    /// When a group is next run.
    fn next_period_s(&self, group: usize) -> f64 {
        let block = &self.blocks[self.place(group).0];
        let first = self.step + u64::from(block.schedule.early && self.step > 0);
        let step = (first..).find(|&step| block.due(step).is_some());
        step.unwrap_or(self.step) as f64 * self.plan.step_s
    }

    /// Routes these groups over the links that are up now.
    pub(super) fn find_routes(&mut self, groups: Range<usize>) -> Result<(), Error> {
        let up = self
            .network
            .links
            .iter()
            .map(|link| link.state.up)
            .collect();
        let specs = groups.clone().map(|group| self.spec(group));
        let parts = &self.plan.scenario.parts;
        let found = routing::paths_now(&parts.nodes, &parts.links, specs, up, false)?;
        self.changes.get_or_insert_default();
        for (group, paths) in groups.zip(found) {
            let timed: Vec<TimedPath> = paths
                .iter()
                .map(|path| self.timed_path(group, path))
                .collect();
            if timed.is_empty() {
                let (group, at_s) = (self.spec(group).name.clone(), self.time_s());
                self.warn(Warning::NoRoute { group, at_s });
            }
            self.group_mut(group).reroute(timed.into_iter());
        }
        Ok(())
    }

    /// The timed form of one of a group's paths. Its hops are added if it is new.
    fn timed_path(&mut self, group: usize, path: &Path) -> TimedPath {
        let key = (group, path.links.clone());
        if let Some(&timed) = self.changes.as_ref().and_then(|c| c.timed_paths.get(&key)) {
            // Its share changes with the links that are up.
            return TimedPath {
                probability: path.probability(),
                ..timed
            };
        }
        let (plan, spec, block) = (
            self.plan.clone(),
            self.spec(group).clone(),
            self.place(group).0,
        );
        let block_stop = (
            (self.network.links.len() + block) as u32,
            self.blocks[block].schedule.lead(),
        );
        let timed = plan.layout().add_hops(
            &spec,
            path,
            block_stop,
            Arc::make_mut(&mut self.network.hops),
        );
        self.changes
            .get_or_insert_default()
            .timed_paths
            .insert(key, timed);
        if let Some(warning) = step_warning([(&spec, &timed)].into_iter(), plan.step_s) {
            self.warn(warning);
        }
        for link in path.links.iter().map(|&link| link as usize) {
            self.network.links[link].forget_upstream();
            let position = |&link: &usize| plan.links[link].position;
            if let Err(place) = self
                .network
                .order
                .binary_search_by_key(&position(&link), position)
            {
                self.network.order.insert(place, link);
                self.network.inboxes[link].begin_at(self.step);
            }
        }
        timed
    }

    /// Adds a warning, unless there is one of its kind.
    fn warn(&mut self, warning: Warning) {
        let kind = discriminant(&warning);
        if self
            .warnings
            .iter()
            .all(|known| discriminant(known) != kind)
        {
            self.warnings.push(warning);
        }
    }
}

fn conflict_with_transfers(field: &'static str) -> Error {
    let other = "transfers";
    Error::ConflictingField { field, other }
}
