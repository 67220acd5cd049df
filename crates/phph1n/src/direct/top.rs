//! The full queue.

use super::climb::Climb;
use crate::crossings::Crossings;
use crate::level::Level;
use crate::matrix::{Matrix, dot, padded};

/// What follows a step up into the full queue, until the step down that ends the stay.
#[derive(Debug, Clone)]
pub(super) struct Stay {
    /// The step down.
    pub ending: Matrix,
    /// The mean number of arrivals lost.
    pub lost: Vec<f64>,
    pub time: Vec<f64>,
}

impl Stay {
    /// A lost arrival enters the level again, as if from below.
    pub fn losing(crossings: &Crossings) -> Self {
        let ups = crossings.up_time.len();
        let mut visits = crossings.up_up.clone();
        visits.invert_complement(&mut crossings.up_down.row_sums(), false);
        let per_visit = |values: &[f64]| (0..ups).map(|up| dot(visits.row(up), values)).collect();
        Self {
            ending: Matrix::product(&visits, &crossings.up_down),
            lost: per_visit(&crossings.rising()),
            time: per_visit(&crossings.up_time),
        }
    }

    /// The source waits at its restart until the service ends.
    pub fn blocking(level: &Level) -> Self {
        let (restarts, service) = (level.arrivals.restarts, &level.service);
        let mut remaining = vec![1.0; service.phases()];
        let mut transitions = service.transitions.iter().rev().peekable();
        for phase in (0..service.phases()).rev() {
            while let Some(t) = transitions.next_if(|t| t.from == phase) {
                remaining[phase] += t.rate * remaining[t.to];
            }
            remaining[phase] /= service.rates[phase];
        }
        let mut ending = Matrix::zeros(level.ups(), level.downs());
        for phase in 0..service.phases() {
            level
                .arrivals
                .restarting
                .iter()
                .for_each(|t| ending[(phase * restarts + t.from, t.to)] = t.rate);
        }
        let time = (0..level.ups())
            .map(|up| remaining[up / restarts])
            .collect();
        Self {
            ending,
            lost: vec![0.0; level.ups()],
            time,
        }
    }
}

/// The steps into and out of the full queue, each summing to 1.
#[derive(Debug, Clone)]
pub(super) struct Top {
    pub stay: Stay,
    pub ups: Vec<f64>,
    pub downs: Vec<f64>,
    /// `stay.ending` as the climb holds its matrices.
    back: Matrix,
    cycle: Matrix,
}

impl Top {
    pub fn new(stay: Stay, climb: &Climb) -> Self {
        let back = if climb.is_transposed {
            stay.ending.transposed()
        } else {
            stay.ending.clone()
        };
        let (ups, downs) = (padded(stay.time.len()), padded(stay.ending.row(0).len()));
        Self {
            stay,
            ups,
            downs,
            back,
            cycle: climb.visits.clone(),
        }
    }

    /// Makes this the top of the queue whose last level but one the climb has reached.
    pub fn close(&mut self, climb: &Climb) {
        self.cycle.set_product(&climb.returns, &self.back, None);
        if climb.is_transposed {
            self.cycle.transpose_square();
            self.cycle.stationary(&mut self.ups);
            self.stay.ending.premultiply(&self.ups, &mut self.downs);
        } else {
            self.cycle.stationary(&mut self.downs);
            climb.returns.premultiply(&self.downs, &mut self.ups);
        }
    }

    pub fn lost(&self) -> f64 {
        dot(&self.ups, &self.stay.lost)
    }
}

/// Services per unit of time when the queue never empties.
pub(crate) fn saturated_throughput(crossings: &Crossings) -> f64 {
    let stay = Stay::losing(crossings);
    let mut next_service = crossings.down_down.clone();
    next_service.set_product(&crossings.down_up, &stay.ending, Some(&crossings.down_down));
    let mut starts = crossings.down_time.clone();
    next_service.stationary(&mut starts);
    let length =
        |down: usize| crossings.down_time[down] + dot(crossings.down_up.row(down), &stay.time);
    1.0 / starts
        .iter()
        .enumerate()
        .map(|(down, share)| share * length(down))
        .sum::<f64>()
}
