//! The normal and Student distributions, as far as this crate needs them.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

/// The 97.5% point of the standard normal distribution.
pub(crate) const NORMAL_975: f64 = 1.959_963_984_540_054;

pub(crate) fn normal_density(x: f64) -> f64 {
    (-0.5 * x * x).exp() / TAU.sqrt()
}

/// P(Z > x), with relative accuracy in the tail.
pub(crate) fn normal_survival(x: f64) -> f64 {
    0.5 * libm::erfc(x * FRAC_1_SQRT_2)
}

/// E(Z − x)⁺.
pub(crate) fn normal_excess(x: f64) -> f64 {
    if x < 4.0 {
        return normal_density(x) - x * normal_survival(x);
    }
    // The difference cancels here; Laplace's continued fraction gives it as a product.
    let fraction = (2..60).rev().fold(0.0, |rest, k| f64::from(k) / (x + rest));
    normal_survival(x) / (x + fraction)
}

/// The point in `low..high` where `holds` turns from true to false.
pub(crate) fn bisect(mut low: f64, mut high: f64, holds: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..64 {
        let middle = 0.5 * (low + high);
        if holds(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}

/// The 97.5% point of Student's distribution.
pub(crate) fn student_975(freedom: u64) -> f64 {
    const FEW: [f64; 9] = [
        12.706_205, 4.302_653, 3.182_446, 2.776_445, 2.570_582, 2.446_912, 2.364_624, 2.306_004,
        2.262_157,
    ];
    if freedom < 10 {
        return FEW[freedom.saturating_sub(1) as usize];
    }
    // Fisher's expansion in 1/freedom, good to five digits from here on.
    let (z, s) = (NORMAL_975, NORMAL_975 * NORMAL_975);
    let terms = [
        1.0,
        (s + 1.0) / 4.0,
        ((5.0 * s + 16.0) * s + 3.0) / 96.0,
        (((3.0 * s + 19.0) * s + 17.0) * s - 15.0) / 384.0,
        ((((79.0 * s + 776.0) * s + 1482.0) * s - 1920.0) * s - 945.0) / 92160.0,
    ];
    z * terms
        .iter()
        .rev()
        .fold(0.0, |sum, term| sum / freedom as f64 + term)
}

/// P(χ² > x) with `freedom` degrees of freedom.
pub(crate) fn chi_squared_survival(x: f64, freedom: usize) -> f64 {
    if x > 1e4 {
        return 0.0;
    }
    let half = 0.5 * x.max(0.0);
    let odd = freedom % 2 == 1;
    let (mut sum, mut shape) = if odd {
        (libm::erfc(half.sqrt()), 0.5)
    } else {
        (0.0, 0.0)
    };
    for _ in 0..freedom / 2 {
        sum += (-half).exp() * half.powf(shape) / libm::tgamma(shape + 1.0);
        shape += 1.0;
    }
    sum.min(1.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use approx::assert_relative_eq;

    #[test]
    fn quantiles_and_tails_match_the_tables() {
        for (freedom, point) in [(1, 12.7062), (9, 2.26216), (10, 2.22814), (100, 1.98397)] {
            assert_relative_eq!(student_975(freedom), point, max_relative = 1e-5);
        }
        for (freedom, point) in [
            (1, 3.841_459),
            (2, 5.991_465),
            (5, 11.070_498),
            (10, 18.307_038),
        ] {
            assert_relative_eq!(
                chi_squared_survival(point, freedom),
                0.05,
                max_relative = 1e-6
            );
        }
    }

    #[test]
    fn both_forms_of_the_excess_agree() {
        for x in [4.0, 6.0, 20.0] {
            let difference = normal_density(x) - x * normal_survival(x);
            assert_relative_eq!(
                normal_excess(x),
                difference,
                epsilon = 0.0,
                max_relative = 1e-10
            );
        }
    }
}
