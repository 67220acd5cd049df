//! Whose packets a link drops or marks, and when their sources learn of it.

use rand::RngExt;

use super::LinkEngine;
use crate::Offer;
use crate::engine::Wires;
use crate::engine::fifo::Picker;
use crate::engine::notices::Notice;
use crate::plan::{FEW_LANES, Plan};
use crate::random;

/// The part of a paced lane's overflow that needs a packet of another lane to collide with.
/// The rest comes from its own growing windows and jitter.
const COLLISION_SHARE: f64 = 0.5;

impl LinkEngine {
    /// Applies random loss and the discipline, and returns how many of the arrivals are `left`.
    #[inline]
    pub(super) fn admit(
        &mut self,
        plan: &Plan,
        wires: &mut Wires,
        row: &mut [u32],
        mut left: u64,
        service: u64,
    ) -> u64 {
        if self.loss_probability > 0.0 {
            let lost = random::binomial(left, self.loss_probability, &mut self.rng);
            left -= self.pick(plan, wires, row, (lost, left), false);
        }
        if let Some(discipline) = &mut self.discipline {
            let offer = Offer::unchecked(self.state.queue, self.buffer, left, service, plan.step_s);
            let verdict = discipline.decide(&offer, &mut self.rng);
            left -= self.pick(plan, wires, row, (verdict.dropped(), left), false);
            left -= self.pick(plan, wires, row, (verdict.marked(), left), true);
        }
        left
    }

    /// Follows the phase effect between links of one constant rate.
    ///
    /// A saturated link that feeds an empty one sets its clock. For as long as it stays
    /// saturated each of its packets arrives just before a departure, when the queue is fullest.
    pub(super) fn track_lock(&mut self, inflow: usize, count: u64, upstream_pps: f32, step_s: f64) {
        let rate_pps = self.state.rate_pps;
        if upstream_pps != rate_pps as f32 || count as f64 + 1.0 <= rate_pps * step_s {
            self.locked = self.locked.filter(|&locked| locked != inflow);
        } else if self.state.queue <= 1 {
            self.locked = Some(inflow);
        }
    }

    /// Drops the `lost` of the `total` packets in `row` that found the buffer full.
    ///
    /// They are not a fair sample: see `exposure`.
    pub(super) fn overflow(
        &mut self,
        plan: &Plan,
        wires: &mut Wires,
        row: &mut [u32],
        lost: u64,
        total: u64,
    ) {
        let mut left = lost;
        if (2..=FEW_LANES).contains(&row.len()) {
            let mut weights = [0.0; FEW_LANES];
            self.exposure(plan, wires, row, total as f64, &mut weights);
            let all: f64 = weights.iter().sum();
            let mut position: f64 = self.rng.random();
            for (column, cell) in row.iter_mut().enumerate().filter(|_| all > 0.0) {
                position += weights[column] / all * lost as f64;
                let whole = position as u64;
                position -= whole as f64;
                let picked = whole.min(left).min((*cell).into()) as u32;
                if picked > 0 {
                    *cell -= picked;
                    left -= u64::from(picked);
                    self.report(plan, wires, column, picked, 0);
                }
            }
        }
        self.pick(plan, wires, row, (left, total - (lost - left)), false);
    }

    /// Weighs each lane's arrivals by their chance of finding the last place taken.
    ///
    /// That takes another arrival since the last departure. Evenly spaced packets seldom do it
    /// to each other, and those from a saturated link of the same rate never do.
    fn exposure(&self, plan: &Plan, wires: &Wires, row: &[u32], total: f64, weights: &mut [f64]) {
        let layout = &plan.links[self.index];
        for (index, inflow) in layout.inflows.iter().enumerate() {
            let spaced = inflow.constant_service
                && inflow.upstream.is_some_and(|link| {
                    wires.outflows[link].rate_pps == self.state.rate_pps as f32
                });
            let together: f64 = row[inflow.columns.clone()]
                .iter()
                .copied()
                .map(f64::from)
                .sum();
            for column in inflow.columns.clone() {
                let count = f64::from(row[column]);
                let chance = match self.locked {
                    Some(locked) => f64::from(locked == index),
                    None if spaced && together + 1.0 > self.state.rate_pps * plan.step_s => {
                        1.0 - together / total
                    }
                    None if plan.lanes[layout.lanes[column].0 as usize].paced => {
                        1.0 - COLLISION_SHARE * count / total
                    }
                    None => 1.0,
                };
                weights[column] = count * chance;
            }
        }
    }

    /// Drops or marks a fair sample of `wanted` from the `total` packets in `row`, and returns
    /// how many it dropped.
    fn pick(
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
        let lost_before = self.state.lost;
        let mut picker = Picker::new(wanted, total, &mut self.rng);
        for (column, cell) in row.iter_mut().enumerate() {
            let picked = picker.pick(*cell);
            if picked == 0 {
                continue;
            }
            if mark && plan.lanes[plan.links[self.index].lanes[column].0 as usize].ecn {
                self.report(plan, wires, column, 0, picked);
            } else {
                *cell -= picked;
                self.report(plan, wires, column, picked, 0);
            }
        }
        self.state.lost - lost_before
    }

    /// Sends the news back, to arrive with the acknowledgments of the packets' neighbours.
    fn report(&mut self, plan: &Plan, wires: &mut Wires, column: usize, lost: u32, marked: u32) {
        self.state.lost += u64::from(lost);
        self.state.marked += u64::from(marked);
        let (lane, fixed_steps) = plan.links[self.index].lanes[column];
        let lane = &plan.lanes[lane as usize];
        let ahead = plan
            .links_of(lane)
            .iter()
            .rev()
            .take_while(|&&link| link as usize != self.index);
        let waits: f32 = ahead
            .map(|&link| wires.outflows[link as usize].wait_steps)
            .sum();
        let steps = fixed_steps + waits + wires.outflows[self.index].wait_steps;
        let due =
            u64::from(wires.step).saturating_add(random::round(steps.into(), &mut self.rng).max(1));
        if due < plan.steps.into() {
            wires.notices.post(Notice {
                bundle: lane.bundle,
                due: due as u32,
                lost,
                marked,
            });
        }
    }

    /// A step of a link that is down.
    #[cold]
    pub(super) fn lose_everything(&mut self, plan: &Plan, wires: &mut Wires, row: &mut [u32]) {
        let layout = &plan.links[self.index];
        wires.outflows[self.index].wait_steps = 0.0;
        self.queue
            .take_mixed(self.queue.packets() as u32, row, &mut self.rng);
        self.pick(plan, wires, row, (1, 1), false);
        wires.outputs[layout.ring.row(wires.step)].fill(0);
        layout
            .exits
            .iter()
            .for_each(|&(_, lane)| wires.delivered[lane as usize] = 0);
        self.state.record(0, 0, 0, 0);
    }
}
