//! The recursion `Rₙ = DU + DD · Rₙ₋₁ · (I − UD · Rₙ₋₁)⁻¹ · UU`.
//!
//! `Rₙ` gives the next step up from level n after a step down into it. Since
//! `R (I − UD R)⁻¹ = (I − R UD)⁻¹ R`, the inverse can be taken over the steps up or over the steps
//! down, and the fewer are chosen. For steps up everything is held transposed, so that both cases
//! read `base + narrow · (I − R · back)⁻¹ · R · wide`, with the long side along the rows.

use crate::crossings::Crossings;
use crate::matrix::{Matrix, padded};

/// A relative change in `R` that is no more than rounding.
const ROUNDING: f64 = 64.0 * f64::EPSILON;

#[derive(Debug, Clone)]
pub(super) struct Climb {
    pub is_transposed: bool,
    base: Matrix,
    narrow: Matrix,
    wide: Matrix,
    back: Matrix,
    /// The row sums of `UU`.
    rising: Vec<f64>,

    /// `R` of the level reached, and of the one before.
    pub returns: Matrix,
    pub previous: Matrix,
    /// The inverse that led from one to the other: the mean number of visits to the level.
    pub visits: Matrix,
    pub level: usize,
    /// The level from which `R` is taken as constant, once that is known.
    last_level: usize,

    deficits: Vec<f64>,
    left: Matrix,
    right: Matrix,
}

impl Climb {
    pub fn new(crossings: &Crossings) -> Self {
        let Crossings {
            up_up,
            up_down,
            down_up,
            down_down,
            idle_up,
            ..
        } = crossings;
        let is_transposed = up_up.rows() < down_down.rows();
        let oriented = |matrix: &Matrix| {
            if is_transposed {
                matrix.transposed()
            } else {
                matrix.clone()
            }
        };
        let (narrow, wide) = if is_transposed {
            (up_up, down_down)
        } else {
            (down_down, up_up)
        };
        let (square, oblong) = (
            Matrix::zeros(narrow.rows(), narrow.rows()),
            Matrix::zeros(narrow.rows(), wide.rows()),
        );
        Self {
            is_transposed,
            base: oriented(down_up),
            narrow: oriented(narrow),
            wide: oriented(wide).with_support(),
            back: oriented(up_down),
            rising: crossings.rising(),
            returns: oriented(idle_up),
            previous: oblong.clone(),
            visits: square.clone(),
            level: 0,
            last_level: usize::MAX,
            deficits: padded(narrow.rows()),
            left: square,
            right: oblong,
        }
    }

    /// Whether further levels all have the matrices of this one.
    pub fn has_settled(&self) -> bool {
        self.level >= self.last_level
    }

    pub fn step(&mut self) {
        std::mem::swap(&mut self.returns, &mut self.previous);
        self.visits.set_product(&self.previous, &self.back, None);
        if self.is_transposed {
            self.deficits.copy_from_slice(&self.rising);
        } else {
            self.previous.postmultiply(&self.rising, &mut self.deficits);
        }
        self.right.set_product(&self.previous, &self.wide, None);
        self.visits
            .invert_complement(&mut self.deficits, self.is_transposed);
        self.left.set_product(&self.narrow, &self.visits, None);
        self.returns
            .set_product(&self.left, &self.right, Some(&self.base));
        self.level += 1;

        let mut entries = self.returns.data().iter().zip(self.previous.data());
        if self.last_level == usize::MAX
            && entries.all(|(new, old)| (new - old).abs() <= ROUNDING * new)
        {
            // Convergence is geometric, so a quarter more levels gain four more digits.
            self.last_level = self.level + self.level / 4 + 2;
        }
    }

    /// Goes on from a higher level whose `R` was found otherwise. A step must follow.
    pub fn jump(&mut self, levels: usize, returns: Matrix) {
        self.level += levels;
        self.returns = returns;
        self.last_level = usize::MAX;
    }

    /// Goes back to a level that was passed before.
    pub fn restart(&mut self, level: usize, returns: &Matrix) {
        self.level = level;
        self.returns.clone_from(returns);
    }
}

/// The factor `Rₙ₋₁ (I − UD Rₙ₋₁)⁻¹` of one level, kept as its two matrices: the steps up into the
/// level that follow a step down out of it, until it is next left upward.
pub(super) struct Ascents<'a> {
    pub is_transposed: bool,
    pub returns: Matrix<&'a [f64]>,
    pub visits: Matrix<&'a [f64]>,
}

impl Ascents<'_> {
    /// Sets `ups` to `downs` times this factor. All three vectors are padded.
    pub fn premultiply(&self, downs: &[f64], scratch: &mut [f64], ups: &mut [f64]) {
        if self.is_transposed {
            self.returns.postmultiply(downs, scratch);
            self.visits.postmultiply(scratch, ups);
        } else {
            self.visits.premultiply(downs, scratch);
            self.returns.premultiply(scratch, ups);
        }
    }
}
