//! Many levels taken as one, so that the climb can jump.
//!
//! A span of levels is entered and left by steps up and down, as a single level is. Two spans make
//! one of twice the height, so n levels cost about log n steps. Nothing is subtracted.

use crate::crossings::Crossings;
use crate::matrix::{Matrix, dot};

/// The least chance to leave a span upward. It keeps the number of visits finite, and only
/// touches losses below 1e-280.
const LEAK: f64 = 1e-290;

/// Where a visit to a span ends, and the steps down that it takes on the way, by how it began.
#[derive(Debug, Clone)]
pub(super) struct Span {
    up_up: Matrix,
    up_down: Matrix,
    down_up: Matrix,
    down_down: Matrix,
    /// The mean number of steps down into the span's levels, the one that began the visit included.
    up_steps: Vec<f64>,
    down_steps: Vec<f64>,
}

/// The levels from the empty queue up, which are only ever left upward.
#[derive(Debug, Clone)]
pub(super) struct Floor {
    /// The step up that follows a step down into them.
    pub returns: Matrix,
    /// The steps down until then, in multiples of `1 / unit`.
    pub steps: Vec<f64>,
    pub unit: f64,
}

impl Span {
    pub fn level(crossings: &Crossings) -> Self {
        Self {
            up_up: crossings.up_up.clone(),
            up_down: crossings.up_down.clone(),
            down_up: crossings.down_up.clone(),
            down_down: crossings.down_down.clone(),
            up_steps: vec![0.0; crossings.up_up.rows()],
            down_steps: vec![1.0; crossings.down_down.rows()],
        }
    }

    /// This span on top of itself.
    pub fn doubled(&self) -> Self {
        let border = self.border(&self.down_up, &self.down_down.row_sums());
        let rising = Matrix::product(&self.down_up, &self.up_up);
        let steps = sum(&self.down_steps, 1.0, &times(&self.down_up, &self.up_steps));
        // The steps down through the border, from above and from below.
        let from_above = Matrix::product(&self.down_down, &border);
        let from_below = Matrix::product(&Matrix::product(&self.up_up, &self.up_down), &border);
        let through = sum(&self.up_steps, 1.0, &times(&self.up_up, &self.up_steps));
        Self {
            up_up: plus_product(
                &Matrix::product(&self.up_up, &self.up_up),
                &from_below,
                &rising,
            ),
            up_down: plus_product(&self.up_down, &from_below, &self.down_down),
            down_up: plus_product(&self.down_up, &from_above, &rising),
            down_down: flushed(Matrix::product(&from_above, &self.down_down)),
            up_steps: sum(&through, 1.0, &times(&from_below, &steps)),
            down_steps: sum(&self.down_steps, 1.0, &times(&from_above, &steps)),
        }
    }

    /// The floor with this span on top; `None` if it is all but never left.
    pub fn raise(&self, floor: &Floor) -> Option<Floor> {
        let border = self.border(&floor.returns, &vec![0.0; floor.returns.rows()]);
        let from_above = Matrix::product(&self.down_down, &border);
        let rising = Matrix::product(&floor.returns, &self.up_up);
        let steps = sum(
            &floor.steps,
            floor.unit,
            &times(&floor.returns, &self.up_steps),
        );
        let steps = sum(&times(&from_above, &steps), floor.unit, &self.down_steps);
        let largest = steps.iter().copied().fold(1.0, f64::max);
        let factor = libm::scalbn(1.0, -libm::ilogb(largest));
        (floor.unit * factor > 1e5 * LEAK).then(|| Floor {
            returns: plus_product(&self.down_up, &from_above, &rising),
            steps: steps.iter().map(|count| count * factor).collect(),
            unit: floor.unit * factor,
        })
    }

    /// The mean number of steps down out of this span for each first one, over a part that returns
    /// as `returns` says and is left downward with the chances `sinking`.
    fn border(&self, returns: &Matrix, sinking: &[f64]) -> Matrix {
        let mut leaving = sum(sinking, 1.0, &times(returns, &self.up_up.row_sums()));
        leaving
            .iter_mut()
            .for_each(|chance| *chance = chance.max(LEAK));
        let mut visits = Matrix::product(returns, &self.up_down);
        visits.invert_complement(&mut leaving, false);
        visits
    }
}

fn plus_product(base: &Matrix, left: &Matrix, right: &Matrix) -> Matrix {
    let mut result = base.clone();
    result.set_product(left, right, Some(base));
    flushed(result)
}

/// Arithmetic on subnormal numbers is a hundred times slower.
fn flushed(mut matrix: Matrix) -> Matrix {
    for row in 0..matrix.rows() {
        let tiny = matrix
            .row_mut(row)
            .iter_mut()
            .filter(|value| **value < f64::MIN_POSITIVE);
        tiny.for_each(|value| *value = 0.0);
    }
    matrix
}

fn times(matrix: &Matrix, column: &[f64]) -> Vec<f64> {
    (0..matrix.rows())
        .map(|row| dot(matrix.row(row), column))
        .collect()
}

/// `base + weight × values`.
fn sum(base: &[f64], weight: f64, values: &[f64]) -> Vec<f64> {
    base.iter()
        .zip(values)
        .map(|(base, value)| base + weight * value)
        .collect()
}
