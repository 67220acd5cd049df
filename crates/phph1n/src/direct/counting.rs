//! Carries the tally of accepted arrivals along the climb: `cₙ = 1 + DD (I − Rₙ₋₁ UD)⁻¹ cₙ₋₁`.

use super::climb::Climb;
use crate::chain::Chain;
use crate::matrix::{Matrix, add_scaled, padded};
use crate::tally::Tally;

#[derive(Debug, Clone)]
pub(super) struct Counter {
    pub tally: Tally,
    scratch: [Vec<f64>; 3],
}

impl Counter {
    pub fn new(chain: &Chain) -> Self {
        Self {
            tally: Tally::new(chain.arrivals.phases, chain.widest()),
            scratch: std::array::from_fn(|_| padded(chain.widest())),
        }
    }

    /// Follows the climb's last step.
    pub fn follow(&mut self, climb: &Climb) {
        self.multiply(climb);
        self.tally.add_step(climb.crossings.down_down.rows());
    }

    /// The matrix that the climb's last step multiplies the counts by.
    pub fn growth(&self, climb: &Climb) -> Matrix {
        let (mut probe, size) = (self.clone(), climb.crossings.down_down.rows());
        let mut columns = Matrix::zeros(size, size);
        for column in 0..size {
            probe.tally.counts.fill(0.0);
            probe.tally.counts[column] = 1.0;
            probe.multiply(climb);
            (columns.row_mut(column)).copy_from_slice(&probe.tally.counts[..size]);
        }
        columns.transposed()
    }

    fn multiply(&mut self, climb: &Climb) {
        let ([first, second, repeated], counts) = (&mut self.scratch, &mut self.tally.counts);
        let crossings = &climb.crossings;
        if climb.is_transposed {
            crossings.up_down.postmultiply(counts, first);
            climb.visits.premultiply(first, second);
            climb.previous.premultiply(second, repeated);
            add_scaled(&mut repeated[..crossings.down_down.columns()], 1.0, counts);
        } else {
            climb.visits.postmultiply(counts, repeated);
        }
        crossings.down_down.postmultiply(repeated, counts);
    }
}
