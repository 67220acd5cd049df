//! Bounds on numbers that are never NaN. `f64::max` spends three more instructions to allow for it.

pub(crate) trait Bounds: PartialOrd + Sized {
    #[inline(always)]
    fn at_least(self, least: Self) -> Self {
        if self > least { self } else { least }
    }

    #[inline(always)]
    fn at_most(self, most: Self) -> Self {
        if self < most { self } else { most }
    }
}

impl Bounds for f32 {}
impl Bounds for f64 {}
