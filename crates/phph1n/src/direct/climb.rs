//! The recursion `Rₙ = DU + DD · Rₙ₋₁ · (I − UD · Rₙ₋₁)⁻¹ · UU`.
//!
//! `Rₙ` gives the next step up from level n after a step down into it. Since
//! `R (I − UD R)⁻¹ = (I − R UD)⁻¹ R`, the inverse can be taken over the steps up or over the steps
//! down, and the fewer are chosen. For steps up everything is held transposed, so that both cases
//! read `base + narrow · (I − R · back)⁻¹ · R · wide`, with the long side along the rows.

use crate::chain::{Chain, Crossings, Level};
use crate::matrix::{Matrix, padded};
use crate::settling::Settling;

#[derive(Debug, Clone)]
pub(super) struct Climb {
    /// The crossings of the level that was last climbed or prepared, and the number of that level.
    pub crossings: Crossings,
    prepared: usize,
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
    settling: Settling,

    deficits: Vec<f64>,
    left: Matrix,
    right: Matrix,
}

impl Climb {
    /// The climb at the empty queue.
    pub fn new(chain: &Chain) -> Self {
        Self::at(chain, 0, &Crossings::new(&Level::new(chain, 0)).down_up)
    }

    /// The climb at a level whose `R` is known, prepared for the next.
    pub fn at(chain: &Chain, level: usize, returns: &Matrix) -> Self {
        let crossings = Crossings::new(&Level::new(chain, level + 1)).with_leak();
        let Crossings {
            up_up,
            up_down,
            down_up,
            down_down,
            ..
        } = &crossings;
        let is_transposed = up_up.rows() < down_down.columns();
        let oriented = |matrix: &Matrix| matrix.oriented(is_transposed);
        let (narrow, wide) = if is_transposed {
            (up_up, down_down)
        } else {
            (down_down, up_up)
        };
        let (narrow, wide) = (oriented(narrow), oriented(wide).with_support());
        let size = narrow.columns();
        Self {
            prepared: level + 1,
            is_transposed,
            base: oriented(down_up),
            back: oriented(up_down).with_support(),
            rising: crossings.rising(),
            returns: oriented(returns),
            previous: Matrix::zeros(narrow.rows(), wide.columns()),
            visits: Matrix::zeros(size, size),
            level,
            settling: Settling::default(),
            deficits: padded(size),
            left: Matrix::zeros(narrow.rows(), size),
            right: Matrix::zeros(size, wide.columns()),
            narrow,
            wide,
            crossings,
        }
    }

    /// `R` of the level reached, never transposed: a row for each step down, a column for each step
    /// up.
    pub fn upright_returns(&self) -> Matrix {
        self.returns.oriented(self.is_transposed)
    }

    /// Takes on the rates of the next level, if they differ.
    pub fn prepare(&mut self, chain: &Chain) {
        if self.prepared == self.level && chain.varies_above(self.level) {
            let resolution = self.crossings.resolution;
            *self = Self::at(chain, self.level, &self.upright_returns());
            self.crossings.resolution = self.crossings.resolution.max(resolution);
        }
    }

    /// Whether further levels all have the matrices of this one.
    pub fn has_settled(&self) -> bool {
        self.settling.has_settled(self.level)
    }

    pub fn step(&mut self, chain: &Chain) {
        self.prepare(chain);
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
        if !chain.varies_above(self.level) {
            let (new, old) = (self.returns.data(), self.previous.data());
            self.settling.compare(self.level, new, old);
        }
    }

    /// Skips `levels` levels, to one whose `R` a span has given. The other matrices are out of date
    /// until the next step.
    pub fn jump(&mut self, levels: usize, returns: &Matrix) {
        self.level += levels;
        self.returns = returns.oriented(self.is_transposed);
        self.settling = Settling::default();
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
