//! A level with its inner states eliminated: where a visit ends and how long it lasts, by how
//! it began. Several levels in a row can be described in the same way.

use super::Level;
use crate::matrix::{Matrix, padded};

/// The least chance that a visit from below ends upward. Where the true one underflows, this
/// keeps the levels beneath from closing on themselves.
pub(crate) const LEAK: f64 = 1e-300;

/// Results that a leak may have caused lie below this.
pub(crate) const LEAK_REACH: f64 = 1e-280;

#[derive(Debug, Clone)]
pub(crate) struct Crossings {
    /// Entered by a step up and left by a step up, and so on.
    pub up_up: Matrix,
    pub up_down: Matrix,
    pub down_up: Matrix,
    pub down_down: Matrix,
    /// The mean length of a visit that begins with a step up, and with a step down, in the
    /// chain's unit of time.
    pub up_time: Vec<f64>,
    pub down_time: Vec<f64>,
    /// Probabilities below this are to be reported as 0.
    pub resolution: f64,
}

impl Crossings {
    pub fn new(level: &Level) -> Self {
        let (ups, downs) = (level.ups_in(), level.downs_in());
        let (mut from_below, mut from_above) = (vec![0.0; ups], vec![0.0; downs]);
        let mut times = vec![0.0; level.states()];
        let mut visits = |count: usize, is_from_below: bool| {
            let mut up = Matrix::zeros(count, level.ups_out());
            let mut down = Matrix::zeros(count, level.downs_out());
            let mut lengths = vec![0.0; count];
            for (entry, length) in lengths.iter_mut().enumerate() {
                match is_from_below {
                    true => from_below[entry] = 1.0,
                    false => from_above[entry] = 1.0,
                }
                level.occupy(&from_below, &from_above, &mut times);
                match is_from_below {
                    true => from_below[entry] = 0.0,
                    false => from_above[entry] = 0.0,
                }
                level.exits(&times, up.row_mut(entry), down.row_mut(entry));
                *length = times.iter().sum::<f64>() / level.time_unit();
            }
            (up, down, lengths)
        };
        let (up_up, up_down, up_time) = visits(ups, true);
        let (down_up, down_down, down_time) = visits(downs, false);
        Self {
            up_up,
            up_down,
            down_up,
            down_down,
            up_time,
            down_time,
            resolution: 0.0,
        }
    }

    /// Makes sure that every visit from below can end upward.
    pub fn with_leak(mut self) -> Self {
        for entry in 0..self.up_up.rows() {
            if self.up_up.row(entry).iter().sum::<f64>() < LEAK {
                self.up_up[(entry, entry)] += LEAK;
                self.resolution = LEAK_REACH;
            }
        }
        self
    }

    /// The chance that a visit from below ends upward, as a padded vector.
    pub fn rising(&self) -> Vec<f64> {
        let mut chances = padded(self.up_time.len());
        for (entry, chance) in chances[..self.up_time.len()].iter_mut().enumerate() {
            *chance = self.up_up.row(entry).iter().sum();
        }
        chances
    }
}
