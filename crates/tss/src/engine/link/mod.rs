//! One step of one link: gather the lanes' arrivals, drop some, queue the rest, send the oldest.

mod drops;

use super::fifo::Fifo;
use super::{LinkState, Wires};
use crate::algebra::{Renewal, split_scv};
use crate::discipline::AnyDiscipline;
use crate::kernel::{self, Laplace, Step};
use crate::plan::{Inflow, LinkPlan, Plan};
use crate::random::{RenewalCount, Stream};
use crate::{Error, Kernel, MAX_PACKETS};

/// What other links need to know of a link's last step.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Outflow {
    departures: f32,
    arrival_scv: f32,
    departure_scv: f32,
    /// The steps that a packet arriving now would wait.
    wait_steps: f32,
    rate_pps: f32,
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
    /// The recent offered load.
    load: f64,
    loss_probability: f64,
    service: RenewalCount,
    discipline: Option<Box<dyn AnyDiscipline>>,
    laplace: Option<Box<Laplace>>,
    /// The inflow whose packets arrive at the very instants of departures.
    locked: Option<usize>,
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
            load: 0.0,
            loss_probability: spec.loss_probability,
            // Off the edge at which rounding in rate × step would move a packet.
            service: RenewalCount::with_phase(0.499),
            discipline: spec.queue.clone(),
            locked: None,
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
        let service_scv = self.felt_service_scv(arrivals, mean_service);
        let service = self
            .service
            .draw(mean_service, service_scv, &mut self.rng)
            .min(2 * MAX_PACKETS);
        let admitted = self.admit(plan, wires, row, arrivals, service);
        let step = Step {
            held: self.queue.packets(),
            limit: self.buffer + layout.in_service,
            arrivals: admitted,
            arrival_scv,
            service,
            mean_service,
            service_scv,
        };
        let outcome = match &mut self.laplace {
            None => kernel::bridge(&step, &mut self.rng),
            Some(laplace) => laplace.advance(&step, &mut self.rng)?,
        };
        let outflow = &mut wires.outflows[self.index];
        outflow.wait_steps = (outcome.held as f64 / mean_service) as f32;
        if outcome.lost > 0 {
            self.overflow(plan, wires, row, outcome.lost, admitted);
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
                .take_mixed(departures as u32, output, &mut self.rng);
        }
        for &(column, lane) in &layout.exits {
            wires.delivered[lane as usize] = output[column as usize];
        }

        // Marshall's relation (4.2), with the idle period taken as in heavy traffic.
        let busy = (departures as f32 / service.max(1) as f32).powi(2);
        let outflow = &mut wires.outflows[self.index];
        outflow.rate_pps = self.state.rate_pps as f32;
        outflow.departures = departures.max(1) as f32;
        outflow.arrival_scv = arrival_scv as f32;
        outflow.departure_scv = busy * self.service_scv as f32 + (1.0 - busy) * arrival_scv as f32;
        self.state
            .record(service, departures, outcome.held, layout.in_service);
        Ok(())
    }

    /// The diffusion lets service vary even while the link is idle. Up to exponential service the
    /// barrier makes up for that. Weighing the rest by load² gives the mean queue of M/G/1.
    #[inline]
    fn felt_service_scv(&mut self, arrivals: u64, mean_service: f64) -> f64 {
        const PACKETS_REMEMBERED: f64 = 1000.0;
        if self.service_scv <= 1.0 {
            return self.service_scv;
        }
        self.load = (self.load * PACKETS_REMEMBERED + arrivals as f64)
            / (PACKETS_REMEMBERED + mean_service);
        1.0 + (self.service_scv - 1.0) * self.load.min(1.0).powi(2)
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
        for (index, inflow) in layout.inflows.iter().enumerate() {
            let count = gather_inflow(inflow, layout, wires, row);
            if inflow.constant_service {
                let upstream = inflow
                    .upstream
                    .map(|link| wires.outflows[link])
                    .unwrap_or_default();
                self.track_lock(index, count, upstream.rate_pps, plan.step_s);
            }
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
