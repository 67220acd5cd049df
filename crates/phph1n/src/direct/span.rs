//! Many levels taken as one, so that the climb can jump.
//!
//! A span of levels is entered and left by steps up and down, as a single level is. Two spans make
//! one of twice the height, so n levels cost about log n steps. Nothing is subtracted.

use crate::chain::Crossings;
use crate::matrix::{Matrix, sum};

/// The most numbers that all spans up to some height may hold, which is 256 MB.
const MOST_VALUES: usize = 1 << 25;

/// The fewest levels for which a jump is faster than the climb; `None` if the spans for so many
/// `levels` would be too large.
pub(super) fn shortest_jump(crossings: &Crossings, levels: usize) -> Option<usize> {
    let (ups, downs) = (crossings.up_down.rows(), crossings.up_down.columns());
    // A step costs about the short side times the long one squared, and a doubling a few times
    // the long one cubed.
    let lopsidedness = ups.max(downs) / ups.min(downs);
    let values = (ups + downs) * (ups + 2 * downs) * (levels.max(2).ilog2() as usize);
    (values <= MOST_VALUES).then(|| 48.max(16 * lopsidedness))
}

/// The mean of something that adds up during a visit, by the step that began the visit.
#[derive(Debug, Clone)]
pub(super) struct Reward {
    pub up: Vec<f64>,
    pub down: Vec<f64>,
}

#[derive(Debug, Clone)]
pub(super) struct Span {
    pub crossings: Crossings,
    height: f64,
    /// The steps down into the span's levels, the one that began the visit included.
    pub steps: Reward,
    /// The time, each moment weighted by the height above the span's lowest level.
    pub area: Reward,
    /// The steps down between the two halves, for a visit from below and for one from above.
    pub from_below: Matrix,
    pub from_above: Matrix,
}

impl Span {
    pub fn level(crossings: Crossings) -> Self {
        let (ups, downs) = (crossings.up_time.len(), crossings.down_time.len());
        let reward = |down| Reward {
            up: vec![0.0; ups],
            down: vec![down; downs],
        };
        Self {
            crossings,
            height: 1.0,
            steps: reward(1.0),
            area: reward(0.0),
            from_below: Matrix::zeros(0, 0),
            from_above: Matrix::zeros(0, 0),
        }
    }

    /// [`doubled`](Self::doubled), for a span that will have levels above it.
    pub fn doubled_with_leak(&self) -> Self {
        let span = self.doubled();
        let crossings = span.crossings.with_leak();
        Self { crossings, ..span }
    }

    /// This span on top of itself.
    pub fn doubled(&self) -> Self {
        let Crossings {
            up_up,
            up_down,
            down_up,
            down_down,
            ..
        } = &self.crossings;
        let border = self.border(down_up, &down_down.row_sums());
        let rising = Matrix::product(down_up, up_up).flushed();
        let from_above = Matrix::product(down_down, &border).flushed();
        let from_below =
            Matrix::product(&Matrix::product(up_up, up_down).flushed(), &border).flushed();
        let joined = |lower: &Reward, upper: &Reward| {
            let after_falling = sum(&lower.down, 1.0, &down_up.times(&upper.up));
            let before_falling = sum(&lower.up, 1.0, &up_up.times(&upper.up));
            Reward {
                up: sum(&before_falling, 1.0, &from_below.times(&after_falling)),
                down: sum(&upper.down, 1.0, &from_above.times(&after_falling)),
            }
        };
        let time = Reward {
            up: self.crossings.up_time.clone(),
            down: self.crossings.down_time.clone(),
        };
        let raised_area = Reward {
            up: sum(&self.area.up, self.height, &time.up),
            down: sum(&self.area.down, self.height, &time.down),
        };
        let time = joined(&time, &time);
        Self {
            crossings: Crossings {
                up_up: Matrix::product(up_up, up_up).plus_product(&from_below, &rising),
                up_down: up_down.plus_product(&from_below, down_down),
                down_up: down_up.plus_product(&from_above, &rising),
                down_down: Matrix::product(&from_above, down_down),
                up_time: time.up,
                down_time: time.down,
                resolution: self.crossings.resolution,
            }
            .normalized(),
            height: 2.0 * self.height,
            steps: joined(&self.steps, &self.steps),
            area: joined(&self.area, &raised_area),
            from_below,
            from_above,
        }
    }

    /// Puts this span on levels with these `returns`. Gives the returns of its highest level, and
    /// the steps down out of its lowest that follow a step down into it.
    pub fn onto(&self, returns: &Matrix) -> (Matrix, Matrix) {
        let crossings = &self.crossings;
        let border = self.border(returns, &vec![0.0; returns.rows()]);
        let from_above = Matrix::product(&crossings.down_down, &border);
        let rising = Matrix::product(returns, &crossings.up_up);
        let returns = crossings.down_up.plus_product(&from_above, &rising);
        (returns.flushed(), from_above)
    }

    /// For each step down out of this span, the mean number of such steps in all, itself included.
    /// The levels below come back up as `returns` says, or are left downward with the probabilities
    /// `sinking`.
    fn border(&self, returns: &Matrix, sinking: &[f64]) -> Matrix {
        let mut leaving = sum(sinking, 1.0, &returns.times(&self.crossings.rising()));
        let mut visits = Matrix::product(returns, &self.crossings.up_down);
        visits.invert_complement(&mut leaving, false);
        visits
    }
}
