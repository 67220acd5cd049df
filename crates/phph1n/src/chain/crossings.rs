//! A level with its inner states eliminated: where a visit ends and how long it lasts, by how
//! it began. Several levels in a row can be described in the same way.

use pulp::{Arch, Simd, WithSimd};

use super::Level;
use super::level::add;
use crate::matrix::{Aligned, Matrix, flush, padded};

/// The least probability that a visit from below ends with a step up. If the true one underflowed
/// to 0, the levels below could never be left and their matrix would have no inverse.
pub(crate) const LEAK: f64 = 1e-300;

/// Probabilities below this may come from [`LEAK`] and not from the queue, so they are reported as
/// 0.
pub(crate) const LEAK_RESOLUTION: f64 = 1e-280;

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
        let mut this = Self {
            up_up: Matrix::zeros(ups, level.ups_out()),
            up_down: Matrix::zeros(ups, level.downs_out()),
            down_up: Matrix::zeros(downs, level.ups_out()),
            down_down: Matrix::zeros(downs, level.downs_out()),
            up_time: vec![0.0; ups],
            down_time: vec![0.0; downs],
            resolution: 0.0,
        };
        Arch::new().dispatch(Visits(level, &mut this));
        this
    }

    /// Makes the probabilities of each visit add up to 1 again. Otherwise their rounding error
    /// would double with each doubling of the levels.
    pub fn normalized(mut self) -> Self {
        for (up, down) in [
            (&mut self.up_up, &mut self.up_down),
            (&mut self.down_up, &mut self.down_down),
        ] {
            for entry in 0..up.rows() {
                let total: f64 = up.row(entry).iter().chain(down.row(entry)).sum();
                for row in [up.row_mut(entry), down.row_mut(entry)] {
                    row.iter_mut().for_each(|chance| *chance /= total);
                    flush(row);
                }
            }
        }
        self
    }

    /// Makes sure that every visit from below can end upward.
    pub fn with_leak(mut self) -> Self {
        for entry in 0..self.up_up.rows() {
            if self.up_up.row(entry).iter().sum::<f64>() < LEAK {
                self.up_up[(entry, entry)] += LEAK;
                self.resolution = LEAK_RESOLUTION;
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

/// Fills in the crossings, for several ways into the level at a time.
struct Visits<'a>(&'a Level<'a>, &'a mut Crossings);

impl WithSimd for Visits<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        const LANES: usize = 8;
        let Self(level, crossings) = self;
        let (ups, ways) = (level.ups_in(), level.ups_in() + level.downs_in());
        let mut buffer =
            Aligned::zeros(LANES * (ways + level.states() + level.ups_out() + level.downs_out()));
        let (entries, rest) = buffer.as_chunks_mut::<LANES>().0.split_at_mut(ways);
        let (times, exits) = rest.split_at_mut(level.states());
        let (up, down) = exits.split_at_mut(level.ups_out());
        for first in (0..ways).step_by(LANES) {
            let batch = first..ways.min(first + LANES);
            batch
                .clone()
                .for_each(|way| entries[way][way - first] = 1.0);
            level.occupy_lanes(entries, &entries[ups..], times);
            level.exits_lanes(times, up, down);
            let mut lengths = [0.0; LANES];
            times.iter().for_each(|&time| add(&mut lengths, 1.0, time));
            for (lane, way) in batch.enumerate() {
                entries[way][lane] = 0.0;
                let (to_up, to_down, time, row) = match way.checked_sub(ups) {
                    None => (
                        &mut crossings.up_up,
                        &mut crossings.up_down,
                        &mut crossings.up_time,
                        way,
                    ),
                    Some(row) => (
                        &mut crossings.down_up,
                        &mut crossings.down_down,
                        &mut crossings.down_time,
                        row,
                    ),
                };
                for (matrix, exits) in [(to_up, &*up), (to_down, &*down)] {
                    (matrix.row_mut(row).iter_mut().zip(exits))
                        .for_each(|(chance, exit)| *chance = exit[lane]);
                }
                time[row] = lengths[lane] / level.time_unit();
            }
        }
    }
}
