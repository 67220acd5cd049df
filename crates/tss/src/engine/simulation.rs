//! A step of the whole network: first the senders, then each link in turn.

use std::collections::HashMap;
use std::sync::Arc;

use super::block::{Block, Scratch};
use super::group::Group;
use super::inbox::Inbox;
use super::network::Network;
use super::sharing::Shared;
use super::threads;
use crate::batch::Batch;
use crate::plan::{Event, Plan, Schedule, TimedPath};
use crate::random::Stream;
use crate::{Error, FlowGroup, Warning, check};

/// A thread is worth starting for a step's work on this many flows.
const FLOWS_PER_THREAD: usize = 4096;
const STEPS_BETWEEN_MEMORY_CHECKS: u64 = 16;

/// One sample path, for a caller that wants to read or change it between steps.
///
/// ```
/// use tss::{FlowGroup, Link, Rate, Route, Scenario, Simulation, Udp};
///
/// let scenario = Scenario::builder(10.0)
///     .with_link(Link::new("a", "b", Rate::PacketsPerSecond(1000.0), 5000))
///     .with_group(FlowGroup::new("video", Udp::new(800.0, 0.0)?, Route::path(["a", "b"])))
///     .build()?;
/// let mut simulation = Simulation::new(&scenario, 1)?;
/// simulation.run_until(5.0)?;
/// simulation.set_link_rate("a->b", 600.0)?;
/// simulation.run_until(10.0)?;
/// assert!(simulation.link("a->b")?.queue().abs_diff(1000) <= 2);
/// # Ok::<(), tss::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Simulation {
    pub(super) plan: Arc<Plan>,
    pub(super) step: u64,
    pub(super) endless: bool,
    next_event: usize,
    pub(super) blocks: Vec<Block>,
    pub(super) network: Network,
    /// Set once the caller adds a group or takes a link down. Routes are then found during the run,
    /// and the plan's are not used.
    pub(super) changes: Option<Box<Changes>>,
    pub(super) warnings: Vec<Warning>,
    pub(super) rng: Stream,
    /// One for each thread.
    pub(super) scratch: Vec<Scratch>,
    /// Whether any block is run a step early, in parallel with the links.
    any_early: bool,
    /// The error of a step that failed halfway. Every later step returns it again.
    failure: Option<Error>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Changes {
    /// Groups beyond the scenario's, each alone in a block beyond the plan's.
    pub groups: Vec<FlowGroup>,
    pub group_indices: HashMap<String, usize>,
    /// The flows of those groups, and their memory.
    pub flows: u32,
    pub flow_bytes: f64,
    /// The paths whose hops were added during the run, by group and links.
    pub timed_paths: HashMap<(usize, Vec<u32>), TimedPath>,
}

impl Simulation {
    pub(crate) fn start(plan: Arc<Plan>, rng: &Stream, threads: usize) -> Self {
        let mut simulation = Self {
            step: 0,
            endless: false,
            next_event: 0,
            blocks: Vec::new(),
            network: Network::new(&plan, rng),
            changes: None,
            warnings: plan.warnings.clone(),
            rng: rng.clone(),
            scratch: vec![Scratch::default(); threads.max(1)],
            any_early: plan.blocks.iter().any(|block| block.schedule.early),
            failure: None,
            plan: plan.clone(),
        };
        for planned in &plan.blocks {
            simulation.add_block(planned.schedule);
        }
        let threads = simulation.threads_for(plan.flows as usize);
        let blocks = simulation.blocks.iter_mut().zip(&plan.blocks);
        threads::for_each(blocks, &mut vec![(); threads], |(block, planned), ()| {
            for (place, &index) in planned.groups.iter().enumerate() {
                let (spec, group) = (&plan.scenario.groups()[index], &plan.groups[index]);
                let group = Group::new(
                    spec,
                    (place, group.first_flow),
                    group.timed_paths[0],
                    (0.0, plan.scenario.packet_bytes()),
                    rng,
                );
                block.add(group, index, spec.senders());
            }
        });
        // The scenario's own changes have all been checked.
        simulation.failure = simulation.apply_events().err();
        simulation
    }

    pub(super) fn add_block(&mut self, schedule: Schedule) {
        let stride = f64::from(schedule.stride);
        let mut inbox = Inbox::new(
            stride * self.plan.step_s,
            f64::from(schedule.phase) / stride,
        );
        inbox.begin_at(self.step);
        self.network.inboxes.push(inbox);
        self.blocks.push(Block::new(schedule));
    }

    pub(super) fn threads_for(&self, flows: usize) -> usize {
        (flows / FLOWS_PER_THREAD).clamp(1, self.scratch.len())
    }

    /// Advances one step.
    ///
    /// # Errors
    ///
    /// [`Error::Finished`] at the scenario's duration, unless the simulation is
    /// [without an end](Self::without_end).
    ///
    /// A step also fails if it passes a limit on memory, packets in flight or routes, if a source
    /// returns an invalid number, or if the Laplace kernel fails. Every later step then returns the
    /// same error.
    pub fn step(&mut self) -> Result<(), Error> {
        if let Some(error) = &self.failure {
            return Err(error.clone());
        }
        if self.is_finished() {
            return Err(Error::Finished {
                duration_s: self.plan.scenario.duration_s(),
            });
        }
        self.advance()
            .inspect_err(|error| self.failure = Some(error.clone()))
    }

    /// Advances to the step boundary nearest to `time_s`, unless that has passed.
    ///
    /// # Errors
    ///
    /// If `time_s` is negative, not finite or past the duration, or a [step](Self::step) fails.
    /// Without an end, the limit is [`MAX_STEPS`](crate::MAX_STEPS) steps from now.
    pub fn run_until(&mut self, time_s: f64) -> Result<(), Error> {
        let (plan, time_s) = (&self.plan, check::non_negative("time_s", time_s)?);
        let latest_s = match self.endless {
            true => self.time_s() + crate::MAX_STEPS as f64 * plan.step_s,
            false => (f64::from(plan.steps) * plan.step_s).max(plan.scenario.duration_s()),
        };
        check::at_most("time_s", time_s, latest_s)?;
        (self.step..(time_s / plan.step_s).round() as u64).try_for_each(|_| self.step())
    }

    fn advance(&mut self) -> Result<(), Error> {
        let step = self.step;
        // There was no earlier step in which to run the early blocks for step 0.
        self.run_senders(step, |block| !block.schedule.early || step == 0, |_| ())?;
        let start_s = self.time_s();
        let stepped = match self.any_early {
            true => self.run_senders(
                step + 1,
                |block| block.schedule.early,
                |network| network.step(start_s),
            )?,
            false => self.network.step(start_s),
        };
        stepped.map_err(|(link, error)| error.in_link(self.plan.scenario.links()[link].name()))?;
        self.step += 1;
        if self.step.is_multiple_of(STEPS_BETWEEN_MEMORY_CHECKS) {
            self.check_memory(0.0)?;
        }
        self.apply_events()
    }

    /// Runs the `chosen` blocks that have a period from `step`, while the network does `other_work`.
    #[inline(always)]
    fn run_senders<R>(
        &mut self,
        step: u64,
        chosen: impl Fn(&Block) -> bool,
        other_work: impl FnOnce(&mut Network) -> R,
    ) -> Result<R, Error> {
        let Network {
            links,
            inboxes,
            spare,
            ..
        } = &mut self.network;
        let (mut flows, step_s) = (0, self.plan.step_s);
        for (block, inbox) in self.blocks.iter_mut().zip(&mut inboxes[links.len()..]) {
            block.is_due = chosen(block) && block.due(step).is_some();
            if block.is_due {
                (block.returned, block.sent) = (inbox.take(), spare.take());
                flows += block.flows.min(FLOWS_PER_THREAD);
            }
        }
        let threads = self.threads_for(flows);
        let result = threads::for_each_beside(
            || other_work(&mut self.network),
            self.blocks.iter_mut().filter(|block| block.is_due),
            &mut self.scratch[..threads],
            |block, scratch| block.run(step, step_s, scratch),
        );
        for index in 0..self.blocks.len() {
            let block = &mut self.blocks[index];
            if block.is_due {
                self.network.spare.put(std::mem::take(&mut block.returned));
                self.network.sent.push(std::mem::take(&mut block.sent));
                if let Some((group, error)) = &self.blocks[index].error {
                    return Err(error.clone().in_group(&self.spec(*group).name));
                }
            }
        }
        Ok(result)
    }

    /// Checks that the state, with `more_bytes`, is within the limit.
    pub(super) fn check_memory(&self, more_bytes: f64) -> Result<(), Error> {
        let parts: usize = self.blocks.iter().map(|block| block.shared.parts).sum();
        // A list may have twice the room that it needs.
        let travelling =
            2 * self.network.batches() * size_of::<Batch>() + parts * Shared::PART_BYTES;
        let added = self
            .changes
            .as_ref()
            .map_or(0.0, |changes| changes.flow_bytes);
        check::memory(self.plan.flow_bytes + added + more_bytes + travelling as f64).map(drop)
    }

    #[inline]
    fn apply_events(&mut self) -> Result<(), Error> {
        let mut links_changed = false;
        while let Some(&(step, event)) = self.plan.events.get(self.next_event)
            && u64::from(step) <= self.step
        {
            match event {
                Event::Rate { link, rate_pps } => {
                    self.network.links[link].state.rate_pps = rate_pps
                }
                Event::Up { link, up } => {
                    self.network.links[link].state.up = up;
                    links_changed = true;
                }
                Event::Reroute { group, change } if self.changes.is_none() => {
                    let (planned, routing) =
                        (&self.plan.groups[group], &self.plan.scenario.routing);
                    let paths = routing.of_group(group).changes[change].1.iter();
                    let (block, place) = planned.place;
                    self.blocks[block].groups[place]
                        .reroute(paths.map(|&path| planned.timed_paths[path]));
                }
                Event::Reroute { .. } => {}
            }
            self.next_event += 1;
        }
        if links_changed && self.changes.is_some() {
            self.find_routes(0..self.group_count())?;
        }
        Ok(())
    }

    /// The simulated time so far.
    pub fn time_s(&self) -> f64 {
        self.step as i64 as f64 * self.plan.step_s
    }

    /// The length of a step.
    pub fn step_s(&self) -> f64 {
        self.plan.step_s
    }

    /// Whether the scenario's duration has been reached. One without an end never finishes.
    pub fn is_finished(&self) -> bool {
        !self.endless && self.step >= self.plan.steps.into()
    }

    /// Reasons to doubt the result.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
