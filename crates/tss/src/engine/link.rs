//! One step of one link: gather the lanes' arrivals, drop some, queue the rest, send the oldest.

use super::fifo::{Fifo, Picker};
use super::notices::Notice;
use super::{LinkState, Wires};
use crate::algebra::{Renewal, split_scv};
use crate::discipline::AnyDiscipline;
use crate::kernel::{self, Laplace, Step};
use crate::plan::{Inflow, LinkPlan, Plan};
use crate::random::{self, RenewalCount, Stream};
use crate::{Error, Kernel, MAX_PACKETS, Offer};

/// What other links need to know of a link's last step.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Outflow {
    departures: f32,
    arrival_scv: f32,
    departure_scv: f32,
    /// The steps that a packet arriving now would wait.
    wait_steps: f32,
}

impl Outflow {
    /// The variability of `count` of the departures.
    ///
    /// A lane that fills the link takes on the variability of its service, and a small one keeps
    /// its own. Unlike a random split, a fixed route adds none.
    fn scv_of(&self, count: f64) -> f64 {
        let share = (count as f32 / self.departures).min(1.0);
        (share * self.departure_scv + (1.0 - share) * self.arrival_scv).into()
    }
}

#[derive(Debug, Clone)]
pub(super) struct LinkEngine {
    pub state: LinkState,
    index: usize,
    queue: Fifo,
    buffer: u64,
    service_scv: f64,
    loss_probability: f64,
    service: RenewalCount,
    discipline: Option<Box<dyn AnyDiscipline>>,
    laplace: Option<Box<Laplace>>,
    rng: Stream,
}

impl LinkEngine {
    pub(super) fn new(plan: &Plan, index: usize, replication: &Stream) -> Self {
        let spec = &plan.scenario.links()[index];
        Self {
            state: LinkState {
                up: true,
                ..LinkState::default()
            },
            index,
            queue: Fifo::new(plan.links[index].rows, plan.links[index].width()),
            buffer: spec.buffer_packets as u64,
            service_scv: spec.service_scv,
            loss_probability: spec.loss_probability,
            // Off the edge at which rounding in rate × step would move a packet.
            service: RenewalCount::with_phase(0.499),
            discipline: spec.queue.clone(),
            laplace: (plan.kernel == Kernel::Laplace).then(Box::default),
            rng: replication.named("link", &spec.name()),
        }
    }

    /// `row` is scratch space with a cell for each column.
    pub(super) fn step(
        &mut self,
        plan: &Plan,
        wires: &mut Wires,
        row: &mut [u32],
    ) -> Result<(), Error> {
        let layout = &plan.links[self.index];
        let (arrivals, arrival_scv) = self.gather(plan, wires, row)?;
        self.state.arrivals += arrivals;
        if !self.state.up {
            self.lose_everything(plan, wires, row);
            return Ok(());
        }

        let mean_service = self.state.rate_pps * plan.step_s;
        let service = self
            .service
            .draw(mean_service, self.service_scv, &mut self.rng)
            .min(2 * MAX_PACKETS);
        let admitted = self.admit(plan, wires, row, arrivals, service);
        let step = Step {
            held: self.queue.packets(),
            limit: self.buffer + layout.in_service,
            arrivals: admitted,
            arrival_scv,
            service,
            mean_service,
            service_scv: self.service_scv,
        };
        let outcome = match &mut self.laplace {
            None => kernel::bridge(&step, &mut self.rng),
            Some(laplace) => laplace.advance(&step, &mut self.rng)?,
        };
        let outflow = &mut wires.outflows[self.index];
        outflow.wait_steps = (outcome.held as f64 / mean_service) as f32;
        if outcome.lost > 0 {
            self.signal(plan, wires, row, (outcome.lost, admitted), false);
        }

        let accepted = admitted - outcome.lost;
        let departures = step.held + accepted - outcome.held;
        let output = &mut wires.outputs[layout.ring.row(wires.step)];
        if step.held == 0 && outcome.held == 0 {
            output.copy_from_slice(row);
        } else {
            self.queue.push(row, accepted as u32, wires.step);
            output.fill(0);
            self.queue
                .take(departures as u32, output, wires.step, &mut self.rng);
        }
        for &(column, lane) in &layout.exits {
            wires.delivered[lane as usize] = output[column as usize];
        }

        // Marshall's relation (4.2), with the idle period taken as in heavy traffic.
        let busy = (departures as f32 / service.max(1) as f32).powi(2);
        let outflow = &mut wires.outflows[self.index];
        outflow.departures = departures.max(1) as f32;
        outflow.arrival_scv = arrival_scv as f32;
        outflow.departure_scv = busy * self.service_scv as f32 + (1.0 - busy) * arrival_scv as f32;
        self.state
            .record(service, departures, outcome.held, layout.in_service);
        Ok(())
    }

    /// Fills `row` with the arrivals, and returns their number and variability.
    fn gather(
        &mut self,
        plan: &Plan,
        wires: &mut Wires,
        row: &mut [u32],
    ) -> Result<(u64, f64), Error> {
        let layout = &plan.links[self.index];
        let (mut arrivals, mut variance) = (0, 0.0);
        wires.streams.clear();
        for inflow in &layout.inflows {
            let count = gather_inflow(inflow, layout, wires, row);
            if count == 0 {
                continue;
            }
            let rate = count as f64;
            let scv = match inflow.upstream {
                Some(link) => wires.outflows[link].scv_of(rate / inflow.choice),
                None => {
                    let lanes = layout.origins[inflow.columns.clone()].iter();
                    f64::from(
                        lanes
                            .map(|&lane| wires.variances[lane as usize])
                            .sum::<f32>(),
                    ) / rate
                }
            };
            let scv = split_scv(scv, inflow.choice).max(0.0);
            arrivals += count;
            variance += rate * scv;
            if self.laplace.is_some() {
                wires.streams.push(Renewal { rate, scv });
            }
        }
        if self.laplace.is_some() {
            let mean_service = (self.state.rate_pps * plan.step_s).max(f64::MIN_POSITIVE);
            return Ok((
                arrivals,
                Renewal::merge_albin(&wires.streams, mean_service)?.scv,
            ));
        }
        Ok((arrivals, variance / arrivals.max(1) as f64))
    }

    /// Applies random loss and the discipline, and returns how many arrivals are left.
    fn admit(
        &mut self,
        plan: &Plan,
        wires: &mut Wires,
        row: &mut [u32],
        mut left: u64,
        service: u64,
    ) -> u64 {
        if self.loss_probability > 0.0 {
            let lost = random::binomial(left, self.loss_probability, &mut self.rng);
            left -= self.signal(plan, wires, row, (lost, left), false);
        }
        if let Some(discipline) = &mut self.discipline {
            let offer = Offer::new(self.state.queue, self.buffer, left, service, plan.step_s);
            let verdict = discipline.decide(&offer, &mut self.rng);
            left -= self.signal(plan, wires, row, (verdict.dropped(), left), false);
            left -= self.signal(plan, wires, row, (verdict.marked(), left), true);
        }
        left
    }

    /// Drops or marks `wanted` of the `total` packets in `row`, and returns how many it dropped.
    fn signal(
        &mut self,
        plan: &Plan,
        wires: &mut Wires,
        row: &mut [u32],
        (wanted, total): (u64, u64),
        mark: bool,
    ) -> u64 {
        if wanted == 0 {
            return 0;
        }
        let mut picker = Picker::new(wanted, total, &mut self.rng);
        let mut dropped = 0;
        for (cell, &(lane, fixed_steps)) in row.iter_mut().zip(&plan.links[self.index].lanes) {
            let picked = picker.pick(*cell);
            if picked == 0 {
                continue;
            }
            let lane = &plan.lanes[lane as usize];
            let (lost, marked) = if mark && lane.ecn {
                (0, picked)
            } else {
                (picked, 0)
            };
            *cell -= lost;
            dropped += u64::from(lost);
            self.state.marked += u64::from(marked);

            // The news comes with the acknowledgments of the packet's neighbours.
            let ahead = plan
                .links_of(lane)
                .iter()
                .rev()
                .take_while(|&&link| link as usize != self.index);
            let waits: f32 = ahead
                .map(|&link| wires.outflows[link as usize].wait_steps)
                .sum();
            let steps = fixed_steps + waits + wires.outflows[self.index].wait_steps;
            let due = u64::from(wires.step)
                .saturating_add(random::round(steps.into(), &mut self.rng).max(1));
            if due < plan.steps.into() {
                wires.notices.post(Notice {
                    bundle: lane.bundle,
                    due: due as u32,
                    lost,
                    marked,
                });
            }
        }
        self.state.lost += dropped;
        dropped
    }

    #[cold]
    fn lose_everything(&mut self, plan: &Plan, wires: &mut Wires, row: &mut [u32]) {
        let layout = &plan.links[self.index];
        wires.outflows[self.index].wait_steps = 0.0;
        self.queue
            .take(self.queue.packets() as u32, row, wires.step, &mut self.rng);
        self.signal(plan, wires, row, (1, 1), false);
        wires.outputs[layout.ring.row(wires.step)].fill(0);
        layout
            .exits
            .iter()
            .for_each(|&(_, lane)| wires.delivered[lane as usize] = 0);
        self.state.record(0, 0, 0, 0);
    }
}

#[inline]
fn gather_inflow(inflow: &Inflow, layout: &LinkPlan, wires: &Wires, row: &mut [u32]) -> u64 {
    let sent = &wires.outputs[inflow.ring.row(wires.step.wrapping_sub(inflow.lag))];
    let mut count = 0;
    for (cell, &origin) in row[inflow.columns.clone()]
        .iter_mut()
        .zip(&layout.origins[inflow.columns.clone()])
    {
        *cell = sent[origin as usize];
        count += u64::from(*cell);
    }
    count
}
