//! The full queue.

use super::climb::Climb;
use crate::Queue;
use crate::chain::{Chain, Crossings, Level};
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
    pub fn new(crossings: &Crossings) -> Self {
        let mut visits = crossings.up_up.clone();
        visits.invert_complement(&mut crossings.up_down.row_sums(), false);
        Self {
            ending: Matrix::product(&visits, &crossings.up_down),
            lost: visits.times(&crossings.rising()),
            time: visits.times(&crossings.up_time),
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
    /// The full queue, one level above the one that the climb has reached.
    pub fn new(stay: Stay, climb: &Climb) -> Self {
        let size = climb.returns.rows();
        let mut top = Self {
            ups: padded(stay.ending.rows()),
            downs: padded(stay.ending.columns()),
            back: stay.ending.oriented(climb.is_transposed),
            cycle: Matrix::zeros(size, size),
            stay,
        };
        top.close(climb);
        top
    }

    /// Moves the top to where the climb is now.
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

/// The arrival rate over the rate of service of a queue that never empties, if nobody abandons.
/// That is the load, unless service depends on the arrival phase.
pub(crate) fn saturated_load(queue: &Queue) -> f64 {
    if queue.work.distributions().len() <= 1 {
        return queue.load();
    }
    let chain = Chain::new(queue);
    let crossings = Crossings::new(&Level::new(&chain, chain.servers));
    let stay = Stay::new(&crossings);
    let mut next_service = (crossings.down_down).plus_product(&crossings.down_up, &stay.ending);
    let mut starts = crossings.down_time.clone();
    next_service.stationary(&mut starts);
    let length =
        dot(&starts, &crossings.down_time) + dot(&starts, &crossings.down_up.times(&stay.time));
    queue.arrival_rate() * length * chain.time_unit
}
