//! A level with its inner states eliminated: where a visit ends and how long it lasts, by how
//! it began. Every level but the empty and the full one has the same crossings.

use crate::level::Level;
use crate::matrix::{Matrix, padded};

/// The least chance that a visit from below ends upward. Where the true one underflows, this
/// keeps the level from closing on itself.
const LEAK: f64 = 1e-300;

/// Results that a leak may have caused lie below this.
const LEAK_REACH: f64 = 1e-280;

#[derive(Debug, Clone)]
pub(crate) struct Crossings {
    /// Entered by a step up and left by a step up, and so on.
    pub up_up: Matrix,
    pub up_down: Matrix,
    pub down_up: Matrix,
    pub down_down: Matrix,
    /// The mean length of a visit that begins with a step up, and with a step down.
    pub up_time: Vec<f64>,
    pub down_time: Vec<f64>,
    /// The step up that follows a step down to the empty queue, and the mean time between them.
    pub idle_up: Matrix,
    pub idle_time: Vec<f64>,
    /// Probabilities below this are to be reported as 0.
    pub resolution: f64,
}

impl Crossings {
    pub(crate) fn new(level: &Level) -> Self {
        let (ups, downs) = (level.ups(), level.downs());
        let mut this = Self {
            up_up: Matrix::zeros(ups, ups),
            up_down: Matrix::zeros(ups, downs),
            down_up: Matrix::zeros(downs, ups),
            down_down: Matrix::zeros(downs, downs),
            up_time: vec![0.0; ups],
            down_time: vec![0.0; downs],
            idle_up: Matrix::zeros(downs, ups),
            idle_time: vec![0.0; downs],
            resolution: 0.0,
        };
        let (mut from_below, mut from_above) = (vec![0.0; ups], vec![0.0; downs]);
        let mut times = vec![0.0; level.states()];
        for entry in 0..ups {
            from_below[entry] = 1.0;
            level.occupy(&from_below, &from_above, &mut times);
            from_below[entry] = 0.0;
            level.exits(
                &times,
                this.up_up.row_mut(entry),
                this.up_down.row_mut(entry),
            );
            this.up_time[entry] = times.iter().sum();
            if this.up_up.row(entry).iter().sum::<f64>() < LEAK {
                this.up_up[(entry, entry)] += LEAK;
                this.resolution = LEAK_REACH;
            }
        }
        for entry in 0..downs {
            from_above[entry] = 1.0;
            level.occupy(&from_below, &from_above, &mut times);
            level.exits(
                &times,
                this.down_up.row_mut(entry),
                this.down_down.row_mut(entry),
            );
            this.down_time[entry] = times.iter().sum();

            level.occupy_idle(&mut from_above);
            level.idle_exits(&from_above, this.idle_up.row_mut(entry));
            this.idle_time[entry] = from_above.iter().sum();
            from_above.fill(0.0);
        }
        this
    }

    /// The chance that a visit from below ends upward, as a padded vector.
    pub(crate) fn rising(&self) -> Vec<f64> {
        let mut chances = padded(self.up_time.len());
        chances[..self.up_time.len()].copy_from_slice(&self.up_up.row_sums());
        chances
    }
}
