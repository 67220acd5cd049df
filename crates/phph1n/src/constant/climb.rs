//! The recursion `Bₙ₊₁(k) = A(k + 1) + Mₙ Bₙ(k + 1)`, with `Mₙ = A(0) (I − Bₙ(0))⁻¹`.
//!
//! `A(k)` holds the chances of k arrivals in a service. After a departure that leaves n requests,
//! `Bₙ(k)` holds the chances that the next one to leave at least n leaves n + k.

use super::counts::Counts;
use crate::chain::{ArrivalPhases, LEAK, LEAK_RESOLUTION};
use crate::doublings::Doublings;
use crate::matrix::{Matrix, add_scaled, dot, flush, padded};
use crate::settling::Settling;
use crate::tally::{Growth, Tally};
use crate::{Error, Queue};

#[derive(Debug, Clone)]
pub(super) struct Climb {
    pub arrivals: ArrivalPhases,
    pub counts: Counts,
    /// From the phase at the start of an idle time: the phase after it, and its mean length.
    pub idle_ending: Matrix,
    pub idle_time: Vec<f64>,
    /// `A(0)`.
    quiet: Matrix,
    /// `B` of the level reached.
    landings: Matrix,
    /// Storage for the next `B`.
    raised: Matrix,
    /// `M` of the level below: the mean number of departures that leave one request fewer, for each
    /// that leaves this number.
    pub falls: Matrix,
    pub level: usize,
    settling: Settling,
    pub tally: Tally,
}

impl Climb {
    pub fn new(queue: &Queue, time: f64) -> Result<Self, Error> {
        let arrivals = ArrivalPhases::new(&queue.source);
        let (counts, phases) = (Counts::new(&arrivals, time)?, arrivals.phases);
        let mut idle = Matrix::from_transitions(phases, &arrivals.hidden);
        idle.invert_complement(&mut arrivals.outflow(&arrivals.emitting), false);
        let arriving = Matrix::from_transitions(phases, &arrivals.with_arrival());
        let idle_ending = Matrix::product(&idle, &arriving);
        Ok(Self {
            quiet: counts.endings.block(0..phases, 0..phases),
            landings: Matrix::product(&idle_ending, &counts.endings),
            raised: counts.endings.clone(),
            falls: Matrix::zeros(phases, phases),
            level: 0,
            settling: Settling::default(),
            tally: Tally::new(phases, phases),
            idle_time: idle.row_sums(),
            idle_ending,
            arrivals,
            counts,
        })
    }

    /// Whether further levels all have the matrices of this one.
    pub fn has_settled(&self) -> bool {
        self.settling.has_settled(self.level)
    }

    pub fn step(&mut self) {
        if !self.has_settled() {
            self.eliminate();
        }
        let counts = self.falls.times(&self.tally.counts);
        self.tally.counts[..counts.len()].copy_from_slice(&counts);
        self.tally.add_step(counts.len());
        self.level += 1;
    }

    fn eliminate(&mut self) {
        let phases = self.arrivals.phases;
        let mut rising = vec![0.0; phases];
        for (phase, rising) in rising.iter_mut().enumerate() {
            let above = &mut self.landings.row_mut(phase)[phases..];
            *rising = above.iter().sum();
            if *rising < LEAK {
                above[phase] += LEAK;
                *rising += LEAK;
            }
        }
        let mut visits = self.landings.block(0..phases, 0..phases);
        visits.invert_complement(&mut rising, false);
        self.falls.set_product(&self.quiet, &visits, None);
        (self.raised).set_product(&self.falls, &self.landings, Some(&self.counts.endings));
        for phase in 0..phases {
            let row = self.raised.row_mut(phase);
            let length = row.len() - phases;
            row.copy_within(phases.., 0);
            row[length..].fill(0.0);
            flush(row);
        }
        std::mem::swap(&mut self.landings, &mut self.raised);
        (self.settling).compare(self.level + 1, self.landings.data(), self.raised.data());
    }

    /// Takes this level as the most requests that a departure can leave behind. Gives the
    /// distribution of the phase at those departures, and the mean arrivals lost for each.
    pub fn close(&self) -> (Vec<f64>, f64) {
        let phases = self.arrivals.phases;
        let (mut cycle, mut lost) = (Matrix::zeros(phases, phases), vec![0.0; phases]);
        for (phase, lost) in lost.iter_mut().enumerate() {
            for (excess, chances) in self.landings.row(phase).chunks(phases).enumerate() {
                add_scaled(cycle.row_mut(phase), 1.0, chances);
                *lost += excess as f64 * chances.iter().sum::<f64>();
            }
        }
        let mut shares = padded(phases);
        cycle.stationary(&mut shares);
        let lost = dot(&shares, &lost);
        (shares, lost)
    }
}

/// The loss for every capacity.
#[derive(Debug, Clone)]
pub(crate) struct Curve {
    climb: Climb,
    /// What `close` gives once the climb has settled.
    settled_top: Option<(Vec<f64>, f64)>,
    powers: Doublings<Growth>,
}

impl Curve {
    /// The curve at capacity 1.
    pub fn new(queue: &Queue, time: f64) -> Result<Self, Error> {
        Ok(Self {
            climb: Climb::new(queue, time)?,
            settled_top: None,
            powers: Doublings::default(),
        })
    }

    pub fn can_jump(&self) -> bool {
        self.climb.has_settled()
    }

    /// Adds so many places to the capacity.
    pub fn advance(&mut self, levels: usize) {
        let climb = &mut self.climb;
        let goal = climb.level + levels;
        while climb.level < goal && !climb.tally.is_out_of_reach() {
            let left = goal - climb.level;
            if climb.has_settled() && left > 1 {
                climb.tally.jump(left, &self.powers, || climb.falls.clone());
                climb.level = goal;
            } else {
                climb.step();
            }
        }
    }

    pub fn loss(&mut self) -> f64 {
        let climb = &self.climb;
        let (shares, lost) = self.settled_top.take().unwrap_or_else(|| climb.close());
        let loss = (climb.tally).loss(lost, dot(&shares, &climb.tally.counts), LEAK_RESOLUTION);
        self.settled_top = climb.has_settled().then_some((shares, lost));
        loss
    }
}
