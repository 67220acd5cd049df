//! One replication, advanced a step at a time.

mod bundle;
mod fifo;
mod lane;
mod link;
mod notices;
mod pool;
mod state;
mod transfers;

use std::ops::Range;
use std::sync::Arc;

pub(crate) use pool::{Endless, Pool};
pub use state::{FlowState, LinkState};
pub(crate) use transfers::Completions;

use crate::algebra::Renewal;
use crate::plan::{Event, Plan};
use crate::random::Stream;
use crate::{Cubic, Ensemble, Error, NewReno, Scenario, Warning, check};
use bundle::{Bundle, Shares};
use lane::Lane;
use link::{LinkEngine, Outflow};
use notices::{Notices, Returned};
use transfers::Finite;

/// Everything that passes between bundles and links.
#[derive(Debug, Clone)]
pub(crate) struct Wires {
    step: u32,
    step_s: f64,
    /// What sources and links sent in recent steps, as laid out by the plan.
    outputs: Vec<u32>,
    /// By lane: the variance of what its source sent, and what its last link delivered.
    variances: Vec<f32>,
    delivered: Vec<u32>,
    lanes: Vec<Lane>,
    /// The acknowledgments on their way back.
    returning: Vec<u32>,
    notices: Notices,
    /// By bundle.
    returned: Vec<Returned>,
    /// By link.
    outflows: Vec<Outflow>,
    shares: Shares,
    streams: Vec<Renewal>,
}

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
    plan: Arc<Plan>,
    next_event: usize,
    pools: Vec<Box<dyn Pool>>,
    bundles: Vec<Bundle>,
    links: Vec<LinkEngine>,
    wires: Wires,
    row: Vec<u32>,
    /// A step that failed halfway leaves nothing to go on from.
    failure: Option<Error>,
}

impl Simulation {
    /// The first replication for `seed`, with the default kernel and the scenario's step.
    ///
    /// [`Ensemble::replication`] gives any other.
    pub fn new(scenario: &Scenario, seed: u64) -> Result<Self, Error> {
        Ensemble::new(scenario).with_seed(seed).replication(0)
    }

    pub(crate) fn start(plan: Arc<Plan>, rng: &Stream) -> Self {
        let groups = plan.scenario.groups();
        let mut pools = Vec::with_capacity(plan.pools.len());
        let mut bundles = Vec::with_capacity(plan.bundles.len());
        let mut lanes: Vec<Lane> = Vec::with_capacity(plan.lanes.len());
        for pool_plan in &plan.pools {
            let first = &groups[plan.bundles[pool_plan.bundles.start].groups[0]];
            let arrivals = rng.named("transfers", &first.name);
            let mut pool: Box<dyn Pool> =
                match (&first.transfers, first.traffic.downcast::<Cubic>()) {
                    (None, _) => first.traffic.pool(),
                    (Some(transfers), Some(_)) => {
                        Box::new(Finite::<Cubic>::new(&plan, first, transfers, arrivals))
                    }
                    (Some(transfers), None) => {
                        Box::new(Finite::<NewReno>::new(&plan, first, transfers, arrivals))
                    }
                };
            for index in pool_plan.bundles.clone() {
                let planned = &plan.bundles[index];
                for group in planned.groups.iter().map(|&group| &groups[group]) {
                    pool.seat(&plan, group, &rng.named("group", &group.name));
                }
                let mut rng = rng.named("bundle", &groups[planned.groups[0]].name);
                for lane in &plan.lanes[planned.lanes.clone()] {
                    lanes.push(Lane::new(
                        lane,
                        lanes.last().map_or(0, Lane::line_end),
                        &mut rng,
                    ));
                }
                bundles.push(Bundle::new(&plan, index, rng));
            }
            pools.push(pool);
        }

        let wires = Wires {
            step: 0,
            step_s: plan.step_s,
            outputs: vec![0; plan.output_cells],
            variances: vec![0.0; lanes.len()],
            delivered: vec![0; lanes.len()],
            returning: vec![0; lanes.last().map_or(0, Lane::line_end) as usize],
            lanes,
            notices: Notices::new(),
            returned: vec![Returned::default(); bundles.len()],
            outflows: vec![Outflow::default(); plan.links.len()],
            shares: Shares::new(
                plan.bundles
                    .iter()
                    .map(|bundle| bundle.flows.len())
                    .max()
                    .unwrap_or(0),
            ),
            streams: Vec::new(),
        };
        let links = (0..plan.links.len())
            .map(|index| LinkEngine::new(&plan, index, rng))
            .collect();
        let row = vec![
            0;
            plan.links
                .iter()
                .map(|link| link.width())
                .max()
                .unwrap_or(0)
        ];
        let mut simulation = Self {
            plan,
            next_event: 0,
            pools,
            bundles,
            links,
            wires,
            row,
            failure: None,
        };
        simulation.apply_events();
        simulation
    }

    /// Advances one step. Past the scenario's duration that is an error.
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
    pub fn run_until(&mut self, time_s: f64) -> Result<(), Error> {
        check::at_most(
            "time_s",
            check::non_negative("time_s", time_s)?,
            self.plan
                .scenario
                .duration_s()
                .max(f64::from(self.plan.steps) * self.plan.step_s),
        )?;
        (self.wires.step..self.plan.step_at(time_s)).try_for_each(|_| self.step())
    }

    fn advance(&mut self) -> Result<(), Error> {
        let (plan, wires) = (&*self.plan, &mut self.wires);
        let step = wires.step;
        wires.notices.deliver(step, &mut wires.returned);
        wires.return_acknowledgments();
        for (pool, planned) in self.pools.iter_mut().zip(&plan.pools) {
            for shift in planned
                .shifts
                .iter()
                .filter(|s| s.stride == 1 || step % s.stride == s.phase)
            {
                pool.step(&mut self.bundles[shift.bundles.clone()], wires)
                    .map_err(|(index, error)| {
                        let group = plan.bundles[shift.bundles.start + index].groups[0];
                        error.in_group(&plan.scenario.groups()[group].name)
                    })?;
            }
        }
        wires.release_packets();
        for &index in &plan.order {
            let row = &mut self.row[..plan.links[index].width()];
            let stepped = self.links[index].step(plan, wires, row);
            stepped.map_err(|error| error.in_link(plan.scenario.links()[index].name()))?;
        }
        wires.step += 1;
        self.apply_events();
        Ok(())
    }

    #[inline]
    fn apply_events(&mut self) {
        while let Some(&(step, event)) = self.plan.events.get(self.next_event)
            && step <= self.wires.step
        {
            match event {
                Event::Rate { link, rate_pps } => self.links[link].state.rate_pps = rate_pps,
                Event::Up { link, up } => self.links[link].state.up = up,
                Event::Reroute { bundle, change } => {
                    self.bundles[bundle].reroute(&self.plan, change, &mut self.wires)
                }
            }
            self.next_event += 1;
        }
    }

    /// The simulated time so far.
    pub fn time_s(&self) -> f64 {
        f64::from(self.wires.step) * self.plan.step_s
    }

    /// The length of a step.
    pub fn step_s(&self) -> f64 {
        self.plan.step_s
    }

    /// Whether the scenario's duration has been reached.
    pub fn is_finished(&self) -> bool {
        self.wires.step >= self.plan.steps
    }

    /// Reasons to doubt the result.
    pub fn warnings(&self) -> &[Warning] {
        &self.plan.warnings
    }

    /// The link named `"from->to"`.
    pub fn link(&self, link: &str) -> Result<LinkState, Error> {
        Ok(*self.link_at(self.plan.link_index(link)?))
    }

    /// The sum of a group's flows.
    pub fn group(&self, group: &str) -> Result<FlowState, Error> {
        let group = self.plan.group_index(group)?;
        Ok(self.flows_at(group, self.plan.seats[group].flows.clone()))
    }

    /// One flow of a group, counted from 0. With transfers it is one of the connections.
    pub fn flow(&self, group: &str, index: usize) -> Result<FlowState, Error> {
        let group_index = self.plan.group_index(group)?;
        let flow = self.plan.seats[group_index].flows.clone().nth(index);
        let flow = flow.ok_or_else(|| Error::UnknownFlow {
            group: group.into(),
            index,
        })?;
        Ok(self.flows_at(group_index, flow..flow + 1))
    }

    /// Changes a link's rate until its next scheduled change.
    pub fn set_link_rate(&mut self, link: &str, rate_pps: f64) -> Result<(), Error> {
        let index = self.plan.link_index(link)?;
        self.links[index].state.rate_pps = self.plan.check_rate(check::link_rate(rate_pps)?)?;
        Ok(())
    }

    /// Changes the rate of each of a group's flows, if their source has one, as [`Udp`](crate::Udp)
    /// does.
    pub fn set_flow_rate(&mut self, group: &str, rate_pps: f64) -> Result<(), Error> {
        let seat = &self.plan.seats[self.plan.group_index(group)?];
        self.plan
            .check_rate(check::non_negative("rate_pps", rate_pps)?)?;
        let changed = self.pools[seat.pool].set_rate(seat.flows.clone(), rate_pps);
        changed.then_some(()).ok_or_else(|| Error::NoRate {
            group: group.into(),
        })
    }

    pub(crate) fn link_at(&self, index: usize) -> &LinkState {
        &self.links[index].state
    }

    /// Leaves out the packets in flight, which cost a pass over the history.
    pub(crate) fn group_at(&self, group: usize) -> FlowState {
        self.totals(group, self.plan.seats[group].flows.clone())
    }

    fn totals(&self, group: usize, flows: Range<usize>) -> FlowState {
        let seat = &self.plan.seats[group];
        let round_trip_s = self.bundles[seat.bundle].round_trip_s.into();
        FlowState {
            round_trip_s,
            ..self.pools[seat.pool].state(flows, self.wires.step)
        }
    }

    fn flows_at(&self, group: usize, flows: Range<usize>) -> FlowState {
        let bundle = &self.bundles[self.plan.seats[group].bundle];
        let columns = flows.clone().map(|flow| flow - bundle.flows.start as usize);
        let in_flight = columns
            .map(|column| bundle.in_flight.column_total(column))
            .sum();
        FlowState {
            in_flight,
            ..self.totals(group, flows)
        }
    }

    /// The group's completed transfers since the last call, if it has transfers.
    pub(crate) fn take_completions(&mut self, group: usize) -> Option<Completions> {
        self.pools[self.plan.seats[group].pool]
            .completions()
            .map(std::mem::take)
    }
}
